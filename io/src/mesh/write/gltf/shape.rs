//! A shape in the form that glTF stores it.

use std::cell::Cell;
use std::ops::Range;

use brepsmith_kernel::internal::rounding::{Rounding, ShadedMesh};
use brepsmith_kernel::{Bounds, Point, Rule, Vector};

use super::spool::{Held, Spool};
use crate::scene::{Paint, Piece, Rgba, to_linear};

/// The bytes of a position and a normal.
pub(super) const STRIDE: usize = 24;

/// The bytes of the colour of a vertex.
pub(super) const COLOUR_STRIDE: usize = 8;

/// The triangles of one colour.
pub(super) struct Primitive {
    pub paint: Option<Paint>,
    /// Where its indices start in [`Encoded::indices`], and how many there are.
    pub offset: usize,
    pub count: usize,
}

/// One list of vertices, shared by a primitive for each colour.
pub(crate) struct Encoded {
    /// Subtracted from every position, so that `f32` keeps the detail of a shape that is far from
    /// its own origin.
    pub(super) origin: Vector,
    pub(super) vertices: Held,
    pub(super) indices: Vec<u8>,
    /// Four 16-bit channels for each vertex, if the colour varies within faces.
    pub(super) colours: Vec<u8>,
    pub(super) primitives: Vec<Primitive>,
    pub(super) min: [f32; 3],
    pub(super) max: [f32; 3],
    /// A rule that a valid solid breaks once it is rounded, and where.
    pub(super) broken: Option<(Rule, Point)>,
}

thread_local! {
    /// Kept from one shape to the next, so that each allocates only what it stores.
    static SCRATCH: Cell<ShadedMesh> = Cell::default();
}

fn linear(colour: Rgba) -> [u16; 4] {
    let [red, green, blue, opacity] = colour.map(|channel| f64::from(channel) / 255.0);
    [to_linear(red), to_linear(green), to_linear(blue), opacity]
        .map(|value| (value * 65535.0).round() as u16)
}

impl Encoded {
    pub fn new(pieces: &[Piece], spool: &Spool) -> Self {
        let bounds = pieces
            .iter()
            .filter_map(|piece| piece.shell.bounds())
            .reduce(|a, b| a.union(&b));
        let far =
            bounds.filter(|bounds| bounds.center().coords.amax() > 4.0 * bounds.size().amax());
        let origin = far.map_or(Vector::zeros(), |bounds| bounds.center().coords);

        let (mut mesh, mut runs) = (SCRATCH.take(), Vec::<(Option<Paint>, Range<usize>)>::new());
        mesh.clear();
        let (mut broken, mut is_mended) = (None, false);
        for piece in pieces {
            let mut start = mesh.triangles.len();
            match mesh.add_rounded(&piece.shell, &piece.provenance, origin) {
                Rounding::Harmless => {}
                Rounding::Mended(_) => is_mended = true,
                Rounding::Broken(rule, at) => broken = broken.or(Some((rule, at + origin))),
            }
            for faces in
                mesh.sources[start..].chunk_by(|a, b| piece.painting.by_source.is_empty() || a == b)
            {
                match (runs.last_mut(), piece.painting.of(faces[0])) {
                    (Some((last, run)), paint) if *last == paint => run.end += faces.len(),
                    (_, paint) => runs.push((paint, start..start + faces.len())),
                }
                start += faces.len();
            }
        }
        let mut colours = Vec::new();
        if let [only] = pieces
            && only.painting.corners.is_some()
        {
            let point = |i: usize| Point::from(mesh.vertices[i][0].map(f64::from)) + origin;
            let own =
                only.painting
                    .at_points(mesh.vertices.len(), point, &mesh.triangles, &mesh.sources);
            // The material tints them, and says whether any is see-through.
            let opacity = if own.iter().all(|colour| colour[3] == 255) {
                255
            } else {
                254
            };
            runs = vec![(
                Some(Paint::of([255, 255, 255, opacity])),
                0..mesh.triangles.len(),
            )];
            colours = own
                .into_iter()
                .flat_map(linear)
                .flat_map(u16::to_le_bytes)
                .collect();
        }
        runs.sort_by_key(|(paint, _)| *paint);

        let written = || {
            Bounds::from_points(
                mesh.vertices
                    .iter()
                    .map(|[at, _]| Point::from(at.map(f64::from))),
            )
        };
        let (bounds, shift) = if is_mended {
            (written(), Vector::zeros())
        } else {
            (bounds, origin)
        };
        let narrow = |point: Point| <[f32; 3]>::from((point - shift).coords.cast::<f32>());
        let [min, max] = bounds.map_or([[0.0; 3]; 2], |bounds| {
            [bounds.min(), bounds.max()].map(narrow)
        });
        let numbers = mesh.vertices.as_flattened().as_flattened();
        let vertices = spool.hold(
            numbers
                .iter()
                .map(|number| number.to_le_bytes())
                .collect::<Vec<_>>()
                .into_flattened(),
        );
        let mut shape = Self {
            origin,
            vertices,
            indices: Vec::new(),
            colours,
            primitives: Vec::new(),
            min,
            max,
            broken,
        };
        shape.store_indices(&mesh.triangles, &runs);
        if mesh.vertices.len() < 1 << 16 {
            SCRATCH.set(mesh);
        }
        shape
    }

    /// `runs` are stretches of `triangles`, sorted by their colour.
    fn store_indices(&mut self, triangles: &[[u32; 3]], runs: &[(Option<Paint>, Range<usize>)]) {
        let (width, mut offset) = (if self.has_short_indices() { 2 } else { 4 }, 0);
        self.indices = vec![0; (3 * width * triangles.len()).next_multiple_of(4)];
        for alike in runs.chunk_by(|a, b| a.0 == b.0) {
            let first = offset;
            for corners in alike
                .iter()
                .map(|(_, run)| triangles[run.clone()].as_flattened())
            {
                let room = &mut self.indices[offset..];
                if width == 2 {
                    room.as_chunks_mut()
                        .0
                        .iter_mut()
                        .zip(corners)
                        .for_each(|(to, &i)| *to = (i as u16).to_le_bytes());
                } else {
                    room.as_chunks_mut()
                        .0
                        .iter_mut()
                        .zip(corners)
                        .for_each(|(to, i)| *to = i.to_le_bytes());
                }
                offset += width * corners.len();
            }
            self.primitives.push(Primitive {
                paint: alike[0].0,
                offset: first,
                count: (offset - first) / width,
            });
        }
    }

    /// The index 65535 is reserved.
    pub(super) fn has_short_indices(&self) -> bool {
        self.vertices.len() / STRIDE < usize::from(u16::MAX)
    }

    pub fn triangle_count(&self) -> usize {
        self.primitives
            .iter()
            .map(|primitive| primitive.count / 3)
            .sum()
    }
}
