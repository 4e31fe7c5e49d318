//! Shapes and helpers that the tests share.

use std::collections::HashMap;

use brepsmith_kernel::nalgebra::{self, Isometry3};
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
