//! The items of a model: reading their shells, and putting edited ones back.

use brepsmith_kernel::internal::body::{Body, BodyKind, Precision, join};
use brepsmith_kernel::internal::math::point_key;
use brepsmith_kernel::internal::repair::Mended;
use brepsmith_kernel::internal::soup::Soup;
use brepsmith_kernel::{CheckOptions, Closure, Shell};

use super::{Model, Source};
use crate::ProductInfo;
use crate::cad::{CadItem, CadModel};
use crate::collections::Map;
use crate::error::{Error, Result};
use crate::ifc::IfcFile;
use crate::ifc::write::rewriter::Rewriter;
use crate::mesh::MeshObject;
use crate::report::ItemReport;
use crate::scene::scaling;
use crate::step::Entity;

/// Geometry that is made of faces: a B-rep, a surface model, a face set, a shell that none of those
/// uses, or an object of a mesh file.
#[derive(Clone, Copy)]
pub struct Item<'a>(Stored<'a>, &'a Model);

#[derive(Clone, Copy)]
enum Stored<'a> {
    Ifc(&'a IfcFile, Entity<'a>),
    Cad(&'a CadModel, &'a CadItem),
    /// With metres in the file's unit.
    Mesh(&'a MeshObject, f64),
}

impl Item<'_> {
    /// Its entity id; in a mesh file, the number of its object, from 1. In the n-th file that a
    /// STEP file refers to, it is n × 10⁹ more.
    pub fn id(self) -> u64 {
        match self.0 {
            Stored::Ifc(_, entity) => entity.id,
            Stored::Cad(_, item) => item.id,
            Stored::Mesh(object, _) => object.info.id,
        }
    }

    /// Its type, such as `IfcFacetedBrep` or `MANIFOLD_SOLID_BREP`; `Mesh` in a mesh file.
    pub fn type_name(self) -> String {
        match self.0 {
            Stored::Ifc(_, entity) => entity.type_name().into_owned(),
            Stored::Cad(model, item) => model.type_name(item),
            Stored::Mesh(object, _) => object.info.type_name.clone(),
        }
    }

    /// The products that use it, directly or through mapped items and booleans.
    pub fn products(self) -> Vec<ProductInfo> {
        match self.0 {
            Stored::Ifc(file, entity) => file.usage().products(entity.id),
            Stored::Cad(model, item) => model.products(item),
            Stored::Mesh(object, _) => vec![object.info.clone()],
        }
    }

    /// Its shells as written, a solid's outer one first, in metres and its own coordinates. Each
    /// call reads them anew, with the same keys. Their [tolerance](Shell::tolerance) is the file's
    /// precision, but at most 0.1 mm.
    ///
    /// A face's source is the id of its entity, or in a face set or mesh its index from 0. Curved
    /// faces come as triangles, and faces that cannot be read are left out; [`Self::check`] names
    /// those.
    ///
    /// # Errors
    /// If the item cannot be read at all.
    pub fn shells(self) -> Result<Vec<Shell>> {
        let (body, precision) = match self.0 {
            Stored::Ifc(file, entity) => (
                file.subject(entity).polygons()?.body,
                file.precision_of(entity.id),
            ),
            Stored::Cad(model, item) => model.body(item)?,
            Stored::Mesh(object, unit) => (object.body.clone(), Precision::new(None, unit)),
        };
        let in_metres = |(mut shell, _): (Shell, Closure)| {
            shell.transform(&scaling(precision.unit()))?;
            shell.set_tolerance(precision.thinness() * precision.unit())?;
            Ok(shell)
        };
        body.shells.into_iter().map(in_metres).collect()
    }

    /// Its topology and findings.
    pub fn check(self, options: &CheckOptions) -> ItemReport {
        let mut reports = [self.examine(options)];
        self.1.locate(&mut reports);
        self.1.try_repair(&mut reports, options);
        let [report] = reports;
        report
    }

    /// The same with no positions, and no trial of a repair.
    pub(super) fn examine(self, options: &CheckOptions) -> ItemReport {
        match self.0 {
            Stored::Ifc(file, entity) => file.check_item(entity, options),
            Stored::Cad(model, item) => model.check(item, options),
            Stored::Mesh(object, unit) => object.check(unit, options),
        }
    }
}

impl std::fmt::Debug for Item<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Item(#{} {})", self.id(), self.type_name())
    }
}

impl Model {
    /// Every item, whether or not a product uses it, in the order of ids.
    pub fn items(&self) -> impl ExactSizeIterator<Item = Item<'_>> {
        let items: Vec<Item> = match &self.source {
            Source::Ifc(file) => file
                .usage()
                .items
                .iter()
                .filter_map(|&id| self.item(id))
                .collect(),
            Source::Cad(model) => model
                .items()
                .map(|item| Item(Stored::Cad(model, item), self))
                .collect(),
            Source::Mesh(file, _) => file
                .objects
                .iter()
                .map(|object| Item(Stored::Mesh(object, file.unit), self))
                .collect(),
        };
        items.into_iter()
    }

    /// The item with an id.
    pub fn item(&self, id: u64) -> Option<Item<'_>> {
        Some(Item(
            match &self.source {
                Source::Ifc(file) => Stored::Ifc(
                    file,
                    file.document
                        .find(id)
                        .filter(|_| file.usage().items.binary_search(&id).is_ok())?,
                ),
                Source::Cad(model) => Stored::Cad(model, model.item(id)?),
                Source::Mesh(file, _) => Stored::Mesh(file.object(id)?, file.unit),
            },
            self,
        ))
    }

    /// Gives an item other shells, in the form of [`Item::shells`]. It keeps its id, type, style
    /// and layer, and so do the faces and points that did not change. The shells are not checked.
    /// Each call indexes the file again.
    ///
    /// # Errors
    /// If there is no such item, it is IFC with curved faces or a texture, there is no shell or an
    /// empty one, or a loop has fewer than three corners.
    pub fn set_shells(&mut self, id: u64, shells: &[impl AsRef<Shell>]) -> Result<()> {
        let shells: Vec<&Shell> = shells.iter().map(AsRef::as_ref).collect();
        if shells.is_empty() || shells.iter().any(|shell| shell.faces().len() == 0) {
            return Err(Error::usage(
                "an item needs at least one shell, and each shell a face",
            ));
        }
        if shells
            .iter()
            .flat_map(|shell| shell.loops())
            .any(|ring| ring.half_edges().nth(2).is_none())
        {
            return Err(Error::usage("each loop needs at least three corners"));
        }
        match self
            .item(id)
            .ok_or_else(|| Error::usage(format!("there is no item #{id}")).in_file(&self.path))?
            .0
        {
            Stored::Ifc(file, entity) => {
                let old = crate::geometry::brep::read(entity)?;
                if old.curved {
                    return Err(Error::usage(format!(
                        "{entity} has curved faces, which polygons cannot replace"
                    )));
                }
                let body = like(&old.body, &shells, file.unit_of(id));
                let mut rewriter = Rewriter::new(file)?;
                rewriter.replace_item(entity, &[old], &Mended::from(body).bodies)?;
                self.set_text(rewriter.finish())
            }
            Stored::Cad(model, item) => {
                let body = like(&model.body(item)?.0, &shells, item.unit());
                if let Source::Cad(model) = &mut self.source {
                    model.replace(id, body);
                    self.changed = true;
                }
                Ok(())
            }
            Stored::Mesh(object, unit) => {
                let body = like(&object.body, &shells, unit);
                if let Source::Mesh(file, original) = &mut self.source {
                    let index = file.objects.partition_point(|object| object.info.id < id);
                    (file.objects[index].body, *original, self.changed) = (body, None, true);
                }
                Ok(())
            }
        }
    }
}

/// Shells in metres as a body like `old`, in its unit. A point that did not move gets its old
/// coordinates to the bit.
fn like(old: &Body, shells: &[&Shell], unit: f64) -> Body {
    let points = old
        .iter()
        .flat_map(Shell::vertices)
        .map(|vertex| vertex.point());
    let known: Map<_, _> = points
        .map(|point| (point_key(&(scaling(unit) * point)), point))
        .collect();
    let in_file_unit = |shell: &Shell| {
        let mut soup = Soup::from(shell);
        soup.points.iter_mut().for_each(|point| {
            *point = known
                .get(&point_key(point))
                .copied()
                .unwrap_or(*point / unit)
        });
        soup.stitch()
    };
    let closure = |index: usize| {
        old.shells
            .get(index)
            .or(old.shells.last())
            .map_or(Closure::Open, |(_, closure)| *closure)
    };
    match old.kind {
        BodyKind::Mesh => Body::single(
            old.kind,
            in_file_unit(&join(shells.iter().copied(), true)),
            closure(0),
        ),
        kind => Body {
            kind,
            shells: shells
                .iter()
                .enumerate()
                .map(|(index, shell)| (in_file_unit(shell), closure(index)))
                .collect(),
        },
    }
}
