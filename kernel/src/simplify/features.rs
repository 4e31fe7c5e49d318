//! The lines that simplifying keeps: sharp edges, boundaries and borders.
//!
//! A vertex within such a line may only go along it, and one at which lines turn sharply, end or
//! meet stays. Each segment remembers the points that it has replaced.

use crate::collections::Map;
use crate::geometry::distance::segment_distance;
use crate::shell::Slot;
use crate::tolerance::angle;
use crate::{Edge, EdgeKind, Point, Shell, Vertex, VertexKey};

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Free,
    /// It is within a line, between these two.
    Between([VertexKey; 2]),
    Fixed,
}

#[derive(Clone)]
pub(super) struct Features {
    /// By slot.
    roles: Vec<Role>,
    segments: Map<[VertexKey; 2], Vec<Point>>,
}

fn sorted(a: VertexKey, b: VertexKey) -> [VertexKey; 2] {
    [a.min(b), a.max(b)]
}

impl Features {
    /// Those of a mesh. `is_kept` is asked about its regular edges.
    pub fn of(mesh: &Shell, is_kept: impl Fn(Edge) -> bool) -> Self {
        let (mut roles, mut segments) = (vec![Role::Free; mesh.vertices.slots()], Map::default());
        let mut partners = Map::<VertexKey, Vec<Vertex>>::default();
        for edge in mesh
            .edges()
            .filter(|edge| edge.kind() != EdgeKind::Regular || is_kept(*edge))
        {
            let [a, b] = edge.vertices();
            segments.insert(sorted(a.key(), b.key()), Vec::new());
            partners.entry(a.key()).or_default().push(b);
            partners.entry(b.key()).or_default().push(a);
        }
        for vertex in mesh.vertices() {
            let is_plain =
                |edge: Edge| matches!(edge.kind(), EdgeKind::Regular | EdgeKind::Boundary);
            let turn = |a: Vertex, b: Vertex| {
                (vertex.point() - a.point())
                    .normalize()
                    .dot(&(b.point() - vertex.point()).normalize())
            };
            roles[vertex.slot() as usize] = match partners.get(&vertex.key()).map(Vec::as_slice) {
                _ if !vertex.is_manifold() => Role::Fixed,
                None => Role::Free,
                Some(&[a, b]) if !angle::is_sharp(turn(a, b)) && vertex.edges().all(is_plain) => {
                    Role::Between([a.key(), b.key()])
                }
                Some(_) => Role::Fixed,
            };
        }
        Self { roles, segments }
    }

    /// Whether a vertex may be merged into a neighbour, as far as their roles say.
    pub fn allow(&self, gone: Vertex, kept: Vertex) -> bool {
        match self.roles[gone.slot() as usize] {
            Role::Free => true,
            Role::Between(ends) => ends.contains(&kept.key()),
            Role::Fixed => false,
        }
    }

    /// Whether the line through a vertex, if any, would stay within `room` without it.
    pub fn spare(&self, gone: Vertex, room: f64) -> bool {
        let Role::Between([a, b]) = self.roles[gone.slot() as usize] else {
            return true;
        };
        let chord = [a, b].map(|end| gone.shell.vertices[end].point);
        let replaced = [a, b]
            .into_iter()
            .flat_map(|end| &self.segments[&sorted(end, gone.key())]);
        !self.segments.contains_key(&sorted(a, b))
            && replaced
                .chain([&gone.point()])
                .all(|point| segment_distance(chord, *point) <= room)
    }

    /// Joins the segments at a vertex that has gone, and was at a point.
    pub fn remove(&mut self, gone: VertexKey, point: Point) {
        let Role::Between([a, b]) = self.roles[gone.slot()] else {
            return;
        };
        let mut replaced = vec![point];
        for (end, other) in [(a, b), (b, a)] {
            replaced.extend(self.segments.remove(&sorted(end, gone)).unwrap_or_default());
            if let Role::Between(ends) = &mut self.roles[end.slot()] {
                ends[usize::from(ends[1] == gone)] = other;
            }
        }
        self.segments.insert(sorted(a, b), replaced);
    }
}
