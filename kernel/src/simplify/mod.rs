//! Fewer vertices, within a distance.
//!
//! The faces are split into triangles, and [`collapse`] takes out one vertex after another.
//! [`features`] keeps sharp edges, and [`witnesses`] the distance. Vertices that stay do not move,
//! and a face that has lost none comes back as it was.
//!
//! Parts that are nearer to each other than the distance can come to cross. Our own checker finds
//! those, and the work is done again with less room for the vertices there; unless the shell had
//! such faults to begin with.
//!
//! - **Needs:** nothing. What is not manifold stays as it is.
//! - **Fails:** never. At worst nothing is taken out.
//! - **Cost:** O(n log n) for each round. One is the rule, and there are at most about ten.

mod collapse;
mod features;
mod witnesses;

use collapse::Mesh;

use crate::collections::Map;
use crate::draft::Sources;
use crate::error::{Result, require};
use crate::finish::tidy_and_inspect;
use crate::geometry::point_key;
use crate::query::nesting::Nesting;
use crate::tolerance::Tolerance;
use crate::{Face, Shell, Solid};

/// After this many rounds a fault takes room from every vertex, so that the rounds end.
const LOCAL_ROUNDS: u32 = 8;

impl Solid {
    /// The solid with fewer vertices. No point of either surface is further than `tolerance` from
    /// the other.
    ///
    /// It keeps its topology, its validity, and the edges and corners that bend by more than 31°,
    /// though those edges may get fewer segments. Vertices that stay do not move, and each face has
    /// the source of one that was there.
    ///
    /// # Errors
    /// Unless the tolerance is 0 or more, and finite.
    pub fn simplified(&self, tolerance: f64) -> Result<Solid> {
        require(
            tolerance >= 0.0 && tolerance.is_finite(),
            "a tolerance must be 0 or more",
        )?;
        simplified(&self.clone().into(), tolerance, None, |_, _| true).try_into()
    }
}

/// As [`Solid::simplified`], for any shell. Its boundaries are kept like sharp edges, and so are
/// the borders between faces whose sources are not `alike`. The faces that change are valid at a
/// file's `precision` too.
pub fn simplified(
    shell: &Shell,
    distance: f64,
    precision: Option<f64>,
    alike: impl Fn(u64, u64) -> bool,
) -> Shell {
    let tolerance = Tolerance::new(shell.tolerance()).above(precision.unwrap_or(0.0));
    let whole = Mesh::of(shell, &alike);
    let (mut draft, mut sources) = (shell.clone(), Sources::default());
    sources.tag(&mut draft, true);
    let nesting = nesting_of(shell, tolerance);
    // What is flat but for rounding can always go, until a fault says otherwise.
    let mut room =
        vec![distance.max(Tolerance::new(shell.tolerance()).straightness()); whole.slots()];
    for round in 0.. {
        let mut mesh = whole.clone();
        mesh.collapse_all(&room, tolerance);
        let heirs = mesh.heirs();
        let mut result = mesh.polygons(&draft);
        let faulty = tidy_and_inspect(&mut result, tolerance);
        let is_nested_alike = !faulty.is_empty() || nesting_of(&result, tolerance) == nesting;
        let is_sound = faulty.is_empty() && is_nested_alike;
        if is_sound || (round == 0 && has_faults(shell, tolerance)) {
            sources.restore(&mut result);
            return result;
        }
        let slots: Map<_, _> = mesh
            .vertices()
            .map(|own| (point_key(&own.point()), own.slot()))
            .collect();
        let mut is_at_fault = vec![round >= LOCAL_ROUNDS || !is_nested_alike; room.len()];
        let corners = faulty
            .into_iter()
            .filter_map(|key| result.face(key))
            .flat_map(Face::points);
        for slot in corners.filter_map(|point| slots.get(&point_key(&point))) {
            is_at_fault[*slot as usize] = true;
        }
        for (room, heir) in room.iter_mut().zip(heirs) {
            if is_at_fault[heir as usize] {
                // Ever faster, so that a fault which moves along a wall soon stops.
                let less = *room / f64::from(round + 2).exp2();
                *room = if less > tolerance.length() { less } else { 0.0 };
            }
        }
        if room.iter().all(|&room| room == 0.0) {
            break;
        }
    }
    shell.clone()
}

/// Whether it has no validity to keep. Its faults would come back in every round.
fn has_faults(shell: &Shell, tolerance: Tolerance) -> bool {
    let mut draft = shell.clone();
    Sources::default().tag(&mut draft, false);
    !tidy_and_inspect(&mut draft, tolerance).is_empty()
}

/// How deep each part of a closed shell is, and whether it is a body, a void or flat; in no order
/// of theirs. A small part can get out of another, or lose its volume, with no crossing.
fn nesting_of(shell: &Shell, tolerance: Tolerance) -> Vec<(usize, bool, bool)> {
    if !shell.is_watertight() {
        return Vec::new();
    }
    let nesting = Nesting::of_faces(&shell.components());
    let measures = nesting.volumes.iter().zip(&nesting.areas).enumerate();
    let mut parts = Vec::from_iter(measures.map(|(part, (&volume, &area))| {
        (
            nesting.ancestors(part).count(),
            volume > 0.0,
            tolerance.is_flat(volume, area),
        )
    }));
    parts.sort_unstable();
    parts
}
