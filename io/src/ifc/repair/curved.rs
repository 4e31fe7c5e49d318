//! Items with curved faces.
//!
//! Their edges are sewn, and the file is read again, so that their triangles now join. Those are
//! then sorted into bodies, and each face follows its triangles. No kernel has judged the result,
//! so it is checked as it was written, and only the items that are better keep their changes.

use brepsmith_kernel::internal::body::BodyKind;
use brepsmith_kernel::internal::repair::MendedBody;
use brepsmith_kernel::{CheckOptions, RepairOptions, RepairStep, Rule, Severity};
use rayon::prelude::*;

use super::curved_faces::Read;
use super::{Pass, apply};
use crate::ReadOptions;
use crate::collections::Map;
use crate::error::Result;
use crate::geometry::{brep, coordinates};
use crate::ifc::IfcFile;
use crate::ifc::write::rewriter::{FaceEdit, Rewriter};
use crate::options::checking;
use crate::report::{Change, Ledger};
use crate::step::Entity;

/// Mends the curved items among some. Also returns the rules that each changed one then breaks.
pub(crate) fn mend(
    file: &IfcFile,
    ids: &[u64],
    options: &RepairOptions,
    reading: &ReadOptions,
) -> Result<(Pass, Map<u64, Vec<Rule>>)> {
    let may_curve = |item: &Entity| item.kind().has_faces() && !item.kind().is_face_set();
    let is_curved = |id: &u64| {
        file.document
            .find(*id)
            .filter(may_curve)
            .is_some_and(|item| brep::read(item).is_ok_and(|read| read.curved))
    };
    let mut ids: Vec<u64> = ids.par_iter().copied().filter(is_curved).collect();
    let mut diagnostics = None;
    loop {
        let (written, mut pass) = attempt(file, &ids, options, reading)?;
        pass.diagnostics = diagnostics.get_or_insert(pass.diagnostics).clone();
        let Some(written) = written else {
            return Ok((pass, Map::default()));
        };
        let judged = |change: &Change| {
            let [before, after] = [(file, &[][..]), (&written, &change.added)]
                .map(|(file, added)| rules(file, [change.item].iter().chain(added), options));
            let errors = |rules: &[Rule]| {
                rules
                    .iter()
                    .filter(|rule| rule.severity() == Severity::Error)
                    .count()
            };
            (errors(&after) < errors(&before) && after.iter().all(|rule| before.contains(rule)))
                .then_some((change.item, after))
        };
        let better: Map<u64, Vec<Rule>> = pass.changes.par_iter().filter_map(judged).collect();
        if better.len() == pass.changes.len() {
            pass.text = Some(written.document.as_written().to_vec());
            return Ok((pass, better));
        }
        ids.retain(|id| better.contains_key(id));
    }
}

/// The rule of each finding of some items.
fn rules<'a>(
    file: &IfcFile,
    ids: impl Iterator<Item = &'a u64>,
    options: &RepairOptions,
) -> Vec<Rule> {
    let checking = checking(options);
    let reports = ids
        .filter_map(|&id| file.document.find(id))
        .map(|item| file.check_item(item, &checking));
    reports
        .flat_map(|report| report.findings)
        .map(|finding| finding.rule)
        .collect()
}

/// The file with all the items changed, if any is.
fn attempt(
    file: &IfcFile,
    ids: &[u64],
    options: &RepairOptions,
    reading: &ReadOptions,
) -> Result<(Option<IfcFile>, Pass)> {
    let (mut ledger, mut written) = (Ledger::default(), None);
    for stage in [sew_all, sort_all] {
        let pass = stage(written.as_ref().unwrap_or(file), ids, options)?;
        ledger.record(pass.changes, pass.diagnostics);
        if let Some(text) = pass.text {
            let document = written.as_ref().unwrap_or(file).document.edited(text);
            written = Some(IfcFile::new(document, reading)?);
        }
    }
    Ok((
        written,
        Pass {
            text: None,
            changes: ledger.changes.into_values().collect(),
            diagnostics: ledger.diagnostics,
        },
    ))
}

fn sew_all(file: &IfcFile, ids: &[u64], options: &RepairOptions) -> Result<Pass> {
    let plan = |&id: &u64| {
        let read = Read::new(file, file.document.find(id)?)?;
        let sewing = read.sewing(file, options);
        (!sewing.edges.is_empty() || !sewing.faces.is_empty()).then_some(Ok((read, sewing)))
    };
    apply(
        file,
        ids.par_iter().filter_map(plan).collect(),
        |(read, sewing), rewriter| {
            rewriter.sew_curved(read.item, &read.meshed.shells, &sewing)?;
            let mut change = Change::new(read.item.id);
            let collapsed = sewing.edges.values().filter(|heir| heir.is_none()).count();
            change
                .actions
                .add(RepairStep::RemoveRepeatedPoints, collapsed);
            change
                .actions
                .add(RepairStep::RemoveSlivers, sewing.faces.len());
            change
                .actions
                .add(RepairStep::WeldCracks, sewing.edges.len() - collapsed);
            let point =
                |id: u64| coordinates::point(file.document.find(id)?.first().entity().ok()?).ok();
            let moves = sewing
                .vertices
                .iter()
                .filter_map(|(&from, &to)| Some((point(to)? - point(from)?).norm()));
            change.surface.moved = moves.fold(0.0, f64::max);
            Ok(change)
        },
    )
}

fn sort_all(file: &IfcFile, ids: &[u64], options: &RepairOptions) -> Result<Pass> {
    let plan = |&id: &u64| {
        let read = Read::new(file, file.document.find(id)?)?;
        let (mended, curved) = read.meshed.body.sort_curved(file.precision_of(id), options);
        let (bodies, lids) = mended.bodies.split_at(curved);
        let faces = read.faces_of(file, bodies, lids)?;
        (faces.len() != read.meshed.shells.len()
            || mended.bodies.len() > 1
            || faces.iter().flatten().any(FaceEdit::is_change))
        .then_some(Ok((read, mended, curved, faces)))
    };
    apply(
        file,
        ids.par_iter().filter_map(plan).collect(),
        |(read, mended, curved, faces), rewriter: &mut Rewriter| {
            let count = |is: fn(&&FaceEdit) -> bool| faces.iter().flatten().filter(is).count();
            let mut change = Change {
                surface: mended.change,
                ..Change::new(read.item.id)
            };
            change.actions.add(
                RepairStep::OrientFaces,
                count(|face| matches!(face, FaceEdit::Old { sense: Some(_), .. })),
            );
            change.actions.add(
                RepairStep::FillHoles,
                count(|face| matches!(face, FaceEdit::Planar(..))),
            );
            let opened = count(
                |face| matches!(face, FaceEdit::Old { new_holes, .. } if !new_holes.is_empty()),
            );
            change.actions.add(RepairStep::ResolveCrossings, opened);
            let is_divided = faces.len() > read.meshed.shells.len() || curved > 1;
            change.actions.add(
                RepairStep::SeparateBodies,
                if is_divided { faces.len() } else { 0 },
            );
            change
                .actions
                .add(RepairStep::ThickenSheets, mended.bodies.len() - curved);
            let crossings = || {
                read.meshed.body.check_tessellation(
                    file.precision_of(read.item.id),
                    [read.resolution.chord(), read.resolution.angle()],
                    &CheckOptions::default(),
                )
            };
            let is_solid = |own: &&MendedBody| own.body.kind == BodyKind::Solid;
            change.has_overlaps = mended.bodies[..curved].iter().filter(is_solid).count() > 1
                && !crossings().is_empty();
            change.added =
                rewriter.replace_curved(read.item, &read.meshed, &mended.bodies, curved, faces)?;
            Ok(change)
        },
    )
}
