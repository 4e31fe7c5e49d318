//! The rims of a shell's holes.
//!
//! It walks the boundary edges, and splits off a cycle whenever it comes back to a vertex of its
//! own path.
//!
//! - **Needs:** nothing.
//! - **Fails:** never. A rim that ends at a non-manifold edge is returned as an open path.
//! - **Cost:** O(n).

use crate::collections::{Map, Set};
use crate::{Edge, EdgeKind, HalfEdge, Point, Shell, Vertex};

/// Boundary edges in a row that visits no vertex twice.
///
/// It is a cycle unless it ends at a non-manifold edge. Where the faces along it agree in
/// direction, each half-edge starts at the vertex with the same index in the row.
#[derive(Clone, Debug)]
pub struct BoundaryLoop<'a> {
    half_edges: Vec<HalfEdge<'a>>,
    vertices: Vec<Vertex<'a>>,
}

impl<'a> BoundaryLoop<'a> {
    /// The one half-edge of each of its edges, in order.
    pub fn half_edges(&self) -> impl ExactSizeIterator<Item = HalfEdge<'a>> + Clone {
        self.half_edges.iter().copied()
    }

    /// Its vertices in order. A cycle does not repeat the first at the end.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = Vertex<'a>> + Clone {
        self.vertices.iter().copied()
    }

    /// The positions of its vertices.
    pub fn points(&self) -> impl ExactSizeIterator<Item = Point> + Clone {
        self.vertices().map(Vertex::point)
    }

    /// Whether it ends where it starts.
    pub fn is_cycle(&self) -> bool {
        self.vertices.len() == self.half_edges.len()
    }

    /// The summed length of its edges.
    pub fn length(&self) -> f64 {
        self.half_edges()
            .filter_map(HalfEdge::edge)
            .map(Edge::length)
            .sum()
    }
}

impl Shell {
    /// The rims of its holes. Each boundary edge is in exactly one, and rims that touch at a vertex
    /// are kept apart.
    pub fn boundary_loops(&self) -> impl ExactSizeIterator<Item = BoundaryLoop<'_>> {
        let boundary: Vec<HalfEdge> = self
            .edges_of_kind(EdgeKind::Boundary)
            .map(Edge::first)
            .collect();
        // The last of a vertex's list is tried first, so a walk follows the direction of the faces
        // where it can.
        let mut exits = Map::<_, Vec<HalfEdge>>::default();
        boundary
            .iter()
            .for_each(|half| exits.entry(half.target().key()).or_default().push(*half));
        boundary
            .iter()
            .for_each(|half| exits.entry(half.origin().key()).or_default().push(*half));
        let ends = boundary
            .iter()
            .flat_map(|half| [half.origin(), half.target()]);
        let loose_ends: Vec<Vertex> = ends
            .filter(|vertex| exits[&vertex.key()].len() % 2 == 1)
            .collect();

        let (mut rims, mut used, mut finished) = (Vec::new(), Set::default(), Set::default());
        for start in loose_ends
            .into_iter()
            .chain(boundary.iter().map(|half| half.origin()))
        {
            if !finished.insert(start.key()) {
                continue;
            }
            let mut path = BoundaryLoop {
                half_edges: Vec::new(),
                vertices: vec![start],
            };
            let mut depth: Map<_, _> = [(start.key(), 0)].into_iter().collect();
            let mut at = start;
            while let Some(half) = exits.get_mut(&at.key()).and_then(Vec::pop) {
                if !used.insert(half.key()) {
                    continue;
                }
                at = if half.origin() == at {
                    half.target()
                } else {
                    half.origin()
                };
                path.half_edges.push(half);
                if let Some(&first) = depth.get(&at.key()) {
                    let vertices = path.vertices.split_off(first);
                    vertices
                        .iter()
                        .for_each(|vertex| _ = depth.remove(&vertex.key()));
                    rims.push(BoundaryLoop {
                        half_edges: path.half_edges.split_off(first),
                        vertices,
                    });
                }
                depth.insert(at.key(), path.vertices.len());
                path.vertices.push(at);
            }
            if !path.half_edges.is_empty() {
                finished.remove(&start.key());
                rims.push(path);
            }
        }
        rims.into_iter()
    }
}
