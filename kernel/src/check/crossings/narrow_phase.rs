//! Tests the pairs of triangles that the search finds, and says how they meet.

use std::sync::OnceLock;

use super::surface::{Surface, Triangle};
use super::{Hit, Meeting};
use crate::body::{Body, BodyKind, Closure};
use crate::collections::{NONE, Set, cyclic_pairs, group_by_key};
use crate::geometry::contact::{Contact, Nearness, contact};
use crate::geometry::distance::{along, segment_distance, sides};
use crate::geometry::pairs::{Shapes, Ties, find_pairs};
use crate::geometry::polygon::width;
use crate::geometry::unit;
use crate::tolerance::{angle, ratio};
use crate::{Face, Point, Shell};

/// Each part of the search stops at this many meetings: by then the verdict is clear.
pub(super) const ENOUGH: usize = 20_000;

/// Faces with more corners than this are not walked for each contact; their triangle stands in for
/// them.
const LARGE_FACE: usize = 256;

/// The arcs of a hub's triangles, grouped by their owners.
struct Spokes {
    arcs: Vec<[Point; 3]>,
    ties: Vec<Ties>,
}

impl Shapes for Spokes {
    fn count(&self) -> usize {
        self.arcs.len()
    }

    fn corners(&self, shape: usize) -> [Point; 3] {
        self.arcs[shape]
    }

    fn group(&self, shape: usize) -> u32 {
        self.ties[shape].owner
    }

    fn ties(&self, shape: usize) -> Option<Ties> {
        Some(self.ties[shape])
    }
}

pub(super) struct NarrowPhase<'a> {
    pub(super) surface: &'a Surface<'a>,
    pub(super) body: &'a Body<&'a Shell>,
    pub(super) near: Nearness,
    /// Which faces are known not to meet each other; empty if none are.
    pub(super) settled: Vec<bool>,
    /// See [`ENOUGH`].
    pub(super) enough: usize,
    /// Whether each face is at a crack or a sliver, once that has been asked.
    pub(super) at_seam: OnceLock<Vec<OnceLock<bool>>>,
}

impl Shapes for NarrowPhase<'_> {
    fn count(&self) -> usize {
        self.surface.count()
    }

    #[inline(always)]
    fn corners(&self, shape: usize) -> [Point; 3] {
        self.surface.corners(shape)
    }

    #[inline]
    fn group(&self, shape: usize) -> u32 {
        self.surface.group(shape)
    }

    /// Triangles do not meet around a flat vertex, within a face, or if both are settled.
    #[inline(always)]
    fn ties(&self, shape: usize) -> Option<Ties> {
        let Triangle {
            vertices: [a, b, c],
            face,
        } = self.surface.triangles[shape];
        let if_flat = |vertex: u32| {
            if self.surface.is_flat(vertex) {
                vertex
            } else {
                NONE
            }
        };
        Some(Ties {
            corners: [if_flat(a), if_flat(b), if_flat(c)],
            owner: match self.settled.get(face as usize) {
                Some(true) => self.settled.len() as u32,
                _ => face,
            },
        })
    }
}

impl NarrowPhase<'_> {
    pub(super) fn search(&self) -> Vec<Hit> {
        let surface = self.surface;
        let mut hits = find_pairs(self, 2.0 * self.near.tolerance, self.enough, |a, b| {
            self.pair(a, b)
        });
        // The triangles of a hub all meet there, so they are told apart by the directions in which
        // they leave it.
        let spokes = (0..surface.count())
            .filter(|&i| surface.group(i) != NONE)
            .map(|i| (surface.group(i), i));
        for fan in group_by_key(spokes) {
            let hub = surface.group(fan[0]);
            if !surface.is_flat(hub) {
                let (arcs, lengths): (Vec<_>, Vec<f64>) = fan
                    .iter()
                    .map(|&i| self.arc(&surface.triangles[i], hub))
                    .unzip();
                let margin = (self.near.tolerance / lengths.into_iter().fold(f64::MAX, f64::min))
                    .min(ratio::SLIGHT);
                let spokes = Spokes {
                    arcs,
                    ties: fan.iter().filter_map(|&i| self.ties(i)).collect(),
                };
                hits.extend(find_pairs(&spokes, margin, self.enough, |a, b| {
                    self.pair(fan[a], fan[b])
                }));
            }
        }
        hits
    }

    /// Faces that touch along a diagonal of one of them, between corners that both have. To the
    /// search that is a side which two triangles share, but in a mesh it is an edge with four.
    pub(super) fn shared_diagonals(&self) -> Vec<Hit> {
        let surface = self.surface;
        let sides = surface
            .triangles
            .iter()
            .zip(0..)
            .flat_map(|(triangle, index)| {
                let own = cyclic_pairs(&triangle.vertices)
                    .filter(|&(a, b)| a < b && !surface.is_flat(a) && !surface.is_flat(b));
                own.map(move |ends| (ends, triangle.face, index))
            });
        let mut sides: Vec<_> = sides.collect();
        sides.sort_unstable();
        let hit = |pair: &[((u32, u32), u32, u32)]| {
            let (ends, faces) = (
                <[u32; 2]>::from(pair[0].0).map(|end| surface.point(end)),
                [pair[0].1, pair[1].1],
            );
            let is_new = faces.iter().any(|&face| !self.settled[face as usize]);
            (pair[0].0 == pair[1].0 && is_new).then_some(Hit {
                faces,
                triangles: [pair[0].2, pair[1].2],
                how: Meeting::Touch,
                at: ends[0],
                ends,
            })
        };
        sides.windows(2).filter_map(hit).collect()
    }

    /// A triangle around the arc of directions that a triangle spans from one corner, and its
    /// shorter side there.
    fn arc(&self, triangle: &Triangle, hub: u32) -> ([Point; 3], f64) {
        let corner = triangle
            .vertices
            .iter()
            .position(|&vertex| vertex == hub)
            .unwrap_or(0);
        let point = |vertex: u32| self.surface.point(vertex);
        let spokes = [1, 2].map(|step| point(triangle.vertices[(corner + step) % 3]) - point(hub));
        let [u, v] = spokes.map(|spoke| unit(spoke).unwrap_or_default());
        (
            [u, v, (u + v) / (1.0 + u.dot(&v)).max(angle::ROUNDING)].map(Point::from),
            spokes[0].norm().min(spokes[1].norm()),
        )
    }

    #[inline]
    fn pair(&self, a: usize, b: usize) -> Option<Hit> {
        let (own, other) = (&self.surface.triangles[a], &self.surface.triangles[b]);
        if self.surface.walls.has([own.face, other.face]) {
            return None;
        }
        self.measure(a, b)
    }

    #[inline]
    pub(super) fn measure(&self, a: usize, b: usize) -> Option<Hit> {
        let (first, second) = (&self.surface.triangles[a], &self.surface.triangles[b]);
        let corners = [self.surface.corners(a), self.surface.corners(b)];
        let shared = [
            shared_corners(first.vertices, second.vertices),
            shared_corners(second.vertices, first.vertices),
        ];
        let found = contact(&corners[0], &corners[1], shared, self.near)?;
        // A warped face has no one true surface, so it is given the benefit of its warp.
        let [warp, other_warp] = [first, second].map(|own| self.surface.warp(own.face));
        let tolerance = self.near.tolerance.max(warp.max(other_warp).into());
        let ends = match found {
            Contact::Overlap(at) => [at; 2],
            Contact::Along(ends) => ends,
        };
        let hit = |how, at| {
            Some(Hit {
                faces: [first.face, second.face],
                triangles: [a as u32, b as u32],
                how,
                at,
                ends,
            })
        };
        let faces = [first, second].map(|triangle| self.surface.face(triangle.face));
        let within = |side: usize, point: Point| {
            distance_to_border(faces[side].1, &corners[side], point) > tolerance
        };
        match found {
            Contact::Overlap(at)
                if tolerance == self.near.tolerance || within(0, at) || within(1, at) =>
            {
                hit(Meeting::Overlap, at)
            }
            Contact::Overlap(_) => None,
            Contact::Along(ends) => {
                let middle = along(ends, 0.5);
                if within(0, middle) && within(1, middle) {
                    return hit(Meeting::Cross, middle);
                }
                let sunk = [middle, ends[0], ends[1]]
                    .into_iter()
                    .find(|&point| within(0, point) || within(1, point));
                hit(
                    Meeting::Touch,
                    sunk.or((!self.borders_may_touch([first.face, second.face])).then_some(middle))?,
                )
            }
        }
    }

    /// Neighbours may touch along their borders. So may faces at a crack or a sliver, which is the
    /// fault to report.
    fn borders_may_touch(&self, faces: [u32; 2]) -> bool {
        let [(shell, a), (other_shell, b)] = faces.map(|own| self.surface.face(own));
        if shell != other_shell && self.body.kind == BodyKind::Solid {
            return false;
        }
        let corners: Set<_> = a
            .points()
            .take(LARGE_FACE)
            .map(|point| crate::geometry::point_key(&point))
            .collect();
        b.points()
            .take(LARGE_FACE)
            .any(|point| corners.contains(&crate::geometry::point_key(&point)))
            || (shell == other_shell
                && self.body.shells[shell].1 != Closure::Open
                && faces.into_iter().any(|face| self.is_at_seam(face)))
    }

    fn is_at_seam(&self, face: u32) -> bool {
        let is_sliver = |face: Face| {
            let outline = Vec::from_iter(face.outer_loop().points().take(LARGE_FACE));
            width(&outline) <= self.near.tolerance
        };
        let known = self
            .at_seam
            .get_or_init(|| vec![OnceLock::new(); self.surface.face_count()]);
        *known[face as usize].get_or_init(|| {
            let mut sides = self.surface.face(face).1.half_edges().take(LARGE_FACE);
            sides.any(|half| half.twin().is_none_or(|twin| is_sliver(twin.face())))
        })
    }
}

/// Which corners of one triangle another has too.
#[inline(always)]
fn shared_corners([a, b, c]: [u32; 3], [p, q, r]: [u32; 3]) -> [bool; 3] {
    let is_shared = |own: u32| (own == p) | (own == q) | (own == r);
    [is_shared(a), is_shared(b), is_shared(c)]
}

fn distance_to_border(face: Face, triangle: &[Point; 3], point: Point) -> f64 {
    let distance = |side| segment_distance(side, point);
    if face.half_edges().nth(LARGE_FACE).is_some() {
        return sides(triangle)
            .map(distance)
            .into_iter()
            .fold(f64::MAX, f64::min);
    }
    face.half_edges()
        .map(|half| distance(half.segment()))
        .fold(f64::MAX, f64::min)
}
