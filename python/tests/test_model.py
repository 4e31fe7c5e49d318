"""Files, their items and their products."""

import subprocess
import sys

import numpy as np
import pytest
from pytest import approx
from shapes import GUID, ITEM, QUADS, cube, ifc

import brepsmith
from brepsmith import CheckReport, Model, Plane, RepairReport


def test_items(holed):
    model = brepsmith.open(holed)
    [item] = model.items
    assert (model.path, model.is_ifc, model.diagnostics) == (holed, True, [])
    assert item == model.item(ITEM) and item != brepsmith.open(str(holed)).item(ITEM)
    assert repr(item) == "<Item #20 IfcFacetedBrep>" and list(map(str, item.products)) == [f'IfcWall {GUID} "Block"']
    assert [face.source for face in item.shells[0].faces] == [300, 301, 302, 303, 304]
    [finding] = item.check()
    assert (finding.rule, finding.severity, finding.entities[0]) == ("boundary-edge", "error", 21)
    assert finding.at[2] == 1 and item.check(ignore=brepsmith.RULES) == []
    with pytest.raises(brepsmith.InvalidKeyError, match="no item #7"):
        model.item(7)


def test_check_and_repair_report_what_they_find_and_do(holed):
    model = brepsmith.open(holed)
    [item], before = model.items, model.check()
    [(reported, finding)] = before.findings
    assert before.has_errors and [finding] == item.check()
    assert (reported.id, reported.shells[0].boundary_edges, reported.shells[0].volume) == (ITEM, 4, None)

    repair = model.repair()
    [change] = repair.items
    assert (change.actions, change.before, change.remaining) == ({"fill-holes": 1}, [finding], [])
    assert not repair.has_errors and item.check() == [] and item.shells[0].signed_volume == approx(1)
    assert CheckReport.from_json(before.to_json()) == before and RepairReport.from_json(repair.to_json()) == repair
    with pytest.raises(brepsmith.FormatError):
        CheckReport.from_json("{}")


def test_the_web_page_is_the_one_that_the_command_writes(sound, holed, tmp_path):
    page, gone = brepsmith.HtmlReport(), tmp_path / "gone.ifc"
    assert page.add(brepsmith.open(holed)) == brepsmith.open(holed).check()
    assert not page.add(sound).has_errors and "cannot read" in page.add(gone).diagnostics[0].message
    page.save(tmp_path / "ours.html")
    subprocess.run([sys.executable, "-m", "brepsmith", "check", holed, sound, gone, "--html", tmp_path / "its.html"])
    assert (tmp_path / "ours.html").read_bytes() == (tmp_path / "its.html").read_bytes()
    assert page.add(holed, ignore="boundary-edge").findings == []


def test_repair_heeds_its_options():
    model = Model.from_bytes("surface.ifc", ifc(kind="IfcShellBasedSurfaceModel").encode())
    assert model.repair().items == []
    model.repair(promote=True)
    assert model.item(ITEM).type_name == "IfcFacetedBrep"


def test_an_untouched_model_is_saved_byte_for_byte(sound, tmp_path):
    assert brepsmith.open(sound).save(tmp_path / "copy.ifc").products == 1
    assert (tmp_path / "copy.ifc").read_bytes() == sound.read_bytes()


def test_an_unreadable_item_does_not_end_a_loop_over_items():
    [item] = Model.from_bytes("a.ifc", ifc().replace("IFCFACETEDBREP(#21)", "IFCFACETEDBREP(#999)").encode()).items[:1]
    assert item.shells == [] and [finding.rule for finding in item.check()] == ["unreadable-geometry"]


def test_products(sound, tmp_path):
    scene = brepsmith.open(sound).scene()
    [wall] = scene.products
    assert (wall.id, wall.guid, wall.type_name, wall.name, scene.diagnostics) == (7, GUID, "IfcWall", "Block", [])
    assert np.array([wall.mesh.points.min(0), wall.mesh.points.max(0)]).tolist() == [[10, 0, 0], [11, 1, 1]]
    assert wall.colors.tolist() == [[255, 0, 0, 255]] * 12
    assert wall.volume == approx(1) and wall.section(Plane.horizontal(0.5)).area == approx(1)
    assert scene.write_section(tmp_path / "plan.svg", 0.5) == 1 and GUID in (tmp_path / "plan.svg").read_text()


def test_products_are_chosen_by_type_or_guid(sound, tmp_path):
    model = brepsmith.open(sound)
    for options, count in [
        ({"types": "IfcWall"}, 1),
        ({"types": {"IfcSlab"}}, 0),
        ({"exclude_types": ["IfcElement"]}, 0),
        ({"guids": GUID}, 1),
    ]:
        assert len(model.scene(**options).products) == model.convert(tmp_path / "a.obj", **options).products == count
    for options in [{"types": "IfcWal"}, {"guids": "nobody"}, {"guids": []}]:
        with pytest.raises(brepsmith.UsageError):
            model.scene(**options)


def test_a_product_that_fails_is_a_diagnostic():
    scene = Model.from_bytes("a.ifc", ifc(QUADS).replace("'Brep',(#20)", "'Brep',(#999)").encode()).scene()
    assert scene.products == [] and GUID in str(scene.diagnostics[0]) and scene.diagnostics[0].product.id == 7


def test_a_mesh_file_has_the_unit_that_it_is_given(tmp_path):
    brepsmith.write(tmp_path / "cube.stl", cube(), ascii=True)
    assert (tmp_path / "cube.stl").read_text().startswith("solid")
    model = brepsmith.open(tmp_path / "cube.stl", unit="cm")
    assert not model.is_ifc and model.items[0].shells[0].signed_volume == approx(1e-6)


def test_each_cause_has_its_exception(sound, tmp_path):
    (tmp_path / "noise.ifc").write_bytes(b"\x00\x01 nothing")
    model = brepsmith.open(sound)
    for act, ours, usual, path in [
        (brepsmith.open, brepsmith.MissingFileError, FileNotFoundError, tmp_path / "gone.ifc"),
        (brepsmith.open, brepsmith.FileError, OSError, tmp_path),
        (brepsmith.open, brepsmith.FormatError, ValueError, tmp_path / "noise.ifc"),
        (model.save, brepsmith.FileError, OSError, tmp_path / "gone" / "a.glb"),
        (model.save, brepsmith.UsageError, ValueError, tmp_path / "a.doc"),
        (lambda path: brepsmith.open(path, max_triangles=3).scene(), brepsmith.LimitError, Exception, sound),
    ]:
        with pytest.raises(brepsmith.Error) as caught:
            act(path)
        assert type(caught.value) is ours and isinstance(caught.value, usual)
        assert caught.value.path == path and str(path) in str(caught.value)
    with pytest.raises(TypeError, match="a Shell or a Solid, not int"):
        brepsmith.write(tmp_path / "a.obj", [1])
