//! Other rules than a level left for how a route's frame turns about its tangent.
//!
//! A frame with no twist is carried from each sample to the next by the least rotation (Bishop
//! 1975), and from the last sample before a station to that.
//!
//! - **Needs:** for no twist, a route that does not turn straight back.
//! - **Fails:** if it needs too many samples.
//! - **Cost:** linear in the samples to make it, and logarithmic for each pose.

use super::layers::{Layer, Route, index_at, middle};
use super::pose::Pose;
use crate::curved::subdivide;
use crate::error::Result;
use crate::geometry::carried;
use crate::tolerance::ratio;
use crate::{Resolution, Vector};

#[derive(Debug)]
struct Leaning {
    base: Route,
    direction: Vector,
    /// If it rolls with its base, the roll of that at which it leans to the direction.
    neutral_roll: Option<f64>,
}

impl Layer for Leaning {
    fn pose(&self, within: f64, station: f64) -> Pose {
        let base = self.base.pose_by(within, station);
        let roll = self.neutral_roll.map_or(0.0, |own| base.roll() - own);
        base.leaning_to(self.direction).rolled(roll)
    }
}

#[derive(Debug)]
struct Untwisted {
    base: Route,
    /// Each sample's station, and its pose as the route leaves it.
    samples: Vec<(f64, Pose)>,
}

fn carried_to(pose: Pose, from: &Pose) -> Pose {
    pose.leaning_to(carried(from.left, from.forward, pose.forward))
}

impl Layer for Untwisted {
    fn pose(&self, within: f64, station: f64) -> Pose {
        // The sample must be on the same side of a corner, and rounding must not put it past one.
        let beside = station + (within - station) * ratio::SLIGHT;
        let (_, sample) = &self.samples[index_at(&self.samples, beside, |own| own.0)];
        carried_to(self.base.pose_by(within, station), sample)
    }
}

impl Route {
    /// With its left leaning to a fixed direction.
    pub fn leaning_to(&self, direction: Vector) -> Self {
        self.turned_by(Leaning {
            base: self.clone(),
            direction,
            neutral_roll: None,
        })
    }

    /// As [`Self::leaning_to`], and then rolled by as much as it has itself since its start.
    pub fn rolling_from(&self, direction: Vector) -> Self {
        self.turned_by(Leaning {
            base: self.clone(),
            direction,
            neutral_roll: Some(self.pose(self.range()[0], 0.0).roll()),
        })
    }

    /// Stations along it that meet a resolution, each with one that is [within](Layer::pose) its
    /// span. A joint is there twice, once for each side.
    pub(super) fn samples(&self, resolution: &Resolution) -> Result<Vec<[f64; 2]>> {
        let mut samples = Vec::new();
        for span in self.spans(self.range(), 0.0) {
            let within = middle(span);
            let point = |_, station| self.pose_by(within, station).origin;
            let stations = subdivide(&span, 1, point, &resolution.for_searching())?;
            samples.extend(stations.into_iter().map(|station| [within, station]));
            resolution.allow(samples.len() as f64)?;
        }
        Ok(samples)
    }

    /// With a frame that does not twist, and so may go straight up or down.
    pub fn untwisted(&self, resolution: &Resolution) -> Result<Self> {
        let mut samples = Vec::<(f64, Pose)>::new();
        for [within, station] in self.samples(resolution)? {
            let pose = self.pose_by(within, station);
            let last = samples.last();
            samples.push((station, last.map_or(pose, |own| carried_to(pose, &own.1))));
        }
        let base = self.clone();
        Ok(self.turned_by(Untwisted { base, samples }))
    }
}
