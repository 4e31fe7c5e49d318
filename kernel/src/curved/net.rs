//! The triangles of a curved face, as they are in space.
//!
//! What is a fair triangle in the grid may be a sliver that stands on edge, as between three points
//! of a loop, or may cut across a bend. The first is mended by turning a diagonal, and the second
//! by a point in the middle of one. Both are told by the normals at the corners.
//!
//! - **Needs:** a triangulation in the grid whose boundary is the loops.
//! - **Fails:** never, but a face that is narrower than its edges are off the surface keeps
//!   slivers.
//! - **Cost:** linear in the triangles.

use super::layout::{Layout, Node};
use crate::collections::Map;
use crate::geometry::polygon::signed_area;
use crate::geometry::unit;
use crate::tolerance::{angle, numeric};
use crate::{Bounds, Point, Point2, Resolution, Vector};

/// An inner edge of a face between two vertices of its loops. Another face may have it too.
#[derive(Clone, Copy, Debug)]
pub(super) struct Diagonal {
    pub ends: [u32; 2],
    /// The indices of the two that have it.
    pub triangles: [usize; 2],
    /// The point of the surface that it passes.
    pub middle: Point,
}

pub(super) struct Net {
    /// Those of the loops come first.
    pub nodes: Vec<Node>,
    /// The side of a loop that starts at each of those.
    pub edges: Vec<(u32, u32)>,
    /// Of indices of nodes.
    pub triangles: Vec<[u32; 3]>,
    /// The point of each node, and the normal there.
    frames: Vec<(Point, Vector)>,
}

fn sides([a, b, c]: [u32; 3]) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

impl Net {
    pub fn new(edges: Vec<(u32, u32)>) -> Self {
        Self {
            nodes: Vec::new(),
            edges,
            triangles: Vec::new(),
            frames: Vec::new(),
        }
    }

    pub fn extend(&mut self, nodes: &[Node], layout: &Layout) {
        let frame = |&(uv, vertex): &Node| {
            (
                layout.point(vertex),
                layout.surface.normal(uv, layout.pole_width),
            )
        };
        self.frames.extend(nodes.iter().map(frame));
        self.nodes.extend(nodes);
    }

    fn is_boundary(&self, [a, b]: [u32; 2]) -> bool {
        let follows = |a: u32, b| self.edges.get(a as usize).is_some_and(|own| own.1 == b);
        follows(a, b) || follows(b, a)
    }

    fn area(&self, triangle: [u32; 3]) -> f64 {
        signed_area(&triangle.map(|node| self.nodes[node as usize].0))
    }

    /// The cosine between a triangle and the surface. One that has no area at a pole is left out in
    /// the end, and does no harm.
    fn flatness(&self, triangle: [u32; 3]) -> f64 {
        let [(a, at_a), (b, at_b), (c, at_c)] = triangle.map(|node| self.frames[node as usize]);
        if a == b || b == c || c == a {
            return 1.0;
        }
        let (own, surface) = ((b - a).cross(&(c - a)), at_a + at_b + at_c);
        match unit(own).zip(unit(surface)) {
            Some((own, surface)) => own.dot(&surface) * self.area(triangle).signum(),
            None => 0.0,
        }
    }

    /// Turns diagonals of triangles that do not lie along the surface, while that helps. Returns
    /// the indices of those that may be left.
    pub fn flip_tilted(&mut self) -> Vec<usize> {
        let is_tilted =
            |net: &Self, index: usize| net.flatness(net.triangles[index]) < angle::ALIKE;
        let mut pending = Vec::from_iter((0..self.triangles.len()).filter(|&i| is_tilted(self, i)));
        let mut left = Vec::new();
        if pending.is_empty() {
            return left;
        }
        let all = self.triangles.iter().enumerate();
        let mut owners: Map<[u32; 2], usize> = all
            .flat_map(|(index, &own)| sides(own).map(|side| (side, index)))
            .collect();
        // Each flip raises the worse of two, so none is undone. This only bounds the time.
        let mut flips_left = 8 * self.triangles.len();
        while let Some(index) = pending.pop().filter(|_| flips_left > 0) {
            let own = self.triangles[index];
            let flip = |corner: usize| {
                let [a, b, c] = [0, 1, 2].map(|step| own[(corner + step) % 3]);
                let other = *owners.get(&[b, a]).filter(|_| !self.is_boundary([a, b]))?;
                let d = *self.triangles[other].iter().find(|d| ![a, b].contains(d))?;
                let new = [[c, a, d], [d, b, c]];
                let worse = |pair: [_; 2]| self.flatness(pair[0]).min(self.flatness(pair[1]));
                let is_convex = new
                    .iter()
                    .all(|&half| self.area(half) * self.area(own) > 0.0);
                let merit = worse(new);
                let is_better = is_convex && merit > worse([own, self.triangles[other]]);
                is_better.then_some((merit, other, [a, b], new))
            };
            let flips = (0..3).filter(|_| is_tilted(self, index)).filter_map(flip);
            let Some((_, other, [a, b], new)) = flips.max_by(|a, b| a.0.total_cmp(&b.0)) else {
                left.push(index);
                continue;
            };
            _ = (owners.remove(&[a, b]), owners.remove(&[b, a]));
            for (index, triangle) in [index, other].into_iter().zip(new) {
                self.triangles[index] = triangle;
                owners.extend(sides(triangle).map(|side| (side, index)));
                pending.push(index);
            }
            let around = new.into_iter().flat_map(sides);
            pending.extend(around.filter_map(|[a, b]| owners.get(&[b, a])));
            flips_left -= 1;
        }
        left
    }

    /// The middle of each inner edge that sags or turns more than the diagonal of a cell may, and
    /// of the longest of each triangle that still stands on edge.
    pub fn strays(&self, tilted: &[usize], resolution: &Resolution) -> Vec<Point2> {
        let most = 2.0 * numeric::SAMPLING_MARGIN;
        let least_cosine = (most * resolution.angle())
            .min(std::f64::consts::FRAC_PI_2)
            .cos();
        let bounds = Bounds::around(self.frames.iter().map(|frame| frame.0));
        let chord = resolution.chord_for(bounds.size().norm());
        let is_stray = |&side: &[u32; 2]| {
            let [(a, at_a), (b, at_b)] = side.map(|node| self.frames[node as usize]);
            let sag = (at_b - at_a).dot(&(b - a)).abs() / 8.0;
            let has_pole = at_a == Vector::zeros() || at_b == Vector::zeros();
            !has_pole && (sag > most * chord || at_a.dot(&at_b) < least_cosine)
        };
        let length = |side: &[u32; 2]| (self.middle(*side) - self.nodes[side[0] as usize].0).norm();
        let longest = |&own: &[u32; 3]| {
            let inner = sides(own)
                .into_iter()
                .filter(|side| !self.is_boundary(*side));
            inner.max_by(|a, b| length(a).total_cmp(&length(b)))
        };
        let all = self.triangles.iter().flat_map(|&own| sides(own));
        let inner = all.filter(|&[a, b]| a < b && !self.is_boundary([a, b]));
        let on_edge = tilted.iter().map(|&index| &self.triangles[index]);
        let on_edge = on_edge.filter(|own| self.flatness(**own) < angle::FLAT_TOGETHER);
        let on_edge = on_edge
            .filter_map(longest)
            .map(|[a, b]| [a.min(b), a.max(b)]);
        let mut wanted: Vec<_> = inner.filter(is_stray).chain(on_edge).collect();
        wanted.sort_unstable();
        wanted.dedup();
        wanted.into_iter().map(|own| self.middle(own)).collect()
    }

    fn middle(&self, side: [u32; 2]) -> Point2 {
        let [a, b] = side.map(|node| self.nodes[node as usize].0);
        a + (b - a) / 2.0
    }

    /// The triangles as vertices, without those that a pole has flattened, and their diagonals.
    pub fn finish(self, layout: &Layout) -> (Vec<[u32; 3]>, Vec<Diagonal>) {
        let vertex = |node: u32| self.nodes[node as usize].1;
        let is_known = |node: u32| (vertex(node) as usize) < layout.known.len();
        let (mut triangles, mut halves) = (Vec::with_capacity(self.triangles.len()), Vec::new());
        for &own in &self.triangles {
            let [a, b, c] = own.map(vertex);
            if a != b && b != c && c != a {
                let inner = sides(own)
                    .into_iter()
                    .filter(|&[a, b]| is_known(a) && is_known(b) && !self.is_boundary([a, b]));
                halves.extend(inner.map(|[a, b]| ([a.min(b), a.max(b)], triangles.len())));
                triangles.push([a, b, c]);
            }
        }
        halves.sort_unstable();
        let diagonal = |pair: &[([u32; 2], usize)]| match *pair {
            [(side, first), (_, second)] => Some(Diagonal {
                ends: side.map(vertex),
                triangles: [first, second],
                middle: layout.surface.point(self.middle(side)),
            }),
            _ => None,
        };
        let diagonals = halves.chunk_by(|a, b| a.0 == b.0).filter_map(diagonal);
        (triangles, diagonals.collect())
    }
}
