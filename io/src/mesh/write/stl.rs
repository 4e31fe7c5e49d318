//! STL, whose numbers are `f32`.

use std::io::Write;

use brepsmith_kernel::internal::math::unit;
use brepsmith_kernel::internal::rounding::{RoundableMesh, Rounding, is_single};
use brepsmith_kernel::{Bounds, Point, Severity, Transform, TriangleMesh, Vector};
use rayon::prelude::*;

use super::{push_row, rounding, stream, totals};
use crate::Diagnostic;
use crate::error::{Error, Result};
use crate::output::{Destination, Staged, push_number};
use crate::scene::{Assembly, Instance, Piece, Place, PlacedProduct, ShapeMesh};

/// A shape, with what it takes to round it wherever it is placed.
pub(crate) struct StlShape {
    whole: ShapeMesh,
    /// Empty if no piece is a valid solid to keep so.
    pieces: Vec<RoundableMesh>,
}

impl StlShape {
    pub fn new(pieces: &[Piece]) -> Self {
        let mut pieces: Vec<_> = pieces
            .iter()
            .map(|piece| RoundableMesh::new(&piece.shell, &piece.provenance))
            .collect();
        let mut mesh = TriangleMesh::default();
        match &mut pieces[..] {
            [only] if !only.is_solid => mesh = std::mem::take(&mut only.mesh),
            all => all
                .iter()
                .for_each(|own| mesh.append(&own.mesh, &Transform::identity())),
        }
        if !pieces.iter().any(|piece| piece.is_solid) {
            pieces.clear();
        }
        Self {
            whole: ShapeMesh {
                mesh,
                paints: Vec::new(),
                colours: Vec::new(),
            },
            pieces,
        }
    }

    /// Its triangles at a placement, if rounding makes any differ from its own. What it breaks is
    /// added to `warnings`.
    fn mended(
        &self,
        placement: &Transform,
        product: &PlacedProduct,
        place: &Place,
        warnings: &mut Vec<Diagnostic>,
    ) -> Option<Self> {
        let roundings: Vec<Rounding> = self
            .pieces
            .iter()
            .map(|piece| piece.round(placement))
            .collect();
        warnings.extend(roundings.iter().find_map(|own| match own {
            Rounding::Broken(rule, at) => Some(rounding::warning(
                &product.info,
                "STL",
                *rule,
                place.in_model(*at),
            )),
            _ => None,
        }));
        roundings
            .iter()
            .any(|own| matches!(own, Rounding::Mended(_)))
            .then_some(())?;
        let mut mesh = TriangleMesh::default();
        for (own, rounding) in self.pieces.iter().zip(roundings) {
            match rounding {
                Rounding::Mended(shell) => {
                    mesh.append(&shell.triangulate(), &Transform::identity())
                }
                _ => mesh.append(&own.mesh, placement),
            }
        }
        Some(Self {
            whole: ShapeMesh {
                mesh,
                paints: Vec::new(),
                colours: Vec::new(),
            },
            pieces: Vec::new(),
        })
    }
}

impl AsRef<ShapeMesh> for StlShape {
    fn as_ref(&self) -> &ShapeMesh {
        &self.whole
    }
}

/// Whole units to subtract, if the model is so far from the origin that `f32` would lose much of
/// its detail.
fn shift_of(meshes: &Assembly<StlShape>) -> Option<Vector> {
    let extent = |product: &PlacedProduct| {
        let mesh = meshes.mesh(product);
        Some((mesh.bounds()?, mesh.points().iter().all(is_single)))
    };
    let (bounds, exact): (Bounds, bool) = meshes
        .products
        .par_iter()
        .filter_map(extent)
        .reduce_with(|a, b| (a.0.union(&b.0), a.1 && b.1))?;
    meshes.place.far_origin(&bounds).filter(|_| !exact)
}

/// Shifts a model that is too far away, with a warning, and gives each instance that rounding would
/// break a mended shape of its own.
pub(crate) fn prepare(meshes: &mut Assembly<StlShape>) {
    if let Some(shift) = shift_of(meshes) {
        meshes.shift(shift);
        let message = format!(
            "the model is too far from the origin for STL and was shifted; add {} to get its place back",
            meshes
                .place
                .with_unit(meshes.place.offset_in_words().unwrap_or_default())
        );
        meshes
            .diagnostics
            .push(Diagnostic::new(Severity::Warning, message));
    }
    let mend = |product: &PlacedProduct| {
        let mut warnings = Vec::new();
        let mended = |instance: &Instance| {
            meshes.shapes[instance.shape].mended(
                &instance.transform,
                product,
                &meshes.place,
                &mut warnings,
            )
        };
        (
            product.instances.iter().map(mended).collect(),
            warnings.into_iter().next(),
        )
    };
    let outcomes: Vec<(Vec<Option<StlShape>>, Option<Diagnostic>)> =
        meshes.products.par_iter().map(mend).collect();
    for (product, (shapes, warning)) in meshes.products.iter_mut().zip(outcomes) {
        for (instance, shape) in product
            .instances
            .iter_mut()
            .zip(shapes)
            .filter_map(|(instance, shape)| Some((instance, shape?)))
        {
            (instance.shape, instance.transform) = (meshes.shapes.len(), Transform::identity());
            meshes.shapes.push(shape);
        }
        meshes.diagnostics.extend(warning);
    }
}

/// The header holds what it has room for of the model's place.
pub(crate) fn stl(
    meshes: &Assembly<StlShape>,
    to: Destination,
    ascii: bool,
) -> Result<Vec<Staged>> {
    let count = u32::try_from(totals(meshes)[1])
        .map_err(|_| Error::usage("STL cannot hold so many triangles").in_file(to.path))?;
    let place = meshes.place.comments(",").replace('\n', "");
    let title = format!("brepsmith{}", place.replace(|c: char| !c.is_ascii(), "?"));
    let facets = |_: &PlacedProduct, mesh: &TriangleMesh, _, out: &mut Vec<u8>| {
        mesh.triangles().iter().for_each(|triangle| {
            push_facet(out, triangle.map(|i| mesh.points()[i as usize]), ascii)
        });
    };
    let staged = to.stage(|sink| {
        if ascii {
            writeln!(sink, "solid {title}")
        } else {
            write!(sink, "{title:80.80}").and_then(|()| sink.write_all(&count.to_le_bytes()))
        }?;
        stream(meshes, sink, facets)?;
        if ascii {
            writeln!(sink, "endsolid {title}")
        } else {
            Ok(())
        }
    });
    Ok(vec![staged?])
}

fn push_facet(out: &mut Vec<u8>, [a, b, c]: [Point; 3], ascii: bool) {
    let normal = unit((b - a).cross(&(c - a))).unwrap_or_default();
    let rows =
        [normal, a.coords, b.coords, c.coords].map(|row| <[f32; 3]>::from(row.cast::<f32>()));
    if ascii {
        for (prefix, row) in ["facet normal ", "outer loop\nvertex ", "vertex ", "vertex "]
            .into_iter()
            .zip(rows)
        {
            // The digits of the `f64` that it equals, so that a reader of doubles gets the very
            // point that was checked.
            push_row(out, prefix, &row.map(f64::from), push_number);
        }
        out.extend_from_slice(b"endloop\nendfacet\n");
    } else {
        rows.as_flattened()
            .iter()
            .for_each(|value| out.extend_from_slice(&value.to_le_bytes()));
        out.extend_from_slice(&[0, 0]);
    }
}
