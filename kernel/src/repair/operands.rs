//! Any shell as the closed bodies that a boolean needs. Nothing is checked, and no face need be
//! planar.

use super::assemble::{self, Component};
use super::options::{Allowance, RepairOptions};
use super::sequence::Mender;
use super::steps::Actions;
use crate::Shell;
use crate::body::Closure;
use crate::tolerance::Precision;
use crate::topology::wedges;

/// The shell as watertight, outward bodies, if it can be made so; and whether that took new faces.
pub(crate) fn mend_operand(shell: Shell, precision: Precision) -> Option<(Vec<Shell>, bool)> {
    let is_watertight = shell.is_watertight();
    let (mut mender, mut is_patched) = (mender(shell, precision), false);
    if !is_watertight {
        mender.remove_repeats();
        mender.close_seams();
        mender.split_crossing_loops();
        mender.remove_surplus();
        is_patched = mender.components.iter().any(|own| !own.shell.is_closed());
        mender.fill_holes();
    }
    mender.separate();
    let bodies = closed_bodies(
        mender
            .components
            .into_iter()
            .map(|component| component.shell)
            .collect(),
    );
    bodies
        .iter()
        .all(Shell::is_watertight)
        .then_some((bodies, is_patched))
}

/// For each shell, whether all of it is in closed parts once all are sewn together.
pub(crate) fn closing_up(mut shells: Vec<Shell>, precision: Precision) -> Vec<bool> {
    for (shell, number) in shells.iter_mut().zip(0..) {
        shell.map_sources(|_| number);
    }
    let mut mender = mender(crate::shell::join(&shells, true), precision);
    mender.close_seams();
    mender.separate();
    let mut closes = vec![true; shells.len()];
    let open = mender
        .components
        .iter()
        .filter(|own| !own.shell.is_closed());
    for face in open.flat_map(|own| own.shell.faces()) {
        closes
            .get_mut(face.source() as usize)
            .into_iter()
            .for_each(|own| *own = false);
    }
    closes
}

fn mender(shell: Shell, precision: Precision) -> Mender {
    let allowance = Allowance::new(&RepairOptions::default(), precision).for_shell(&shell);
    Mender::of_closed([shell], allowance)
}

/// Closed parts as bodies that face outward, each one shell with its cavities. Those that touch
/// themselves are unglued.
pub(super) fn closed_bodies(parts: Vec<Shell>) -> Vec<Shell> {
    let manifold = |shell: Shell| {
        if shell.is_watertight() {
            shell
        } else {
            wedges::unglued(&shell)
        }
    };
    let parts = parts.into_iter().map(|shell| Component {
        shell: manifold(shell),
        closure: Closure::Closed,
        origin: 0,
    });
    let joined = |solid: Vec<Component>| {
        let mut shells: Vec<Shell> = solid.into_iter().map(|component| component.shell).collect();
        if shells.len() == 1 {
            shells.remove(0)
        } else {
            crate::shell::join(&shells, false)
        }
    };
    let (closed, broken): (Vec<_>, Vec<_>) = parts.partition(|part| part.shell.is_watertight());
    let solids = assemble::nest(closed, false, &mut Actions::default());
    solids
        .into_iter()
        .map(joined)
        .chain(broken.into_iter().map(|part| part.shell))
        .collect()
}
