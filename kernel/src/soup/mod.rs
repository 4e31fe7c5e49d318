//! Polygons as flat index lists: what readers, builders and repairs produce, and what a shell is
//! stitched from.

pub(crate) mod weld;

use std::ops::Range;

use weld::Welder;

use crate::Point;
use crate::collections::NONE;
use crate::geometry::polygon::vector_area;

/// Faces with holes over a list of points. Unused points are allowed.
///
/// Add corners, end their loop, and end the face after its last loop. Indices must be in range and
/// points finite.
#[derive(Clone, Debug, Default)]
pub struct Soup {
    /// The points that corners index.
    pub points: Vec<Point>,
    pub(crate) corners: Vec<u32>,
    pub(crate) loop_ends: Vec<u32>,
    pub(crate) face_ends: Vec<u32>,
    pub(crate) sources: Vec<u64>,
    /// What the shell that it came from carried.
    pub(crate) tolerance: Option<f64>,
    /// The points that [`Self::weld_point`] has added.
    welder: Welder,
}

fn span(ends: &[u32], index: usize) -> Range<usize> {
    (if index == 0 {
        0
    } else {
        ends[index - 1] as usize
    })..ends[index] as usize
}

impl Soup {
    /// A soup with no faces yet.
    pub fn with_points(points: Vec<Point>) -> Self {
        Self {
            points,
            ..Self::default()
        }
    }

    /// Triangles whose sources are their indices in the list.
    pub fn from_triangles(points: Vec<Point>, corners: Vec<u32>) -> Self {
        let count = corners.len() as u32 / 3;
        Self {
            points,
            corners,
            loop_ends: (1..=count).map(|i| 3 * i).collect(),
            face_ends: (1..=count).collect(),
            sources: (0..count.into()).collect(),
            ..Self::default()
        }
    }

    /// Forgets its points and faces, keeps its buffers, and makes room to weld so many points.
    pub fn reset(&mut self, points: usize) {
        self.welder = Welder::with_capacity(points);
        self.points.clear();
        self.points.reserve(points);
        self.corners.clear();
        self.loop_ends.clear();
        self.face_ends.clear();
        self.sources.clear();
        self.tolerance = None;
    }

    /// Makes room for this many more faces, taken to be quads.
    pub fn reserve(&mut self, faces: usize) {
        self.corners.reserve(4 * faces);
        self.loop_ends.reserve(faces);
        self.face_ends.reserve(faces);
        self.sources.reserve(faces);
    }

    /// Adds a point and returns its index.
    #[inline]
    pub fn add_point(&mut self, point: Point) -> u32 {
        self.points.push(point);
        self.points.len() as u32 - 1
    }

    /// The index of a point, which is added unless an earlier call gave the same coordinates.
    #[inline(always)]
    pub fn weld_point(&mut self, point: Point) -> u32 {
        self.welder.index(&mut self.points, point)
    }

    /// Adds a corner to the loop in progress.
    #[inline]
    pub fn add_corner(&mut self, point: u32) {
        self.corners.push(point);
    }

    /// The corners of the loop in progress.
    #[inline]
    pub fn open_loop(&mut self) -> &mut [u32] {
        &mut self.corners[self.loop_ends.last().map_or(0, |&end| end as usize)..]
    }

    /// Ends the loop in progress. Returns false, and adds no loop, if it has no corner.
    #[inline]
    pub fn end_loop(&mut self) -> bool {
        let filled = !self.open_loop().is_empty();
        if filled {
            self.loop_ends.push(self.corners.len() as u32);
        }
        filled
    }

    /// Ends the face in progress. Returns false, and adds no face, if it has no loop.
    #[inline]
    pub fn end_face(&mut self, source: u64) -> bool {
        let filled = self.loop_ends.len() > self.face_ends.last().map_or(0, |&end| end as usize);
        if filled {
            self.face_ends.push(self.loop_ends.len() as u32);
            self.sources.push(source);
        }
        filled
    }

    /// Forgets the face in progress.
    pub fn abandon_face(&mut self) {
        self.loop_ends
            .truncate(self.face_ends.last().map_or(0, |&end| end as usize));
        self.corners
            .truncate(self.loop_ends.last().map_or(0, |&end| end as usize));
    }

    /// Adds a whole loop to the face in progress.
    pub fn add_loop(&mut self, corners: impl IntoIterator<Item = u32>) -> bool {
        self.corners.extend(corners);
        self.end_loop()
    }

    /// Adds a face of one loop.
    pub fn add_face(&mut self, corners: impl IntoIterator<Item = u32>, source: u64) -> bool {
        self.add_loop(corners) && self.end_face(source)
    }

    /// Adds a loop without its repeats of the corner before, unless fewer than three corners are
    /// left.
    pub(crate) fn add_tidy_loop(&mut self, corners: impl IntoIterator<Item = u32>) -> bool {
        let (start, mut previous) = (self.corners.len(), NONE);
        self.corners.extend(
            corners
                .into_iter()
                .filter(|&corner| std::mem::replace(&mut previous, corner) != corner),
        );
        if self.corners.len() > start + 1 && previous == self.corners[start] {
            self.corners.pop();
        }
        if self.corners.len() < start + 3 {
            self.corners.truncate(start);
        }
        self.end_loop()
    }

    /// The corners of all loops, one after another.
    pub fn corners(&self) -> &[u32] {
        &self.corners
    }

    /// How many faces have been ended.
    pub fn face_count(&self) -> usize {
        self.face_ends.len()
    }

    #[inline]
    pub(crate) fn loop_span(&self, index: usize) -> Range<usize> {
        span(&self.loop_ends, index)
    }

    #[inline]
    pub(crate) fn face_span(&self, index: usize) -> Range<usize> {
        span(&self.face_ends, index)
    }

    /// The index of a face's outer loop. Files often label it wrongly or not at all, but it always
    /// has the largest area.
    #[inline]
    pub(crate) fn outline_of(&self, face: usize) -> usize {
        let loops = self.face_span(face);
        if loops.len() == 1 {
            return loops.start;
        }
        let points = |index| {
            self.corners[self.loop_span(index)]
                .iter()
                .map(|&point| self.points[point as usize])
        };
        let sized = loops
            .rev()
            .map(|index| (vector_area(points(index)).norm_squared(), index));
        sized
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0, |(_, index)| index)
    }

    /// Adds all faces of another soup, on points of their own.
    pub fn append(&mut self, other: &Self) {
        let (points, corners, loops) =
            (self.points.len(), self.corners.len(), self.loop_ends.len());
        self.points.extend(&other.points);
        self.corners
            .extend(other.corners.iter().map(|corner| corner + points as u32));
        self.loop_ends
            .extend(other.loop_ends.iter().map(|end| end + corners as u32));
        self.face_ends
            .extend(other.face_ends.iter().map(|end| end + loops as u32));
        self.sources.extend(&other.sources);
        self.tolerance = self
            .tolerance
            .into_iter()
            .chain(other.tolerance)
            .reduce(f64::max);
    }
}
