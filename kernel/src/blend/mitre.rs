//! Closes a corner by extending the planes around it until they meet.
//!
//! The rails come in from far away, in a ring, with a facet between each two. Where two neighbours
//! meet before either meets another, their facet ends, and a new line goes on between the facets
//! beside it. The last three lines meet in a point. At a convex corner this sweeps out the
//! intersection of the half-spaces, as a straight skeleton is made.
//!
//! - **Needs:** a vertex with one fan of faces.
//! - **Fails:** if no two lines meet ahead of them.
//! - **Cost:** O(k²) for k rails.

use super::layout::Layout;
use crate::geometry::distance::meeting;
use crate::geometry::unit;
use crate::tolerance::{angle, ratio};
use crate::{HalfEdge, Vector, Vertex};

/// Positions are taken from the vertex.
#[derive(Clone, Copy)]
struct Line {
    through: Vector,
    heading: Vector,
    origin: Origin,
    /// The one before it in the ring, and the one after.
    facets: [Side; 2],
}

#[derive(Clone, Copy)]
enum Origin {
    /// The index of a rail in the first ring.
    Rail(usize),
    /// The index of the meeting that it starts from.
    Meeting(usize),
}

impl Line {
    fn is_ahead(&self, along: f64, slack: f64) -> bool {
        matches!(self.origin, Origin::Rail(_)) || along >= -slack
    }
}

#[derive(Clone, Copy)]
struct Side {
    facet: usize,
    /// From the line before the facet towards the one after. A strip can only be crossed this way,
    /// so its vector is far longer than that of a face.
    across: Vector,
}

/// Changes nothing if it fails.
pub(super) fn close(layout: &mut Layout, vertex: Vertex) -> Option<()> {
    let arms = Vec::from_iter(vertex.first().clockwise());
    let rails = rails(layout, &arms);
    let mut starts = vec![0; rails.len()];
    let normals: Vector = arms.iter().map(|arm| layout.normals_beside(*arm)[0]).sum();
    let outward: Vector = arms.iter().map(|arm| arm.direction()).sum();
    let mut points = Vec::new();
    for (at, lines) in meetings(layout, rails, normals * normals.dot(&outward).signum())? {
        let point = layout.add_point(vertex.point() + at);
        points.push(point);
        for line in lines {
            let facets = line.facets.map(|side| side.facet);
            match line.origin {
                Origin::Rail(index) => starts[index] = point,
                Origin::Meeting(index) => layout.add_edge(facets, (point, points[index])),
            }
        }
    }
    let mut starts = starts.into_iter();
    for arm in arms {
        let own = starts.by_ref().take(layout.band(arm).rails.len()).collect();
        layout.start_rails(arm, own);
    }
    Some(())
}

/// Each place where lines end, with those lines.
fn meetings(
    layout: &Layout,
    mut ring: Vec<Line>,
    axis: Vector,
) -> Option<Vec<(Vector, Vec<Line>)>> {
    let mut found = Vec::new();
    while ring.len() > 3 {
        let (first, through, heading) = next_meeting(layout, &ring, axis)?;
        ring.rotate_left(first);
        let (origin, facets) = (
            Origin::Meeting(found.len()),
            [ring[0].facets[0], ring[1].facets[1]],
        );
        let ended = ring.splice(
            ..2,
            [Line {
                through,
                heading,
                origin,
                facets,
            }],
        );
        found.push((through, ended.collect()));
    }
    let pairs = (0..ring.len()).map(|i| [ring[i], ring[(i + 1) % ring.len()]]);
    let sine = |[a, b]: &[Line; 2]| a.heading.cross(&b.heading).norm();
    let widest = pairs.max_by(|a, b| sine(a).total_cmp(&sine(b)))?;
    let [along, _] = meeting(widest.map(|line| (line.through, line.heading)))?;
    let last = widest[0].through + widest[0].heading * along;
    let reaches = |line: &Line| {
        line.is_ahead(
            (last - line.through).dot(&line.heading),
            layout.tolerance.length(),
        )
    };
    ring.iter().all(reaches).then_some(())?;
    found.push((last, ring));
    Some(found)
}

fn rails(layout: &Layout, arms: &[HalfEdge]) -> Vec<Line> {
    let mut ring = Vec::new();
    for &arm in arms {
        let band = layout.band(arm);
        let wedge = |from: Vector, to: Vector| unit(to - from).unwrap_or_default() * ratio::SLIGHT;
        let strips = band
            .rails
            .windows(2)
            .map(|pair| unit(pair[1] - pair[0]).unwrap_or_default());
        let across = [wedge(-arm.prev().direction(), arm.direction())]
            .into_iter()
            .chain(strips)
            .chain([wedge(arm.direction(), arm.radial().next().direction())]);
        let sides = Vec::from_iter(
            band.facets
                .iter()
                .zip(across)
                .map(|(&facet, across)| Side { facet, across }),
        );
        for (&through, pair) in band.rails.iter().zip(sides.windows(2)) {
            let (heading, origin) = (-arm.direction(), Origin::Rail(ring.len()));
            ring.push(Line {
                through,
                heading,
                origin,
                facets: [pair[0], pair[1]],
            });
        }
    }
    ring
}

/// The first of two lines that meet before either meets its other neighbour, the place, and the
/// heading of the line that follows. Of several it is the furthest along the axis.
fn next_meeting(layout: &Layout, ring: &[Line], axis: Vector) -> Option<(usize, Vector, Vector)> {
    let (count, slack) = (ring.len(), layout.tolerance.straightness());
    let pair = |i: usize| [ring[i % count], ring[(i + 1) % count]];
    let ahead = |[a, b]: [Line; 2]| {
        meeting([a, b].map(|line| (line.through, line.heading)))
            .filter(|along| a.is_ahead(along[0], slack) && b.is_ahead(along[1], slack))
    };
    let meetings = Vec::from_iter((0..count).map(|i| ahead(pair(i))));
    let candidate = |i: usize| {
        let ([a, b], along) = (pair(i), meetings[i]?);
        let is_first = meetings[(i + count - 1) % count]
            .is_none_or(|other| along[0] <= other[1] + slack)
            && meetings[(i + 1) % count].is_none_or(|other| along[1] <= other[0] + slack);
        let (before, after) = is_first.then_some((a.facets[0], b.facets[1]))?;
        let line = layout
            .normal(before.facet)
            .cross(&layout.normal(after.facet));
        let heading = line.try_normalize(angle::PARALLEL)?;
        let way = heading.dot(&(after.across - before.across)).signum();
        Some((i, a.through + a.heading * along[0], heading * way))
    };
    (0..count)
        .filter_map(candidate)
        .max_by(|a, b| a.1.dot(&axis).total_cmp(&b.1.dot(&axis)))
}
