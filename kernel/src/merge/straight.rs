//! Removes the vertices that merging leaves on straight edges.
//!
//! A run of such vertices goes whole if all are near its chord, so that no error adds up.
//!
//! - **Needs:** nothing.
//! - **Fails:** by keeping a vertex whose neighbours are joined already.
//! - **Cost:** O(n), in place.

use crate::geometry::distance::segment_distance;
use crate::tolerance::drift;
use crate::{Bounds, Face, HalfEdge, Shell};

/// Whether a half-edge runs between the same two faces as the one before it.
pub(crate) fn continues(half: HalfEdge) -> bool {
    half.twin()
        .is_some_and(|twin| half.prev().twin() == Some(twin.next()))
}

/// Each longest run of half-edges that all `pass`, after the half-edge that leads into it.
pub(crate) fn runs<'a>(
    half_edges: impl Iterator<Item = HalfEdge<'a>>,
    pass: impl Fn(HalfEdge) -> bool + Copy,
) -> impl Iterator<Item = (HalfEdge<'a>, Vec<HalfEdge<'a>>)> {
    half_edges
        .filter(move |half| pass(half.next()) && !pass(*half))
        .map(move |start| {
            let run = start.next().onward().take_while(|half| pass(*half));
            (start, run.collect())
        })
}

/// Removes vertices that have only two edges, in a straight line between two faces that
/// `may_change`.
pub(crate) fn dissolve_straight_vertices(
    shell: &mut Shell,
    tolerance: f64,
    may_change: impl Fn(Face) -> bool,
) {
    let passes = |half: HalfEdge| {
        continues(half)
            && half.twin().is_some_and(|twin| may_change(twin.face()))
            && may_change(half.face())
            && half.origin().half_edges().nth(2).is_none()
    };
    let mut dissolved = Vec::new();
    let half_edges = shell
        .faces()
        .filter(|face| may_change(*face))
        .flat_map(Face::half_edges);
    for (start, run) in runs(half_edges, passes) {
        let (from, to) = (start.origin(), run[run.len() - 1].target());
        let straight = run.iter().all(|half| {
            segment_distance([from.point(), to.point()], half.origin().point()) <= tolerance
        });
        if straight && from != to && shell.edge_between(from.key(), to.key()).is_none() {
            dissolved.extend(run.iter().map(|half| half.origin().key()));
        } else {
            // On a run that bends, only what is straight to the last bit goes, so that no error
            // adds up.
            let exact = |half: &&HalfEdge| {
                let (ends, point) = (
                    [half.prev().origin().point(), half.target().point()],
                    half.origin().point(),
                );
                run.len() > 1
                    && !straight
                    && segment_distance(ends, point) <= drift(&Bounds::around(ends))
            };
            dissolved.extend(run.iter().filter(exact).map(|half| half.origin().key()));
        }
    }
    // Each is listed from both its faces, and the operator also refuses one whose neighbours are
    // joined already.
    dissolved
        .into_iter()
        .for_each(|vertex| _ = shell.join_edges(vertex));
}
