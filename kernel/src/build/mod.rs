//! Solids from profiles and dimensions. Every builder ends in `skin`, which joins a row of cross-sections.

mod primitives;
mod profile;
mod regions;
mod resolution;
mod skin;
mod sweeps;

pub use profile::{Profile, round_corners};
pub use regions::sound_regions;
pub use resolution::Resolution;
pub(crate) use resolution::sin_cos;
pub use skin::Skin;
pub use sweeps::Guide;
