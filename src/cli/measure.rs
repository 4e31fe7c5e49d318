//! `brepsmith measure`.

use rayon::prelude::*;
use serde::Serialize;

use super::args::Measure;
use super::{Console, Outcome};
use crate::{Diagnostic, Error, Model, Product, ProductInfo, ReadOptions};

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    info: &'a ProductInfo,
    watertight: bool,
    volume: Option<f64>,
    area: f64,
    min: [f64; 3],
    max: [f64; 3],
}

#[derive(Serialize)]
struct Report<'a> {
    format: u32,
    file: String,
    products: &'a [Row<'a>],
    diagnostics: &'a [Diagnostic],
}

fn row(product: Product<'_>) -> Row<'_> {
    let (mesh, volume) = (product.mesh(), product.volume());
    let [min, max] = mesh.bounds().map_or([[0.0; 3]; 2], |bounds| {
        [bounds.min(), bounds.max()].map(|corner| corner.map(|x| x + 0.0).into())
    });
    Row {
        info: product.info(),
        watertight: volume.is_some(),
        volume,
        area: mesh.area(),
        min,
        max,
    }
}

pub(super) fn run(
    args: &Measure,
    reading: &ReadOptions,
    console: &Console,
) -> Result<Outcome, Error> {
    let scene = Model::open_with(&args.file, reading)?.scene(&args.meshing.options())?;
    let rows: Vec<Row> = scene
        .products()
        .collect::<Vec<_>>()
        .into_par_iter()
        .map(row)
        .collect();
    let outcome = console.diagnose(&args.file, scene.diagnostics());
    let report = Report {
        format: 1,
        file: args.file.display().to_string(),
        products: &rows,
        diagnostics: scene.diagnostics(),
    };
    console.print(&match (args.json, args.csv) {
        (true, _) => serde_json::to_string(&report).unwrap_or_default() + "\n",
        (_, true) => csv(&rows),
        _ => table(&rows),
    });
    Ok(outcome)
}

/// Text in quotes. A leading apostrophe keeps a spreadsheet from running what looks like a formula.
fn cell(text: &str) -> String {
    let is_formula =
        text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    format!(
        "\"{}{}\"",
        if is_formula { "'" } else { "" },
        text.replace('"', "\"\"")
    )
}

fn csv(rows: &[Row]) -> String {
    let line = |row: &Row| {
        let texts = [
            row.info.guid(),
            row.info.type_name(),
            row.info.name().unwrap_or_default(),
        ]
        .map(cell)
        .join(",");
        let numbers: Vec<String> = [row.area]
            .iter()
            .chain(&row.min)
            .chain(&row.max)
            .map(f64::to_string)
            .collect();
        format!(
            "{texts},{},{},{}\n",
            row.watertight,
            row.volume
                .map(|volume| volume.to_string())
                .unwrap_or_default(),
            numbers.join(",")
        )
    };
    "guid,type,name,watertight,volume,area,min_x,min_y,min_z,max_x,max_y,max_z\n".to_string()
        + &rows.iter().map(line).collect::<String>()
}

fn table(rows: &[Row]) -> String {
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
            .map(|axis| format!("{:.3}", row.max[axis] - row.min[axis]))
            .join(" × ");
        text += &line(
            &row.volume.map_or("-".into(), figure),
            &figure(row.area),
            &size,
            if row.watertight { "yes" } else { "no" },
            &row.info.to_string(),
        );
    }
    let (volumes, area) = (
        rows.iter().filter_map(|row| row.volume),
        rows.iter().fold(0.0, |sum, row| sum + row.area),
    );
    text + &line(
        &figure(volumes.clone().fold(0.0, |sum, volume| sum + volume)),
        &figure(area),
        "",
        &format!("{} of {}", volumes.count(), rows.len()),
        "Total",
    )
}
