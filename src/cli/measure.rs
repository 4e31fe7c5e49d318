//! `brepsmith measure`.

use super::args::Measure;
use super::{Console, Outcome};
use crate::{Error, Measurement, Model, ReadOptions};

pub(super) fn run(
    args: &Measure,
    reading: &ReadOptions,
    console: &Console,
) -> Result<Outcome, Error> {
    let report = Model::open_with(&args.file, reading)?.measure(&args.meshing.options())?;
    let outcome = console.diagnose(&args.file, report.diagnostics());
    console.print(&match (args.json, args.csv) {
        (true, _) => report.to_json() + "\n",
        (_, true) => report.to_csv(),
        _ => table(report.products()),
    });
    Ok(outcome)
}

fn table(rows: &[Measurement]) -> String {
    let line = |volume: &str, area: &str, size: &str, watertight: &str, product: &str| {
        format!("{volume:>13} {area:>13}  {size:<28} {watertight:<10} {product}\n")
    };
    // Four decimals suit a building, but would show a small part as 0.
    let figure = |value: f64| {
        if value == 0.0 || value.abs() >= 0.01 {
            format!("{value:.4}")
        } else {
            format!("{value:.3e}")
        }
    };
    let mut text = line("Volume m³", "Area m²", "Box m", "Watertight", "Product");
    for row in rows {
        let size = [0, 1, 2]
            .map(|axis| format!("{:.3}", row.max()[axis] - row.min()[axis]))
            .join(" × ");
        text += &line(
            &row.volume().map_or("-".into(), figure),
            &figure(row.area()),
            &size,
            if row.volume().is_some() { "yes" } else { "no" },
            &row.info().to_string(),
        );
    }
    let (volumes, area) = (
        rows.iter().filter_map(Measurement::volume),
        rows.iter().fold(0.0, |sum, row| sum + row.area()),
    );
    text + &line(
        &figure(volumes.clone().fold(0.0, |sum, volume| sum + volume)),
        &figure(area),
        "",
        &format!("{} of {}", volumes.count(), rows.len()),
        "Total",
    )
}
