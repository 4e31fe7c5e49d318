//! The whole of a repair, in order.

mod sheets;
mod solids;

use super::assemble::{self, Component, Mended};
use super::options::{Allowance, Storage};
use super::steps::RepairStep::{self, *};
use super::steps::{Actions, orient, strays};
use crate::body::{Body, BodyKind, Closure};
use crate::collections::Set;
use crate::topology::wedges;
use crate::{EdgeKind, Shell};

/// The stages of a repair, after which comes [`Mender::assemble`].
pub(super) const STAGES: [fn(&mut Mender); 8] = [
    Mender::remove_repeats,
    Mender::close_seams,
    Mender::split_crossing_loops,
    Mender::remove_surplus,
    Mender::fill_holes,
    Mender::make_planar,
    Mender::resolve_crossings,
    Mender::settle_sheets,
];

/// A body on its way through the stages.
#[derive(Clone)]
pub(super) struct Mender {
    kind: BodyKind,
    has_voids: bool,
    /// Whether every shell claimed to be closed, and had no open edge.
    was_closed: bool,
    pub components: Vec<Component>,
    /// The indices of the body's shells that are not to be touched.
    sound: Set<usize>,
    allowance: Allowance,
    pub actions: Actions,
    /// Whether a part of it is beyond [`Allowance::max_crossings`].
    pub is_too_tangled: bool,
    has_overlaps: bool,
}

impl Mender {
    /// For a body of which only the shells that are `faulty` may change.
    pub fn new(body: Body, faulty: impl Fn(usize) -> bool, allowance: Allowance) -> Self {
        let (kind, count) = (body.kind, body.shells.len());
        let is_closed = |(shell, closure): &(Shell, Closure)| {
            *closure == Closure::Closed && shell.is_balanced()
        };
        let component = |(origin, (shell, closure))| Component {
            shell,
            closure,
            origin,
        };
        Self {
            kind,
            has_voids: count > 1,
            was_closed: body.shells.iter().all(is_closed),
            components: body.shells.into_iter().enumerate().map(component).collect(),
            sound: (0..count).filter(|&origin| !faulty(origin)).collect(),
            allowance,
            actions: Actions::default(),
            is_too_tangled: false,
            has_overlaps: false,
        }
    }

    /// For shells that are all meant to be closed, whatever they claim.
    pub fn of_closed(shells: impl IntoIterator<Item = Shell>, allowance: Allowance) -> Self {
        let shells = shells
            .into_iter()
            .map(|shell| (shell, Closure::Closed))
            .collect();
        Self::new(
            Body {
                kind: BodyKind::Solid,
                shells,
            },
            |_| true,
            allowance,
        )
    }

    /// Removes what is there twice. No shape changes.
    pub fn remove_repeats(&mut self) {
        self.run(&[RemoveRepeatedPoints, RemoveDuplicateFaces]);
    }

    /// Joins faces across gaps of no real width.
    pub fn close_seams(&mut self) {
        self.run(&[RemoveSlivers]);
        self.run_and_clean_up(&[WeldCracks, SplitTJunctions]);
    }

    pub fn split_crossing_loops(&mut self) {
        self.run_and_clean_up(&[SplitCrossingLoops]);
    }

    /// Removes faces that bound no material.
    pub fn remove_surplus(&mut self) {
        self.run_and_clean_up(&[RemoveCoveredFaces]);
        self.run_on_closed(RemoveInternalWalls);
    }

    /// Makes neighbours agree. Which way is out is only known once a shell is closed, and is left
    /// to [`Self::assemble`].
    pub fn orient(&mut self) {
        for index in self.faulty() {
            self.actions.add(
                OrientFaces,
                orient::agree(&mut self.components[index].shell),
            );
        }
    }

    /// A rim is a cycle only where the faces along it agree, so they are oriented first.
    pub fn fill_holes(&mut self) {
        self.divide(|mut shell, closure| {
            let fins = if closure == Closure::Closed {
                strays::take_off_fins(&mut shell)
            } else {
                Vec::new()
            };
            [shell].into_iter().chain(fins).collect()
        });
        self.orient();
        self.run_on_closed(FillHoles);
    }

    /// It comes after welding and filling, which may both warp a face.
    pub fn make_planar(&mut self) {
        self.run(&[SplitWarpedFaces]);
    }

    /// Takes the shells apart, gives each the claim that it can keep, and sorts all into bodies
    /// that face outward.
    pub fn assemble(mut self) -> Mended {
        self.separate();
        let allowance = self.allowance;
        for index in self.faulty() {
            let Component { shell, closure, .. } = &mut self.components[index];
            match *closure {
                // A hole that no curved face was made for is still a hole.
                Closure::Closed
                    if !shell.is_closed()
                        && allowance.storage != Storage::Curved
                        && shell.edges_of_kind(EdgeKind::NonManifold).next().is_none()
                        && !can_be_closed(shell, allowance) =>
                {
                    *closure = Closure::Open
                }
                Closure::Open if shell.is_watertight() => *closure = Closure::Closed,
                _ => {}
            }
        }
        let (components, actions) = (self.components, &mut self.actions);
        let bodies = match self.kind {
            BodyKind::Surface => assemble::surfaces(components, allowance, actions),
            kind => assemble::solids(components, kind, self.has_voids, allowance, actions),
        };
        Mended {
            has_overlaps: self.has_overlaps,
            ..Mended::new(bodies, self.actions)
        }
    }

    /// Makes a component of each connected piece, and of each of some bodies that touch.
    pub fn separate(&mut self) {
        self.divide(|shell, closure| {
            wedges::label(&shell, closure == Closure::Closed).split(shell)
        });
    }

    fn divide(&mut self, pieces: impl Fn(Shell, Closure) -> Vec<Shell>) {
        for Component {
            shell,
            closure,
            origin,
        } in std::mem::take(&mut self.components)
        {
            let shells = if self.sound.contains(&origin) {
                vec![shell]
            } else {
                pieces(shell, closure)
            };
            self.components
                .extend(shells.into_iter().map(|shell| Component {
                    shell,
                    closure,
                    origin,
                }));
        }
    }

    fn run(&mut self, steps: &[RepairStep]) {
        self.faulty()
            .for_each(|index| _ = self.run_on(index, steps));
    }

    /// Joining and splitting leave repeats, slivers and junctions of their own.
    fn run_and_clean_up(&mut self, steps: &[RepairStep]) {
        for index in self.faulty() {
            if self.run_on(index, steps) {
                self.run_on(
                    index,
                    &[
                        RemoveRepeatedPoints,
                        RemoveSlivers,
                        SplitTJunctions,
                        RemoveDuplicateFaces,
                    ],
                );
            }
        }
    }

    /// For a step that has a meaning only where there is an inside.
    pub fn run_on_closed(&mut self, step: RepairStep) {
        for index in self.faulty() {
            if self.components[index].closure == Closure::Closed {
                self.run_on(index, &[step]);
            }
        }
    }

    /// Returns whether the steps changed the component.
    fn run_on(&mut self, index: usize, steps: &[RepairStep]) -> bool {
        let mut is_changed = false;
        for &step in steps {
            let count = step.run(&mut self.components[index].shell, self.allowance);
            self.actions.add(step, count);
            is_changed |= count > 0;
        }
        is_changed
    }

    /// The indices of the components that may change.
    fn faulty(&self) -> impl Iterator<Item = usize> + use<> {
        let is_faulty = |index: &usize| !self.sound.contains(&self.components[*index].origin);
        Vec::from_iter((0..self.components.len()).filter(is_faulty)).into_iter()
    }
}

/// Whether it is open only for want of faces that may be added.
fn can_be_closed(shell: &Shell, allowance: Allowance) -> bool {
    FillHoles.run(&mut shell.clone(), allowance) > 0
}
