//! The lift and the roll of a track in a bend.
//!
//! Each changes from its value at one station to that at the next, in step with the curvature of
//! some spiral, so that it can match the bend.
//!
//! - **Needs:** rising stations.
//! - **Fails:** otherwise.
//! - **Cost:** logarithmic in the stations, for each pose.

use super::layers::{Layer, Route, index_at};
use super::pose::Pose;
use crate::Vector;
use crate::curved::{Curvature, divided};
use crate::error::{Result, require};
use crate::tolerance::ratio;

/// The cant of a stretch of a route.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cant {
    /// Where it starts and ends. It holds its last values until the next starts.
    pub stations: [f64; 2],
    /// How far the route is raised there.
    pub lifts: [f64; 2],
    /// Its angles there; a positive one raises the left.
    pub rolls: [f64; 2],
    /// They change as this does between two lengths, or evenly if it does not.
    pub easing: Option<(Curvature, [f64; 2])>,
}

impl Cant {
    /// The part of the change that is made at a station, and its derivative.
    fn progress(&self, station: f64) -> (f64, f64) {
        let [start, end] = self.stations;
        let (fraction, pace) = ((station - start) / (end - start), 1.0 / (end - start));
        let eased = self.easing.and_then(|(law, [from, to])| {
            let (s, [first, last]) = (from + (to - from) * fraction, [from, to].map(|s| law.at(s)));
            let change = last - first;
            (change.abs() > ratio::SAME * first.abs()).then(|| {
                let rate = law.rate(s) * (to - from) * pace;
                ((law.at(s) - first) / change, rate / change)
            })
        });
        eased.unwrap_or((fraction, pace))
    }
}

#[derive(Debug)]
struct Canted {
    base: Route,
    cants: Vec<Cant>,
}

impl Layer for Canted {
    fn pose(&self, within: f64, station: f64) -> Pose {
        let base = self.base.pose_by(within, station);
        let cant = &self.cants[index_at(&self.cants, within, |cant| cant.stations[0])];
        let (done, pace) = match cant.stations {
            [start, end] if start == end || within > end => (1.0, 0.0),
            [start, _] if within < start => (0.0, 0.0),
            _ => cant.progress(station),
        };
        let [lift, roll] = [cant.lifts, cant.rolls].map(|[from, to]| from + (to - from) * done);
        Pose::new(
            base.origin + Vector::z() * lift,
            base.velocity + Vector::z() * ((cant.lifts[1] - cant.lifts[0]) * pace),
            base.roll() + roll,
        )
    }
}

impl Route {
    /// The route with some cant. Before the first, it has the values that that starts with.
    pub fn canted(&self, cants: Vec<Cant>) -> Result<Self> {
        require(
            !cants.is_empty()
                && cants.iter().all(|own| own.stations[0] <= own.stations[1])
                && cants.is_sorted_by(|a, b| a.stations[0] <= b.stations[0]),
            "the cants of a route must follow each other, and run forward",
        )?;
        // An eased change has an inflection half way.
        let joints = Vec::from_iter(cants.iter().flat_map(|cant| {
            let steps = if cant.easing.is_some() { 2 } else { 1 };
            divided(cant.stations, steps).chain(cant.stations)
        }));
        let base = self.clone();
        self.under(Canted { base, cants }, self.range(), joints, self.cost + 1)
    }
}
