//! Faces as lists of points.

use crate::Point;

/// A face on its way into or out of a [`Shell`](crate::Shell): an outline, any holes, and a source
/// id.
///
/// The outline runs counter-clockwise seen from the front, and holes run clockwise. Arrays and
/// vectors of points convert into a polygon with no holes.
#[derive(Clone, Debug, PartialEq)]
pub struct Polygon {
    pub(super) loops: Vec<Vec<Point>>,
    pub(super) source: Option<u64>,
}

impl Polygon {
    /// A polygon with no holes. Do not repeat the first point at the end.
    pub fn new(outline: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        Self {
            loops: Vec::new(),
            source: None,
        }
        .with_hole(outline)
    }

    /// Adds a hole.
    #[must_use]
    pub fn with_hole(mut self, hole: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        self.loops.push(hole.into_iter().map(Into::into).collect());
        self
    }

    /// Sets the id that the face keeps through every edit. Without it, the id is the polygon's
    /// index in the input.
    #[must_use]
    pub fn with_source(mut self, source: u64) -> Self {
        self.source = Some(source);
        self
    }

    /// The corners of the outline.
    pub fn outline(&self) -> &[Point] {
        &self.loops[0]
    }

    /// The corners of each hole.
    pub fn holes(&self) -> impl ExactSizeIterator<Item = &[Point]> {
        self.loops[1..].iter().map(Vec::as_slice)
    }

    /// Its source id, if it has one.
    pub fn source(&self) -> Option<u64> {
        self.source
    }
}

impl<P: Into<Point>> From<Vec<P>> for Polygon {
    fn from(outline: Vec<P>) -> Self {
        Self::new(outline)
    }
}

impl<P: Into<Point>, const N: usize> From<[P; N]> for Polygon {
    fn from(outline: [P; N]) -> Self {
        Self::new(outline)
    }
}

impl crate::Face<'_> {
    /// Its loops as points, with its source.
    pub fn to_polygon(self) -> Polygon {
        Polygon {
            loops: self.loops().map(|ring| ring.points().collect()).collect(),
            source: Some(self.source()),
        }
    }
}
