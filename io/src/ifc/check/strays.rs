//! Faces that no shell holds, and loops that no face has. The standard's rules apply all the same.

use brepsmith_kernel::internal::body::{Body, BodyKind};
use brepsmith_kernel::{CheckOptions, Closure};

use crate::geometry::brep::{Faceted, read_lone};
use crate::geometry::check::unreadable;
use crate::ifc::IfcFile;
use crate::report::ItemReport;
use crate::schema::Kind;
use crate::step::Entity;

impl IfcFile {
    /// The faces, bounds and poly loops that are part of nothing larger.
    pub fn strays(&self) -> Vec<Entity<'_>> {
        let is_user =
            |kind: Kind| kind.is_shell() || kind.is_part_of_shell() && kind != Kind::PolyLoop;
        self.document.unreferenced(Kind::is_part_of_shell, is_user)
    }

    /// The report of one of those, if it has a finding.
    pub fn check_stray(&self, stray: Entity, options: &CheckOptions) -> Option<ItemReport> {
        let mut findings = match read_lone(stray).transpose()? {
            Ok(shell) => {
                let read = Faceted {
                    body: Body::single(BodyKind::Surface, shell, Closure::Open),
                    shells: vec![stray],
                    faults: Vec::new(),
                    curved: false,
                };
                let (findings, _) = read.body.check(self.precision_of(stray.id), options);
                self.subject(stray).located(&read, findings)
            }
            Err(fault) => vec![unreadable(stray, &fault)],
        };
        findings.retain(|finding| !options.ignore.contains(&finding.rule));
        findings
            .iter_mut()
            .for_each(|finding| finding.entities.dedup());
        (!findings.is_empty()).then(|| ItemReport {
            findings,
            ..self.blank_report(stray)
        })
    }
}
