//! Tells which shapes of a leaf are neighbours of another, all at once.

use wide::u32x8;

use crate::collections::NONE;
use crate::geometry::tree::LEAF_SIZE;

/// What a shape may have in common with another. [`NONE`] is common to none.
#[derive(Clone, Copy)]
pub(crate) struct Ties {
    pub corners: [u32; 3],
    pub owner: u32,
}

pub(super) struct TiesOfLeaf {
    corners: [u32x8; 3],
    owners: u32x8,
}

impl TiesOfLeaf {
    #[inline(always)]
    pub fn new(shapes: impl Iterator<Item = Ties>) -> Self {
        let (mut corners, mut owners) = ([[NONE; LEAF_SIZE]; 3], [NONE; LEAF_SIZE]);
        for (lane, own) in (0..LEAF_SIZE).zip(shapes) {
            (0..3).for_each(|i| corners[i][lane] = own.corners[i]);
            owners[lane] = own.owner;
        }
        let [a, b, c] = corners;
        Self {
            corners: [u32x8::new(a), u32x8::new(b), u32x8::new(c)],
            owners: u32x8::new(owners),
        }
    }

    /// A bit for each that has something in common with a shape.
    #[inline(always)]
    pub fn tied_to(&self, other: Ties) -> u32 {
        // No label is so high, and with it two that are absent differ.
        let lanes = |label: u32| u32x8::splat(label.min(NONE - 1));
        let mut tied = self.owners.simd_eq(lanes(other.owner));
        for label in other.corners {
            for own in self.corners {
                tied |= own.simd_eq(lanes(label));
            }
        }
        tied.to_bitmask()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_corner_in_any_place_or_an_owner_ties_and_nothing_else_does() {
        let ties = |corners, owner| Ties { corners, owner };
        let leaf = TiesOfLeaf::new(
            [
                ties([1, 2, 3], 10),
                ties([4, NONE, 5], 11),
                ties([6, 7, 8], 12),
                ties([12, NONE, NONE], NONE),
            ]
            .into_iter(),
        );
        assert_eq!(leaf.tied_to(ties([3, NONE, 10], 12)), 0b101);
        assert_eq!(leaf.tied_to(ties([NONE; 3], NONE)), 0);
    }
}
