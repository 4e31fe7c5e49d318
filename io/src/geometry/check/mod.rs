//! Checks items: the kernel's rules with entity ids added, and the rules about the choice of
//! entities.

mod labels;

use brepsmith_kernel::internal::body::{Body, BodyKind};
use brepsmith_kernel::{CheckOptions, Finding, Point, Resolution, Rule};

use super::advanced::{self, SKELETON_PARTS};
use super::brep::face_sets::FaceSet;
use super::brep::{self, Faceted};
use super::subject::Subject;
use crate::ProductInfo;
use crate::collections::Set;
use crate::fault::Fault;
use crate::report::{FindingReport, ItemReport, ShellReport};
use crate::schema::Kind;
use crate::step::{Entity, Parsed};

/// What the skeleton of a curved item can answer. The other rules are about flat faces.
const TOPOLOGICAL: [Rule; 9] = [
    Rule::EmptyShell,
    Rule::BoundaryEdge,
    Rule::NonManifoldEdge,
    Rule::NonOrientable,
    Rule::MisorientedEdge,
    Rule::NonManifoldVertex,
    Rule::DisconnectedShell,
    Rule::EulerEquation,
    Rule::OpenShellIsClosed,
];

/// An item's report, before its shells and findings are known.
pub(crate) fn blank_report(item: Entity, products: Vec<ProductInfo>) -> ItemReport {
    ItemReport {
        id: item.id,
        type_name: item.type_name().into_owned(),
        products,
        shells: Vec::new(),
        findings: Vec::new(),
    }
}

impl Subject<'_> {
    /// Fills in a blank report.
    pub fn check(self, mut report: ItemReport, options: &CheckOptions) -> ItemReport {
        let item = self.item;
        let checked = brep::read(item).and_then(|mut read| {
            let mut sampled = None;
            if read.curved {
                let (meshed, resolution) = self.within_budget(advanced::mesh)?;
                (read, sampled) = (meshed, Some(resolution));
            }
            report.findings.extend(
                read.faults
                    .iter()
                    .take(100)
                    .map(|fault| unreadable(item, fault)),
            );
            if let Some(resolution) = sampled {
                self.check_curved(&read, &resolution, options, &mut report)
            } else {
                self.check_polygons(&read, true, options, &mut report);
                Ok(())
            }
        });
        report
            .findings
            .extend(checked.err().map(|fault| unreadable(item, &fault)));
        report
            .findings
            .retain(|finding| !options.ignore.contains(&finding.rule));
        report.findings.sort_by_key(|finding| finding.rule);
        report
    }

    /// Adds the shells and findings of polygons to a report. The rules about entities only apply to
    /// those that are `as_written`.
    pub fn check_polygons(
        self,
        read: &Faceted,
        as_written: bool,
        options: &CheckOptions,
        report: &mut ItemReport,
    ) {
        let (mut findings, topologies) = read.body.check(self.context.precision, options);
        let shells = read.shells.iter().zip(read.body.iter()).zip(topologies);
        report.shells = shells
            .map(|((entity, shell), topology)| {
                ShellReport::new(entity.id, shell, &topology, self.context.precision.unit())
            })
            .collect();
        if as_written && read.body.kind != BodyKind::Mesh {
            labels::check(self.item, read, &mut findings);
        }
        report.findings.extend(self.located(read, findings));
    }

    /// Counts come from the item's own edges and vertices, and measures and crossings from its
    /// mesh.
    fn check_curved(
        self,
        meshed: &Faceted,
        resolution: &Resolution,
        options: &CheckOptions,
        report: &mut ItemReport,
    ) -> Parsed<()> {
        let (skeleton, _) = self.within_budget(advanced::skeleton)?;
        let only = |rules: &[Rule], body: &Body| {
            let others = Rule::ALL
                .iter()
                .copied()
                .filter(|rule| !rules.contains(rule));
            body.check(self.context.precision, &options.clone().ignoring(others))
        };
        let (findings, topologies) = only(&TOPOLOGICAL, &skeleton.body);
        for mut finding in self.located(&skeleton, findings) {
            let parts = std::mem::take(&mut finding.elements).len();
            let edges = match parts {
                SKELETON_PARTS => "1 edge".to_string(),
                _ => format!("{} edges", parts.div_ceil(SKELETON_PARTS)),
            };
            finding.message = finding
                .message
                .replace(&format!(" {parts} edges"), &format!(" {edges}"));
            report.findings.push(finding);
        }
        for ((entity, shell), topology) in skeleton
            .shells
            .iter()
            .zip(meshed.body.iter())
            .zip(topologies)
        {
            let mut own =
                ShellReport::new(entity.id, shell, &topology, self.context.precision.unit());
            for count in [
                &mut own.edges,
                &mut own.boundary_edges,
                &mut own.non_manifold_edges,
                &mut own.misoriented_edges,
            ] {
                *count /= SKELETON_PARTS;
            }
            own.vertices = own
                .vertices
                .saturating_sub((SKELETON_PARTS - 1) * own.edges);
            report.shells.push(own);
        }
        let (findings, _) = only(
            &[Rule::InsideOut, Rule::ZeroVolume, Rule::MisplacedVoid],
            &meshed.body,
        );
        let crossings = meshed.body.check_tessellation(
            self.context.precision,
            [resolution.chord(), resolution.angle()],
            options,
        );
        report
            .findings
            .extend(self.located(meshed, [findings, crossings].concat()));
        Ok(())
    }

    /// The kernel's findings with the entities at fault.
    pub fn located(self, read: &Faceted, findings: Vec<Finding>) -> Vec<FindingReport> {
        let item = self.item;
        let is_set = item.kind().is_face_set();
        let indexed_faces = match item.kind() {
            Kind::PolygonalFaceSet if !findings.is_empty() => {
                FaceSet::of(item).faces.list().unwrap_or_default()
            }
            _ => Vec::new(),
        };
        let report = |finding: Finding| {
            let mut listed = Set::default();
            let shells = finding
                .elements()
                .iter()
                .map(|(shell, _)| read.shells[*shell].id)
                .chain(finding.elements().is_empty().then_some(item.id));
            let shells: Vec<u64> = shells.filter(|id| listed.insert(*id)).collect();
            let (mut report, sources) = FindingReport::new(
                finding,
                |shell| &read.body.shells[shell].0,
                self.context.precision.unit(),
            );
            let faces = sources.iter().filter_map(|&source| {
                if is_set {
                    indexed_faces.get(source as usize)?.id()
                } else {
                    Some(source)
                }
            });
            report.entities = shells.into_iter().chain(faces).collect();
            report.faces = sources
                .iter()
                .filter(|_| is_set)
                .map(|source| source + 1)
                .collect();
            report
        };
        findings.into_iter().map(report).collect()
    }
}

pub(crate) fn unreadable(item: Entity, fault: &Fault) -> FindingReport {
    let entities = [item.id]
        .into_iter()
        .chain(fault.entity.filter(|id| *id != item.id))
        .collect();
    FindingReport::plain(
        Rule::UnreadableGeometry,
        fault.message.clone(),
        entities,
        Point::origin(),
    )
}
