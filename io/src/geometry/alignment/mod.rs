//! What lies along the alignments of IFC4X3, as the kernel's routes and lofts.
//!
//! | File | Job |
//! |---|---|
//! | [`segments`] | An IfcCurveSegment, and the spirals and polynomials that it cuts from |
//! | [`routes`] | Any curve as a route, and the memory of those that products share |
//! | [`cant`] | The segments of a segmented reference curve |
//! | [`positions`] | Points and placements by distance along a curve |
//! | [`figures`] | Profiles as cross-sections, with their corners as written and their tags |
//! | [`lofts`] | Sectioned solids, surfaces and spines, and sweeps along an alignment |

mod cant;
mod figures;
mod lofts;
mod positions;
mod routes;
mod segments;

pub(super) use routes::{LAYER_DEPTH, is_alignment, is_layered};
pub(crate) use routes::{Routes, layers_of};
