//! A shape in the form that glTF stores it.

use brepsmith_kernel::internal::shade;
use brepsmith_kernel::{Point, Vector};

use crate::scene::{Paint, Piece};

/// How far, in metres, facets may stray from a curve and still shade as one.
const SMOOTH_SAG: f64 = 0.02;

/// The bytes of a position and a normal.
pub(super) const STRIDE: usize = 24;

/// The triangles of one colour.
pub(super) struct Primitive {
    pub paint: Option<Paint>,
    /// Where its indices start in [`Encoded::indices`], and how many there are.
    pub offset: usize,
    pub count: usize,
}

/// One list of vertices, shared by a primitive for each colour.
pub(crate) struct Encoded {
    /// Subtracted from every position, so that `f32` keeps the detail of a shape that is far from its own origin.
    pub(super) origin: Vector,
    pub(super) vertices: Vec<u8>,
    pub(super) indices: Vec<u8>,
    pub(super) primitives: Vec<Primitive>,
    pub(super) min: [f32; 3],
    pub(super) max: [f32; 3],
}

impl Encoded {
    pub fn new(pieces: &[Piece]) -> Self {
        let bounds = pieces.iter().filter_map(|piece| piece.shell.bounds()).reduce(|a, b| a.union(&b));
        let far = bounds.filter(|bounds| bounds.center().coords.amax() > 4.0 * bounds.size().amax());
        let origin = far.map_or(Vector::zeros(), |bounds| bounds.center().coords);
        let narrow = |point: Point| <[f32; 3]>::from((point - origin).coords.cast::<f32>());

        let corners: usize = pieces.iter().map(|piece| piece.shell.half_edges().len()).sum();
        let (mut vertices, mut triangles) = (Vec::with_capacity(corners * STRIDE), Vec::with_capacity(corners / 2));
        for piece in pieces {
            let (mesh, base) = (shade(&piece.shell, SMOOTH_SAG), (vertices.len() / STRIDE) as u32);
            for (point, normal) in mesh.vertices {
                vertices.extend_from_slice(
                    [narrow(point), normal].map(|row| row.map(f32::to_le_bytes)).as_flattened().as_flattened(),
                );
            }
            triangles.extend(
                mesh.triangles
                    .into_iter()
                    .map(|(corners, source)| (piece.painting.of(source), corners.map(|corner| corner + base))),
            );
        }
        vertices.shrink_to_fit();
        triangles.sort_by_key(|(paint, _)| *paint);

        let [min, max] = bounds.map_or([[0.0; 3]; 2], |bounds| [bounds.min(), bounds.max()].map(narrow));
        let mut shape = Self { origin, vertices, indices: Vec::new(), primitives: Vec::new(), min, max };
        let short = shape.has_short_indices();
        shape.indices.reserve_exact(triangles.len() * if short { 6 } else { 12 } + 2);
        for run in triangles.chunk_by(|a, b| a.0 == b.0) {
            shape.primitives.push(Primitive { paint: run[0].0, offset: shape.indices.len(), count: 3 * run.len() });
            for (_, corners) in run {
                match short {
                    true => shape
                        .indices
                        .extend_from_slice(corners.map(|corner| (corner as u16).to_le_bytes()).as_flattened()),
                    false => shape.indices.extend_from_slice(corners.map(u32::to_le_bytes).as_flattened()),
                }
            }
        }
        shape.indices.resize(shape.indices.len().next_multiple_of(4), 0);
        shape
    }

    /// The index 65535 is reserved.
    pub(super) fn has_short_indices(&self) -> bool {
        self.vertices.len() / STRIDE < usize::from(u16::MAX)
    }

    pub fn triangle_count(&self) -> usize {
        self.primitives.iter().map(|primitive| primitive.count / 3).sum()
    }
}
