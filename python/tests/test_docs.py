"""Runs the scripts of docs/python.md and docs/modelling.md as they stand, on the samples."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import trimesh
from dask.distributed import LocalCluster

import brepsmith

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs/python.md").read_text("utf-8")
FIRST, MEND, QUANTITIES, FOLDER, DASK = re.findall(r"```python\n(.*?)```", MANUAL, re.S)


@pytest.fixture
def run(tmp_path):
    for name in ["house.ifc", "broken.ifc"]:
        shutil.copy(ROOT / "samples" / name, tmp_path)

    def run(script, *arguments):
        (tmp_path / "script.py").write_text(script, "utf-8")
        return subprocess.check_output([sys.executable, "script.py", *arguments], cwd=tmp_path, text=True)

    return run


def test_first_script(run, tmp_path):
    assert "[0]" in run(FIRST)
    assert (tmp_path / "mended.ifc").read_bytes() == (tmp_path / "house.ifc").read_bytes()
    assert trimesh.load_scene(tmp_path / "house.glb").area > 0


def test_mending(run, tmp_path):
    run(MEND)
    assert brepsmith.open(tmp_path / "broken.ifc").check().has_errors
    left = brepsmith.open(tmp_path / "mended.ifc").check().findings
    assert {item.products[0].name for item, _ in left} == {"Slab"}


def test_dask(run, tmp_path):
    (tmp_path / "empty.ifc").write_text("")
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        lines = run(DASK, cluster.scheduler_address).splitlines()
    count = len(brepsmith.open(tmp_path / "broken.ifc").check().findings)
    with pytest.raises(brepsmith.Error) as refusal:
        brepsmith.open((tmp_path / "empty.ifc").resolve())
    assert count > 0
    assert sorted(lines) == sorted([f"broken.ifc {count} findings", "house.ifc 0 findings", str(refusal.value)])


def test_quantities(run, tmp_path):
    assert "North wall: 3.120 m3, 1.20 m2" in run(QUANTITIES)
    assert len(trimesh.load_scene(tmp_path / "walls.glb").geometry) == 4


def test_folder(run, tmp_path):
    (tmp_path / "empty.ifc").touch()
    broken, empty, house = run(FOLDER).splitlines()
    assert "'boundary-edge'" in broken and empty.startswith("empty.ifc: ") and house == "house.ifc {}"


def test_enclosure(run, tmp_path):
    run(*re.findall(r"```python\n(.*?)```", (ROOT / "docs/modelling.md").read_text("utf-8"), re.S))
    mesh = trimesh.load(tmp_path / "enclosure.stl")
    assert mesh.is_volume and mesh.extents == pytest.approx([80, 50, 25])
