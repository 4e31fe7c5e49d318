"""The packed npm package in a browser: in a plain page, and through a bundler with the manual's own examples."""

import re
import subprocess

import pytest
from report_page import ROOT
from scene_page import VIEWER, launch
from served import served
from shapes import HOUSE

MAIN = """
import * as THREE from "three";
import { toThree } from "./to-three.js";

window.show = (text) => new Promise((resolve) => {
  const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  worker.postMessage(new File([text], "house.ifc"));
  worker.onmessage = ({ data }) => {
    if (!data.scene) return;
    const [root, renderer] = [toThree(data.scene), new THREE.WebGLRenderer()];
    const camera = new THREE.PerspectiveCamera(60, 2, 0.1, 200).translateZ(40);
    renderer.render(new THREE.Scene().add(root), camera);
    const box = new THREE.Box3().setFromObject(root, true);
    resolve({ triangles: renderer.info.render.triangles, top: box.max.y, guid: root.children[0].name });
  };
});
"""

MEASURE = """async (text) => {
  const model = await (await import("./node_modules/brepsmith/dist/index.js")).open(new Blob([text]));
  const { products } = model.measure();
  const top = Math.max(...products.map(({ max }) => max[2]));
  return { triangles: model.convert("glb").report.triangles, top, guid: products[0].guid };
}"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    (folder / "package.json").write_text('{"private": true, "type": "module"}')
    subprocess.run(["npm", "pack", "--ignore-scripts", "--pack-destination", folder], cwd=ROOT / "web", check=True)
    subprocess.run(["npm", "install", "--offline", "--no-audit", *folder.glob("*.tgz")], cwd=folder, check=True)
    (folder / "node_modules/three").symlink_to(VIEWER / "node_modules/three")
    (folder / "plain.html").write_text('<!doctype html><link rel="icon" href="data:,">')
    return folder


@pytest.fixture(scope="module")
def in_a_plain_page(browser, project):
    with served(project) as (address, requests), browser.new_page() as page:
        page.goto(f"{address}plain.html")
        return page.evaluate(MEASURE, HOUSE), requests


def test_a_plain_page_fetches_only_the_scripts_and_the_webassembly(in_a_plain_page):
    measured, requests = in_a_plain_page
    assert measured["triangles"] > 100
    others = [request for request in requests if not re.fullmatch(r"GET /node_modules/brepsmith/dist/\w+\.js", request)]
    assert others == ["GET /plain.html", "GET /node_modules/brepsmith/dist/brepsmith.wasm"]


def test_a_bundled_worker_gives_three_js_the_same_model(playwright, project, in_a_plain_page):
    _, to_three, worker = re.findall(r"```js\n(.*?)```", (ROOT / "docs/javascript.md").read_text(), re.DOTALL)
    html = '<!doctype html><script type="module" src="main.js"></script>'
    for name, text in {"to-three.js": to_three, "worker.js": worker, "main.js": MAIN, "index.html": html}.items():
        (project / name).write_text(text)
    subprocess.run([VIEWER / "node_modules/.bin/vite", "build"], cwd=project, check=True)
    with served(project / "dist") as (address, _), launch(playwright) as browser:
        page = browser.new_page()
        page.goto(address)
        assert page.evaluate("(text) => show(text)", HOUSE) == pytest.approx(in_a_plain_page[0], abs=1e-5)
