//! Takes apart bodies that meet at non-manifold edges or vertices.

use crate::collections::{DisjointSets, group_by_key};
use crate::geometry::{perpendicular, unit};
use crate::topology::components::Components;
use crate::{Edge, EdgeKind, HalfEdge, Shell};

/// Faces this near in angle round an edge lie against each other.
const COINCIDENT: f64 = 1e-6;

/// One shell for each body; `None` if the shell's bodies share no vertex, or there is only one.
pub(super) fn bodies(shell: &Shell) -> Option<Vec<Shell>> {
    let bodies = label(shell, true);
    (bodies.count > Components::through_vertices(shell).count)
        .then(|| bodies.faces(shell).into_iter().map(Shell::of_faces).collect())
}

/// With `solid`, the faces at a non-manifold edge are paired across the material between them. Without, or where they
/// cannot be, the edge joins nothing.
pub(super) fn label(shell: &Shell, solid: bool) -> Components {
    let mut sets = DisjointSets::new(shell.faces.capacity());
    let face = |half: HalfEdge| half.face().slot() as usize;
    for half in shell.edges().map(Edge::first) {
        half.mate().inspect(|mate| _ = sets.join(face(half), face(*mate)));
    }
    let mut pairs = Vec::new();
    for edge in shell.edges_of_kind(EdgeKind::NonManifold).filter(|_| solid) {
        // A patch that runs along the edge once each way is closed there already.
        let patches = group_by_key(edge.half_edges().map(|half| (sets.root(face(half)), half)));
        let open = patches.into_iter().filter(|uses| !matches!(uses[..], [a, b] if a.origin() != b.origin()));
        pair_across_material(edge, open.flatten().collect(), &mut pairs);
    }
    pairs.into_iter().for_each(|[a, b]| _ = sets.join(face(a), face(b)));
    Components::from_sets(shell, sets)
}

/// Going round the edge, material starts at a face that runs against it and ends at one that runs with it.
fn pair_across_material<'a>(edge: Edge, uses: Vec<HalfEdge<'a>>, pairs: &mut Vec<[HalfEdge<'a>; 2]>) {
    let [from, to] = edge.vertices();
    let Some(axis) = unit(to.point() - from.point()) else { return };
    let x = perpendicular(&axis);
    let angle = |half: &HalfEdge| {
        let forward = half.origin() == from;
        let inward = half.face().normal().unwrap_or_default().cross(&axis) * if forward { 1.0 } else { -1.0 };
        // Of two coincident faces, the one that ends material comes first.
        (inward.dot(&axis.cross(&x)).atan2(inward.dot(&x)) + if forward { 0.0 } else { COINCIDENT })
            .rem_euclid(std::f64::consts::TAU)
    };
    let mut uses: Vec<(f64, HalfEdge)> = uses.into_iter().map(|half| (angle(&half), half)).collect();
    uses.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut starts, mut early_ends) = (Vec::new(), Vec::new());
    for (_, half) in uses {
        if half.origin() != from {
            starts.push(half);
        } else if let Some(start) = starts.pop() {
            pairs.push([start, half]);
        } else {
            early_ends.push(half);
        }
    }
    pairs.extend(starts.into_iter().rev().zip(early_ends).map(|(start, end)| [start, end]));
}
