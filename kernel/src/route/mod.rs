//! Routes, as roads and railways have: curves with a frame at each station.
//!
//! A [`Route`] is built in layers that all share their stations: a curve in plan by its length,
//! [`grade`]s over that, [`cant`], an [`offset`], and a rule for its [`twist`]. Each point is
//! computed from the piece that it is on, so no error adds up along the way. [`loft`] joins
//! [`section`]s along a route.

mod cant;
mod grade;
mod layers;
mod loft;
mod matching;
mod mitre;
mod offset;
mod pose;
mod section;
mod twist;

pub use cant::Cant;
pub use layers::Route;
pub(crate) use loft::Loft;
pub use pose::{Pose, Stance};
pub use section::{CrossSection, Strand};
