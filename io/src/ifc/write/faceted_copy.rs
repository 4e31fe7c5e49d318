//! The same model with every body as IfcFacetedBrep solids, and its openings cut.

use crate::collections::Map;
use crate::collections::Set;
use crate::collections::group_by_key;
use brepsmith_kernel::internal::body::{Body, BodyKind, Facets, Precision};
use rayon::prelude::*;

use super::records::{FacetWriter, representation_type};
use super::rewriter::{Rewriter, items_of};
use crate::Diagnostic;
use crate::error::Result;
use crate::fault::Fault;
use crate::ifc::IfcFile;
use crate::ifc::products::meshing;
use crate::ifc::products::plan::{CutShape, Shape, plan};
use crate::ifc::products::representations::body_representations;
use crate::message::format_point;
use crate::scene::{Paint, Painting, Piece};
use crate::schema::{Kind, Schema};
use crate::step::write::{Real, Records, Ref, list};
use crate::step::{Entity, Parsed};
use crate::{MeshOptions, Progress};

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
    let mut options = MeshOptions {
        include_hidden: true,
        ..options.clone()
    };
    options
        .exclude_types
        .push("IfcFeatureElementSubtraction".into());
    let mut plan = plan(file, &options);
    progress.start(plan.shapes.len());
    let builder = meshing::Builder::new(file, options.resolution);
    let build = |shape| {
        progress.advance();
        let (pieces, mut faults) = builder.build(shape);
        let own = group_by_key(pieces.into_iter().map(|piece| (piece.item, piece)));
        let changing = own
            .into_iter()
            .filter_map(|own| Some((file.document.find(own[0].item)?, own)));
        // A faceted solid that is not cut stays as it is written, faults and all.
        let is_done = |item: &Entity| {
            matches!(shape, Shape::Shared(_))
                && matches!(item.kind(), Kind::FacetedBrep | Kind::FacetedBrepWithVoids)
        };
        let precision = file.precision_in(context_of(shape));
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
        plan.shapes.par_iter().map(build).unzip();
    builder.finish()?;
    plan.diagnostics
        .extend(crate::scene::attribute(&plan.products, &faults));

    let mut writer = Faceter {
        rewriter: Rewriter::new(file)?,
        styles: Map::default(),
        finer_contexts: Map::default(),
    };
    let (mut cut, mut uncut) = (Vec::new(), Set::default());
    for ((shape, items), faults) in plan.shapes.iter().zip(built).zip(&faults) {
        // A shape with a fault keeps its old form, so that nothing is lost.
        let is_whole = faults
            .iter()
            .all(|fault| fault.unsupported.is_some() && matches!(shape, Shape::Shared(_)));
        match shape {
            Shape::Shared(shared) if is_whole => {
                writer.replace_items(shared.0.representation, &items)
            }
            Shape::Cut(shape) if is_whole && writer.replace_body(shape, &items) => {
                cut.extend(shape.openings.iter().map(|opening| opening.0))
            }
            Shape::Cut(shape) => uncut.extend(shape.openings.iter().map(|opening| opening.0.id)),
            Shape::Shared(_) => {}
        }
    }
    // An opening with no shape cannot be cut again, and still ties its door or window to the wall. With a filter, some
    // of its hosts may not have been looked at, and cutting the others twice does no harm.
    let is_filtered = options.types.len() + options.guids.len() + options.exclude_types.len() > 1;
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

/// The representation whose context a shape's new solids are in.
fn context_of<'a>(shape: &Shape<'a>) -> Option<Entity<'a>> {
    match shape {
        Shape::Shared(shared) => Some(shared.0.representation),
        Shape::Cut(shape) => body_representations(shape.product).ok()?.first().copied(),
    }
}

/// Fails, with a warning, if a solid cannot be made valid.
fn faceting(item: Entity, pieces: Vec<Piece>, precision: Precision) -> Parsed<Faceting> {
    let mut painting = pieces[0].painting.clone();
    for piece in &pieces[1..] {
        painting.by_source.extend(
            piece
                .shell
                .faces()
                .filter_map(|face| Some((face.source(), piece.painting.of(face.source())?))),
        );
    }
    let facets = Facets::for_item(pieces.iter().map(|piece| &*piece.shell), precision);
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

struct Faceter<'a> {
    rewriter: Rewriter<'a>,
    /// What an IfcStyledItem lists for each colour.
    styles: Map<Paint, Ref>,
    /// What stands in for each context whose precision is too coarse.
    finer_contexts: Map<u64, Ref>,
}

fn style(
    styles: &mut Map<Paint, Ref>,
    records: &mut Records,
    schema: Schema,
    target: Ref,
    paint: Paint,
) {
    let style = *styles.entry(paint).or_insert_with(|| {
        let mut style = Ref(paint.style);
        if paint.style == 0 {
            let [red, green, blue, opacity] =
                paint.rgba.map(|channel| Real(f64::from(channel) / 255.0));
            let colour = records.add(format_args!("IFCCOLOURRGB($,{red},{green},{blue})"));
            let shading = records.add(format_args!(
                "IFCSURFACESTYLESHADING({colour},{})",
                Real(1.0 - opacity.0)
            ));
            style = records.add(format_args!("IFCSURFACESTYLE($,.BOTH.,({shading}))"));
        }
        if schema == Schema::Ifc2x3 {
            records.add(format_args!("IFCPRESENTATIONSTYLEASSIGNMENT(({style}))"))
        } else {
            style
        }
    });
    records.add(format_args!("IFCSTYLEDITEM({target},({style}),$)"));
}

impl<'a> Faceter<'a> {
    fn write(&mut self, faceting: &Faceting) -> Vec<Ref> {
        let (schema, painting) = (self.rewriter.file.schema, &faceting.painting);
        let item = |body: &Body| {
            let (styles, records) = (&mut self.styles, &mut self.rewriter.edits.records);
            let item = FacetWriter::default().item(records, body, |records, source, face| {
                let own = painting
                    .of(source)
                    .filter(|paint| Some(*paint) != painting.base);
                own.into_iter()
                    .for_each(|paint| style(styles, records, schema, face, paint));
            });
            painting
                .base
                .into_iter()
                .for_each(|paint| style(styles, records, schema, item, paint));
            self.rewriter.add_to_layers(item, faceting.item);
            self.rewriter
                .is_solid
                .insert(item.0, body.kind == BodyKind::Solid);
            item
        };
        faceting.bodies.iter().map(item).collect()
    }

    /// A context like a representation's that states a precision which the items keep, if its own does not.
    fn finer_context(&mut self, representation: Entity<'a>, items: &[Faceting]) -> Option<Ref> {
        let precision = Real(items.iter().find_map(|item| item.finer)?.length());
        let parent = |context: &Entity<'a>| context.attributes::<7>()[6].entity().ok();
        let root = std::iter::successors(representation.first().entity().ok(), parent)
            .take(8)
            .last()?;
        let (file, edits) = (self.rewriter.file, &mut self.rewriter.edits);
        let add = || {
            let [.., axes, north] = root
                .attributes::<6>()
                .map(|value| value.id().map_or("$".into(), |id| Ref(id).to_string()));
            let model = edits.records.add(format_args!(
                "IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,{precision},{axes},{north})"
            ));
            let listings = file
                .document
                .all(Kind::Project)
                .map(|project| project.attributes::<8>()[7]);
            for listing in
                listings.filter(|listing| listing.existing().any(|context| context.id == root.id))
            {
                edits.extend_list(listing, model);
            }
            edits.records.add(format_args!(
                "IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,{model},$,.MODEL_VIEW.,$)"
            ))
        };
        Some(*self.finer_contexts.entry(root.id).or_insert_with(add))
    }

    /// Mapped items stay, so that what was shared is shared still.
    fn replace_items(&mut self, representation: Entity<'a>, items: &[Faceting]) {
        let changing = items.iter().filter(|item| !item.bodies.is_empty());
        let new: Map<u64, Vec<Ref>> = changing.map(|item| (item.item, self.write(item))).collect();
        if !new.is_empty() {
            let old = self.rewriter.edits.ids_in(items_of(representation));
            let ids = old
                .into_iter()
                .flat_map(|id| new.get(&id).cloned().unwrap_or(vec![Ref(id)]));
            self.rewriter.edits.set(items_of(representation), list(ids));
            self.rewriter.retype(representation);
            if let Some(context) = self.finer_context(representation, items) {
                self.rewriter.edits.set(representation.first(), context);
            }
        }
    }

    /// Gives a product a body of its own. Returns false, and changes nothing, if there is nothing to give it.
    fn replace_body(&mut self, shape: &CutShape<'a>, items: &[Faceting]) -> bool {
        let slot = shape.product.attributes::<7>()[6];
        let (Ok(definition), Ok(old)) = (slot.entity(), body_representations(shape.product)) else {
            return false;
        };
        let Some(context) = old
            .first()
            .and_then(|body| body.first().id())
            .filter(|_| items.iter().any(|item| !item.bodies.is_empty()))
        else {
            return false;
        };
        let context = self.finer_context(old[0], items).unwrap_or(Ref(context));
        let new = list(items.iter().flat_map(|item| self.write(item)));
        let solids = items
            .iter()
            .flat_map(|item| &item.bodies)
            .map(|body| body.kind == BodyKind::Solid);
        let kind = representation_type(solids, self.rewriter.file.schema);
        let body = self.rewriter.edits.records.add(format_args!(
            "IFCSHAPEREPRESENTATION({context},'Body',{kind},{new})"
        ));
        self.rewriter.add_to_layers(body, old[0].id);
        let listing = definition.attributes::<3>()[2];
        let others = listing
            .existing()
            .filter(|other| old.iter().all(|replaced| replaced.id != other.id))
            .map(|other| Ref(other.id));
        let representations = list(others.chain([body]));
        if self.rewriter.users(definition) <= 1 {
            self.rewriter.edits.set(listing, representations);
        } else {
            let own = self.rewriter.edits.records.add(format_args!(
                "IFCPRODUCTDEFINITIONSHAPE($,$,{representations})"
            ));
            self.rewriter.edits.set(slot, own);
        }
        true
    }
}
