//! Merges the faces of a mesh without folding them onto each other at a sharp rim that is finely
//! divided.
//!
//! A triangle over three corners of such a rim, an ear, lies within the tolerance of the faces on
//! both sides, which `check` takes for an overlap. So the flank of a fine cone is not merged, and
//! its base is triangulated from the middle.
//!
//! - **Needs:** a closed shell.
//! - **Fails:** never.
//! - **Cost:** two passes of [`crate::merge`] at most.

use crate::collections::{Map, Set};
use crate::geometry::distance::segment_distance;
use crate::merge::{continues, dissolve_straight_vertices, merge_regions, runs};
use crate::tolerance::{Tolerance, angle};
use crate::triangulate::slivers::replace_slivers_in;
use crate::{Face, HalfEdge, Shell};

/// The shell with its coplanar faces merged where their sources are `alike`, except where a polygon
/// would fold onto a neighbour.
pub(super) fn merged_without_folds(
    shell: &Shell,
    tolerance: Tolerance,
    alike: impl Fn(u64, u64) -> bool,
) -> Shell {
    let (mut numbered, mut sources) = (shell.clone(), vec![0; shell.faces.slots()]);
    for face in shell.faces() {
        sources[face.slot() as usize] = face.source();
        numbered.faces[face.key()].source = face.slot().into();
    }
    let noise = shell.noise();
    let length = tolerance.length().max(noise);
    let (mut merged, region_of) = merge_regions(&numbered, length, |a, b| {
        alike(sources[a.source() as usize], sources[b.source() as usize])
    });
    let slack = length / 4.0;
    let folded = folded_faces(&merged, slack);
    if !folded.is_empty() {
        let region = |face: Face| u64::from(region_of[face.slot() as usize]);
        let may_join = |seed: Face, other: Face| {
            region(seed) == region(other) && !folded.contains(&region(seed))
        };
        merged = merge_regions(&numbered, length, may_join).0;
    }
    dissolve_straight_vertices(&mut merged, slack, |_| true);
    merged.map_sources(|seed| sources[seed as usize]);
    let ears = merged
        .faces()
        .filter_map(|face| Some((face, widest_folded_ear(face, tolerance, noise)?)));
    if let Some(patch) = replace_slivers_in(&merged, ears) {
        patch.apply(&mut merged);
    }
    merged
}

/// The source of the more warped of each two faces that meet at a sharp angle, along a run of edges
/// that bends by more than `slack`. Two planes would meet in a line.
fn folded_faces(shell: &Shell, slack: f64) -> Set<u64> {
    let (mut planes, mut folded) = (Map::default(), Set::default());
    for (start, run) in runs(shell.half_edges(), continues) {
        let chord = [start.origin().point(), run[run.len() - 1].target().point()];
        let is_bent = run
            .iter()
            .any(|half| segment_distance(chord, half.origin().point()) > slack);
        let Some(twin) = start.twin().filter(|_| is_bent) else {
            continue;
        };
        let [own, other] = [start.face(), twin.face()].map(|face| {
            *planes
                .entry(face.key())
                .or_insert_with(|| face.normal().map(|normal| (normal, face.warp(&normal).0)))
        });
        if own
            .zip(other)
            .is_some_and(|(own, other)| own.0.dot(&other.0) < 0.0 && own.1 >= other.1)
        {
            folded.insert(start.face().source());
        }
    }
    folded
}

/// If a face has ears that lie within the tolerance of a neighbour, the width up to which they do.
fn widest_folded_ear(face: Face, tolerance: Tolerance, noise: f64) -> Option<f64> {
    face.half_edges().nth(3)?;
    let (normal, mut normals) = (face.normal()?, Map::default());
    let at_corner = |half: HalfEdge| {
        let other = half.twin()?.face();
        let other = (*normals.entry(other.key()).or_insert_with(|| other.normal()))?;
        let least = tolerance.length() / normal.cross(&other).norm();
        let ear = segment_distance(
            [half.prev().origin().point(), half.target().point()],
            half.origin().point(),
        );
        (normal.dot(&other) < -angle::FLAT_TOGETHER && ear > noise && ear <= least).then_some(least)
    };
    face.half_edges().filter_map(at_corner).reduce(f64::max)
}
