//! `brepsmith check`.

use std::path::Path;

use super::args::Check;
use super::console::plural;
use super::listing::listing;
use super::{Console, Outcome};
use crate::{BcfReport, CheckReport, Error, HtmlReport, Model, ReadOptions, Severity};

pub(super) fn run(
    args: &Check,
    reading: &ReadOptions,
    console: &Console,
) -> Result<Outcome, Error> {
    let reports = [
        ("html", &args.html, ["html", "htm"]),
        ("bcf", &args.bcf, ["bcf", "bcfzip"]),
    ];
    for (flag, path, extensions) in reports {
        if let Some(path) = path
            .as_ref()
            .filter(|path| holds_something_else(path, extensions))
        {
            let advice = format!(
                "--{flag} takes the report's name first, as in `check --{flag} report.{flag} model.ifc`"
            );
            return Ok(console.fail(&format!(
                "{}: will not overwrite this with a report; {advice}",
                path.display()
            )));
        }
    }
    let mut topics = args.bcf.as_ref().map(|path| (path, BcfReport::new()));
    let mut page = args.html.as_ref().map(|path| (path, HtmlReport::new()));
    let (options, mut outcome, mut unread) = (args.options(), Outcome::Done, 0);
    for path in &args.files {
        match Model::open_with(path, reading) {
            Ok(model) => {
                let report = model.check(&options);
                console.diagnose(path, report.diagnostics());
                console.print(&if args.json {
                    report.to_json() + "\n"
                } else {
                    summary(&report, args.all)
                });
                outcome = outcome.max(Outcome::done(report.has_errors()));
                page.iter_mut()
                    .for_each(|(_, page)| page.add(&model, &report));
                topics
                    .iter_mut()
                    .for_each(|(_, topics)| topics.add(&model, &report));
            }
            Err(error) => {
                console.fail(&error);
                if args.json && args.files.len() > 1 {
                    console.print(&(CheckReport::of_unreadable(&error).to_json() + "\n"));
                }
                page.iter_mut()
                    .for_each(|(_, page)| page.add_unreadable(&error));
                (outcome, unread) = (Outcome::DoneWithErrors, unread + 1);
            }
        }
    }
    if unread == args.files.len() {
        return Ok(Outcome::Failed);
    }
    page.iter().try_for_each(|(path, page)| page.save(path))?;
    topics
        .iter()
        .try_for_each(|(path, topics)| topics.save(path))?;
    Ok(outcome)
}

/// Whether a file has content and is not named as a report. `check --html *.ifc` must not destroy
/// the first model.
fn holds_something_else(path: &Path, extensions: [&str; 2]) -> bool {
    let is_report = path
        .extension()
        .is_some_and(|end| extensions.iter().any(|own| end.eq_ignore_ascii_case(own)));
    !is_report
        && path
            .metadata()
            .is_ok_and(|file| file.is_file() && file.len() > 0)
}

fn summary(report: &CheckReport, all: bool) -> String {
    let count = |severity| {
        report
            .findings()
            .filter(|(_, finding)| finding.severity() == severity)
            .count()
    };
    let faulty = report
        .items()
        .iter()
        .filter(|item| !item.findings().is_empty())
        .count();
    let shells = report.items().iter().flat_map(|item| item.shells());
    let (closed, total) = (
        shells.clone().filter(|shell| shell.is_closed()).count(),
        shells.count(),
    );
    let verdict = match faulty {
        0 => "no findings".to_string(),
        _ => format!(
            "{} and {} in {}",
            plural(count(Severity::Error), "error"),
            plural(count(Severity::Warning), "warning"),
            plural(faulty, "item")
        ),
    };
    let head = format!(
        "{}: {}, {} ({closed} closed): {verdict}\n",
        report.file(),
        plural(report.items().len(), "item"),
        plural(total, "shell")
    );
    let findings = report
        .findings()
        .map(|(item, finding)| (item.id(), item.products(), finding));
    head + &mendable(report) + &listing(findings.collect(), all)
}

/// How many of the errors a repair would mend, if it was tried on any.
fn mendable(report: &CheckReport) -> String {
    let errors = report
        .findings()
        .filter(|(_, finding)| finding.severity() == Severity::Error);
    let count = |answer| {
        errors
            .clone()
            .filter(|(_, finding)| finding.mendable() == answer)
            .count()
    };
    match [Some(true), Some(false), None].map(count) {
        [0, 0, _] => String::new(),
        [_, 0, 0] => "`brepsmith repair` mends every error.\n".into(),
        [yes, no, 0] => format!("`brepsmith repair` mends {yes} of the errors, and leaves {no}.\n"),
        [yes, no, untried] => format!(
            "`brepsmith repair` mends {yes} of the errors and leaves {no}; {untried} are in items beyond --max-trial-faces.\n"
        ),
    }
}
