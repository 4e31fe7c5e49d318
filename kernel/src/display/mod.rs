//! What a viewer needs to know of a shell, beyond its triangles.

mod edges;
mod sides;

pub use edges::feature_edges;
pub use sides::show_only_fronts;
