//! Checks a model, and says where each fault is in the world and whether it can be mended.

use brepsmith_kernel::internal::math::checked;
use brepsmith_kernel::{CheckOptions, Point, RepairOptions, Rule, Severity, Transform};
use rayon::prelude::*;

use super::{Item, Model, Source};
use crate::collections::Map;
use crate::ifc::products::whereabouts::whereabouts;
use crate::ifc::{IfcFile, repair};
use crate::report::{CheckReport, FindingReport, ItemReport, Position};
use crate::schema::Kind;

/// An item with thousands of faults may be in thousands of products. Its findings have this many
/// positions in all, and at least one each.
const MOST_POSITIONS: usize = 100_000;
/// For how many of its entities a finding says where they are in the XML.
const MOST_CITED: usize = 2;

impl Model {
    /// The topology and findings of every item, as it is written.
    pub fn check(&self, options: &CheckOptions) -> CheckReport {
        let mut report = self.check_without_trial(options);
        self.try_repair(&mut report.items, options);
        report
    }

    pub(super) fn check_without_trial(&self, options: &CheckOptions) -> CheckReport {
        let (items, progress): (Vec<Item>, _) = (self.items().collect(), &self.options.progress);
        progress.start(items.len());
        let mut items: Vec<_> = items
            .par_iter()
            .map(|item| item.examine(options))
            .inspect(|_| progress.advance())
            .collect();
        if let Source::Ifc(file) = &self.source {
            let polylines: Vec<_> = file.document.all(Kind::Polyline).collect();
            items.par_extend(
                polylines
                    .par_iter()
                    .filter_map(|polyline| file.check_polyline(*polyline, options)),
            );
            let strays = file.strays().into_par_iter();
            items.par_extend(strays.filter_map(|stray| file.check_stray(stray, options)));
            items.sort_by_key(|item| item.id);
        }
        self.locate(&mut items);
        let mut diagnostics = self.diagnostics();
        if let Source::Cad(model) = &self.source {
            // A part that cannot be reached has not been checked.
            let mut own = model.structure_diagnostics();
            own.retain(|own| own.severity == Severity::Error);
            diagnostics.extend(own);
        }
        CheckReport {
            file: self.path.display().to_string(),
            items,
            diagnostics,
        }
    }

    /// Gives the findings of some items their positions and their lines in the XML, and a polyline
    /// its products.
    pub(super) fn locate(&self, items: &mut [ItemReport]) {
        let faulty: Vec<_> = items
            .iter_mut()
            .filter(|item| !item.findings.is_empty())
            .collect();
        if let (Source::Ifc(file), Some(first)) = (&self.source, faulty.first()) {
            // Every thread will need them at once, and each would find them for itself.
            _ = file.referrers(first.id);
        }
        faulty.into_par_iter().for_each(|item| {
            let (unit, frames) = match &self.source {
                Source::Ifc(file) => {
                    cite_xml(file, item);
                    (file.unit_of(item.id), frames_of(file, item))
                }
                Source::Cad(model) => match model.item(item.id) {
                    Some(own) => (own.unit(), model.frames(own)),
                    None => return,
                },
                Source::Mesh(..) => (
                    1.0,
                    vec![(item.products[0].guid.clone(), Transform::identity())],
                ),
            };
            let most = (MOST_POSITIONS / item.findings.len()).max(1);
            for finding in item
                .findings
                .iter_mut()
                .filter(|finding| finding.has_point())
            {
                let own: Point = finding.at / unit;
                let position = |(guid, frame): &(String, Transform)| {
                    Some(Position {
                        guid: guid.clone(),
                        at: checked(frame * own * unit).ok()?,
                    })
                };
                finding.positions = frames.iter().take(most).filter_map(position).collect();
            }
        });
    }

    /// Says which findings of some items a repair would mend.
    pub(super) fn try_repair(&self, items: &mut [ItemReport], options: &CheckOptions) {
        let mut mending = RepairOptions::default();
        mending.tolerance = options.tolerance;
        let is_tried = |item: &&mut ItemReport| {
            let faces: usize = item.shells.iter().map(|shell| shell.faces).sum();
            !item.findings.is_empty() && faces.max(1) <= options.max_trial_faces
        };
        let tried: Vec<_> = items.iter_mut().filter(is_tried).collect();
        let curved = match &self.source {
            Source::Ifc(file) => {
                let ids: Vec<u64> = tried
                    .iter()
                    .filter(|item| item.has_errors())
                    .map(|item| item.id)
                    .collect();
                repair::curved::mend(file, &ids, &mending, &self.options)
                    .map(|(_, rules)| rules)
                    .unwrap_or_default()
            }
            _ => Map::default(),
        };
        tried.into_par_iter().for_each(|item| {
            let foresee = || match &self.source {
                Source::Ifc(file) => {
                    // A truncated file cannot be written again.
                    let entity = file
                        .document
                        .find(item.id)
                        .filter(|_| file.document.data_end.is_some())?;
                    curved
                        .get(&item.id)
                        .cloned()
                        .or_else(|| repair::foresee(file, entity, &mending))
                }
                Source::Cad(model) => model.foresee(model.item(item.id)?, &mending),
                Source::Mesh(file, _) => file.object(item.id)?.foresee(file.unit, &mending),
            };
            let remaining = item.has_errors().then(foresee).flatten();
            item.set_mendable(remaining.as_deref());
        });
    }
}

/// Adds to each message where the first entities at fault are, if they come from XML.
fn cite_xml(file: &IfcFile, item: &mut ItemReport) {
    // A finding of this rule names its entity already.
    let is_bare = |finding: &&mut FindingReport| finding.rule != Rule::UnreadableGeometry;
    for finding in item.findings.iter_mut().filter(is_bare) {
        let mut at_fault = Vec::from_iter(finding.entities.iter().take(MOST_CITED));
        at_fault.dedup();
        at_fault.extend(at_fault.is_empty().then_some(&item.id));
        let cited = at_fault.into_iter().map(|id| file.document.origin(*id));
        let cited = Vec::from_iter(cited.flatten());
        if !cited.is_empty() {
            finding.message += &format!(" [{}]", cited.join("; "));
        }
    }
}

/// The GlobalId of each product that has an item in a known place, and the transform to there.
fn frames_of(file: &IfcFile, item: &mut ItemReport) -> Vec<(String, Transform)> {
    let Some(entity) = file.document.find(item.id) else {
        return Vec::new();
    };
    let found = whereabouts(file, entity)
        .into_iter()
        .map(|(product, frame)| (file.product_info(product), frame));
    let found: Vec<_> = found.collect();
    if entity.kind() == Kind::Polyline {
        item.products = found.iter().map(|(product, _)| product.clone()).collect();
    }
    found
        .into_iter()
        .filter_map(|(product, frame)| Some((product.guid, frame?)))
        .collect()
}
