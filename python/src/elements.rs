//! Vertices, half-edges, edges, loops and faces. Each is a key that knows its shell, and so also
//! serves as a view.

use std::hash::{DefaultHasher, Hash, Hasher};

use brepsmith::{EdgeKey, EdgeKind, FaceKey, HalfEdgeKey, LoopKey, Point, VertexKey};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::arrays::{self, Any, Row, Rows};
use crate::error::{Result, invalid_key};
use crate::pickle::{self, AnyKey, Reduced};
use crate::records;
use crate::shell::Shell;

/// A shell, and which of its successive sets of keys is meant.
pub struct Owner {
    pub shell: Py<Shell>,
    generation: u64,
}

impl Owner {
    pub fn of(shell: &Bound<'_, Shell>) -> Result<Self> {
        Ok(Self {
            shell: shell.clone().unbind(),
            generation: shell.try_borrow()?.generation,
        })
    }

    fn clone_ref(&self, py: Python<'_>) -> Self {
        Self {
            shell: self.shell.clone_ref(py),
            generation: self.generation,
        }
    }

    pub fn element<K: Key>(&self, py: Python<'_>, key: K) -> K::Element {
        key.owned_by(self.clone_ref(py))
    }

    pub fn elements<K: Key>(
        &self,
        py: Python<'_>,
        keys: impl IntoIterator<Item = K>,
    ) -> Vec<K::Element> {
        keys.into_iter().map(|key| self.element(py, key)).collect()
    }
}

/// A kernel key, with the Python class that holds it.
pub trait Key {
    type Element;

    fn owned_by(self, owner: Owner) -> Self::Element;
}

pub fn describe(point: Point) -> String {
    let [x, y, z] = [point.x, point.y, point.z].map(brief);
    format!("({x}, {y}, {z})")
}

/// A number for a repr, without the noise of rounding.
pub fn brief(value: f64) -> f64 {
    format!("{value:.9e}").parse().unwrap_or(value) + 0.0
}

macro_rules! element {
    ($(#[$doc:meta])* $Element:ident($Key:ident, $lookup:ident, $noun:literal), repr |$view:ident| $repr:expr; $($methods:tt)*) => {
        $(#[$doc])*
        #[pyclass(module = "brepsmith", frozen)]
        pub struct $Element {
            owner: Owner,
            key: $Key,
        }

        impl Key for $Key {
            type Element = $Element;

            fn owned_by(self, owner: Owner) -> $Element {
                $Element { owner, key: self }
            }
        }

        impl $Element {
            fn with<T>(&self, py: Python<'_>, read: impl FnOnce(brepsmith::$Element<'_>) -> T) -> Result<T> {
                let shell = self.owner.shell.try_borrow(py)?;
                if shell.generation != self.owner.generation {
                    return Err(invalid_key(concat!("the shell was welded or mended after this ", $noun, " was taken from it")));
                }
                shell.inner.$lookup(self.key).map(read).ok_or_else(|| invalid_key(concat!("the ", $noun, " has been removed")))
            }

            /// Its shell, borrowed, and its key, if it is still live.
            #[allow(dead_code, reason = "only edges and faces are given to a solid")]
            pub fn located<'py>(&self, py: Python<'py>) -> Result<(PyRef<'py, Shell>, $Key)> {
                let key = self.with(py, |view| view.key())?;
                Ok((self.owner.shell.bind(py).try_borrow()?, key))
            }

            /// Its key, if it is a live element of this very shell.
            pub fn key_in(&self, shell: &Bound<'_, Shell>) -> Result<$Key> {
                if !self.owner.shell.is(shell) {
                    return Err(invalid_key(concat!("the ", $noun, " belongs to another shell")));
                }
                self.with(shell.py(), |view| view.key())
            }

            #[allow(dead_code, reason = "not every element leads to a single other")]
            fn one<K: Key>(&self, py: Python<'_>, step: impl FnOnce(brepsmith::$Element<'_>) -> K) -> Result<K::Element> {
                Ok(self.owner.element(py, self.with(py, step)?))
            }

            #[allow(dead_code, reason = "not every element leads to several others")]
            fn many<K: Key>(&self, py: Python<'_>, step: impl FnOnce(brepsmith::$Element<'_>) -> Vec<K>) -> Result<Vec<K::Element>> {
                Ok(self.owner.elements(py, self.with(py, step)?))
            }

            fn identity(&self) -> (usize, u64, $Key) {
                (self.owner.shell.as_ptr() as usize, self.owner.generation, self.key)
            }
        }

        #[pymethods]
        impl $Element {
            $($methods)*

            /// The shell that it belongs to.
            #[getter]
            fn shell(&self, py: Python<'_>) -> Py<Shell> {
                self.owner.shell.clone_ref(py)
            }

            /// Whether it is still part of its shell. If not, using it raises `InvalidKeyError`.
            #[getter]
            fn exists(&self, py: Python<'_>) -> Result<bool> {
                let shell = self.owner.shell.try_borrow(py)?;
                Ok(shell.generation == self.owner.generation && shell.inner.$lookup(self.key).is_some())
            }

            fn __eq__(&self, other: &Self) -> bool {
                self.identity() == other.identity()
            }

            fn __hash__(&self) -> u64 {
                let mut hasher = DefaultHasher::new();
                self.identity().hash(&mut hasher);
                hasher.finish()
            }

            fn __repr__(&self, py: Python<'_>) -> String {
                let about = self.with(py, |$view| $repr).unwrap_or_else(|_| "that no longer exists".into());
                format!("<{} {about}>", stringify!($Element))
            }

            fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Reduced<'py>> {
                let shell = self.owner.shell.try_borrow(py)?;
                let is_current = shell.generation == self.owner.generation;
                let number = shell.numbering().numbers.get(&AnyKey::$Element(self.key)).filter(|_| is_current);
                Ok(pickle::reduce::<Self>(py, (&self.owner.shell, number))?)
            }

            #[classmethod]
            fn _restore(_class: &Bound<'_, PyType>, version: u32, state: Any<'_>) -> Result<Self> {
                let (shell, number): (Bound<'_, Shell>, Option<usize>) = pickle::state(version, &state)?;
                let found = shell.try_borrow()?.numbering().keys.get(number.unwrap_or(usize::MAX)).copied();
                let key = if let Some(AnyKey::$Element(key)) = found { key } else { $Key::default() };
                Ok(Self { owner: Owner::of(&shell)?, key })
            }
        }
    };
}

macro_rules! keys {
    ($views:expr) => {
        $views
            .into_iter()
            .map(|view| view.key())
            .collect::<Vec<_>>()
    };
}
pub(crate) use keys;

element! {
    /// A point of a shell where corners of faces meet.
    Vertex(VertexKey, vertex, "vertex"), repr |vertex| format!("at {}", describe(vertex.point()));

    /// A copy of its position. `Shell.move_vertex` moves it.
    #[getter]
    fn point<'py>(&self, py: Python<'py>) -> Result<Row<'py>> {
        Ok(arrays::row::<3>(py, self.with(py, |vertex| vertex.point())?))
    }

    /// Every half-edge that leaves it, those of all fans at a pinch included, in no geometric
    /// order.
    #[getter]
    fn half_edges(&self, py: Python<'_>) -> Result<Vec<HalfEdge>> {
        self.many(py, |vertex| keys!(vertex.half_edges()))
    }

    /// Every edge that ends at it.
    #[getter]
    fn edges(&self, py: Python<'_>) -> Result<Vec<Edge>> {
        self.many(py, |vertex| keys!(vertex.edges()))
    }

    /// The face of each corner at it.
    #[getter]
    fn faces(&self, py: Python<'_>) -> Result<Vec<Face>> {
        self.many(py, |vertex| keys!(vertex.faces()))
    }

    /// The vertex at the far end of each of its edges.
    #[getter]
    fn neighbors(&self, py: Python<'_>) -> Result<Vec<Vertex>> {
        self.many(py, |vertex| keys!(vertex.neighbors()))
    }

    /// Whether one fan of faces meets at it, and none of its edges is used more than twice.
    #[getter]
    fn is_manifold(&self, py: Python<'_>) -> Result<bool> {
        self.with(py, |vertex| vertex.is_manifold())
    }
}

element! {
    /// One corner of a loop, with the side that leaves it.
    HalfEdge(HalfEdgeKey, half_edge, "half-edge"),
    repr |half| format!("from {} to {}", describe(half.origin().point()), describe(half.target().point()));

    /// The vertex that it leaves.
    #[getter]
    fn origin(&self, py: Python<'_>) -> Result<Vertex> {
        self.one(py, |half| half.origin().key())
    }

    /// The vertex that it reaches.
    #[getter]
    fn target(&self, py: Python<'_>) -> Result<Vertex> {
        self.one(py, |half| half.target().key())
    }

    /// The half-edge after it in its loop.
    #[getter]
    fn next(&self, py: Python<'_>) -> Result<HalfEdge> {
        self.one(py, |half| half.next().key())
    }

    /// The half-edge before it in its loop.
    #[getter]
    fn prev(&self, py: Python<'_>) -> Result<HalfEdge> {
        self.one(py, |half| half.prev().key())
    }

    /// The half-edge that runs back along it, or None unless its edge is regular.
    #[getter]
    fn twin(&self, py: Python<'_>) -> Result<Option<HalfEdge>> {
        self.with(py, |half| half.twin().map(|twin| self.owner.element(py, twin.key())))
    }

    /// Its edge, or None if it ends where it starts, as at a repeated point.
    #[getter]
    fn edge(&self, py: Python<'_>) -> Result<Option<Edge>> {
        self.with(py, |half| half.edge().map(|edge| self.owner.element(py, edge.key())))
    }

    /// The loop that it is part of.
    #[getter(r#loop)]
    fn ring(&self, py: Python<'_>) -> Result<Loop> {
        self.one(py, |half| half.loop_().key())
    }

    /// The face that it bounds.
    #[getter]
    fn face(&self, py: Python<'_>) -> Result<Face> {
        self.one(py, |half| half.face().key())
    }
}

fn kind_name(kind: EdgeKind) -> &'static str {
    match kind {
        EdgeKind::Boundary => "boundary",
        EdgeKind::Regular => "regular",
        EdgeKind::Misoriented => "misoriented",
        _ => "non-manifold",
    }
}

element! {
    /// A pair of distinct vertices that one or more half-edges run between.
    Edge(EdgeKey, edge, "edge"), repr |edge| {
        let [from, to] = edge.vertices().map(|vertex| describe(vertex.point()));
        format!("{} between {from} and {to}", kind_name(edge.kind()))
    };

    /// Its two ends.
    #[getter]
    fn vertices(&self, py: Python<'_>) -> Result<Vec<Vertex>> {
        self.many(py, |edge| keys!(edge.vertices()))
    }

    /// Every half-edge that runs along it.
    #[getter]
    fn half_edges(&self, py: Python<'_>) -> Result<Vec<HalfEdge>> {
        self.many(py, |edge| keys!(edge.half_edges()))
    }

    /// The face of each of its half-edges.
    #[getter]
    fn faces(&self, py: Python<'_>) -> Result<Vec<Face>> {
        self.many(py, |edge| keys!(edge.faces()))
    }

    /// How it is used: "boundary" (once), "regular" (once each way), "misoriented" (twice one way)
    /// or "non-manifold".
    #[getter]
    fn kind(&self, py: Python<'_>) -> Result<&'static str> {
        self.with(py, |edge| kind_name(edge.kind()))
    }

    /// The distance between its ends.
    #[getter]
    fn length(&self, py: Python<'_>) -> Result<f64> {
        self.with(py, |edge| edge.length())
    }

    /// The angle between its faces through the material: π/2 on a cube, π where they are flat, more
    /// in a valley.
    ///
    /// None unless the edge is regular and both faces have an area.
    #[getter]
    fn dihedral_angle(&self, py: Python<'_>) -> Result<Option<f64>> {
        self.with(py, |edge| edge.dihedral_angle())
    }
}

element! {
    /// A closed run of half-edges: the outline of a face, or a hole in it.
    Loop(LoopKey, loop_, "loop"),
    repr |ring| format!("{} with {} corners", if ring.is_outer() { "outer" } else { "inner" }, ring.vertices().count());

    /// Its half-edges, in order.
    #[getter]
    fn half_edges(&self, py: Python<'_>) -> Result<Vec<HalfEdge>> {
        self.many(py, |ring| keys!(ring.half_edges()))
    }

    /// The vertex at each corner, in order.
    #[getter]
    fn vertices(&self, py: Python<'_>) -> Result<Vec<Vertex>> {
        self.many(py, |ring| keys!(ring.vertices()))
    }

    /// The position of each corner, as an (n, 3) array.
    #[getter]
    fn points<'py>(&self, py: Python<'py>) -> Result<Rows<'py>> {
        Ok(arrays::rows(py, &self.with(py, |ring| ring.points().collect::<Vec<_>>())?)?)
    }

    /// The face that it bounds.
    #[getter]
    fn face(&self, py: Python<'_>) -> Result<Face> {
        self.one(py, |ring| ring.face().key())
    }

    /// Whether it is its face's outline.
    #[getter]
    fn is_outer(&self, py: Python<'_>) -> Result<bool> {
        self.with(py, |ring| ring.is_outer())
    }
}

element! {
    /// A polygon of a shell, with one outer loop and any number of inner ones.
    Face(FaceKey, face, "face"), repr |face| {
        format!("source={} corners={} holes={}", face.source(), face.vertices().count(), face.inner_loops().count())
    };

    /// The id of what it came from, such as an IfcFace. It survives edits, repairs and booleans.
    #[getter]
    fn source(&self, py: Python<'_>) -> Result<u64> {
        self.with(py, |face| face.source())
    }

    /// Its outline.
    #[getter]
    fn outer_loop(&self, py: Python<'_>) -> Result<Loop> {
        self.one(py, |face| face.outer_loop().key())
    }

    /// Its holes.
    #[getter]
    fn inner_loops(&self, py: Python<'_>) -> Result<Vec<Loop>> {
        self.many(py, |face| keys!(face.inner_loops()))
    }

    /// Its outline, then its holes.
    #[getter]
    fn loops(&self, py: Python<'_>) -> Result<Vec<Loop>> {
        self.many(py, |face| keys!(face.loops()))
    }

    /// The half-edges of all its loops.
    #[getter]
    fn half_edges(&self, py: Python<'_>) -> Result<Vec<HalfEdge>> {
        self.many(py, |face| keys!(face.half_edges()))
    }

    /// The vertex at each corner of each loop.
    #[getter]
    fn vertices(&self, py: Python<'_>) -> Result<Vec<Vertex>> {
        self.many(py, |face| keys!(face.vertices()))
    }

    /// The unit normal that its outline runs counter-clockwise about, or None if it has no area.
    #[getter]
    fn normal<'py>(&self, py: Python<'py>) -> Result<Option<Row<'py>>> {
        Ok(self.with(py, |face| face.normal())?.map(|normal| arrays::row::<3>(py, normal)))
    }

    /// The area of its outline less those of its holes.
    #[getter]
    fn area(&self, py: Python<'_>) -> Result<f64> {
        self.with(py, |face| face.area())
    }

    /// Its loops as points, with its source.
    fn to_polygon<'py>(&self, py: Python<'py>) -> Result<Any<'py>> {
        Ok(records::polygon(py, &self.with(py, |face| face.to_polygon())?)?)
    }
}
