//! Mends shells. Each step is a file; `pipeline` runs them in order, and `verdict` keeps only what is an improvement.

mod assemble;
mod doubles;
mod facets;
mod fill;
mod folds;
mod loops;
pub(crate) mod orient;
mod pinches;
mod pipeline;
mod seams;
mod specks;
mod verdict;
mod warps;

pub use facets::Facets;
pub(crate) use pipeline::mend_operand;
use pipeline::repair_body;
pub use pipeline::{Mended, MendedBody};
pub use seams::closed_by_welding;

use strum::{Display, IntoStaticStr, VariantArray};

use crate::body::{Body, BodyKind, Closure};
use crate::check::{CheckOptions, Criteria, Finding};
use crate::error::{Error, Result, variant_named};
use crate::tolerance::{Precision, Tolerance, building, ratio};
use crate::topology::wedges;
use crate::{Shell, Solid};

/// One kind of mending, in the order that a whole repair runs them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum RepairStep {
    /// Merges corners of a loop that are within the tolerance of the one before. Counts corners.
    RemoveRepeatedPoints,
    /// Removes faces and holes that are no wider than the tolerance. Counts them.
    RemoveSlivers,
    /// Merges boundary vertices, at a distance that rises from the tolerance to the largest gap. Counts vertices.
    WeldCracks,
    /// Splits boundary edges at the boundary vertices that lie on them. Counts splits.
    SplitTJunctions,
    /// Splits loops where they cross or touch themselves, and makes holes of keyholes. Counts faces.
    SplitCrossingLoops,
    /// Removes further copies of a face, and both copies of a wall between two bodies. Counts faces.
    RemoveDuplicateFaces,
    /// Removes partitions and fins that lie inside the material. Counts faces.
    RemoveInternalWalls,
    /// Makes faces agree, holes run against outlines, bodies face outward and cavities inward. Counts faces.
    OrientFaces,
    /// Closes holes, unless that would invent a large surface. Counts rims.
    FillHoles,
    /// Splits faces that are not planar into ones that are. A corner that is off by under a hundredth of the largest gap
    /// is moved onto the plane instead, if no other face suffers. Counts faces.
    SplitWarpedFaces,
    /// Gives bodies that only touch vertices of their own, so that they are separate components. Counts bodies.
    SeparateBodies,
}

impl RepairStep {
    /// Every variant, in order.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// Its name in reports and on the command line.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

impl std::str::FromStr for RepairStep {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        variant_named(name, "there is no repair step of that name")
    }
}

/// How far a repair may go.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RepairOptions {
    /// The tolerance in metres. With `None` it is the precision that the file states, or a shell's
    /// [own](Shell::tolerance).
    pub tolerance: Option<f64>,
    /// The widest crack to weld, in metres: 0.1 mm by default.
    pub max_gap: f64,
    /// Closes a sheet that claims to be closed, however large the new surface, instead of marking it open.
    pub close_sheets: bool,
    /// Joins the open shells of a model's representation or item where they share edges.
    pub sew: bool,
    /// Makes solids of a model's surface models and face sets that turn out to be closed.
    pub promote: bool,
}

impl Default for RepairOptions {
    fn default() -> Self {
        Self { tolerance: None, max_gap: building::WIDEST_CRACK, close_sheets: false, sew: false, promote: false }
    }
}

/// [`RepairOptions`] resolved for one body, in its own unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    /// What the result is checked with.
    pub criteria: Criteria<'static>,
    /// The furthest that a vertex may move in one weld.
    pub max_gap: f64,
    /// See [`RepairOptions::close_sheets`].
    pub close_sheets: bool,
    /// See [`RepairOptions::promote`].
    pub promote: bool,
}

impl Allowance {
    /// For a body from a file.
    pub fn new(options: &RepairOptions, precision: Precision) -> Self {
        Self {
            criteria: Criteria::new(precision, options.tolerance),
            max_gap: (options.max_gap / precision.unit()).max(0.0),
            close_sheets: options.close_sheets,
            promote: options.promote,
        }
    }

    /// For a shell in metres.
    fn of_shell(options: &RepairOptions, shell: &Shell) -> Self {
        let tolerance = Tolerance::new(options.tolerance.unwrap_or_else(|| shell.tolerance()));
        Self { criteria: Criteria::in_metres(tolerance), ..Self::new(options, Precision::new(None, 1.0)) }
    }

    /// No tolerance is below the rounding of the shell's coordinates.
    fn for_shell(self, shell: &Shell) -> Self {
        let noise = shell.noise();
        Self { criteria: self.criteria.above(noise), max_gap: self.max_gap.max(noise), ..self }
    }

    /// Detail up to this size is an accident.
    fn negligible(&self) -> f64 {
        self.criteria.tolerance.length().min(self.max_gap)
    }

    /// Distances to weld at, each ten times the one before.
    fn gaps(&self) -> impl Iterator<Item = f64> {
        let (first, cap) = (self.negligible().max(self.max_gap * ratio::WRITTEN), self.max_gap);
        std::iter::successors(Some(first), move |&gap| (gap < cap).then(|| (gap * 10.0).min(cap)))
    }
}

/// How often each step changed something.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Actions([usize; RepairStep::ALL.len()]);

impl Actions {
    fn add(&mut self, step: RepairStep, count: usize) -> usize {
        self.0[step as usize] += count;
        count
    }

    /// Adds the counts of a further repair.
    pub fn merge(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(count, more)| *count += more);
    }

    /// The steps that changed something, with their counts.
    pub fn to_vec(&self) -> Vec<(RepairStep, usize)> {
        RepairStep::ALL.iter().copied().zip(self.0).filter(|(_, count)| *count > 0).collect()
    }
}

/// What [`Shell::repair`] made of a shell.
#[derive(Clone, Debug)]
pub struct Repaired {
    pub(crate) solids: Vec<Solid>,
    pub(crate) rest: Vec<Shell>,
    pub(crate) actions: Vec<(RepairStep, usize)>,
    pub(crate) remaining: Vec<Finding>,
}

impl Repaired {
    /// The closed bodies, with their cavities as voids.
    pub fn solids(&self) -> &[Solid] {
        &self.solids
    }

    /// The same, to keep.
    pub fn into_solids(self) -> Vec<Solid> {
        self.solids
    }

    /// What is not a solid: sheets, and what could not be mended.
    pub fn rest(&self) -> &[Shell] {
        &self.rest
    }

    /// The steps that changed something, with their counts.
    pub fn actions(&self) -> &[(RepairStep, usize)] {
        &self.actions
    }

    /// What is still wrong. Elements refer to the solid or shell where each was found.
    pub fn remaining(&self) -> &[Finding] {
        &self.remaining
    }
}

impl Shell {
    /// Runs one step, and returns how much it changed. If that is not 0, all keys are void; faces keep their sources.
    /// Unlike [`Self::repair`], it does not check the result.
    pub fn apply_repair(&mut self, step: RepairStep, options: &RepairOptions) -> usize {
        let allowance = Allowance::of_shell(options, self).for_shell(self);
        run_step(self, step, allowance)
    }

    /// Makes solids of a shell that is meant to be closed, by all the steps in order. The result is checked: if it
    /// would be no better, the shell comes back as it was.
    pub fn repair(&self, options: &RepairOptions) -> Repaired {
        let body = Body::single(BodyKind::Solid, self.clone(), Closure::Closed);
        let (bodies, actions) = match repair_body(&body, Allowance::of_shell(options, self)) {
            Some(mended) => (mended.bodies.into_iter().map(|mended| mended.body).collect(), mended.actions.to_vec()),
            None => (vec![body], Vec::new()),
        };
        let mut repaired = Repaired { solids: Vec::new(), rest: Vec::new(), actions, remaining: Vec::new() };
        let checking = CheckOptions { tolerance: options.tolerance, ..CheckOptions::default() };
        for body in bodies {
            let mut closed = body.iter().map(|shell| shell.clone().try_into());
            let solid =
                closed.next().and_then(|outer| Solid::new(outer.ok()?, closed.collect::<Result<Vec<_>>>().ok()?).ok());
            match solid.filter(|_| body.kind == BodyKind::Solid) {
                Some(solid) => {
                    repaired.remaining.extend(solid.check(&checking));
                    repaired.solids.push(solid);
                }
                None => body.shells.into_iter().for_each(|(shell, closure)| {
                    repaired.remaining.extend(shell.check(closure, &checking));
                    repaired.rest.push(shell);
                }),
            }
        }
        repaired
    }
}

fn run_step(shell: &mut Shell, step: RepairStep, allowance: Allowance) -> usize {
    match step {
        RepairStep::RemoveRepeatedPoints => specks::remove_repeated_points(shell, allowance.negligible()),
        RepairStep::RemoveSlivers => specks::remove_slivers(shell, allowance.negligible()),
        RepairStep::WeldCracks => seams::weld_cracks(shell, allowance),
        RepairStep::SplitTJunctions => allowance.gaps().map(|gap| seams::split_t_junctions(shell, gap)).sum(),
        RepairStep::SplitCrossingLoops => loops::split_crossing_loops(shell, allowance.negligible()),
        RepairStep::RemoveDuplicateFaces => doubles::remove_duplicate_faces(shell),
        RepairStep::RemoveInternalWalls => doubles::remove_internal_walls(shell, allowance.max_gap),
        RepairStep::OrientFaces => orient::agree(shell) + orient::face_outward(shell),
        RepairStep::FillHoles => fill::fill_holes(shell, allowance),
        RepairStep::SplitWarpedFaces => warps::make_planar(shell, allowance),
        RepairStep::SeparateBodies => {
            let parts = wedges::bodies(shell);
            let count = parts.as_ref().map_or(0, Vec::len);
            parts.inspect(|parts| *shell = crate::shell::join(parts, false));
            count
        }
    }
}
