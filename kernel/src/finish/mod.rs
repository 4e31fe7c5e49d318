//! The last stage of everything that makes a solid: from a closed surface to bodies that pass
//! `check`.
//!
//! It is iterated snap rounding, after Valque and Lazard (2025), led by our own checker. Each
//! round inspects the faces that changed and applies the mildest remedy that does anything:
//!
//! 1. [`snap`] joins corners and edges that are within reach of each other.
//! 2. [`skins`] cancels faces that then lie back to back.
//! 3. [`faces`] splits those that are warped or pinched.
//! 4. [`bodies`] takes apart bodies that only touch each other.
//! 5. [`crate::arrangement`] resolves faces that cross.
//! 6. [`contacts`] cuts a body that touches itself.
//!
//! An open surface has no inside to arrange by. [`sheets`] gives it the first and the third.
//!
//! Every remedy keeps the surface closed. Where faults outlast a reach it doubles, so that what
//! cannot be told apart becomes one; and a repair lets [`knots`] cut out what is left. What
//! outlasts the last reach is returned as a fault.
//!
//! - **Needs:** a shell in which each edge is used as often one way as the other.
//! - **Fails:** by returning the fault with a body that is closed but not valid.
//! - **Cost:** one inspection of the changed faces if they are valid, and one more for each round.
//!   [`rounds`] bounds how many.

pub(crate) mod bodies;
mod contacts;
mod faces;
mod inspect;
mod knots;
mod rounds;
mod sheets;
mod skins;
mod snap;

pub(crate) use faces::round_to_single;
use inspect::Faults;
use rounds::run;
pub(crate) use sheets::finish_sheet;

use crate::check::conflicts_in_sheet;
use crate::draft::{Sources, Tag};
use crate::edit::Patch;
use crate::error::{Error, Result};
use crate::soup::Soup;
use crate::tolerance::Tolerance;
use crate::topology::wedges::unglued;
use crate::{FaceKey, Finding, Point, Shell, Solid};

/// How many rounds may pass at one reach.
const ROUNDS_PER_REACH: usize = 10;

/// What to do with a body that touches itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Contacts {
    /// Cut it through the contact, into several. No material is lost, so later operations are
    /// exact.
    Cut,
    /// Draw its two sides a few tolerances apart, or notch it. Bodies that cross are arranged
    /// first, and so become one, and those that only touch each other are taken apart.
    Part,
    /// Take a notch of a few tolerances out of the contact, and out of those between bodies. No
    /// body is divided or gains inner faces, and no file can join two by their equal points.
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

/// What the faces of a result must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Polygons,
    Triangles,
    /// Triangles whose coordinates are `f32`.
    SingleTriangles,
}

/// What a finished solid must be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    /// What it is checked with.
    pub tolerance: Tolerance,
    /// What to do where it touches itself.
    pub contacts: Contacts,
    pub(crate) tangles: Tangles,
    pub(crate) form: Form,
    /// Whether it holds several bodies that are known to overlap, and are to become one.
    pub(crate) unites: bool,
    /// How far the surface may move where [`knots`] are cut out; with `None` none is.
    pub(crate) leeway: Option<f64>,
    /// An exact arrangement takes time for each pair of triangles that cross, and a scribble has
    /// quadratically many. A draft with more than this is given up.
    pub(crate) most_crossings: usize,
}

impl Goal {
    /// Polygons that are valid at a tolerance.
    pub fn new(tolerance: Tolerance, contacts: Contacts) -> Self {
        Self {
            tolerance,
            contacts,
            tangles: Tangles::KeepAll,
            form: Form::Polygons,
            unites: false,
            leeway: None,
            most_crossings: 10_000,
        }
    }
}

/// What finishing made of a surface.
#[derive(Default)]
pub struct Finished {
    /// Each is an outer shell together with its voids. All are closed, also those that are not
    /// valid.
    pub bodies: Vec<Shell>,
    /// What is wrong with the first body that could not be made valid.
    pub fault: Option<Finding>,
    /// Whether faces were cut along each other, which can leave gaps of any size.
    pub is_arranged: bool,
    /// One side of the faces that lay back to back, and were taken out.
    pub(crate) skins: Option<Shell>,
    /// Whether it was given up for having more than [`Goal::most_crossings`].
    pub(crate) is_too_tangled: bool,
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

/// Valid bodies of a shell in which each edge is used as often one way as the other. A valid one
/// comes back as it is.
pub(crate) fn finish(mut shell: Shell, goal: Goal) -> Finished {
    let mut sources = Sources::default();
    sources.tag(&mut shell, false);
    run(shell, &sources, goal)
}

/// As [`finish`], for a shell whose sound faces must stay as they are. Also returns how many faces
/// were at fault.
///
/// Only a body that crosses nowhere is cut: the contacts that an arrangement leaves follow its
/// curves, and cuts along them would divide every face.
pub(crate) fn finish_faults(mut shell: Shell, mut goal: Goal) -> (Finished, usize) {
    let mut sources = Sources::default();
    sources.tag(&mut shell, false);
    let faults = Faults::of(&shell, goal);
    let crosses = goal.unites || faults.as_ref().is_some_and(|own| own.crossing.is_some());
    if goal.contacts == Contacts::Cut && crosses {
        goal.contacts = Contacts::Part;
    }
    let count = Faults::trust_the_rest(faults.as_ref(), &mut shell);
    (run(shell, &sources, goal), count)
}

/// As [`finish`], for a draft from the arrangement. Faces that have not changed are taken to be
/// valid.
pub(crate) fn finish_draft(mut draft: Shell, sources: &Sources, goal: Goal) -> Finished {
    tidy(&mut draft, goal);
    run(draft, sources, goal)
}

/// A draft from the arrangement as an operand for the next. Its contacts stay, since a later tool
/// may fill them: they are only unglued.
pub(crate) fn make_operand(mut draft: Shell, goal: Goal) -> Shell {
    let (tolerance, reach) = (goal.tolerance, goal.tolerance.first_reach(0.0));
    tidy(&mut draft, goal);
    for round in 0..ROUNDS_PER_REACH {
        let Some(faults) = Faults::of(&draft, goal) else {
            return draft;
        };
        faults.mark(&mut draft);
        if !mend_locally(
            &mut draft,
            &faults,
            tolerance,
            reach,
            round,
            &mut Soup::default(),
        ) {
            break;
        }
        tidy(&mut draft, goal);
    }
    unglued(&draft)
}

/// Merges the changed faces of a draft, which may be open, and returns the faces that have a part
/// in some fault of theirs. It mends nothing.
pub(crate) fn tidy_and_inspect(draft: &mut Shell, tolerance: Tolerance) -> Vec<FaceKey> {
    let goal = Goal::new(tolerance, Contacts::Cut);
    tidy(draft, goal);
    if draft.is_watertight() {
        return Faults::of(draft, goal)
            .map_or(Vec::new(), |faults| Vec::from_iter(faults.suspects));
    }
    let is_changed = |key: &FaceKey| Tag(draft.faces[*key].source).is_changed();
    let misshapen = Faults::of_faces(draft, tolerance)
        .into_iter()
        .flat_map(|faults| faults.suspects);
    let mut conflicts = conflicts_in_sheet(draft, tolerance);
    conflicts.retain(|pair| pair.iter().any(is_changed));
    misshapen
        .filter(is_changed)
        .chain(conflicts.into_flattened())
        .collect()
}

/// Applies the first of the remedies that need no arrangement to do anything, and returns whether
/// one did.
fn mend_locally(
    draft: &mut Shell,
    faults: &Faults,
    tolerance: Tolerance,
    reach: f64,
    round: usize,
    skins: &mut Soup,
) -> bool {
    let apply =
        |patch: Option<Patch>, draft: &mut Shell| patch.map(|patch| patch.apply(draft)).is_some();
    let mut snap = |draft: &mut Shell| snap::snap(draft, tolerance, reach);
    let mut cancel =
        |draft: &mut Shell| apply(skins::cancel(draft, &faults.overlaps, reach, skins), draft);
    // They take turns to go first, or snapping that does not end would keep a skin from ever being
    // cancelled.
    let mut remedies: [&mut dyn FnMut(&mut Shell) -> bool; 2] = [&mut snap, &mut cancel];
    remedies.rotate_left(round % 2);
    let is_joined = remedies.iter_mut().any(|remedy| remedy(draft));
    is_joined || apply(faces::split(draft, &faults.misshapen, tolerance), draft)
}

/// Removes what a remedy leaves behind that is valid but needless.
fn tidy(draft: &mut Shell, goal: Goal) {
    match goal.form {
        Form::Polygons => faces::merge(draft, goal.tolerance),
        Form::Triangles => {}
        Form::SingleTriangles => round_to_single(draft),
    }
}
