//! Sorts any shell into what a faceted B-rep can hold: valid solids, and sheets.
//!
//! It welds and orients as a repair does, and gives each closed body to [`crate::finish`].
//!
//! - **Needs:** nothing.
//! - **Fails:** by keeping a solid as it was given, with its fault.
//! - **Cost:** that of finishing every face.

use super::folds::merged_without_folds;
use super::operands::closed_bodies;
use super::options::{Allowance, RepairOptions, Storage};
use super::steps::{RepairStep, orient, specks};
use crate::body::{Body, BodyKind, Closure};
use crate::check::Criteria;
use crate::finish::{Contacts, Goal, finish, finish_faults};
use crate::measure::enclosed_volume;
use crate::shell::join_item;
use crate::tolerance::{Precision, Tolerance};
use crate::topology::wedges;
use crate::{CheckOptions, Finding, Point, Severity, Shell};

/// A shell as a faceted B-rep can hold it.
#[derive(Default)]
pub struct Facets {
    /// The solids, then one surface if anything is left.
    pub bodies: Vec<Body>,
    /// What is wrong with the first solid that could not be made valid. Such a one has its faces as
    /// they were given.
    pub fault: Option<Finding>,
    /// A point where the faces of a solid crossed, and were cut back to its outside.
    pub untangled: Option<Point>,
    /// A precision that its solids keep, if they have detail below the one that was given.
    pub finer: Option<Precision>,
}

impl Facets {
    /// For a new file that will state a precision. With `merge`, coplanar faces become one if it
    /// takes their sources to be alike.
    pub fn for_new_file(
        shell: Shell,
        precision: Precision,
        merge: Option<&dyn Fn(u64, u64) -> bool>,
    ) -> Self {
        facet(shell, precision.tolerance(None), merge)
    }

    /// Unless it has a fault already, the first error of its surfaces becomes that.
    #[must_use]
    pub fn with_surfaces_checked(mut self, precision: Precision) -> Self {
        self.fault = self.fault.or_else(|| {
            let surfaces = self.bodies.iter().filter(|own| own.kind != BodyKind::Solid);
            surfaces
                .flat_map(|own| own.check(precision, &CheckOptions::default()).0)
                .find(|own| own.rule.severity() == Severity::Error)
        });
        self
    }

    /// For the shells of an item, in a file that states a precision already.
    pub fn for_item<'a>(
        shells: impl Iterator<Item = &'a Shell> + Clone,
        precision: Precision,
    ) -> Self {
        let shell = join_item(shells);
        // Snapping at a precision of centimetres would destroy panes and sheet metal.
        let (thinness, options) = (precision.thinness(), CheckOptions::default());
        let facets = facet(shell, Tolerance::new(thinness), None);
        let fails = |body: &Body| {
            body.kind == BodyKind::Solid && !body.check(precision, &options).0.is_empty()
        };
        let is_finer = thinness < precision.length() && facets.bodies.iter().any(fails);
        Self {
            finer: is_finer.then(|| Precision::new(Some(thinness), precision.unit())),
            ..facets
        }
    }
}

impl Body {
    /// Valid solids of a mesh file as one shell of triangles in which no two touch; `None` if they
    /// are not all closed, or cannot be made so.
    pub fn without_contacts(shells: &[&Shell], precision: Precision) -> Option<Shell> {
        let whole = crate::shell::join(shells.iter().copied(), true);
        let allowance = Allowance {
            storage: Storage::MeshFile,
            ..Allowance::new(&RepairOptions::default(), precision)
        };
        let goal = Goal {
            contacts: Contacts::Notch,
            ..allowance.for_shell(&whole).goal(&whole.bounds()?)
        };
        let (finished, _) = whole.is_balanced().then(|| finish_faults(whole, goal))?;
        finished
            .fault
            .is_none()
            .then(|| crate::shell::join(&finished.bodies, false))
    }
}

/// A solid that faces outward for each closed body of a shell, and one surface for the rest, with
/// faces that are planar within the tolerance. No hole is filled. With `merge`, coplanar faces
/// become one.
fn facet(
    mut shell: Shell,
    tolerance: Tolerance,
    merge: Option<&dyn Fn(u64, u64) -> bool>,
) -> Facets {
    let (criteria, max_gap) = (Criteria::in_metres(tolerance), tolerance.length());
    let allowance = Allowance {
        criteria,
        max_gap,
        ..Allowance::new(&RepairOptions::default(), Precision::new(None, 1.0))
    }
    .for_shell(&shell);
    // Points within the tolerance are one point to whoever reads the new file.
    RepairStep::WeldCracks.run(&mut shell, allowance);
    specks::remove_repeated_points(&mut shell, 0.0);
    if !shell.is_watertight() {
        orient::agree(&mut shell);
    }
    let (mut closed, mut sheets) = (Vec::new(), Vec::new());
    for part in wedges::label(&shell, true).split(shell) {
        let encloses =
            part.is_balanced() && !tolerance.is_flat(enclosed_volume(part.faces()), part.area());
        if encloses {
            closed.push(part)
        } else {
            sheets.push(part)
        }
    }

    let mut facets = Facets::default();
    for mut body in closed_bodies(closed) {
        body.weld_equal_points();
        if let Some(alike) = merge {
            body = merged_without_folds(&body, tolerance, alike);
        }
        let mut finished = finish(
            body.clone(),
            Goal::new(allowance.criteria.tolerance, Contacts::Notch),
        );
        match finished
            .fault
            .or(finished.mended.filter(|_| finished.bodies.is_empty()))
        {
            Some(fault) => {
                (finished.bodies, facets.fault) = (vec![body], facets.fault.or(Some(fault)))
            }
            None => facets.untangled = facets.untangled.or(finished.untangled),
        }
        facets.bodies.extend(finished.bodies.into_iter().map(solid));
    }
    for sheet in &mut sheets {
        RepairStep::SplitWarpedFaces.run(sheet, allowance);
        if let Some(alike) = merge {
            sheet.merge_alike_faces(tolerance.length(), alike);
        }
    }
    if !sheets.is_empty() {
        let shells = sheets
            .into_iter()
            .map(|sheet| (sheet, Closure::Open))
            .collect();
        facets.bodies.push(Body {
            kind: BodyKind::Surface,
            shells,
        });
    }
    facets
}

/// The outer shell of a body, which encloses the most, and then its voids.
fn solid(body: Shell) -> Body {
    let mut parts: Vec<_> = body
        .into_components()
        .into_iter()
        .map(|part| (enclosed_volume(part.faces()), part))
        .collect();
    parts.sort_by(|a, b| b.0.total_cmp(&a.0));
    Body {
        kind: BodyKind::Solid,
        shells: parts
            .into_iter()
            .map(|(_, part)| (part, Closure::Closed))
            .collect(),
    }
}
