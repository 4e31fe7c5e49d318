//! Steps that turn loops and faces the right way.
//!
//! Directions spread as in [`crate::topology::orientation`], and a closed component is turned by
//! its volume and how deep it is nested.
//!
//! - **Needs:** nothing.
//! - **Fails:** by leaving a one-sided surface with a misoriented edge.
//! - **Cost:** O(n); and O(n log n) where components are nested.

use crate::body::{Body, BodyKind};
use crate::collections::{Map, Set};
use crate::query::nesting::Nesting;
use crate::topology::orientation::{Orientation, backward_holes};
use crate::{Bounds, EdgeKind, Face, FaceKey, HalfEdge, Loop, LoopKey, Shell};

/// Makes holes run against their outlines, and neighbours agree. Returns how many faces changed.
pub(crate) fn agree(shell: &mut Shell) -> usize {
    let holes = backward_holes(shell);
    if holes.is_empty()
        && shell
            .edges()
            .all(|edge| matches!(edge.kind(), EdgeKind::Regular | EdgeKind::Boundary))
    {
        return 0;
    }
    let backward = |half: HalfEdge| !holes.is_empty() && holes.contains(&half.loop_().key());
    let orientation = Orientation::with_reversed_loops(shell, backward);
    let mut turned: Set<FaceKey> = shell
        .faces()
        .filter(|face| orientation.turns(*face))
        .map(Face::key)
        .collect();
    balance(shell, &orientation.patches, backward, &mut turned);
    turn(shell, &turned, &holes)
}

/// Agreement does not spread across non-manifold edges. There, as many uses should run one way as
/// the other, so a patch is turned over if that brings its edges nearer to balance.
fn balance(
    shell: &Shell,
    patches: &[Vec<Face>],
    backward: impl Fn(HalfEdge) -> bool,
    turned: &mut Set<FaceKey>,
) {
    let way = |half: HalfEdge, turned: &Set<FaceKey>| {
        if (half.origin().key() < half.target().key())
            ^ backward(half)
            ^ turned.contains(&half.face().key())
        {
            1
        } else {
            -1
        }
    };
    let crowded = shell.edges_of_kind(EdgeKind::NonManifold);
    let mut surplus: Map<_, i64> = crowded
        .map(|edge| {
            (
                edge.key(),
                edge.half_edges().map(|half| way(half, turned)).sum(),
            )
        })
        .collect();
    if surplus.values().all(|count| count.abs() < 2) {
        return;
    }
    let mut patches: Vec<&Vec<Face>> = patches.iter().collect();
    patches.sort_by_key(|patch| patch.len());
    for patch in patches {
        let mut net_uses = Map::<_, i64>::default();
        for half in patch.iter().flat_map(|face| face.half_edges()) {
            if let Some(edge) = half.edge().filter(|edge| surplus.contains_key(&edge.key())) {
                *net_uses.entry(edge.key()).or_default() += way(half, turned);
            }
        }
        if net_uses
            .iter()
            .map(|(edge, own)| (surplus[edge] - 2 * own).abs() - surplus[edge].abs())
            .sum::<i64>()
            < 0
        {
            net_uses.iter().for_each(|(edge, own)| {
                _ = surplus.entry(*edge).and_modify(|count| *count -= 2 * own)
            });
            patch
                .iter()
                .for_each(|face| _ = turned.remove(&face.key()) || turned.insert(face.key()));
        }
    }
}

/// Reverses faces and, independently, holes. Returns how many faces changed.
fn turn(shell: &mut Shell, faces: &Set<FaceKey>, holes: &Set<LoopKey>) -> usize {
    if faces.is_empty() && holes.is_empty() {
        return 0;
    }
    let (mut rings, mut changed) = (Vec::new(), 0);
    for face in shell.faces() {
        let (before, is_turned) = (rings.len(), faces.contains(&face.key()));
        rings.extend(
            face.loops()
                .map(Loop::key)
                .filter(|ring| is_turned ^ holes.contains(ring)),
        );
        changed += usize::from(rings.len() > before);
    }
    shell.reverse_loops(&rings);
    changed
}

/// Turns closed parts so that bodies face outward and the cavities in them inward. Returns how many
/// faces changed.
pub(super) fn face_outward(shell: &mut Shell) -> usize {
    let mut parts = shell.components();
    parts.retain(|part| {
        part.iter()
            .flat_map(|face| face.half_edges())
            .all(|half| half.twin().is_some())
    });
    let nesting = Nesting::of_faces(&parts);
    let wrong = (0..parts.len()).filter(|&part| {
        (nesting.volumes[part] < 0.0) != (nesting.ancestors(part).count() % 2 == 1)
    });
    let faces = wrong
        .flat_map(|part| &parts[part])
        .map(|face| face.key())
        .collect();
    turn(shell, &faces, &Set::default())
}

impl Body {
    /// Turns faces so that they agree and point out of the material. Between the senses of a curved
    /// face, its bounds, their edges and the surface, exporters often get one wrong. Some also list
    /// separate bodies as voids, and those stay bodies. Returns whether it turned any face of a
    /// shell that is no void.
    pub fn face_outward(&mut self) -> bool {
        let mut is_turned = false;
        let has_voids = self.kind == BodyKind::Solid && self.shells.len() > 1;
        let outer = has_voids.then(|| self.shells[0].0.bounds()).flatten();
        for (index, (shell, _)) in self.shells.iter_mut().enumerate() {
            let disagreeing = match shell.is_watertight() {
                true => 0,
                false => agree(shell),
            };
            let turned = disagreeing + face_outward(shell);
            // The samples of a void may reach beyond those of a thin wall, but not its middle.
            let middle = outer.and_then(|_| shell.bounds()).map(|own| own.center());
            let is_inside = |(outer, middle): (Bounds, _)| outer.distance_to(&middle) == 0.0;
            let is_void = index > 0 && outer.zip(middle).is_some_and(is_inside);
            if is_void && shell.is_watertight() {
                shell.reverse();
            }
            is_turned |= turned > 0 && !is_void && (index == 0 || has_voids);
        }
        is_turned
    }
}
