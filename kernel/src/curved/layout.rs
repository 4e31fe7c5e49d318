//! The loops of a trimmed face as polygons in the coordinates of its surface's grid.
//!
//! A pole opens into a line there, and a band that goes all the way round is cut along a new seam.

use nalgebra::Vector2;

use super::grid::{Grid, at};
use super::seam::Band;
use crate::collections::{Set, cyclic_pairs};
use crate::error::{Error, Result, require};
use crate::geometry::polygon::{lift, signed_area, winding_number};
use crate::tolerance::ratio;
use crate::{Bounds, Point, Point2};

/// A point in the grid, and the vertex there.
pub(super) type Node = (Point2, u32);

/// A loop in grid coordinates. It ends `shift` away from where it starts, which is not zero if it
/// goes round the surface.
struct UvLoop {
    nodes: Vec<Node>,
    shift: Vector2<f64>,
}

/// Whether a loop runs along some edge in both directions.
fn has_seam(ring: &[u32]) -> bool {
    let sides: Set<(u32, u32)> = cyclic_pairs(ring).collect();
    sides
        .iter()
        .any(|&(a, b)| a != b && sides.contains(&(b, a)))
}

pub(super) fn extent(ring: &[Node]) -> Bounds {
    Bounds::around(ring.iter().map(|node| lift(node.0)))
}

fn shifted(nodes: &[Node], shift: Vector2<f64>) -> impl DoubleEndedIterator<Item = Node> {
    nodes.iter().map(move |&(uv, vertex)| (uv + shift, vertex))
}

/// The grid points strictly between two, about a cell apart.
fn steps_between(from: Point2, to: Point2) -> impl Iterator<Item = Point2> {
    let steps = ((to - from).amax() - ratio::ROUGH).ceil() as usize;
    (1..steps).map(move |step| from + (to - from) * (step as f64 / steps as f64))
}

pub(super) struct Layout<'a> {
    pub(super) surface: &'a Grid,
    /// The points of the vertices that exist already.
    pub(super) known: &'a [Point],
    /// Those of the vertices that the face adds, which are numbered after them.
    pub(super) added: Vec<Point>,
    /// How wide a pole may be.
    pub(super) pole_width: f64,
}

impl Layout<'_> {
    fn pole_axis(&self, uv: Point2) -> Option<usize> {
        self.surface.pole_axis(uv, self.pole_width)
    }

    /// The loops in grid coordinates: one outline, then the holes in it.
    pub(super) fn rings(
        &mut self,
        loops: &[Vec<u32>],
        has_outline: bool,
    ) -> Result<Vec<Vec<Node>>> {
        let in_uv = loops
            .iter()
            .filter(|ring| ring.len() > 1)
            .map(|ring| self.parameterize(ring));
        let (bands, plain): (Vec<UvLoop>, Vec<UvLoop>) =
            in_uv.partition(|ring| ring.shift != Vector2::zeros());
        let mut rings: Vec<Vec<Node>> = plain.into_iter().map(|ring| ring.nodes).collect();
        let area =
            |ring: &Vec<Node>| signed_area(&ring.iter().map(|node| node.0).collect::<Vec<_>>());
        rings.sort_by(|a, b| area(b).abs().total_cmp(&area(a).abs()));
        // A loop with a seam goes all the way round, so it is no hole whichever way it runs.
        let may_all_be_holes = || !has_outline && !loops.iter().any(|ring| has_seam(ring));
        if !bands.is_empty() {
            rings.insert(0, self.cut_band(bands, &rings)?);
        } else if rings
            .first()
            .is_none_or(|ring| area(ring) < 0.0 && may_all_be_holes())
        {
            match self.whole(&rings) {
                Some(outline) => rings.insert(0, outline),
                None => require(!rings.is_empty(), "a face on an open surface needs a loop")?,
            }
        }
        // Some exporters write holes that run the same way as their outline.
        let outline_area = area(&rings[0]);
        rings[1..]
            .iter_mut()
            .filter(|hole| area(hole) * outline_area > 0.0)
            .for_each(|hole| hole.reverse());
        self.gather(&mut rings);
        Ok(rings)
    }

    /// The whole periods that bring `uv` nearest to `near`.
    fn unwinding(&self, uv: Point2, near: Point2) -> Vector2<f64> {
        let periods = |axis: usize| {
            ((near[axis] - uv[axis]) / self.surface.size(axis)).round() * self.surface.size(axis)
        };
        Vector2::from_fn(|axis, _| {
            if self.surface.periodic[axis] {
                periods(axis)
            } else {
                0.0
            }
        })
    }

    pub(super) fn node(&mut self, uv: Point2) -> Node {
        self.added.push(self.surface.point(uv));
        (uv, (self.known.len() + self.added.len() - 1) as u32)
    }

    pub(super) fn point(&self, vertex: u32) -> Point {
        let known = self.known.get(vertex as usize);
        *known.unwrap_or_else(|| &self.added[vertex as usize - self.known.len()])
    }

    /// Which way a loop runs along a pole's line, to keep the surface on its left.
    fn pole_direction(&self, axis: usize, level: f64) -> f64 {
        if (level < self.surface.size(1 - axis) / 2.0) == (axis == 0) {
            1.0
        } else {
            -1.0
        }
    }

    fn parameterize(&self, ring: &[u32]) -> UvLoop {
        let uv_loop = self.parameterize_with_sense(ring, 1.0);
        // Through the only pole of a surface, a loop that seems to go round has just been given the
        // wrong sense.
        if uv_loop.shift != Vector2::zeros() && self.poles(uv_loop.shift.iamax()) == 1 {
            return Some(self.parameterize_with_sense(ring, -1.0))
                .filter(|other| other.shift == Vector2::zeros())
                .unwrap_or(uv_loop);
        }
        uv_loop
    }

    /// How many ends of the surface shrink to a point along an axis.
    fn poles(&self, axis: usize) -> usize {
        let ends = [0.0, self.surface.size(1 - axis)];
        ends.into_iter()
            .filter(|&level| self.pole_axis(at(axis, 0.0, level)) == Some(axis))
            .count()
    }

    /// `sense` is 1 if the face is on the left of the loop, and -1 if on its right.
    fn parameterize_with_sense(&self, ring: &[u32], sense: f64) -> UvLoop {
        let points = ring.iter().map(|&vertex| self.point(vertex));
        let located = self.surface.follow(points).zip(ring);
        let mut corners: Vec<_> = located
            .map(|(uv, &vertex)| (uv, vertex, self.pole_axis(uv)))
            .collect();
        let first = corners
            .iter()
            .position(|corner| corner.2.is_none())
            .unwrap_or(0);
        corners.rotate_left(first);
        let mut nodes = vec![(corners[0].0, corners[0].1)];
        for i in 1..=corners.len() {
            let ((uv, vertex, pole), previous) =
                (corners[i % corners.len()], nodes[nodes.len() - 1].0);
            let Some(axis) = pole.filter(|_| i < corners.len()) else {
                nodes.push((uv + self.unwinding(uv, previous), vertex));
                continue;
            };
            let (level, way) = (
                uv[1 - axis],
                sense * self.pole_direction(axis, uv[1 - axis]),
            );
            let mut travel = corners[(i + 1) % corners.len()].0[axis] - previous[axis];
            if self.surface.periodic[axis] {
                travel = way
                    * ((way * travel - ratio::ROUGH).rem_euclid(self.surface.size(axis))
                        + ratio::ROUGH);
            }
            let (from, to) = (
                at(axis, previous[axis], level),
                at(axis, previous[axis] + travel, level),
            );
            nodes.extend(
                [from]
                    .into_iter()
                    .chain(steps_between(from, to))
                    .chain([to])
                    .map(|uv| (uv, vertex)),
            );
        }
        let end = nodes.pop().map_or(nodes[0].0, |node| node.0);
        UvLoop {
            shift: self.unwinding(nodes[0].0, end),
            nodes,
        }
    }

    /// A ring at one level that runs round the surface by `shift`. At a pole all its nodes are one
    /// vertex.
    fn rim(&mut self, start: Point2, shift: Vector2<f64>) -> UvLoop {
        let (first, is_pole) = (self.node(start), self.pole_axis(start).is_some());
        let rest: Vec<Node> = steps_between(start, start + shift)
            .map(|uv| {
                if is_pole {
                    (uv, first.1)
                } else {
                    self.node(uv)
                }
            })
            .collect();
        UvLoop {
            nodes: [first].into_iter().chain(rest).collect(),
            shift,
        }
    }

    /// One outline for the band between two loops that go round the surface, or between one and a
    /// pole.
    fn cut_band(&mut self, mut bands: Vec<UvLoop>, holes: &[Vec<Node>]) -> Result<Vec<Node>> {
        let (shift, axis) = (bands[0].shift, bands[0].shift.iamax());
        // The side of the first loop that the face is on.
        let side = if (shift[axis] > 0.0) == (axis == 0) {
            1.0
        } else {
            -1.0
        };
        if bands.len() == 1 {
            let ends = if side > 0.0 {
                [self.surface.size(1 - axis), 0.0]
            } else {
                [0.0, self.surface.size(1 - axis)]
            };
            let pole = ends
                .map(|level| at(axis, 0.0, level))
                .into_iter()
                .find(|&end| self.pole_axis(end) == Some(axis));
            bands.push(self.rim(
                pole.ok_or(Error::InvalidArgument(
                    "a loop goes round its surface, but bounds nothing",
                ))?,
                -shift,
            ));
        }
        if bands[1].shift == shift {
            bands[1].nodes.reverse();
            bands[1].shift = -shift;
        }
        require(
            bands.len() == 2 && bands[1].shift == -shift,
            "the loops that go round a surface must be two, in opposite directions",
        )?;

        // The seam starts where it is furthest from any hole, and ends at the nearest node of the
        // other loop.
        let apart =
            |uv: Point2, other: Point2| (uv + self.unwinding(uv, other) - other)[axis].abs();
        let hole_boxes: Vec<Bounds> = holes.iter().map(|hole| extent(hole)).collect();
        let room = |uv: Point2| {
            hole_boxes
                .iter()
                .map(|hole| apart(uv, hole.center().xy()) - hole.size()[axis] / 2.0)
                .fold(f64::MAX, f64::min)
        };
        let rotate_to_best = |ring: &mut UvLoop, merit: &dyn Fn(Point2) -> f64| {
            let best = (0..ring.nodes.len())
                .rev()
                .max_by(|&a, &b| merit(ring.nodes[a].0).total_cmp(&merit(ring.nodes[b].0)))
                .unwrap_or(0);
            ring.nodes = ring.nodes[best..]
                .iter()
                .copied()
                .chain(shifted(&ring.nodes[..best], ring.shift))
                .collect();
        };
        rotate_to_best(&mut bands[0], &room);
        let start = bands[0].nodes[0];
        rotate_to_best(&mut bands[1], &|uv| -apart(uv, start.0));
        let mut onto = self.unwinding(bands[1].nodes[0].0, start.0);
        if self.surface.periodic[1 - axis]
            && side * (bands[1].nodes[0].0 + onto - start.0)[1 - axis] < ratio::WRITTEN
        {
            onto[1 - axis] += side * self.surface.size(1 - axis);
        }
        let flat = |nodes: &[Node], by| Vec::from_iter(shifted(nodes, by).map(|node| node.0));
        let between = start.0 + (bands[1].nodes[0].0 + onto - start.0) / 2.0;
        let beside = |(hole, own): (&Vec<Node>, &Bounds)| {
            flat(hole, self.unwinding(own.center().xy(), between))
        };
        let band = Band {
            rims: [
                flat(&bands[0].nodes, Vector2::zeros()),
                flat(&bands[1].nodes, onto),
            ],
            holes: holes.iter().zip(&hole_boxes).map(beside).collect(),
            shift,
        };
        let mut way = vec![start.0];
        if let Some(detour) = band.detour() {
            way.extend(detour.corners);
            onto += detour.shift;
        }
        let end = (bands[1].nodes[0].0 + onto, bands[1].nodes[0].1);
        way.push(end.0);
        let legs = way
            .windows(2)
            .flat_map(|leg| [leg[0]].into_iter().chain(steps_between(leg[0], leg[1])));
        let seam: Vec<Node> = legs.skip(1).map(|uv| self.node(uv)).collect();

        let mut outline = bands[0].nodes.clone();
        outline.extend(
            shifted(&[start], shift)
                .chain(shifted(&seam, shift))
                .chain(shifted(&bands[1].nodes, onto + shift)),
        );
        outline.extend([end].into_iter().chain(seam.into_iter().rev()));
        Ok(outline)
    }

    /// The outline of the whole surface, if it is closed.
    fn whole(&mut self, holes: &[Vec<Node>]) -> Option<Vec<Node>> {
        let axis = self.surface.periodic.iter().position(|&closes| closes)?;
        let (shift, across) = (
            Vector2::ith(
                axis,
                self.surface.size(axis) * self.pole_direction(axis, 0.0),
            ),
            self.surface.size(1 - axis),
        );
        let bands = if self.surface.periodic[1 - axis] {
            let level = holes.first().map_or(0.0, |hole| {
                (extent(hole).center()[1 - axis] + across / 2.0).round()
            });
            let rim = self.rim(at(axis, 0.0, level), shift);
            let back = UvLoop {
                nodes: rim.nodes.iter().rev().copied().collect(),
                shift: -shift,
            };
            vec![rim, back]
        } else {
            (self.poles(axis) == 2).then_some(())?;
            vec![self.rim(at(axis, 0.0, 0.0), shift)]
        };
        self.cut_band(bands, holes).ok()
    }

    /// Moves each hole by whole periods into the outline.
    fn gather(&self, rings: &mut [Vec<Node>]) {
        let centre = extent(&rings[0]).center().xy();
        let outline: Vec<Point2> = rings[0].iter().map(|node| node.0).collect();
        let turns = |axis: usize| {
            let ways = [1.0, -1.0]
                .into_iter()
                .filter(move |_| self.surface.periodic[axis]);
            ways.map(move |way| Vector2::ith(axis, way * self.surface.size(axis)))
        };
        // An outline that leans or bends may hold a hole over half a turn from its middle.
        let is_wide = (0..2).any(|axis| {
            self.surface.periodic[axis]
                && extent(&rings[0]).size()[axis] > self.surface.size(axis) + ratio::ROUGH
        });
        for hole in &mut rings[1..] {
            let nearest = self.unwinding(extent(hole).center().xy(), centre);
            let others = (0..2).flat_map(turns).map(|turn| nearest + turn);
            let is_inside = |by: &Vector2<f64>| {
                !is_wide || winding_number(&outline, hole[hole.len() / 2].0 + by) != 0
            };
            let by = [nearest].into_iter().chain(others).find(is_inside);
            *hole = shifted(hole, by.unwrap_or(nearest)).collect();
        }
    }
}
