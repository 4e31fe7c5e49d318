//! The quantities of each product.

use brepsmith_kernel::{Point, TriangleMesh};
use serde::Serialize;

use super::json;
use crate::{Diagnostic, ProductInfo};

/// What [`Model::measure`](crate::Model::measure) found.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct MeasureReport {
    pub(crate) file: String,
    pub(crate) products: Vec<Measurement>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

/// The quantities of one product, in metres and world coordinates.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Measurement {
    #[serde(flatten)]
    info: ProductInfo,
    watertight: bool,
    volume: Option<f64>,
    area: f64,
    min: [f64; 3],
    max: [f64; 3],
}

impl MeasureReport {
    /// The products that have faces, in the order of their ids.
    pub fn products(&self) -> &[Measurement] {
        &self.products
    }

    /// Everything that could not be meshed as written.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// One line, as `measure --json` prints it.
    pub fn to_json(&self) -> String {
        json::write(self)
    }

    /// A heading and a line for each product, safe to open in a spreadsheet.
    pub fn to_csv(&self) -> String {
        let heading = "guid,type,name,watertight,volume,area,min_x,min_y,min_z,max_x,max_y,max_z\n";
        let lines = self.products.iter().map(Measurement::csv_line);
        lines.fold(heading.into(), |text, line| text + &line)
    }
}

impl Measurement {
    pub(crate) fn new(info: ProductInfo, mesh: &TriangleMesh, volume: Option<f64>) -> Self {
        let [min, max] = mesh.bounds().map_or([[0.0; 3]; 2], |bounds| {
            [bounds.min(), bounds.max()].map(|corner| corner.map(|x| x + 0.0).into())
        });
        Self {
            info,
            watertight: volume.is_some(),
            volume,
            area: mesh.area(),
            min,
            max,
        }
    }

    /// Whose they are.
    pub fn info(&self) -> &ProductInfo {
        &self.info
    }

    /// As [`Product::volume`](crate::Product::volume): `None` unless it is watertight.
    pub fn volume(&self) -> Option<f64> {
        self.volume
    }

    /// The area of its faces.
    pub fn area(&self) -> f64 {
        self.area
    }

    /// The lowest corner of its box.
    pub fn min(&self) -> Point {
        self.min.into()
    }

    /// The highest corner of its box.
    pub fn max(&self) -> Point {
        self.max.into()
    }

    fn csv_line(&self) -> String {
        let info = &self.info;
        let texts = [
            info.guid(),
            info.type_name(),
            info.name().unwrap_or_default(),
        ]
        .map(cell);
        let numbers = [self.area].into_iter().chain(self.min).chain(self.max);
        format!(
            "{},{},{},{}\n",
            texts.join(","),
            self.watertight,
            self.volume.map(|own| own.to_string()).unwrap_or_default(),
            Vec::from_iter(numbers.map(|own| own.to_string())).join(",")
        )
    }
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
