//! Joins the corners and edges of suspect faces to those that are within reach.
//!
//! Near corners become one, an edge is led through each corner that it passes, and edges that pass
//! each other get a common corner. A face that is narrower than the reach then runs back over
//! itself, and is gone.
//!
//! This is snap rounding to the corners that are there, and not to a grid.
//!
//! - **Needs:** a draft with its suspects marked.
//! - **Fails:** never. It can make new faults, which the next round finds.
//! - **Cost:** O(k log k) for a pass over k suspect edges, and a glance at the rest.

use crate::collections::{Map, Set, cyclic_pairs};
use crate::draft::Tag;
use crate::edit::Patch;
use crate::geometry::distance::{between_segments, segment_distance, segment_parameter};
use crate::geometry::pairs::near_pairs;
use crate::tolerance::Tolerance;
use crate::{Edge, EdgeKey, Face, FaceKey, Point, Shell, Vector, Vertex};

/// A bent edge may pass further corners, but seldom more than a few times over.
const MOST_PASSES: usize = 8;

/// Each part of the search stops at this many events, and leaves the rest to the next pass.
const ENOUGH: usize = 100_000;

enum Event<'a> {
    Weld([Vertex<'a>; 2]),
    Bend(Edge<'a>, Vertex<'a>),
    Cross([Edge<'a>; 2], Point),
}

/// Returns whether anything was within reach.
pub(super) fn snap(draft: &mut Shell, tolerance: Tolerance, reach: f64) -> bool {
    let pass = |draft: &Shell| {
        let events = events(draft, reach, tolerance.corner_reach(reach));
        let has_stub = || {
            draft
                .faces()
                .any(|face| Tag::of(face).is_suspect() && has_stub(face))
        };
        (!events.is_empty() || has_stub()).then(|| patch(draft, &welds(&events), &events))
    };
    (0..MOST_PASSES)
        .map_while(|_| pass(draft).map(|patch| patch.apply(draft)))
        .count()
        > 0
}

/// Collapses a side of each of some thin triangles, however long it is, if the corner that moves
/// stays within reach of the planes of its other faces. `None` if no triangle has such a side.
pub(super) fn collapse(draft: &Shell, slivers: &Set<FaceKey>, reach: f64) -> Option<Patch> {
    let (mut targets, mut taken) = (Map::default(), Set::default());
    for face in draft
        .faces()
        .filter(|face| slivers.contains(&face.key()) && face.half_edges().nth(3).is_none())
    {
        let is_harmless = |[mover, leader]: &[Vertex; 2]| {
            let others = mover
                .faces()
                .filter(|other| !slivers.contains(&other.key()));
            others
                .filter_map(Face::normal)
                .all(|normal| normal.dot(&(leader.point() - mover.point())).abs() <= reach)
        };
        let length = |[a, b]: &[Vertex; 2]| (a.point() - b.point()).norm();
        let moves = face.half_edges().flat_map(|half| {
            [
                [half.origin(), half.target()],
                [half.target(), half.origin()],
            ]
        });
        let shortest = moves
            .filter(is_harmless)
            .min_by(|a, b| length(a).total_cmp(&length(b)));
        if let Some([mover, leader]) =
            shortest.filter(|ends| ends.iter().all(|end| !taken.contains(&end.key())))
        {
            targets.insert(mover.slot(), leader.slot());
            taken.extend(mover.neighbors().chain([mover]).map(Vertex::key));
        }
    }
    (!targets.is_empty()).then(|| patch(draft, &targets, &[]))
}

/// Whether a side of the face has no length, or only turns back, as where its ends were equal
/// points.
fn has_stub(face: Face) -> bool {
    face.half_edges()
        .any(|half| half.edge().is_none() || half.next().target() == half.origin())
}

/// The edges of suspect faces, marked as such, and those of the faces around them.
fn edges_in_question(draft: &Shell) -> Vec<(Edge<'_>, bool)> {
    let is_suspect = |face: &Face| Tag::of(*face).is_suspect();
    let first_time = |slots: usize| {
        let mut seen = vec![false; slots];
        move |slot: u32| !std::mem::replace(&mut seen[slot as usize], true)
    };
    let [mut new_vertex, mut new_face, mut new_edge] = [
        draft.vertices.slots(),
        draft.faces.slots(),
        draft.edges.slots(),
    ]
    .map(first_time);
    let corners = draft.faces().filter(is_suspect).flat_map(Face::vertices);
    let around = corners
        .filter(|vertex| new_vertex(vertex.slot()))
        .flat_map(Vertex::faces);
    let sides = around
        .filter(|face| new_face(face.slot()))
        .flat_map(Face::half_edges);
    let own = sides
        .filter_map(|half| half.edge())
        .filter(|edge| new_edge(edge.slot()));
    own.map(|edge| (edge, edge.faces().any(|face| is_suspect(&face))))
        .collect()
}

fn events(draft: &Shell, reach: f64, corner_reach: f64) -> Vec<Event<'_>> {
    let edges = edges_in_question(draft);
    let shapes: Vec<[Point; 3]> = edges
        .iter()
        .map(|(edge, _)| edge.first().segment())
        .map(|[a, b]| [a, b, b])
        .collect();
    let between = |i: usize, j: usize| {
        (edges[i].1 || edges[j].1).then_some(())?;
        let (pair, mut found) = ([edges[i].0, edges[j].0], Vec::new());
        for (edge, other) in [(pair[0], pair[1]), (pair[1], pair[0])] {
            for corner in other
                .vertices()
                .into_iter()
                .filter(|corner| !edge.vertices().contains(corner))
            {
                match edge
                    .vertices()
                    .into_iter()
                    .find(|end| (end.point() - corner.point()).norm() < corner_reach)
                {
                    Some(end) => found.push(Event::Weld([end, corner])),
                    None if segment_distance(edge.first().segment(), corner.point()) < reach => {
                        found.push(Event::Bend(edge, corner));
                    }
                    None => {}
                }
            }
        }
        if found.is_empty()
            && !pair[0]
                .vertices()
                .iter()
                .any(|end| pair[1].vertices().contains(end))
        {
            let (gap, at) = between_segments(pair[0].first().segment(), pair[1].first().segment());
            found.extend((gap < reach).then_some(Event::Cross(pair, at)));
        }
        (!found.is_empty()).then_some(found)
    };
    near_pairs(&shapes, 2.0 * corner_reach, ENOUGH, between)
        .into_iter()
        .flatten()
        .collect()
}

/// The slot that each welded corner joins. Nearest pairs go first, and no corner both moves and
/// receives another, so that a row of near corners does not collapse into one.
fn welds(events: &[Event]) -> Map<u32, u32> {
    let pairs = events.iter().filter_map(|event| {
        if let Event::Weld(pair) = event {
            Some(*pair)
        } else {
            None
        }
    });
    let mut pairs: Vec<(f64, [Vertex; 2])> = pairs
        .map(|[a, b]| ((a.point() - b.point()).norm(), [a, b]))
        .collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut targets, mut leaders, mut areas) =
        (Map::default(), Set::default(), Map::<_, Vector>::default());
    for (_, [a, b]) in pairs {
        if targets.contains_key(&a.slot()) || targets.contains_key(&b.slot()) {
            continue;
        }
        // The corner that moves is the one that takes less volume with it, and so warps its faces
        // less.
        let mut cost = |corner: Vertex| -> f64 {
            let area = |face: Face| {
                *areas
                    .entry(face.key())
                    .or_insert_with(|| face.outer_loop().vector_area())
            };
            corner
                .faces()
                .map(area)
                .map(|area| area.dot(&(a.point() - b.point())).abs())
                .sum()
        };
        let (mover, leader) = match [a, b].map(|corner| leaders.contains(&corner.slot())) {
            [true, true] => continue,
            [false, true] => (a, b),
            [false, false] if cost(a) < cost(b) => (a, b),
            _ => (b, a),
        };
        targets.insert(mover.slot(), leader.slot());
        leaders.insert(leader.slot());
    }
    targets
}

/// An event whose corners or edges a weightier one moves waits for the next pass.
fn patch(draft: &Shell, targets: &Map<u32, u32>, events: &[Event]) -> Patch {
    let mut patch = Patch::on(draft);
    let stays = |corner: &Vertex| !targets.contains_key(&corner.slot());
    let mut stops = Map::<EdgeKey, Vec<u32>>::default();
    for event in events {
        if let Event::Bend(edge, corner) = event
            && stays(corner)
            && edge.vertices().iter().all(stays)
        {
            stops.entry(edge.key()).or_default().push(corner.slot());
        }
    }
    let bent: Set<EdgeKey> = stops.keys().copied().collect();
    for event in events {
        if let Event::Cross(edges, at) = event
            && edges
                .iter()
                .all(|edge| !bent.contains(&edge.key()) && edge.vertices().iter().all(stays))
        {
            let corner = patch.soup.add_point(*at);
            edges
                .iter()
                .for_each(|edge| stops.entry(edge.key()).or_default().push(corner));
        }
    }
    for (&key, stops) in &mut stops {
        let fraction = |stop: &u32| {
            segment_parameter(
                Edge { shell: draft, key }.first().segment(),
                patch.soup.points[*stop as usize],
            )
        };
        stops.sort_by(|a, b| fraction(a).total_cmp(&fraction(b)).then(a.cmp(b)));
        stops.dedup();
    }

    let stops_on = |half: crate::HalfEdge| stops.get(&half.edge()?.key());
    for face in draft.faces() {
        if !has_stub(face)
            && face
                .half_edges()
                .all(|half| stays(&half.origin()) && stops_on(half).is_none())
        {
            continue;
        }
        let mut sides = Vec::new();
        for ring in face.loops() {
            let mut corners = Vec::new();
            for half in ring.half_edges() {
                let (origin, start) = (half.origin().slot(), corners.len() + 1);
                corners.push(*targets.get(&origin).unwrap_or(&origin));
                corners.extend(stops_on(half).into_iter().flatten());
                if half
                    .edge()
                    .is_some_and(|edge| edge.first().origin() != half.origin())
                {
                    corners[start..].reverse();
                }
            }
            sides.extend(cyclic_pairs(&corners));
        }
        patch.replace(face, |soup| soup.add_region(sides, Tag::of(face)));
    }
    patch
}
