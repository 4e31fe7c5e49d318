//! Mesh formats.

pub(crate) mod read;
pub(crate) mod write;

use std::borrow::Cow;

use brepsmith_kernel::internal::body::{Body, BodyKind, Precision, join};
use brepsmith_kernel::{CheckOptions, Closure, RepairOptions, Shell};

use crate::collections::group_by_key;
use crate::report::{Change, FindingReport, ItemReport, ShellReport};
use crate::{Diagnostic, ProductInfo};

/// The objects of a mesh file, in the file's unit. Each is one item and one product, numbered from
/// 1.
pub(crate) struct MeshFile {
    pub objects: Vec<MeshObject>,
    /// Metres in its unit.
    pub unit: f64,
    /// What it is checked at; `None` for shapes that were built in code, and have their own
    /// tolerance.
    pub precision: Option<Precision>,
    pub diagnostics: Vec<Diagnostic>,
}

pub(crate) struct MeshObject {
    pub info: ProductInfo,
    /// A mesh is taken to be meant as closed, until repair finds that it is a sheet. A face's
    /// source is its index in the file.
    pub body: Body,
}

impl MeshObject {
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

    /// A mesh format cannot keep apart bodies that touch, so the result is one shell that is closed
    /// and one that is not.
    pub fn repair(&mut self, unit: f64, options: &RepairOptions) -> Option<Change> {
        if !matches!(self.body.shells[..], [(_, Closure::Closed)]) {
            return None;
        }
        let mended = self.body.repair(Precision::new(None, unit), options)?;
        let shells = mended
            .bodies
            .into_iter()
            .flat_map(|mended| mended.body.shells);
        let as_one = |mut alike: Vec<(Shell, Closure)>| match alike.len() {
            1 => alike.remove(0),
            _ => (
                join(alike.iter().map(|(shell, _)| shell), false),
                alike[0].1,
            ),
        };
        let joined: Vec<_> = group_by_key(shells.map(|shell| (shell.1, shell)))
            .into_iter()
            .map(as_one)
            .collect();
        let marked_open = joined.iter().any(|(_, closure)| *closure == Closure::Open);
        (marked_open || !mended.actions.is_empty()).then(|| {
            self.body.shells = joined;
            Change {
                item: self.info.id,
                actions: mended.actions,
                added: Vec::new(),
                absorbed: Vec::new(),
                marked_open,
            }
        })
    }
}
