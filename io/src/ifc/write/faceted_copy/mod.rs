//! The same model with every body as IfcFacetedBrep solids, and its openings cut.

mod writer;

use brepsmith_kernel::internal::body::{Body, Facets, Precision};
use writer::Faceter;

use crate::collections::{Set, group_by_key};
use crate::error::Result;
use crate::fault::Fault;
use crate::ifc::IfcFile;
use crate::ifc::products::meshing::{self, Built};
use crate::ifc::products::plan::plan;
use crate::ifc::products::shapes::Shape;
use crate::ifc::write::rewriter::Rewriter;
use crate::message::format_point;
use crate::scene::{Painted, Painting, Piece};
use crate::schema::Kind;
use crate::step::{Entity, Parsed};
use crate::{Diagnostic, MeshOptions, Progress};

/// The new form of one old item.
struct Faceting {
    item: u64,
    painting: Painting,
    bodies: Vec<Body>,
    /// What its solids keep, if they have detail below the precision that their context states.
    finer: Option<Precision>,
}

/// The new file, how many products it covers, and what was left as it was.
pub(crate) fn faceted_copy(
    file: &IfcFile,
    options: &MeshOptions,
    progress: &Progress,
) -> Result<(Vec<u8>, usize, Vec<Diagnostic>)> {
    let is_filtered = options.has_filter();
    let mut options = MeshOptions {
        include_hidden: true,
        type_colours: false,
        ..options.clone()
    };
    options
        .exclude_types
        .push("IfcFeatureElementSubtraction".into());
    let mut plan = plan(file, &options);
    let finish = |index: usize, built: Built| {
        let shape = &plan.shapes[index];
        let (pieces, mut faults) = (built.pieces, built.faults);
        let own = group_by_key(pieces.into_iter().map(|piece| (piece.item, piece)));
        let changing = own
            .into_iter()
            .filter_map(|own| Some((file.document.find(own[0].item)?, own)));
        // A faceted solid that is not cut stays as it is written, faults and all.
        let is_done = |item: &Entity| {
            matches!(shape, Shape::Shared(_))
                && matches!(item.kind(), Kind::FacetedBrep | Kind::FacetedBrepWithVoids)
        };
        let precision = file.precision_in(Some(shape.representation()));
        let facetings = changing
            .filter(|(item, _)| !is_done(item))
            .map(|(item, own)| faceting(item, own, precision));
        (
            facetings
                .filter_map(|own| own.map_err(|fault| faults.push(fault)).ok())
                .collect(),
            faults,
        )
    };
    let (built, faults): (Vec<Vec<Faceting>>, Vec<Vec<Fault>>) =
        meshing::build(file, &plan.shapes, options.resolution, progress, finish)?
            .into_iter()
            .unzip();
    plan.diagnostics
        .extend(crate::scene::attribute(&plan.products, &faults));

    let faceted = built.iter().flatten();
    let textured = faceted.filter(|own| own.painting.texturing.is_some());
    for item in textured.filter_map(|own| file.document.find(own.item)) {
        let lost = item.fault("its faceted form keeps its colours, but not its texture");
        plan.diagnostics.push(lost.as_warning().into());
    }

    let mut writer = Faceter::new(Rewriter::new(file)?);
    let (mut cut, mut uncut, mut replaced) = (Vec::new(), Set::default(), Set::default());
    for ((shape, items), faults) in plan.shapes.iter().zip(built).zip(&faults) {
        // A shape with a fault keeps its old form, so that nothing is lost. A guess is no fault.
        let is_whole = faults.iter().all(|fault| {
            fault.guess.is_some()
                || fault.unsupported.is_some() && matches!(shape, Shape::Shared(_))
        });
        match shape {
            // It comes again for each product that colours it otherwise.
            Shape::Shared(shared) if is_whole && replaced.insert(shared.tree.representation.id) => {
                writer.replace_items(shared.tree.representation, &items)
            }
            Shape::Cut(shape) if is_whole && writer.replace_body(shape, &items) => {
                cut.extend(shape.features.iter().map(|feature| feature.product))
            }
            Shape::Cut(shape) => {
                uncut.extend(shape.features.iter().map(|feature| feature.product.id))
            }
            Shape::Shared(_) => {}
        }
    }
    // An opening with no shape cannot be cut again, nor a projection joined, and it still ties its
    // door or window to the wall.
    // With a filter, some of its hosts may not have been looked at, and cutting the others twice
    // does no harm.
    for opening in cut
        .into_iter()
        .filter(|opening| !is_filtered && !uncut.contains(&opening.id))
    {
        writer.rewriter.edits.set(opening.attributes::<7>()[6], "$");
    }
    Ok((
        writer.rewriter.finish(),
        plan.products.len(),
        plan.diagnostics,
    ))
}

/// Fails, with a warning, if a solid cannot be made valid.
fn faceting(item: Entity, pieces: Vec<Piece>, precision: Precision) -> Parsed<Faceting> {
    let Painted { shells, painting } = Painted::of_pieces(pieces);
    let facets = Facets::for_item(shells.iter(), precision);
    if let Some(fault) = facets.fault {
        let cause = format!(
            "as a faceted solid it would fail the rule {} at {}",
            fault.rule(),
            format_point(fault.at())
        );
        return Err(item.fault(cause).so("it keeps its old form").as_warning());
    }
    Ok(Faceting {
        item: item.id,
        painting,
        bodies: facets.bodies,
        finer: facets.finer,
    })
}
