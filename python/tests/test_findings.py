"""Sizes, positions and BCF, and the verdict on a written file."""

import subprocess
import sys

import numpy as np
from bcf.bcfxml import load
from pytest import approx
from shapes import CORNERS, GUID, QUADS

import brepsmith
from brepsmith import CheckReport, Position, RepairReport, Size

SHEET = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"


def test_a_finding_says_how_large_it_is_where_and_whether_it_can_be_mended(holed):
    model = brepsmith.open(holed)
    [(_, finding)] = model.check().findings
    assert (finding.size, finding.changes_shape, finding.mendable) == (Size(kind="area", value=1), True, True)
    assert finding.positions == [Position(guid=GUID, at=(10, 0.5, 1))] and finding.size.length == 1
    assert model.check(min_size=1.1).findings == []
    assert model.check(max_trial_faces=0).findings[0][1].mendable is None
    [shell] = model.items[0].shells
    assert shell.check()[0].size == finding.size and shell.check(min_size=1.1) == []
    assert shell.repair().area_added == model.repair().items[0].area_added == approx(1)


def test_bodies_that_overlap_become_their_union():
    shell = brepsmith.Shell.from_polygons([*CORNERS[QUADS], *(CORNERS + 0.5)[QUADS]])
    repaired = shell.repair()
    assert [solid.volume for solid in repaired.solids] == [approx(1.875)] and repaired.area_removed == approx(1.5)
    assert "resolve-crossings" in set(repaired.actions) & set(brepsmith.ALL_REPAIR_STEPS)
    assert shell.repair(max_crossings=1).reached_limit
    assert shell.apply_repair("resolve-crossings") > 0 and shell.check() == []


def test_bcf_client_reads_the_topics(holed, sound, tmp_path):
    topics = brepsmith.BcfReport()
    [(_, finding)] = topics.add(holed).findings
    assert isinstance(topics.add(brepsmith.open(sound)), CheckReport)
    topics.save(tmp_path / "ours.bcf")
    subprocess.run([sys.executable, "-m", "brepsmith", "check", holed, sound, "--bcf", tmp_path / "its.bcf"])
    assert (tmp_path / "ours.bcf").read_bytes() == (tmp_path / "its.bcf").read_bytes()

    with load(tmp_path / "ours.bcf") as project:
        assert project.version.version_id == "2.1"
        [topic] = project.topics.values()
        [viewpoint] = topic.viewpoints.values()
        assert topic.topic.title == "Block: the shell has a hole of 4 edges" and topic.topic.labels == ["boundary-edge"]
        assert viewpoint.get_selected_guids() == [GUID]
        camera = viewpoint.visualization_info.perspective_camera
    eye, ahead = (np.array([own.x, own.y, own.z]) for own in (camera.camera_view_point, camera.camera_direction))
    to_fault = finding.positions[0].at - eye
    assert to_fault / np.linalg.norm(to_fault) == approx(ahead)


def test_the_verdict_is_that_of_the_written_file(tmp_path):
    def report(name):
        return brepsmith.Model.from_bytes("sheet.obj", SHEET.encode()).repair_to(tmp_path / name)

    as_mesh = report("a.stl")
    assert as_mesh.has_errors and [finding.rule for _, finding in as_mesh.written.findings] == ["boundary-edge"]
    assert RepairReport.from_json(as_mesh.to_json()) == as_mesh
    assert not report("a.ifc").has_errors
