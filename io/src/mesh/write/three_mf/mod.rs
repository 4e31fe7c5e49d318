//! 3MF: a zip archive with one model part, in which each body is a mesh of its own.

mod bodies;
mod model;
mod palette;

use std::io::{BufWriter, Write};

pub(crate) use bodies::Bodies;
use bodies::Kind;
use brepsmith_kernel::Severity;
use brepsmith_kernel::internal::rounding::first_error;
use model::Shown;
use rayon::prelude::*;
use zip::write::SimpleFileOptions;
use zip::{DateTime, ZipWriter};

use super::rounding;
use crate::Diagnostic;
use crate::error::Result;
use crate::input::Package;
use crate::mesh::three_mf::MODEL_RELATIONSHIP;
use crate::output::{Destination, Staged};
use crate::scene::{Assembly, PlacedProduct};

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const MODEL: &str = "3D/3dmodel.model";
const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#;

/// More than a vertex or a triangle takes, with its colours; and than an object, without its name.
const MOST_BYTES: [usize; 2] = [256, 512];

/// For each product, what cannot be written as it is, and a valid solid that would fail `check`.
pub(crate) fn warnings(assembly: &Assembly<Bodies>) -> Vec<Diagnostic> {
    let of_product = |product: &PlacedProduct| {
        let bodies = Shown::all(assembly, product);
        let cases = [
            (
                Kind::Turned,
                "it is inside out, which 3MF does not allow, and is written facing outward",
            ),
            (
                Kind::Surface,
                "what is not a closed solid is written as a surface, which slicers may leave out; a repair closes holes, and with --close-sheets also sheets",
            ),
        ];
        let met = cases
            .into_iter()
            .filter(|case| bodies.iter().any(|own| own.body.kind == case.0));
        let warning = |(_, message)| Diagnostic {
            product: Some(product.info.clone()),
            ..Diagnostic::new(Severity::Warning, message)
        };
        let broken = bodies
            .iter()
            .filter(|own| own.body.is_valid)
            .find_map(|own| {
                let mesh = own.mesh();
                let (rule, at) = first_error(mesh.points().to_vec(), mesh.triangles().concat())?;
                Some(rounding::warning(
                    &product.info,
                    "3MF",
                    rule,
                    assembly.place.in_model(at),
                ))
            });
        Vec::from_iter(met.map(warning).chain(broken))
    };
    assembly
        .products
        .par_iter()
        .flat_map_iter(of_product)
        .collect()
}

/// Whether the model part may pass 4 GiB. Not every reader takes the ZIP64 that it then needs.
fn is_large(assembly: &Assembly<Bodies>) -> bool {
    let size = |product: &PlacedProduct| {
        let name = product.info.name.as_ref().map_or(0, String::len);
        let size = |Shown { body, .. }: Shown| {
            let rows = body.mesh.points().len() + body.looks.len();
            (rows * MOST_BYTES[0] + MOST_BYTES[1] + 2 * "&quot;".len() * name) as u64
        };
        Shown::all(assembly, product)
            .into_iter()
            .map(size)
            .sum::<u64>()
    };
    assembly.products.iter().map(size).sum::<u64>() >= u64::from(u32::MAX)
}

pub(crate) fn three_mf(assembly: &Assembly<Bodies>, to: Destination) -> Result<Vec<Staged>> {
    // Most readers hold vertices as `f32`, and some refuse large ones.
    let instances = assembly
        .products
        .par_iter()
        .flat_map_iter(|own| &own.instances);
    let origin = instances
        .filter_map(|own| assembly.shapes[own.shape].box_at(&own.transform))
        .reduce_with(|a, b| a.union(&b))
        .and_then(|whole| assembly.place.far_origin(&whole));
    let relationships = format!(
        r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/{MODEL}" Type="{MODEL_RELATIONSHIP}"/>
</Relationships>"#
    );
    let staged = to.stage(|sink| {
        let mut zip = ZipWriter::new(sink);
        let options = SimpleFileOptions::default().last_modified_time(DateTime::default());
        for (name, text) in [
            ("[Content_Types].xml", CONTENT_TYPES),
            (Package::RELATIONSHIPS, &relationships),
        ] {
            zip.start_file(name, options)?;
            writeln!(zip, "{DECLARATION}\n{text}")?;
        }
        zip.start_file(MODEL, options.large_file(is_large(assembly)))?;
        let mut out = BufWriter::new(zip);
        writeln!(out, "{DECLARATION}")?;
        model::write(assembly, origin, &mut out)?;
        out.into_inner()
            .map_err(|failure| failure.into_error())?
            .finish()?;
        Ok(())
    });
    Ok(vec![staged?])
}
