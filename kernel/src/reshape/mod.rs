//! Chamfers, fillets, and pushing a face: operations that move edges sideways.
//!
//! ```text
//! solid ─ merge flat regions ─ rails for each edge ─ close each corner ─ finish ─ solid
//! ```
//!
//! An edge becomes one or more *rails*, which are lines parallel to it, with a flat strip between
//! each two. Where they end is a matter of one corner alone: [`mitre`] extends all the planes there
//! until they meet, and [`rolling`] makes the round corners of fillets. [`layout`] holds the result.
//!
//! - **Needs:** a valid solid.
//! - **Fails:** with the edge, if a rail would run backwards or its corner cannot be closed. So no
//!   edge is ever used up, except exactly.
//! - **Cost:** O(n log n), and O(k²) for a corner with k rails.

mod blend;
mod layout;
mod mitre;
mod push;
mod rolling;

use crate::Shell;
use crate::merge::{dissolve_straight_vertices, merge_regions};
use crate::tolerance::{Tolerance, angle};
use crate::topology::components::Components;
use crate::{Edge, Face, Vertex};

/// The shell with each flat region at some vertices as one face, since a rail may cross the edges
/// within it, and with no vertex in the middle of a straight edge.
fn with_whole_faces<'a>(shell: &'a Shell, at: impl Iterator<Item = Vertex<'a>>) -> Shell {
    let tolerance = Tolerance::new(shell.tolerance());
    let is_flat = |edge: Edge| {
        edge.bend()
            .is_none_or(|cosine| cosine > angle::NEARLY_PARALLEL)
    };
    let regions = Components::through(shell, is_flat);
    let mut is_reached = vec![false; regions.count];
    at.flat_map(Vertex::faces)
        .for_each(|face| is_reached[regions.of(face)] = true);
    let may_join = |seed: Face, face: Face| {
        is_reached[regions.of(seed)] && regions.of(seed) == regions.of(face)
    };
    let mut merged = merge_regions(shell, tolerance.length(), may_join).0;
    dissolve_straight_vertices(&mut merged, tolerance.flatness(), |_| true);
    merged
}
