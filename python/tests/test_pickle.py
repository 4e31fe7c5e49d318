"""Values survive pickling, today's and those of the first release."""

import copy
import pickle
import struct

import numpy as np
import pytest
from shapes import CORNERS, QUADS, cube, cup, frame, hollow

import brepsmith
from brepsmith import Plane, Profile, Resolution, Shell, Solid


def again(value):
    return pickle.loads(pickle.dumps(value))


def structure(shell):
    numbers = {vertex: number for number, vertex in enumerate(shell.vertices)}
    faces = [(face.source, [[numbers[v] for v in ring.vertices] for ring in face.loops]) for face in shell.faces]
    return [vertex.point.tolist() for vertex in numbers], faces, shell.topology


def edited():
    shell = cube()
    shell.split_edge(shell.edges[5], (0.1, 0.2, 0.3))
    shell.remove_face(shell.faces[1])
    shell.make_vertex_face((9, 9, 9), source=2**64 - 1)
    # Stitching would take the largest loop for the outline.
    shell.add_face(shell.vertices[:2], holes=[shell.vertices[2:6], shell.vertices[5:8]])
    return shell


SHELLS = {
    "empty": Shell,
    "holes": lambda: frame().to_shell(),
    "unwelded": lambda: Shell.from_arrays(CORNERS[QUADS].reshape(-1, 3) / 3, np.arange(24).reshape(6, 4)),
    "non-manifold": lambda: Shell.from_arrays(CORNERS, [*QUADS, [0, 1, 7, 7, 6]]),
    "edited": edited,
}


@pytest.mark.parametrize("make", SHELLS.values(), ids=SHELLS)
@pytest.mark.parametrize("duplicate", [again, copy.copy, copy.deepcopy])
def test_a_shell_keeps_its_exact_structure(make, duplicate):
    shell = make()
    twin = duplicate(shell)
    assert structure(twin) == structure(shell)
    assert [finding.rule for finding in twin.check()] == [finding.rule for finding in shell.check()]
    assert np.array_equal(twin.triangulate().triangles, shell.triangulate().triangles)


def test_elements_follow_their_shell():
    shell = edited()
    gone = shell.faces[0]
    shell.remove_face(gone)
    elements = [*shell.vertices, *shell.half_edges, *shell.loops, *shell.faces]
    twin, twins, edges, gone = again((shell, elements, shell.edges, gone))
    assert list(map(repr, twins)) == list(map(repr, elements)) and all(each.shell is twin for each in twins)
    assert [edge.length for edge in edges] == [edge.length for edge in shell.edges] and not gone.exists


def test_a_finding_brings_its_shell():
    [finding] = again(cup().check())
    assert finding.rule == "boundary-edge" and [edge.kind for edge in finding.elements] == ["boundary"] * 4
    assert finding.elements[0].shell.check() == [finding]


def test_geometry():
    solid, plane = hollow(), Plane((1, 1, 1.5), (0, 0, 1))
    assert list(map(structure, again(solid).shells)) == list(map(structure, solid.shells))
    assert again(solid.section(plane)).regions == solid.section(plane).regions
    assert np.array_equal(again(solid.triangulate()).sources, solid.triangulate().sources)
    assert again(Resolution(chord=0.5, max_samples=9)) == Resolution(chord=0.5, max_samples=9) != Resolution()
    hit, shell = solid.spatial_index().closest_point((0, 1, 9)), cup()
    for value in [plane, hit, solid.mass_properties, shell.repair(), shell.boundary_loops, shell.to_polygons()]:
        assert repr(again(value)) == repr(value)


def test_reports_and_errors(holed, tmp_path):
    model = brepsmith.open(holed)
    for report in [model.check(), model.items[0].check(), model.repair(), model.save(tmp_path / "a.glb")]:
        assert again(report) == report and b"brepsmith._" not in pickle.dumps(report)
    with pytest.raises(brepsmith.MissingFileError) as caught:
        brepsmith.open(tmp_path / "gone.ifc")
    error = again(caught.value)
    assert (type(error), str(error), error.path) == (caught.type, str(caught.value), tmp_path / "gone.ifc")


TRIANGLE = struct.pack("<I9dQ5I", 3, 0, 0, 0, 2, 0, 0, 0, 1, 0, 77, 1, 3, 0, 1, 2)


def test_states_of_version_1_stay_readable():
    shell = Shell._restore(1, TRIANGLE)
    assert [(face.source, face.area) for face in shell.faces] == [(77, 1)]
    assert brepsmith.Face._restore(1, (shell, 3)) == shell.faces[0]
    assert Solid._restore(1, (cube(), [])).volume == pytest.approx(1)
    assert Profile._restore(1, ([(0, 0), (2, 0), (0, 1)], [])).area == 1
    assert Plane._restore(1, [[0, 0, 2], [0, 0, 1]]).signed_distance((0, 0, 3)) == 1
    info = object.__new__(brepsmith.ProductInfo)
    info.__setstate__((1, {"id": 7, "guid": "g", "type_name": "IfcWall", "name": None}))
    assert str(info) == "IfcWall g"


def test_later_and_damaged_states_are_refused():
    with pytest.raises(brepsmith.FormatError, match="newer brepsmith"):
        Shell._restore(2, TRIANGLE)
    with pytest.raises(brepsmith.FormatError, match="newer brepsmith"):
        cube().topology.__setstate__((2, {}))
    for damaged in [b"", TRIANGLE[:-1], TRIANGLE[:-4] + b"\xff" * 4, b"\xff" * 99]:
        with pytest.raises(brepsmith.FormatError, match="damaged"):
            Shell._restore(1, damaged)
