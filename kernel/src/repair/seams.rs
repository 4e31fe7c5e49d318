//! Steps that close gaps of no real width. They touch only the boundary, so fine detail elsewhere survives.

use super::loops::Splits;
use crate::collections::{Map, Set};
use crate::geometry::distance::{segment_distance, segment_parameter};
use crate::geometry::pairs::{Shapes, find_pairs};
use crate::geometry::tree::Tree;
use crate::{Bounds, Edge, Point, Shell, Vertex};

/// Edges with an odd number of uses, which a crack leaves behind, and their vertices.
fn loose_parts(shell: &Shell) -> (Vec<Edge<'_>>, Vec<Vertex<'_>>) {
    let is_loose = |edge: &Edge| edge.first().mate().is_none() && edge.half_edges().count() % 2 == 1;
    let edges: Vec<Edge> = shell.edges().filter(is_loose).collect();
    let mut seen = Set::default();
    let vertices = edges.iter().flat_map(|edge| edge.vertices()).filter(|vertex| seen.insert(vertex.key())).collect();
    (edges, vertices)
}

pub(super) fn weld_cracks(shell: &mut Shell, gap: f64) -> usize {
    let target = welds(shell, gap);
    if !target.is_empty() {
        shell.merge_vertices(|slot| target.get(&slot).copied().unwrap_or(slot));
    }
    target.len()
}

/// The shell with cracks up to `gap` wide welded, but only if that makes it watertight.
pub fn closed_by_welding(shell: &Shell, gap: f64) -> Option<Shell> {
    if 2 * shell.edges.len() <= shell.half_edges.len() || shell.faces.len() < 4 {
        return None;
    }
    let target = Some(welds(shell, gap)).filter(|target| !target.is_empty())?;
    let mut welded = shell.clone();
    welded.merge_vertices(|slot| target.get(&slot).copied().unwrap_or(slot));
    (welded.is_watertight() && !welded.faces.is_empty()).then_some(welded)
}

/// The slot that each loose vertex should join.
fn welds(shell: &Shell, gap: f64) -> Map<u32, u32> {
    let (_, vertices) = loose_parts(shell);
    let tree = Tree::new(vertices.len(), |i| Bounds::around([vertices[i].point()]));
    let (mut target, mut settled) = (Map::default(), vec![false; vertices.len()]);
    for (i, leader) in vertices.iter().enumerate() {
        if std::mem::replace(&mut settled[i], true) {
            continue;
        }
        let distance = |other: usize| (vertices[other].point() - leader.point()).norm();
        let mut near = Vec::new();
        tree.overlapping(&Bounds::around([leader.point()]).grown(gap), |other| {
            near.extend((!settled[other] && distance(other) <= gap).then_some(other));
        });
        if near.is_empty() {
            continue;
        }
        // Two corners of one face are detail, not the two sides of a crack.
        let mut faces: Set<_> = leader.faces().map(|face| face.key()).collect();
        near.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)).then(a.cmp(&b)));
        for other in near {
            if vertices[other].faces().all(|face| !faces.contains(&face.key())) {
                faces.extend(vertices[other].faces().map(|face| face.key()));
                settled[other] = true;
                target.insert(vertices[other].slot(), leader.slot());
            }
        }
    }
    target
}

/// Edges first, then vertices, as two groups so that only mixed pairs are tried.
struct EdgesAndVertices<'a>(Vec<Edge<'a>>, Vec<Vertex<'a>>);

impl Shapes for EdgesAndVertices<'_> {
    fn count(&self) -> usize {
        self.0.len() + self.1.len()
    }

    fn corners(&self, shape: usize) -> [Point; 3] {
        match self.0.get(shape).map(|edge| edge.first().segment()) {
            Some([a, b]) => [a, b, b],
            None => [self.1[shape - self.0.len()].point(); 3],
        }
    }

    fn group(&self, shape: usize) -> u32 {
        u32::from(shape < self.0.len())
    }
}

pub(super) fn split_t_junctions(shell: &mut Shell, gap: f64) -> usize {
    let (edges, vertices) = loose_parts(shell);
    let loose = EdgesAndVertices(edges, vertices);
    let junctions = find_pairs(&loose, gap, 8 * loose.count(), |edge, vertex| {
        let (edge, vertex) = (loose.0[edge], loose.1[vertex - loose.0.len()]);
        let (side, point) = (edge.first().segment(), vertex.point());
        let share = segment_parameter(side, point);
        let on_edge = share > 0.0 && share < 1.0 && segment_distance(side, point) <= gap;
        (on_edge && !vertex.faces().any(|face| edge.faces().any(|own| own == face))).then_some((edge, vertex))
    });
    let (count, mut splits) = (junctions.len(), Splits::default());
    junctions.into_iter().for_each(|(edge, vertex)| splits.add(edge.first(), vertex.slot()));
    if count > 0 {
        shell.rewrite(|face, soup| splits.copy_face(face, soup));
    }
    count
}
