//! Curves and curved surfaces, and the polygons that stand for them.

mod curve;
mod piece;
mod sampling;
mod spline;
mod surface;
mod trim;

pub use curve::Curve;
pub use spline::{Knots, SplineCurve, SplineSurface};
pub use surface::Surface;
pub use trim::{TrimmedFace, add_trimmed_face};
