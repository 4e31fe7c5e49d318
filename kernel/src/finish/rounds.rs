//! The loop that inspects a draft and applies remedies, until it is valid or is given up.

use super::inspect::Faults;
use super::{
    Contacts, Finished, Form, Goal, ROUNDS_PER_REACH, Tangles, bodies, contacts, faces, knots,
    mend_locally, snap, tidy,
};
use crate::draft::Sources;
use crate::soup::Soup;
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

/// Knots are cut out this often, with a further ring of faces every other time.
const MOST_EXCISIONS: usize = 6;

pub(super) fn run(draft: Shell, sources: &Sources, goal: Goal) -> Finished {
    debug_assert!(draft.is_balanced());
    let Some(bounds) = draft.bounds() else {
        return Finished::default();
    };
    let step = if goal.form == Form::SingleTriangles {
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
        skins: Soup::default(),
        result: Finished::default(),
    };
    let mut pending = vec![Work {
        draft,
        reach: reaches[0],
        rounds: 0,
        is_untangled: false,
        mildest: None,
        excisions: 0,
    }];
    while let Some(work) = pending.pop() {
        pending.extend(finisher.round(work).into_iter().rev());
    }
    for body in &mut finisher.result.bodies {
        sources.restore(body);
        body.tolerance = Some(goal.tolerance.length());
    }
    let mut skins = (finisher.skins.face_count() > 0).then(|| finisher.skins.stitch());
    skins.iter_mut().for_each(|skins| sources.restore(skins));
    Finished {
        skins,
        ..finisher.result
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
    /// How often its knots have been cut out.
    excisions: usize,
}

struct Finisher {
    goal: Goal,
    /// The first and the last.
    reaches: [f64; 2],
    most_faces: usize,
    /// How many more faces may go through an arrangement.
    effort: usize,
    cuts: usize,
    skins: Soup,
    result: Finished,
}

impl Finisher {
    /// Returns what needs another round.
    fn round(&mut self, mut work: Work) -> Vec<Work> {
        debug_assert!(work.draft.is_balanced(), "a remedy has opened the surface");
        let tolerance = self.goal.tolerance;
        let mut faults = Faults::of(&work.draft, self.goal);
        // Remedies work on polygons, since new diagonals would cross what they have just joined.
        if faults.is_none()
            && self.goal.form != Form::Polygons
            && faces::triangulate(&mut work.draft, self.reaches[0])
        {
            tidy(&mut work.draft, self.goal);
            faults = Faults::of(&work.draft, self.goal);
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
        // Polygons must stay marked to be merged. Triangles that have passed need no second look.
        if self.goal.form == Form::Triangles {
            Faults::trust_the_rest(Some(&faults), &mut work.draft);
        }
        self.result
            .mended
            .get_or_insert_with(|| faults.worst.clone());
        let cuts = self.cuts;
        self.result.is_too_tangled |= faults.crossings > self.goal.most_crossings;
        if faults.crossings > self.goal.most_crossings || work.draft.faces.len() > self.most_faces {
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
                excisions: work.excisions,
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
        if self.goal.form != Form::Polygons
            && rounds >= ROUNDS_PER_REACH / 2
            && let Some(patch) = snap::collapse(draft, &faults.misshapen, reach)
        {
            patch.apply(draft);
            return Some(vec![std::mem::take(draft)]);
        }
        // What an arrangement has cut off need not be snapped to the rest.
        if self.goal.contacts == Contacts::Part
            && work.is_untangled
            && let Some(bodies) = bodies::separate(draft, tolerance, false)
        {
            return Some(bodies);
        }
        // Joining every two edges that cross in one plane would only multiply what the first
        // arrangement has to do.
        let awaits_arrangement = self.goal.contacts == Contacts::Part
            && !self.result.is_arranged
            && (self.goal.unites || faults.crossing.is_some());
        if awaits_arrangement {
            faults.mark_local(draft);
        }
        if mend_locally(draft, faults, tolerance, reach, rounds, &mut self.skins) {
            return Some(vec![std::mem::take(draft)]);
        }
        // Faces that still seem to cross just after an exact arrangement only come within the
        // tolerance of each other.
        let overlap = (self.goal.unites && !self.result.is_arranged).then_some(faults.worst.at);
        let crossing = faults.crossing.or(overlap).filter(|_| !work.is_untangled);
        if (crossing.is_none() || self.goal.contacts != Contacts::Part)
            && let Some(bodies) =
                bodies::separate(draft, tolerance, self.goal.contacts == Contacts::Notch)
        {
            return Some(bodies);
        }
        if self.goal.contacts == Contacts::Part
            && crossing.is_none()
            && let Some(parted) = contacts::draw_apart(draft, tolerance.notch(reach), tolerance)
        {
            work.is_untangled = false;
            return Some(vec![parted]);
        }
        self.effort = self.effort.checked_sub(draft.faces.len())?;
        if let Some(at) = crossing {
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

    /// The work with its knots cut out, or else at twice the reach; or `None`, with the work given
    /// up.
    fn widen(&mut self, mut work: Work, faults: Faults) -> Option<Work> {
        let mildest = work
            .mildest
            .unwrap_or_else(|| (work.draft.clone(), faults.worst));
        if let Some(leeway) = self.goal.leeway.filter(|_| work.excisions < MOST_EXCISIONS)
            && let Some(patch) = knots::cut_out(&work.draft, work.excisions.div_ceil(2), leeway)
        {
            patch.apply(&mut work.draft);
            let (mildest, excisions) = (Some(mildest), work.excisions + 1);
            return Some(Work {
                rounds: 0,
                is_untangled: false,
                mildest,
                excisions,
                ..work
            });
        }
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
