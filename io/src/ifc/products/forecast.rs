//! Tells that a model has too many triangles, without making them.
//!
//! A few lines of a file can ask for a million triangles, and a thousand such would fill the memory
//! long before they reach the limit. But a surface counts its samples before it makes them. So each
//! is given an equal share of the limit, and if none can do with that, the model is beyond it.

use brepsmith_kernel::Resolution;
use rayon::prelude::*;

use super::plan::Shape;
use crate::fault::Cause;
use crate::ifc::IfcFile;
use crate::ifc::geometry::Reader;
use crate::schema::{Family, Kind};
use crate::step::Entity;

/// A forecast builds the small surfaces once more, so it is only made for a model that has a shape
/// with more than this share of the limit on samples.
const LARGE: u64 = 16;

/// Whether a shape has `generated` so many triangles that the others should be looked at.
pub(super) fn is_called_for(generated: u64, resolution: &Resolution) -> bool {
    generated > resolution.max_samples() as u64 / LARGE
}

/// Whether an item may be curved in two directions.
fn may_be_large(item: &Entity) -> bool {
    match item.kind() {
        Kind::ExtrudedAreaSolid | Kind::BooleanClippingResult => false,
        kind => {
            kind.is_advanced_brep()
                || kind == Kind::GeometricSet
                || matches!(
                    kind.family(),
                    Family::Csg | Family::Surface | Family::SweptSolid
                )
        }
    }
}

pub(super) fn exceeds_limit<'a>(
    file: &'a IfcFile,
    shapes: &[Shape<'a>],
    resolution: &Resolution,
) -> bool {
    let mut large = Vec::new();
    for shape in shapes {
        let trees: Vec<_> = match shape {
            Shape::Shared(shared) => vec![&shared.0],
            Shape::Cut(shape) => shape.hosts.iter().map(|host| &host.tree).collect(),
        };
        let items = trees.into_iter().flat_map(|tree| &tree.items).copied();
        large.extend(
            items
                .filter(may_be_large)
                .map(|item| (item, shape.representation())),
        );
    }
    while !large.is_empty() {
        // A sample gives two triangles.
        let (count, share) = (
            large.len(),
            file.limits.max_triangles / (2 * large.len() as u64) + 1,
        );
        if share >= resolution.max_samples() as u64 {
            break;
        }
        let needs_more = |&(item, representation): &(Entity<'a>, Entity<'a>)| {
            let mut reader = Reader::new(
                file,
                Some(representation),
                &resolution.with_max_samples(share as usize),
            );
            reader.pieces(item);
            reader
                .faults
                .iter()
                .any(|fault| fault.is(Cause::TooManySamples))
        };
        large = large.into_par_iter().filter(needs_more).collect();
        if large.len() == count {
            return true;
        }
    }
    false
}
