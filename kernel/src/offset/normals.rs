//! The direction in which each face moves, and what that does to its edges.

use crate::tolerance::angle;
use crate::{Face, HalfEdge, Shell, Vector};

/// What the faces at an edge do when they move along their normals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Joint {
    Stays,
    Opens,
    Overlaps,
}

/// Faces that are in one plane but for rounding share a normal, so that they stay joined.
pub(super) struct Normals<'a> {
    /// The faces of each flat region, its largest first.
    pub regions: Vec<Vec<Face<'a>>>,
    by_slot: Vec<Option<Vector>>,
}

impl<'a> Normals<'a> {
    pub fn of(shell: &'a Shell) -> Self {
        let mut seeds: Vec<(f64, Face)> = shell.faces().map(|face| (face.area(), face)).collect();
        seeds.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut by_slot, mut regions) = (vec![None; shell.faces.slots()], Vec::new());
        for (_, seed) in seeds {
            let normal = seed.normal().unwrap_or_default();
            // The distance is then off by half the square of this angle, which is below any
            // tolerance.
            let fits = |face: Face| {
                face.normal()
                    .is_none_or(|own| (own - normal).norm() <= angle::STRAIGHT)
            };
            let (mut pending, mut region) = (vec![seed], Vec::new());
            while let Some(face) = pending.pop() {
                let shared = &mut by_slot[face.slot() as usize];
                if shared.is_none() && fits(face) {
                    *shared = Some(normal);
                    region.push(face);
                    pending.extend(face.half_edges().map(|half| half.radial().face()));
                }
            }
            regions.extend((!region.is_empty()).then_some(region));
        }
        Self { regions, by_slot }
    }

    pub fn at(&self, face: Face) -> Vector {
        self.by_slot[face.slot() as usize].unwrap_or_default()
    }

    /// Those of a half-edge's own face and of the one beyond.
    pub fn beside(&self, half: HalfEdge) -> [Vector; 2] {
        [half, half.radial()].map(|side| self.at(side.face()))
    }

    pub fn joint(&self, half: HalfEdge) -> Joint {
        let [own, other] = self.beside(half);
        if own == other {
            Joint::Stays
        } else if own.cross(&other).dot(&half.direction()) > 0.0 {
            Joint::Opens
        } else {
            Joint::Overlaps
        }
    }
}
