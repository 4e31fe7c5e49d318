//! Findings as text: those that change a shape or a quantity first, and the rest as counts.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use super::console::plural;
use crate::{FindingReport, ProductInfo, Rule};

/// Without `--all`, how many findings are spelt out, and how many of those for one item.
const SHOWN: [usize; 2] = [12, 3];

/// A finding with the id and the products of its item.
pub(super) type Entry<'a> = (u64, &'a [ProductInfo], &'a FindingReport);

pub(super) fn listing(mut entries: Vec<Entry>, all: bool) -> String {
    entries.sort_by(|a, b| a.2.cmp_by_weight(b.2));
    let (major, minor) = entries.split_at(entries.partition_point(|entry| entry.2.changes_shape()));
    let sections = [
        ("These change a shape or a quantity", major, SHOWN[0]),
        (
            "These are in how shapes are recorded, or are under 0.1 mm",
            minor,
            if major.is_empty() { SHOWN[1] } else { 0 },
        ),
    ];
    let (mut text, mut shown) = (String::new(), 0);
    for (heading, entries, most) in sections.into_iter().filter(|section| !section.1.is_empty()) {
        _ = write!(text, "\n{heading}:\n{}", counts(entries));
        let mut of_item = HashMap::<u64, usize>::new();
        let has_room = |entry: &&Entry| {
            let count = of_item.entry(entry.0).or_default();
            *count += 1;
            all || *count <= SHOWN[1]
        };
        let chosen: Vec<&Entry> = entries
            .iter()
            .filter(has_room)
            .take(if all { usize::MAX } else { most })
            .collect();
        text += if chosen.is_empty() { "" } else { "\n" };
        shown += chosen.len();
        for alike in chosen.chunk_by(|a, b| a.1 == b.1) {
            _ = writeln!(text, "  {}", users(alike[0].1));
            text.extend(alike.iter().copied().map(spelt_out));
        }
    }
    if shown < entries.len() {
        _ = writeln!(
            text,
            "\n`brepsmith check --all` or --json lists {} more.",
            entries.len() - shown
        );
    }
    text
}

/// A line for each rule, in the order of their first findings, which are their largest.
fn counts(entries: &[Entry]) -> String {
    let mut rules = BTreeMap::<Rule, (usize, usize)>::new();
    for (index, entry) in entries.iter().enumerate() {
        rules.entry(entry.2.rule()).or_insert((index, 0)).1 += 1;
    }
    let mut rules = Vec::from_iter(rules.into_values());
    rules.sort_unstable();
    let line = |(first, count): (usize, usize)| {
        let finding = entries[first].2;
        let size = finding.size().filter(|size| size.value() > 0.0);
        let largest =
            size.map(|size| format!(", {} {size}", if count > 1 { "largest" } else { "with" }));
        format!(
            "  {} {}: {}{}\n",
            finding.severity(),
            finding.rule(),
            plural(count, "finding"),
            largest.unwrap_or_default()
        )
    };
    rules.into_iter().map(line).collect()
}

fn users(products: &[ProductInfo]) -> String {
    match products {
        [] => "Used by no product".to_string(),
        [product] => product.to_string(),
        [product, others @ ..] => {
            format!("{product} and {}", plural(others.len(), "other product"))
        }
    }
}

fn spelt_out(&(item, _, finding): &Entry) -> String {
    let size = finding
        .size()
        .filter(|size| size.value() > 0.0)
        .map(|size| format!(", {size}"));
    let mendable = if finding.mendable() == Some(false) {
        "; repair leaves it"
    } else {
        ""
    };
    format!(
        "    #{item} {}{}: {} ({}){mendable}\n",
        finding.rule(),
        size.unwrap_or_default(),
        finding.message(),
        location(item, finding)
    )
}

/// The entities or faces at fault, and the point: in the world, if it has a place there.
fn location(item: u64, finding: &FindingReport) -> String {
    let ids = finding.entities().iter().filter(|id| **id != item);
    let mut names: Vec<String> = ids.map(|id| format!("#{id}")).collect();
    if names.is_empty() {
        names.extend(finding.faces().iter().map(|face| format!("face {face}")));
    }
    if names.len() > 4 {
        names.splice(4.., ["…".to_string()]);
    }
    let (at, whose) = finding
        .positions()
        .first()
        .map_or((finding.at(), " in the item"), |own| (own.at(), ""));
    let [x, y, z] = [at.x, at.y, at.z].map(|value| (value * 1e4).round() / 1e4 + 0.0);
    names.extend(
        (finding.rule() != Rule::UnreadableGeometry).then(|| format!("at {x} {y} {z}{whose}")),
    );
    names.join(", ")
}
