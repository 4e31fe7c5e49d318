//! Shapes and helpers that the tests share.

use std::collections::{BTreeSet, HashMap};
use std::f64::consts::{FRAC_PI_2, TAU};

use brepsmith_kernel::nalgebra::{self, Isometry3, Similarity3};
use brepsmith_kernel::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn cuboid(low: [f64; 3], high: [f64; 3]) -> Solid {
    Solid::cuboid(low, high).unwrap()
}

/// Its bottom, its top, then its sides.
pub fn cube_at(low: [f64; 3], size: f64) -> Vec<Polygon> {
    cuboid(low, low.map(|x| x + size)).outer().to_polygons()
}

pub fn cube() -> Vec<Polygon> {
    cube_at([0.0; 3], 2.0)
}

/// A slab 1 thick and 3 deep, with a row of unit holes.
pub fn plate(holes: usize) -> Solid {
    let square = |x: f64| {
        Profile::rectangle(1.0, 1.0)
            .unwrap()
            .translated([x + 0.5, 1.5])
            .unwrap()
    };
    let length = 2.0 * holes as f64 + 1.0;
    let outline = Profile::new([[0.0, 0.0], [length, 0.0], [length, 3.0], [0.0, 3.0]]).unwrap();
    let profile = (0..holes).fold(outline, |profile, i| {
        profile.with_hole(&square(2.0 * i as f64 + 1.0))
    });
    Solid::extrude(&profile, [0.0, 0.0, 1.0]).unwrap()
}

pub fn shell(polygons: impl IntoIterator<Item = impl Into<Polygon>>) -> Shell {
    Shell::from_polygons(polygons).unwrap()
}

pub fn mapped(polygon: &Polygon, mut map: impl FnMut(&[Point]) -> Vec<Point>) -> Polygon {
    let outline = Polygon::new(map(polygon.outline())).with_source(polygon.source().unwrap_or(0));
    polygon
        .holes()
        .fold(outline, |face, hole| face.with_hole(map(hole)))
}

pub fn flipped(polygon: &Polygon) -> Polygon {
    mapped(polygon, |ring| ring.iter().rev().copied().collect())
}

pub fn inverted(polygons: Vec<Polygon>) -> Vec<Polygon> {
    polygons.iter().map(flipped).collect()
}

pub fn moebius() -> Vec<Polygon> {
    let point = |i: usize, side: f64| {
        let (turn, width) = (
            std::f64::consts::TAU * (i % 12) as f64 / 12.0,
            if i < 12 { side } else { -side } / 2.0,
        );
        let radius = 3.0 + width * (turn / 2.0).cos();
        [
            radius * turn.cos(),
            radius * turn.sin(),
            width * (turn / 2.0).sin(),
        ]
    };
    let halves = |i| {
        [
            [point(i, -1.0), point(i + 1, -1.0), point(i + 1, 1.0)],
            [point(i, -1.0), point(i + 1, 1.0), point(i, 1.0)],
        ]
    };
    (0..12).flat_map(halves).map(Polygon::from).collect()
}

/// Any turn, with a small move.
pub fn motion() -> impl Strategy<Value = Transform> {
    (
        prop::array::uniform3(-5.0..5.0),
        prop::array::uniform3(-3.0..3.0),
    )
        .prop_map(|(offset, turn)| {
            nalgebra::convert(Isometry3::new(Vector::from(offset), Vector::from(turn)))
        })
}

/// Faces of any kind on a small grid, so that repeated points, shared edges and degenerate faces
/// are all common.
pub fn soup() -> impl Strategy<Value = Vec<Polygon>> {
    let ring = || prop::collection::vec(prop::array::uniform3((0..4i8).prop_map(f64::from)), 1..8);
    let face = (ring(), prop::collection::vec(ring(), 0..3), 0..3usize).prop_map(
        |(outline, holes, most)| {
            holes
                .into_iter()
                .take(most)
                .fold(Polygon::new(outline), Polygon::with_hole)
        },
    );
    prop::collection::vec(face, 0..14)
}

/// How much more often each edge is run one way than the other.
pub fn surplus(edges: impl IntoIterator<Item = [Point; 2]>) -> HashMap<[[u64; 3]; 2], i32> {
    let mut counts = HashMap::new();
    for [a, b] in edges
        .into_iter()
        .map(|ends| ends.map(|point| <[f64; 3]>::from(point).map(|x| (x + 0.0).to_bits())))
    {
        *counts.entry([a.min(b), a.max(b)]).or_default() += a.cmp(&b) as i32;
    }
    counts.retain(|_, count| *count != 0);
    counts
}

pub fn mesh_boundary(mesh: &TriangleMesh) -> HashMap<[[u64; 3]; 2], i32> {
    let sides = mesh
        .triangles()
        .iter()
        .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    surplus(sides.map(|ends| ends.map(|end| mesh.points()[end as usize])))
}

pub fn rules(findings: &[Finding]) -> Vec<Rule> {
    findings.iter().map(|finding| finding.rule()).collect()
}

pub fn total(solids: &[Solid], measure: impl Fn(&Solid) -> f64) -> f64 {
    solids.iter().map(measure).sum()
}

pub fn sides(count: u32) -> Resolution {
    Resolution::new(1e9, TAU / f64::from(count) * (1.0 + 1e-9)).unwrap()
}

pub fn findings(solids: &[Solid]) -> Vec<Finding> {
    solids
        .iter()
        .flat_map(|solid| solid.check(&CheckOptions::default()))
        .collect()
}

/// A shape of size 1 around the origin.
pub fn primitive() -> impl Strategy<Value = Solid> {
    let shapes = [
        Solid::cuboid([-0.5; 3], [0.5; 3]),
        Solid::cylinder(0.5, 1.0, &sides(12)).and_then(|solid| solid.translated([0.0, 0.0, -0.5])),
        Solid::cone(0.5, 0.0, 0.5, &sides(8)),
        Solid::sphere(0.5, &sides(8)),
        Solid::torus(0.375, 0.125, &sides(8)),
    ];
    prop::sample::select(shapes.map(Result::unwrap).to_vec())
}

/// Mostly on a grid of half its size and at right angles, so that faces are flush and edges and
/// tips touch.
pub fn tool() -> impl Strategy<Value = Solid> {
    let on_grid =
        (prop::array::uniform3(-1..2i8), 0..3usize, 0..4u8).prop_map(|(place, axis, quarters)| {
            Isometry3::new(
                Vector::from(place.map(f64::from)) / 2.0,
                Vector::ith(axis, f64::from(quarters) * FRAC_PI_2),
            )
        });
    let anyhow = (
        prop::array::uniform3(-0.4..0.4),
        prop::array::uniform3(-2.0..2.0),
    )
        .prop_map(|(offset, turn)| Isometry3::new(Vector::from(offset), Vector::from(turn)));
    (primitive(), prop_oneof![3 => on_grid, 1 => anyhow])
        .prop_map(|(solid, place)| solid.transformed(&nalgebra::convert(place)).unwrap())
}

/// From micrometres to kilometres, square to the axes or not, and up to a million sizes from the
/// origin.
pub fn world() -> impl Strategy<Value = (Transform, f64)> {
    (
        -6.0..3.5f64,
        any::<bool>(),
        prop::array::uniform3(-3.0..3.0),
        0..3i32,
    )
        .prop_map(|(power, is_turned, turn, far)| {
            let (scale, turn) = (
                10f64.powf(power),
                Vector::from(turn) * f64::from(u8::from(is_turned)),
            );
            (
                nalgebra::convert(Similarity3::new(
                    Vector::repeat(scale * (1e3f64.powi(far) - 1.0)),
                    turn,
                    scale,
                )),
                scale,
            )
        })
}

/// A region with seven to twelve corners around the origin, of size 1, perhaps with a hole.
pub fn star() -> impl Strategy<Value = Profile> {
    (prop::collection::vec(0.25..0.6f64, 7..13), any::<bool>()).prop_map(|(radii, has_hole)| {
        let corner = |(i, radius): (usize, &f64)| {
            let (sin, cos) = (TAU * i as f64 / radii.len() as f64).sin_cos();
            [radius * cos, radius * sin]
        };
        let outline = Profile::new(radii.iter().enumerate().map(corner)).unwrap();
        let hole = Profile::rectangle(0.2, 0.1).unwrap();
        if has_hole {
            outline.with_hole(&hole)
        } else {
            outline
        }
    })
}

/// The hull of a few points, of size 1.
pub fn boulder() -> impl Strategy<Value = Solid> {
    prop::collection::vec(prop::array::uniform3(-0.5..0.5f64), 6..20)
        .prop_map(|points| Solid::hull(points).unwrap())
}

/// A valid solid of size 1, turned or not: convex, a slanted prism, or the result of booleans.
pub fn part() -> impl Strategy<Value = Solid> {
    let prism = (star(), -0.3..0.3f64, any::<bool>()).prop_map(|(star, slant, is_slanted)| {
        Solid::extrude(&star, [if is_slanted { slant } else { 0.0 }, 0.0, 0.5]).unwrap()
    });
    let machined = (tool(), prop::collection::vec((any::<bool>(), tool()), 1..3)).prop_map(
        |(first, steps)| {
            steps.into_iter().fold(first, |solid, (adds, tool)| {
                let bodies = if adds { &solid | &tool } else { &solid - &tool };
                let largest = bodies
                    .unwrap()
                    .into_iter()
                    .max_by(|a, b| a.volume().total_cmp(&b.volume()));
                largest.unwrap_or(solid)
            })
        },
    );
    (
        prop_oneof![1 => boulder(), 1 => prism, 2 => machined],
        prop::option::of(motion()),
    )
        .prop_map(|(solid, place)| solid.transformed(&place.unwrap_or_default()).unwrap())
}

/// Points spread evenly, and on no grid, through a box that is grown by a margin.
pub fn probes(bounds: Bounds, margin: f64, count: usize) -> Vec<Point> {
    let (low, size) = (
        bounds.min() - Vector::repeat(margin),
        bounds.size().add_scalar(2.0 * margin),
    );
    let steps = Vector::new(0.819_172_513, 0.671_043_606, 0.549_700_477);
    (1..=count)
        .map(|i| low + (steps * i as f64).map(f64::fract).component_mul(&size))
        .collect()
}

/// How far a point is outside; negative inside.
pub fn signed_distance(index: &SpatialIndex, point: Point) -> f64 {
    let distance = index
        .closest_point(point)
        .map_or(f64::INFINITY, |hit| hit.distance());
    if index.classify(point) == Containment::Inside {
        -distance
    } else {
        distance
    }
}

/// The corners of its triangles, and points on their sides and within them.
pub fn surface_points(solid: &Solid) -> Vec<Point> {
    let mesh = solid.triangulate();
    let weights = [
        [1.0, 0.0, 0.0],
        [0.5, 0.5, 0.0],
        [0.0, 0.5, 0.5],
        [0.5, 0.0, 0.5],
        [0.3, 0.3, 0.4],
    ];
    let within = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| mesh.points()[corner as usize].coords);
        weights.map(|[u, v, w]| Point::from(a * u + b * v + c * w))
    };
    mesh.triangles().iter().flat_map(within).collect()
}

/// How far the surface of one solid gets from that of another.
pub fn furthest(from: &Solid, to: &Solid) -> f64 {
    let hits = to.spatial_index().closest_points(&surface_points(from));
    hits.into_iter()
        .map(|hit| hit.unwrap().distance())
        .fold(0.0, f64::max)
}

pub fn sources(solids: &[Solid]) -> BTreeSet<u64> {
    solids
        .iter()
        .flat_map(Solid::faces)
        .map(Face::source)
        .collect()
}

pub fn genera(solid: &Solid) -> Vec<Option<usize>> {
    solid.shells().map(Shell::genus).collect()
}

/// A bar 1 deep with a row of teeth 1 wide and 1 long on it, 1 apart.
pub fn comb(teeth: u32) -> Profile {
    let tooth = |x: f64| [[x + 1.0, 1.0], [x + 1.0, 2.0], [x, 2.0], [x, 1.0]];
    let teeth_back = (0..teeth).rev().flat_map(|i| tooth(2.0 * f64::from(i)));
    Profile::new(
        [[0.0, 0.0], [2.0 * f64::from(teeth) - 1.0, 0.0]]
            .into_iter()
            .chain(teeth_back),
    )
    .unwrap()
}
