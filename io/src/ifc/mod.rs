//! What the entities of an IFC file mean. Each room uses only those above it.
//!
//! | Room | Job |
//! |---|---|
//! | [`mod@file`] | The file as a whole: its schema, units and text, and the inverse links to styles and products |
//! | [`coordinates`] | Points, directions, axes and transformation operators |
//! | [`brep`] | Items that list their faces, read as written |
//! | [`geometry`] | Any item as kernel shells: curves, profiles, surfaces, sweeps, booleans and advanced B-reps |
//! | [`products`] | Which shapes each product shows, where, and with which openings cut |
//! | [`outline`], [`images`] | What a viewer shows besides: the tree of products, their properties, and the images of textures |
//! | [`check`] | The findings of each item, with the entities at fault |
//! | [`mod@write`] | New files, faceted copies, and mended items in their old file |
//! | [`repair`] | What each faulty item is to become |

pub(crate) mod brep;
mod check;
mod coordinates;
mod file;
mod geometry;
pub(crate) mod images;
pub(crate) mod outline;
pub(crate) mod products;
pub(crate) mod repair;
pub(crate) mod write;

pub(crate) use file::IfcFile;
