//! Points, vectors, transforms and boxes: the types that everything else is stated in.

/// A position in space.
pub type Point = nalgebra::Point3<f64>;
/// A direction or displacement in space.
pub type Vector = nalgebra::Vector3<f64>;
/// A position in a plane.
pub type Point2 = nalgebra::Point2<f64>;
/// An affine map of space: any mix of moving, turning, scaling, shearing and mirroring.
pub type Transform = nalgebra::Affine3<f64>;

/// A box along the coordinate axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub(crate) min: Point,
    pub(crate) max: Point,
}

impl Bounds {
    /// Holds nothing, and is the start for [`Self::including`].
    pub(crate) const EMPTY: Self = Self {
        min: Point::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        max: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// The smallest box around the points, or `None` if there are none.
    pub fn from_points(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        Some(Self::around(points)).filter(|bounds| bounds.min.x <= bounds.max.x)
    }

    #[inline]
    pub(crate) fn around(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::including)
    }

    /// The corner with the least coordinates.
    pub fn min(&self) -> Point {
        self.min
    }

    /// The corner with the greatest coordinates.
    pub fn max(&self) -> Point {
        self.max
    }

    /// The middle of the box.
    pub fn center(&self) -> Point {
        nalgebra::center(&self.min, &self.max)
    }

    /// The lengths of its sides.
    pub fn size(&self) -> Vector {
        self.max - self.min
    }

    /// The smallest box around both.
    pub fn union(&self, other: &Self) -> Self {
        Self {
            min: self.min.inf(&other.min),
            max: self.max.sup(&other.max),
        }
    }

    /// Whether the boxes have a point in common.
    pub fn intersects(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    #[inline]
    pub(crate) fn including(mut self, point: Point) -> Self {
        for axis in 0..3 {
            // Plain comparisons compile to one instruction, where `f64::min` also handles NaN.
            self.min[axis] = if point[axis] < self.min[axis] {
                point[axis]
            } else {
                self.min[axis]
            };
            self.max[axis] = if point[axis] > self.max[axis] {
                point[axis]
            } else {
                self.max[axis]
            };
        }
        self
    }

    #[inline]
    pub(crate) fn grown(&self, margin: f64) -> Self {
        Self {
            min: self.min - Vector::repeat(margin),
            max: self.max + Vector::repeat(margin),
        }
    }

    pub(crate) fn encloses(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.min[axis] <= other.min[axis] && other.max[axis] <= self.max[axis])
    }

    pub(crate) fn distance_to(&self, point: &Point) -> f64 {
        (point.sup(&self.min).inf(&self.max) - point).norm()
    }

    /// Its largest coordinate, whatever the sign.
    pub(crate) fn reach(&self) -> f64 {
        self.min.coords.amax().max(self.max.coords.amax())
    }
}
