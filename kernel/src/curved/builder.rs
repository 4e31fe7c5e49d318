//! From a B-rep with curved edges and faces to a shell of polygons.

use super::grid::Grid;
use super::net::Diagonal;
use super::trim::{self, Trimmed};
use super::{Curve, Surface, diagonals};
use crate::error::{Error, Result};
use crate::geometry::checked;
use crate::soup::Soup;
use crate::{Point, Resolution, Shell};

/// Builds a [`Shell`] from index lists, curved edges and trimmed faces.
///
/// Sample each edge once, and use its vertices in both its faces: a closed B-rep then gives a
/// watertight shell at any resolution. Nothing is checked but the indices. A call that fails adds
/// no face.
///
/// ```
/// use brepsmith_kernel::{Curve, Resolution, ShellBuilder, Solid, Surface, Transform, TrimmedFace};
///
/// let mut builder = ShellBuilder::new(Resolution::new(1e-4, 0.1)?);
/// let equator = Curve::ellipse([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0])?;
/// let mut rim = builder.add_edge(&equator, [1.0, 0.0, 0.0], [1.0, 0.0, 0.0], true)?;
/// rim.pop(); // A loop does not repeat its first vertex.
///
/// let sphere = Surface::sphere(&Transform::identity(), 1.0)?;
/// builder.add_trimmed_face(TrimmedFace::new(&sphere).with_loop(rim.clone()), 0)?;
/// rim.reverse();
/// builder.add_face(&[rim], 1)?;
///
/// let dome = Solid::try_from(builder.build())?;
/// assert!((dome.volume() - std::f64::consts::TAU / 3.0).abs() < 1e-3);
/// # Ok::<(), brepsmith_kernel::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ShellBuilder {
    soup: Soup,
    resolution: Resolution,
    gap: Option<f64>,
    /// Of the curved faces so far, with the numbers of their triangles in the soup.
    diagonals: Vec<Diagonal>,
}

/// The part of a [`Surface`] that some loops of a [`ShellBuilder`]'s vertices bound.
///
/// Seen from its front, the face is to the left of each loop. A loop may go round the surface, pass
/// through a pole, or run along a seam in both directions. With no loop, the face is the whole of a
/// closed surface.
#[derive(Clone, Debug)]
pub struct TrimmedFace<'a> {
    surface: &'a Surface,
    loops: Vec<Vec<usize>>,
    is_reversed: bool,
    has_outline: bool,
}

impl<'a> TrimmedFace<'a> {
    /// A face with no loops yet, whose front is the side that the surface's normal points to.
    pub fn new(surface: &'a Surface) -> Self {
        Self {
            surface,
            loops: Vec::new(),
            is_reversed: false,
            has_outline: false,
        }
    }

    /// Adds a loop. Do not repeat the first vertex at the end.
    #[must_use]
    pub fn with_loop(mut self, vertices: impl IntoIterator<Item = usize>) -> Self {
        self.loops.push(vertices.into_iter().collect());
        self
    }

    /// Adds a loop that is known to enclose the face. On any surface but a sphere, it may then run
    /// either way.
    #[must_use]
    pub fn with_outline(self, vertices: impl IntoIterator<Item = usize>) -> Self {
        let mut face = self.with_loop(vertices);
        face.has_outline |=
            !face.surface.is_sphere && face.loops.last().is_some_and(|ring| ring.len() > 1);
        face
    }

    /// Makes its front the other side of the surface, as for the wall of a bore.
    #[must_use]
    pub fn reversed(self) -> Self {
        Self {
            is_reversed: !self.is_reversed,
            ..self
        }
    }
}

impl ShellBuilder {
    /// An empty builder that samples curves and surfaces at a resolution.
    pub fn new(resolution: Resolution) -> Self {
        Self {
            resolution,
            ..Self::default()
        }
    }

    /// Sets the widest gap between things that are meant to meet: the pieces of a curve, and the
    /// vertices of a shell that is not closed, as where each face has its own copy of an edge.
    #[must_use]
    pub fn with_gap(self, gap: f64) -> Self {
        Self {
            gap: Some(gap),
            ..self
        }
    }

    /// Adds a vertex that is no other, wherever it is, and returns its index.
    ///
    /// # Errors
    /// If the point is not finite.
    pub fn add_vertex(&mut self, point: impl Into<Point>) -> Result<usize> {
        Ok(self.soup.add_point(checked(point.into())?) as usize)
    }

    /// The index of the vertex at a point. It is added unless this method, or the end of an edge,
    /// has given the same coordinates before.
    ///
    /// # Errors
    /// If the point is not finite.
    pub fn vertex_at(&mut self, point: impl Into<Point>) -> Result<usize> {
        Ok(self.soup.weld_point(checked(point.into())?) as usize)
    }

    /// The position of a vertex.
    pub fn point(&self, vertex: usize) -> Option<Point> {
        self.soup.points.get(vertex).copied()
    }

    /// Samples a curve between the [vertices at](Self::vertex_at) two points on it, and returns the
    /// vertices from `start` to `end`, both included. A closed curve is followed `forward` or
    /// backward, and all the way round if the two are one.
    ///
    /// # Errors
    /// If a point is not finite, or the curve needs too many samples.
    pub fn add_edge(
        &mut self,
        curve: &Curve,
        start: impl Into<Point>,
        end: impl Into<Point>,
        forward: bool,
    ) -> Result<Vec<usize>> {
        let (vertices, _) = self.fit_edge(curve, [start.into(), end.into()], forward)?;
        Ok(vertices)
    }

    /// As [`Self::add_edge`], and how far the worse end is from the stretch that is followed.
    pub(crate) fn fit_edge(
        &mut self,
        curve: &Curve,
        [start, end]: [Point; 2],
        forward: bool,
    ) -> Result<(Vec<usize>, f64)> {
        let gap = self.gap.unwrap_or_else(|| curve.rounding());
        let line = curve.sample_edge([start, end], forward, &self.resolution, gap)?;
        let miss = line.as_ref().map_or(0.0, |line| {
            f64::max(
                (line[0] - start).norm(),
                (line[line.len() - 1] - end).norm(),
            )
        });
        let inner = line.iter().flat_map(|line| &line[1..line.len() - 1]);
        let mut vertices = vec![self.vertex_at(start)?];
        vertices.extend(inner.map(|point| self.soup.add_point(*point) as usize));
        vertices.push(self.vertex_at(end)?);
        Ok((vertices, miss))
    }

    /// Adds a polygon. Of its loops, the one with the largest area is the outline.
    ///
    /// # Errors
    /// If there is no loop or an empty one, or an index is out of range.
    pub fn add_face(&mut self, loops: &[impl AsRef<[usize]>], source: u64) -> Result<()> {
        if loops.is_empty() || loops.iter().any(|ring| ring.as_ref().is_empty()) {
            return Err(Error::EmptyLoop {
                face: self.soup.face_count(),
            });
        }
        for ring in self.indices(loops)? {
            self.soup.add_loop(ring);
        }
        self.soup.end_face(source);
        Ok(())
    }

    /// Adds a curved face as triangles, which all have its source. Their boundary is exactly its
    /// loops.
    ///
    /// # Errors
    /// [`Error::OffSurface`] if the loops are nowhere near the surface; or if an index is out of
    /// range, the loops bound nothing, or the surface needs too many samples.
    pub fn add_trimmed_face(&mut self, face: TrimmedFace<'_>, source: u64) -> Result<()> {
        let trimmed = self.trim(&face)?;
        self.add_trimmed(trimmed, source);
        Ok(())
    }

    /// The first half of [`Self::add_trimmed_face`], which many threads can do at once.
    pub(crate) fn trim(&self, face: &TrimmedFace<'_>) -> Result<Trimmed> {
        let mut loops = self.indices(&face.loops)?;
        let point = |&corner: &u32| self.soup.points[corner as usize];
        let rings = Vec::from_iter(
            loops
                .iter()
                .map(|ring| Vec::from_iter(ring.iter().map(point))),
        );
        let rings: Vec<&[Point]> = rings.iter().map(Vec::as_slice).collect();
        let grid = Grid::within(face.surface, &rings, face.is_reversed, &self.resolution)?;
        if !grid.holds(&rings.concat()) {
            return Err(Error::OffSurface);
        }
        if face.is_reversed {
            loops.iter_mut().for_each(|ring| ring.reverse());
        }
        let (points, resolution) = (&self.soup.points, &self.resolution);
        let mut trimmed = trim::triangulate(points, &grid, &loops, face.has_outline, resolution)?;
        if face.is_reversed {
            trimmed.triangles.iter_mut().for_each(|own| own.swap(1, 2));
        }
        Ok(trimmed)
    }

    /// The second half.
    pub(crate) fn add_trimmed(&mut self, face: Trimmed, source: u64) {
        let (shift, first) = (
            self.soup.points.len() as u32 - face.known,
            self.soup.face_count(),
        );
        self.soup.points.extend(face.points);
        for triangle in face.triangles {
            let corners = triangle.map(|own| if own < face.known { own } else { own + shift });
            self.soup.add_face(corners, source);
        }
        self.diagonals
            .extend(face.diagonals.into_iter().map(|own| Diagonal {
                triangles: own.triangles.map(|index| first + index),
                ..own
            }));
    }

    /// Stitches the faces, in linear time. Unused vertices are left out.
    pub fn build(self) -> Shell {
        let mut shell = diagonals::part(self.soup, &self.diagonals).stitch();
        if let Some(gap) = self.gap.filter(|_| !shell.is_closed()) {
            shell.weld(gap);
        }
        shell
    }

    fn indices(&self, loops: &[impl AsRef<[usize]>]) -> Result<Vec<Vec<u32>>> {
        let (face, vertices) = (self.soup.face_count(), self.soup.points.len());
        let index = |&index: &usize| {
            if index < vertices {
                Ok(index as u32)
            } else {
                Err(Error::IndexOutOfRange {
                    face,
                    index,
                    vertices,
                })
            }
        };
        loops
            .iter()
            .map(|ring| ring.as_ref().iter().map(index).collect())
            .collect()
    }
}
