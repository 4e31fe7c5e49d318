//! The loop that inspects a draft and applies remedies, until it is valid or is given up.

use super::inspect::Faults;
use super::{
    Contacts, Finished, Goal, ROUNDS_PER_REACH, Tangles, bodies, contacts, faces, mend_locally,
    round_to_single, snap, tidy,
};
use crate::draft::Sources;
use crate::tolerance::single_step;
use crate::{Finding, Shell, arrangement};

/// A cut or a row of notches is progress, so the count of rounds starts anew after it; but no more
/// often than this. Further contacts are notched, if at all.
const MOST_CUTS: usize = 256;

/// A draft with this many faces for each corner that it began with is only getting worse, and is
/// given up.
const MOST_GROWTH: usize = 4;

/// An arrangement costs far more than any other remedy. A large draft may have this many, and a
/// small one more.
const MOST_ARRANGEMENTS: usize = 6;

pub(super) fn run(draft: Shell, sources: &Sources, goal: Goal) -> Finished {
    debug_assert!(draft.is_balanced());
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
        debug_assert!(work.draft.is_balanced(), "a remedy has opened the surface");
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
        // Snapping only turns a sliver's long side, and at a flat corner of a face no turn does
        // away with it.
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
        // Faces that still seem to cross just after an exact arrangement only come within the
        // tolerance of each other.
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
