//! Edits of one edge or vertex.

use super::{allow, live};
use crate::collections::Set;
use crate::error::{Error, Result};
use crate::geometry::checked;
use crate::{EdgeKey, EdgeKind, HalfEdge, HalfEdgeKey, Point, Shell, Vertex, VertexKey};

fn in_triangle(half: HalfEdge) -> bool {
    half.onward().take(4).count() == 3
}

impl Shell {
    /// Moves a vertex.
    ///
    /// # Errors
    /// If the key is stale, or the point is not finite.
    pub fn move_vertex(&mut self, vertex: VertexKey, point: impl Into<Point>) -> Result<()> {
        let point = checked(point.into())?;
        live(self.vertices.get_mut(vertex))?.point = point;
        Ok(())
    }

    /// Puts a new vertex into an edge, in all its faces. Two new edges replace it.
    ///
    /// # Errors
    /// If the key is stale, or the point is not finite.
    pub fn split_edge(&mut self, edge: EdgeKey, point: impl Into<Point>) -> Result<VertexKey> {
        live(self.edge(edge))?;
        let vertex = self.new_vertex(checked(point.into())?);
        self.split_edges([(edge, vertex)]);
        Ok(vertex)
    }

    /// Removes a vertex that has just two edges, and returns the one that replaces them. It undoes
    /// [`Self::split_edge`].
    ///
    /// # Errors
    /// If the key is stale, the vertex is not of that kind, or its neighbours are already joined.
    pub fn join_edges(&mut self, vertex: VertexKey) -> Result<EdgeKey> {
        let view = live(self.vertex(vertex))?;
        let [a, b] = view.neighbors().take(3).collect::<Vec<_>>()[..] else {
            return Err(Error::InvalidEdit(
                "the vertex does not have exactly two edges",
            ));
        };
        let passes =
            |half: HalfEdge| [[a, b], [b, a]].contains(&[half.prev().origin(), half.target()]);
        allow(
            view.half_edges().all(passes),
            "a loop turns back at the vertex",
        )?;
        allow(
            self.edge_between(a.key(), b.key()).is_none(),
            "an edge joins its neighbours already",
        )?;
        let corners: Vec<[HalfEdgeKey; 2]> = view
            .half_edges()
            .map(|half| [half.prev().key(), half.key()])
            .collect();
        corners
            .iter()
            .flatten()
            .for_each(|&half| self.leave_edge(half));
        corners
            .iter()
            .for_each(|&[_, leaving]| self.drop_corner(leaving));
        corners
            .iter()
            .for_each(|&[arriving, _]| self.join_edge(arriving));
        Ok(self.edges.key(self.half_edges[corners[0][0]].edge))
    }

    /// Merges the origin of a half-edge into its target, which is returned. Triangles at the edge
    /// go with it.
    ///
    /// # Errors
    /// If the key is stale, or the surface would change its topology: pinch, lose a hole or fold
    /// flat.
    pub fn collapse_edge(&mut self, half_edge: HalfEdgeKey) -> Result<VertexKey> {
        let half = live(self.half_edge(half_edge))?;
        allow_collapse(half)?;
        let (gone, kept) = (half.origin().key(), half.target().key());
        let uses: Vec<(HalfEdge, bool)> = [half]
            .into_iter()
            .chain(half.twin())
            .map(|side| (side, in_triangle(side)))
            .collect();
        let triangles: Vec<_> = uses
            .iter()
            .filter(|(_, vanishes)| *vanishes)
            .map(|(side, _)| side.face().key())
            .collect();
        let sides: Vec<_> = uses
            .iter()
            .filter(|(_, vanishes)| !vanishes)
            .map(|(side, _)| side.key())
            .collect();
        // The edge from each triangle's apex to the vertex that goes will coincide with the one to
        // the vertex that stays.
        let apexes = uses
            .iter()
            .filter(|(_, vanishes)| *vanishes)
            .map(|(side, _)| side.prev().origin().key());
        let doubled = apexes
            .filter_map(|apex| self.edge_between(apex, gone))
            .flat_map(|edge| edge.half_edges());
        let doubled: Vec<_> = doubled
            .filter(|other| !triangles.contains(&other.face().key()))
            .map(HalfEdge::key)
            .collect();
        let moving: Vec<_> = half.origin().half_edges().map(HalfEdge::key).collect();

        doubled
            .iter()
            .chain(&sides)
            .for_each(|&other| self.leave_edge(other));
        moving
            .into_iter()
            .for_each(|corner| self.move_origin(corner, kept));
        sides.into_iter().for_each(|side| self.drop_corner(side));
        triangles
            .into_iter()
            .try_for_each(|face| self.remove_face(face).map(drop))?;
        doubled.into_iter().for_each(|other| self.join_edge(other));
        Ok(kept)
    }

    /// Moves the corners at a vertex from `from` clockwise up to, but without, `until` to a new
    /// vertex, and joins the two by an edge. Returns the half-edge from the new vertex to the old,
    /// whose collapse undoes this.
    ///
    /// # Errors
    /// If a key is stale, the point is not finite, or regular edges do not lead from one corner to
    /// the other.
    pub fn split_vertex(
        &mut self,
        from: HalfEdgeKey,
        until: HalfEdgeKey,
        point: impl Into<Point>,
    ) -> Result<HalfEdgeKey> {
        let (first, last, point) = (
            live(self.half_edge(from))?,
            live(self.half_edge(until))?,
            checked(point.into())?,
        );
        allow(
            first != last && first.origin() == last.origin(),
            "the corners are not two at one vertex",
        )?;
        let (old, mut moving, mut at) = (first.origin().key(), Vec::new(), first);
        while at != last {
            moving.push(at.key());
            at = at
                .twin()
                .map(HalfEdge::next)
                .filter(|next| *next != first)
                .ok_or(Error::InvalidEdit("the corners are not in one fan"))?;
        }
        let new = self.new_vertex(point);
        moving
            .into_iter()
            .for_each(|corner| self.move_origin(corner, new));
        let (out, back) = (
            self.insert_before(from, old),
            self.insert_before(until, new),
        );
        self.join_edge(out);
        self.join_edge(back);
        Ok(back)
    }

    /// Turns the edge between two triangles to join their other corners. All keys stay valid, and a
    /// second flip undoes the first.
    ///
    /// # Errors
    /// If the key is stale, the edge is not between two triangles, or those corners are joined
    /// already.
    pub fn flip_edge(&mut self, edge: EdgeKey) -> Result<()> {
        let (left, right) = self.with_twin(live(self.edge(edge))?.first().key())?;
        let plain = |half: HalfEdge| {
            in_triangle(half)
                && !half.face().has_holes()
                && half.onward().all(|side| side.edge().is_some())
        };
        allow(
            plain(left) && plain(right),
            "the edge is not between two triangles",
        )?;
        let (c, d) = (left.prev().origin().key(), right.prev().origin().key());
        allow(
            c != d && self.edge_between(c, d).is_none(),
            "an edge joins the other corners already",
        )?;
        let triangles = [(left, right, d), (right, left, c)].map(|(own, other, origin)| {
            (
                own.loop_().key(),
                origin,
                [own.key(), own.prev().key(), other.next().key()],
            )
        });
        for (ring, origin, [diagonal, second, third]) in triangles {
            self.move_origin(diagonal, origin);
            [(diagonal, second), (second, third), (third, diagonal)]
                .into_iter()
                .for_each(|(half, next)| self.set_next(half, next));
            self.assign_loop(ring, diagonal);
        }
        Ok(())
    }
}

/// The link condition of Dey, Edelsbrunner, Guha and Nekhayev (1999), widened to polygons.
fn allow_collapse(half: HalfEdge) -> Result<()> {
    let (a, b) = (half.origin(), half.target());
    allow(
        a != b && a.is_manifold() && b.is_manifold(),
        "the ends are not two manifold vertices",
    )?;
    allow(
        half.is_boundary() || half.twin().is_some(),
        "the faces at the edge disagree in direction",
    )?;
    let uses: Vec<HalfEdge> = [half].into_iter().chain(half.twin()).collect();
    let on_rim = |vertex: Vertex| vertex.edges().any(|edge| edge.kind() == EdgeKind::Boundary);
    allow(
        half.is_boundary() || !(on_rim(a) && on_rim(b)),
        "it would pinch the boundary",
    )?;
    allow(
        uses.iter()
            .all(|side| side.onward().nth(2).is_some() && side.next().target() != side.origin()),
        "the edge dangles",
    )?;
    let triangles: Vec<HalfEdge> = uses
        .iter()
        .copied()
        .filter(|side| in_triangle(*side))
        .collect();
    let removable = |side: &HalfEdge| {
        !(side.face().has_holes() || (side.next().is_boundary() && side.prev().is_boundary()))
    };
    allow(
        triangles.iter().all(removable),
        "it would remove a hole, a face with holes or a loose triangle",
    )?;

    let apexes: Vec<Vertex> = triangles.iter().map(|side| side.prev().origin()).collect();
    let around_a: Set<_> = a.neighbors().map(Vertex::key).collect();
    let common = b
        .neighbors()
        .filter(|vertex| around_a.contains(&vertex.key()))
        .count();
    allow(
        common == apexes.len(),
        "the ends have a further neighbour in common",
    )?;
    let faces_at_a: Set<_> = a.faces().map(|face| face.key()).collect();
    allow(
        b.faces()
            .filter(|face| faces_at_a.contains(&face.key()))
            .count()
            == uses.len(),
        "the ends have a further face in common",
    )?;
    allow(
        apexes.iter().all(|apex| {
            on_rim(*apex) || apex.half_edges().count() > 3 || !apex.half_edges().all(in_triangle)
        }),
        "it would fold two faces flat",
    )
}
