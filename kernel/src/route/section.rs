//! The sections that a loft along a route goes through.

use super::layers::Route;
use super::pose::{Pose, Stance};
use crate::error::Result;
use crate::geometry::distance::{along, segment_parameter};
use crate::geometry::polygon::lift;
use crate::{Point, Point2, Profile, Resolution, Transform, Vector};

/// Comparing a point with a side takes this much less than making a sample.
const SIDES_PER_SAMPLE: f64 = 64.0;

/// An outline, a hole or an open line of a section. Its x is to the left and its y is up.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Strand {
    /// A corner that is there twice is a side that runs out.
    pub corners: Vec<Point2>,
    /// One for each corner, or none. Corners with the same tag are joined.
    pub tags: Vec<String>,
    /// Whether nothing says at which corner it starts.
    pub is_free: bool,
}

impl Strand {
    /// The outline and the holes of a profile.
    pub fn rings_of(profile: Profile) -> Vec<Self> {
        let strand = |corners| Self {
            corners,
            ..Self::default()
        };
        profile.rings.into_iter().map(strand).collect()
    }
}

#[derive(Clone, Copy, Debug)]
enum Position {
    Beside(Stance),
    /// In the plane z = 0 of some coordinates.
    Fixed(Transform),
}

/// Some strands at a station.
#[derive(Clone, Copy, Debug)]
pub struct CrossSection<'a> {
    pub(super) station: f64,
    position: Position,
    pub(super) strands: &'a [Strand],
}

impl<'a> CrossSection<'a> {
    /// One that is square to the forward of its stance.
    pub fn beside(station: f64, stance: Stance) -> Self {
        Self {
            station,
            position: Position::Beside(stance),
            strands: &[],
        }
    }

    /// One in the plane z = 0 of a placement, wherever the route is.
    pub fn fixed(station: f64, placement: Transform) -> Self {
        Self {
            station,
            position: Position::Fixed(placement),
            strands: &[],
        }
    }

    /// Its station.
    pub fn station(&self) -> f64 {
        self.station
    }

    /// With some strands. It has none until it is given them.
    pub fn with_strands<'b>(&self, strands: &'b [Strand]) -> CrossSection<'b> {
        CrossSection {
            station: self.station,
            position: self.position,
            strands,
        }
    }

    /// Whether it does not lean with the route.
    pub(super) fn has_own_up(&self) -> bool {
        matches!(self.position, Position::Beside(Stance { up: Some(_), .. }))
    }

    /// From the origin of a pose at its station to each of its corners.
    pub(super) fn spoke(&self, pose: &Pose) -> impl Fn(Point2) -> Vector + use<> {
        let (centred, origin) = (
            Pose {
                origin: Point::origin(),
                ..*pose
            },
            pose.origin,
        );
        let (frame, is_fixed) = match self.position {
            Position::Beside(stance) => (stance.frame(&centred), false),
            Position::Fixed(placement) => (placement, true),
        };
        move |corner| match is_fixed {
            true => (frame * Point::origin() - origin) + frame * lift(corner).coords,
            false => (frame * Point::new(0.0, corner.x, corner.y)).coords,
        }
    }
}

impl Route {
    /// The stations that are nearest to some points, each at or beyond the one before. A point
    /// within `reach` of the route is on it.
    pub fn stations_of(
        &self,
        points: &[Point],
        reach: f64,
        resolution: &Resolution,
    ) -> Result<Vec<f64>> {
        let samples = self.samples(resolution)?;
        let line = samples
            .iter()
            .map(|&[within, at]| self.pose_by(within, at).origin);
        let line: Vec<Point> = line.collect();
        let (mut stations, mut first, mut compared) = (Vec::<f64>::new(), 0, 0.0);
        for &point in points {
            let (mut least, mut nearest) = (f64::INFINITY, self.range()[0]);
            let ahead = first..line.len() - 1;
            for i in ahead {
                let ([within, from], [_, to]) = (samples[i], samples[i + 1]);
                let side = [line[i], line[i + 1]];
                let fraction = segment_parameter(side, point);
                let distance = (along(side, fraction) - point).norm();
                if distance < least - reach {
                    // From the chord to the route itself.
                    let closer = |station: f64, _| {
                        let pose = self.pose_by(within, station);
                        let short = (point - pose.origin).dot(&pose.forward);
                        (station + short).max(from).min(to)
                    };
                    nearest = (0..3).fold(from + (to - from) * fraction, closer);
                    (least, first) = (distance, i);
                }
                compared += 1.0;
                if least <= reach {
                    break;
                }
            }
            resolution.allow(compared / SIDES_PER_SAMPLE)?;
            stations.push(stations.last().map_or(nearest, |last| nearest.max(*last)));
        }
        Ok(stations)
    }
}
