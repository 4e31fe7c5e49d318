//! `brepsmith repair`.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::args::Repair;
use super::console::plural;
use super::{Console, Outcome};
use crate::{Error, Model, ReadOptions, RepairReport, Severity};

pub(super) fn run(
    args: &Repair,
    reading: &ReadOptions,
    console: &Console,
) -> Result<Outcome, Error> {
    let mut model = Model::open_with(&args.input, reading)?;
    let report = model.repair(&args.mending.options())?;
    let mut diagnostics = report.diagnostics().to_vec();
    if let Some(output) = args.output.as_ref().filter(|_| !args.dry_run) {
        diagnostics.extend(
            model
                .save(output)?
                .diagnostics()
                .iter()
                .filter(|diagnostic| !report.diagnostics().contains(diagnostic))
                .cloned(),
        );
    }
    let outcome = console.diagnose(&args.input, &diagnostics);
    console.print(&if args.json {
        report.to_json() + "\n"
    } else {
        summary(&report)
            + if args.dry_run {
                "\nNothing was written.\n"
            } else {
                ""
            }
    });
    Ok(outcome.max(Outcome::done(report.has_errors())))
}

pub(super) fn headline(report: &RepairReport) -> String {
    if report.items().is_empty() {
        return format!("{}: nothing to mend\n", report.file());
    }
    let count = |changed, has_errors| {
        report
            .items()
            .iter()
            .filter(|item| item.changed() == changed && item.has_errors() == has_errors)
            .count()
    };
    format!(
        "{}: {} mended, {} improved, {} left unchanged\n",
        report.file(),
        plural(count(true, false), "item"),
        count(true, true),
        count(false, true)
    )
}

fn summary(report: &RepairReport) -> String {
    let (mut text, mut steps) = (headline(report), BTreeMap::<_, [usize; 2]>::new());
    for (step, count) in report.items().iter().flat_map(|item| item.actions()) {
        let [times, items] = steps.entry(step).or_default();
        (*times, *items) = (*times + count, *items + 1);
    }
    steps.iter().for_each(|(step, [times, items])| {
        _ = writeln!(text, "  {step}: {times} in {}", plural(*items, "item"))
    });
    let sheets = report
        .items()
        .iter()
        .filter(|item| item.marked_open())
        .count();
    if sheets > 0 {
        _ = writeln!(
            text,
            "  marked open, being sheets: {} (--close-sheets closes them)",
            plural(sheets, "item")
        );
    }
    let absorbed = report
        .items()
        .iter()
        .map(|item| item.absorbed().len())
        .sum();
    if absorbed > 0 {
        _ = writeln!(text, "  sewn to others: {}", plural(absorbed, "item"));
    }
    let left = report.items().iter().flat_map(|item| {
        item.remaining()
            .iter()
            .map(|finding| (item.id(), item.products(), finding))
    });
    let left = super::check::by_rule(
        left.filter(|entry| entry.2.severity() == Severity::Error),
        false,
    );
    if left.is_empty() {
        text
    } else {
        format!("{text}\nStill wrong:\n{left}")
    }
}
