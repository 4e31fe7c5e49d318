"""A GLB file in three.js. As a script, it saves a picture of one: `scene_page.py MODEL.glb PICTURE.png [X Y Z]`.

The numbers are the direction to look from, with Y up.
"""

import io
import shutil
import sys
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import sync_playwright

VIEWER = Path(__file__).with_name("viewer")
# Requests to it are answered from files, and never leave the browser.
SITE = "http://viewer.invalid/"


def launch(playwright):
    """Chromium with WebGL in software."""
    flags = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
    return playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)


class Viewer:
    def __init__(self, browser, glb, width=400, height=300):
        def answer(route):
            name = route.request.url.removeprefix(SITE)
            route.fulfill(path=glb if name == "model.glb" else VIEWER / name)

        self.page, self.complaints = browser.new_page(viewport={"width": width, "height": height}), []
        self.page.on("pageerror", self.complaints.append)
        self.page.on("console", lambda said: self.complaints.append(said.text) if "THREE" in said.text else None)
        self.page.route(SITE + "**", answer)
        self.page.goto(SITE + "index.html")
        self.page.wait_for_function("window.viewer")

    def evaluate(self, expression):
        return self.page.evaluate(f"viewer.{expression}")

    def picture(self, direction, zoom=1):
        self.evaluate(f"draw({list(direction)}, {zoom})")
        return Image.open(io.BytesIO(self.page.screenshot())).convert("RGB")


if __name__ == "__main__":
    direction = [float(number) for number in sys.argv[3:]] or (0.9, 0.25, 1.4)
    with sync_playwright() as playwright:
        large = Viewer(launch(playwright), Path(sys.argv[1]), 1800, 1300).picture(direction, zoom=1.2)
    # Drawing it large smooths the lines. With multisampling in software, short hidden ones would show.
    drawn = large.crop(ImageOps.invert(large).getbbox())
    ImageOps.expand(drawn, 40, "white").reduce(2).save(sys.argv[2], optimize=True)
