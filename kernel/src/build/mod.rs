//! Solids from profiles, dimensions and points. Every builder but `hull` ends in `skin`, which
//! joins a row of cross-sections.

mod hull;
mod path;
mod primitives;
mod profile;
mod resolution;
mod skin;
mod sweeps;

pub(crate) use path::Guide;
pub use profile::Profile;
pub(crate) use profile::{round_corners, setbacks};
pub use resolution::Resolution;
pub(crate) use resolution::sin_cos;
pub(crate) use skin::{Skin, add_side, rows_for_twist};
