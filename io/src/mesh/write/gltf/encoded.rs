//! A shape in the form that glTF stores it, and the plain arrays that it is made from.

use std::io;

use brepsmith_kernel::{Point, Rule, Vector};

use super::spool::{Held, Spool};
use crate::scene::Paint;

/// A position and a normal.
pub(super) type Vertex = [[f32; 3]; 2];

pub(super) const STRIDE: usize = size_of::<Vertex>();

/// What a primitive shows. Faces sort before edges.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Look {
    Faces {
        /// With `None`, that of the instance.
        paint: Option<Paint>,
        texture: Option<u64>,
        /// Whether their backs can be seen.
        is_sheet: bool,
    },
    Edges,
}

impl Look {
    /// With a colour for faces that have none.
    pub fn or(mut self, inherited: Option<Paint>) -> Self {
        if let Self::Faces { paint, .. } = &mut self {
            *paint = paint.or(inherited);
        }
        self
    }
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Primitive {
    pub look: Look,
    /// Of its indices.
    pub count: usize,
}

/// The products in a merged primitive, by their indices, each with its first triangle.
pub(super) type Owners = Vec<(usize, usize)>;

/// What few shapes have. Each list is empty, or has an entry for each vertex or primitive.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Extras {
    pub colours: Vec<[u16; 4]>,
    pub uvs: Vec<[f32; 2]>,
    pub owners: Vec<Owners>,
    /// A rule that a valid solid breaks once it is rounded, and where.
    pub broken: Option<(Rule, Point)>,
}

static NO_EXTRAS: Extras = Extras {
    colours: Vec::new(),
    uvs: Vec::new(),
    owners: Vec::new(),
    broken: None,
};

/// One list of vertices, shared by a primitive for each look.
pub(crate) struct Encoded {
    /// Subtracted from every position, so that `f32` keeps the detail of a shape that is far from
    /// its own origin.
    pub(super) origin: Vector,
    pub(super) vertices: Held,
    /// Those of each primitive in turn.
    pub(super) indices: Vec<u8>,
    pub(super) primitives: Vec<Primitive>,
    pub(super) min: [f32; 3],
    pub(super) max: [f32; 3],
    /// The mean of its positions, from `min`.
    pub(super) middle: [f32; 3],
    /// Whether its positions are whole numbers of 16 bits.
    pub(super) is_on_grid: bool,
    extras: Option<Box<Extras>>,
}

/// A shape to work on.
#[derive(Default)]
pub(super) struct Arrays {
    pub vertices: Vec<Vertex>,
    /// The indices of each look, sorted by that.
    pub parts: Vec<(Look, Vec<u32>)>,
    pub extras: Extras,
}

pub(super) fn position(vertex: &Vertex) -> Point {
    vertex[0].map(f64::from).into()
}

impl Arrays {
    pub fn points(&self) -> Vec<Point> {
        self.vertices.iter().map(position).collect()
    }

    /// The corners of all its triangles.
    pub fn corners(&self) -> Vec<u32> {
        let faces = self.parts.iter().filter(|(look, _)| *look != Look::Edges);
        faces.flat_map(|(_, own)| own).copied().collect()
    }

    pub fn pack(self, origin: Vector, spool: &Spool) -> Encoded {
        let runs: Vec<_> = self
            .parts
            .iter()
            .map(|(look, own)| (*look, &own[..]))
            .collect();
        Encoded::pack(origin, &self.vertices, &runs, self.extras, spool)
    }
}

impl Encoded {
    /// `runs` of indices are sorted by their look.
    pub(super) fn pack(
        origin: Vector,
        vertices: &[Vertex],
        runs: &[(Look, &[u32])],
        extras: Extras,
        spool: &Spool,
    ) -> Self {
        let first = vertices.first().map_or([0.0; 3], |[at, _]| *at);
        let (mut min, mut max, mut sum) = (first, first, [0.0; 3]);
        for [at, _] in vertices {
            for axis in 0..3 {
                min[axis] = if at[axis] < min[axis] {
                    at[axis]
                } else {
                    min[axis]
                };
                max[axis] = if at[axis] > max[axis] {
                    at[axis]
                } else {
                    max[axis]
                };
                sum[axis] += f64::from(at[axis]);
            }
        }
        let mean = |axis: usize| sum[axis] / vertices.len() as f64 - f64::from(min[axis]);
        let numbers = vertices.as_flattened().as_flattened().iter();
        let bytes: Vec<_> = numbers.map(|number| number.to_le_bytes()).collect();
        let mut shape = Self {
            origin,
            vertices: spool.hold(bytes.into_flattened()),
            indices: Vec::new(),
            primitives: Vec::new(),
            min,
            max,
            middle: std::array::from_fn(|axis| mean(axis) as f32),
            is_on_grid: false,
            extras: (extras != NO_EXTRAS).then(|| Box::new(extras)),
        };
        shape.store_indices(runs);
        shape
    }

    fn store_indices(&mut self, runs: &[(Look, &[u32])]) {
        let (width, mut offset) = (self.index_width(), 0);
        let count: usize = runs.iter().map(|(_, run)| run.len()).sum();
        self.indices = vec![0; (width * count).next_multiple_of(4)];
        for (_, corners) in runs {
            let room = &mut self.indices[offset..];
            if width == 2 {
                let slots = room.as_chunks_mut().0.iter_mut().zip(*corners);
                slots.for_each(|(to, &i)| *to = (i as u16).to_le_bytes());
            } else {
                let slots = room.as_chunks_mut().0.iter_mut().zip(*corners);
                slots.for_each(|(to, i)| *to = i.to_le_bytes());
            }
            offset += width * corners.len();
        }
        let alike = runs.chunk_by(|a, b| a.0 == b.0);
        self.primitives.reserve_exact(alike.clone().count());
        self.primitives.extend(alike.map(|runs| Primitive {
            look: runs[0].0,
            count: runs.iter().map(|(_, run)| run.len()).sum(),
        }));
    }

    pub(super) fn unpack(&self, spool: &Spool) -> io::Result<Arrays> {
        let index = |bytes: &[u8]| {
            bytes
                .iter()
                .rfold(0, |high, &low| high << 8 | u32::from(low))
        };
        let mut indices = self.indices.chunks(self.index_width()).map(index);
        let part = |own: &Primitive| (own.look, indices.by_ref().take(own.count).collect());
        Ok(Arrays {
            vertices: vertices_in(&spool.read(&self.vertices)?).collect(),
            parts: self.primitives.iter().map(part).collect(),
            extras: self.extras().clone(),
        })
    }

    pub(super) fn extras(&self) -> &Extras {
        self.extras.as_deref().unwrap_or(&NO_EXTRAS)
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.vertices.len() / STRIDE
    }

    /// In bytes. The index 65535 is reserved.
    pub(super) fn index_width(&self) -> usize {
        if self.vertex_count() < usize::from(u16::MAX) {
            2
        } else {
            4
        }
    }

    pub fn triangle_count(&self) -> usize {
        let faces = self.primitives.iter().filter(|own| own.look != Look::Edges);
        faces.map(|primitive| primitive.count / 3).sum()
    }
}

/// From the bytes that a shape holds.
pub(super) fn vertices_in(bytes: &[u8]) -> impl Iterator<Item = Vertex> {
    let (vectors, _) = bytes.as_chunks::<4>().0.as_chunks::<3>();
    let vertex = |own: &[[[u8; 4]; 3]; 2]| own.map(|vector| vector.map(f32::from_le_bytes));
    vectors.as_chunks().0.iter().map(vertex)
}
