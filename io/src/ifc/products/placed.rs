//! The items of a body in its product's coordinates, ready to be cut.

use brepsmith_kernel::internal::body::join;
use brepsmith_kernel::{Bounds, Shell};

use super::representations::Occurrence;
use crate::ifc::geometry::Reader;
use crate::scene::Piece;
use crate::step::{Blame, Entity};

/// An item's pieces, at least one, in the coordinates of the product.
pub(super) struct Placed<'a> {
    pub item: Entity<'a>,
    pub pieces: Vec<Piece<'a>>,
}

impl Placed<'_> {
    pub fn shells(&self) -> Vec<Shell> {
        self.pieces
            .iter()
            .map(|piece| Shell::clone(&piece.shell))
            .collect()
    }

    fn joined(&self) -> Shell {
        join(self.pieces.iter().map(|piece| &*piece.shell), false)
    }

    pub fn bounds(&self) -> Option<Bounds> {
        let boxes = self.pieces.iter().filter_map(|piece| piece.shell.bounds());
        boxes.reduce(|a, b| a.union(&b))
    }
}

/// The items of some occurrences. Those that enclose a solid only together are one.
pub(super) fn placed_items<'a>(
    reader: &mut Reader<'a>,
    occurrences: &[Occurrence<'a>],
) -> Vec<Placed<'a>> {
    let mut items = Vec::new();
    for occurrence in occurrences {
        for &item in &occurrence.tree.items {
            let mut pieces = reader.pieces(item);
            pieces.retain_mut(|piece| {
                piece.painting.base = piece.painting.base.or(occurrence.paint);
                let moved = piece.shell.to_mut().transform(&occurrence.transform);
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
    let mut pieces: Vec<Piece> = pooled
        .iter()
        .flat_map(|&i| std::mem::take(&mut items[i].pieces))
        .collect();
    // Faces of different items may have the same source, and must keep their own colours.
    let mut count = 0;
    for Piece {
        shell, painting, ..
    } in &mut pieces
    {
        let old = std::mem::take(painting);
        shell.to_mut().map_sources(|source| {
            count += 1;
            painting
                .by_source
                .extend(old.of(source).map(|paint| (count, paint)));
            count
        });
    }
    if let Some(&first) = pooled.first() {
        items[first].pieces = pieces;
    }
    items.retain(|placed| !placed.pieces.is_empty());
}
