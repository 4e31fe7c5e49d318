//! Builds and cuts the solids that a file describes, in its unit and at its precision.
//!
//! The public builders return one valid [`Solid`](crate::Solid) or an error. A reader must lose
//! nothing, so these return every body that results, and say what is wrong with any that could not
//! be made valid.

mod booleans;
mod lines;
mod profiles;
mod regions;
mod routes;
mod sheets;
mod sweeps;
mod tapers;

pub use booleans::Operands;
pub use routes::Lofted;
pub use sweeps::Directrix;

use crate::build::Skin;
use crate::curved::grid::Grid;
use crate::error::Result;
use crate::finish::Finished;
use crate::tolerance::Precision;
use crate::{Point, Resolution, Surface};

/// What a file's shapes are built with.
#[derive(Clone, Copy, Debug)]
pub struct Modeller {
    /// What the file states for the shapes at hand.
    pub precision: Precision,
    /// In the file's unit, like every length here.
    pub resolution: Resolution,
}

impl Modeller {
    /// `resolution` is in metres.
    pub fn new(precision: Precision, resolution: &Resolution) -> Self {
        let scaled = resolution.with_chord(resolution.chord() / precision.unit());
        Self {
            precision,
            resolution: scaled
                .unwrap_or_default()
                .with_max_samples(resolution.max_samples()),
        }
    }

    /// The resolution for a part, which may be far smaller than a building. Unless its chord was
    /// chosen, that is a pixel in a picture of the part, whose `size` is in metres.
    pub fn fitted(resolution: &Resolution, size: impl FnOnce() -> Option<f64>) -> Resolution {
        match resolution.has_chosen_chord() {
            true => *resolution,
            false => resolution.for_part(size()),
        }
    }

    /// A resolution whose chord tolerance is so many times as wide.
    pub fn widened(resolution: &Resolution, factor: f64) -> Resolution {
        let widened = resolution.with_chord(resolution.chord() * factor);
        widened.unwrap_or(*resolution)
    }

    /// Makes it refuse a curve or surface that needs more than so many samples, though the limit
    /// allows them. The error then holds how many it needs, in place of the limit.
    pub fn defer_above(&mut self, samples: usize) {
        self.resolution.deferred_above = samples;
    }

    /// Ends of curves this near meet.
    pub fn joint(&self) -> f64 {
        self.precision.joint()
    }

    /// Whether points are on a surface, as nearly as exporters put them there.
    pub fn lie_on(&self, points: &[Point], surface: &Surface) -> Result<bool> {
        Ok(Grid::over(surface, points, &self.resolution)?.holds(points))
    }

    /// The normal of a surface at the first of some points, which bound the part that matters.
    pub fn normal_near(&self, points: &[Point], surface: &Surface) -> Result<crate::Vector> {
        let grid = Grid::over(surface, points, &self.resolution)?;
        Ok(points
            .first()
            .map(|point| grid.normal_near(*point))
            .unwrap_or_default())
    }

    /// What a builder's surface encloses.
    fn finish(&self, skin: Skin) -> Finished {
        match skin.shell.bounds() {
            Some(bounds) => skin.finish(self.precision.for_modelling(&bounds)),
            None => Finished::default(),
        }
    }
}
