//! Finds the pairs of triangles or segments that may meet, without trying them all.
//!
//! Boxes along the axes serve most input. They fail on bundles of long slanted shapes, such as a
//! tilted pipe or a star, where each box overlaps most others. Subtrees that are crowded in this
//! way also get oriented boxes.
//!
//! The search descends a tree of boxes against itself (Ericson 2004, chapter 6).
//!
//! - **Needs:** nothing.
//! - **Fails:** it stops early, by design, once it has enough results.
//! - **Cost:** about O(n log n + k) for k pairs that come near; quadratic if nearly all do and the
//!   test rejects them.

mod oriented_box;
mod ties;

use std::sync::OnceLock;

use oriented_box::OrientedBox;
pub(crate) use ties::Ties;
use ties::TiesOfLeaf;

use crate::collections::{Map, NONE, PARALLEL_THRESHOLD};
use crate::geometry::tree::{Boxes, Entry, Node, Tree};
use crate::{Bounds, Point};

/// Up to this many shapes, trying all pairs is quicker than building a tree.
pub(crate) const FEW: usize = 32;

/// A subtree is crowded when its shapes' boxes cover its own this many times.
const CROWDED: f32 = 24.0;

/// A group with more shapes than this gets subtrees of its own.
const LARGE_GROUP: usize = 128;

/// Numbered shapes to search among.
pub(crate) trait Shapes: Sync {
    fn count(&self) -> usize;

    /// A segment repeats one of its ends.
    fn corners(&self, shape: usize) -> [Point; 3];

    /// Shapes of one group are never paired. [`NONE`] is no group.
    fn group(&self, _shape: usize) -> u32 {
        NONE
    }

    /// Shapes that have a label in common are never paired.
    fn ties(&self, _shape: usize) -> Option<Ties> {
        None
    }
}

impl Shapes for [[Point; 3]] {
    fn count(&self) -> usize {
        self.len()
    }

    fn corners(&self, shape: usize) -> [Point; 3] {
        self[shape]
    }
}

/// Runs `test` on every pair `a < b` that comes within `margin`, and on some that do not, and
/// returns what it found.
///
/// A part of the search stops once it has `enough` results, so that a heap of shapes that all meet
/// takes no quadratic time. The parts depend on the input alone, so the result is the same with any
/// number of threads.
pub(crate) fn find_pairs<S: Shapes + ?Sized, T: Send>(
    shapes: &S,
    margin: f64,
    enough: usize,
    test: impl Fn(usize, usize) -> Option<T> + Sync,
) -> Vec<T> {
    let bounds = |shape| Bounds::around(shapes.corners(shape)).grown(margin / 2.0);
    let tree = Tree::in_classes(shapes.count(), bounds, &large_groups(shapes));
    let mut found = Vec::new();
    if let Some(root) = tree.root() {
        let mut search = Search {
            shapes,
            tree: &tree,
            notes: vec![Note::default(); tree.nodes.len()],
            oriented: OnceLock::new(),
            margin,
            enough,
            test,
        };
        search.annotate(root);
        search.within(root, false, &mut found);
    }
    found
}

/// Each shape's group if that is large, or else [`NONE`]; empty if no group is. A large group is a
/// fan of long thin triangles, and no box is tight around those if other shapes are among them.
fn large_groups<S: Shapes + ?Sized>(shapes: &S) -> Vec<u32> {
    let groups = (0..shapes.count()).map(|shape| shapes.group(shape));
    let mut sizes = Map::<u32, usize>::default();
    groups
        .clone()
        .filter(|&group| group != NONE)
        .for_each(|group| *sizes.entry(group).or_default() += 1);
    sizes.retain(|_, size| *size > LARGE_GROUP);
    if sizes.is_empty() {
        return Vec::new();
    }
    groups
        .map(|group| {
            if sizes.contains_key(&group) {
                group
            } else {
                NONE
            }
        })
        .collect()
}

/// As [`find_pairs`], with no tree if the shapes are few.
pub(crate) fn near_pairs<T: Send>(
    shapes: &[[Point; 3]],
    margin: f64,
    enough: usize,
    test: impl Fn(usize, usize) -> Option<T> + Sync,
) -> Vec<T> {
    if shapes.len() > FEW {
        return find_pairs(shapes, margin, enough, test);
    }
    let mut boxes = [Bounds::EMPTY; FEW];
    boxes
        .iter_mut()
        .zip(shapes)
        .for_each(|(bounds, shape)| *bounds = Bounds::around(*shape).grown(margin / 2.0));
    let pairs = (0..shapes.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    pairs
        .filter(|&(a, b)| boxes[a].intersects(&boxes[b]))
        .filter_map(|(a, b)| test(a, b))
        .take(enough)
        .collect()
}

#[derive(Clone, Copy, Default)]
struct Note {
    /// The group that all shapes below share.
    group: u32,
    crowded: bool,
}

struct Search<'a, S: ?Sized, F> {
    shapes: &'a S,
    tree: &'a Tree,
    notes: Vec<Note>,
    /// Of each node, once it is asked for.
    oriented: OnceLock<Vec<OnceLock<Box<OrientedBox>>>>,
    margin: f64,
    enough: usize,
    test: F,
}

impl<S: Shapes + ?Sized, T: Send, F: Fn(usize, usize) -> Option<T> + Sync> Search<'_, S, F> {
    /// Fills in the notes, and returns the summed area of the shapes' boxes.
    fn annotate(&mut self, node: Node) -> f32 {
        let common = |a: u32, b: u32| if a == b { a } else { NONE };
        let (area, group) = match node.children() {
            Some([a, b]) => (
                self.annotate(a) + self.annotate(b),
                common(self.notes[a.index].group, self.notes[b.index].group),
            ),
            None => {
                let entries = &self.tree.entries[node.range()];
                let group = entries
                    .iter()
                    .map(|entry| self.shapes.group(entry.item as usize))
                    .reduce(common);
                (
                    entries.iter().map(|entry| entry.bounds.half_area()).sum(),
                    group.unwrap_or(NONE),
                )
            }
        };
        self.notes[node.index].group = group;
        self.notes[node.index].crowded = area > CROWDED * self.tree.nodes[node.index].half_area();
        area
    }

    fn within(&self, node: Node, crowded: bool, found: &mut Vec<T>) {
        let note = &self.notes[node.index];
        if note.group != NONE || found.len() >= self.enough {
            return;
        }
        let Some([a, b]) = node.children() else {
            return self.with_leaf(&self.tree.entries[node.range()], node, true, found);
        };
        let crowded = crowded || note.crowded;
        if node.range().len() < PARALLEL_THRESHOLD {
            self.within(a, crowded, found);
            self.within(b, crowded, found);
            return self.between(a, b, crowded, found);
        }
        let (mut second, mut across) = (Vec::new(), Vec::new());
        rayon::join(
            || self.within(a, crowded, found),
            || {
                rayon::join(
                    || self.within(b, crowded, &mut second),
                    || self.between(a, b, crowded, &mut across),
                )
            },
        );
        found.extend(second.into_iter().chain(across));
    }

    fn between(&self, a: Node, b: Node, crowded: bool, found: &mut Vec<T>) {
        if !self.tree.nodes[a.index].meets(&self.tree.nodes[b.index]) || found.len() >= self.enough
        {
            return;
        }
        let (first, second) = (&self.notes[a.index], &self.notes[b.index]);
        let crowded = crowded || first.crowded || second.crowded;
        if (first.group != NONE && first.group == second.group)
            || (crowded
                && self
                    .oriented(a)
                    .is_apart_from(self.oriented(b), self.margin))
        {
            return;
        }
        // A box around assorted shapes is too loose to clear a fan that passes close by, so they go
        // singly.
        for (fan, rest) in [(a, b), (b, a)] {
            if crowded && self.is_large_fan(fan) && self.notes[rest.index].group == NONE {
                return match rest.children() {
                    Some(children) => children
                        .into_iter()
                        .for_each(|child| self.between(fan, child, crowded, found)),
                    None => self.tree.entries[rest.range()]
                        .iter()
                        .for_each(|entry| self.singly(entry, fan, found)),
                };
            }
        }
        let (larger, smaller) = if a.range().len() >= b.range().len() {
            (a, b)
        } else {
            (b, a)
        };
        match larger.children() {
            Some(children) => children
                .into_iter()
                .for_each(|child| self.between(child, smaller, crowded, found)),
            None => self.with_leaf(&self.tree.entries[a.range()], b, false, found),
        }
    }

    fn is_large_fan(&self, node: Node) -> bool {
        self.notes[node.index].group != NONE && node.range().len() > LARGE_GROUP / 2
    }

    /// Pairs one shape with those of a subtree that are all in one group.
    fn singly(&self, entry: &Entry, fan: Node, found: &mut Vec<T>) {
        let shape = entry.item as usize;
        if !entry.bounds.meets(&self.tree.nodes[fan.index])
            || found.len() >= self.enough
            || self.shapes.group(shape) == self.notes[fan.index].group
            || self
                .oriented(fan)
                .clears(&self.shapes.corners(shape), self.margin)
        {
            return;
        }
        if let Some(children) = fan.children() {
            return children
                .into_iter()
                .for_each(|child| self.singly(entry, child, found));
        }
        self.with_leaf(std::slice::from_ref(entry), fan, false, found);
    }

    /// Pairs some shapes with those of a leaf, which may be `their_own`.
    fn with_leaf(&self, entries: &[Entry], leaf: Node, their_own: bool, found: &mut Vec<T>) {
        let others = &self.tree.entries[leaf.range()];
        let boxes = Boxes::new(others.iter().map(|entry| &entry.bounds));
        let ties_of = |entry: &Entry| self.shapes.ties(entry.item as usize);
        let ties = TiesOfLeaf::new(others.iter().map_while(ties_of));
        for (i, first) in entries.iter().enumerate() {
            let mut met = boxes.meeting(&first.bounds);
            met &= if their_own { !1 << i } else { !0 };
            if met == 0 {
                continue;
            }
            met &= !ties_of(first).map_or(0, |own| ties.tied_to(own));
            let group = self.shapes.group(first.item as usize);
            while let Some(second) = others.get(met.trailing_zeros() as usize) {
                met &= met - 1;
                if group == NONE || group != self.shapes.group(second.item as usize) {
                    let (low, high) = (first.item.min(second.item), first.item.max(second.item));
                    found.extend((self.test)(low as usize, high as usize));
                }
            }
        }
    }

    fn oriented(&self, node: Node) -> &OrientedBox {
        let entries = &self.tree.entries[node.range()];
        let corners = entries
            .iter()
            .map(|entry| self.shapes.corners(entry.item as usize));
        let unknown = || self.notes.iter().map(|_| OnceLock::new()).collect();
        self.oriented.get_or_init(unknown)[node.index]
            .get_or_init(|| Box::new(OrientedBox::around(corners)))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;
    use crate::Vector;

    #[test]
    fn a_slanted_bundle_is_not_searched_pair_by_pair() {
        let count = 4000;
        let rod = |i: usize| {
            let start = Point::new(i as f64 * 1e-3, -(i as f64) * 1e-3, 0.0);
            [start, start, start + Vector::new(100.0, 100.0, 50.0)]
        };
        let rods: Vec<_> = (0..count).map(rod).collect();
        let tried = AtomicUsize::new(0);
        find_pairs(&rods[..], 1e-5, usize::MAX, |_, _| {
            tried.fetch_add(1, Ordering::Relaxed);
            None::<()>
        });
        assert!(tried.into_inner() < 20 * count);
    }

    /// Small triangles in a row, and on each side of it a fan that reaches them all from one end.
    struct FannedRow(usize);

    impl Shapes for FannedRow {
        fn count(&self) -> usize {
            3 * self.0
        }

        fn corners(&self, shape: usize) -> [Point; 3] {
            let x = (shape / 3) as f64;
            let apex = [[x, 0.0, 1.0], [0.0, -1.0, 0.0], [0.0, 1.0, 0.0]][shape % 3];
            [apex, [x, 0.0, 0.0], [x + 1.0, 0.0, 0.0]].map(Point::from)
        }

        fn group(&self, shape: usize) -> u32 {
            [NONE, 0, 1][shape % 3]
        }
    }

    #[test]
    fn fans_along_a_row_are_not_searched_pair_by_pair() {
        let (row, tried) = (FannedRow(3000), AtomicUsize::new(0));
        let found = find_pairs(&row, 1e-7, usize::MAX, |a, b| {
            tried.fetch_add(1, Ordering::Relaxed);
            (a / 3 == b / 3).then_some(())
        });
        assert_eq!(found.len(), 3 * row.0);
        assert!(tried.into_inner() < 40 * row.count());
    }
}
