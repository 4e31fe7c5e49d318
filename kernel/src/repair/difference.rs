//! What a repair did to a surface: how far it moved, what came and went, and whether anything that
//! could be seen is lost.
//!
//! Faces with the same sides in both are set aside. A triangle of the others is the old surface,
//! moved, if all its [samples](super::samples) are near to a face that went; otherwise it is new.
//!
//! - **Needs:** nothing.
//! - **Fails:** by missing a loss that lies between the samples of a triangle.
//! - **Cost:** O(n), and O(k log k) for k faces that differ.

use std::cell::LazyCell;
use std::hash::BuildHasher;

use rayon::prelude::*;

use super::options::Allowance;
use super::samples::samples_of;
use crate::body::{Body, BodyKind};
use crate::check::face_findings;
use crate::collections::Map;
use crate::geometry::distance::cross_of;
use crate::geometry::point_key;
use crate::geometry::polygon::width;
use crate::measure::enclosed_volume;
use crate::tolerance::ratio;
use crate::{Containment, Face, Point, Rule, Shell, SpatialIndex};

/// How a surface changed, in its own unit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SurfaceChange {
    /// The furthest that a part which was kept now lies from where it was.
    pub moved: f64,
    /// The area that is new.
    pub area_added: f64,
    /// The area that is gone.
    pub area_removed: f64,
}

impl SurfaceChange {
    /// This change and then another.
    #[must_use]
    pub fn then(self, other: Self) -> Self {
        Self {
            moved: self.moved + other.moved,
            area_added: self.area_added + other.area_added,
            area_removed: self.area_removed + other.area_removed,
        }
    }

    /// The change from some shells to others.
    pub fn between(old: &[&Shell], new: &[&Shell], reach: f64) -> Self {
        let (gone, fresh) = (lacking(old, new), lacking(new, old));
        let index = SpatialIndex::of_faces(gone.iter().map(|face| (0, *face)));
        let distance = |point: &Point| {
            index
                .closest_point(*point)
                .map_or(f64::MAX, |hit| hit.distance())
        };
        // The area of each face that is kept, and how far it moved.
        let kept = |face: &Face| {
            let each = samples_of(*face).filter_map(|points @ [a, b, c, _]| {
                let furthest = points.iter().map(distance).fold(0.0, f64::max);
                (furthest <= reach).then(|| (cross_of(&[a, b, c]).norm() / 2.0, furthest))
            });
            each.fold((0.0, 0.0), sum_and_max)
        };
        let kept: Vec<(f64, f64)> = fresh.par_iter().with_min_len(256).map(kept).collect();
        let (kept, moved) = kept.into_iter().fold((0.0, 0.0), sum_and_max);
        let [before, after] =
            [&gone, &fresh].map(|faces| faces.iter().map(|face| shown_area(*face)).sum::<f64>());
        let (kept, noise) = (
            kept.min(before),
            old.iter().map(|shell| shell.noise()).fold(0.0, f64::max),
        );
        let beyond_rounding = |area: f64| {
            if area > ratio::SAME * (before + after) {
                area
            } else {
                0.0
            }
        };
        Self {
            moved: if moved > noise { moved } else { 0.0 },
            area_added: beyond_rounding(after - kept),
            area_removed: beyond_rounding(before - kept),
        }
    }
}

fn sum_and_max(a: (f64, f64), b: (f64, f64)) -> (f64, f64) {
    (a.0 + b.0, a.1.max(b.1))
}

/// That of its triangles, which for a warped or crossed face is more than its loops enclose.
fn shown_area(face: Face) -> f64 {
    samples_of(face)
        .map(|[a, b, c, _]| cross_of(&[a, b, c]).norm() / 2.0)
        .sum()
}

/// Whether some of a body's surface is neither near to the new shells nor inside them.
pub(super) fn loses_surface(old: &Body, new: &[&Shell], allowance: Allowance) -> bool {
    // A void is not seen, even where it reaches out of its solid; and it is meant to take away
    // what lies in it.
    let outside: Vec<&Shell> = old
        .iter()
        .take(if old.kind == BodyKind::Solid {
            1
        } else {
            usize::MAX
        })
        .collect();
    let voids = LazyCell::new(|| SpatialIndex::of_shells(old.iter().skip(outside.len())));
    let (mut gone, reach) = (lacking(&outside, new), allowance.unseen(old.iter()));
    // Every program shows something else of a face whose loops cross.
    gone.retain(|face| {
        let findings = face
            .half_edges()
            .nth(3)
            .map(|_| face_findings(&[*face], allowance.criteria.tolerance));
        !findings
            .iter()
            .flatten()
            .any(|own| matches!(own.rule, Rule::SelfIntersectingLoop | Rule::MisplacedHole))
    });
    // Nor is a wall between two cavities, so those are left out.
    let skin = LazyCell::new(|| {
        let parts = new.iter().flat_map(|shell| shell.components());
        let is_cavity = |faces: &Vec<Face>| {
            let is_closed = faces
                .iter()
                .flat_map(|face| face.half_edges())
                .all(|half| half.twin().is_some());
            is_closed && enclosed_volume(faces.iter().copied()) < 0.0
        };
        SpatialIndex::of_faces(
            parts
                .filter(|faces| !is_cavity(faces))
                .flatten()
                .map(|face| (0, face)),
        )
    });
    let fresh = lacking(new, &outside);
    let fresh = SpatialIndex::of_faces(fresh.into_iter().map(|face| (0, face)));
    gone.into_iter().any(|face| {
        // A warped face has no one true surface.
        let reach = reach
            + face
                .normal()
                .map_or(0.0, |normal| 2.0 * face.warp(&normal).0);
        let has_area = |points: &[Point; 4]| width(&points[..3]) > allowance.negligible();
        samples_of(face).filter(has_area).flatten().any(|point| {
            !fresh.is_near(point, reach)
                && skin.classify_within(point, reach) == Containment::Outside
                && voids.classify_within(point, reach) == Containment::Outside
        })
    })
}

/// The faces of some shells that others do not have, whichever way they run.
fn lacking<'a>(own: &[&'a Shell], others: &[&Shell]) -> Vec<Face<'a>> {
    let fingerprint = |face: Face| {
        let sides = face
            .half_edges()
            .map(|half| half.segment().map(|end| point_key(&end)));
        let hash = |[a, b]: [[u64; 3]; 2]| {
            foldhash::quality::FixedState::default().hash_one((a.min(b), a.max(b)))
        };
        sides.map(hash).fold(0, u64::wrapping_add)
    };
    let mut counts = Map::<u64, usize>::default();
    for face in others.iter().flat_map(|shell| shell.faces()) {
        *counts.entry(fingerprint(face)).or_default() += 1;
    }
    let is_lacking = |face: &Face| match counts.get_mut(&fingerprint(*face)) {
        Some(count @ 1..) => {
            *count -= 1;
            false
        }
        _ => true,
    };
    own.iter()
        .flat_map(|shell| shell.faces())
        .filter(is_lacking)
        .collect()
}
