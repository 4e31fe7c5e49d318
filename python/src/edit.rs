//! The local edits of a `Shell`, and the Euler operators. They are too short to be worth releasing
//! the GIL for.

use brepsmith::GeometryError;
use pyo3::prelude::*;

use crate::arrays::{self, Any};
use crate::elements::{Edge, Face, HalfEdge, Key, Loop, Owner, Vertex};
use crate::error::Result;
use crate::records;
use crate::shell::Shell;

type This<'py> = Bound<'py, Shell>;
type Outcome<T> = std::result::Result<T, GeometryError>;

fn apply<T>(shell: &This<'_>, edit: impl FnOnce(&mut brepsmith::Shell) -> Outcome<T>) -> Result<T> {
    let outcome = edit(shell.try_borrow_mut()?.edit());
    Ok(outcome?)
}

/// Applies an edit that returns a key.
fn make<K: Key>(
    shell: &This<'_>,
    edit: impl FnOnce(&mut brepsmith::Shell) -> Outcome<K>,
) -> Result<K::Element> {
    Ok(apply(shell, edit)?.owned_by(Owner::of(shell)?))
}

fn position(point: &Any<'_>) -> PyResult<[f64; 3]> {
    arrays::point(point, "point")
}

#[pymethods]
impl Shell {
    /// Moves a vertex to a point.
    fn move_vertex(slf: &Bound<'_, Self>, vertex: &Vertex, point: &Any<'_>) -> Result<()> {
        let (point, vertex) = (position(point)?, vertex.key_in(slf)?);
        apply(slf, |shell| shell.move_vertex(vertex, point))
    }

    /// Adds a face on vertices of the shell, stitched to whatever uses the same edges, and returns
    /// it.
    ///
    /// The outline runs counter-clockwise seen from the front, and each of `holes` clockwise.
    #[pyo3(signature = (outline, *, holes=None, source=0))]
    fn add_face(
        slf: &Bound<'_, Self>,
        outline: &Any<'_>,
        holes: Option<&Any<'_>>,
        source: u64,
    ) -> Result<Face> {
        let ring = |vertices: &Any<'_>| -> Result<Vec<_>> {
            let key = |vertex: PyResult<Any<'_>>| {
                vertex?
                    .cast::<Vertex>()
                    .map_err(PyErr::from)?
                    .get()
                    .key_in(slf)
            };
            vertices.try_iter()?.map(key).collect()
        };
        let mut loops = vec![ring(outline)?];
        for hole in holes
            .map(|holes| holes.try_iter())
            .transpose()?
            .into_iter()
            .flatten()
        {
            loops.push(ring(&hole?)?);
        }
        make(slf, |shell| shell.add_face(&loops, source))
    }

    /// Removes a face, with the edges and vertices that only it used, and returns it as a
    /// `Polygon`.
    fn remove_face<'py>(slf: &Bound<'py, Self>, face: &Face) -> Result<Any<'py>> {
        let face = face.key_in(slf)?;
        Ok(records::polygon(
            slf.py(),
            &apply(slf, |shell| shell.remove_face(face))?,
        )?)
    }

    /// Splits a face between two corners of its outline, and returns the half-edge from `start` to
    /// `end`.
    ///
    /// A corner is named by the half-edge that leaves it. Each hole goes to the part that it lies
    /// in.
    fn split_face(slf: &Bound<'_, Self>, start: &HalfEdge, end: &HalfEdge) -> Result<HalfEdge> {
        let (start, end) = (start.key_in(slf)?, end.key_in(slf)?);
        make(slf, |shell| shell.split_face(start, end))
    }

    /// Merges the face across a half-edge into the half-edge's own, and returns that. Every edge
    /// between them goes.
    fn merge_faces(slf: &Bound<'_, Self>, half_edge: &HalfEdge) -> Result<Face> {
        let half_edge = half_edge.key_in(slf)?;
        make(slf, |shell| shell.merge_faces(half_edge))
    }

    /// Puts a new vertex into an edge, in all its faces, and returns it. Two new edges replace the
    /// old.
    fn split_edge(slf: &Bound<'_, Self>, edge: &Edge, point: &Any<'_>) -> Result<Vertex> {
        let (point, edge) = (position(point)?, edge.key_in(slf)?);
        make(slf, |shell| shell.split_edge(edge, point))
    }

    /// Removes a vertex that has just two edges, and returns the one that replaces them. It undoes
    /// `split_edge`.
    fn join_edges(slf: &Bound<'_, Self>, vertex: &Vertex) -> Result<Edge> {
        let vertex = vertex.key_in(slf)?;
        make(slf, |shell| shell.join_edges(vertex))
    }

    /// Merges the origin of a half-edge into its target, which is returned. Triangles at the edge
    /// go with it.
    ///
    /// It is refused if the surface would pinch, lose a hole or fold flat.
    fn collapse_edge(slf: &Bound<'_, Self>, half_edge: &HalfEdge) -> Result<Vertex> {
        let half_edge = half_edge.key_in(slf)?;
        make(slf, |shell| shell.collapse_edge(half_edge))
    }

    /// Moves the corners at a vertex from `start` clockwise up to, but without, `end` to a new
    /// vertex at `point`.
    ///
    /// Returns the new half-edge from the new vertex to the old, whose collapse undoes this.
    fn split_vertex(
        slf: &Bound<'_, Self>,
        start: &HalfEdge,
        end: &HalfEdge,
        point: &Any<'_>,
    ) -> Result<HalfEdge> {
        let (point, start, end) = (position(point)?, start.key_in(slf)?, end.key_in(slf)?);
        make(slf, |shell| shell.split_vertex(start, end, point))
    }

    /// Turns the edge between two triangles to join their other corners.
    fn flip_edge(slf: &Bound<'_, Self>, edge: &Edge) -> Result<()> {
        let edge = edge.key_in(slf)?;
        apply(slf, |shell| shell.flip_edge(edge))
    }

    /// MVFS: starts a new component with one vertex and one face, and returns its only corner.
    #[pyo3(signature = (point, *, source=0))]
    fn make_vertex_face(slf: &Bound<'_, Self>, point: &Any<'_>, source: u64) -> Result<HalfEdge> {
        let point = position(point)?;
        make(slf, |shell| shell.make_vertex_face(point, source))
    }

    /// KVFS: removes a component that is one vertex and one face.
    fn kill_vertex_face(slf: &Bound<'_, Self>, face: &Face) -> Result<()> {
        let face = face.key_in(slf)?;
        apply(slf, |shell| shell.kill_vertex_face(face))
    }

    /// MEV: adds an edge from a corner to a new vertex, and returns the half-edge that runs out to
    /// it.
    fn make_edge_vertex(
        slf: &Bound<'_, Self>,
        corner: &HalfEdge,
        point: &Any<'_>,
    ) -> Result<HalfEdge> {
        let (point, corner) = (position(point)?, corner.key_in(slf)?);
        make(slf, |shell| shell.make_edge_vertex(corner, point))
    }

    /// KEV: removes a dangling edge and the vertex that `half_edge` runs out to. Returns the corner
    /// at its origin.
    fn kill_edge_vertex(slf: &Bound<'_, Self>, half_edge: &HalfEdge) -> Result<HalfEdge> {
        let half_edge = half_edge.key_in(slf)?;
        make(slf, |shell| shell.kill_edge_vertex(half_edge))
    }

    /// MEF: joins two corners of one loop, and returns the half-edge from `start` to `end`. Its
    /// twin bounds the new face.
    fn make_edge_face(slf: &Bound<'_, Self>, start: &HalfEdge, end: &HalfEdge) -> Result<HalfEdge> {
        let (start, end) = (start.key_in(slf)?, end.key_in(slf)?);
        make(slf, |shell| shell.make_edge_face(start, end))
    }

    /// KEF: removes an edge and the face across it, whose loops join the face of `half_edge`.
    /// Returns that face.
    fn kill_edge_face(slf: &Bound<'_, Self>, half_edge: &HalfEdge) -> Result<Face> {
        let half_edge = half_edge.key_in(slf)?;
        make(slf, |shell| shell.kill_edge_face(half_edge))
    }

    /// KEMR: removes an edge that one loop runs along both ways. The part at its target becomes an
    /// inner loop.
    ///
    /// Returns the corners that are left at the origin and the target.
    fn kill_edge_make_ring(
        slf: &Bound<'_, Self>,
        half_edge: &HalfEdge,
    ) -> Result<(HalfEdge, HalfEdge)> {
        let (half_edge, owner) = (half_edge.key_in(slf)?, Owner::of(slf)?);
        Ok(apply(slf, |shell| shell.kill_edge_make_ring(half_edge))?
            .map(|corner| owner.element(slf.py(), corner))
            .into())
    }

    /// MEKR: joins a corner to one of an inner loop of the same face. Returns the half-edge from
    /// `start` to `end`.
    fn make_edge_kill_ring(
        slf: &Bound<'_, Self>,
        start: &HalfEdge,
        end: &HalfEdge,
    ) -> Result<HalfEdge> {
        let (start, end) = (start.key_in(slf)?, end.key_in(slf)?);
        make(slf, |shell| shell.make_edge_kill_ring(start, end))
    }

    /// KFMRH: makes the outline of `face` an inner loop of `into`, and returns it. This adds a
    /// handle, or joins two parts.
    fn kill_face_make_ring_hole(slf: &Bound<'_, Self>, face: &Face, into: &Face) -> Result<Loop> {
        let (face, into) = (face.key_in(slf)?, into.key_in(slf)?);
        make(slf, |shell| shell.kill_face_make_ring_hole(face, into))
    }

    /// MFKRH: makes an inner loop the outline of a new face, and returns that.
    fn make_face_kill_ring_hole(slf: &Bound<'_, Self>, ring: &Loop) -> Result<Face> {
        let ring = ring.key_in(slf)?;
        make(slf, |shell| shell.make_face_kill_ring_hole(ring))
    }
}
