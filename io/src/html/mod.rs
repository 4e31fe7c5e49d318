//! The report as one web page that shows each fault in 3D.
//!
//! This file gathers the findings as JSON, `drawing` packs the geometry of each faulty item, and
//! `page/` holds the page that reads both. The page in `web/` is built from the same parts.

mod drawing;

use std::io::{self, Write};
use std::path::Path;

use brepsmith_kernel::{Rule, Severity};
use drawing::{Drawing, Marks};
use rayon::prelude::*;
use serde::Serialize;

use crate::error::{Error, Result};
use crate::output::Destination;
use crate::{CheckReport, FindingReport, ItemReport, Model, Position, ProductInfo};

/// The page, with a `SLOT` for its style, its findings, its data and its script, in that order.
const TEMPLATE: &str = include_str!("page/page.html");
const SLOT: &str = "<!-- slot -->\n";
const STYLE: &str = include_str!("page/page.css");
const FINDINGS: &str = include_str!("page/findings.html");
/// The page lists no more products of an item than this.
const MOST_POSITIONS: usize = 50;
/// The parts of one script, each after those that it uses.
const SCRIPT: [&str; 8] = [
    include_str!("page/rules.js"),
    include_str!("page/geometry.js"),
    include_str!("page/camera.js"),
    include_str!("page/raster.js"),
    include_str!("page/overlay.js"),
    include_str!("page/viewer.js"),
    include_str!("page/list.js"),
    include_str!("page/main.js"),
];

/// A web page that lists the findings of any number of models, and shows each in 3D. It is one
/// file, and works offline.
///
/// ```no_run
/// # use brepsmith_io::{HtmlReport, Model};
/// let model = Model::open("house.ifc")?;
/// let mut page = HtmlReport::new();
/// page.add(&model, &model.check(&Default::default()));
/// page.save("report.html")?;
/// # Ok::<(), brepsmith_io::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct HtmlReport {
    files: Vec<FileEntry>,
    /// The JSON of each [`Drawing`]. They are apart from the findings, so that the page parses one
    /// only to show it.
    drawings: Vec<String>,
}

#[derive(Clone, Serialize)]
struct FileEntry {
    name: String,
    readable: bool,
    /// How many items were checked.
    checked: usize,
    diagnostics: Vec<(&'static str, String)>,
    /// The items that have findings.
    items: Vec<ItemEntry>,
}

/// Ids are text, since JavaScript's numbers cannot hold every `u64`.
#[derive(Clone, Serialize)]
struct ItemEntry {
    id: String,
    #[serde(rename = "type")]
    type_name: String,
    products: Vec<ProductInfo>,
    /// Its index among the page's drawings, if it has anything to draw.
    drawing: Option<usize>,
    findings: Vec<FindingEntry>,
}

#[derive(Clone, Serialize)]
struct FindingEntry {
    rule: &'static str,
    message: String,
    entities: Vec<String>,
    faces: Vec<u64>,
    at: Option<[f64; 3]>,
    marks: Marks,
    /// Its size in words.
    size: Option<String>,
    /// The same as a length to sort by.
    length: f64,
    major: bool,
    mendable: Option<bool>,
    /// Where it is in the world, by the GlobalId of the product.
    positions: Vec<Position>,
}

impl HtmlReport {
    /// A report of no files yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds what [`Model::check`] found in a model, with the geometry of each faulty item. The
    /// model must not have changed since it was checked, and may be dropped afterwards.
    ///
    /// A report that was read from JSON has no [elements](FindingReport::elements), so only its
    /// points are marked.
    pub fn add(&mut self, model: &Model, report: &CheckReport) {
        let faulty: Vec<&ItemReport> = report
            .items
            .iter()
            .filter(|item| !item.findings.is_empty())
            .collect();
        let drawn: Vec<_> = faulty.par_iter().map(|item| draw(model, item)).collect();
        let entry =
            |(item, (drawing, marks)): (&ItemReport, (Option<String>, Vec<Marks>))| ItemEntry {
                id: item.id.to_string(),
                type_name: item.type_name.clone(),
                products: item.products.clone(),
                drawing: drawing.map(|json| {
                    self.drawings.push(json);
                    self.drawings.len() - 1
                }),
                findings: item
                    .findings
                    .iter()
                    .zip(marks)
                    .map(FindingEntry::new)
                    .collect(),
            };
        let items = faulty.into_iter().zip(drawn).map(entry).collect();
        let diagnostics = report
            .diagnostics
            .iter()
            .map(|each| (each.severity.name(), each.to_string()))
            .collect();
        let (name, checked) = (report.file.clone(), report.items.len());
        self.files.push(FileEntry {
            name,
            readable: true,
            checked,
            diagnostics,
            items,
        });
    }

    /// Lists a file that could not be opened, with the reason.
    pub fn add_unreadable(&mut self, error: &Error) {
        let (name, text) = (
            error
                .path()
                .map(|path| path.display().to_string())
                .unwrap_or_default(),
            error.to_string(),
        );
        let cause = text
            .strip_prefix(&format!("{name}: "))
            .unwrap_or(&text)
            .to_owned();
        let diagnostics = vec![(Severity::Error.name(), cause)];
        self.files.push(FileEntry {
            name,
            readable: false,
            checked: 0,
            diagnostics,
            items: Vec::new(),
        });
    }

    /// Writes the page.
    ///
    /// # Errors
    /// If the file cannot be written. An older one is then untouched.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Destination::on_disk(path.as_ref()).write(|sink| self.write(sink))
    }

    /// What [`Self::save`] writes.
    ///
    /// # Errors
    /// If its data cannot be encoded.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.write(&mut bytes)?;
        Ok(bytes)
    }

    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let mut parts = TEMPLATE.split(SLOT);
        let mut markup = || parts.next().unwrap_or_default();
        write!(out, "{}<style>\n{STYLE}</style>\n", markup())?;
        write!(out, "{}{FINDINGS}{}", markup(), markup())?;
        let rules: Vec<_> = Rule::ALL
            .iter()
            .map(|rule| (rule.name(), rule.severity().name()))
            .collect();
        write_data(out, "severities", &serde_json::to_string(&rules)?)?;
        write_data(out, "files", &serde_json::to_string(&self.files)?)?;
        for (index, json) in self.drawings.iter().enumerate() {
            write_data(out, &format!("drawing-{index}"), json)?;
        }
        write!(
            out,
            "{}<script type=\"module\">\n{}\nshowReport(document);\n</script>\n{}",
            markup(),
            SCRIPT.join("\n"),
            markup()
        )
    }
}

impl std::fmt::Debug for HtmlReport {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("HtmlReport")
            .field("files", &self.files.len())
            .finish_non_exhaustive()
    }
}

impl FindingEntry {
    fn new((finding, marks): (&FindingReport, Marks)) -> Self {
        Self {
            rule: finding.rule.name(),
            message: finding.message.clone(),
            entities: finding.entities.iter().map(u64::to_string).collect(),
            faces: finding.faces.clone(),
            at: finding.has_point().then_some(finding.at.into()),
            marks,
            size: finding
                .size
                .filter(|size| size.value() > 0.0)
                .map(|size| size.to_string()),
            length: finding.weight().1,
            major: finding.changes_shape(),
            mendable: finding.mendable,
            positions: finding
                .positions
                .iter()
                .take(MOST_POSITIONS)
                .cloned()
                .collect(),
        }
    }
}

/// An item's drawing as JSON, if it has one, and the marks of each of its findings.
fn draw(model: &Model, item: &ItemReport) -> (Option<String>, Vec<Marks>) {
    // An item that cannot be read has a finding that says so.
    let shells = model
        .item(item.id)
        .and_then(|item| item.shells().ok())
        .unwrap_or_default();
    let (drawing, marks) = match model.polyline(item.id) {
        Some(points) => Drawing::of_polyline(&points, &item.findings),
        None => Drawing::of(shells, &item.findings, drawing::MOST_FACES),
    };
    (
        drawing.and_then(|drawing| serde_json::to_string(&drawing).ok()),
        marks,
    )
}

/// Only `<` can end a script element or change how it is parsed, and JSON has it only in strings.
fn write_data(out: &mut impl Write, id: &str, json: &str) -> io::Result<()> {
    writeln!(
        out,
        "<script type=\"application/json\" id=\"data-{id}\">{}</script>",
        json.replace('<', "\\u003c")
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn page_of(obj: &str) -> String {
        let model = Model::from_bytes("part.obj", obj, &Default::default()).unwrap();
        let mut page = HtmlReport::new();
        page.add(&model, &model.check(&Default::default()));
        String::from_utf8(page.to_bytes().unwrap()).unwrap()
    }

    const TWO_TRIANGLES: &str =
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 5\nv 1 0 5\nv 0 1 5\nf 1 2 3\nf 4 5 6\n";

    #[test]
    fn every_rule_is_explained() {
        for rule in Rule::ALL {
            assert!(SCRIPT[0].contains(&format!("\"{rule}\": {{")), "{rule}");
        }
    }

    #[test]
    fn an_item_is_stored_once_however_many_findings_it_has() {
        let page = page_of(TWO_TRIANGLES);
        assert_eq!(page.matches("\"rule\":\"boundary-edge\"").count(), 2);
        assert_eq!(page.matches("id=\"data-drawing-").count(), 1);
        assert!(page.ends_with("</html>\n") && !page.contains(SLOT));
    }

    #[test]
    fn a_name_adds_no_markup() {
        let [plain, odd] = ["plain", "</script><!--<b>"]
            .map(|name| page_of(&format!("o {name}\n{TWO_TRIANGLES}")));
        assert!(odd.contains(r"\u003c/script>\u003c!--\u003cb>"));
        assert_eq!(odd.matches('<').count(), plain.matches('<').count());
    }
}
