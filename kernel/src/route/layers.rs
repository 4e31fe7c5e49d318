//! A route as a stack of layers, and the lowest of them: a curve by its length.
//!
//! - **Needs:** a curve with a length.
//! - **Fails:** otherwise, or if the layers would cost too much.
//! - **Cost:** logarithmic in the pieces, for each pose.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::pose::Pose;
use crate::curved::{Measure, Ruler, Trace, afford};
use crate::error::{Error, Result};
use crate::geometry::unit;
use crate::tolerance::ratio;
use crate::{Curve, Point, Vector};

pub(super) trait Layer: Debug + Send + Sync + RefUnwindSafe {
    /// The pose at a station, by the pieces that hold at the station `within`. That tells the two
    /// sides of a joint apart; at the joint itself the piece before counts.
    fn pose(&self, within: f64, station: f64) -> Pose;
}

/// A curve with a frame at each station. Copies share their data.
#[derive(Clone, Debug)]
pub struct Route {
    top: Arc<dyn Layer>,
    /// The lowest layer, whose lengths are the stations.
    plan: Arc<Ruler>,
    /// The rising stations between which it is one smooth and simple bend, both ends included.
    joints: Arc<[f64]>,
    /// As [`Trace::cost`].
    pub(super) cost: usize,
}

impl Layer for Ruler {
    fn pose(&self, within: f64, station: f64) -> Pose {
        let (piece, t) = self.locate(within, station);
        // Where a spline stands still, it still has a direction beside that.
        let beside = || unit(piece.slope(t + (middle(piece.span) - t) * ratio::WRITTEN));
        let forward = unit(piece.slope(t)).or_else(beside);
        Pose::new(piece.point(t), forward.unwrap_or_else(Vector::x), 0.0)
    }
}

impl Route {
    /// Along a curve, whose stations are its lengths from its start. Its left is level.
    pub fn along(curve: Curve) -> Result<Self> {
        let plan = Arc::new(Ruler::new(curve).ok_or(Error::NoLength)?);
        Ok(Self {
            top: plan.clone(),
            joints: plan.bends().into(),
            cost: afford(plan.cost())?,
            plan,
        })
    }

    /// Itself under another layer, with a new range and more joints, which may be in any order and
    /// outside that.
    pub(super) fn under(
        &self,
        top: impl Layer + 'static,
        [first, last]: [f64; 2],
        mut joints: Vec<f64>,
        cost: usize,
    ) -> Result<Self> {
        joints.extend(self.joints.iter());
        joints.retain(|joint| first < *joint && *joint < last);
        joints.extend([first, last]);
        joints.sort_by(f64::total_cmp);
        joints.dedup();
        Ok(Self {
            top: Arc::new(top),
            plan: self.plan.clone(),
            joints: joints.into(),
            cost: afford(cost)?,
        })
    }

    /// Itself under a layer that only turns its frames.
    pub(super) fn turned_by(&self, top: impl Layer + 'static) -> Self {
        Self {
            top: Arc::new(top),
            ..self.clone()
        }
    }

    /// The station at a length or a parameter of the curve at the bottom of its layers.
    pub fn station(&self, measure: Measure) -> f64 {
        match measure {
            Measure::Length(length) => length,
            Measure::Parameter(t) => self.plan.length_at(t),
        }
    }

    /// Its first and last stations.
    pub fn range(&self) -> [f64; 2] {
        [self.joints[0], self.joints[self.joints.len() - 1]]
    }

    /// The pose at a station. Within `reach` of a joint, the piece before that counts. Beyond its
    /// ends the route goes straight on.
    pub fn pose(&self, station: f64, reach: f64) -> Pose {
        let [first, _] = self.range();
        let within = station - reach;
        self.pose_by(if within < first { station } else { within }, station)
    }

    /// As [`Layer::pose`].
    pub(super) fn pose_by(&self, within: f64, station: f64) -> Pose {
        let [first, last] = self.range();
        let end = within.clamp(first, last);
        if end == within {
            return self.top.pose(within, station);
        }
        let pose = self.top.pose(end, end);
        Pose {
            origin: pose.origin + pose.velocity * (station - end),
            ..pose
        }
    }

    /// A stretch divided at its joints, but for those within `reach` of another.
    pub(super) fn spans(&self, [from, to]: [f64; 2], reach: f64) -> Vec<[f64; 2]> {
        let passed = self.joints.partition_point(|joint| *joint <= from);
        let (mut spans, mut start) = (Vec::new(), from);
        for &joint in self.joints[passed..]
            .iter()
            .take_while(|own| **own < to - reach)
        {
            if joint - start > reach {
                spans.push([std::mem::replace(&mut start, joint), joint]);
            }
        }
        spans.push([start, to]);
        spans
    }

    /// The curve that it follows, with its stations as the parameter. Joints within `reach` of each
    /// other are one.
    pub fn curve(&self, reach: f64) -> Result<Curve> {
        let traced = |[from, to]: [f64; 2]| {
            let span = Span {
                route: self.clone(),
                within: middle([from, to]),
            };
            (Arc::new(span) as _, [from, to])
        };
        Curve::traced(self.spans(self.range(), reach).into_iter().map(traced))
    }
}

/// A route between two joints.
#[derive(Debug)]
struct Span {
    route: Route,
    within: f64,
}

impl Trace for Span {
    fn point(&self, station: f64) -> Point {
        self.route.pose_by(self.within, station).origin
    }

    fn slope(&self, station: f64) -> Vector {
        self.route.pose_by(self.within, station).velocity
    }

    fn knots(&self, _: [f64; 2]) -> Vec<f64> {
        Vec::new()
    }

    fn cost(&self) -> usize {
        self.route.cost
    }
}

pub(super) fn middle([from, to]: [f64; 2]) -> f64 {
    (from + to) / 2.0
}

/// Of some items with rising stations, the index of the last that starts before a station; or 0.
pub(super) fn index_at<T>(items: &[T], station: f64, start: impl Fn(&T) -> f64) -> usize {
    let passed = items.partition_point(|item| start(item) < station);
    passed.saturating_sub(1)
}
