//! What the index keeps of each record.

use std::ops::Range;

use super::Cursor;
use super::statement::{Flaws, statement_end};
use crate::schema::Kind;

/// Where a record's arguments start (44 bits), how far before that its `#` is (12 bits), and its
/// kind (8 bits).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Slot(u64);

impl Slot {
    pub const EMPTY: Self = Self(0);
    pub(super) const LONGEST_HEAD: usize = 0xfff;

    #[inline]
    pub(super) fn new(start: usize, arguments: usize, kind: Kind) -> Self {
        Self((arguments as u64) << 20 | ((arguments - start) as u64) << 8 | kind as u64)
    }

    #[inline]
    pub fn arguments(self) -> usize {
        (self.0 >> 20) as usize
    }

    pub fn start(self) -> usize {
        self.arguments() - ((self.0 >> 8) as usize & Self::LONGEST_HEAD)
    }

    #[inline]
    pub fn kind(self) -> Kind {
        Kind::from_code(self.0 as u8)
    }

    /// With other arguments of the same record, if they are near enough to its start.
    pub fn with_arguments(self, at: usize, kind: Kind) -> Option<Self> {
        (at - self.start() <= Self::LONGEST_HEAD).then(|| Self::new(self.start(), at, kind))
    }

    pub fn with_kind(self, kind: Kind) -> Self {
        Self(self.0 & !0xff | kind as u64)
    }

    pub fn id(self, bytes: &[u8]) -> u64 {
        Cursor::new(bytes, self.start()).reference().unwrap_or(0)
    }

    /// From its `#` to just past its `;`.
    pub fn record(self, bytes: &[u8]) -> Range<usize> {
        let end = statement_end(bytes, self.arguments(), &mut Flaws::default());
        self.start()..end.unwrap_or(bytes.len())
    }
}
