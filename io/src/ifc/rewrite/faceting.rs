//! The same model with every body as IfcFacetedBrep solids, and its openings cut.

use brepsmith_kernel::internal::{Body, BodyKind, Map, Set, group_by_key, join};
use rayon::prelude::*;

use super::{Rewriter, items_of};
use crate::error::{Diagnostic, Result};
use crate::fault::Fault;
use crate::ifc::facets::{self, FacetWriter, representation_type};
use crate::ifc::plan::{CutShape, Shape, plan};
use crate::ifc::representations::body_representations;
use crate::ifc::{IfcFile, shapes};
use crate::scene::{Paint, Painting, Piece};
use crate::schema::{Kind, Schema};
use crate::step::Entity;
use crate::step::write::{Real, Records, Ref, list};
use crate::{MeshOptions, Progress};

/// The new form of one old item.
struct Faceting {
    item: u64,
    painting: Painting,
    bodies: Vec<Body>,
}

/// The new file, how many products it covers, and what was left as it was.
pub(crate) fn facet(
    file: &IfcFile,
    options: &MeshOptions,
    progress: &Progress,
) -> Result<(Vec<u8>, usize, Vec<Diagnostic>)> {
    let mut options = MeshOptions { include_hidden: true, ..options.clone() };
    options.exclude_types.push("IfcFeatureElementSubtraction".into());
    let mut plan = plan(file, &options);
    progress.start(plan.shapes.len());
    let builder = shapes::Builder::new(file, options.resolution);
    let build = |shape| {
        progress.advance();
        let (pieces, faults) = builder.build(shape);
        (
            group_by_key(pieces.into_iter().map(|piece| (piece.item, piece)))
                .into_iter()
                .map(|own| faceting(file, own))
                .collect(),
            faults,
        )
    };
    let (built, faults): (Vec<Vec<Faceting>>, Vec<Vec<Fault>>) = plan.shapes.par_iter().map(build).unzip();
    builder.finish()?;
    plan.diagnostics.extend(crate::scene::attribute(&plan.products, &faults));

    let mut writer = Faceter { rewriter: Rewriter::new(file)?, styles: Map::default() };
    let (mut cut, mut uncut) = (Vec::new(), Set::default());
    for ((shape, items), faults) in plan.shapes.iter().zip(built).zip(&faults) {
        // A shape with a fault keeps its old form, so that nothing is lost.
        let is_whole = faults.iter().all(|fault| fault.unsupported.is_some() && matches!(shape, Shape::Shared(_)));
        match shape {
            Shape::Shared(shared) if is_whole => writer.replace_items(shared.0.representation, &items),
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
    for opening in cut.into_iter().filter(|opening| !is_filtered && !uncut.contains(&opening.id)) {
        writer.rewriter.edits.set(opening.attributes::<7>()[6], "$");
    }
    Ok((writer.rewriter.finish(), plan.products.len(), plan.diagnostics))
}

fn faceting(file: &IfcFile, pieces: Vec<Piece>) -> Faceting {
    let mut painting = pieces[0].painting.clone();
    for piece in &pieces[1..] {
        painting
            .by_source
            .extend(piece.shell.faces().filter_map(|face| Some((face.source(), piece.painting.of(face.source())?))));
    }
    let shell = join(pieces.iter().map(|piece| &*piece.shell), !pieces.iter().all(|piece| piece.shell.is_watertight()));
    Faceting { item: pieces[0].item, painting, bodies: facets::bodies(shell, file.finest_precision()) }
}

struct Faceter<'a> {
    rewriter: Rewriter<'a>,
    /// What an IfcStyledItem lists for each colour.
    styles: Map<Paint, Ref>,
}

fn style(styles: &mut Map<Paint, Ref>, records: &mut Records, schema: Schema, target: Ref, paint: Paint) {
    let style = *styles.entry(paint).or_insert_with(|| {
        let mut style = Ref(paint.style);
        if paint.style == 0 {
            let [red, green, blue, opacity] = paint.rgba.map(|channel| Real(f64::from(channel) / 255.0));
            let colour = records.add(format_args!("IFCCOLOURRGB($,{red},{green},{blue})"));
            let shading = records.add(format_args!("IFCSURFACESTYLESHADING({colour},{})", Real(1.0 - opacity.0)));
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
                let own = painting.of(source).filter(|paint| Some(*paint) != painting.base);
                own.into_iter().for_each(|paint| style(styles, records, schema, face, paint));
            });
            painting.base.into_iter().for_each(|paint| style(styles, records, schema, item, paint));
            self.rewriter.add_to_layers(item, faceting.item);
            self.rewriter.is_solid.insert(item.0, body.kind == BodyKind::Solid);
            item
        };
        faceting.bodies.iter().map(item).collect()
    }

    /// Mapped items stay, so that what was shared is shared still.
    fn replace_items(&mut self, representation: Entity<'a>, items: &[Faceting]) {
        let is_done = |id: u64| {
            representation
                .document
                .find(id)
                .is_some_and(|old| matches!(old.kind(), Kind::FacetedBrep | Kind::FacetedBrepWithVoids))
        };
        let changing = items.iter().filter(|item| !item.bodies.is_empty() && !is_done(item.item));
        let new: Map<u64, Vec<Ref>> = changing.map(|item| (item.item, self.write(item))).collect();
        if !new.is_empty() {
            let old = self.rewriter.edits.ids_in(items_of(representation));
            let ids = old.into_iter().flat_map(|id| new.get(&id).cloned().unwrap_or(vec![Ref(id)]));
            self.rewriter.edits.set(items_of(representation), list(ids));
            self.rewriter.retype(representation);
        }
    }

    /// Gives a product a body of its own. Returns false, and changes nothing, if there is nothing to give it.
    fn replace_body(&mut self, shape: &CutShape<'a>, items: &[Faceting]) -> bool {
        let slot = shape.product.attributes::<7>()[6];
        let (Ok(definition), Ok(old)) = (slot.entity(), body_representations(shape.product)) else { return false };
        let Some(context) =
            old.first().and_then(|body| body.first().id()).filter(|_| items.iter().any(|item| !item.bodies.is_empty()))
        else {
            return false;
        };
        let new = list(items.iter().flat_map(|item| self.write(item)));
        let solids = items.iter().flat_map(|item| &item.bodies).map(|body| body.kind == BodyKind::Solid);
        let kind = representation_type(solids, self.rewriter.file.schema);
        let body = self
            .rewriter
            .edits
            .records
            .add(format_args!("IFCSHAPEREPRESENTATION({},'Body',{kind},{new})", Ref(context)));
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
            let own = self.rewriter.edits.records.add(format_args!("IFCPRODUCTDEFINITIONSHAPE($,$,{representations})"));
            self.rewriter.edits.set(slot, own);
        }
        true
    }
}
