"""The summary, the list and the facts."""

import json

from playwright.sync_api import expect
from shapes import BROKEN, HOUSE, chipped_cube, cubes_that_share_a_corner, open_box, with_records


def test_the_summary_agrees_with_the_json(report_on, check):
    report = report_on({"broken.ifc": BROKEN})
    items = json.loads(check("broken.ifc", "--json").stdout)["items"]
    findings = [finding for item in items for finding in item["findings"]]
    expect(report.page.locator("#verdict")).to_have_text("5 errors and 0 warnings in 4 of 4 items")
    expect(report.rows).to_have_count(len(findings))
    for finding in findings:
        report.press(finding["rule"])
        expect(report.rows).to_have_count(1)
        expect(report.message).to_have_text(finding["message"])
        expect(report.page.locator("#explanation")).not_to_be_empty()


def test_the_filter_knows_names_global_ids_and_whole_ids(report_on):
    report = report_on({"broken.ifc": BROKEN})
    report.choose("Roof")
    guid = report.facts.locator("code").inner_text()
    for words, count in [("SLAB", 2), ("slab duplicate", 1), (guid, 1), ("#39", 1), ("#3", 0)]:
        report.search.fill(words)
        expect(report.count).to_have_text(f"{count} of 5 findings")
        expect(report.rows).to_have_count(count)
    expect(report.view).to_be_hidden()
    report.press("Show all")
    expect(report.rows).to_have_count(5)
    assert report.picture().area("fault") > 500


def test_the_global_id_is_copied(report_on):
    report = report_on({"broken.ifc": BROKEN})
    report.choose("Steps")
    report.press("Copy GlobalId")
    expect(report.page.get_by_role("button", name="Copied")).to_be_visible()
    copied = report.page.evaluate("navigator.clipboard.readText()")
    assert f"IFCSTAIR('{copied}'" in BROKEN


def test_the_keyboard_reaches_every_finding(report_on):
    report = report_on({"broken.ifc": BROKEN})
    keys, chosen = report.page.keyboard, report.page.get_by_role("option", selected=True)
    keys.press("/")
    keys.type("ifc")
    keys.press("Enter")
    moves = [("ArrowDown", "duplicate"), ("End", "misoriented"), ("k", "inside-out"), ("Home", "non-manifold")]
    for key, rule in moves:
        keys.press(key)
        expect(chosen).to_contain_text(rule)
        expect(report.page.locator("#rule")).to_contain_text(rule)


def test_the_address_keeps_the_chosen_finding(report_on):
    report = report_on({"broken.ifc": BROKEN})
    report.choose("Post")
    report.page.reload()
    expect(report.message).to_contain_text("inside out")


def test_ten_thousand_findings_need_only_a_screenful_of_rows(report_on):
    boxes = (open_box(f"box-{number:05}", offset=2 * number) for number in range(10_000))
    report = report_on({"many.obj": "".join(boxes)})
    expect(report.count).to_have_text("10,000 findings")
    assert report.rows.count() < 40
    report.rows.first.hover()
    report.page.mouse.wheel(0, 1e6)
    report.choose("box-09999")
    expect(report.facts).to_contain_text("box-09999")
    assert report.rows.count() < 40
    assert report.picture().area("fault") > 500
    report.search.fill("box-042")
    expect(report.count).to_have_text("100 of 10,000 findings")


def test_a_sound_model_says_so(report_on):
    report = report_on({"house.ifc": HOUSE}, exit_code=0)
    expect(report.page.get_by_role("heading", name="No findings")).to_be_visible()
    expect(report.view).to_be_hidden()


def test_names_stay_text(report_on):
    name = "</script><b>bold</b><!-- <img src=x> &amp;"
    report = report_on({"<i>.ifc": BROKEN.replace("'Roof'", f"'{name}'")})
    expect(report.page.get_by_role("heading", level=1)).to_have_text("<i>.ifc")
    report.choose("boundary-edge")
    expect(report.page.get_by_role("option", selected=True)).to_contain_text(name)
    expect(report.facts).to_contain_text(name)
    expect(report.page.locator("img, b b, h1 i")).to_have_count(0)


def test_many_files_make_one_page_that_lists_the_unreadable(report_on):
    report = report_on({"broken.ifc": BROKEN, "empty.ifc": "", "box.obj": open_box(), "house.ifc": HOUSE})
    expect(report.page.get_by_text("1 file could not be read", exact=True)).to_be_visible()
    expect(report.page.get_by_text("empty.ifc: Not checked")).to_be_visible()
    expect(report.rows).to_have_count(6)
    report.page.get_by_role("combobox").select_option(label="box.obj (1)")
    expect(report.rows).to_have_count(1)
    expect(report.facts).to_contain_text("in box.obj")


def test_no_findings_is_qualified_when_a_file_was_not_read(report_on):
    report = report_on({"house.ifc": HOUSE, "empty.ifc": ""})
    expect(report.page.locator("#all-clear")).to_contain_text("But 1 file could not be read")


def test_an_item_with_nothing_to_draw_is_still_explained(report_on):
    report = report_on({"house.ifc": with_records(HOUSE, "#900=IFCFACETEDBREP(#901);")})
    expect(report.page.locator("#rule")).to_contain_text("unreadable-geometry")
    expect(report.page.get_by_text("nothing to draw")).to_be_visible()


def test_the_largest_fault_leads_and_what_changes_no_shape_is_folded(report_on):
    report = report_on({"a.obj": cubes_that_share_a_corner() + chipped_cube(1, 0.01) + open_box("box", 5)})
    expect(report.rows).to_have_count(2)
    expect(report.rows.first).to_contain_text("area 1 m²")
    for fact in ["In the world", "Mends it"]:
        expect(report.facts).to_contain_text(fact)
    report.press("Show 2 that change no shape or quantity")
    expect(report.rows).to_have_count(4)
    report.choose("non-manifold-vertex")
    report.page.reload()
    expect(report.message).to_contain_text("fans of faces")
