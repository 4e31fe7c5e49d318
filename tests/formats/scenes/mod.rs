//! The options for viewers.

mod choosing;
mod edges;
mod glb;
mod materials;
mod place;
mod properties;
mod size;
mod textures;
mod tree;
