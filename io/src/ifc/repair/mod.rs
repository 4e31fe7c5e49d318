//! Decides what each faulty item is to become, and has it written into the file.
//!
//! A [`Plan`] changes nothing, so `check` can ask for one too. Items with curved faces are the
//! exception: [`curved`] must read back what it wrote.

pub(crate) mod curved;
mod curved_faces;
mod faces;
mod polylines;

use brepsmith_kernel::{RepairOptions, RepairStep, Rule};
pub(crate) use faces::sew_representations;
use rayon::prelude::*;

use super::IfcFile;
use super::write::rewriter::Rewriter;
use crate::error::Result;
use crate::fault::Fault;
use crate::report::Change;
use crate::schema::Kind;
use crate::step::{Entity, Parsed};
use crate::{Diagnostic, Progress};

/// One rewriting of a file.
#[derive(Default)]
pub(crate) struct Pass {
    /// The new file, if anything changed.
    pub text: Option<Vec<u8>>,
    pub changes: Vec<Change>,
    pub diagnostics: Vec<Diagnostic>,
}

/// What is to replace an item.
enum Plan<'a> {
    Faces(faces::Plan<'a>),
    Polyline(polylines::Plan<'a>),
    /// A face or a loop that nothing uses, and that is to go.
    Unused(Entity<'a>),
}

/// `None` if it needs no change or none helps, and a fault if it must stay as it is.
fn plan<'a>(
    file: &'a IfcFile,
    item: Entity<'a>,
    options: &RepairOptions,
) -> Parsed<Option<Plan<'a>>> {
    Ok(match item.kind() {
        Kind::Polyline => Some(Plan::Polyline(polylines::plan(file, item, options)?)),
        kind if kind.is_part_of_shell() && file.is_unused(item) => Some(Plan::Unused(item)),
        kind if kind.is_part_of_shell() => {
            return Err(item.fault("it is in use but in no shell, and only shells are mended"));
        }
        _ => faces::plan(file, item, options)?.map(Plan::Faces),
    })
}

/// Mends the polylines and the items with flat faces among some.
pub(crate) fn mend(
    file: &IfcFile,
    ids: &[u64],
    options: &RepairOptions,
    progress: &Progress,
) -> Result<Pass> {
    progress.start(ids.len());
    let each = |&id: &u64| {
        progress.advance();
        plan(file, file.document.find(id)?, options).transpose()
    };
    apply(
        file,
        ids.par_iter().filter_map(each).collect(),
        |plan, rewriter| match plan {
            Plan::Faces(plan) => plan.write(rewriter),
            Plan::Polyline(plan) => plan.write(rewriter),
            Plan::Unused(part) => Ok(discard(part, rewriter)),
        },
    )
}

fn discard(unused: Entity, rewriter: &mut Rewriter) -> Change {
    rewriter.discard(unused);
    let mut change = Change {
        is_removed: true,
        ..Change::new(unused.id)
    };
    change.actions.add(RepairStep::RemoveStrays, 1);
    change
}

/// The rules that an item would break after [`mend`]; `None` if it would stay as it is.
pub(crate) fn foresee(file: &IfcFile, item: Entity, options: &RepairOptions) -> Option<Vec<Rule>> {
    Some(match plan(file, item, options).ok()?? {
        Plan::Faces(plan) => plan.remaining(file, options),
        Plan::Polyline(_) | Plan::Unused(_) => Vec::new(),
    })
}

fn apply<'a, P>(
    file: &'a IfcFile,
    plans: Vec<Parsed<P>>,
    write: impl Fn(P, &mut Rewriter<'a>) -> Parsed<Change>,
) -> Result<Pass> {
    let mut pass = Pass::default();
    let mut rewriter = plans
        .iter()
        .any(Parsed::is_ok)
        .then(|| Rewriter::new(file))
        .transpose()?;
    for plan in plans {
        match plan
            .map(|plan| rewriter.as_mut().map(|rewriter| write(plan, rewriter)))
            .and_then(Option::transpose)
        {
            Ok(change) => pass.changes.extend(change),
            Err(fault) => pass.diagnostics.push(left_alone(fault)),
        }
    }
    pass.text = rewriter
        .filter(|_| !pass.changes.is_empty())
        .map(Rewriter::finish);
    Ok(pass)
}

fn left_alone(fault: Fault) -> Diagnostic {
    fault.so("it is left as it was").as_warning().into()
}
