//! A consistent choice of face directions.
//!
//! A breadth-first search gives each face the direction that agrees with the one it was reached
//! from.
//!
//! - **Needs:** nothing.
//! - **Fails:** on a one-sided surface, for which it names an edge that stays misoriented.
//! - **Cost:** O(n).

use crate::collections::{NONE, Set};
use crate::{Edge, Face, HalfEdge, Loop, LoopKey, Shell};

/// Which faces to turn over so that neighbours agree. Agreement spreads only through edges that are
/// used twice, and in each patch so connected the larger area keeps its direction.
pub(crate) struct Orientation<'a> {
    turned: Vec<bool>,
    pub patches: Vec<Vec<Face<'a>>>,
    /// For each patch that no choice suits: its number, and an edge that stays misoriented.
    pub conflicts: Vec<(usize, Edge<'a>)>,
}

impl<'a> Orientation<'a> {
    pub fn of(shell: &'a Shell) -> Self {
        Self::with_reversed_loops(shell, |_| false)
    }

    /// As if the half-edges that `reversed` accepts ran the other way.
    pub fn with_reversed_loops(shell: &'a Shell, reversed: impl Fn(HalfEdge) -> bool) -> Self {
        let mut patch_of = vec![NONE; shell.faces.slots()];
        let mut turned = vec![false; shell.faces.slots()];
        let (mut patches, mut conflicts) = (Vec::new(), Vec::new());
        for seed in shell.faces() {
            if patch_of[seed.slot() as usize] != NONE {
                continue;
            }
            let (number, mut patch, mut conflict, mut visited) =
                (patches.len(), vec![seed], None, 0);
            patch_of[seed.slot() as usize] = number as u32;
            while let Some(&face) = patch.get(visited) {
                visited += 1;
                for (half, mate) in face
                    .half_edges()
                    .filter_map(|half| Some((half, half.mate()?)))
                {
                    let aligned =
                        (half.origin() == mate.origin()) ^ reversed(half) ^ reversed(mate);
                    let (other, wanted) = (
                        mate.face().slot() as usize,
                        turned[face.slot() as usize] ^ aligned,
                    );
                    if patch_of[other] == NONE {
                        (patch_of[other], turned[other]) = (number as u32, wanted);
                        patch.push(mate.face());
                    } else if turned[other] != wanted {
                        conflict = conflict.or(half.edge());
                    }
                }
            }
            let is_turned = |face: &Face| turned[face.slot() as usize];
            if patch.iter().any(is_turned)
                && patch
                    .iter()
                    .map(|face| {
                        if is_turned(face) {
                            face.area()
                        } else {
                            -face.area()
                        }
                    })
                    .sum::<f64>()
                    > 0.0
            {
                patch
                    .iter()
                    .for_each(|face| turned[face.slot() as usize] ^= true);
            }
            conflicts.extend(conflict.map(|edge| (number, edge)));
            patches.push(patch);
        }
        Self {
            turned,
            patches,
            conflicts,
        }
    }

    pub fn turns(&self, face: Face) -> bool {
        self.turned[face.slot() as usize]
    }
}

/// The inner loops that run the same way as their outlines.
pub(crate) fn backward_holes(shell: &Shell) -> Set<LoopKey> {
    let backward = |face: Face| {
        let outline = face.outer_loop().vector_area();
        face.inner_loops()
            .filter(|hole| hole.vector_area().dot(&outline) > 0.0)
            .map(Loop::key)
            .collect::<Vec<_>>()
    };
    shell
        .faces()
        .filter(|face| face.has_holes())
        .flat_map(backward)
        .collect()
}
