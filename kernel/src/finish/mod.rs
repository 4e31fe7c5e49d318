//! The last stage of everything that makes a solid: from a closed surface to bodies that pass `check`.
//!
//! It is iterated snap rounding, after Lazard and Valque (SGP 2025), led by our own checker. Each round inspects the
//! faces that changed and applies the mildest remedy that does anything:
//!
//! 1. [`snap`] joins corners and edges that are within reach of each other.
//! 2. [`skins`] cancels faces that then lie back to back.
//! 3. [`faces`] splits those that are warped or pinched.
//! 4. [`bodies`] takes apart bodies that only touch each other.
//! 5. [`crate::arrangement`] resolves faces that cross.
//! 6. [`contacts`] cuts a body that touches itself.
//!
//! Every remedy keeps the surface closed. Where faults outlast a reach it doubles, so that what cannot be told apart
//! becomes one. What outlasts the last reach is returned as a fault.

mod bodies;
mod contacts;
mod faces;
mod inspect;
pub(crate) mod rounding;
mod skins;
mod snap;

use inspect::Faults;

use crate::draft::Sources;
use crate::error::{Error, Result};
use crate::tolerance::{Tolerance, single_step};
use crate::{Finding, Point, Shell, Solid, arrangement};

/// How many rounds may pass at one reach.
const ROUNDS_PER_REACH: usize = 8;

/// Each cut costs two booleans on a whole body. Beyond this many, contacts are notched.
const MOST_CUTS: usize = 256;

/// What to do with a body that touches itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contacts {
    /// Cut it through the contact, into several. No material is lost, so later operations are exact.
    Cut,
    /// Take a notch of a few tolerances out of the contact. It stays one body, and gains no inner faces.
    Notch,
}

/// What a finished solid must be.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// What it is checked with.
    pub tolerance: Tolerance,
    /// What to do where it touches itself.
    pub contacts: Contacts,
    /// Whether what the surface winds around backwards is material. In a boolean it can only be due to rounding.
    pub(crate) keeps_inverted: bool,
    /// Whether its faces must be triangles and its coordinates `f32`.
    pub(crate) is_mesh: bool,
}

impl Goal {
    /// Polygons that are valid at a tolerance.
    pub fn new(tolerance: Tolerance, contacts: Contacts) -> Self {
        Self { tolerance, contacts, keeps_inverted: true, is_mesh: false }
    }
}

/// What finishing made of a surface.
#[derive(Default)]
pub struct Finished {
    /// Each is an outer shell together with its voids. All are closed, also those that are not valid.
    pub bodies: Vec<Shell>,
    /// What is wrong with the first body that could not be made valid.
    pub fault: Option<Finding>,
    /// The first fault that the surface had, if it had any.
    pub mended: Option<Finding>,
    /// A place where faces crossed, and were cut back to the outside.
    pub untangled: Option<Point>,
}

impl Finished {
    /// The solids, if all are valid.
    pub(crate) fn into_solids(self) -> Result<Vec<Solid>> {
        match self.fault {
            Some(fault) => Err(Error::Invalid { rule: fault.rule, at: fault.at }),
            None => self.bodies.into_iter().map(Solid::try_from).collect(),
        }
    }
}

/// Valid bodies of a shell in which each edge is used as often one way as the other. A valid one comes back as it is.
pub fn finish(mut shell: Shell, goal: Goal) -> Finished {
    debug_assert!(shell.is_balanced());
    let mut sources = Sources::default();
    sources.tag(&mut shell, false);
    run(shell, &sources, goal)
}

/// As [`finish`], for a draft from the arrangement. Faces that have not changed are taken to be valid.
pub(crate) fn finish_draft(mut draft: Shell, sources: &Sources, goal: Goal) -> Finished {
    tidy(&mut draft, goal);
    run(draft, sources, goal)
}

fn run(draft: Shell, sources: &Sources, goal: Goal) -> Finished {
    let Some(bounds) = draft.bounds() else { return Finished::default() };
    let step = if goal.is_mesh { single_step(&bounds) } else { 0.0 };
    let reaches = [goal.tolerance.first_reach(step), goal.tolerance.last_reach(step, &bounds)];
    let mut finisher = Finisher { goal, reaches, cuts: 0, result: Finished::default() };
    let mut pending = vec![Work { draft, reach: reaches[0], rounds: 0, mildest: None }];
    while let Some(work) = pending.pop() {
        pending.extend(finisher.round(work).into_iter().rev());
    }
    for body in &mut finisher.result.bodies {
        sources.restore(body);
        body.tolerance = Some(goal.tolerance.length());
    }
    finisher.result
}

/// Removes what a remedy leaves behind that is valid but needless, and gives the faces the form of the goal.
fn tidy(draft: &mut Shell, goal: Goal) {
    if goal.is_mesh {
        rounding::round(draft);
        faces::triangulate(draft);
    } else {
        faces::merge(draft, goal.tolerance);
    }
}

/// A draft on its way.
struct Work {
    draft: Shell,
    reach: f64,
    /// How many have passed at this reach.
    rounds: usize,
    /// What the first reach made of it, and its fault: the result if wider ones do not help.
    mildest: Option<(Shell, Finding)>,
}

struct Finisher {
    goal: Goal,
    /// The first and the last.
    reaches: [f64; 2],
    cuts: usize,
    result: Finished,
}

impl Finisher {
    /// Returns what needs another round.
    fn round(&mut self, mut work: Work) -> Vec<Work> {
        let tolerance = self.goal.tolerance;
        let faults = match Faults::of(&work.draft, tolerance) {
            Some(faults) => faults,
            None => match bodies::sort(std::mem::take(&mut work.draft), tolerance) {
                Ok(bodies) => {
                    self.result.bodies.extend(bodies);
                    return Vec::new();
                }
                Err(refused) => {
                    work.draft = refused.0;
                    refused.1
                }
            },
        };
        faults.mark(&mut work.draft);
        self.result.mended.get_or_insert_with(|| faults.worst.clone());
        let cuts = self.cuts;
        let remedied = if work.rounds < ROUNDS_PER_REACH { self.remedy(&work, &faults) } else { None };
        let Some(drafts) = remedied else { return self.widen(work, faults).into_iter().collect() };
        let is_whole = drafts.len() == 1;
        let next = |mut draft: Shell| {
            tidy(&mut draft, self.goal);
            let rounds = if self.cuts > cuts { 0 } else { work.rounds + 1 };
            Work { draft, reach: work.reach, rounds, mildest: work.mildest.take().filter(|_| is_whole) }
        };
        drafts.into_iter().map(next).collect()
    }

    fn remedy(&mut self, Work { draft, reach, .. }: &Work, faults: &Faults) -> Option<Vec<Shell>> {
        let (tolerance, reach) = (self.goal.tolerance, *reach);
        let mended = snap::snap(draft, tolerance, reach)
            .or_else(|| skins::cancel(draft, &faults.overlaps, reach))
            .or_else(|| faces::split(draft, &faults.misshapen, tolerance));
        if let Some(mended) = mended {
            return Some(vec![mended]);
        }
        if let Some(bodies) = bodies::separate(draft, tolerance) {
            return Some(bodies);
        }
        if let Some(at) = faults.crossing {
            self.result.untangled.get_or_insert(at);
            return Some(vec![arrangement::untangle(draft, self.goal.keeps_inverted).ok()?]);
        }
        if self.goal.contacts == Contacts::Cut
            && self.cuts < MOST_CUTS
            && let Some(halves) = contacts::cut(draft, &faults.contacts, reach)
        {
            self.cuts += 1;
            return Some(halves);
        }
        contacts::notch(draft, &faults.contacts, reach, tolerance.notch(reach)).map(|notched| vec![notched])
    }

    /// The work at twice the reach; or `None`, with the work given up.
    fn widen(&mut self, work: Work, faults: Faults) -> Option<Work> {
        let mildest = work.mildest.unwrap_or_else(|| (work.draft.clone(), faults.worst));
        if 2.0 * work.reach <= self.reaches[1] {
            return Some(Work { draft: work.draft, reach: 2.0 * work.reach, rounds: 0, mildest: Some(mildest) });
        }
        self.result.bodies.push(mildest.0);
        self.result.fault.get_or_insert(mildest.1);
        None
    }
}
