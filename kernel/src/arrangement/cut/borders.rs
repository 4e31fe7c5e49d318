//! What is left of each face, from the crossings and the winding numbers.

use std::iter::repeat_n;

use super::crossings::{Crossings, Segment};
use crate::collections::DisjointSets;
use crate::draft::{Side, Tag, sides_of};
use crate::edit::Patch;
use crate::soup::Soup;
use crate::{BooleanOp, Face, Point, Shell};

/// How often an operand's surface is in the result, outside the other and for each winding of that.
/// A negative count turns it over.
#[derive(Clone, Copy)]
struct Share {
    outside: i32,
    per_winding: i32,
}

impl Share {
    /// The host's and the tool's.
    fn of(op: BooleanOp) -> [Self; 2] {
        let shares = match op {
            BooleanOp::Union => [(1, -1), (1, -1)],
            BooleanOp::Difference => [(1, -1), (0, -1)],
            BooleanOp::Intersection => [(0, 1), (0, 1)],
        };
        shares.map(|(outside, per_winding)| Self {
            outside,
            per_winding,
        })
    }

    fn at(self, winding: i32) -> i32 {
        self.outside + self.per_winding * winding
    }
}

fn repeated((a, b): Side, count: i32) -> impl Iterator<Item = Side> {
    let side = if count < 0 { (b, a) } else { (a, b) };
    repeat_n(side, count.unsigned_abs() as usize)
}

/// Each pair has the host's first. Points are numbered through the slots of the host, those of the
/// tool, and the crossings.
pub(super) struct Borders<'a> {
    shells: [&'a Shell; 2],
    shares: [Share; 2],
    crossings: &'a Crossings,
    windings: [Vec<i32>; 2],
    /// The number of the first point of each operand, and of the first crossing.
    firsts: [u32; 3],
    /// The point that stands for each.
    leaders: Vec<u32>,
}

impl<'a> Borders<'a> {
    pub fn new(
        shells: [&'a Shell; 2],
        op: BooleanOp,
        crossings: &'a Crossings,
        windings: [Vec<i32>; 2],
    ) -> Self {
        let [hosts, tools] = shells.map(|shell| shell.vertices.slots() as u32);
        Self {
            shells,
            shares: Share::of(op),
            crossings,
            windings,
            firsts: [0, hosts, hosts + tools],
            leaders: Vec::new(),
        }
    }

    /// What turns the host into the result. Neighbours within `reach` become one point.
    pub fn patch(mut self, mut segments: Vec<Segment>, reach: f64) -> Patch {
        let mut patch = Patch::on(self.shells[0]);
        let points = &mut patch.soup.points;
        points.resize(self.firsts[1] as usize, Point::origin());
        points.extend(self.shells[1].point_table());
        points.resize(self.firsts[2] as usize, Point::origin());
        points.extend(self.crossings.all.iter().map(|own| own.point));
        self.leaders = self.leaders(points, &segments, reach);

        for operand in 0..2 {
            segments.sort_by_key(|segment| segment.faces[operand]);
            let mut rest = &segments[..];
            for face in self.shells[operand].faces() {
                let count = rest
                    .iter()
                    .take_while(|own| own.faces[operand] == face.slot());
                let cuts = rest.split_off(..count.count()).unwrap_or_default();
                let emit = |soup: &mut Soup| self.add(soup, operand, face, cuts);
                if operand == 1 {
                    emit(&mut patch.soup);
                } else if !cuts.is_empty() || self.count_of(0, face) != 1 {
                    patch.replace(face, emit);
                }
            }
        }
        patch
    }

    /// Where an edge passes through an edge or a corner, the nudge has made several points of one.
    /// They follow each other along an edge or a segment, and are joined again here. The leader is
    /// a vertex if there is one, and those of the host stay apart.
    fn leaders(&self, points: &mut [Point], segments: &[Segment], reach: f64) -> Vec<u32> {
        let (all, [_, hosts, first]) = (&self.crossings.all, self.firsts);
        let mut sets = DisjointSets::new(points.len());
        let mut link = |a: u32, b: u32| {
            let [a, b] = [a, b].map(|end| end as usize);
            if (points[a] - points[b]).norm_squared() <= reach * reach
                && sets.root(a).max(sets.root(b)) >= hosts as usize
            {
                sets.join(a, b);
            }
        };
        for (crossing, number) in all.iter().zip(first..) {
            let base = self.firsts[usize::from(crossing.is_of_tool)];
            crossing
                .ends
                .iter()
                .for_each(|end| link(number, base + end));
        }
        for (pair, number) in all.windows(2).zip(first..) {
            if (pair[0].is_of_tool, pair[0].ends) == (pair[1].is_of_tool, pair[1].ends) {
                link(number, number + 1);
            }
        }
        for Segment { ends, .. } in segments {
            link(first + ends[0], first + ends[1]);
        }
        let leaders = sets.into_table(|own, of_root| of_root.unwrap_or(own as u32));
        // A point on an edge has fewer roundings than one on a diagonal.
        for (crossing, &leader) in all.iter().zip(&leaders[first as usize..]) {
            let led_by = leader.checked_sub(first).map(|index| &all[index as usize]);
            if !crossing.is_diagonal && led_by.is_some_and(|own| own.is_diagonal) {
                points[leader as usize] = crossing.point;
            }
        }
        leaders
    }

    /// How often a face that nothing crosses is in the result.
    fn count_of(&self, operand: usize, face: Face) -> i32 {
        let corner = face.outer_loop().first().origin().slot();
        self.shares[operand].at(self.windings[operand][corner as usize])
    }

    fn vertex(&self, operand: usize, slot: u32) -> u32 {
        self.leaders[(self.firsts[operand] + slot) as usize]
    }

    fn crossing(&self, index: usize) -> u32 {
        self.leaders[self.firsts[2] as usize + index]
    }

    /// Adds what is left of a face.
    fn add(&self, soup: &mut Soup, operand: usize, face: Face, cuts: &[Segment]) {
        let (share, first) = (self.shares[operand], self.firsts[operand]);
        let is_whole = |slot: u32| self.vertex(operand, slot) == first + slot;
        match self.count_of(operand, face) {
            0 if cuts.is_empty() => return,
            count @ (1 | -1)
                if cuts.is_empty() && face.loops().all(|ring| ring.slots().all(is_whole)) =>
            {
                for ring in face.loops() {
                    ring.slots().for_each(|slot| soup.add_corner(first + slot));
                    if count < 0 {
                        soup.open_loop().reverse();
                    }
                    soup.end_loop();
                }
                let tag = Tag::of(face);
                soup.end_face(if count < 0 { tag.changed() } else { tag }.0);
                return;
            }
            _ => {}
        }
        let mut sides = Vec::new();
        sides_of(face).for_each(|(a, b)| {
            let (mut from, mut winding) =
                (self.vertex(operand, a), self.windings[operand][a as usize]);
            let mut on_edge = self.crossings.on(operand == 1, (a, b));
            while let Some(index) = if a < b {
                on_edge.next()
            } else {
                on_edge.next_back()
            } {
                sides.extend(repeated((from, self.crossing(index)), share.at(winding)));
                from = self.crossing(index);
                winding += self.crossings.all[index].step() * if a < b { 1 } else { -1 };
            }
            sides.extend(repeated((from, self.vertex(operand, b)), share.at(winding)));
        });
        let count = share.per_winding * if operand == 0 { -1 } else { 1 };
        for Segment { ends, .. } in cuts {
            let [from, to] = ends.map(|end| self.crossing(end as usize));
            sides.extend(repeated((from, to), count));
        }
        soup.add_region(sides, Tag::of(face));
    }
}
