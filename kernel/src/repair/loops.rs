//! Steps that mend the loops of single faces.

use rayon::prelude::*;

use crate::collections::{DisjointSets, Map, Set, cancel_opposites, cyclic_pairs, simple_cycles};
use crate::geometry::distance::{along, segment_distance, segment_parameter};
use crate::geometry::pairs::find_pairs;
use crate::geometry::polygon::{Projection, nest_rings, plane_normal, signed_area, width};
use crate::geometry::predicates::crossing;
use crate::soup::Soup;
use crate::{Face, HalfEdge, Loop, Point, Point2, Shell};

/// A face with more crossings than this is left alone.
const MOST_CROSSINGS: usize = 10_000;

pub(crate) fn remove_repeated_points(shell: &mut Shell, tolerance: f64) -> usize {
    let is_short = |half: &HalfEdge| half.edge().is_none_or(|edge| edge.length() < tolerance) && half.next() != *half;
    let short: Vec<[u32; 2]> =
        shell.half_edges().filter(is_short).map(|half| [half.origin().slot(), half.target().slot()]).collect();
    if short.is_empty() {
        return 0;
    }
    let (points, mut merged) = (shell.point_table(), DisjointSets::new(shell.vertices.capacity()));
    for ends in short {
        // Comparing the survivors keeps a row of short edges from collapsing into one point.
        let [a, b] = ends.map(|end| merged.root(end as usize));
        if (points[a] - points[b]).norm() < tolerance {
            merged.join(a, b);
        }
    }
    let before = shell.half_edges.len();
    shell.merge_vertices(|slot| merged.root(slot as usize) as u32);
    before - shell.half_edges.len()
}

impl Shell {
    /// Replaces each vertex slot by its `target`, and drops the corners, loops and faces that collapse.
    pub(crate) fn merge_vertices(&mut self, mut target: impl FnMut(u32) -> u32) {
        self.rewrite(|face, soup| {
            face.loops().for_each(|ring| _ = soup.add_tidy_loop(ring.slots().map(&mut target)));
            soup.end_face(face.source());
        });
    }
}

pub(super) fn remove_slivers(shell: &mut Shell, tolerance: f64) -> usize {
    let mut points = Vec::new();
    let is_sliver = |ring: &Loop| {
        points.clear();
        points.extend(ring.points());
        width(&points) <= tolerance
    };
    let slivers: Set<_> = shell.loops().filter(is_sliver).map(Loop::key).collect();
    if !slivers.is_empty() {
        shell.rewrite(|face, soup| {
            if !slivers.contains(&face.outer_loop().key()) {
                face.loops()
                    .filter(|ring| !slivers.contains(&ring.key()))
                    .for_each(|ring| _ = soup.add_loop(ring.slots()));
                soup.end_face(face.source());
            }
        });
    }
    slivers.len()
}

/// Splits each side where another crosses or ends on it, cancels sides that run back over each other, and regroups
/// the simple loops that remain into faces. Neighbours get the same splits, so no crack opens.
pub(super) fn split_crossing_loops(shell: &mut Shell, tolerance: f64) -> usize {
    let faces: Vec<Face> = shell.faces().filter(|face| face.half_edges().nth(3).is_some()).collect();
    let tangles: Vec<_> =
        faces.par_iter().with_min_len(256).filter_map(|face| Some((face.key(), tangle(*face, tolerance)?))).collect();
    if tangles.is_empty() {
        return 0;
    }
    let (mut soup, mut splits) = (shell.blank_soup(), Splits::default());
    for cut in tangles.iter().flat_map(|(_, cuts)| cuts) {
        match *cut {
            Cut::AtVertex(side, vertex) => splits.add(side, vertex),
            Cut::AtCrossing(sides, point) => {
                let vertex = soup.add_point(point);
                sides.into_iter().for_each(|side| splits.add(side, vertex));
            }
        }
    }
    let tangled: Set<_> = tangles.iter().map(|(face, _)| *face).collect();
    let mut changed = 0;
    for face in shell.faces() {
        let rings: Vec<Vec<u32>> = face.loops().map(|ring| splits.apply(ring, &soup.points)).collect();
        let untangled = tangled.contains(&face.key()).then(|| untangle(face, &rings, &soup.points)).flatten();
        let unchanged = |faces: &Vec<Vec<Vec<u32>>>| {
            faces.len() == 1 && faces[0].len() == rings.len() && faces[0].concat().len() == face.half_edges().count()
        };
        let untangled = untangled.filter(|faces| !unchanged(faces));
        changed += usize::from(untangled.is_some());
        for loops in untangled.unwrap_or(vec![rings]) {
            loops.into_iter().for_each(|ring| _ = soup.add_loop(ring));
            soup.end_face(face.source());
        }
    }
    if changed > 0 {
        *shell = soup.stitch();
    }
    changed
}

enum Cut<'a> {
    AtVertex(HalfEdge<'a>, u32),
    AtCrossing([HalfEdge<'a>; 2], Point),
}

/// Where the face's sides must be split; `None` if its loops are already simple and properly nested.
fn tangle(face: Face, tolerance: f64) -> Option<Vec<Cut>> {
    let halves: Vec<HalfEdge> = face.half_edges().collect();
    let projection = Projection::along(&plane_normal(&face.outer_loop().points().collect::<Vec<_>>())?);
    let shapes: Vec<[Point; 3]> = halves.iter().map(|half| half.segment()).map(|[a, b]| [a, b, b]).collect();
    let cuts = find_pairs(&shapes[..], 2.0 * tolerance, MOST_CROSSINGS, |i, j| {
        let pair = [halves[i], halves[j]];
        let mut cuts = Vec::new();
        for (side, other) in [(pair[0], pair[1]), (pair[1], pair[0])] {
            for end in [other.origin(), other.target()] {
                let apart = side.segment().iter().all(|own| (own - end.point()).norm() > tolerance);
                if apart && segment_distance(side.segment(), end.point()) <= tolerance {
                    cuts.push(Cut::AtVertex(side, end.slot()));
                }
            }
        }
        let [a, b] = pair.map(|half| half.segment().map(|point| projection.apply(&point)));
        if let Some(share) = crossing(a, b).filter(|_| cuts.is_empty()) {
            cuts.push(Cut::AtCrossing(pair, along(pair[0].segment(), share)));
        }
        (!cuts.is_empty() || pair[0].origin() == pair[1].origin()).then_some(cuts)
    });
    let misnested = || {
        let flat: Vec<Vec<Point2>> =
            face.loops().map(|ring| ring.points().map(|p| projection.apply(&p)).collect()).collect();
        nest_rings(&flat).len() > 1
    };
    let needed = if cuts.is_empty() { face.has_holes() && misnested() } else { cuts.len() < MOST_CROSSINGS };
    needed.then(|| cuts.into_iter().flatten().collect())
}

fn untangle(face: Face, rings: &[Vec<u32>], points: &[Point]) -> Option<Vec<Vec<Vec<u32>>>> {
    let projection = Projection::along(&plane_normal(&face.outer_loop().points().collect::<Vec<_>>())?);
    let cycles = simple_cycles(&cancel_opposites(rings.iter().flat_map(|ring| cyclic_pairs(ring))));
    let flatten = |cycle: &Vec<u32>| cycle.iter().map(|&i| projection.apply(&points[i as usize])).collect();
    let flat: Vec<Vec<Point2>> = cycles.iter().map(flatten).collect();
    // A reversed lobe that no neighbour holds to its direction is meant to face the same way as the rest.
    let free = face.half_edges().all(HalfEdge::is_boundary);
    let region = |members: Vec<usize>| {
        let turn = free && signed_area(&flat[members[0]]) < 0.0;
        let ring = |i: usize| if turn { cycles[i].iter().rev().copied().collect() } else { cycles[i].clone() };
        members.into_iter().map(ring).collect()
    };
    Some(nest_rings(&flat).into_iter().map(region).collect())
}

/// Vertices to put into edges, for every face that uses them.
#[derive(Default)]
pub(super) struct Splits(Map<crate::EdgeKey, Vec<u32>>);

impl Splits {
    pub fn add(&mut self, side: HalfEdge, vertex: u32) {
        if let Some(edge) = side.edge() {
            self.0.entry(edge.key()).or_default().push(vertex);
        }
    }

    /// The loop's vertex slots with the further ones in place.
    pub fn apply(&self, ring: Loop, points: &[Point]) -> Vec<u32> {
        let mut corners = Vec::new();
        for half in ring.half_edges() {
            corners.push(half.origin().slot());
            if let Some((edge, extra)) = half.edge().and_then(|edge| Some((edge, self.0.get(&edge.key())?))) {
                let place = |vertex: &u32| segment_parameter(edge.first().segment(), points[*vertex as usize]);
                let mut extra = extra.clone();
                extra.sort_by(|a, b| place(a).total_cmp(&place(b)).then(a.cmp(b)));
                extra.dedup();
                if half.origin() != edge.first().origin() {
                    extra.reverse();
                }
                corners.extend(extra);
            }
        }
        corners
    }

    pub fn copy_face(&self, face: Face, soup: &mut Soup) {
        for ring in face.loops() {
            let corners = self.apply(ring, &soup.points);
            soup.add_loop(corners);
        }
        soup.end_face(face.source());
    }
}
