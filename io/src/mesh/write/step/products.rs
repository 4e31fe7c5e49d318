//! The product structure: one assembly, in which each product is one occurrence of a part.
//!
//! Products that show one shape in one colour share a part. A product that shows several has a part
//! of its own, which maps them.

use std::io;

use brepsmith_kernel::Transform;
use brepsmith_kernel::internal::body::Precision;

use super::brep::{self, Written};
use super::file::File;
use super::shape::Brep;
use super::styles::Styles;
use crate::ProductInfo;
use crate::collections::Map;
use crate::scene::{Assembly, Instance, Paint, PlacedProduct};
use crate::step::text::quote;
use crate::step::write::{Ref, list};

/// A shape, and the colour of its faces that have none.
type Look = (usize, Option<Paint>);

/// A part or the assembly.
#[derive(Clone, Copy)]
struct Part {
    definition: Ref,
    representation: Ref,
    /// The axes at its origin.
    axes: Ref,
}

/// The id, name and description of a product, in quotes.
struct Label(String);

impl Label {
    fn new(texts: [&str; 3]) -> Self {
        Self(texts.map(quote).join(","))
    }

    /// A product with no name goes by its type, or it would take the name of a part that it shares.
    fn name_of(info: &ProductInfo) -> &str {
        let name = info.name().filter(|name| !name.is_empty());
        name.unwrap_or(&info.type_name)
    }

    fn of(info: &ProductInfo) -> Self {
        Self::new([&info.guid, Self::name_of(info), &info.type_name])
    }
}

struct Writer<'a, 'b> {
    file: &'a mut File<'b>,
    shapes: &'a [Brep],
    styles: Styles<'a>,
    /// That of products, and that of their definitions.
    contexts: [Ref; 2],
    written: Map<Look, Written>,
    /// The REPRESENTATION_MAP of each representation that has one.
    maps: Map<Ref, Ref>,
    parts: Map<Look, Part>,
    products: Vec<Ref>,
}

pub(super) fn write(file: &mut File, assembly: &Assembly<Brep>, name: &str) -> io::Result<()> {
    let application =
        file.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
    file.add(format_args!(
        "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
    ));
    let contexts = [
        format!("PRODUCT_CONTEXT('',{application},'mechanical')"),
        format!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"),
    ];
    let mut writer = Writer {
        contexts: contexts.map(|record| file.add(record)),
        file,
        shapes: &assembly.shapes,
        styles: Styles::new(&assembly.style_names),
        written: Map::default(),
        maps: Map::default(),
        parts: Map::default(),
        products: Vec::new(),
    };
    match &assembly.products[..] {
        [only] if placement_of(only) == Transform::identity() => _ = writer.part(only)?,
        all => writer.assembly(all, name)?,
    }
    let products = list(writer.products);
    file.add(format_args!(
        "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,{products})"
    ));
    Ok(())
}

/// Where the part of a product is.
fn placement_of(product: &PlacedProduct) -> Transform {
    let first = product.instances.first();
    first.map_or(Transform::identity(), |own| own.transform)
}

impl Writer<'_, '_> {
    fn assembly(&mut self, products: &[PlacedProduct], name: &str) -> io::Result<()> {
        let mut placed = Vec::new();
        for product in products {
            let part = self.part(product)?;
            placed.push((part, self.file.placement(&placement_of(product))));
            self.file.drain()?;
        }
        let instances = products.iter().flat_map(|own| &own.instances);
        let items = placed.iter().map(|(_, axes)| *axes);
        let whole = self.holder(&Label::new([name, name, ""]), items, instances);
        for (product, (part, axes)) in products.iter().zip(placed) {
            self.occurrence(&product.info, whole, part, axes);
            self.file.drain()?;
        }
        Ok(())
    }

    fn occurrence(&mut self, info: &ProductInfo, whole: Part, part: Part, axes: Ref) {
        // Some readers take the description for the name, if there is one.
        let Label(label) = Label::new([&info.guid, Label::name_of(info), ""]);
        let usage = self.file.add(format_args!(
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE({label},{},{},$)",
            whole.definition, part.definition
        ));
        let shape = self
            .file
            .add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
        let motion = self.file.add(format_args!(
            "ITEM_DEFINED_TRANSFORMATION('','',{},{axes})",
            part.axes
        ));
        let relation = self.file.add(format_args!(
            "(REPRESENTATION_RELATIONSHIP('','',{},{})\
             REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})\
             SHAPE_REPRESENTATION_RELATIONSHIP())",
            part.representation, whole.representation
        ));
        self.file.add(format_args!(
            "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{shape})"
        ));
    }

    /// Writes the shape of an instance, unless that has been done.
    fn look(&mut self, instance: &Instance) -> io::Result<Look> {
        let shape = &self.shapes[instance.shape];
        let look = (instance.shape, instance.paint.filter(|_| shape.takes_paint));
        if !self.written.contains_key(&look) {
            let written = brep::write(self.file, &mut self.styles, shape, look.1)?;
            self.written.insert(look, written);
        }
        Ok(look)
    }

    fn part(&mut self, product: &PlacedProduct) -> io::Result<Part> {
        let label = Label::of(&product.info);
        let [only] = &product.instances[..] else {
            let items = self.mapped_items(product)?;
            return Ok(self.holder(&label, items, &product.instances));
        };
        let look = self.look(only)?;
        if let Some(part) = self.parts.get(&look) {
            return Ok(*part);
        }
        let Written {
            ref representations,
            axes,
            context,
        } = self.written[&look];
        let representation = match representations[..] {
            [only] => only,
            // No one kind of representation holds both solids and surfaces.
            _ => {
                let both = format!("SHAPE_REPRESENTATION('',({axes}),{context})");
                let both = self.file.add(both);
                for own in representations {
                    self.file.add(format_args!(
                        "SHAPE_REPRESENTATION_RELATIONSHIP('','',{both},{own})"
                    ));
                }
                both
            }
        };
        let part = self.define(&label, representation, axes);
        self.parts.insert(look, part);
        Ok(part)
    }

    /// The shapes of a product, placed from where its first one is.
    fn mapped_items(&mut self, product: &PlacedProduct) -> io::Result<Vec<Ref>> {
        let back = placement_of(product).inverse();
        let mut items = Vec::new();
        for instance in &product.instances {
            let look = self.look(instance)?;
            let written = &self.written[&look];
            let target = self.file.placement(&(back * instance.transform));
            for &own in &written.representations {
                let map = self.maps.entry(own).or_insert_with(|| {
                    let axes = written.axes;
                    self.file
                        .add(format_args!("REPRESENTATION_MAP({axes},{own})"))
                });
                let item = format!("MAPPED_ITEM('',{map},{target})");
                items.push(self.file.add(item));
            }
            self.file.drain()?;
        }
        Ok(items)
    }

    /// A product that only places shapes. It is as certain as the least certain of them.
    fn holder<'i>(
        &mut self,
        label: &Label,
        items: impl IntoIterator<Item = Ref>,
        shown: impl IntoIterator<Item = &'i Instance>,
    ) -> Part {
        let precisions = shown
            .into_iter()
            .map(|own| self.shapes[own.shape].precision);
        let coarsest = precisions.map(Precision::length).reduce(f64::max);
        let context = self.file.context(Precision::new(coarsest, 1.0).length());
        let axes = self.file.placement(&Transform::identity());
        let items = list([axes].into_iter().chain(items));
        let representation = self
            .file
            .add(format_args!("SHAPE_REPRESENTATION('',{items},{context})"));
        self.define(label, representation, axes)
    }

    fn define(&mut self, Label(label): &Label, representation: Ref, axes: Ref) -> Part {
        let (file, [of_products, of_definitions]) = (&mut *self.file, self.contexts);
        let product = file.add(format_args!("PRODUCT({label},({of_products}))"));
        let version = file.add(format_args!(
            "PRODUCT_DEFINITION_FORMATION('','',{product})"
        ));
        let definition = file.add(format_args!(
            "PRODUCT_DEFINITION('design','',{version},{of_definitions})"
        ));
        let shape = file.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        file.add(format_args!(
            "SHAPE_DEFINITION_REPRESENTATION({shape},{representation})"
        ));
        self.products.push(product);
        Part {
            definition,
            representation,
            axes,
        }
    }
}
