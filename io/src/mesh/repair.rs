//! Repairs the objects of a mesh file.
//!
//! Equal points of an object are one vertex, so bodies that touch must become objects of their own.

use brepsmith_kernel::internal::body::{Body, Precision, join};
use brepsmith_kernel::internal::repair::{Mended, Storage, TooTangled};
use brepsmith_kernel::{Closure, RepairOptions, Rule, Severity};
use rayon::prelude::*;

use super::{MeshFile, MeshObject};
use crate::collections::group_by_key;
use crate::message::too_tangled;
use crate::options::checking;
use crate::product::global_id;
use crate::report::{Change, Ledger};
use crate::{Diagnostic, ProductInfo};

impl MeshObject {
    fn mended(&self, unit: f64, options: &RepairOptions) -> Result<Option<Mended>, TooTangled> {
        self.body
            .repair(Precision::new(None, unit), Storage::MeshFile, options)
    }

    /// The rules that it would break after a repair, once it is in a file again; `None` if it would
    /// stay as it is.
    pub fn foresee(&self, unit: f64, options: &RepairOptions) -> Option<Vec<Rule>> {
        let checking = checking(options);
        let findings = self
            .mended(unit, options)
            .ok()??
            .bodies
            .into_iter()
            .flat_map(|mut own| {
                own.body
                    .shells
                    .iter_mut()
                    .for_each(|shell| shell.1 = Closure::Closed);
                own.body.check(Precision::new(None, unit), &checking).0
            });
        Some(findings.map(|finding| finding.rule()).collect())
    }

    fn warning(&self, message: String) -> Diagnostic {
        Diagnostic {
            product: Some(self.info.clone()),
            ..Diagnostic::new(Severity::Warning, message)
        }
    }
}

impl MeshFile {
    /// Mends the objects with some ids, which are sorted. Returns whether any face changed.
    pub fn repair(&mut self, ids: &[u64], options: &RepairOptions, ledger: &mut Ledger) -> bool {
        let each = |object: &MeshObject| match ids.binary_search(&object.info.id) {
            Ok(_) => object.mended(self.unit, options),
            Err(_) => Ok(None),
        };
        let results: Vec<_> = self.objects.par_iter().map(each).collect();
        // A file with no face could not be read again.
        let is_gone = |result: &Result<Option<Mended>, _>| matches!(result, Ok(Some(mended)) if mended.bodies.is_empty());
        if results.iter().all(is_gone) {
            return false;
        }
        let (mut last_id, mut is_changed) =
            (self.objects.last().map_or(0, |last| last.info.id), false);
        for (object, result) in std::mem::take(&mut self.objects).into_iter().zip(results) {
            let Ok(Some(mended)) = result else {
                let left =
                    |_| object.warning(format!("{}; it is left as it was", too_tangled(options)));
                ledger.diagnostics.extend(result.err().map(left));
                self.objects.push(object);
                continue;
            };
            let mut change = Change::of(object.info.id, &object.body, &mended);
            is_changed |= !change.actions.is_empty();
            for (number, own) in mended.bodies.into_iter().enumerate() {
                let mut info = object.info.clone();
                if number > 0 {
                    last_id += 1;
                    change.added.push(last_id);
                    info = further(&info, last_id, number + 1);
                }
                self.objects.push(MeshObject {
                    info,
                    body: own.body,
                    painting: object.painting.clone(),
                    origin: object.origin,
                });
            }
            ledger.record(vec![change], Vec::new());
        }
        self.objects.sort_by_key(|object| object.info.id);
        let lost = "the mended mesh keeps its colours, but not its textures or their coordinates";
        ledger.diagnostics.extend(
            (is_changed && self.is_textured).then(|| Diagnostic::new(Severity::Warning, lost)),
        );
        is_changed
    }

    /// For a format that has no objects: the file with those that a repair split made one again,
    /// and a warning for each; `None` if there are none.
    pub fn rejoined(&self, format: &str) -> Option<Self> {
        self.objects
            .iter()
            .find(|object| object.origin != object.info.id)?;
        let whole = |parts: Vec<&MeshObject>| {
            let (first, shells) = (
                parts[0],
                Vec::from_iter(parts.iter().flat_map(|part| part.body.iter())),
            );
            let parted = (parts.len() > 1)
                .then(|| Body::without_contacts(&shells, Precision::new(None, self.unit)))
                .flatten();
            let outcome = match parted {
                Some(_) => {
                    "they are joined where they share a face, and parted by tiny notches where they only touch"
                }
                None => "they are written as one",
            };
            let warning = (parts.len() > 1).then(|| {
                first.warning(format!("{format} cannot keep apart its bodies that meet, so {outcome}; OBJ, 3MF, glTF and IFC keep them apart"))
            });
            let object = MeshObject::new(
                first.info.clone(),
                parted.unwrap_or_else(|| join(shells, false)),
                Closure::Closed,
            );
            (
                MeshObject {
                    painting: first.painting.clone(),
                    ..object
                },
                warning,
            )
        };
        let families = group_by_key(self.objects.iter().map(|object| (object.origin, object)));
        let (objects, warnings): (Vec<_>, Vec<_>) = families.into_par_iter().map(whole).unzip();
        let diagnostics = self
            .diagnostics
            .iter()
            .cloned()
            .chain(warnings.into_iter().flatten())
            .collect();
        Some(Self {
            objects,
            diagnostics,
            materials: self.materials.clone(),
            ..*self
        })
    }
}

/// Who a further part of an object is.
fn further(whole: &ProductInfo, id: u64, number: usize) -> ProductInfo {
    ProductInfo {
        id,
        guid: global_id(&format!("{} {id}", whole.guid)),
        name: Some(format!(
            "{} ({number})",
            whole.name.as_deref().unwrap_or_default()
        )),
        ..whole.clone()
    }
}
