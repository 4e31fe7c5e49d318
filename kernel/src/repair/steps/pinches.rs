//! Cuts a body that touches itself into bodies that do not. That changes neither its volume nor its
//! outside.
//!
//! It is [`crate::finish`], with leave to cut but not to untangle.
//!
//! - **Needs:** a closed component.
//! - **Fails:** by returning it as it is.
//! - **Cost:** that of [`crate::finish`].

use crate::Shell;
use crate::finish::{Contacts, Goal, Tangles, finish};
use crate::tolerance::Tolerance;
use crate::topology::wedges::unglued;

/// The bodies that a closed one is cut into, or the body itself if it needs no cut or has faults
/// that no cut mends.
pub(crate) fn cut_at_contacts(shell: Shell, tolerance: f64) -> Vec<Shell> {
    let volume = (!shell.is_manifold())
        .then(|| unglued(&shell).signed_volume())
        .flatten();
    let (Some(volume), Some(bounds)) = (volume, shell.bounds()) else {
        return vec![shell];
    };
    let turn = |mut shell: Shell| {
        if volume < 0.0 {
            shell.reverse();
        }
        shell
    };
    let goal = Goal {
        tangles: Tangles::Refuse,
        ..Goal::new(Tolerance::of_shape(&bounds, Some(tolerance)), Contacts::Cut)
    };
    let finished = finish(turn(shell.clone()), goal);
    if finished.fault.is_some() || finished.bodies.is_empty() {
        return vec![shell];
    }
    finished
        .bodies
        .into_iter()
        .flat_map(Shell::into_components)
        .map(turn)
        .collect()
}
