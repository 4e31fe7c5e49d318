//! The points at which a repair looks at a face.

use crate::triangulate::triangles_of;
use crate::{Face, Point};

/// For each triangle of a face: its corners, and then its middle.
pub(super) fn samples_of(face: Face) -> impl Iterator<Item = [Point; 4]> + use<> {
    triangles_of(face).map(|[a, b, c]| [a, b, c, a + ((b - a) + (c - a)) / 3.0])
}
