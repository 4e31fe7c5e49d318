"""Walking, editing, checking and mending a shell."""

import math

import numpy as np
import pytest
from shapes import CORNERS, QUADS, TRIANGLES, cube, cup, frame

import brepsmith
from brepsmith import GeometryError, InvalidKeyError, Shell, Solid, UsageError


def test_half_edges_link_up():
    [shell] = frame().shells
    assert (shell.genus, len(shell.half_edges), len(shell.loops), len(shell.faces)) == (1, 48, 12, 10)
    for half in shell.half_edges:
        assert half.twin.twin == half != half.twin
        assert half.next.prev == half and half.next.origin == half.target == half.twin.origin
        assert half in half.origin.half_edges and half in half.edge.half_edges and half in half.face.half_edges
        assert half in half.loop.half_edges and half.loop in half.face.loops and half.loop.face == half.face
        assert half.target in half.origin.neighbors and half.face in half.origin.faces
        assert shell.edge_between(half.origin, half.target) == half.edge and half.edge in half.origin.edges
        assert set(half.edge.faces) == {half.face, half.twin.face} and half.shell is shell
    cap = next(face for face in shell.faces if face.source == 1)
    assert cap.normal.tolist() == [0, 0, 1] and cap.area == 12
    assert [ring.is_outer for ring in cap.loops] == [True, False] and cap.loops == [cap.outer_loop, *cap.inner_loops]
    assert np.array_equal(cap.inner_loops[0].points, cap.to_polygon().holes[0])


def test_an_open_shell_is_described():
    shell = cup()
    assert (shell.is_closed, shell.is_watertight, shell.is_manifold, shell.is_orientable) == (False, False, True, True)
    assert (shell.area, shell.signed_volume, shell.topology.euler_characteristic) == (5, None, 1)
    [rim] = shell.boundary_loops
    assert rim.is_cycle and rim.length == 4 and (rim.points[:, 2] == 1).all()
    assert [(half.twin, half.edge.kind, half.edge.length) for half in rim.half_edges] == [(None, "boundary", 1)] * 4
    assert [edge.dihedral_angle for edge in shell.sharp_edges(1)] == pytest.approx([math.pi / 2] * 8)


def test_a_soup_is_welded_and_merged():
    shell = Shell.from_arrays(CORNERS[TRIANGLES].reshape(-1, 3), np.arange(36).reshape(-1, 3))
    assert len(shell.components) == len(shell.to_components()) == 12
    assert (shell.weld(), shell.merge_coplanar_faces()) == (28, 6)
    assert shell.topology == cube().topology


def test_an_element_of_another_shell_is_refused():
    shell = cube()
    for other in [cube(), shell.copy()]:
        for use in [
            lambda other: shell.remove_face(other.faces[0]),
            lambda other: shell.move_vertex(other.vertices[0], (1, 2, 3)),
            lambda other: shell.flip_edge(other.edges[0]),
            lambda other: shell.merge_faces(other.half_edges[0]),
            lambda other: shell.make_face_kill_ring_hole(other.loops[0]),
            lambda other: shell.edge_between(shell.vertices[0], other.vertices[1]),
            lambda other: shell.add_face([*shell.vertices[:2], other.vertices[2]]),
        ]:
            with pytest.raises(InvalidKeyError, match="another shell"):
                use(other)
        assert shell.faces[0] != other.faces[0] and shell.check() == []
    with pytest.raises(TypeError):
        shell.remove_face(shell.edges[0])


def test_a_removed_element_is_not_mistaken_for_its_successor():
    shell = cube()
    face = shell.faces[0]
    outline = face.vertices
    shell.remove_face(face)
    assert shell.add_face(outline).exists and not face.exists and "no longer" in repr(face)
    with pytest.raises(InvalidKeyError, match="removed"):
        _ = face.area


@pytest.mark.parametrize("restitch", [Shell.weld, Shell.merge_coplanar_faces, lambda s: s.apply_repair("fill-holes")])
def test_stitching_anew_ends_all_elements(restitch):
    shell = cup()
    face = shell.faces[0]
    restitch(shell)
    with pytest.raises(InvalidKeyError, match="welded or mended"):
        shell.remove_face(face)


def test_edits_undo_each_other():
    shell = cube()
    edge = shell.edges[0]
    middle = shell.split_edge(edge, np.mean([vertex.point for vertex in edge.vertices], axis=0))
    assert len(shell.vertices) == 9 and shell.join_edges(middle).length == 1
    corner = shell.half_edges[0]
    diagonal = shell.split_face(corner, corner.next.next).edge
    ends = set(diagonal.vertices)
    shell.flip_edge(diagonal)
    assert ends.isdisjoint(diagonal.vertices) and shell.merge_faces(diagonal.half_edges[0]).area == 1
    corner = shell.half_edges[0]
    shell.collapse_edge(shell.split_vertex(corner, corner.twin.next, (0.1, 0.1, 0.1)))
    assert shell.topology == cube().topology and shell.signed_volume == pytest.approx(1)
    with pytest.raises(GeometryError, match="not possible"):
        shell.flip_edge(shell.edges[0])


def test_euler_operators_undo_each_other():
    shell = Shell()
    first = shell.make_edge_vertex(shell.make_vertex_face((0, 0, 0), source=9), (4, 0, 0))
    second = shell.make_edge_vertex(first.twin, (0, 4, 0))
    closing = shell.make_edge_face(second.twin, first)
    assert [(face.source, face.area) for face in shell.faces] == [(9, 8), (9, 8)]

    outer, inner = shell.kill_edge_make_ring(shell.make_edge_vertex(first, (1, 1, 0)))
    lone = shell.make_face_kill_ring_hole(inner.loop)
    assert len(shell.faces) == 3 and not shell.kill_face_make_ring_hole(lone, outer.face).is_outer
    shell.kill_edge_vertex(shell.make_edge_kill_ring(outer, inner))

    shell.kill_edge_face(closing)
    shell.kill_edge_vertex(second)
    shell.kill_vertex_face(shell.kill_edge_vertex(first).face)
    assert shell.vertices == shell.faces == []


def test_a_failing_source_map_changes_nothing():
    shell = cube()
    with pytest.raises(ZeroDivisionError):
        shell.map_sources(lambda source: 100 + 1 // (3 - source))
    shell.map_sources(lambda source: source + len(shell.faces))
    assert [face.source for face in shell.faces] == [6, 7, 8, 9, 10, 11]


def test_findings_hold_elements_to_edit_with():
    shell = Shell.from_arrays(CORNERS, [*QUADS, QUADS[2]])
    [finding] = [finding for finding in shell.check() if finding.rule == "duplicate-face"]
    assert finding.severity == "error" and {face.source for face in finding.elements} == {2, 6}
    shell.remove_face(finding.elements[-1])
    assert shell.check() == []


def test_check_takes_a_closure_and_rules_to_ignore():
    assert [finding.rule for finding in cup().check()] == ["boundary-edge"]
    assert cup().check(closure="open") == cup().check(closure="unstated") == cup().check(ignore="boundary-edge") == []
    assert [finding.severity for finding in cube().check(closure="open")] == ["warning"]
    for options in [{"closure": "shut"}, {"ignore": ["holes"]}, {"tolerance": -1}, {"tolerance": math.nan}]:
        with pytest.raises(UsageError):
            cup().check(**options)


def with_top(*faces, points=()):
    """The cube with other faces in place of its top, which is 1, 5, 7, 3. Further points count from 8."""
    return Shell.from_arrays([*CORNERS, *points], [*QUADS[:5], *faces])


def two_cubes(offset):
    return Shell.from_polygons([*CORNERS[QUADS], *(CORNERS + offset)[QUADS]])


FAULTS = {
    "remove-repeated-points": lambda: with_top([1, 5, 5, 7, 3]),
    "remove-slivers": lambda: with_top([1, 5, 7, 3], [8, 9, 10], points=[(3, 0, 0), (4, 0, 0), (5, 0, 0)]),
    "weld-cracks": lambda: with_top([8, 5, 7, 3], points=[(0, 0, 1.00005)]),
    "split-t-junctions": lambda: with_top([1, 8, 5, 7, 3], points=[(0.5, 0, 1)]),
    "split-crossing-loops": lambda: Shell.from_polygons([[(0, 0, 0), (3, 2, 0), (3, 0, 0), (0, 1, 0)]]),
    "remove-duplicate-faces": lambda: with_top([1, 5, 7, 3], [5, 7, 3, 1]),
    "remove-internal-walls": lambda: with_top([1, 5, 7, 3], [0, 1, 7, 6]),
    "orient-faces": lambda: with_top([3, 7, 5, 1]),
    "fill-holes": with_top,
    "split-warped-faces": lambda: Shell.from_arrays([*CORNERS[:7], (1, 1, 1.2)], QUADS),
    "separate-bodies": lambda: two_cubes((1, 1, 0)),
}


@pytest.mark.parametrize("step", brepsmith.REPAIR_STEPS)
def test_each_step_alone_mends_its_fault_and_spares_a_sound_shell(step):
    shell = FAULTS[step]()
    before = {finding.rule for finding in shell.check()}
    assert shell.apply_repair(step) > 0
    assert before - {finding.rule for finding in shell.check()}
    assert cube().apply_repair(step) == 0


def test_a_step_heeds_its_options():
    assert FAULTS["weld-cracks"]().apply_repair("weld-cracks", max_gap=1e-5) == 0
    with pytest.raises(UsageError, match="those are remove-repeated-points"):
        cup().apply_repair("fill_holes")


def test_repair_gives_solids_and_leaves_the_shell():
    shell = cup()
    repaired = shell.repair()
    assert [solid.volume for solid in repaired.solids] == pytest.approx([1])
    assert (repaired.rest, repaired.actions, repaired.remaining) == ([], {"fill-holes": 1}, [])
    with pytest.raises(GeometryError, match="used once"):
        Solid(shell)


def test_reprs_say_what_a_value_is_and_stay_short():
    shell = cube()
    assert repr(shell) == "<Shell faces=6 edges=12 vertices=8>"
    assert repr(shell.half_edges[0]) == "<HalfEdge from (0, 0, 0) to (0, 0, 1)>"
    assert repr(Solid(shell)) == "<Solid faces=6 voids=0 volume=1>"
    [rim] = Shell.from_polygons([[(x, x * x, 0) for x in range(1000)]]).boundary_loops
    assert "and 997 more" in repr(rim) and "points=<array (1000, 3)>" in repr(rim)
