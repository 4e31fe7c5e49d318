//! Fins and loose faces: what encloses nothing.
//!
//! A fin is taken off its body before holes are filled, or it would be closed into a body of no
//! volume. A stray goes only if the closed bodies hide it.
//!
//! - **Needs:** nothing.
//! - **Fails:** never. What can be seen stays, as a sheet.
//! - **Cost:** O(n), and O(n log n) if there is a stray to test.

use crate::collections::{Map, Set};
use crate::repair::options::Allowance;
use crate::repair::samples::samples_of;
use crate::topology::components::Components;
use crate::{Containment, EdgeKind, Face, Shell, SpatialIndex};

/// Takes out each patch that has a free border, and leaves two faces or more at every non-manifold
/// edge that it hangs on. Smaller patches go first.
pub(crate) fn take_off_fins(shell: &mut Shell) -> Vec<Shell> {
    let crowded = shell.edges_of_kind(EdgeKind::NonManifold);
    let mut uses: Map<_, usize> = crowded
        .map(|edge| (edge.key(), edge.half_edges().count()))
        .collect();
    if uses.is_empty() {
        return Vec::new();
    }
    let (mut fins, mut gone) = (Vec::new(), Vec::new());
    for faces in lesser_patches(shell) {
        let halves = faces.iter().flat_map(|face| face.half_edges());
        let mut own = Map::<_, usize>::default();
        for edge in halves
            .clone()
            .filter_map(|half| half.edge())
            .filter(|edge| uses.contains_key(&edge.key()))
        {
            *own.entry(edge.key()).or_default() += 1;
        }
        if !own.is_empty()
            && halves.clone().any(|half| half.is_boundary())
            && own.iter().all(|(edge, count)| uses[edge] >= count + 2)
        {
            own.iter()
                .for_each(|(edge, count)| _ = uses.entry(*edge).and_modify(|left| *left -= count));
            gone.extend(faces.iter().map(|face| face.key()));
            fins.push(Shell::of_faces(faces));
        }
    }
    shell.remove_faces(&gone);
    fins
}

/// The groups of faces that are joined through edges with two uses.
fn patches(shell: &Shell) -> Vec<Vec<Face<'_>>> {
    Components::through(shell, |edge| edge.first().mate().is_some()).faces(shell)
}

/// The [`patches`] from the smallest to the last but one.
pub(super) fn lesser_patches(shell: &Shell) -> Vec<Vec<Face<'_>>> {
    let patches = patches(shell);
    let with_area = |faces: Vec<_>| (faces.iter().copied().map(Face::area).sum(), faces);
    let mut patches: Vec<(f64, Vec<Face>)> = patches.into_iter().map(with_area).collect();
    patches.sort_by(|a, b| a.0.total_cmp(&b.0));
    patches.pop();
    patches.into_iter().map(|(_, faces)| faces).collect()
}

/// Whether faces lie inside some closed bodies, or within `reach` of their surface.
pub(crate) fn is_hidden<'a>(
    faces: impl IntoIterator<Item = Face<'a>>,
    bodies: &SpatialIndex,
    reach: f64,
) -> bool {
    let mut points = faces.into_iter().flat_map(samples_of).flatten();
    points.all(|point| bodies.classify_within(point, reach) != Containment::Outside)
}

/// The step on a lone shell.
pub(super) fn remove_in_place(shell: &mut Shell, allowance: Allowance) -> usize {
    let patches = patches(shell);
    let is_loose = |faces: &Vec<Face>| {
        faces
            .iter()
            .flat_map(|face| face.half_edges())
            .any(|half| half.is_boundary())
    };
    let (loose, closed): (Vec<_>, Vec<_>) = patches.into_iter().partition(is_loose);
    let bodies = Shell::of_faces(closed.concat());
    let Some(bodies) = bodies.is_balanced().then(|| bodies.spatial_index()) else {
        return 0;
    };
    let hidden = loose
        .iter()
        .filter(|faces| is_hidden(faces.iter().copied(), &bodies, allowance.max_gap));
    let gone: Set<_> = hidden.flatten().map(|face| face.key()).collect();
    let gone: Vec<_> = shell
        .faces
        .keys()
        .filter(|key| gone.contains(key))
        .collect();
    shell.remove_faces(&gone);
    gone.len()
}
