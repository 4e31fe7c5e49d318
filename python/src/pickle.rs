//! Pickling. A class pickles as a call of its `_restore(version, state)`, which must keep reading
//! every older version.

use std::collections::HashMap;

use brepsmith::{EdgeKey, FaceKey, HalfEdgeKey, LoopKey, Point, Shell, VertexKey};
use pyo3::prelude::*;
use pyo3::{IntoPyObjectExt, PyTypeInfo};

use crate::arrays::Any;
use crate::error::{Result, damaged};

const VERSION: u32 = 1;

pub type Reduced<'py> = (Any<'py>, (u32, Any<'py>));

pub fn reduce<'py, Class: PyTypeInfo>(
    py: Python<'py>,
    state: impl IntoPyObject<'py>,
) -> PyResult<Reduced<'py>> {
    Ok((
        py.get_type::<Class>().getattr("_restore")?,
        (VERSION, state.into_bound_py_any(py)?),
    ))
}

pub fn state<'py, T: FromPyObjectOwned<'py>>(version: u32, state: &Any<'py>) -> Result<T> {
    if version != VERSION {
        return Err(damaged(format!(
            "the pickle has version {version}, which needs a newer brepsmith"
        )));
    }
    Ok(state.extract::<T>().map_err(Into::<PyErr>::into)?)
}

/// Little-endian: the number of vertices and their coordinates, then for each face its source and
/// its number of loops, and for each of those its number of corners and their vertices. Counts and
/// indices take 4 bytes, the rest 8.
pub fn encode(shell: &Shell) -> Vec<u8> {
    let count = |count: usize| (count as u32).to_le_bytes();
    let mut bytes = count(shell.vertices().len()).to_vec();
    let mut numbers = HashMap::with_capacity(shell.vertices().len());
    for (number, vertex) in shell.vertices().enumerate() {
        numbers.insert(vertex.key(), number);
        bytes.extend(
            vertex
                .point()
                .iter()
                .flat_map(|coordinate| coordinate.to_le_bytes()),
        );
    }
    for face in shell.faces() {
        bytes.extend(face.source().to_le_bytes());
        bytes.extend(count(face.loops().count()));
        for ring in face.loops() {
            bytes.extend(count(ring.vertices().count()));
            bytes.extend(
                ring.vertices()
                    .flat_map(|vertex| count(numbers[&vertex.key()])),
            );
        }
    }
    bytes
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    let (first, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(*first)
}

fn take_count(bytes: &mut &[u8]) -> Option<usize> {
    take(bytes).map(|count| u32::from_le_bytes(count) as usize)
}

/// Builds by edits, because stitching polygons would weld equal points and choose each face's
/// outline anew.
pub fn decode(mut bytes: &[u8]) -> Option<Shell> {
    let (bytes, mut shell) = (&mut bytes, Shell::new());
    // A vertex cannot exist without a face, so each has one of its own until the real ones are
    // there.
    let (mut vertices, mut scaffold) = (Vec::new(), Vec::new());
    for _ in 0..take_count(bytes)? {
        let point = Point::from([take(bytes)?, take(bytes)?, take(bytes)?].map(f64::from_le_bytes));
        let corner = shell.make_vertex_face(point, 0).ok()?;
        let corner = shell.half_edge(corner)?;
        vertices.push(corner.origin().key());
        scaffold.push(corner.face().key());
    }
    while !bytes.is_empty() {
        let source = u64::from_le_bytes(take(bytes)?);
        let loop_count = take_count(bytes)?;
        let ring = |_| {
            (0..take_count(bytes)?)
                .map(|_| vertices.get(take_count(bytes)?).copied())
                .collect()
        };
        let loops: Vec<Vec<VertexKey>> = (0..loop_count).map(ring).collect::<Option<_>>()?;
        shell.add_face(&loops, source).ok()?;
    }
    scaffold
        .into_iter()
        .try_for_each(|face| shell.remove_face(face).ok().map(drop))?;
    Some(shell)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum AnyKey {
    Vertex(VertexKey),
    HalfEdge(HalfEdgeKey),
    Edge(EdgeKey),
    Loop(LoopKey),
    Face(FaceKey),
}

/// A number for each element of a shell, which is the same in its unpickled copy, as keys are not.
#[derive(Default)]
pub struct Numbering {
    pub keys: Vec<AnyKey>,
    pub numbers: HashMap<AnyKey, usize>,
}

impl Numbering {
    pub fn of(shell: &Shell) -> Self {
        let mut numbering = Self::default();
        shell
            .vertices()
            .for_each(|vertex| numbering.add(AnyKey::Vertex(vertex.key())));
        shell
            .faces()
            .for_each(|face| numbering.add(AnyKey::Face(face.key())));
        for ring in shell.faces().flat_map(|face| face.loops()) {
            numbering.add(AnyKey::Loop(ring.key()));
            for half in ring.half_edges() {
                numbering.add(AnyKey::HalfEdge(half.key()));
                half.edge()
                    .into_iter()
                    .for_each(|edge| numbering.add(AnyKey::Edge(edge.key())));
            }
        }
        numbering
    }

    fn add(&mut self, key: AnyKey) {
        self.numbers.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.keys.len() - 1
        });
    }
}
