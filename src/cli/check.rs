//! `brepsmith check`.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use super::args::Check;
use super::console::plural;
use super::{Console, Outcome};
use crate::{
    CheckReport, Error, FindingReport, HtmlReport, Model, ProductInfo, ReadOptions, Rule, Severity,
};

/// How many products are listed for each rule, and how many findings for each of those, without
/// `--all`.
const SHOWN: [usize; 2] = [5, 3];

pub(super) fn run(
    args: &Check,
    reading: &ReadOptions,
    console: &Console,
) -> Result<Outcome, Error> {
    if let Some(path) = args.html.as_ref().filter(|path| holds_something_else(path)) {
        let advice =
            "--html takes the report's name first, as in `check --html report.html model.ifc`";
        return Ok(console.fail(&format!(
            "{}: will not overwrite this with a report; {advice}",
            path.display()
        )));
    }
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
    Ok(outcome)
}

/// Whether a file has content and is not named as a web page. `check --html *.ifc` must not destroy
/// the first model.
fn holds_something_else(path: &Path) -> bool {
    let is_page = path
        .extension()
        .is_some_and(|end| end.eq_ignore_ascii_case("html") || end.eq_ignore_ascii_case("htm"));
    !is_page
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
    head + &by_rule(
        report
            .findings()
            .map(|(item, finding)| (item.id(), item.products(), finding)),
        all,
    )
}

/// Findings, each with its item's id and products, grouped by rule and then by product, worst
/// first.
pub(super) fn by_rule<'a>(
    findings: impl Iterator<Item = (u64, &'a [ProductInfo], &'a FindingReport)>,
    all: bool,
) -> String {
    let mut rules = BTreeMap::<Rule, BTreeMap<Option<u64>, Vec<_>>>::new();
    findings.for_each(|entry| {
        rules
            .entry(entry.2.rule())
            .or_default()
            .entry(entry.1.first().map(|product| product.id()))
            .or_default()
            .push(entry)
    });
    let ([most_products, most_findings], mut text, mut cut_short) = (
        if all { [usize::MAX; 2] } else { SHOWN },
        String::new(),
        false,
    );
    for (rule, products) in rules {
        let mut groups: Vec<Vec<_>> = products.into_values().collect();
        groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
        let total = groups.iter().map(Vec::len).sum();
        _ = writeln!(
            text,
            "\n{} {rule}: {}",
            rule.severity(),
            plural(total, "finding")
        );
        let mut shown = 0;
        for group in groups.iter().take(most_products) {
            _ = match group[0].1 {
                [] => writeln!(text, "  Used by no product"),
                [product] => writeln!(text, "  {product}"),
                [product, others @ ..] => writeln!(
                    text,
                    "  {product} and {}",
                    plural(others.len(), "other product")
                ),
            };
            for (item, _, finding) in group.iter().take(most_findings) {
                _ = writeln!(
                    text,
                    "    #{item}: {} ({})",
                    finding.message(),
                    location(*item, finding)
                );
                shown += 1;
            }
        }
        if shown < total {
            _ = writeln!(text, "  … and {} more", total - shown);
            cut_short = true;
        }
    }
    text + if cut_short {
        "\n`brepsmith check --all` or --json lists every finding.\n"
    } else {
        ""
    }
}

fn location(item: u64, finding: &FindingReport) -> String {
    let ids = finding
        .entities()
        .iter()
        .filter(|id| **id != item)
        .map(|id| format!("#{id}"));
    let mut names: Vec<String> = ids.collect();
    if names.is_empty() {
        names.extend(finding.faces().iter().map(|face| format!("face {face}")));
    }
    if names.len() > 4 {
        names.splice(4.., ["…".to_string()]);
    }
    let [x, y, z] = [finding.at().x, finding.at().y, finding.at().z]
        .map(|value| (value * 1e4).round() / 1e4 + 0.0);
    names.extend((finding.rule() != Rule::UnreadableGeometry).then(|| format!("at {x} {y} {z}")));
    names.join(", ")
}
