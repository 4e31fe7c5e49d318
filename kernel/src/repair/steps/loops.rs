//! The step that makes the loops of each face simple.
//!
//! It is the arrangement of a face's sides in its plane, read back as simple cycles and nested by
//! depth.
//!
//! - **Needs:** a face that has a plane.
//! - **Fails:** by leaving a face with more than [`MOST_CROSSINGS`].
//! - **Cost:** about O((n + k) log n) for a face with k crossings.

use rayon::prelude::*;

use crate::collections::{cancel_opposites, simple_cycles};
use crate::draft::sides_of;
use crate::edit::Patch;
use crate::geometry::distance::{along, segment_distance};
use crate::geometry::pairs::find_pairs;
use crate::geometry::polygon::{Projection, nest_rings, plane_normal, signed_area};
use crate::geometry::predicates::crossing;
use crate::{EdgeKey, Face, FaceKey, HalfEdge, Point, Point2, Shell, VertexKey};

/// A face with more crossings than this is left alone.
const MOST_CROSSINGS: usize = 10_000;

enum Cut {
    AtVertex(EdgeKey, VertexKey),
    AtCrossing([EdgeKey; 2], Point),
}

/// A face whose loops are not simple and properly nested, as it was before any edge was split.
struct Tangle {
    face: FaceKey,
    cuts: Vec<Cut>,
    projection: Projection,
    corners: usize,
    /// Whether it has no neighbour to hold its lobes to their directions.
    is_free: bool,
}

/// Splits each side where another crosses or ends on it, cancels sides that run back over each
/// other, and regroups the simple loops that remain into faces. Neighbours get the same splits, so
/// no crack opens.
pub(super) fn split_crossing_loops(shell: &mut Shell, tolerance: f64) -> usize {
    let faces: Vec<Face> = shell
        .faces()
        .filter(|face| face.half_edges().nth(3).is_some())
        .collect();
    let tangles: Vec<Tangle> = faces
        .par_iter()
        .with_min_len(256)
        .filter_map(|face| Tangle::of(*face, tolerance))
        .collect();
    if tangles.is_empty() {
        return 0;
    }
    let mut splits = Vec::new();
    for cut in tangles.iter().flat_map(|tangle| &tangle.cuts) {
        match *cut {
            Cut::AtVertex(edge, vertex) => splits.push((edge, vertex)),
            Cut::AtCrossing(edges, point) => {
                let vertex = shell.new_vertex(point);
                splits.extend(edges.map(|edge| (edge, vertex)));
            }
        }
    }
    shell.split_edges(splits);

    let (mut patch, mut changed) = (Patch::on(shell), 0);
    for tangle in &tangles {
        let face = Face {
            shell,
            key: tangle.face,
        };
        let Some(polygons) = tangle.untangled(face, &patch.soup.points) else {
            continue;
        };
        changed += 1;
        patch.replace(face, |soup| {
            for loops in polygons {
                loops.into_iter().for_each(|ring| _ = soup.add_loop(ring));
                soup.end_face(face.source());
            }
        });
    }
    patch.apply(shell);
    changed
}

impl Tangle {
    fn of(face: Face, tolerance: f64) -> Option<Self> {
        let halves: Vec<HalfEdge> = face.half_edges().collect();
        let projection = Projection::along(&plane_normal(
            &face.outer_loop().points().collect::<Vec<_>>(),
        )?);
        let shapes: Vec<[Point; 3]> = halves
            .iter()
            .map(|half| half.segment())
            .map(|[a, b]| [a, b, b])
            .collect();
        let meetings = find_pairs(&shapes[..], 2.0 * tolerance, MOST_CROSSINGS, |i, j| {
            let cuts = cuts_between([halves[i], halves[j]], projection, tolerance);
            (!cuts.is_empty() || halves[i].origin() == halves[j].origin()).then_some(cuts)
        });
        let is_misnested = || {
            let flat: Vec<Vec<Point2>> = face
                .loops()
                .map(|ring| ring.points().map(|p| projection.apply(&p)).collect())
                .collect();
            nest_rings(&flat).len() > 1
        };
        let is_tangled = if meetings.is_empty() {
            face.has_holes() && is_misnested()
        } else {
            meetings.len() < MOST_CROSSINGS
        };
        is_tangled.then(|| Self {
            face: face.key(),
            cuts: meetings.into_iter().flatten().collect(),
            projection,
            corners: halves.len(),
            is_free: halves.iter().all(|half| half.is_boundary()),
        })
    }

    /// The loops of each polygon that the face is, once its edges are split; `None` if that is what
    /// it was.
    fn untangled(&self, face: Face, points: &[Point]) -> Option<Vec<Vec<Vec<u32>>>> {
        let cycles = simple_cycles(&cancel_opposites(sides_of(face)));
        let project = |cycle: &Vec<u32>| {
            cycle
                .iter()
                .map(|&i| self.projection.apply(&points[i as usize]))
                .collect()
        };
        let flat: Vec<Vec<Point2>> = cycles.iter().map(project).collect();
        let polygon = |members: Vec<usize>| {
            // A reversed lobe that nothing holds is meant to face the same way as the rest.
            let turn = self.is_free && signed_area(&flat[members[0]]) < 0.0;
            let ring = |i: usize| {
                if turn {
                    cycles[i].iter().rev().copied().collect()
                } else {
                    cycles[i].clone()
                }
            };
            members.into_iter().map(ring).collect()
        };
        let polygons: Vec<Vec<Vec<u32>>> = nest_rings(&flat).into_iter().map(polygon).collect();
        let is_same = matches!(&polygons[..], [only] if only.len() == face.loops().count()
            && only.concat().len() == self.corners
            && face.half_edges().count() == self.corners);
        (!is_same).then_some(polygons)
    }
}

/// Where two sides of a face must be split: at an end of one that lies on the other, or else where
/// they cross.
fn cuts_between(pair: [HalfEdge; 2], projection: Projection, tolerance: f64) -> Vec<Cut> {
    let mut cuts = Vec::new();
    for (side, other) in [(pair[0], pair[1]), (pair[1], pair[0])] {
        for end in [other.origin(), other.target()] {
            let is_apart = side
                .segment()
                .iter()
                .all(|own| (own - end.point()).norm() > tolerance);
            if is_apart && segment_distance(side.segment(), end.point()) <= tolerance {
                cuts.extend(side.edge().map(|edge| Cut::AtVertex(edge.key(), end.key())));
            }
        }
    }
    let [a, b] = pair.map(|half| half.segment().map(|point| projection.apply(&point)));
    if cuts.is_empty()
        && let Some(t) = crossing(a, b)
        && let [Some(first), Some(second)] = pair.map(HalfEdge::edge)
    {
        cuts.push(Cut::AtCrossing(
            [first.key(), second.key()],
            along(pair[0].segment(), t),
        ));
    }
    cuts
}
