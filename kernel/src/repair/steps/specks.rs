//! Steps that remove what is too small to be meant: repeated points, and slivers.
//!
//! The ends of a short edge are merged by union-find, unless that would move one further than the
//! tolerance.
//!
//! - **Needs:** nothing.
//! - **Fails:** never. A sliver that is removed leaves a crack, for [`super::seams`] to close.
//! - **Cost:** nearly O(n).

use crate::collections::{DisjointSets, Set};
use crate::edit::Patch;
use crate::geometry::polygon::width;
use crate::{HalfEdge, Loop, Shell};

pub(crate) fn remove_repeated_points(shell: &mut Shell, tolerance: f64) -> usize {
    let is_short = |half: &HalfEdge| {
        half.edge().is_none_or(|edge| edge.length() < tolerance) && half.next() != *half
    };
    let short: Vec<[u32; 2]> = shell
        .half_edges()
        .filter(is_short)
        .map(|half| [half.origin().slot(), half.target().slot()])
        .collect();
    if short.is_empty() {
        return 0;
    }
    let (points, mut merged) = (
        shell.point_table(),
        DisjointSets::new(shell.vertices.slots()),
    );
    for ends in short {
        // Comparing the survivors keeps a row of short edges from collapsing into one point.
        let [a, b] = ends.map(|end| merged.root(end as usize));
        if (points[a] - points[b]).norm() < tolerance {
            merged.join(a, b);
        }
    }
    let before = shell.half_edges.len();
    shell.merge_vertices(|slot| merged.root(slot as usize) as u32);
    before - shell.half_edges.len()
}

pub(super) fn remove_slivers(shell: &mut Shell, tolerance: f64) -> usize {
    let mut points = Vec::new();
    let is_sliver = |ring: &Loop| {
        points.clear();
        points.extend(ring.points());
        width(&points) <= tolerance
    };
    let slivers: Set<_> = shell.loops().filter(is_sliver).map(Loop::key).collect();
    if slivers.is_empty() {
        return 0;
    }
    let (mut patch, is_kept) = (Patch::on(shell), |ring: &Loop| {
        !slivers.contains(&ring.key())
    });
    for face in shell
        .faces()
        .filter(|face| !face.loops().all(|ring| is_kept(&ring)))
    {
        patch.replace(face, |soup| {
            if is_kept(&face.outer_loop()) {
                face.loops()
                    .filter(is_kept)
                    .for_each(|ring| _ = soup.add_loop(ring.slots()));
                soup.end_face(face.source());
            }
        });
    }
    patch.apply(shell);
    slivers.len()
}
