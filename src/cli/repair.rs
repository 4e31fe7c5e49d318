//! `brepsmith repair`.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::args::Repair;
use super::console::plural;
use super::listing::listing;
use super::{Console, Outcome};
use crate::{Error, ErrorKind, ItemRepair, Model, ReadOptions, RepairReport, Severity, Size};

pub(super) fn run(
    args: &Repair,
    reading: &ReadOptions,
    console: &Console,
) -> Result<Outcome, Error> {
    let mut model = Model::open_with(&args.input, reading)?;
    let (options, scratch) = (
        args.mending.options(),
        args.dry_run.then(tempfile::tempdir).transpose()?,
    );
    let output = args.output.as_ref().unwrap_or(&args.input);
    let report = match &scratch {
        None => model.repair_to(output, &options)?,
        Some(_) if (model.is_ifc() || model.is_step()) && args.output.is_none() => {
            model.repair(&options)?
        }
        // Only the file itself can tell what its format does to the result.
        Some(folder) => match model.repair_to(
            folder.path().join(output.file_name().unwrap_or_default()),
            &options,
        ) {
            Err(error) if error.kind() == ErrorKind::Usage => model.repair(&options)?,
            report => report?,
        },
    };
    let outcome = console.diagnose(&args.input, report.diagnostics());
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
    let fails = report.written().is_some_and(|written| written.has_errors());
    let but = if fails {
        "; the written file fails `check`"
    } else {
        ""
    };
    if report.items().is_empty() {
        return format!("{}: nothing to mend{but}\n", report.file());
    }
    let count = |changed, has_errors| {
        report
            .items()
            .iter()
            .filter(|item| item.changed() == changed && item.has_errors() == has_errors)
            .count()
    };
    format!(
        "{}: {} mended, {} improved, {} left unchanged{but}\n",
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
    let removed = report.items().iter().filter(|item| item.removed()).count();
    if removed > 0 {
        _ = writeln!(
            text,
            "  removed, having no area, length or use: {}",
            plural(removed, "item")
        );
    }
    text + &surface_change(report) + &still_wrong(report)
}

fn surface_change(report: &RepairReport) -> String {
    let items = report.items().iter().filter(|item| item.changed());
    let Some(moved) = items.clone().map(ItemRepair::moved).reduce(f64::max) else {
        return String::new();
    };
    // A size prints as its kind and then its amount.
    let amount = |size: Size| size.to_string().replacen(size.kind(), "", 1);
    let [added, removed] = [ItemRepair::area_added, ItemRepair::area_removed]
        .map(|area| amount(Size::Area(items.clone().map(area).sum())));
    format!(
        "  surface moved by at most{}; added{added}, removed{removed}\n",
        amount(Size::Gap(moved))
    )
}

fn still_wrong(report: &RepairReport) -> String {
    let in_memory = report.items().iter().flat_map(|item| {
        item.remaining()
            .iter()
            .map(|finding| (item.id(), item.products(), finding))
    });
    let (heading, mut left): (_, Vec<_>) = match report.written() {
        Some(written) => (
            "Wrong as it was written",
            written
                .findings()
                .map(|(item, finding)| (item.id(), item.products(), finding))
                .collect(),
        ),
        None => ("Still wrong", in_memory.collect()),
    };
    left.retain(|entry| entry.2.severity() == Severity::Error);
    if left.is_empty() {
        String::new()
    } else {
        format!("\n{heading}:\n{}", listing(left, false))
    }
}
