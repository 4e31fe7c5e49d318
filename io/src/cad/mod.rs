//! What the entities of a STEP file of AP203, AP214 or AP242 mean, but for
//! [geometry](crate::geometry). Each room uses only those above it.
//!
//! | Room | Job |
//! |---|---|
//! | [`units`], [`styles`], [`links`] | The contexts of representations, colours, and the inverse links between parts and shapes |
//! | [`mod@file`] | One file with those |
//! | [`members`], [`frames`] | Which items of a representation are its shape, and where it is in another |
//! | [`graph`] | Parts and representations, and how each is placed in others |
//! | [`structure`], [`external`] | That graph from one file, and from the files that it refers to |
//! | [`occurrences`] | The graph unfolded into products in place |
//! | [`model`] | All that together, with the list of items |
//! | [`items`], [`assembly`] | Checking and mending items; meshing products |

mod assembly;
mod external;
mod file;
mod frames;
mod graph;
mod items;
mod links;
mod members;
mod model;
mod occurrences;
mod structure;
mod styles;
mod units;

pub(crate) use model::{CadItem, CadModel};
