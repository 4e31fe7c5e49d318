//! The items of a body in its product's coordinates, ready to be cut.

use brepsmith_kernel::internal::body::join;
use brepsmith_kernel::{Bounds, Shell};

use super::shapes::CutPart;
use crate::geometry::Reader;
use crate::scene::{Painted, Piece};
use crate::step::{Blame, Entity};

/// An item's pieces, at least one, in the coordinates of the product.
pub(super) struct Placed<'a> {
    pub item: Entity<'a>,
    pub pieces: Vec<Piece<'a>>,
}

impl Placed<'_> {
    pub fn painted(&self) -> Painted {
        Painted::of_pieces(self.pieces.iter().cloned())
    }

    fn joined(&self) -> Shell {
        join(self.pieces.iter().map(|piece| &*piece.shell), false)
    }

    pub fn bounds(&self) -> Option<Bounds> {
        let boxes = self.pieces.iter().filter_map(|piece| piece.shell.bounds());
        boxes.reduce(|a, b| a.union(&b))
    }
}

/// The items of some parts. Those that enclose a solid only together are one.
pub(super) fn placed_items<'a>(reader: &mut Reader<'a>, parts: &[CutPart<'a>]) -> Vec<Placed<'a>> {
    let mut items = Vec::new();
    for CutPart {
        occurrence,
        paints: (usual, differing),
    } in parts
    {
        for &item in &occurrence.tree.items {
            let mut pieces = reader.pieces(item, differing.of(item.id).or(*usual));
            pieces.retain_mut(|piece| {
                let moved = piece.transform(&occurrence.transform);
                moved
                    .blame(item)
                    .map_err(|fault| reader.faults.push(fault))
                    .is_ok()
            });
            items.extend((!pieces.is_empty()).then_some(Placed { item, pieces }));
        }
    }
    pool(reader, &mut items);
    items
}

/// Makes one item of the open ones that close each other.
fn pool(reader: &Reader, items: &mut Vec<Placed>) {
    let is_open = |&i: &usize| !items[i].pieces.iter().all(|piece| piece.shell.is_closed());
    let mut open: Vec<usize> = (0..items.len()).filter(is_open).collect();
    if open.len() < 2 {
        return;
    }
    open.retain(|&i| reader.modeller.closing_up(vec![items[i].joined()]) == [false]);
    let closes = reader
        .modeller
        .closing_up(open.iter().map(|&i| items[i].joined()).collect());
    let pooled: Vec<usize> = open
        .into_iter()
        .zip(closes)
        .filter_map(|(i, closes)| closes.then_some(i))
        .collect();
    let pieces: Vec<Piece> = pooled
        .iter()
        .flat_map(|&i| std::mem::take(&mut items[i].pieces))
        .collect();
    if let Some(&first) = pooled.first() {
        items[first].pieces = pieces;
    }
    items.retain(|placed| !placed.pieces.is_empty());
}
