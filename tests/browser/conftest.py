"""Makes reports with the debug build, and opens them in the Chromium on PATH with no network and no GPU."""

import shutil
import subprocess

import pytest
from playwright.sync_api import expect, sync_playwright
from report_page import ROOT, Report

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as playwright:
        yield playwright


@pytest.fixture(scope="session")
def browser(playwright):
    chromium = shutil.which("chromium")
    assert chromium, "chromium is not on PATH; .ci/browser installs it"
    return playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-3d-apis"])


@pytest.fixture
def check(tmp_path):
    """Runs `brepsmith check` in the test's folder."""

    def run(*words):
        command = [ROOT / "target/debug/brepsmith", "check", *words]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    return run


@pytest.fixture
def report_on(browser, check, tmp_path):
    """Opens the report on files given as {name: text}. Any script error or further request fails the test."""
    context = browser.new_context(
        viewport={"width": 1200, "height": 760}, offline=True, permissions=["clipboard-read", "clipboard-write"]
    )
    page, complaints = context.new_page(), []
    address = (tmp_path / "report.html").as_uri()
    page.on("pageerror", complaints.append)
    page.on("console", lambda message: complaints.append(message.text) if message.type == "error" else None)
    page.on("request", lambda request: None if request.url.startswith(address) else complaints.append(request.url))

    def open_report(files, exit_code=1):
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        result = check(*files, "--html", "report.html")
        assert result.returncode == exit_code, result.stderr
        page.goto(address)
        return Report(page)

    yield open_report
    context.close()
    assert not complaints
