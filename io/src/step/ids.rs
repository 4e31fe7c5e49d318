//! From an entity's id to its index among the records.

use std::ops::Range;

use super::scan::{Chunk, Table};
use super::slot::Slot;
use crate::collections::Map;

/// Ids in rising order get the indices 0, 1, 2 and so on.
pub(super) enum Ids {
    /// For each run of 32 ids: a bit for each one that exists, and how many exist before the run.
    /// At two bits an id, the table stays in cache.
    Ranked(Vec<(u32, u32)>),
    /// For ids too far apart for that.
    Hashed(Map<u64, usize>),
}

impl Ids {
    pub fn new(chunks: &[Chunk], table: &Table, bytes: &[u8]) -> Self {
        let count: usize = chunks.iter().map(|chunk| chunk.rows.len()).sum();
        let highest = chunks.iter().map(|chunk| chunk.max_id).max().unwrap_or(0);
        let ids = chunks
            .iter()
            .flat_map(|chunk| chunk.rows.clone())
            .map(|row| table.id(row, bytes));
        if highest / 64 > count as u64 + 4096 {
            let mut indices = Map::default();
            ids.for_each(|id| {
                let next = indices.len();
                indices.entry(id).or_insert(next);
            });
            return Self::Hashed(indices);
        }
        let (mut runs, mut before) = (vec![(0u32, 0); highest as usize / 32 + 1], 0);
        ids.for_each(|id| runs[id as usize / 32].0 |= 1 << (id % 32));
        for (bits, earlier) in &mut runs {
            *earlier = before;
            before += bits.count_ones();
        }
        Self::Ranked(runs)
    }

    /// The slots by index, and the records whose id was taken already. Most files are nearly in
    /// order, so the table is sorted where it is, and only the records that are out of order are
    /// set aside.
    pub fn arrange(
        &self,
        chunks: &[Chunk],
        mut table: Table,
        bytes: &[u8],
    ) -> (Vec<Slot>, Vec<(u64, Slot)>) {
        let (mut rising, mut highest, mut strays) = (0, None, Vec::new());
        for chunk in chunks {
            // A chunk that is in order, and above all before it, moves as one.
            let follows =
                !chunk.rows.is_empty() && Some(table.id(chunk.rows.start, bytes)) > highest;
            let step = if follows && !chunk.is_unsorted {
                chunk.rows.len()
            } else {
                1
            };
            for last in chunk.rows.clone().skip(step - 1).step_by(step) {
                let id = table.id(last, bytes);
                if Some(id) > highest {
                    table.copy_rows(last + 1 - step..last + 1, rising);
                    (rising, highest) = (rising + step, Some(id));
                } else {
                    strays.push((id, table.slots[last]));
                }
            }
        }
        table.slots.truncate(rising);
        table.slots.resize(self.len(), Slot::EMPTY);
        self.spread(&mut table, 0..rising, bytes);
        strays.retain(|&(id, slot)| {
            let free = self
                .index_of(id)
                .map(|index| &mut table.slots[index])
                .filter(|own| **own == Slot::EMPTY);
            free.map(|free| *free = slot).is_none()
        });
        (table.slots, strays)
    }

    /// Moves rows with rising ids up to their indices, the last first, and whole stretches at once
    /// where they can be.
    fn spread(&self, table: &mut Table, rows: Range<usize>, bytes: &[u8]) {
        let shift = |row: usize| {
            self.index_of(table.id(row, bytes))
                .map_or(0, |index| index - row)
        };
        let Some([first, last]) = (!rows.is_empty()).then(|| [rows.start, rows.end - 1].map(shift))
        else {
            return;
        };
        if first != last {
            let middle = rows.start + rows.len() / 2;
            self.spread(table, middle..rows.end, bytes);
            self.spread(table, rows.start..middle, bytes);
        } else if first > 0 {
            table.slots.copy_within(rows.clone(), rows.start + first);
            table.slots[rows.start..rows.end.min(rows.start + first)].fill(Slot::EMPTY);
        }
    }

    fn len(&self) -> usize {
        match self {
            Self::Ranked(runs) => runs
                .last()
                .map_or(0, |(bits, earlier)| (earlier + bits.count_ones()) as usize),
            Self::Hashed(indices) => indices.len(),
        }
    }

    #[inline]
    pub fn index_of(&self, id: u64) -> Option<usize> {
        match self {
            Self::Ranked(runs) => {
                let (&(bits, earlier), own) =
                    (runs.get(usize::try_from(id / 32).ok()?)?, 1 << (id % 32));
                (bits & own != 0).then(|| (earlier + (bits & (own - 1)).count_ones()) as usize)
            }
            Self::Hashed(indices) => indices.get(&id).copied(),
        }
    }
}
