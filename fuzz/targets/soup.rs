//! A polygon soup, through check, repair and triangulation.
//!
//! Each line of the input is a face, and a comma starts a hole. Any other byte is a corner on a
//! lattice of 4 × 4 × 4, where points coincide and faces cross often. The bytes from 128 on are
//! nudged off it, to make cracks and warps.

#![no_main]

use std::collections::BTreeMap;

use brepsmith::{CheckOptions, Closure, Point, Polygon, RepairOptions, RepairStep, Shell};
use brepsmith_fuzz::{assert_intact, use_one_thread};

fn corner(&byte: &u8) -> Point {
    let nudge = [0.0, 0.0, 1e-13, 3e-5][usize::from(byte >> 6)];
    Point::from(
        [(0, 1.0), (2, -0.7), (4, 0.4)]
            .map(|(shift, lean)| f64::from(byte >> shift & 3) + nudge * lean),
    )
}

fn face(line: &[u8]) -> Option<Polygon> {
    let mut rings = line
        .split(|&byte| byte == b',')
        .filter(|ring| !ring.is_empty())
        .map(|ring| ring.iter().map(corner));
    let outline = Polygon::new(rings.next()?);
    Some(rings.fold(outline, Polygon::with_hole))
}

/// The triangles of a watertight shell use each of their edges as often one way as the other.
fn triangulate(shell: &Shell) {
    let (mesh, mut surplus) = (shell.triangulate(), BTreeMap::new());
    for (a, b) in mesh
        .triangles()
        .iter()
        .flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)])
    {
        *surplus.entry((a.min(b), a.max(b))).or_insert(0) += a.cmp(&b) as i32;
    }
    assert!(!shell.is_watertight() || surplus.values().all(|&count| count == 0));
}

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    use_one_thread();
    let mut shell =
        Shell::from_polygons(content.split(|&byte| byte == b'\n').filter_map(face)).unwrap();
    assert_intact(&shell);
    shell.check(Closure::Closed, &CheckOptions::default());
    triangulate(&shell);

    let options = RepairOptions::default();
    let repaired = shell.repair(&options);
    for shell in repaired
        .solids()
        .iter()
        .flat_map(|solid| solid.shells())
        .chain(repaired.rest())
    {
        assert_intact(shell);
        triangulate(shell);
    }
    shell.apply_repair(
        RepairStep::ALL[content.len() % RepairStep::ALL.len()],
        &options,
    );
    assert_intact(&shell);
    shell.merge_coplanar_faces(1e-5);
    assert_intact(&shell);
});
