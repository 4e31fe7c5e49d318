//! Collapses the half-edges of a triangle mesh, for as long as any can go.
//!
//! The order is that of the quadric error (Garland and Heckbert 1997). It is only an order: whether
//! a collapse may be made is decided by the link condition, the [features](super::features) and the
//! [witnesses](super::witnesses).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::successors;

use nalgebra::Matrix4;

use super::features::Features;
use super::witnesses::Witnesses;
use crate::collections::NONE;
use crate::draft::Tag;
use crate::geometry::distance::cross_of;
use crate::geometry::polygon::width;
use crate::geometry::unit;
use crate::shell::Slot;
use crate::soup::Soup;
use crate::tolerance::{Tolerance, angle};
use crate::{Edge, HalfEdge, HalfEdgeKey, Point, Shell, Vertex, VertexKey};

/// A vertex tries only so many of its best neighbours, so that the hub of a large fan costs little.
const MOST_TRIES: usize = 8;

/// The triangles of a shell, each with the slot of its face as its source.
#[derive(Clone)]
pub(super) struct Mesh {
    shell: Shell,
    features: Features,
    witnesses: Witnesses,
    /// Quadrics are taken from here, so that they hold far from zero.
    origin: Point,
    /// By the slot of a vertex.
    quadrics: Vec<Matrix4<f64>>,
    merged_into: Vec<u32>,
    first_slots: Vec<u32>,
    /// By the slot of a face of the first shell.
    is_changed: Vec<bool>,
}

impl Mesh {
    pub fn of(polygons: &Shell, alike: impl Fn(u64, u64) -> bool) -> Self {
        let mut soup = Soup::with_points(polygons.point_table());
        let triangles = polygons.collect_triangles(|face, done, out| {
            out.extend(done.slot_triangles().map(|own| (own, face.slot())));
        });
        triangles
            .into_iter()
            .for_each(|(corners, face)| _ = soup.add_face(corners, face.into()));
        let (shell, origin) = (
            soup.stitch(),
            soup.points.first().copied().unwrap_or_default(),
        );

        let mut faces = vec![(None, 0); polygons.faces.slots()];
        polygons
            .faces()
            .for_each(|face| faces[face.slot() as usize] = (face.normal(), face.source()));
        let is_kept = |edge: Edge| {
            let [a, b] = [edge.first(), edge.first().radial()]
                .map(|half| faces[half.face().source() as usize]);
            a.0.zip(b.0)
                .is_some_and(|(a, b)| angle::is_sharp(a.dot(&b)))
                || !alike(a.1, b.1)
        };
        let mut quadrics = vec![Matrix4::zeros(); shell.vertices.slots()];
        for face in shell.faces() {
            let corners = triangle(face.outer_loop().first());
            let (area, normal) = (
                cross_of(&corners),
                unit(cross_of(&corners)).unwrap_or_default(),
            );
            let plane = normal.push(normal.dot(&(origin - corners[0])));
            let quadric = plane * plane.transpose() * area.norm();
            face.vertices()
                .for_each(|vertex| quadrics[vertex.slot() as usize] += quadric);
        }
        // Stitching keeps the points that are in use, in their order.
        let mut first_slots = soup.corners;
        first_slots.sort_unstable();
        first_slots.dedup();
        Self {
            first_slots,
            features: Features::of(&shell, is_kept),
            witnesses: Witnesses::of(&shell),
            merged_into: vec![NONE; quadrics.len()],
            is_changed: vec![false; faces.len()],
            shell,
            origin,
            quadrics,
        }
    }

    /// How many slots its vertices had.
    pub fn slots(&self) -> usize {
        self.merged_into.len()
    }

    pub fn vertices(&self) -> impl Iterator<Item = Vertex<'_>> {
        self.shell.vertices()
    }

    /// For each slot of a vertex, that of the one that stands for it now.
    pub fn heirs(&self) -> Vec<u32> {
        let next = |slot: &u32| Some(self.merged_into[*slot as usize]).filter(|next| *next != NONE);
        (0..self.slots() as u32)
            .map(|slot| successors(Some(slot), next).last().unwrap_or(slot))
            .collect()
    }

    /// The first shell, as a draft, with the triangles that are left in place of the faces that
    /// have changed.
    pub fn polygons(&self, first: &Shell) -> Shell {
        let (mut soup, mut tags) = (first.blank_soup(), vec![Tag(0); self.is_changed.len()]);
        soup.tolerance = Some(first.tolerance());
        for face in first.faces() {
            tags[face.slot() as usize] = Tag::of(face).changed();
            if !self.is_changed[face.slot() as usize] {
                soup.copy_face(face);
            }
        }
        for face in self
            .shell
            .faces()
            .filter(|face| self.is_changed[face.source() as usize])
        {
            let corners = face
                .outer_loop()
                .slots()
                .map(|slot| self.first_slots[slot as usize]);
            soup.add_face(corners, tags[face.source() as usize].0);
        }
        soup.stitch()
    }

    /// `room` is how far the surface may move around each vertex, by slot.
    pub fn collapse_all(&mut self, room: &[f64], tolerance: Tolerance) {
        let (mut room, mut queue) = (room.to_vec(), BinaryHeap::new());
        // An entry counts only while it has its vertex's present cost.
        let mut costs = vec![None; room.len()];
        let mut stirred = Vec::from_iter(self.shell.vertices.keys());
        loop {
            for key in stirred.drain(..) {
                let choices = self.choices(Vertex {
                    shell: &self.shell,
                    key,
                });
                let cost = choices.map(|(cost, _)| cost).min();
                if std::mem::replace(&mut costs[key.slot()], cost) != cost {
                    queue.extend(cost.map(|cost| Reverse((cost, key))));
                }
            }
            let Some(Reverse((cost, key))) = queue.pop() else {
                break;
            };
            if costs[key.slot()]
                .take_if(|present| *present == cost)
                .is_some()
            {
                self.remove(key, &mut room, tolerance, &mut stirred);
            }
        }
    }

    /// The half-edges along which a vertex might go, each with its cost. The bits of a positive
    /// number are in its order.
    fn choices<'a>(&'a self, gone: Vertex<'a>) -> impl Iterator<Item = (u64, HalfEdgeKey)> + 'a {
        let cost = move |half: HalfEdge| {
            let kept = half.target();
            let at = (kept.point() - self.origin).push(1.0);
            let quadric = self.quadrics[gone.slot() as usize] + self.quadrics[kept.slot() as usize];
            // Where it is flat, short edges go first, or one vertex would swallow all the others.
            let tie = (kept.point() - gone.point()).norm_squared() * angle::STRAIGHT;
            (
                (at.dot(&(quadric * at)).abs() + tie * tie).to_bits(),
                half.key(),
            )
        };
        gone.half_edges()
            .filter(move |half| self.features.allow(gone, half.target()))
            .map(cost)
    }

    /// Merges a vertex into the best neighbour that can take it, and lists those that had an edge
    /// to it.
    fn remove(
        &mut self,
        key: VertexKey,
        room: &mut [f64],
        tolerance: Tolerance,
        stirred: &mut Vec<VertexKey>,
    ) {
        let gone = Vertex {
            shell: &self.shell,
            key,
        };
        let mut choices = Vec::from_iter(self.choices(gone));
        choices.sort_unstable();
        let (old, point) = (
            Vec::from_iter(gone.faces().map(|face| face.slot())),
            gone.point(),
        );
        let faces = Vec::from_iter(gone.faces().map(|face| face.source() as usize));
        let neighbours = Vec::from_iter(gone.neighbors().map(Vertex::key));
        // The triangles around it must also suit what each neighbour stands for.
        let own_room = neighbours.iter().fold(room[key.slot()], |least, other| {
            least.min(room[other.slot()])
        });
        if own_room == 0.0 || !self.features.spare(gone, own_room) {
            return;
        }
        self.witnesses.gather(old.iter().copied());
        for (_, half) in choices.into_iter().take(MOST_TRIES) {
            let Some((slots, fan)) = fan_after(
                HalfEdge {
                    shell: &self.shell,
                    key: half,
                },
                tolerance,
            ) else {
                continue;
            };
            if self.witnesses.fit(&fan, own_room)
                && let Ok(kept) = self.shell.collapse_edge(half)
            {
                self.witnesses.hand_over(old.into_iter(), &slots);
                self.features.remove(key, point);
                self.quadrics[kept.slot()] = self.quadrics[kept.slot()] + self.quadrics[key.slot()];
                self.merged_into[key.slot()] = kept.slot() as u32;
                room[kept.slot()] = room[kept.slot()].min(room[key.slot()]);
                faces
                    .into_iter()
                    .for_each(|face| self.is_changed[face] = true);
                stirred.extend(neighbours);
                return;
            }
        }
    }
}

/// The corners of a half-edge's triangle, from its origin on.
fn triangle(half: HalfEdge) -> [Point; 3] {
    [half, half.next(), half.prev()].map(|own| own.origin().point())
}

/// The slots and corners of the triangles around a half-edge's origin that its collapse would
/// leave, counter-clockwise. `None` if there are none, or one would tip over or be a sliver.
fn fan_after(half: HalfEdge, tolerance: Tolerance) -> Option<(Vec<u32>, Vec<[Point; 3]>)> {
    let (kept, mut slots, mut fan) = (half.target(), Vec::new(), Vec::new());
    // On a boundary, the half-edge that a vertex may go along is the first of its fan.
    for own in successors(Some(half), |own| {
        own.prev().twin().filter(|next| *next != half)
    })
    .skip(1)
    {
        if own.prev().origin() != kept {
            let before = triangle(own);
            let after = [kept.point(), before[1], before[2]];
            let [old, new] = [before, after].map(|corners| cross_of(&corners));
            let is_upright = old.dot(&new) >= angle::FLAT_TOGETHER * old.norm() * new.norm();
            (is_upright && width(&after) > tolerance.first_reach(0.0)).then_some(())?;
            slots.push(own.face().slot());
            fan.push(after);
        }
    }
    let dropped = if half.is_boundary() { 1 } else { 2 };
    (!fan.is_empty() && fan.len() + dropped == half.origin().half_edges().count())
        .then_some((slots, fan))
}
