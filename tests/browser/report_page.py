"""The report as a user meets it: rows to click, and a picture to look at."""

import io
from pathlib import Path

from PIL import Image, ImageChops
from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parents[2]

# The range of red, green and blue that each kind of mark can have under any lighting.
COLOURS = {
    "fault": [(205, 230), (0, 40), (60, 95)],
    "tinted": [(175, 215), (90, 128), (115, 162)],
    "back": [(100, 255), (78, 200), (22, 65)],
    "front": [(115, 206), (120, 216), (130, 228)],
}


class Picture:
    """A screenshot of the 3D view."""

    def __init__(self, png):
        self.image = Image.open(io.BytesIO(png)).convert("RGB")

    def mask(self, colour):
        red, green, blue = (
            band.point([255 * (low <= value <= high) for value in range(256)])
            for band, (low, high) in zip(self.image.split(), COLOURS[colour], strict=True)
        )
        return ImageChops.darker(red, ImageChops.darker(green, blue))

    def area(self, colour):
        return self.mask(colour).histogram()[255]

    def box(self, colour):
        """Left, top, right and bottom."""
        return self.mask(colour).getbbox()

    def width(self, colour):
        left, _, right, _ = self.box(colour)
        return right - left


class Report:
    def __init__(self, page):
        self.page = page
        self.rows = page.get_by_role("listbox").get_by_role("option")
        self.view = page.locator("#view")
        self.search = page.get_by_role("searchbox")
        self.count = page.get_by_role("status")
        self.message = page.locator("#message")
        self.facts = page.locator("#facts")

    def choose(self, text):
        self.rows.filter(has_text=text).first.click()

    def press(self, button):
        self.page.get_by_role("button", name=button).first.click()

    def picture(self):
        expect(self.view).to_have_attribute("aria-busy", "false")
        return Picture(self.view.screenshot(style="#tools { visibility: hidden }"))

    def point_at_middle(self):
        box = self.view.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.page.mouse.move(x, y)
        return x, y

    def drag(self, dx, dy, button="left"):
        x, y = self.point_at_middle()
        self.page.mouse.down(button=button)
        self.page.mouse.move(x + dx, y + dy, steps=3)
        self.page.mouse.up(button=button)
