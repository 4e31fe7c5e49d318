//! Takes apart bodies that meet at non-manifold edges or vertices.
//!
//! This is the cutting of Guéziec, Taubin, Lazarus and Horn (2001), but for which faces stay
//! joined: at a non-manifold edge they are sorted by angle, and paired across the material between
//! them.
//!
//! - **Needs:** faces that point out of the material, if they are to be paired.
//! - **Fails:** never. A face that has no partner at an edge is left with a boundary there.
//! - **Cost:** O(n), and O(k log k) for an edge with k faces.

use crate::collections::{DisjointSets, Map, group_by_key};
use crate::geometry::distance::along;
use crate::geometry::{perpendicular, unit};
use crate::soup::Soup;
use crate::tolerance::angle::PARALLEL;
use crate::topology::components::Components;
use crate::{Edge, EdgeKind, HalfEdge, Shell};

/// One shell for each body; `None` if the shell's bodies share no vertex, or there is only one.
pub(crate) fn bodies(shell: &Shell) -> Option<Vec<Shell>> {
    let bodies = label(shell, true);
    (bodies.count > Components::through_vertices(shell).count).then(|| {
        bodies
            .faces(shell)
            .into_iter()
            .map(Shell::of_faces)
            .collect()
    })
}

/// With `solid`, the faces at a non-manifold edge are paired across the material between them.
/// Without, or where they cannot be, the edge joins nothing.
pub(crate) fn label(shell: &Shell, solid: bool) -> Components {
    let mut sets = patches(shell);
    for [a, b] in if solid {
        crowded_pairs(shell, &mut sets)
    } else {
        Vec::new()
    } {
        sets.join(face_slot(a), face_slot(b));
    }
    Components::from_sets(shell, sets)
}

fn face_slot(half: HalfEdge) -> usize {
    half.face().slot() as usize
}

/// The faces, joined through the edges that are used twice.
fn patches(shell: &Shell) -> DisjointSets {
    let mut sets = DisjointSets::new(shell.faces.slots());
    for half in shell.edges().map(Edge::first) {
        half.mate()
            .inspect(|mate| _ = sets.join(face_slot(half), face_slot(*mate)));
    }
    sets
}

/// The half-edges of non-manifold edges, in the pairs that should be twins.
fn crowded_pairs<'a>(shell: &'a Shell, patches: &mut DisjointSets) -> Vec<[HalfEdge<'a>; 2]> {
    let mut pairs = Vec::new();
    for edge in shell.edges_of_kind(EdgeKind::NonManifold) {
        let mut open = Vec::new();
        for uses in group_by_key(
            edge.half_edges()
                .map(|half| (patches.root(face_slot(half)), half)),
        ) {
            match uses[..] {
                // A patch that runs along the edge once each way is closed there already.
                [a, b] if a.origin() != b.origin() => pairs.push([a, b]),
                _ => open.extend(uses),
            }
        }
        pair_across_material(edge, open, &mut pairs);
    }
    pairs
}

/// A body that touches itself, with a vertex of its own for each fan of faces. Only its links are
/// then manifold, which is what a boolean needs; whoever compares coordinates still sees the
/// contact.
pub(crate) fn unglued(shell: &Shell) -> Shell {
    let pairs = crowded_pairs(shell, &mut patches(shell));
    let twins = shell
        .edges()
        .filter_map(|edge| Some([edge.first(), edge.first().twin()?]));
    let mut fans = DisjointSets::new(shell.half_edges.slots());
    for [a, b] in twins.chain(pairs.iter().copied()) {
        fans.join(a.slot() as usize, b.next().slot() as usize);
        fans.join(b.slot() as usize, a.next().slot() as usize);
    }
    let (mut soup, mut vertices) = (Soup::default(), Map::default());
    // Pairs that still have the same ends each get a vertex in their middle.
    let mut middles = Map::default();
    let by_ends = pairs.iter().map(|pair| {
        let [a, b] = pair.map(|half| fans.root(half.slot() as usize));
        ((a.min(b), a.max(b)), pair)
    });
    for pair in group_by_key(by_ends)
        .into_iter()
        .filter(|alike| alike.len() > 1)
        .flatten()
    {
        let middle = soup.add_point(along(pair[0].segment(), 0.5));
        middles.extend(pair.map(|half| (half.key(), middle)));
    }
    for face in shell.faces() {
        for ring in face.loops() {
            for half in ring.half_edges() {
                let fan = fans.root(half.slot() as usize);
                let corner = *vertices
                    .entry(fan)
                    .or_insert_with(|| soup.add_point(half.origin().point()));
                [corner]
                    .iter()
                    .chain(middles.get(&half.key()))
                    .for_each(|&point| soup.add_corner(point));
            }
            soup.end_loop();
        }
        soup.end_face(face.source());
    }
    soup.stitch()
}

/// Going round the edge, material starts at a face that runs against it and ends at one that runs
/// with it.
fn pair_across_material<'a>(
    edge: Edge,
    uses: Vec<HalfEdge<'a>>,
    pairs: &mut Vec<[HalfEdge<'a>; 2]>,
) {
    let [from, to] = edge.vertices();
    let Some(axis) = unit(to.point() - from.point()) else {
        return;
    };
    let x = perpendicular(&axis);
    let angle = |half: &HalfEdge| {
        let forward = half.origin() == from;
        let inward = half.face().normal().unwrap_or_default().cross(&axis)
            * if forward { 1.0 } else { -1.0 };
        // Of two coincident faces, the one that ends material comes first.
        (inward.dot(&axis.cross(&x)).atan2(inward.dot(&x)) + if forward { 0.0 } else { PARALLEL })
            .rem_euclid(std::f64::consts::TAU)
    };
    let mut uses: Vec<(f64, HalfEdge)> =
        uses.into_iter().map(|half| (angle(&half), half)).collect();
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
    pairs.extend(
        starts
            .into_iter()
            .rev()
            .zip(early_ends)
            .map(|(start, end)| [start, end]),
    );
}
