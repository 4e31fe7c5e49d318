//! What the entities of an IFC file mean, but for [geometry](crate::geometry). Each room uses only
//! those above it.
//!
//! | Room | Job |
//! |---|---|
//! | [`mod@file`] | The file as a whole: its schema, units and text, and the inverse links to styles and products |
//! | [`products`] | Which shapes each product shows, where, and with which openings cut |
//! | [`outline`], [`images`] | What a viewer shows besides: the tree of products, their properties, and the images of textures |
//! | [`check`] | The findings of each item, and of the polylines and faces that are in none |
//! | [`mod@write`] | New files, faceted copies, and mended items in their old file |
//! | [`repair`] | What each faulty item is to become |

mod check;
mod file;
pub(crate) mod images;
pub(crate) mod outline;
pub(crate) mod products;
pub(crate) mod repair;
pub(crate) mod write;

pub(crate) use file::IfcFile;
