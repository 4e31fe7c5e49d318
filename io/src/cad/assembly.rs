//! From a model to its products in place.

use std::sync::atomic::{AtomicU64, Ordering};

use brepsmith_kernel::internal::modelling::Modeller;
use brepsmith_kernel::{Bounds, Resolution};
use rayon::prelude::*;

use super::file::Recoloured;
use super::model::CadModel;
use super::occurrences::{Look, Occurrence};
use crate::collections::Map;
use crate::error::Result;
use crate::fault::Fault;
use crate::geometry::{GeometryFile, Reader, advanced};
use crate::scene::{
    Assembly, Instance, Outline, Paint, Piece, PlacedProduct, condensed, triangle_count,
};
use crate::step::Entity;
use crate::{Diagnostic, MeshOptions, ProductInfo, Progress, Unit};

impl CadModel {
    /// Each part and assembly in each of its places.
    pub fn product_infos(&self) -> impl Iterator<Item = &ProductInfo> {
        self.occurrences().all.iter().map(|own| &own.info)
    }

    /// How many of those have a shape.
    pub fn product_count(&self) -> usize {
        let all = self.occurrences().all.iter();
        all.filter(|own| !own.instances.is_empty()).count()
    }

    /// What is wrong with the way that parts are shaped, placed and referred to.
    pub fn structure_diagnostics(&self) -> Vec<Diagnostic> {
        let all = self.occurrences().all.iter();
        all.flat_map(|own| self.faults_of(own)).collect()
    }

    fn faults_of(&self, occurrence: &Occurrence) -> Vec<Diagnostic> {
        let nodes = occurrence.faulty.iter().map(|&node| &self.graph.0[node]);
        let faults = nodes.flat_map(|node| {
            let own = node.faults.iter().cloned();
            own.map(|fault| self.files[node.file].own(fault))
        });
        let faults = condensed(faults.collect(), "entities of this part").into_iter();
        faults.map(|own| own.affecting(&occurrence.info)).collect()
    }

    /// The assembly that each product is in.
    pub fn outline(&self) -> Outline {
        let all = &self.occurrences().all;
        let pair = |own: &Occurrence| Some((own.info.id, all[own.parent?].info.clone()));
        Outline {
            parents: all.iter().filter_map(pair).collect(),
            ..Outline::default()
        }
    }

    /// Shapes and placements are in `unit`. `encode` is given each shape once, on any thread.
    pub fn assemble<T: Send>(
        &self,
        options: &MeshOptions,
        unit: Unit,
        progress: &Progress,
        encode: impl Fn(&[Piece]) -> T + Sync,
    ) -> Result<Assembly<T>> {
        let (mut assembly, looks) = self.plan(options);
        let simplify = assembly.simplifying(options, unit, looks.len())?;
        let (limits, triangles) = (self.files[0].limits, AtomicU64::new(0));
        progress.start(looks.len());
        let shape = |(index, look): (usize, &&Look)| {
            // Past the limit nothing more is built, since the model will be refused.
            if triangles.load(Ordering::Relaxed) > limits.max_triangles {
                return Err(limits.too_many_triangles("its shapes have"));
            }
            let (mut pieces, mut faults, own_unit) = self.build(look, &options.resolution);
            triangles.fetch_add(triangle_count(&pieces), Ordering::Relaxed);
            let distance = simplify.as_ref().map(|all| all[index]);
            Piece::finish(&mut pieces, own_unit / unit.metres(), distance, &mut faults);
            let file = &self.files[self.graph.0[look.node].file];
            let faults = faults.into_iter().map(|fault| file.own(fault)).collect();
            progress.advance();
            Ok((encode(&pieces), condensed(faults, "entities of this shape")))
        };
        let built: Result<Vec<_>> = looks
            .par_iter()
            .enumerate()
            .with_max_len(1)
            .map(shape)
            .collect();
        if triangles.into_inner() > limits.max_triangles {
            return Err(limits.too_many_triangles("its shapes have"));
        }
        assembly.complete(built?, unit);
        Ok(assembly)
    }

    /// The products that the options choose, with no shapes yet, and the look of each shape.
    fn plan<T>(&self, options: &MeshOptions) -> (Assembly<T>, Vec<&Look>) {
        let occurrences = self.occurrences();
        let (mut assembly, mut looks) = (Assembly::of(Vec::new(), Vec::new()), Vec::new());
        let (mut are_chosen, mut indices) = (Vec::new(), Map::default());
        for own in &occurrences.all {
            let is_chosen = options.guids.is_empty()
                || options.guids.contains(&own.info.guid)
                || own.parent.is_some_and(|parent| are_chosen[parent]);
            are_chosen.push(is_chosen);
            if !is_chosen {
                continue;
            }
            assembly.diagnostics.extend(self.faults_of(own));
            let instance = |instance: &Instance| Instance {
                shape: *indices.entry(instance.shape).or_insert_with(|| {
                    looks.push(&occurrences.looks[instance.shape]);
                    looks.len() - 1
                }),
                ..*instance
            };
            let instances: Vec<_> = own.instances.iter().map(instance).collect();
            if !instances.is_empty() {
                let info = own.info.clone();
                assembly.products.push(PlacedProduct { info, instances });
            }
        }
        (assembly, looks)
    }

    /// The pieces of a shape, what went wrong, and metres in their unit.
    fn build(
        &self,
        look: &Look,
        resolution: &Resolution,
    ) -> (Vec<Piece<'static>>, Vec<Fault>, f64) {
        let node = &self.graph.0[look.node];
        let Some(shape) = &node.shape else {
            return (Vec::new(), Vec::new(), 1.0);
        };
        let file = Recoloured {
            file: &self.files[node.file],
            overrides: &look.overrides,
        };
        let (unit, paint) = (shape.context.precision.unit(), file.paint_of(node.id));
        let items = shape.items.iter().map(|&id| self.entity(node.file, id));
        let items: Vec<Entity> = items.collect();
        let reader = |resolution: &Resolution| Reader::new(&file, shape.context, resolution);
        let resolution = Modeller::fitted(resolution, || {
            let boxes = items
                .iter()
                .filter_map(|&item| advanced::extent(&mut reader(resolution), item));
            Some(boxes.reduce(|a, b| Bounds::union(&a, &b))?.size().norm() * unit)
        });
        let generated = AtomicU64::new(0);
        let afford = |reader: &Reader| {
            let whole = self.entity(node.file, node.id);
            reader.afford(generated.load(Ordering::Relaxed), whole)
        };
        let each = |&item: &Entity| {
            let mut reader = reader(&resolution);
            let pieces = match afford(&reader) {
                Ok(()) => self.pieces(&mut reader, node.file, item, paint),
                Err(_) => Vec::new(),
            };
            generated.fetch_add(reader.generated, Ordering::Relaxed);
            (pieces, reader.faults)
        };
        let (pieces, faults): (Vec<_>, Vec<_>) = items.par_iter().map(each).unzip();
        match afford(&reader(&resolution)) {
            Ok(()) => (
                pieces.into_iter().flatten().collect(),
                faults.concat(),
                unit,
            ),
            Err(fault) => (Vec::new(), vec![fault], unit),
        }
    }

    /// Of an item as it now is, and of those that a repair has split from it.
    fn pieces<'a>(
        &'a self,
        reader: &mut Reader<'a>,
        file: usize,
        entity: Entity<'a>,
        outer: Option<Paint>,
    ) -> Vec<Piece<'static>> {
        let item = self.ids.get(&(file, entity.id)).map(|id| &self.items[id]);
        let mut pending = Vec::from_iter(item.filter(|own| own.replaced.is_some()));
        if pending.is_empty() {
            let mut pieces = reader.pieces(entity, outer);
            if entity.kind().is_tessellated() {
                // Each face may have its own copies of the points of its edges.
                let precision = Some(reader.modeller.precision);
                pieces
                    .iter_mut()
                    .for_each(|own| own.close_cracks(precision));
            }
            return pieces;
        }
        let mut pieces = Vec::new();
        while let Some(item) = pending.pop() {
            pending.extend(item.added.iter().rev().map(|id| &self.items[id]));
            if let Ok(read) = self.polygons(item) {
                pieces.extend(reader.pieces_of(entity, read, outer));
            }
        }
        pieces
    }
}
