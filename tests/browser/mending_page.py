"""The page that mends a file, as a user meets it. As a script, it saves a picture: `mending_page.py MODEL PICTURE`."""

import shutil
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from report_page import ROOT, Picture, Report
from served import served

FOLDER = ROOT / "web/site"
DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
  const event = (type) => new DragEvent(type, { dataTransfer, bubbles: true, cancelable: true });
  return ["dragover", "drop"].map((type) => document.body.dispatchEvent(event(type)));
}"""


class Site(Report):
    def __init__(self, page, folder):
        super().__init__(page)
        self.folder, self.status, self.verdict = folder, page.locator("#status"), page.locator("#verdict")

    def drop(self, files):
        # The browser opens a file itself unless both events are cancelled.
        assert self.page.evaluate(DROP, files) == [False, False]
        self.wait()

    def wait(self):
        expect(self.page.get_by_role("progressbar")).to_be_hidden()

    def download(self, action):
        self.wait()
        with self.page.expect_download() as download:
            action()
        download.value.save_as(self.folder / download.value.suggested_filename)
        return download.value.suggested_filename

    def model(self):
        view = self.page.locator("#model-view")
        expect(view).to_have_attribute("aria-busy", "false")
        return Picture(view.screenshot())

    def tab_to(self, name):
        for _ in range(30):
            if self.page.evaluate("document.activeElement.id") == name:
                return
            self.page.keyboard.press("Tab")
        pytest.fail(f"Tab does not reach {name}")


if __name__ == "__main__":
    with served(FOLDER) as (address, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        site = Site(browser.new_page(viewport={"width": 1400, "height": 720}), Path())
        site.page.goto(address)
        site.page.set_input_files("#chooser", sys.argv[1])
        expect(site.status).to_have_text("Checked.", timeout=60_000)
        site.model()
        site.page.screenshot(path=sys.argv[2])
