"""Offsets, blends, chaining and many queries at once."""

import pickle
from math import pi

import numpy as np
import pytest
from pytest import approx

import brepsmith
from brepsmith import Bodies, Plane, Profile, Resolution, Shell, Solid

FINE = Resolution(chord=1e3, angle=0.1)


@pytest.fixture
def cube():
    return Solid.cuboid([0, 0, 0], [1, 1, 1])


def top_of(solid):
    return max(solid.faces, key=lambda face: face.normal[2])


def test_profiles_and_sections_offset_and_combine(cube):
    square = Profile.rectangle(2, 2)
    moved = square.translated([1, 1])
    assert square.offset(1, resolution=FINE)[0].area == approx(12 + pi, rel=1e-3)
    assert [own.area for own in square.offset(1, mitred=True)] == [16]
    assert square.offset(-1) == []
    assert [own.area for own in square.union(moved) + square.difference([moved])] == [7, 3]
    assert square.intersection([moved, square.translated([-0.5, 0])])[0].area == 0.5

    plan = cube.section(Plane.horizontal(0.5))
    assert plan.offset(-0.25).union(moved.translated([5, 5])).area == 4.25
    assert plan.intersection([square.translated([-0.75, 0]), square.translated([1.75, 0])]).area == 0.5
    # The other section's coordinates start elsewhere.
    assert plan.difference(cube.section(Plane([3, 3, 0.2], [0, 0, -1]))).area == 0
    with pytest.raises(TypeError):
        square.union([cube])


def test_solids_are_reshaped(cube):
    assert cube.offset(-0.25).volume == approx(0.125)
    assert cube.hollowed(0.25).volume == approx(0.875)
    assert cube.hollowed(0.25, open=top_of(cube)).volume == approx(1 - 0.25 * 0.75)
    assert cube.chamfered(0.1).volume == approx(0.946)
    assert cube.chamfered(0.1, edges=cube.edges[0]).volume == approx(0.995)
    assert cube.chamfered(0.1, edges=[]).volume == 1
    upright = (edge for edge in cube.edges if edge.vertices[0].point[2] != edge.vertices[1].point[2])
    assert cube.filleted(0.5, edges=upright, resolution=FINE).volume == approx(pi / 4, rel=2e-3)
    assert cube.face_moved(top_of(cube), 0.5).volume == approx(1.5)
    assert Solid.hull(cube.triangulate().points).silhouette(Plane([0, 0, 0], [1, 1, 1])).area == approx(3**0.5)
    ball = Solid.sphere(1, resolution=Resolution(chord=1e3, angle=0.15))
    assert len(ball.simplified(0.05).faces) < len(ball.faces) / 3


def test_faults_name_the_edge_or_face(cube):
    with pytest.raises(brepsmith.GeometryError, match=r"the edge from \(.*\) to \(.*\) is too short"):
        cube.filleted(0.6)
    with pytest.raises(brepsmith.GeometryError, match="face 1, .* is not part of this solid"):
        cube.hollowed(0.1, open=[top_of(cube.scaled(2))])
    with pytest.raises(brepsmith.UsageError):
        cube.chamfered(-1)
    with pytest.raises(TypeError):
        cube.chamfered(0.1, edges=cube.faces)
    face = top_of(cube)
    face.shell.remove_face(face)
    with pytest.raises(brepsmith.InvalidKeyError):
        cube.face_moved(face, 1)


def test_results_chain_and_are_still_lists(cube):
    bar, saw = cube.scaled([3, 1, 1]), Solid.cuboid([1, -1, -1], [2, 2, 2])
    halves = bar.difference(saw)
    assert isinstance(halves, list) and isinstance(halves, Bodies) and halves == [halves[0], halves[1]]
    assert len(halves + halves) == 4 and repr(halves) == repr(list(halves))
    assert len(halves.union(bar)) == 1 and pickle.loads(pickle.dumps(halves)).volume == 2
    assert ((bar - saw | saw) & bar).volume == approx(3)
    assert (bar & halves).volume == 2 and bar.intersection(halves) == []
    assert bar.split(Plane.horizontal(0.5))[0].difference(saw).volume == 1

    moved = halves.rotated([0, 0, 1], pi / 2).scaled(2).mirrored(Plane.horizontal(0)).translated([2, 0, 0])
    assert moved.volume == approx(16) and min(body.bounds[0, 2] for body in moved) == -2
    assert max(body.bounds[1, 1] for body in moved.transformed(np.eye(4))) == approx(6)
    for operand in (1, Shell()):
        with pytest.raises(TypeError):
            cube | operand


def test_many_queries_give_arrays(cube):
    index, points = cube.spatial_index(), np.array([[0.5, 0.5, 3], [0.5, 0.5, 0.75], [5, 0.5, 1], [1, 1, 1]])
    assert index.classify_points(points).tolist() == ["outside", "inside", "outside", "boundary"]
    assert index.closest_points(points).distances == approx([2, 0.25, 4, 0])

    hits = index.cast_rays(points[:3], [0, 0, -2])
    assert hits.distances.tolist() == [2, 0.75, np.inf] and hits.sources.tolist() == [1, 0, 0]
    assert hits.points[:2, 2].tolist() == [1, 0] and hits.normals[0].tolist() == [0, 0, 1]
    assert np.isnan(hits.points[2]).all()
    assert index.cast_rays([0.5, 0.5, 0.5], np.eye(3)).distances.tolist() == [0.5] * 3
    assert index.cast_rays([], []).points.shape == (0, 3) and len(index.classify_points([])) == 0
    with pytest.raises(brepsmith.UsageError, match="4 origins, but 3 directions"):
        index.cast_rays(points, np.eye(3))
    with pytest.raises(brepsmith.UsageError, match=r"directions\[1\] must have a length"):
        index.cast_rays([0, 0, 0], [[1, 0, 0], [0, 0, 0]])


def test_files_take_a_unit_and_a_distance_to_simplify_within(tmp_path):
    ball = Solid.sphere(0.02, resolution=Resolution(chord=1e3, angle=0.15))
    written = brepsmith.write(tmp_path / "ball.stl", ball, unit="mm")
    assert brepsmith.open(tmp_path / "ball.stl").scene().products[0].volume == approx(ball.volume * 1e9)

    model = brepsmith.open(tmp_path / "ball.stl", unit="mm")
    assert model.convert(tmp_path / "ball.3mf", simplify=1e-3, unit="in").triangles < written.triangles / 3
    assert brepsmith.open(tmp_path / "ball.3mf").scene().products[0].volume == approx(ball.volume, rel=0.1)
    with pytest.raises(brepsmith.UsageError):
        model.convert(tmp_path / "ball.obj", simplify=-1)


def test_3mf_keeps_voids_with_their_solid_and_solids_apart(cube, tmp_path):
    written = brepsmith.write(tmp_path / "two.3mf", [*cube.hollowed(0.25), cube.translated([1, 0, 0])])
    model = brepsmith.open(tmp_path / "two.3mf")
    assert written.diagnostics == [] and not model.check().has_errors
    assert [product.volume for product in model.scene().products] == approx([0.875, 1])
