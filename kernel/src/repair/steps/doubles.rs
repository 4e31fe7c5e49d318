//! Steps that remove faces which bound no material.
//!
//! Both go by the parity of the uses of each edge: a closed surface uses each an even number of
//! times.
//!
//! - **Needs:** nothing.
//! - **Fails:** by leaving a wall that the rest does not hide, and faces that overlap but differ in
//!   their corners.
//! - **Cost:** O(n); and O(n log n) if there is a wall to test.

use super::strays::{is_hidden, lesser_patches};
use crate::check::equal_faces;
use crate::collections::{Map, Set};
use crate::{EdgeKind, Face, FaceKey, Shell};

pub(super) fn remove_duplicate_faces(shell: &mut Shell) -> usize {
    let groups = equal_faces(shell);
    let grouped: Set<FaceKey> = groups.iter().flatten().map(|face| face.key()).collect();
    let mut surplus = Vec::new();
    for copies in &groups {
        // Uses of each of its edges by faces that have no double.
        let edges = copies[0].half_edges().filter_map(|half| half.edge());
        let others: Vec<usize> = edges
            .map(|edge| {
                edge.faces()
                    .filter(|face| !grouped.contains(&face.key()))
                    .count()
            })
            .collect();
        let is_wall = others.iter().all(|&uses| uses >= 2 && uses % 2 == 0);
        let agreement = |face: &&Face| {
            let against = |half: crate::HalfEdge| {
                let beside = half.edge().into_iter().flat_map(|edge| edge.half_edges());
                beside
                    .filter(|other| {
                        !grouped.contains(&other.face().key()) && other.origin() != half.origin()
                    })
                    .count()
            };
            face.half_edges().map(against).sum::<usize>()
        };
        let kept = copies
            .iter()
            .rev()
            .max_by_key(agreement)
            .filter(|_| !is_wall);
        surplus.extend(
            copies
                .iter()
                .filter(|copy| Some(*copy) != kept)
                .map(|copy| copy.key()),
        );
    }
    shell.remove_faces(&surplus);
    surplus.len()
}

/// A wall is a patch whose whole border is surplus: free, or on edges with an odd number of uses.
/// Smaller patches are tried first, and one goes only if the rest of the shell hides it.
pub(super) fn remove_internal_walls(shell: &mut Shell, tolerance: f64) -> usize {
    let mut uses: Map<_, usize> = shell
        .edges_of_kind(EdgeKind::NonManifold)
        .map(|e| (e.key(), e.half_edges().count()))
        .collect();
    if uses.values().all(|count| count % 2 == 0) {
        return 0;
    }
    let patches = lesser_patches(shell);
    let mut walls = Vec::new();
    for faces in &patches {
        let edges = faces
            .iter()
            .flat_map(|face| face.half_edges())
            .filter_map(|half| half.edge());
        let crowded: Vec<_> = edges
            .map(|edge| edge.key())
            .filter(|edge| uses.contains_key(edge))
            .collect();
        if !crowded.is_empty()
            && crowded
                .iter()
                .all(|edge| uses[edge] % 2 == 1 && uses[edge] > 1)
        {
            crowded.iter().for_each(|edge| {
                _ = uses
                    .entry(*edge)
                    .and_modify(|count| *count = count.saturating_sub(1))
            });
            walls.push(faces);
        }
    }
    if walls.is_empty() {
        return 0;
    }
    let doubtful: Set<FaceKey> = walls
        .iter()
        .copied()
        .flatten()
        .map(|face| face.key())
        .collect();
    let mut skin = Shell::of_faces(shell.faces().filter(|face| !doubtful.contains(&face.key())));
    super::orient::agree(&mut skin);
    let skin = skin.spatial_index();
    let hidden = |faces: &&Vec<Face>| is_hidden(faces.iter().copied(), &skin, tolerance);
    let gone: Vec<FaceKey> = walls
        .into_iter()
        .filter(hidden)
        .flatten()
        .map(|face| face.key())
        .collect();
    shell.remove_faces(&gone);
    gone.len()
}
