//! Every threshold that is not a [`Tolerance`](super::Tolerance), with its reason: ratios and
//! angles, which hold at any scale, and facts about buildings, in metres.

/// What is known of real buildings and their files, in metres.
pub mod building {
    /// Some files state a precision of centimetres, and still hold panes and sheet metal that are
    /// real.
    pub const THINNEST_PART: f64 = 1e-4;

    /// Nobody means a cut to leave less than this of a wall or a slab.
    pub const FILM: f64 = 2e-4;

    /// A file that states a coarser precision than this is not describing how it rounds.
    pub const COARSEST_ROUNDING: f64 = 1e-3;

    /// A film is at most this fraction of its host's thickness. More is what is left of a foil or a
    /// pane, and is meant.
    pub const FILM_FRACTION: f64 = 0.1;

    /// Ends of curves this near meet, whatever precision their file states.
    pub const JOINT: f64 = 1e-5;

    /// Copies of a corner within a file's precision differ by rounding alone, whatever it states
    /// beyond this range.
    pub const CORNER_ROUNDING: [f64; 2] = [1e-7, 1e-5];

    /// The widest crack that a repair welds, unless it is told otherwise.
    pub const WIDEST_CRACK: f64 = 1e-4;

    /// How far facets may stray from a curve and still shade as one.
    pub const SMOOTH_SAG: f64 = 0.02;

    /// How far a row of facets may stray from a curve and get no lines. Shading takes a triangle to
    /// be half as wide as it is high, and what it smooths should show no seam.
    pub const SEAM_SAG: f64 = 2.0 * SMOOTH_SAG;

    /// The chord tolerance of curves: what is not seen on a building.
    pub const CHORD: f64 = 0.005;
}

/// Fractions of a length, an area or a range of parameters.
pub mod ratio {
    /// Numbers that were computed in two ways are equal to this fraction. It is far above any
    /// rounding of an `f64`.
    pub const SAME: f64 = 1e-9;

    /// Numbers that were written with a file's usual six or seven digits are equal to this
    /// fraction.
    pub const WRITTEN: f64 = 1e-6;

    /// Numbers that people typed, such as 6.283 for a turn, are equal to this fraction.
    pub const TYPED: f64 = 1e-4;

    /// Numbers that were cut off after three digits, such as 0.01745 for a degree, are equal to
    /// this fraction.
    pub const ROUGH: f64 = 1e-3;

    /// This fraction of a shape's size is a pixel in a picture of the whole.
    pub const PIXEL: f64 = 1e-3;

    /// Unless a chord tolerance is chosen, a curve of a part is followed to this fraction of its
    /// own size at best. That is 500 steps to a circle, and 5 mm in 500 m.
    pub const FINEST: f64 = 1e-5;

    /// A small step or margin that must show above all of those, and is still too small to change a
    /// shape.
    pub const SLIGHT: f64 = 0.01;

    /// A point this fraction of a face's extent off a surface is still meant to be on it: some
    /// exporters fit it that badly.
    pub const ON_SURFACE: f64 = 0.05;

    /// Ends of a trim that differ by less than this fraction of a closed curve are one point, so it
    /// goes all the way round.
    pub const SEAM: f64 = 1e-7;

    /// A solid that a writer mends for the sake of rounding must keep its volume to this fraction,
    /// as a curve does at the default resolution.
    pub const VOLUME_KEPT: f64 = 0.01;

    /// Corners within this fraction of the widest crack, by default 1 µm, differ by rounding alone.
    /// A repair joins them without asking whether they are detail, and moves a corner no further to
    /// flatten a face.
    pub const OF_CRACK: f64 = 0.01;

    /// A mitre reaches no further from its corner than this many times its offset. It is enough for
    /// a corner of 23°, and a needle does not become a spike.
    pub const MITRE: f64 = 5.0;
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

    /// A corner with a smaller sine is straight but for rounding. A triangle there would be a
    /// sliver.
    pub const STRAIGHT: f64 = 1e-4;

    /// A line that meets a plane at a smaller sine, about 3°, has to be followed too far to reach
    /// it.
    pub const SHALLOW: f64 = 0.05;

    /// A normal with a larger cosine to an axis, under 3° from it, points along it.
    pub const SQUARE: f64 = 0.999;

    /// Directions with a larger cosine, under 1° apart, may be meant as one: faces as flush, a path
    /// as turning back.
    pub const NEARLY_PARALLEL: f64 = 0.9999;

    /// Faces with a larger cosine, under 26° apart, face one way. Whether they share a plane is a
    /// matter of distance.
    pub const ALIKE: f64 = 0.9;

    /// Triangles with a larger cosine, under 60° apart, overlap rather than cross if one is flat in
    /// the other's plane.
    pub const FLAT_TOGETHER: f64 = 0.5;

    /// The cosine of the largest bend that shades as smooth: 31°, so that a twelve-sided column is
    /// round.
    pub const SMOOTH: f32 = 0.857;

    /// Whether directions with this cosine make a sharp edge or corner: one that is not smooth.
    pub fn is_sharp(cosine: f64) -> bool {
        cosine < f64::from(SMOOTH)
    }
}

/// Steps and margins of numerical methods. They change how a result is found, and not what counts
/// as right.
pub mod numeric {
    /// The step of a central difference on a surface, in cells: near the cube root of the precision
    /// of an `f64`, where the errors of rounding and of curvature balance.
    pub const DIFFERENCE: f64 = 1e-5;

    /// A length or a root that is found by iteration is right to this fraction: 0.1 µm in 100 km.
    pub const CONVERGED: f64 = 1e-12;

    /// The shear that takes points off their common circle by far more than rounding, and changes
    /// no triangle by more than it breaks a tie.
    pub const LEAN: f64 = 1.0 / 65536.0;

    /// How much more a corner is held to the plane that it is moved onto than to its other faces,
    /// and to those than to its old position.
    pub const STIFFNESS: f64 = 1e4;

    /// A box in `f32` is widened by this fraction, which is more than its rounding, and by the
    /// least length that it holds.
    pub const BOX_MARGIN: [f64; 2] = [2e-7, 1e-30];

    /// The few steps of `f32` that take a ray to the wall of a box are off by less than this
    /// fraction.
    pub const SLAB_MARGIN: f64 = 1e-6;
    /// A turned box is widened by this fraction of its size, for axes that are square only to
    /// [`super::angle::ROUNDING`].
    pub const TURNED_BOX_MARGIN: f64 = 10.0 * super::angle::ROUNDING;

    /// Facets may bend and sag by this factor more than their resolution says, since a curve's last
    /// step is rounded, and its ends are written with few digits.
    pub const SAMPLING_MARGIN: f64 = 1.05;

    /// The range of areas that weigh a normal, so that their sums and squares stay within `f32`.
    pub const WEIGHTS: [f32; 2] = [1e-15, 1e12];
}
