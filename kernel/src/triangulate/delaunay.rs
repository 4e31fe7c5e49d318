//! The general path: any loops at all.
//!
//! The loops' edges constrain a Delaunay triangulation, and a triangle is used as often as the
//! loops wind round it. In an invalid face some edges cannot be constraints, and [`invalid`] makes
//! up the difference.
//!
//! The constrained triangulation is `spade`'s. Many points are inserted in biased random rounds
//! (Amenta, Choi and Rote 2003). The points of an arc or of a grid are on common circles, which
//! only exact arithmetic can tell, at many times the cost. So the plane is first made to lean a
//! little.
//!
//! - **Needs:** finite points.
//! - **Fails:** by saying that the triangles are not complete, where edges cross or points
//!   coincide.
//! - **Cost:** about O(n log n); O(n²) for an invalid face, up to [`invalid::MOST_CORNERS`].

use std::cmp::Reverse;
use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use nalgebra::Vector2;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Triangulation};

use super::invalid;
use crate::collections::{Map, cyclic_pairs};
use crate::geometry::polygon::{Projection, plane_normal, signed_area, winding_number};
use crate::geometry::predicates::{orient2d, winding_step};
use crate::geometry::tree::Tree;
use crate::tolerance::numeric;
use crate::{Bounds, Point, Point2};

/// Up to this many points, even quadratic time is short.
const MANY: usize = 2000;

#[derive(Clone, Copy)]
struct Corner {
    position: spade::Point2<f64>,
    index: u32,
}

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> spade::Point2<f64> {
        self.position
    }
}

type Cdt = ConstrainedDelaunayTriangulation<Corner>;

/// `vertices` is equal for corners at one vertex. `may_reverse` says, for the first corner of a
/// hole that is wound like the outline, whether to turn it round.
pub(crate) fn triangulate(
    points: &[Point],
    vertices: &[u32],
    loop_ends: &[usize],
    may_reverse: impl Fn(usize) -> bool,
) -> Vec<[u32; 3]> {
    let normal = plane_normal(&points[..loop_ends[0]]).unwrap_or_default();
    let projection = Projection::along(&normal);
    let flat: Vec<Point2> = points.iter().map(|point| projection.apply(point)).collect();

    let mut first_at = Map::with_capacity_and_hasher(points.len(), Default::default());
    let (mut edges, mut start) = (Vec::with_capacity(points.len()), 0);
    for &end in loop_ends {
        let mut ring: Vec<u32> = (start..end)
            .map(|i| *first_at.entry(vertices[i]).or_insert(i as u32))
            .collect();
        if start > 0
            && signed_area(&flat[start..end]) > 0.0
            && winding_number(&flat[..loop_ends[0]], flat[start]) != 0
            && may_reverse(start)
        {
            ring.reverse();
        }
        edges.extend(cyclic_pairs(&ring));
        start = end;
    }

    let (mut triangles, complete) = triangulate_inside(&flat, &edges, &[]).unwrap_or_default();
    if !complete {
        if let Some((tidier, _)) =
            invalid::snapped(&flat, &edges).and_then(|edges| triangulate_inside(&flat, &edges, &[]))
        {
            triangles = tidier;
        }
        invalid::patch(&flat, &edges, &mut triangles);
    }
    triangles
}

/// The triangles inside the directed edges, also using the points `inner`, and whether their
/// boundary is exactly those edges.
pub(crate) fn triangulate_inside(
    flat: &[Point2],
    edges: &[(u32, u32)],
    inner: &[u32],
) -> Option<(Vec<[u32; 3]>, bool)> {
    let origin = flat.first().copied().unwrap_or_default();
    let lean = |at: &Point2| Point2::new(at.x + numeric::LEAN * (at.y - origin.y), at.y);
    let leaning: Vec<Point2> = flat.iter().chain(&hubs(flat, edges)).map(lean).collect();
    let all_inner = inner
        .iter()
        .copied()
        .chain(flat.len() as u32..leaning.len() as u32);
    let turn = |points: &[Point2], own: [u32; 3]| {
        let [a, b, c] = own.map(|corner| points[corner as usize]);
        orient2d(a, b, c).partial_cmp(&0.0)
    };
    // Leaning rounds, which matters only where corners are in one line.
    let is_kept = |&own: &[u32; 3]| {
        own.iter().all(|&corner| (corner as usize) < flat.len())
            && turn(flat, own) == turn(&leaning, own)
    };
    match as_given(&leaning, edges, &Vec::from_iter(all_inner)) {
        Some((all, true)) if all.iter().all(is_kept) => Some((all, true)),
        _ => as_given(flat, edges, inner),
    }
}

/// A point in each large hole. Triangles across a round one would be flipped again and again, only
/// to be dropped.
fn hubs(flat: &[Point2], edges: &[(u32, u32)]) -> Vec<Point2> {
    const LARGE: usize = 16;
    let holes = edges.chunk_by(|a, b| a.1 == b.0).skip(1);
    let hub = |hole: &[(u32, u32)]| {
        let ring = Vec::from_iter(hole.iter().map(|edge| flat[edge.0 as usize]));
        let sum = ring.iter().map(|at| at - ring[0]).sum::<Vector2<f64>>();
        Some(ring[0] + sum / ring.len() as f64).filter(|hub| winding_number(&ring, *hub) != 0)
    };
    holes
        .filter(|hole| hole.len() >= LARGE)
        .filter_map(hub)
        .collect()
}

fn as_given(flat: &[Point2], edges: &[(u32, u32)], inner: &[u32]) -> Option<(Vec<[u32; 3]>, bool)> {
    let mut complete = true;
    let mut corners = Vec::with_capacity(flat.len());
    let mut handle_at = Map::with_capacity_and_hasher(flat.len(), Default::default());
    let mut handles = vec![0; flat.len()];
    for index in edges.iter().map(|edge| edge.0).chain(inner.iter().copied()) {
        let position = position(flat[index as usize]);
        let handle = *handle_at
            .entry((position.x.to_bits(), position.y.to_bits()))
            .or_insert_with(|| {
                corners.push(Corner { position, index });
                corners.len() - 1
            });
        complete &= corners[handle].index == index;
        handles[index as usize] = handle;
    }
    let ends = edges
        .iter()
        .map(|&(a, b)| [handles[a as usize], handles[b as usize]]);
    let mut constraints: Vec<[usize; 2]> = ends.filter(|[a, b]| a != b).collect();
    // A point at the centre of a long arc has many neighbours, which slow each search that passes
    // it. So a few points wait.
    let waits = edges.len() > MANY && (1..=MANY).contains(&inner.len());
    let late = corners.split_off(
        constraints
            .iter()
            .flatten()
            .max()
            .filter(|_| waits)
            .map_or(corners.len(), |last| last + 1),
    );
    let mut cdt = if corners.len() > MANY {
        load_in_rounds(corners, &mut constraints)?
    } else {
        Cdt::try_bulk_load_cdt(corners, constraints.clone(), |_| {}).ok()?
    };
    late.into_iter()
        .try_for_each(|corner| cdt.insert(corner).ok().map(drop))?;

    let windings = match flood(&cdt, &constraints) {
        Some(windings) => windings,
        None if edges.len() > invalid::MOST_CORNERS => return None,
        None => {
            complete = false;
            let mut windings = vec![0; cdt.num_all_faces()];
            for face in cdt.inner_faces() {
                let centre = Point2::new(face.center().x, face.center().y);
                let steps = edges
                    .iter()
                    .map(|&(a, b)| winding_step(flat[a as usize], flat[b as usize], centre));
                windings[face.fix().index()] = steps.sum();
            }
            windings
        }
    };
    let mut triangles = Vec::with_capacity(edges.len());
    for face in cdt.inner_faces() {
        let ([a, b, c], winding) = (
            face.vertices().map(|vertex| vertex.data().index),
            windings[face.fix().index()],
        );
        complete &= winding.abs() <= 1;
        triangles.extend((winding != 0).then_some(if winding > 0 { [a, b, c] } else { [a, c, b] }));
    }
    Some((triangles, complete))
}

/// Every triangle of the hull of some points, with as many of the `edges` among their sides as do
/// not cross.
pub(crate) fn constrained(
    flat: &[Point2],
    edges: impl Iterator<Item = (u32, u32)>,
) -> Option<Vec<[u32; 3]>> {
    let corner = |(index, point): (u32, &Point2)| Corner {
        position: position(*point),
        index,
    };
    let mut constraints: Vec<[usize; 2]> = edges.map(|(a, b)| [a as usize, b as usize]).collect();
    let cdt = load_in_rounds((0..).zip(flat).map(corner).collect(), &mut constraints)?;
    Some(
        cdt.inner_faces()
            .map(|face| face.vertices().map(|vertex| vertex.data().index))
            .collect(),
    )
}

fn position(point: Point2) -> spade::Point2<f64> {
    spade::mitigate_underflow(spade::Point2::new(point.x + 0.0, point.y + 0.0))
}

/// Inserts ever denser scattered samples of the corners, each in the order of a tree, so that both
/// the search and the flips stay short. `spade`'s bulk load takes quadratic time on a strip or a
/// long arc. `constraints` are renumbered to match.
fn load_in_rounds(corners: Vec<Corner>, constraints: &mut [[usize; 2]]) -> Option<Cdt> {
    let point = |i: usize| Point::new(corners[i].position.x, corners[i].position.y, 0.0);
    let tree = Tree::new(corners.len(), |i| Bounds::around([point(i)]));
    let mut order = Vec::from_iter(tree.items());
    order.sort_by_cached_key(|i| Reverse(FixedState::default().hash_one(i).trailing_zeros()));
    let (mut cdt, mut handles) = (Cdt::new(), vec![0; corners.len()]);
    for number in order {
        handles[number] = cdt.insert(corners[number]).ok()?.index();
    }
    for ends in constraints {
        *ends = ends.map(|end| handles[end]);
        let [from, to] = ends.map(FixedVertexHandle::from_index);
        cdt.try_add_constraint(from, to);
    }
    Some(cdt)
}

/// The winding number of each face, spread from outside across the constraints. `None` if one of
/// them is not an edge.
fn flood(cdt: &Cdt, constraints: &[[usize; 2]]) -> Option<Vec<i32>> {
    if cdt.num_inner_faces() == 0 {
        return None;
    }
    let mut steps = vec![0; cdt.num_directed_edges()];
    for ends in constraints {
        let [from, to] =
            ends.map(|end| (end < cdt.num_vertices()).then(|| FixedVertexHandle::from_index(end)));
        let edge = cdt.get_edge_from_neighbors(from?, to?)?;
        steps[edge.fix().index()] += 1;
        steps[edge.rev().fix().index()] -= 1;
    }
    let mut windings = vec![None; cdt.num_all_faces()];
    windings[cdt.outer_face().fix().index()] = Some(0);
    let mut pending: Vec<_> = cdt.convex_hull().map(|edge| (edge.rev(), 0)).collect();
    while let Some((entry, outside)) = pending.pop() {
        let winding = outside + steps[entry.fix().index()];
        if windings[entry.face().fix().index()].is_none() {
            windings[entry.face().fix().index()] = Some(winding);
            pending.extend([entry.next(), entry.prev()].map(|exit| (exit.rev(), winding)));
        }
    }
    windings.into_iter().collect()
}
