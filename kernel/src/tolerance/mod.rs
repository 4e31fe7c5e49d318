//! How near is too near: the one tolerance that operations and `check` share, and every threshold,
//! with its reason.
//!
//! Lengths are methods of [`Tolerance`], so they follow a shape's unit and size. A reader states a
//! [`Precision`], from which its tolerances are made. `docs/tolerance.md` is the user's side of
//! this module.

mod precision;
mod thresholds;

pub use precision::Precision;
pub(crate) use precision::three_digits;
pub use thresholds::{angle, ratio};
pub(crate) use thresholds::{building, numeric};

use crate::Bounds;

/// The precision of a file that states none, in its own unit. buildingSMART's validation assumes
/// the same.
pub(crate) const UNSTATED_PRECISION: f64 = 1e-5;

/// The tolerance of a shape that is built in code, as a fraction of its size: half the digits of an
/// `f64`, which leaves the other half for rounding to add up in.
const USUAL_FRACTION: f64 = 1e-8;

/// No shape's tolerance is a smaller fraction of its size, or details would come near the 1e-12 at
/// which an arrangement no longer tells points apart.
const FINEST_FRACTION: f64 = 1e-9;

/// A point that has been through a few transforms and intersections is off by this many roundings
/// at most.
const ROUNDINGS: f64 = 16.0;

impl Bounds {
    /// The distance below which `f64` cannot tell points in the box apart: a few units in the last
    /// place.
    pub(crate) fn noise(&self) -> f64 {
        4.0 * f64::EPSILON * self.reach()
    }
}

/// How far from its true position a computed point in a box may be.
pub(crate) fn drift(bounds: &Bounds) -> f64 {
    ROUNDINGS * bounds.noise()
}

/// The widest step between two `f32` numbers in a box.
pub(crate) fn single_step(bounds: &Bounds) -> f64 {
    f64::from(f32::EPSILON) * bounds.reach()
}

/// The distance within which two points are one, in the unit of the shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tolerance {
    length: f64,
    thinness: f64,
}

impl Tolerance {
    /// Exactly this length.
    pub fn new(length: f64) -> Self {
        Self {
            length: length.max(0.0),
            thinness: length.max(0.0),
        }
    }

    /// For a shape of some size and position, with the tolerance that it carries if it has one.
    pub fn of_shape(bounds: &Bounds, carried: Option<f64>) -> Self {
        let size = bounds.size().norm();
        // What is rounding must stay well within the tolerance, or it alone would make a face
        // warped.
        Self::new(carried.unwrap_or(USUAL_FRACTION * size))
            .above((FINEST_FRACTION * size).max(4.0 * drift(bounds)))
    }

    /// For checking a file that states `precision`, in a unit of `unit` metres.
    pub fn stated(precision: f64, unit: f64) -> Self {
        Self {
            thinness: precision.clamp(0.0, building::THINNEST_PART / unit),
            ..Self::new(precision)
        }
    }

    /// For building and cutting a shape of such a file. Most files state a precision far finer than
    /// they keep, so it is no finer than that of the mesh files which the shape may go to, unless
    /// the shape is tiny.
    pub fn for_modelling(precision: f64, unit: f64, bounds: &Bounds) -> Self {
        let usual = (UNSTATED_PRECISION / unit).min(COARSEST_FRACTION * bounds.size().norm());
        Self::of_shape(
            bounds,
            Some(Self::stated(precision, unit).thinness.max(usual)),
        )
    }

    /// For one mesh of a file whose numbers may have been through `f32`, so that flat regions are
    /// flat only to a few steps of the largest in the `whole` file.
    pub fn of_mesh(bounds: &Bounds, whole: &Bounds) -> Self {
        Self::of_shape(
            bounds,
            Some((ROUNDINGS * single_step(whole)).min(COARSEST_FRACTION * bounds.size().norm())),
        )
    }

    /// How far the vertices of a boolean's host are nudged to decide what crosses, and how near
    /// crossings are one point. Both are lost in any tolerance of the shape. The first is above its
    /// rounding, and the second is larger where `f64` has room, for faces at a shallow angle.
    pub(crate) fn for_cutting(bounds: &Bounds) -> [f64; 2] {
        let reach = Self::of_shape(bounds, Some(0.0)).straightness();
        [(reach / 1024.0).max(bounds.noise()), reach]
    }

    /// How near the corners and sides of a face may be, and how far off its plane.
    pub fn length(self) -> f64 {
        self.length
    }

    /// What is no thicker than this has no area, volume or depth. It is at most the length.
    pub fn thinness(self) -> f64 {
        self.thinness
    }

    /// With no length below `floor`.
    pub(crate) fn above(self, floor: f64) -> Self {
        Self {
            length: self.length.max(floor),
            thinness: self.thinness.max(floor),
        }
    }

    /// Whether what is valid at one is valid at the other. They may differ by the rounding of a
    /// transform.
    pub(crate) fn is_like(self, other: Self) -> bool {
        (self.length - other.length).abs() <= ratio::SAME * self.length
    }

    /// Whether a closed surface is on average too thin to enclose anything.
    pub fn is_flat(self, volume: f64, area: f64) -> bool {
        2.0 * volume.abs() <= area * self.thinness
    }

    /// Whether a shape is so thin for its size, like a saw blade a million times wider than its
    /// work, that snapping would destroy it.
    pub(crate) fn is_too_coarse_for(self, volume: f64, area: f64) -> bool {
        Self::new(self.notch(self.first_reach(0.0))).is_flat(volume, area)
    }

    /// What is this near to a line or a plane is taken to be on it, where that only tidies. It is
    /// small enough to leave room for what later operations add.
    pub(crate) fn straightness(self) -> f64 {
        self.thinness / 8.0
    }

    /// A step that points can be rounded to with hardly an effect on what is valid. As a power of
    /// two it rounds exactly.
    pub(crate) fn grid(self) -> f64 {
        (self.thinness / 16.0).log2().floor().exp2()
    }

    /// How far a face that finishing puts together may be off its plane.
    pub(crate) fn flatness(self) -> f64 {
        self.length / 2.0
    }

    /// How near a corner or an edge may be to an edge before finishing joins them. It has a margin
    /// over what `check` allows, and over the `step` that coordinates will be rounded to.
    pub(crate) fn first_reach(self, step: f64) -> f64 {
        1.25 * self.length.max(step)
    }

    /// Where faults outlast a reach it doubles, up to this: a few times the first, and more only
    /// while that is still nothing beside the size of the shape.
    pub(crate) fn last_reach(self, step: f64, bounds: &Bounds) -> f64 {
        let first = self.first_reach(step);
        (COARSEST_FRACTION * bounds.size().norm()).clamp(4.0 * first, 1024.0 * first)
    }

    /// How near two corners may be at some reach. At over √2 times the reach, no two corners can
    /// each be within reach of the other's edge, so that snapping ends.
    pub(crate) fn corner_reach(self, reach: f64) -> f64 {
        1.5 * reach
    }

    /// Half the width of the notch that opens a contact. Its own corners must be well out of each
    /// other's reach.
    pub(crate) fn notch(self, reach: f64) -> f64 {
        4.0 * reach
    }
}

/// A detail of this fraction of a shape's size is lost in any drawing of it, and no tolerance that
/// we choose is coarser.
const COARSEST_FRACTION: f64 = 1e-5;
