//! How near is too near: the one tolerance that operations and `check` share, and every threshold, with its reason.
//!
//! Lengths are methods of [`Tolerance`], so they follow a shape's unit and size. The constants in the modules below are
//! either ratios and angles, which hold at any scale, or facts about buildings, in metres. `docs/tolerance.md` is the
//! user's side of this file.

use crate::Bounds;

/// The precision of a file that states none, in its own unit. buildingSMART's validation assumes the same.
pub const UNSTATED_PRECISION: f64 = 1e-5;

/// The tolerance of a shape that is built in code, as a share of its size: half the digits of an `f64`, which leaves
/// the other half for rounding to add up in.
const USUAL_SHARE: f64 = 1e-8;

/// No shape's tolerance is a smaller share of its size, or details would come near the 1e-12 at which the engine of
/// the booleans no longer tells points apart.
const FINEST_SHARE: f64 = 1e-9;

/// A point that has been through a few transforms and intersections is off by this many roundings at most.
const ROUNDINGS: f64 = 16.0;

impl Bounds {
    /// The distance below which `f64` cannot tell points in the box apart: a few units in the last place.
    pub(crate) fn noise(&self) -> f64 {
        4.0 * f64::EPSILON * self.reach()
    }
}

/// How far from its true place a computed point in a box may be.
pub(crate) fn drift(bounds: &Bounds) -> f64 {
    ROUNDINGS * bounds.noise()
}

/// The widest step between two `f32` numbers in a box.
pub fn single_step(bounds: &Bounds) -> f64 {
    f64::from(f32::EPSILON) * bounds.reach()
}

/// The distance within which two places are one, in the unit of the shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    length: f64,
    thinness: f64,
}

impl Tolerance {
    /// Exactly this length.
    pub fn new(length: f64) -> Self {
        Self { length: length.max(0.0), thinness: length.max(0.0) }
    }

    /// For a shape of some size and place, with the tolerance that it carries if it has one.
    pub fn of_shape(bounds: &Bounds, carried: Option<f64>) -> Self {
        let size = bounds.size().norm();
        // What is rounding must stay well within the tolerance, or it alone would make a face warped.
        Self::new(carried.unwrap_or(USUAL_SHARE * size)).above((FINEST_SHARE * size).max(4.0 * drift(bounds)))
    }

    /// For checking a file that states `precision`, in a unit of `unit` metres.
    pub fn stated(precision: f64, unit: f64) -> Self {
        Self { thinness: precision.clamp(0.0, building::THINNEST_PART / unit), ..Self::new(precision) }
    }

    /// For building and cutting a shape of such a file. Most files state a precision far finer than they keep, so it is
    /// no finer than that of the mesh files which the shape may go to, unless the shape is tiny.
    pub fn for_modelling(precision: f64, unit: f64, bounds: &Bounds) -> Self {
        let usual = (UNSTATED_PRECISION / unit).min(COARSEST_SHARE * bounds.size().norm());
        Self::of_shape(bounds, Some(Self::stated(precision, unit).thinness.max(usual)))
    }

    /// For one mesh of a file whose numbers may have been through `f32`, so that flat regions are flat only to a few
    /// steps of the largest in the `whole` file.
    pub fn of_mesh(bounds: &Bounds, whole: &Bounds) -> Self {
        Self::of_shape(bounds, Some((ROUNDINGS * single_step(whole)).min(COARSEST_SHARE * bounds.size().norm())))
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
        Self { length: self.length.max(floor), thinness: self.thinness.max(floor) }
    }

    /// Whether what is valid at one is valid at the other. They may differ by the rounding of a transform.
    pub(crate) fn is_like(self, other: Self) -> bool {
        (self.length - other.length).abs() <= ratio::SAME * self.length
    }

    /// Whether a closed surface is on average too thin to enclose anything.
    pub fn is_flat(self, volume: f64, area: f64) -> bool {
        2.0 * volume.abs() <= area * self.thinness
    }

    /// Whether a shape is so thin for its size, like a saw blade a million times wider than its work, that snapping
    /// would destroy it.
    pub(crate) fn is_too_coarse_for(self, volume: f64, area: f64) -> bool {
        Self::new(self.notch(self.first_reach(0.0))).is_flat(volume, area)
    }

    /// What is this near to a line or a plane is taken to be on it, where that only tidies. It is small enough to leave
    /// room for what later operations add.
    pub(crate) fn straightness(self) -> f64 {
        self.thinness / 8.0
    }

    /// How far a face that finishing puts together may be off its plane.
    pub(crate) fn flatness(self) -> f64 {
        self.length / 2.0
    }

    /// How near a corner or an edge may be to an edge before finishing joins them. It has a margin over what `check`
    /// allows, and over the `step` that coordinates will be rounded to.
    pub(crate) fn first_reach(self, step: f64) -> f64 {
        1.25 * self.length.max(step)
    }

    /// Where faults outlast a reach it doubles, up to this: a few times the first, and more only while that is still
    /// nothing beside the size of the shape.
    pub(crate) fn last_reach(self, step: f64, bounds: &Bounds) -> f64 {
        let first = self.first_reach(step);
        (COARSEST_SHARE * bounds.size().norm()).clamp(4.0 * first, 1024.0 * first)
    }

    /// How near two corners may be at some reach. At over √2 times the reach, no two corners can each be within reach
    /// of the other's edge, so that snapping ends.
    pub(crate) fn corner_reach(self, reach: f64) -> f64 {
        1.5 * reach
    }

    /// Half the width of the notch that opens a contact. Its own corners must be well out of each other's reach.
    pub(crate) fn notch(self, reach: f64) -> f64 {
        4.0 * reach
    }
}

/// A detail of this share of a shape's size is lost in any drawing of it, and no tolerance that we choose is coarser.
const COARSEST_SHARE: f64 = 1e-5;

/// What is known of real buildings and their files, in metres.
pub mod building {
    /// Some files state a precision of centimetres, and still hold panes and sheet metal that are real.
    pub const THINNEST_PART: f64 = 1e-4;

    /// Nobody means a cut to leave less than this of a wall or a slab.
    pub const FILM: f64 = 2e-4;

    /// A file that states a coarser precision than this is not describing how it rounds.
    pub const COARSEST_ROUNDING: f64 = 1e-3;

    /// A film is at most this share of its host's thickness. More is what is left of a foil or a pane, and is meant.
    pub const FILM_SHARE: f64 = 0.1;

    /// Ends of curves this near meet, whatever precision their file states.
    pub const JOINT: f64 = 1e-5;

    /// Copies of a corner within a file's precision differ by rounding alone, whatever it states beyond this range.
    pub const CORNER_ROUNDING: [f64; 2] = [1e-7, 1e-5];

    /// The widest crack that a repair welds, unless it is told otherwise.
    pub const WIDEST_CRACK: f64 = 1e-4;

    /// How far facets may stray from a curve and still shade as one.
    pub const SMOOTH_SAG: f64 = 0.02;

    /// The chord tolerance of curves: what is not seen on a building.
    pub const CHORD: f64 = 0.005;

    /// The thickest film that an opening is taken not to mean, in a file that states `precision` in a unit of `unit`
    /// metres. It is in that unit.
    pub fn film_of_opening(precision: f64, unit: f64) -> f64 {
        let is_believed = precision <= COARSEST_ROUNDING / unit * (1.0 + super::ratio::SAME);
        (FILM / unit).max(if is_believed { precision } else { 0.0 })
    }
}

/// Shares of a length, an area or a range of parameters.
pub mod ratio {
    /// Numbers that were computed in two ways are equal to this share. It is far above any rounding of an `f64`.
    pub const SAME: f64 = 1e-9;

    /// Numbers that were written with a file's usual six or seven digits are equal to this share.
    pub const WRITTEN: f64 = 1e-6;

    /// Numbers that people typed, such as 6.283 for a turn, are equal to this share.
    pub const TYPED: f64 = 1e-4;

    /// Numbers that were cut off after three digits, such as 0.01745 for a degree, are equal to this share.
    pub const ROUGH: f64 = 1e-3;

    /// A small step or margin that must show above all of those, and is still too small to change a shape.
    pub const SLIGHT: f64 = 0.01;

    /// A point this share of a face's extent off a surface is still meant to be on it: some exporters fit it that badly.
    pub const ON_SURFACE: f64 = 0.05;

    /// Ends of a trim that differ by less than this share of a closed curve are one place, so it goes all the way round.
    pub const SEAM: f64 = 1e-7;

    /// A solid that a writer mends for the sake of rounding must keep its volume to this share, as a curve does at
    /// the default resolution.
    pub const VOLUME_KEPT: f64 = 0.01;

    /// Corners within this share of the widest crack, by default 1 µm, differ by rounding alone. A repair joins them
    /// without asking whether they are detail, and moves a corner no further to flatten a face.
    pub const OF_CRACK: f64 = 0.01;
}

/// Sines and cosines.
pub mod angle {
    /// Directions with a smaller sine between them are one, but for the rounding of an `f64`.
    pub const ROUNDING: f64 = 1e-12;

    /// The sine or cosine of a multiple of a right angle is below this, where it should be 0.
    pub const RIGHT: f64 = 1e-15;

    /// Directions with a smaller sine between them are one, but for the digits of a file.
    pub const PARALLEL: f64 = 1e-6;

    /// Axes with a smaller cosine between them are square to an `f32`, and so to any viewer.
    pub const UNSHEARED: f64 = 1e-7;

    /// A corner with a smaller sine is straight but for rounding. A triangle there would be a sliver.
    pub const STRAIGHT: f64 = 1e-4;

    /// A line that meets a plane at a smaller sine, about 3°, has to be followed too far to reach it.
    pub const SHALLOW: f64 = 0.05;

    /// A normal with a larger cosine to an axis, under 3° from it, points along it.
    pub const SQUARE: f64 = 0.999;

    /// Directions with a larger cosine, under 1° apart, may be meant as one: faces as flush, a path as turning back.
    pub const NEARLY_PARALLEL: f64 = 0.9999;

    /// Faces with a larger cosine, under 26° apart, face one way. Whether they share a plane is a matter of distance.
    pub const ALIKE: f64 = 0.9;

    /// Triangles with a larger cosine, under 60° apart, overlap rather than cross if one is flat in the other's plane.
    pub const FLAT_TOGETHER: f64 = 0.5;

    /// The cosine of the largest bend that shades as smooth: 31°, so that a twelve-sided column is round.
    pub const SMOOTH: f32 = 0.857;
}

/// Steps and margins of numerical methods. They change how a result is found, and not what counts as right.
pub mod numeric {
    /// The step of a central difference on a surface, in cells: near the cube root of the precision of an `f64`, where
    /// the errors of rounding and of curvature balance.
    pub const DIFFERENCE: f64 = 1e-5;

    /// How much more a corner is held to the plane that it is moved onto than to its other faces, and to those than to
    /// its old place.
    pub const STIFFNESS: f64 = 1e4;

    /// A box in `f32` is widened by this share, which is more than its rounding, and by the least length that it holds.
    pub const BOX_MARGIN: [f64; 2] = [2e-7, 1e-30];

    /// A turned box is widened by this share of its size, for axes that are square only to [`super::angle::ROUNDING`].
    pub const TURNED_BOX_MARGIN: f64 = 10.0 * super::angle::ROUNDING;

    /// The range of areas that weigh a normal, so that their sums and squares stay within `f32`.
    pub const WEIGHTS: [f32; 2] = [1e-15, 1e12];
}
