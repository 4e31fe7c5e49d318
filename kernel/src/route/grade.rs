//! Heights over a route in plan.
//!
//! The heights are a curve whose x is the station and whose y is the height. Newton's method finds
//! its point over a station. Each of its pieces holds until the next starts, and goes straight on if
//! it stops short of that.
//!
//! - **Needs:** a curve that runs forward.
//! - **Fails:** if one of its pieces starts or ends going backward, or it misses the route.
//! - **Cost:** logarithmic in the pieces, for each pose.

use super::layers::{Layer, Route, index_at};
use super::pose::Pose;
use crate::curved::Piece;
use crate::error::{Result, require};
use crate::tolerance::numeric;
use crate::{Curve, Point, Vector};

const MOST_ITERATIONS: usize = 16;

/// A simple bend of the heights.
#[derive(Debug)]
struct Grade {
    piece: Piece,
    parameters: [f64; 2],
    stations: [f64; 2],
}

impl Grade {
    /// The height at a station, and its derivative.
    fn at(&self, station: f64) -> (f64, f64) {
        let ([from, to], [start, end]) = (self.parameters, self.stations);
        let wanted = station.clamp(start, end);
        let mut t = from + (to - from) * ((wanted - start) / (end - start));
        let (mut point, mut slope) = (self.piece.point(t), self.piece.slope(t));
        for _ in 0..MOST_ITERATIONS {
            if (point.x - wanted).abs() <= numeric::CONVERGED * end.abs().max(end - start) {
                break;
            }
            t = (t - (point.x - wanted) / slope.x).max(from).min(to);
            (point, slope) = (self.piece.point(t), self.piece.slope(t));
        }
        let gradient = slope.y / slope.x;
        (point.y + gradient * (station - point.x), gradient)
    }
}

#[derive(Debug)]
struct Graded {
    plan: Route,
    grades: Vec<Grade>,
}

impl Layer for Graded {
    fn pose(&self, within: f64, station: f64) -> Pose {
        let plan = self.plan.pose_by(within, station);
        let index = index_at(&self.grades, within, |grade| grade.stations[0]);
        let (height, gradient) = self.grades[index].at(station);
        Pose::new(
            Point::new(plan.origin.x, plan.origin.y, height),
            Vector::new(plan.velocity.x, plan.velocity.y, gradient),
            0.0,
        )
    }
}

impl Route {
    /// The route at some heights, as far as it has them: a curve whose x is the station and whose y
    /// is the height.
    pub fn graded(&self, heights: &Curve) -> Result<Self> {
        let mut grades = Vec::<Grade>::new();
        for piece in &heights.pieces {
            for ends in piece.bends().windows(2) {
                let parameters = [ends[0], ends[1]];
                let stations = parameters.map(|t| piece.point(t).x);
                if piece.point(ends[0]) == piece.point(ends[1]) {
                    continue;
                }
                require(
                    stations[0] < stations[1]
                        && parameters.iter().all(|&t| piece.slope(t).x > 0.0)
                        && grades
                            .last()
                            .is_none_or(|last| last.stations[0] <= stations[0]),
                    "the heights of a route must follow each other, and run forward",
                )?;
                grades.push(Grade {
                    piece: piece.clone(),
                    parameters,
                    stations,
                });
            }
        }
        let [first, last] = self.range();
        let ends = grades.first().zip(grades.last());
        let [first, last] = ends.map_or([first; 2], |(start, end)| {
            [first.max(start.stations[0]), last.min(end.stations[1])]
        });
        require(
            first < last,
            "the heights of a route must be at its stations",
        )?;
        let joints = grades.iter().map(|grade| grade.stations[0]).collect();
        let plan = self.clone();
        let cost = self.cost + MOST_ITERATIONS * heights.cost();
        self.under(Graded { plan, grades }, [first, last], joints, cost)
    }
}
