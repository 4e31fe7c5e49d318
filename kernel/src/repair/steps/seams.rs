//! Steps that close gaps of no real width. They touch only the boundary, so fine detail elsewhere
//! survives.
//!
//! Loose vertices are welded nearest first, at ever wider gaps, and loose edges are split at the
//! vertices that lie on them (Barequet and Kumar 1997).
//!
//! - **Needs:** nothing.
//! - **Fails:** by leaving a crack that is wider than the largest gap, or that only two corners of
//!   one face could close.
//! - **Cost:** O(n + b log b) for b loose edges, at each of a few gaps.

use crate::collections::{Map, Set};
use crate::geometry::distance::{segment_distance, segment_parameter};
use crate::geometry::pairs::{Shapes, find_pairs};
use crate::geometry::point_key;
use crate::geometry::tree::Tree;
use crate::repair::options::Allowance;
use crate::tolerance::{Precision, ratio, single_step};
use crate::{Bounds, Edge, Point, Shell, Vector, Vertex};

/// Edges with an odd number of uses, which a crack leaves behind, and their vertices.
fn loose_parts(shell: &Shell) -> (Vec<Edge<'_>>, Vec<Vertex<'_>>) {
    let is_loose =
        |edge: &Edge| edge.first().mate().is_none() && edge.half_edges().count() % 2 == 1;
    let edges: Vec<Edge> = shell.edges().filter(is_loose).collect();
    let mut seen = Set::default();
    let vertices = edges
        .iter()
        .flat_map(|edge| edge.vertices())
        .filter(|vertex| seen.insert(vertex.key()))
        .collect();
    (edges, vertices)
}

/// Welds the narrowest cracks first, and then settles where each welded vertex lies.
pub(super) fn weld_cracks(shell: &mut Shell, allowance: Allowance) -> usize {
    // For the point of each welded vertex: where its corners were, one for each face.
    let (mut corners_at, mut count) = (Map::<_, Vec<Point>>::default(), 0);
    for gap in allowance.gaps() {
        let target = welds(shell, gap);
        if target.is_empty() {
            continue;
        }
        let (leaders, points): (Set<u32>, _) =
            (target.values().copied().collect(), shell.point_table());
        let mut earlier = std::mem::take(&mut corners_at);
        for vertex in shell.vertices() {
            let (slot, own) = (vertex.slot(), earlier.remove(&point_key(&vertex.point())));
            if own.is_some() || target.contains_key(&slot) || leaders.contains(&slot) {
                let welded = points[target.get(&slot).copied().unwrap_or(slot) as usize];
                let own = own.unwrap_or_else(|| vec![vertex.point(); vertex.faces().count()]);
                corners_at
                    .entry(point_key(&welded))
                    .or_default()
                    .extend(own);
            }
        }
        shell.merge_vertices(|slot| target.get(&slot).copied().unwrap_or(slot));
        count += target.len();
    }
    for vertex in shell.vertices.values_mut() {
        let corners = corners_at.get(&point_key(&{ vertex.point }));
        vertex.point = corners
            .and_then(|corners| better_position(vertex.point, corners, allowance.max_gap))
            .unwrap_or(vertex.point);
    }
    count
}

/// A point that several faces agree on is right, and the others have strayed. Where all have
/// strayed, their mean is the best guess; but a new point does not pay for two corners, or for
/// differences of mere rounding.
fn better_position(present: Point, corners: &[Point], max_gap: f64) -> Option<Point> {
    let mut seen = Set::default();
    let agreed: Vec<Point> = corners
        .iter()
        .copied()
        .filter(|corner| !seen.insert(point_key(corner)))
        .collect();
    let furthest = |from: &Point| {
        corners
            .iter()
            .map(|corner| (corner - from).norm())
            .fold(0.0, f64::max)
    };
    let mean = present
        + corners
            .iter()
            .map(|corner| corner - present)
            .sum::<Vector>()
            / corners.len() as f64;
    let position = match agreed.first() {
        Some(&point) => (!agreed.contains(&present)).then_some(point),
        None => {
            (corners.len() > 2 && furthest(&present) > ratio::OF_CRACK * max_gap).then_some(mean)
        }
    };
    position.filter(|position| furthest(position) <= max_gap)
}

/// The shell with the copies of each corner welded, but only if that makes it watertight. They may
/// differ by the rounding of a file with a `precision`, or else by that of `f32`.
pub fn closed_by_welding(shell: &Shell, precision: Option<Precision>) -> Option<Shell> {
    if 2 * shell.edges.len() <= shell.half_edges.len() || shell.faces.len() < 4 {
        return None;
    }
    let gap = match precision {
        Some(precision) => precision.corner_rounding(),
        None => 2.0 * single_step(&shell.bounds()?),
    };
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
            if vertices[other]
                .faces()
                .all(|face| !faces.contains(&face.key()))
            {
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
        let fraction = segment_parameter(side, point);
        let on_edge = fraction > 0.0 && fraction < 1.0 && segment_distance(side, point) <= gap;
        (on_edge
            && !vertex
                .faces()
                .any(|face| edge.faces().any(|own| own == face)))
        .then_some((edge.key(), vertex.key()))
    });
    let count = junctions.len();
    shell.split_edges(junctions);
    count
}
