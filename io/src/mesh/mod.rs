//! Mesh formats.

pub(crate) mod read;
mod repair;
mod three_mf;
pub(crate) mod write;

use std::borrow::Cow;

use brepsmith_kernel::internal::body::{Body, BodyKind, Precision, join};
use brepsmith_kernel::{CheckOptions, Closure, Shell};

use crate::collections::Map;
use crate::report::{FindingReport, ItemReport, ShellReport};
use crate::scene::Painting;
use crate::{Diagnostic, MeshOptions, ProductInfo};

/// The objects of a mesh file, in the file's unit. Each is one item and one product, in the
/// order of their ids, which start at 1.
pub(crate) struct MeshFile {
    pub objects: Vec<MeshObject>,
    /// Metres in its unit.
    pub unit: f64,
    /// What it is checked at; `None` for shapes that were built in code, and have their own
    /// tolerance.
    pub precision: Option<Precision>,
    pub diagnostics: Vec<Diagnostic>,
    /// The name of each material that has one, by the number in its paint.
    pub materials: Map<u64, String>,
    /// Whether it has textures, or coordinates for them, which are not read.
    pub is_textured: bool,
}

impl MeshFile {
    /// Whether its shapes were built in code.
    pub fn is_built(&self) -> bool {
        self.precision.is_none()
    }

    pub fn chosen(&self, options: &MeshOptions) -> impl Iterator<Item = &MeshObject> {
        let is_chosen =
            |own: &&MeshObject| options.guids.is_empty() || options.guids.contains(&own.info.guid);
        self.objects.iter().filter(is_chosen)
    }

    pub fn object(&self, id: u64) -> Option<&MeshObject> {
        let index = self
            .objects
            .binary_search_by_key(&id, |object| object.info.id);
        Some(&self.objects[index.ok()?])
    }
}

pub(crate) struct MeshObject {
    pub info: ProductInfo,
    /// A mesh is taken to be meant as closed, unless 3MF says otherwise or repair finds that it is
    /// a sheet. A face's source is its index in the file.
    pub body: Body,
    pub painting: Painting,
    /// The id of the object that a repair split it from, or else its own.
    pub origin: u64,
}

impl MeshObject {
    pub fn new(info: ProductInfo, shell: Shell, closure: Closure) -> Self {
        Self {
            origin: info.id,
            info,
            body: Body::single(BodyKind::Mesh, shell, closure),
            painting: Painting::default(),
        }
    }

    /// All its faces as one shell.
    pub fn shell(&self) -> Cow<'_, Shell> {
        match &self.body.shells[..] {
            [(shell, _)] => Cow::Borrowed(shell),
            _ => Cow::Owned(join(self.body.iter(), false)),
        }
    }

    pub fn check(&self, unit: f64, options: &CheckOptions) -> ItemReport {
        let (id, mut shells, mut findings) = (self.info.id, Vec::new(), Vec::new());
        for (index, (shell, closure)) in self.body.shells.iter().enumerate() {
            let (own, topologies) = Body::single(BodyKind::Mesh, shell, *closure)
                .check(Precision::new(None, unit), options);
            shells.push(ShellReport::new(id, shell, &topologies[0], unit));
            findings.extend(own.into_iter().map(|finding| {
                let (mut report, sources) = FindingReport::new(finding, |_| shell, unit);
                report
                    .elements
                    .iter_mut()
                    .for_each(|element| element.0 = index);
                FindingReport {
                    entities: vec![id],
                    faces: sources
                        .iter()
                        .map(|source| source.saturating_add(1))
                        .collect(),
                    ..report
                }
            }));
        }
        ItemReport {
            id,
            type_name: self.info.type_name.clone(),
            products: vec![self.info.clone()],
            shells,
            findings,
        }
    }
}
