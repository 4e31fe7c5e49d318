"""The 3D view, judged by its pixels."""

import pytest
from playwright.sync_api import expect
from shapes import BROKEN, HOUSE, chipped_cube, cubes_that_share_a_corner, open_box, open_box_in_a_cube, with_records


def test_a_hole_faces_the_viewer_and_shows_the_inside(report_on):
    report = report_on({"broken.ifc": BROKEN})
    report.choose("Roof")
    picture = report.picture()
    assert picture.area("back") > 10_000 and picture.area("front") > 5_000
    assert picture.box("back") == pytest.approx(picture.box("fault"), abs=10)


def test_an_inside_out_solid_shows_only_backs(report_on):
    report = report_on({"broken.ifc": BROKEN})
    report.choose("Post")
    picture = report.picture()
    assert picture.area("back") > 10 * picture.area("front")


def test_a_faulty_face_is_tinted(report_on):
    report = report_on({"broken.ifc": BROKEN})
    report.choose("non-manifold-edge")
    outlined = report.picture()
    report.choose("duplicate-face")
    assert outlined.area("tinted") < 2_000 and report.picture().area("tinted") > 30_000


def test_a_faulty_vertex_gets_a_dot(report_on):
    report = report_on({"pair.obj": cubes_that_share_a_corner()})
    report.choose("non-manifold-vertex")
    picture = report.picture()
    left, top, right, bottom = picture.box("fault")
    assert right - left < 16 and bottom - top < 16
    assert (left + right, top + bottom) == pytest.approx(picture.image.size, abs=6)


def test_turning_hides_the_hole_but_not_its_mark(report_on):
    report = report_on({"box.obj": open_box()})
    facing = report.picture()
    report.drag(0, -200)
    away = report.picture()
    assert away.area("back") < facing.area("back") / 20
    assert 100 < away.area("fault") < facing.area("fault")


def test_a_buried_fault_is_dashed_until_seen_through(report_on):
    report = report_on({"nested.obj": open_box_in_a_cube()})
    buried = report.picture()
    assert buried.area("back") == 0 and buried.area("fault") > 50
    report.press("See through")
    expect(report.page.get_by_role("button", name="See through")).to_have_attribute("aria-pressed", "true")
    assert report.picture().area("fault") > 3 * buried.area("fault")


def test_the_view_zooms_moves_and_comes_back(report_on):
    report = report_on({"box.obj": open_box()})
    start = report.picture()
    report.point_at_middle()
    report.page.mouse.wheel(0, 280)
    far = report.picture()
    assert far.width("fault") == pytest.approx(start.width("fault") / 2, rel=0.05)
    report.drag(100, 40, button="right")
    left, top, right, bottom = far.box("fault")
    assert report.picture().box("fault") == pytest.approx((left + 100, top + 40, right + 100, bottom + 40), abs=1)
    report.press("Whole item")
    assert report.picture().box("fault") == start.box("fault")


def test_keys_drive_the_view(report_on):
    report = report_on({"box.obj": open_box()})
    start = report.picture()
    report.view.press("Shift+ArrowRight")
    assert report.picture().box("fault")[0] == pytest.approx(start.box("fault")[0] + 30, abs=1)
    report.view.press("-")
    assert report.picture().width("fault") == pytest.approx(start.width("fault") * 0.8, rel=0.03)
    report.view.press("0")
    assert report.picture().box("fault") == start.box("fault")
    report.view.press("ArrowUp")
    assert report.picture().area("back") < start.area("back")


def test_a_tiny_fault_gets_a_close_up_and_can_fill_the_view(report_on):
    report = report_on({"cube.obj": chipped_cube(size=100, chip=1e-4)})
    whole = report.picture()
    assert whole.area("back") > 1_000
    report.press("Zoom to fault")
    assert report.picture().area("back") > 2 * whole.area("back")


def test_an_item_far_from_the_origin_looks_the_same(report_on):
    report = report_on({"boxes.obj": open_box("near") + open_box("far", offset=5e6 + 0.125)})
    near = report.picture()
    report.choose("far")
    expect(report.facts).to_contain_text("far")
    assert report.picture().image.tobytes() == near.image.tobytes()


def test_a_polyline_is_drawn(report_on):
    corners = ["0.,0.", "2.,0.", "2.,1.", "0.,0."]
    points = "".join(f"#{900 + place}=IFCCARTESIANPOINT(({corner}));" for place, corner in enumerate(corners))
    report = report_on({"house.ifc": with_records(HOUSE, points + "#904=IFCPOLYLINE((#900,#901,#902,#903));")})
    expect(report.facts).to_contain_text("IfcPolyline #904, 2 m × 1 m × 0 m")
    assert report.picture().width("fault") > 200
