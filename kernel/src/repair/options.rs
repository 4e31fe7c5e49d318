//! How far a repair may go.

use crate::check::Criteria;
use crate::finish::{Contacts, Form, Goal};
use crate::tolerance::{Precision, Tolerance, building, ratio};
use crate::{Bounds, Shell};

/// How far a repair may go.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RepairOptions {
    /// The tolerance in metres. With `None` it is the precision that the file states, or a shell's
    /// [own](Shell::tolerance).
    pub tolerance: Option<f64>,
    /// The widest crack to weld, in metres: 0.1 mm by default.
    pub max_gap: f64,
    /// Closes a sheet that claims to be closed, however large the new surface, instead of marking
    /// it open.
    pub close_sheets: bool,
    /// Joins the open shells of a model's representation or item where they share edges.
    pub sew: bool,
    /// Makes solids of a model's surface models and face sets that turn out to be closed.
    pub promote: bool,
    /// A shape in which more pairs of triangles cross is left as it is: 100,000 by default.
    pub max_crossings: usize,
}

impl Default for RepairOptions {
    fn default() -> Self {
        Self {
            tolerance: None,
            max_gap: building::WIDEST_CRACK,
            close_sheets: false,
            sew: false,
            promote: false,
            max_crossings: 100_000,
        }
    }
}

/// What a body is kept as, and so what a repair may make of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// Faces of any form.
    Polygons,
    /// Triangles only.
    Triangles,
    /// Triangles, with no way to say that a surface is meant to be open.
    MeshFile,
    /// Curved faces, to which only whole planar ones can be added.
    Curved,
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
    /// See [`RepairOptions::max_crossings`].
    pub max_crossings: usize,
    pub storage: Storage,
}

impl Allowance {
    /// For a body from a file.
    pub fn new(options: &RepairOptions, precision: Precision) -> Self {
        Self {
            criteria: Criteria::new(precision, options.tolerance),
            max_gap: (options.max_gap / precision.unit()).max(0.0),
            close_sheets: options.close_sheets,
            promote: options.promote,
            max_crossings: options.max_crossings,
            storage: Storage::Polygons,
        }
    }

    /// For a shell in metres.
    pub fn of_shell(options: &RepairOptions, shell: &Shell) -> Self {
        let tolerance = Tolerance::new(options.tolerance.unwrap_or_else(|| shell.tolerance()));
        Self {
            criteria: Criteria::in_metres(tolerance),
            ..Self::new(options, Precision::new(None, 1.0))
        }
    }

    /// No tolerance is below the rounding of the shell's coordinates.
    pub fn for_shell(self, shell: &Shell) -> Self {
        let noise = shell.noise();
        Self {
            criteria: self.criteria.above(noise),
            max_gap: self.max_gap.max(noise),
            ..self
        }
    }

    /// Detail up to this size is an accident.
    pub fn negligible(&self) -> f64 {
        self.criteria.tolerance.length().min(self.max_gap)
    }

    /// As far as a few welds, or finishing, can move a corner of some shells.
    pub fn furthest_move<'a>(&self, shells: impl Iterator<Item = &'a Shell>) -> f64 {
        (4.0 * self.max_gap).max(ratio::TYPED * size_of(shells))
    }

    /// What stays this near to the surface of some shells changes no picture of them. A mesh file
    /// has no unit to go by.
    pub fn unseen<'a>(&self, shells: impl Iterator<Item = &'a Shell> + Clone) -> f64 {
        let pixel =
            (self.storage == Storage::MeshFile).then(|| ratio::PIXEL * size_of(shells.clone()));
        self.furthest_move(shells).max(pixel.unwrap_or(0.0))
    }

    /// What the faces of a shape in a box are finished to.
    pub fn goal(&self, bounds: &Bounds) -> Goal {
        let (form, contacts) = match self.storage {
            Storage::Polygons | Storage::Curved => (Form::Polygons, Contacts::Cut),
            Storage::Triangles => (Form::Triangles, Contacts::Cut),
            Storage::MeshFile => (Form::Triangles, Contacts::Part),
        };
        Goal {
            form,
            most_crossings: self.max_crossings,
            ..Goal::new(
                Tolerance::of_shape(bounds, Some(self.negligible())),
                contacts,
            )
        }
    }

    /// Distances to weld at, each ten times the one before.
    pub fn gaps(&self) -> impl Iterator<Item = f64> {
        let (first, cap) = (
            self.negligible().max(self.max_gap * ratio::WRITTEN),
            self.max_gap,
        );
        std::iter::successors(Some(first), move |&gap| {
            (gap < cap).then(|| (gap * 10.0).min(cap))
        })
    }
}

/// The diagonal of the box around some shells.
fn size_of<'a>(shells: impl Iterator<Item = &'a Shell>) -> f64 {
    let bounds = shells.filter_map(Shell::bounds).reduce(|a, b| a.union(&b));
    bounds.map_or(0.0, |bounds| bounds.size().norm())
}
