//! Curves and curved surfaces, and the polygons that stand for them.
//!
//! [`Curve`] and [`Surface`] are exact. [`sampling`] and [`grid`] choose where to sample them,
//! [`trim`] triangulates the part of a surface inside some loops, and [`ShellBuilder`] is how
//! readers and users reach all that.

mod builder;
mod curve;
mod diagonals;
mod formulas;
pub(crate) mod grid;
mod layout;
mod lengths;
mod net;
pub(crate) mod patch;
mod piece;
mod quadrature;
mod sampling;
mod seam;
mod segment;
mod spiral;
mod spline;
mod stretch;
mod surface;
mod trim;
mod untangle;

pub use builder::{ShellBuilder, TrimmedFace};
pub use curve::Curve;
pub(crate) use lengths::Ruler;
pub(crate) use piece::{Piece, Trace, afford, divided};
pub(crate) use sampling::subdivide;
pub use segment::Measure;
pub use spiral::Curvature;
pub use surface::Surface;
pub use trim::Trimmed;
