//! Many queries at once, on all threads. The answers are those of the single calls, in order.

use rayon::prelude::*;

use super::{Containment, Hit, SpatialIndex};
use crate::error::{Result, require};
use crate::{Point, Vector};

/// Fewer queries than this are not worth handing to another thread.
const LEAST_SHARE: usize = 64;

fn each<T: Send>(count: usize, answer: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    (0..count)
        .into_par_iter()
        .with_min_len(LEAST_SHARE)
        .map(answer)
        .collect()
}

impl SpatialIndex {
    /// [`Self::cast_ray`] for each origin with its direction, on all threads.
    ///
    /// # Errors
    /// If the two lists differ in length.
    pub fn cast_rays(
        &self,
        origins: &[impl Into<Point> + Copy + Sync],
        directions: &[impl Into<Vector> + Copy + Sync],
    ) -> Result<Vec<Option<Hit>>> {
        require(
            origins.len() == directions.len(),
            "there must be as many directions as origins",
        )?;
        Ok(each(origins.len(), |i| {
            self.cast_ray(origins[i], directions[i])
        }))
    }

    /// [`Self::closest_point`] for each point, on all threads.
    pub fn closest_points(&self, points: &[impl Into<Point> + Copy + Sync]) -> Vec<Option<Hit>> {
        each(points.len(), |i| self.closest_point(points[i]))
    }

    /// [`Self::classify`] for each point, on all threads.
    pub fn classify_points(&self, points: &[impl Into<Point> + Copy + Sync]) -> Vec<Containment> {
        each(points.len(), |i| self.classify(points[i]))
    }
}
