//! A route beside another, at distances that change evenly between stations.
//!
//! Its tangent is that of the other and the change of the shift. That is found by a central
//! difference of the shift alone, which keeps its digits far from the origin.
//!
//! - **Needs:** a shift.
//! - **Fails:** otherwise. It has a gap where the other route has a corner.
//! - **Cost:** three poses of the other route for each.

use super::layers::{Layer, Route, index_at};
use super::pose::Pose;
use crate::Vector;
use crate::error::{Result, require};
use crate::tolerance::{numeric, ratio};

#[derive(Debug)]
struct Offset {
    base: Route,
    /// By rising stations.
    shifts: Vec<(f64, Vector)>,
}

impl Layer for Offset {
    fn pose(&self, within: f64, station: f64) -> Pose {
        let index = index_at(&self.shifts, within, |(station, _)| *station);
        let (start, first) = self.shifts[index];
        let next = self.shifts.get(index + 1).filter(|_| within >= start);
        let rate = next.filter(|(end, _)| *end > start);
        let rate = rate.map_or(Vector::zeros(), |(end, last)| {
            (last - first) / (end - start)
        });

        let [from, to] = self.base.range();
        let step = numeric::DIFFERENCE * ratio::SLIGHT * (to - from);
        let [(_, before), (base, shift), (_, after)] = [-step, 0.0, step].map(|own| {
            let base = self.base.pose_by(within, station + own);
            (base, base.vector(first + rate * (station + own - start)))
        });
        let velocity = base.velocity + (after - before) / (2.0 * step);
        Pose::new(base.origin + shift, velocity, base.roll())
    }
}

impl Route {
    /// The route that is shifted forward, to the left and up by so much at some stations. The first
    /// and the last shift hold to the ends. It keeps the stations and the roll.
    pub fn offset(&self, mut shifts: Vec<(f64, Vector)>) -> Result<Self> {
        require(!shifts.is_empty(), "an offset needs a distance")?;
        shifts.sort_by(|a, b| a.0.total_cmp(&b.0));
        let joints = shifts.iter().map(|(station, _)| *station).collect();
        let base = self.clone();
        self.under(Offset { base, shifts }, self.range(), joints, 3 * self.cost)
    }
}
