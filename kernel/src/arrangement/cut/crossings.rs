//! Where the edges of each operand pass through the triangles of the other.
//!
//! Every decision is the exact sign of a volume. Where that is zero, the tool counts as shifted by
//! an infinitesimal (Edelsbrunner and Mücke 1990). So no edge meets an edge and no corner a face,
//! two triangles meet in a segment or not at all, and the segments close up.

use std::ops::Range;

use super::operand::{Operand, Triangle};
use crate::collections::{Map, concatenated, in_runs};
use crate::draft::Side;
use crate::geometry::distance::along;
use crate::geometry::predicates::orient3d;
use crate::geometry::tree::Tree;
use crate::{Bounds, Point, Vector};

/// An edge or a diagonal of one operand in a triangle of the other.
pub(super) struct Crossing {
    pub is_of_tool: bool,
    /// The slots of its ends, the lower first.
    pub ends: [u32; 2],
    pub is_diagonal: bool,
    /// How far along it is, nudged.
    pub fraction: f64,
    /// Whether it goes into the other operand there, on its way to the higher slot.
    pub enters: bool,
    pub point: Point,
}

impl Crossing {
    /// What it adds to the winding number, on the way to the higher slot.
    pub fn step(&self) -> i32 {
        if self.enters { 1 } else { -1 }
    }
}

/// All crossings, those of each edge together and in their order along it.
pub(super) struct Crossings {
    pub all: Vec<Crossing>,
    /// The indices of those on each edge that has any, of the host and of the tool.
    edges: [Map<[u32; 2], Range<usize>>; 2],
    /// Whether each vertex is the lower end of such an edge, which spares most the look-up.
    is_lower_end: [Vec<bool>; 2],
}

impl Crossings {
    /// Sorts them, and keeps the segments pointing at theirs.
    fn new(found: Vec<Crossing>, segments: &mut [Segment], operands: &[Operand; 2]) -> Self {
        let edge = |own: &Crossing| (usize::from(own.is_of_tool), own.ends);
        let mut numbered = Vec::from_iter(found.into_iter().zip(0..));
        numbered.sort_by(|(a, _), (b, _)| {
            edge(a)
                .cmp(&edge(b))
                .then(a.fraction.total_cmp(&b.fraction))
        });
        let mut places = vec![0; numbered.len()];
        (0..)
            .zip(&numbered)
            .for_each(|(place, own)| places[own.1] = place);
        let ends = segments.iter_mut().flat_map(|segment| &mut segment.ends);
        ends.for_each(|end| *end = places[*end as usize]);

        let all = Vec::from_iter(numbered.into_iter().map(|own| own.0));
        let (mut edges, mut start) = (<[Map<_, _>; 2]>::default(), 0);
        let mut is_lower_end = operands
            .each_ref()
            .map(|own| vec![false; own.shell.vertices.slots()]);
        for own in all.chunk_by(|a, b| edge(a) == edge(b)) {
            let (operand, ends) = edge(&own[0]);
            edges[operand].insert(ends, start..start + own.len());
            is_lower_end[operand][ends[0] as usize] = true;
            start += own.len();
        }
        Self {
            all,
            edges,
            is_lower_end,
        }
    }

    /// The indices of those between two vertices, from the lower slot to the higher.
    #[inline]
    pub fn on(&self, is_of_tool: bool, (a, b): Side) -> Range<usize> {
        let (operand, ends) = (usize::from(is_of_tool), [a.min(b), a.max(b)]);
        let may_have_some = self.is_lower_end[operand][ends[0] as usize];
        let found = may_have_some.then(|| self.edges[operand].get(&ends));
        found.flatten().cloned().unwrap_or_default()
    }
}

/// What two triangles have in common.
pub(super) struct Segment {
    /// The slot of the host's face and of the tool's.
    pub faces: [u32; 2],
    /// Indices of crossings. The host's face is outside the tool to the left of it.
    pub ends: [u32; 2],
}

/// Whether the last point is in front of the triangle of the others, given which are the tool's.
#[inline]
fn is_in_front(points: [Point; 4], of_tool: [bool; 4]) -> bool {
    let volume = |[a, b, c, d]: [Point; 4]| orient3d(&[a, b, c], d);
    // A volume is linear in each coordinate, so this is how it grows as the tool moves that way.
    let growth = |axis: usize| {
        let mut points = points;
        (0..4).for_each(|i| points[i][axis] = f64::from(of_tool[i]));
        volume(points)
    };
    match volume(points) {
        0.0 => (0..3).map(growth).find(|own| *own != 0.0) > Some(0.0),
        own => own > 0.0,
    }
}

#[inline]
fn is_above(point: Point, is_of_tool: bool, [a, b, c]: [Point; 3]) -> bool {
    let theirs = !is_of_tool;
    is_in_front([a, b, c, point], [theirs, theirs, theirs, is_of_tool])
}

/// Which way one line passes another. It is the same with the two exchanged.
#[inline]
fn twist([a, b]: [Point; 2], is_of_tool: bool, [c, d]: [Point; 2]) -> bool {
    is_in_front(
        [a, b, c, d],
        [is_of_tool, is_of_tool, !is_of_tool, !is_of_tool],
    )
}

/// What a line from a point to another adds to its winding number, by a triangle of the other
/// operand.
pub(super) fn winding_step(line: [Point; 2], is_of_tool: bool, triangle: [Point; 3]) -> i32 {
    let [from, to] = line.map(|end| is_above(end, is_of_tool, triangle));
    let passes = |i: usize| twist(line, is_of_tool, [triangle[i], triangle[(i + 1) % 3]]);
    match from != to && passes(0) == passes(1) && passes(1) == passes(2) {
        true => i32::from(from) - i32::from(to),
        false => 0,
    }
}

/// The sides of a triangle that go down through the plane of another, and up.
#[inline]
fn sides_through(own: &Triangle, is_of_tool: bool, other: &Triangle) -> Option<[usize; 2]> {
    let above = own
        .corners
        .map(|corner| is_above(corner, is_of_tool, other.corners));
    let side = |from: bool| (0..3).find(|&i| above[i] == from && above[(i + 1) % 3] != from);
    Some([side(true)?, side(false)?])
}

/// One end of a segment: a side of the host's triangle or the tool's, and whether it goes down.
#[derive(Clone, Copy)]
struct End {
    is_of_tool: bool,
    side: usize,
    goes_down: bool,
}

/// No edge passes through a triangle that is a line, but two of its own sides may pass through the
/// other, at one point.
#[cold]
fn piercing(line: &Triangle, is_of_tool: bool, other: &Triangle) -> Option<[End; 2]> {
    let sides = sides_through(line, is_of_tool, other)?;
    let ends = [line.corners[sides[0]], line.corners[(sides[0] + 1) % 3]];
    let end = |way: usize| End {
        is_of_tool,
        side: sides[way],
        goes_down: way == 0,
    };
    let ways = if is_of_tool { [1, 0] } else { [0, 1] };
    (winding_step(ends, is_of_tool, other.corners) != 0).then(|| ways.map(end))
}

fn meeting(host: &Triangle, tool: &Triangle) -> Option<[End; 2]> {
    if host.is_line {
        return piercing(host, false, tool);
    } else if tool.is_line {
        return piercing(tool, true, host);
    }
    let sides = [
        sides_through(host, false, tool)?,
        sides_through(tool, true, host)?,
    ];
    let line = |own: &Triangle, side: usize| [own.corners[side], own.corners[(side + 1) % 3]];
    let twists =
        sides[0].map(|own| sides[1].map(|other| twist(line(host, own), false, line(tool, other))));
    // All four sides meet the line of the two planes. One is within the other triangle if it passes
    // both sides of that the same way. The segment starts where the host goes down or the tool up.
    let end = |way: usize| {
        let is_of_tool = twists[way][0] != twists[way][1];
        let way = way ^ usize::from(is_of_tool);
        (!is_of_tool || twists[0][way] == twists[1][way]).then_some(End {
            is_of_tool,
            side: sides[usize::from(is_of_tool)][way],
            goes_down: way == 0,
        })
    };
    Some([end(0)?, end(1)?])
}

/// Triangulates the faces of each whose boxes meet one of the other's.
fn triangulate_near(operands: &mut [Operand; 2]) {
    let near = [0, 1].map(|own| operands[own].faces_within(&operands[1 - own].bounds));
    let few = usize::from(near[1].len() <= near[0].len());
    let (listed, mut is_met) = (&near[few], vec![false; near[few].len()]);
    let tree = Tree::new(listed.len(), |i| listed[i].1);
    for (slot, bounds) in &near[1 - few] {
        let mut meets = false;
        tree.overlapping(bounds, |i| (meets, is_met[i]) = (true, true));
        if meets {
            operands[1 - few].triangulate(*slot);
        }
    }
    for ((slot, _), _) in listed.iter().zip(is_met).filter(|(_, is_met)| *is_met) {
        operands[few].triangulate(*slot);
    }
}

/// All crossings, and the segments between them. A crossing is put where the true edge meets the
/// true plane, unless that is beyond `reach` of where the nudged ones meet.
pub(super) fn find(operands: &mut [Operand; 2], reach: f64) -> (Crossings, Vec<Segment>) {
    triangulate_near(operands);
    let [hosts, tools] = operands.each_ref().map(|own| &own.triangles[..]);
    let tree = Tree::new(tools.len(), |i| Bounds::around(tools[i].corners));
    let meetings = concatenated(in_runs(hosts.len(), |run| {
        let mut found = Vec::new();
        for host in run {
            tree.overlapping(&Bounds::around(hosts[host].corners), |tool| {
                found.extend(meeting(&hosts[host], &tools[tool]).map(|ends| ([host, tool], ends)));
            });
        }
        found
    }));

    let mut crossings = Vec::with_capacity(meetings.len());
    let mut known = Map::with_capacity_and_hasher(meetings.len(), Default::default());
    let mut crossing = |pair: [usize; 2], end: End| {
        let (own, other) = (usize::from(end.is_of_tool), usize::from(!end.is_of_tool));
        let [triangle, plane] = [own, other].map(|side| &operands[side].triangles[pair[side]]);
        let mut corners = [end.side, (end.side + 1) % 3];
        let is_reversed = triangle.vertices[corners[0]] > triangle.vertices[corners[1]];
        corners.rotate_left(usize::from(is_reversed));
        let ends = corners.map(|corner| triangle.vertices[corner]);
        let key = (ends[0], ends[1], 2 * pair[other] + own);
        *known.entry(key).or_insert_with(|| {
            let fraction = through(corners.map(|i| triangle.corners[i]), &plane.corners);
            let line = ends.map(|slot| operands[own].point(slot));
            let plane = plane.vertices.map(|slot| operands[other].point(slot));
            crossings.push(Crossing {
                is_of_tool: end.is_of_tool,
                ends,
                is_diagonal: triangle.is_diagonal[end.side],
                fraction: fraction.unwrap_or(0.5),
                enters: end.goes_down != is_reversed,
                point: position(line, &plane, fraction.unwrap_or(0.5), reach),
            });
            crossings.len() as u32 - 1
        })
    };
    let segment = |(pair, ends): ([usize; 2], [End; 2])| Segment {
        faces: [hosts[pair[0]].face, tools[pair[1]].face],
        ends: ends.map(|end| crossing(pair, end)),
    };
    let mut segments = Vec::from_iter(meetings.into_iter().map(segment));
    (Crossings::new(crossings, &mut segments, operands), segments)
}

/// How far along a line its nearest point to a plane is; `None` if they are parallel.
fn through(line: [Point; 2], plane: &[Point; 3]) -> Option<f64> {
    let normal = sliver_proof_cross(plane[1] - plane[0], plane[2] - plane[0]);
    let [from, to] = line.map(|end| normal.dot(&(end - plane[0])));
    (from != to).then(|| (from / (from - to)).clamp(0.0, 1.0))
}

/// A cross product whose every coordinate is right to a rounding (Kahan's determinant). The plain
/// one tilts the plane of a sliver away from its far end.
fn sliver_proof_cross(u: Vector, v: Vector) -> Vector {
    let minor = |i: usize, j: usize| {
        let product = u[j] * v[i];
        u[i].mul_add(v[j], -product) - u[j].mul_add(v[i], -product)
    };
    Vector::new(minor(1, 2), minor(2, 0), minor(0, 1))
}

fn position(line: [Point; 2], plane: &[Point; 3], nudged: f64, reach: f64) -> Point {
    let length = (line[1] - line[0]).norm();
    let Some(fraction) = through(line, plane).filter(|own| (own - nudged).abs() * length <= reach)
    else {
        return along(line, nudged);
    };
    let mut point = along(line, fraction);
    // On a plane that is square to an axis, that coordinate needs no rounding.
    for axis in 0..3 {
        let level = plane[0][axis];
        if plane.iter().all(|own| own[axis] == level) && (point[axis] - level).abs() <= reach {
            point[axis] = level;
        }
    }
    point
}
