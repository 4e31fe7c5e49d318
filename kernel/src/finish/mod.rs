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

pub(crate) mod bodies;
mod contacts;
mod faces;
mod inspect;
mod skins;
mod snap;

pub(crate) use faces::round_to_single;
use inspect::Faults;

use crate::draft::Sources;
use crate::edit::Patch;
use crate::error::{Error, Result};
use crate::tolerance::{Tolerance, single_step};
use crate::topology::wedges::unglued;
use crate::{Finding, Point, Shell, Solid, arrangement};

/// How many rounds may pass at one reach.
const ROUNDS_PER_REACH: usize = 10;

/// A cut or a row of notches is progress, so the count of rounds starts anew after it; but no more often than this.
/// Further contacts are notched, if at all.
const MOST_CUTS: usize = 256;

/// A draft with this many faces for each corner that it began with is only getting worse, and is given up.
const MOST_GROWTH: usize = 4;

/// An arrangement costs far more than any other remedy. A large draft may have this many, and a small one more.
const MOST_ARRANGEMENTS: usize = 6;

/// What to do with a body that touches itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Contacts {
    /// Cut it through the contact, into several. No material is lost, so later operations are exact.
    Cut,
    /// Take a notch of a few tolerances out of the contact, and out of those between bodies. No body is divided or gains
    /// inner faces, and no file can join two by their equal points.
    Notch,
}

/// What to do with a surface that passes through itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tangles {
    /// Keep all that it winds around, either way.
    KeepAll,
    /// Leave out what it winds around backwards. In a boolean that can only be due to rounding.
    KeepPositive,
    /// Leave it as a fault.
    Refuse,
}

/// What a finished solid must be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    /// What it is checked with.
    pub tolerance: Tolerance,
    /// What to do where it touches itself.
    pub contacts: Contacts,
    pub(crate) tangles: Tangles,
    /// Whether its faces must be triangles and its coordinates `f32`.
    pub(crate) is_mesh: bool,
}

impl Goal {
    /// Polygons that are valid at a tolerance.
    pub fn new(tolerance: Tolerance, contacts: Contacts) -> Self {
        Self {
            tolerance,
            contacts,
            tangles: Tangles::KeepAll,
            is_mesh: false,
        }
    }
}

/// What finishing made of a surface.
#[derive(Default)]
pub struct Finished {
    /// Each is an outer shell together with its voids. All are closed, also those that are not valid.
    pub bodies: Vec<Shell>,
    /// What is wrong with the first body that could not be made valid.
    pub fault: Option<Finding>,
    /// Whether faces were cut along each other, which can leave gaps of any size.
    pub is_arranged: bool,
    /// The first fault that the surface had, if it had any.
    pub(crate) mended: Option<Finding>,
    /// A point where faces crossed, and were cut back to the outside.
    pub(crate) untangled: Option<Point>,
}

impl Finished {
    /// The solids, if all are valid.
    pub(crate) fn into_solids(self) -> Result<Vec<Solid>> {
        match self.fault {
            Some(fault) => Err(Error::Invalid {
                rule: fault.rule,
                at: fault.at,
            }),
            None => self.bodies.into_iter().map(Solid::try_from).collect(),
        }
    }
}

/// Valid bodies of a shell in which each edge is used as often one way as the other. A valid one comes back as it is.
pub(crate) fn finish(mut shell: Shell, goal: Goal) -> Finished {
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

/// A draft from the arrangement as an operand for the next. Its contacts stay, since a later tool may fill them: they are
/// only unglued.
pub(crate) fn make_operand(mut draft: Shell, goal: Goal) -> Shell {
    let (tolerance, reach) = (goal.tolerance, goal.tolerance.first_reach(0.0));
    tidy(&mut draft, goal);
    for round in 0..ROUNDS_PER_REACH {
        let Some(faults) = Faults::of(&draft, tolerance) else {
            return draft;
        };
        faults.mark(&mut draft);
        if !mend_locally(&mut draft, &faults, tolerance, reach, round) {
            break;
        }
        tidy(&mut draft, goal);
    }
    unglued(&draft)
}

/// Applies the first of the remedies that need no arrangement to do anything, and returns whether one did.
fn mend_locally(
    draft: &mut Shell,
    faults: &Faults,
    tolerance: Tolerance,
    reach: f64,
    round: usize,
) -> bool {
    let apply =
        |patch: Option<Patch>, draft: &mut Shell| patch.map(|patch| patch.apply(draft)).is_some();
    let snap = |draft: &mut Shell| snap::snap(draft, tolerance, reach);
    let cancel = |draft: &mut Shell| apply(skins::cancel(draft, &faults.overlaps, reach), draft);
    // They take turns to go first, or snapping that does not end would keep a skin from ever being cancelled.
    let is_joined = if round.is_multiple_of(2) {
        snap(draft) || cancel(draft)
    } else {
        cancel(draft) || snap(draft)
    };
    is_joined || apply(faces::split(draft, &faults.misshapen, tolerance), draft)
}

fn run(draft: Shell, sources: &Sources, goal: Goal) -> Finished {
    let Some(bounds) = draft.bounds() else {
        return Finished::default();
    };
    let step = if goal.is_mesh {
        single_step(&bounds)
    } else {
        0.0
    };
    let reaches = [
        goal.tolerance.first_reach(step),
        goal.tolerance.last_reach(step, &bounds),
    ];
    let mut finisher = Finisher {
        goal,
        reaches,
        most_faces: MOST_GROWTH * draft.half_edges.len().max(256),
        effort: MOST_ARRANGEMENTS * draft.faces.len().max(50_000),
        cuts: 0,
        result: Finished::default(),
    };
    let mut pending = vec![Work {
        draft,
        reach: reaches[0],
        rounds: 0,
        is_untangled: false,
        mildest: None,
    }];
    while let Some(work) = pending.pop() {
        pending.extend(finisher.round(work).into_iter().rev());
    }
    for body in &mut finisher.result.bodies {
        sources.restore(body);
        body.tolerance = Some(goal.tolerance.length());
    }
    finisher.result
}

/// Removes what a remedy leaves behind that is valid but needless.
fn tidy(draft: &mut Shell, goal: Goal) {
    if goal.is_mesh {
        round_to_single(draft);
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
    /// Whether its last arrangement was to untangle it.
    is_untangled: bool,
    /// What the first reach made of it, and its fault: the result if wider ones do not help.
    mildest: Option<(Shell, Finding)>,
}

struct Finisher {
    goal: Goal,
    /// The first and the last.
    reaches: [f64; 2],
    most_faces: usize,
    /// How many more faces may go through an arrangement.
    effort: usize,
    cuts: usize,
    result: Finished,
}

impl Finisher {
    /// Returns what needs another round.
    fn round(&mut self, mut work: Work) -> Vec<Work> {
        let tolerance = self.goal.tolerance;
        let mut faults = Faults::of(&work.draft, tolerance);
        // Remedies work on polygons, since new diagonals would cross what they have just joined.
        if faults.is_none()
            && self.goal.is_mesh
            && faces::triangulate(&mut work.draft, self.reaches[0])
        {
            round_to_single(&mut work.draft);
            faults = Faults::of(&work.draft, tolerance);
        }
        let faults = match faults {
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
        self.result
            .mended
            .get_or_insert_with(|| faults.worst.clone());
        let cuts = self.cuts;
        if faults.is_hopeless() || work.draft.faces.len() > self.most_faces {
            self.give_up(work.mildest.unwrap_or((work.draft, faults.worst)));
            return Vec::new();
        }
        let remedied = if work.rounds < ROUNDS_PER_REACH {
            self.remedy(&mut work, &faults)
        } else {
            None
        };
        let Some(drafts) = remedied else {
            return self.widen(work, faults).into_iter().collect();
        };
        let is_whole = drafts.len() == 1;
        let next = |mut draft: Shell| {
            tidy(&mut draft, self.goal);
            let rounds = if self.cuts > cuts { 0 } else { work.rounds + 1 };
            Work {
                draft,
                reach: work.reach,
                rounds,
                is_untangled: work.is_untangled,
                mildest: work.mildest.take().filter(|_| is_whole),
            }
        };
        drafts.into_iter().map(next).collect()
    }

    fn remedy(&mut self, work: &mut Work, faults: &Faults) -> Option<Vec<Shell>> {
        let (tolerance, draft, reach, rounds) = (
            self.goal.tolerance,
            &mut work.draft,
            work.reach,
            work.rounds,
        );
        // Snapping only turns a sliver's long side, and at a flat corner of a face no turn does away with it.
        if self.goal.is_mesh
            && rounds >= ROUNDS_PER_REACH / 2
            && let Some(patch) = snap::collapse(draft, &faults.misshapen, reach)
        {
            patch.apply(draft);
            return Some(vec![std::mem::take(draft)]);
        }
        if mend_locally(draft, faults, tolerance, reach, rounds) {
            return Some(vec![std::mem::take(draft)]);
        }
        if let Some(bodies) =
            bodies::separate(draft, tolerance, self.goal.contacts == Contacts::Notch)
        {
            return Some(bodies);
        }
        self.effort = self.effort.checked_sub(draft.faces.len())?;
        // Faces that still seem to cross just after an exact arrangement only come within the tolerance of each other.
        if let Some(at) = faults.crossing.filter(|_| !work.is_untangled) {
            (self.goal.tangles != Tangles::Refuse).then_some(())?;
            self.result.untangled.get_or_insert(at);
            self.result.is_arranged = true;
            work.is_untangled = true;
            return Some(vec![
                arrangement::untangle(draft, self.goal.tangles == Tangles::KeepAll).ok()?,
            ]);
        }
        work.is_untangled = false;
        if self.goal.contacts == Contacts::Cut
            && self.cuts < MOST_CUTS
            && let Some(halves) = contacts::cut(draft, &faults.contacts, reach)
        {
            self.cuts += 1;
            return Some(halves);
        }
        let (notched, has_more) =
            contacts::notch(draft, &faults.contacts, reach, tolerance.notch(reach))?;
        self.cuts += usize::from(has_more && self.cuts < MOST_CUTS);
        Some(vec![notched])
    }

    /// The work at twice the reach; or `None`, with the work given up.
    fn widen(&mut self, work: Work, faults: Faults) -> Option<Work> {
        let mildest = work
            .mildest
            .unwrap_or_else(|| (work.draft.clone(), faults.worst));
        if work.reach > 0.0 && 2.0 * work.reach <= self.reaches[1] {
            return Some(Work {
                reach: 2.0 * work.reach,
                rounds: 0,
                mildest: Some(mildest),
                ..work
            });
        }
        self.give_up(mildest);
        None
    }

    fn give_up(&mut self, (draft, fault): (Shell, Finding)) {
        self.result.bodies.push(draft);
        self.result.fault.get_or_insert(fault);
    }
}
