"""The page that mends a dropped file, as `.ci/web` built it."""

import json

import pytest
from mending_page import FOLDER, Site
from playwright.sync_api import expect
from report_page import ROOT
from served import served
from shapes import BROKEN, HOUSE, open_box


@pytest.fixture
def site(browser, tmp_path):
    """Any script error fails the test, and so does any request but for the page's own files."""
    complaints = []
    with served(FOLDER) as (address, requests), browser.new_context(viewport={"width": 1400, "height": 800}) as context:
        page = context.new_page()
        page.on("pageerror", complaints.append)
        page.on("console", lambda message: complaints.append(message.text) if message.type == "error" else None)
        context.on("request", lambda request: request.url.startswith(address) or complaints.append(request.url))
        # Playwright intercepts file choosers from the first listener on, but does not wait for that to take effect.
        # With no listener before the page loads, a key press can overtake it and open a chooser that no test sees.
        page.on("filechooser", lambda _: None)
        page.goto(address)
        expect(page.get_by_role("button", name="Open a file")).to_be_visible()
        yield Site(page, tmp_path)
    assert not complaints
    assert all(request.startswith("GET /") and (FOLDER / request[5:]).exists() for request in requests)


def test_a_dropped_file_is_repaired_and_the_download_passes_check(site, check, tmp_path):
    site.drop({"broken.ifc": BROKEN})
    (tmp_path / "broken.ifc").write_text(BROKEN)
    assert check("broken.ifc").returncode == 1
    expect(site.verdict).to_contain_text("in 4 of 4 items")
    assert site.picture().area("fault") > 100

    site.press("Repair")
    expect(site.status).to_have_text("4 items changed. The file has no faulty item now.")
    expect(site.verdict).to_have_text("No findings in 4 items")
    expect(site.rows).to_have_count(0)
    for button, name in [("Download the mended file", "broken-mended.ifc"), ("Download GLB", "broken-mended.glb")]:
        assert site.download(lambda button=button: site.press(button)) == name
        result = check(name, "--json")
        assert result.returncode == 0
        assert [item["findings"] for item in json.loads(result.stdout)["items"]] == [[]] * 4


def test_the_model_is_shown_with_the_product_of_the_chosen_finding_marked(site):
    site.drop({"broken.ifc": BROKEN})
    first = site.model().box("fault")
    site.rows.filter(has_not_text=site.rows.first.locator("b").inner_text()).first.click()
    assert first and site.model().box("fault") not in (None, first)

    site.drop({"house.ifc": HOUSE})
    expect(site.page.get_by_role("heading", name="No findings")).to_be_visible()
    picture = site.model().image
    background = max(count for count, _ in picture.getcolors(1 << 24))
    assert background < 0.85 * picture.width * picture.height


def test_all_can_be_done_by_keyboard(site, check):
    keyboard = site.page.keyboard
    site.tab_to("open")
    with site.page.expect_file_chooser() as chooser:
        keyboard.press("Enter")
    chooser.value.set_files(ROOT / "samples/broken.ifc")
    expect(site.status).to_have_text("Checked.")

    site.tab_to("list")
    keyboard.press("ArrowDown")
    expect(site.rows.nth(1)).to_have_attribute("aria-selected", "true")
    site.tab_to("model-view")
    before = site.model().image
    keyboard.press("ArrowLeft")
    assert site.model().image != before

    site.tab_to("repair")
    keyboard.press("Space")
    expect(site.page.locator("#save-mended")).to_be_focused()
    assert check(site.download(lambda: keyboard.press("Enter"))).returncode == 0


def test_the_work_is_in_a_worker_and_tells_its_progress(site):
    site.page.evaluate("""() => {
      const [status, bar] = ["status", "progress"].map((id) => document.getElementById(id));
      window.seen = [];
      const note = () => seen.push([status.textContent, bar.position]);
      for (const node of [status, bar]) new MutationObserver(note).observe(node, { childList: true, attributes: true });
    }""")
    site.drop({"boxes.obj": "".join(open_box(f"box{i}", 2 * i) for i in range(3000))})
    seen = site.page.evaluate("seen")
    assert list(dict.fromkeys(text for text, _ in seen if text)) == ["Reading…", "Checking…", "Meshing…", "Checked."]
    assert any(0 < fraction < 1 for _, fraction in seen)
    assert len(site.page.workers) == 1


def test_text_from_a_file_stays_text(site):
    markup = '<img src=x onerror="document.title=1"></script><b>'
    site.drop({f"{markup}.obj": open_box(markup)})
    expect(site.page.locator("#title")).to_have_text(f"{markup}.obj")
    expect(site.rows.first).to_contain_text(markup)
    site.drop({"a.ifc": HOUSE.replace("IFCEXTRUDEDAREASOLID", "IFCODDSOLID").replace("'Slab'", f"'{markup}'")})
    expect(site.page.locator("#notes")).to_contain_text(markup)
    site.drop({markup: "no model"})
    expect(site.page.get_by_role("alert")).to_contain_text(markup)
    expect(site.page.locator("img")).to_have_count(0)


def test_a_bad_file_is_refused_and_the_next_one_opens(site):
    site.drop({"broken.ifc": BROKEN})
    site.drop({"empty.ifc": ""})
    expect(site.page.get_by_role("alert")).to_contain_text("empty.ifc: the file is empty")
    expect(site.page.get_by_role("button", name="Repair")).to_be_hidden()
    site.drop({"box.mtl": "newmtl red\nKd 1 0 0\n", "box.obj": "mtllib box.mtl\nusemtl red\n" + open_box()})
    expect(site.page.get_by_role("alert")).to_be_empty()
    expect(site.rows).to_have_count(1)
    site.press("Repair")
    expect(site.rows).to_have_count(0)
    site.wait()
    assert any(count > 999 and colour[1:] == (0, 0) for count, colour in site.model().image.getcolors(1 << 24))


def test_it_says_what_a_repair_leaves(site):
    site.drop({"sheet.obj": "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"})
    site.press("Repair")
    expect(site.status).to_contain_text("The file still has 1 error")
    expect(site.page.locator("#notes")).to_contain_text("cannot say that a surface is meant to be open")
    expect(site.rows).to_have_count(1)
