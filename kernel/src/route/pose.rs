//! Where a route is at one station, and how things stand beside it.

use crate::geometry::{frame, level_left, unit};
use crate::tolerance::angle;
use crate::{Point, Transform, Vector};

/// A point of a route with its frame.
#[derive(Clone, Copy, Debug)]
pub struct Pose {
    pub(super) origin: Point,
    /// The derivative of that by the station.
    pub(super) velocity: Vector,
    pub(super) forward: Vector,
    pub(super) left: Vector,
}

impl Pose {
    /// One whose left is level, unless it is rolled: a positive angle raises the left.
    pub(super) fn new(origin: Point, velocity: Vector, roll: f64) -> Self {
        let forward = unit(velocity).unwrap_or_else(Vector::x);
        let level = Self {
            origin,
            velocity,
            forward,
            left: level_left(&forward),
        };
        level.rolled(roll)
    }

    pub(super) fn rolled(self, roll: f64) -> Self {
        let (sin, cos) = roll.sin_cos();
        Self {
            left: self.left * cos + self.up() * sin,
            ..self
        }
    }

    pub(super) fn roll(&self) -> f64 {
        let level = level_left(&self.forward);
        let rise = self.forward.cross(&level).dot(&self.left);
        rise.atan2(level.dot(&self.left))
    }

    /// With its left leaning to a direction, unless that is straight ahead.
    pub(super) fn leaning_to(self, direction: Vector) -> Self {
        Self {
            left: square_to(&self.forward, direction).unwrap_or(self.left),
            ..self
        }
    }

    /// With its up straight up.
    pub(super) fn plumb(self) -> Self {
        let heading = square_to(&Vector::z(), self.forward);
        heading.map_or(self, |heading| Self::new(self.origin, heading, 0.0))
    }

    /// The unit tangent.
    pub fn forward(&self) -> Vector {
        self.forward
    }

    fn up(&self) -> Vector {
        self.forward.cross(&self.left)
    }

    /// A vector that is given by its parts forward, to the left and up.
    pub(super) fn vector(&self, parts: Vector) -> Vector {
        self.forward * parts.x + self.left * parts.y + self.up() * parts.z
    }

    /// The parts of a vector forward, to the left and up.
    pub(super) fn parts(&self, vector: Vector) -> Vector {
        [self.forward, self.left, self.up()]
            .map(|axis| axis.dot(&vector))
            .into()
    }
}

/// The unit part of a unit vector that is square to another, unless they are parallel.
fn square_to(axis: &Vector, wanted: Vector) -> Option<Vector> {
    let flat = wanted - axis * wanted.dot(axis);
    (flat.norm() > angle::PARALLEL).then(|| flat.normalize())
}

/// How something stands beside a route.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stance {
    /// Forward, to the left and up, in the frame of the route.
    pub shift: Vector,
    /// A unit vector in place of the route's up.
    pub up: Option<Vector>,
    /// A unit vector in place of the route's forward. It gives way to `up`.
    pub forward: Option<Vector>,
}

impl Stance {
    /// Its coordinates at a pose: x forward, y to the left and z up.
    pub fn frame(&self, pose: &Pose) -> Transform {
        let origin = pose.origin + pose.vector(self.shift);
        let up = self.up.unwrap_or_else(|| match self.forward {
            Some(forward) => Pose::new(origin, forward, pose.roll()).up(),
            None => pose.up(),
        });
        let wanted = self.forward.into_iter().chain([pose.forward]);
        let forward = wanted.filter_map(|own| square_to(&up, own)).next();
        let forward = forward.unwrap_or_else(|| pose.left.cross(&up));
        frame(origin, [forward, up.cross(&forward), up])
    }
}
