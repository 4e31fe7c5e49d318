"""Builders, measures, booleans, sections and queries, against closed forms."""

import pickle
from math import pi

import numpy as np
import pytest
from pytest import approx
from shapes import CORNERS, QUADS, cube, cup, frame, hollow

from brepsmith import GeometryError, LimitError, Plane, Profile, Resolution, Shell, Solid, UsageError

FINE = {"resolution": Resolution(chord=0.002, angle=0.1)}
SQUARE = Profile.rectangle(1, 1)
RAISED = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 3], [0, 0, 0, 1]]
BUILT = {
    "cuboid": (lambda: Solid.cuboid((1, 1, 1), (2, 3, 4)), 6),
    "cylinder": (lambda: Solid.cylinder(2, 3, **FINE), 12 * pi),
    "cone": (lambda: Solid.cone(2, 1, 3, **FINE), 7 * pi),
    "sphere": (lambda: Solid.sphere(1, **FINE), 4 * pi / 3),
    "torus": (lambda: Solid.torus(2, 0.5, **FINE), pi**2),
    "circle": (lambda: Solid.extrude(Profile.circle(1, **FINE), (1, 0, 2)), 2 * pi),
    "rounded": (lambda: Solid.extrude(Profile.rounded(SQUARE.outline * 4, 1, **FINE), (0, 0, 1)), 12 + pi),
    "one round": (lambda: Solid.extrude(Profile.rounded(SQUARE.outline, [1, 0, 0, 0], **FINE), (0, 0, 4)), pi),
    "revolve": (lambda: Solid.revolve(SQUARE.translated((2, 0)), pi, **FINE), 2 * pi),
    "sweep": (lambda: Solid.sweep(SQUARE, [(0, 0, 0), (3, 0, 0), (3, 4, 0)]), 7),
    "loft": (lambda: Solid.loft([(Profile.rectangle(2, 2), np.eye(4)), [SQUARE, RAISED]]), 7),
}


@pytest.mark.parametrize(("build", "volume"), BUILT.values(), ids=BUILT)
def test_builders_give_valid_solids(build, volume):
    solid = build()
    assert solid.volume == approx(volume, rel=0.005) and solid.check() == []


def test_builders_refuse_nonsense():
    for build in [
        lambda: Solid.sphere(-1),
        lambda: Solid.cylinder(float("nan"), 1),
        lambda: Solid.cuboid((0, 0), (1, 1)),
        lambda: Solid.extrude(SQUARE, (1, 0, 0)),
        lambda: Solid.sweep(SQUARE, []),
        lambda: Solid.loft([]),
        lambda: Profile([(0, 0), (1, 1), (2, 2)]),
        lambda: Profile.rounded(SQUARE.outline, [1, 2]),
        lambda: Plane((0, 0, 0), (0, 0, 0)),
        lambda: Resolution(chord=0),
    ]:
        with pytest.raises(UsageError):
            build()
    with pytest.raises(LimitError):
        Solid.sphere(1, resolution=Resolution(max_samples=10))


def test_measures():
    box = Solid.cuboid((0, 0, 0), (1, 2, 3)).translated((1, 0, 0))
    mass = box.mass_properties
    assert box.area == approx(22) and box.bounds.tolist() == [[1, 0, 0], [2, 2, 3]]
    assert mass.centroid == approx([1.5, 1, 1.5]) and mass.inertia == approx(np.diag([6.5, 5, 2.5]))
    mass = box.transformed([[0.6, -0.8, 0, 0], [0.8, 0.6, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]).mass_properties
    assert mass.principal_moments == approx([2.5, 5, 6.5])
    assert abs(mass.principal_axes) == approx(np.array([[0, 0, 1], [0.8, 0.6, 0], [0.6, 0.8, 0]]))


def test_solids_from_shells():
    outer, void = hollow().shells
    assert Solid(outer, voids=[void]).volume == Solid(hollow().to_shell()).volume == approx(26)
    void.reverse()
    with pytest.raises(GeometryError, match="void"):
        Solid(outer, voids=[void])
    pair = Shell.from_polygons([*CORNERS[QUADS], *CORNERS[QUADS] + 2])
    assert len(Solid.from_bodies(pair)) == 2
    with pytest.raises(GeometryError, match=r"Solid\.from_bodies"):
        Solid(pair)


def test_a_solid_names_the_shell_at_fault():
    void = Solid.cuboid((5, 5, 5), (5.5, 5.5, 5.5)).to_shell()
    void.reverse()
    [finding] = Solid(cube(), voids=[void]).check()
    assert finding.rule == "misplaced-void" and finding.elements[0].signed_volume == approx(-0.125)


def test_booleans():
    a = Solid.cuboid((0, 0, 0), (2, 2, 2))
    b = a.translated((1, 1, 1))
    b.map_sources(lambda _: 99)
    assert [solid.volume for solid in a.union(b) + a.difference(b) + a.intersection(b)] == approx([15, 7, 1])
    assert [face.source for face in a.difference(b)[0].shells[0].faces].count(99) == 3
    assert a.difference(a) == a.intersection(a.translated((5, 0, 0))) == []
    saws = (Solid.cuboid((x, -1, -1), (x + 0.25, 3, 3)) for x in (0.5, 1.25))
    assert [solid.volume for solid in a.difference(saws)] == approx([2, 2, 2])
    near = a.translated((2.001, 0, 0))
    assert (len(a.union(near)), len(a.union(near, tolerance=0.01))) == (2, 1)
    with pytest.raises(TypeError, match=r"Solid\(shell\)"):
        a.union(cube())
    [below], [above] = a.split(Plane.horizontal(0.5))
    assert (below.volume, above.volume) == approx((2, 6))


def test_sections():
    for shape in [frame(), frame().to_shell()]:
        section = shape.section(Plane.horizontal(0.5))
        assert section.area == approx(12) and len(section.regions[0].holes) == 1 and section.open_paths == []
        assert [cut.area for cut in shape.slices(Plane((0, 0, 0), (1, 0, 0)), [0, 1.5, 9])] == approx([2, 4, 0])
    plane = Plane((0.5, 0, 0), (2, 0, 0))
    [path] = cup().section(plane).open_paths
    assert [plane.signed_distance(plane.point_at(point)) for point in path] == approx([0] * len(path))
    assert plane.point_at(plane.project((7, 8, 9))) == approx([0.5, 8, 9])


def test_queries():
    index = hollow().spatial_index()
    assert [index.classify((x, 1.5, 1.5)) for x in (0.5, 1, 1.5)] == ["inside", "boundary", "outside"]
    hit = index.cast_ray((1.5, 1.5, 1.5), (0, 0, 5))
    assert (hit.distance, *hit.point, *hit.normal) == approx((0.5, 1.5, 1.5, 2, 0, 0, -1))
    assert hit.face.area == approx(1) and index.cast_ray((9, 9, 9), (1, 0, 0)) is None
    assert index.closest_point((1, 1, 7)).distance == approx(4)
    assert index.clashes_with(cube().spatial_index())
    assert not index.clashes_with(Solid.cuboid((3, 0, 0), (4, 1, 1)).spatial_index())
    with pytest.raises(UsageError, match="direction"):
        index.cast_ray((0, 0, 0), (0, 0, 0))


def test_results_are_valid_at_any_scale():
    for size in [1e-6, 1, 1e3]:
        lower = Solid.cylinder(size, size)
        [both] = lower.union(lower.translated((0, 0, size)))
        assert both.check() == [] and both.volume == approx(2 * lower.volume)
        assert both.tolerance == lower.tolerance == approx(3e-8 * size)


def test_a_builder_names_the_place_where_it_cannot_be_valid():
    with pytest.raises(GeometryError, match=r"self-intersecting-loop at \(1, 1, "):
        Solid.extrude(Profile([(0, 0), (3, 3), (3, -1), (0, 2)]), (0, 0, 1))


def test_a_shell_is_checked_at_the_tolerance_that_it_states():
    shell = Shell.from_polygons((CORNERS + np.eye(8, 3) * 1e-6)[QUADS])
    assert {finding.rule for finding in shell.check()} == {"non-planar-face"}
    shell.set_tolerance(1e-5)
    assert shell.check() == pickle.loads(pickle.dumps(Solid(shell))).check() == []
    with pytest.raises(UsageError):
        shell.set_tolerance(-1)
