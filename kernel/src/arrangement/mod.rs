//! Cuts drafts along the lines where their faces cross, and keeps what is inside by the winding
//! number.
//!
//! | Module | Takes |
//! |---|---|
//! | [`cut`] | Two drafts, neither of which crosses itself |
//! | [`engine`] | One that does |
//! | [`heap`] | A draft, and thousands of pieces that overlap |
//!
//! The results are always closed, but their points are rounded and they hold slivers, skins and
//! contacts, which are left to [`crate::finish`].

mod cut;
pub(crate) mod cutters;
mod engine;
mod heap;
mod operation;

pub(crate) use cut::combine;
pub(crate) use engine::untangle;
pub(crate) use heap::combine_heap;
pub use operation::BooleanOp;
