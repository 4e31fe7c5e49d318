//! The kinds of mending. Each edits one shell in place, says how much it changed, and does not
//! check the result.

mod covers;
pub(super) mod crossings;
mod doubles;
mod fill;
mod loops;
pub(super) mod orient;
pub(super) mod seams;
pub(super) mod sheets;
pub(super) mod specks;
pub(super) mod strays;
mod warps;

use std::collections::BTreeMap;

use strum::{Display, IntoStaticStr, VariantArray};

use super::options::Allowance;
use crate::Shell;
use crate::error::{Error, Result, variant_named};
use crate::topology::wedges;

/// One kind of mending. It is ordered as reports list the steps; nothing else follows from the
/// order.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum RepairStep {
    /// Merges corners of a loop that are within the tolerance of the one before. Counts corners.
    RemoveRepeatedPoints,
    /// Removes faces and holes that are no wider than the tolerance. Counts them.
    RemoveSlivers,
    /// Merges boundary vertices, at a distance that rises from the tolerance to the largest gap.
    /// Counts vertices.
    WeldCracks,
    /// Splits boundary edges at the boundary vertices that lie on them. Counts splits.
    SplitTJunctions,
    /// Splits loops where they cross or touch themselves, and makes holes of keyholes. Counts
    /// faces.
    SplitCrossingLoops,
    /// Removes further copies of a face, and both copies of a wall between two bodies. Counts
    /// faces.
    RemoveDuplicateFaces,
    /// Removes partitions and fins that lie inside the material. Counts faces.
    RemoveInternalWalls,
    /// Makes faces agree, holes run against outlines, bodies face outward and cavities inward.
    /// Counts faces.
    OrientFaces,
    /// Closes holes, unless that would invent a large surface. Counts rims.
    FillHoles,
    /// Splits faces that are not planar into ones that are. A corner that is off by under a
    /// hundredth of the largest gap is moved onto the plane instead, if no other face suffers.
    /// Counts faces.
    SplitWarpedFaces,
    /// Gives bodies that only touch vertices of their own, so that they are separate components.
    /// Counts bodies.
    SeparateBodies,
    /// Removes faces that lie wholly on others, as where a side is listed in two tessellations.
    /// Counts faces.
    RemoveCoveredFaces,
    /// Cuts faces along each other where they cross or touch, and keeps the border of what they
    /// enclose, so that bodies which overlap become one. Counts the faces that were at fault.
    ResolveCrossings,
    /// Removes loose faces and fins that enclose nothing, and that a closed body hides. Counts
    /// faces.
    RemoveStrays,
    /// Divides an open surface that crosses or pinches itself, or has only one side, into pieces
    /// that do not. Counts the further pieces.
    DivideSheets,
    /// Makes a thin solid of an open surface that is part of a closed shape. Counts surfaces.
    ThickenSheets,
    /// Divides a polyline that passes a point twice into ones that do not. It does nothing to a
    /// shell. Counts the further polylines.
    DividePolylines,
}

impl RepairStep {
    /// Every variant, in order.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// Its name in reports and on the command line.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Returns how much it changed.
    pub(super) fn run(self, shell: &mut Shell, allowance: Allowance) -> usize {
        match self {
            Self::RemoveRepeatedPoints => {
                specks::remove_repeated_points(shell, allowance.negligible())
            }
            Self::RemoveSlivers => specks::remove_slivers(shell, allowance.negligible()),
            Self::WeldCracks => seams::weld_cracks(shell, allowance),
            Self::SplitTJunctions => allowance
                .gaps()
                .map(|gap| seams::split_t_junctions(shell, gap))
                .sum(),
            Self::SplitCrossingLoops => loops::split_crossing_loops(shell, allowance.negligible()),
            Self::RemoveDuplicateFaces => doubles::remove_duplicate_faces(shell),
            Self::RemoveInternalWalls => doubles::remove_internal_walls(shell, allowance.max_gap),
            Self::OrientFaces => orient::agree(shell) + orient::face_outward(shell),
            Self::FillHoles => fill::fill_holes(shell, allowance),
            Self::SplitWarpedFaces => warps::make_planar(shell, allowance),
            Self::RemoveCoveredFaces => covers::remove_covered_faces(shell, allowance.negligible()),
            Self::ResolveCrossings => crossings::resolve_in_place(shell, allowance),
            Self::RemoveStrays => strays::remove_in_place(shell, allowance),
            Self::DivideSheets => sheets::divide_in_place(shell, allowance),
            Self::ThickenSheets => sheets::thicken_in_place(shell, allowance),
            Self::DividePolylines => 0,
            Self::SeparateBodies => {
                let parts = wedges::bodies(shell);
                let count = parts.as_ref().map_or(0, Vec::len);
                parts.inspect(|parts| *shell = crate::shell::join(parts, false));
                count
            }
        }
    }
}

impl std::str::FromStr for RepairStep {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        variant_named(name, "there is no repair step of that name")
    }
}

/// How often each step changed something.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Actions(BTreeMap<RepairStep, usize>);

impl Actions {
    /// Counts what a step changed.
    pub fn add(&mut self, step: RepairStep, count: usize) {
        if count > 0 {
            *self.0.entry(step).or_default() += count;
        }
    }

    /// Adds the counts of a further repair.
    pub fn merge(&mut self, other: &Self) {
        other
            .0
            .iter()
            .for_each(|(&step, &count)| self.add(step, count));
    }

    /// Whether no step changed anything.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The steps that changed something, with their counts.
    pub fn to_vec(&self) -> Vec<(RepairStep, usize)> {
        self.0.clone().into_iter().collect()
    }
}
