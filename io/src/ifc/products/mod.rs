//! From products to shells in place.
//!
//! [`plan`] decides what each product shows without reading any geometry, so that a shape which
//! many products map is built once. [`meshing`] then builds the shapes, on all threads.

mod grid;
pub(crate) mod meshing;
mod openings;
mod placement;
pub(crate) mod plan;
mod relations;
pub(super) mod representations;
pub(crate) mod whereabouts;
