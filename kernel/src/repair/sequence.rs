//! The whole of a repair, in order.

use super::assemble::{self, Component, MendedBody};
use super::options::Allowance;
use super::steps::RepairStep::{self, *};
use super::steps::{Actions, orient, pinches};
use crate::body::{Body, BodyKind, Closure};
use crate::collections::Set;
use crate::topology::wedges;
use crate::{EdgeKind, Shell};

/// The stages of a repair, after which comes [`Mender::assemble`].
pub(super) const STAGES: [fn(&mut Mender); 7] = [
    Mender::remove_repeats,
    Mender::close_seams,
    Mender::split_crossing_loops,
    Mender::remove_internal_walls,
    Mender::fill_holes,
    Mender::make_planar,
    Mender::cut_at_contacts,
];

/// A body on its way through the stages.
#[derive(Clone)]
pub(super) struct Mender {
    kind: BodyKind,
    has_voids: bool,
    pub components: Vec<Component>,
    /// The indices of the body's shells that are not to be touched.
    sound: Set<usize>,
    /// Whether the body had a non-manifold edge or vertex.
    has_contacts: bool,
    allowance: Allowance,
    pub actions: Actions,
}

impl Mender {
    /// For a body of which only the shells that are `faulty` may change.
    pub fn new(
        body: Body,
        faulty: impl Fn(usize) -> bool,
        has_contacts: bool,
        allowance: Allowance,
    ) -> Self {
        let (kind, count) = (body.kind, body.shells.len());
        let component = |(origin, (shell, closure))| Component {
            shell,
            closure,
            origin,
        };
        Self {
            kind,
            has_voids: count > 1,
            components: body.shells.into_iter().enumerate().map(component).collect(),
            sound: (0..count).filter(|&origin| !faulty(origin)).collect(),
            has_contacts,
            allowance,
            actions: Actions::default(),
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
            false,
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

    pub fn remove_internal_walls(&mut self) {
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
        self.orient();
        self.run_on_closed(FillHoles);
    }

    /// It comes after welding and filling, which may both warp a face.
    pub fn make_planar(&mut self) {
        self.run(&[SplitWarpedFaces]);
    }

    /// Cuts a body that touches itself. Bodies that only touch each other need no cut to be taken
    /// apart.
    pub fn cut_at_contacts(&mut self) {
        if self.has_contacts {
            self.separate();
            let tolerance = self.allowance.negligible();
            self.divide(|shell, closure| match closure {
                Closure::Closed => pinches::cut_at_contacts(shell, tolerance),
                _ => vec![shell],
            });
        }
    }

    /// Takes the shells apart, calls those open that cannot be closed, and sorts all into bodies
    /// that face outward.
    pub fn assemble(mut self) -> (Vec<MendedBody>, Actions) {
        self.separate();
        for index in self.faulty() {
            let component = &mut self.components[index];
            if component.closure == Closure::Closed && is_sheet(&component.shell, self.allowance) {
                component.closure = Closure::Open;
            }
        }
        let bodies = match self.kind {
            BodyKind::Surface => vec![assemble::surface(self.components, &mut self.actions)],
            kind => assemble::solids(self.components, kind, self.has_voids, &mut self.actions),
        };
        (bodies, self.actions)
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
    fn run_on_closed(&mut self, step: RepairStep) {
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

/// Open, and not for want of a face that could have been added.
fn is_sheet(shell: &Shell, allowance: Allowance) -> bool {
    !allowance.close_sheets
        && !shell.is_closed()
        && shell.edges_of_kind(EdgeKind::NonManifold).next().is_none()
        && FillHoles.run(&mut shell.clone(), allowance) == 0
}
