//! An IFC file as a whole.

mod alignments;
pub(super) mod contexts;
mod map;
pub(super) mod materials;
pub(super) mod measures;
mod referrers;
pub(super) mod structure;
mod styles;
mod units;
mod usage;

use std::sync::OnceLock;

use crate::collections::{Map, Set};
use crate::error::{Error, Result};
use crate::geometry::Routes;
use crate::schema::{Kind, Schema};
use crate::step::{Document, Entity, Names, Value};
use crate::{Diagnostic, Limits, ProductInfo, ReadOptions};

/// An indexed IFC file, with what all readers of it need.
pub(crate) struct IfcFile {
    pub document: Document,
    /// The released schema that is nearest to the file's.
    pub schema: Schema,
    units: units::UnitTable,
    pub limits: Limits,
    names: Names,
    usage: OnceLock<usage::Usage>,
    referrers: OnceLock<Vec<(u64, u64)>>,
    unused_faces: OnceLock<Set<u64>>,
    styles: OnceLock<styles::Styles>,
    routes: Routes,
    homes: OnceLock<Map<u64, u64>>,
}

impl IfcFile {
    pub fn new(mut document: Document, options: &ReadOptions) -> Result<Self> {
        let schema = match document.schema.as_deref() {
            _ if document.is_ifc2x3() => Schema::Ifc2x3,
            Some(name) if name.starts_with("IFC4X3") => Schema::Ifc4x3,
            Some(name) if name.starts_with("IFC") => Schema::Ifc4,
            Some(name) if !name.is_empty() => {
                return Err(Error::format(format!(
                    "this is a STEP file with the schema {name}, not IFC, but its entities are IFC's"
                )));
            }
            _ if document
                .all(Kind::Project)
                .chain(document.all(Kind::Product))
                .next()
                .is_some() =>
            {
                Schema::Ifc4
            }
            _ if document.data_end.is_none() => {
                return Err(Error::format(
                    "the file is truncated: it ends in its header",
                ));
            }
            _ => {
                return Err(Error::format(
                    "this STEP file names no schema and holds no product",
                ));
            }
        };
        let mut said = Vec::new();
        let units = units::UnitTable::read(&document, &mut said);
        let is_product = |entity: &Entity| entity.part("IfcProduct").is_some();
        let unread = document.all(Kind::Complex).filter(is_product);
        said.extend(unread.map(|product| product.unsupported("a product").into()));
        document.diagnostics.append(&mut said);
        Ok(Self {
            document,
            schema,
            units,
            limits: options.limits,
            names: Names::new(options.encoding.as_deref())?,
            usage: OnceLock::new(),
            referrers: OnceLock::new(),
            unused_faces: OnceLock::new(),
            styles: OnceLock::new(),
            routes: Routes::default(),
            homes: OnceLock::new(),
        })
    }

    /// What is wrong with the file as a whole, and whether names read so far needed a guess.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.document
            .diagnostics
            .iter()
            .cloned()
            .chain(self.names.guess())
            .collect()
    }

    /// A string attribute as text.
    pub fn text(&self, value: Value) -> Option<String> {
        self.names.text(value)
    }

    /// A type that is not known is one if it has a shape, or a placement and a shape that is lost.
    pub fn is_product(&self, entity: Entity) -> bool {
        if entity.kind() != Kind::Rooted {
            return matches!(entity.kind(), Kind::Product | Kind::Grid);
        }
        let [.., placement, shape] = entity.attributes::<7>();
        let kind = |value: Value| Some(self.document.find(value.id()?)?.kind());
        match kind(shape) {
            Some(kind) => kind == Kind::ProductDefinitionShape,
            None => shape.id().is_some() && kind(placement) == Some(Kind::LocalPlacement),
        }
    }

    /// Every product, in the order of ids.
    pub fn products(&self) -> Vec<Entity<'_>> {
        let mut products: Vec<Entity> = [Kind::Product, Kind::Grid, Kind::Rooted]
            .into_iter()
            .flat_map(|kind| self.document.all(kind))
            .filter(|entity| self.is_product(*entity))
            .collect();
        products.sort_by_key(|product| product.id);
        products
    }

    pub fn product_info(&self, product: Entity) -> ProductInfo {
        let [guid, _, name] = product.attributes();
        ProductInfo {
            id: product.id,
            guid: self.text(guid).unwrap_or_default(),
            type_name: product.type_name().into_owned(),
            name: self.text(name),
        }
    }
}
