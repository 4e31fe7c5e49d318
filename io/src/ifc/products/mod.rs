//! From products to shells in place.
//!
//! [`plan`] decides what each product shows without reading any geometry, so that a shape which
//! many products map is built once. [`meshing`] then builds the shapes, on all threads.

mod assembly;
mod bodies;
mod choice;
mod colouring;
mod drafts;
mod grid;
mod linear;
pub(crate) mod meshing;
mod openings;
mod placed;
mod placement;
pub(crate) mod plan;
mod relations;
mod representations;
pub(crate) mod shapes;
mod type_colours;
pub(crate) mod whereabouts;

pub(crate) use assembly::assemble;
