//! Colours.

use crate::collections::Map;

/// A colour in sRGB with its opacity, and the id of the IfcSurfaceStyle that it came from, or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Paint {
    pub rgba: [u8; 4],
    pub style: u64,
}

impl Paint {
    /// For what has no colour.
    pub const PLAIN: Self = Self {
        rgba: [204, 204, 204, 255],
        style: 0,
    };
}

/// The colours of a shell's faces.
#[derive(Clone, Default)]
pub(crate) struct Painting {
    pub base: Option<Paint>,
    pub by_source: Map<u64, Paint>,
}

impl Painting {
    #[inline]
    pub fn of(&self, source: u64) -> Option<Paint> {
        if self.by_source.is_empty() {
            self.base
        } else {
            self.by_source.get(&source).copied().or(self.base)
        }
    }
}
