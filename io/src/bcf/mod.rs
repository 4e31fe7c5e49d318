//! The report as BCF 2.1, which the programs that models are fixed in open as a list of issues.

mod xml;

use std::io::{Cursor, Write};
use std::path::Path;

use brepsmith_kernel::{Point, Size};
use zip::ZipWriter;
use zip::result::ZipError;
use zip::write::SimpleFileOptions;

use crate::collections::{Map, group_by_key};
use crate::error::{Error, ErrorKind, Result};
use crate::output::Destination;
use crate::product::uuid;
use crate::{CheckReport, FindingReport, ItemReport, Model, ProductInfo};

/// A topic describes this many findings, and counts the rest.
const MOST_DESCRIBED: usize = 20;

/// A BCF 2.1 file with a topic for each faulty product of any number of models. Its viewpoint
/// selects the product, hides all else, and looks at the largest fault.
///
/// ```no_run
/// # use brepsmith_io::{BcfReport, Model};
/// let model = Model::open("house.ifc")?;
/// let mut topics = BcfReport::new();
/// topics.add(&model, &model.check(&Default::default()));
/// topics.save("faults.bcf")?;
/// # Ok::<(), brepsmith_io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct BcfReport {
    topics: Vec<Topic>,
}

#[derive(Clone, Debug)]
struct Topic {
    guid: String,
    /// The name of the model's file, without its folder.
    file: String,
    date: String,
    product: ProductInfo,
    description: String,
    /// The message of the finding that matters most, and whether that changes a shape.
    headline: String,
    is_urgent: bool,
    is_error: bool,
    rules: Vec<&'static str>,
    /// A fault in the world, and the width of what is to be seen around it.
    view: Option<(Point, f64)>,
}

impl BcfReport {
    /// A report of no files yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds what [`Model::check`] found in a model, the product with the largest fault first. An
    /// item that no product uses has no topic.
    pub fn add(&mut self, model: &Model, report: &CheckReport) {
        let mut findings: Vec<_> = report.findings().collect();
        findings.sort_by(|a, b| a.1.cmp_by_weight(b.1));
        let uses = findings.iter().flat_map(|&(item, finding)| {
            let places: Map<&str, Point> = finding
                .positions
                .iter()
                .map(|own| (&own.guid[..], own.at))
                .collect();
            item.products.iter().map(move |product| {
                (
                    product.id,
                    (
                        product,
                        item,
                        finding,
                        places.get(&product.guid[..]).copied(),
                    ),
                )
            })
        });
        let file = Path::new(&report.file)
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        // The same input must give the same bytes, so topics are as old as their model.
        let date = model
            .time_stamp()
            .unwrap_or_else(|| "1970-01-01T00:00:00Z".into());
        // Two models may have one name, and the same products.
        let earlier = self.topics.len();
        for faults in group_by_key(uses) {
            let (product, _, worst, _) = faults[0];
            let mut rules: Vec<_> = faults.iter().map(|own| own.2.rule).collect();
            rules.sort_unstable();
            rules.dedup();
            let lines = faults
                .iter()
                .take(MOST_DESCRIBED)
                .map(|&(_, item, finding, at)| describe(item, finding, at));
            let rest = (faults.len() > MOST_DESCRIBED)
                .then(|| format!("And {} more.", faults.len() - MOST_DESCRIBED));
            self.topics.push(Topic {
                guid: uuid(&format!("{earlier} {file} {} {}", product.id, product.guid)),
                file: file.to_string(),
                date: date.clone(),
                product: product.clone(),
                description: Vec::from_iter(lines.chain(rest)).join("\n"),
                headline: worst.message.clone(),
                is_urgent: worst.changes_shape(),
                is_error: rules
                    .iter()
                    .any(|rule| rule.severity() == brepsmith_kernel::Severity::Error),
                rules: rules.into_iter().map(|rule| rule.name()).collect(),
                view: faults
                    .iter()
                    .find_map(|&(_, item, finding, at)| Some((at?, width_of_view(item, finding)))),
            });
        }
    }

    /// Writes the file.
    ///
    /// # Errors
    /// If it cannot be written. An older one is then untouched.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let bytes = self.to_bytes().map_err(|error| error.in_file(path))?;
        Destination::on_disk(path).write(|sink| sink.write_all(&bytes))
    }

    /// What [`Self::save`] writes.
    ///
    /// # Errors
    /// If it is more than a zip archive holds.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        self.zipped()
            .map_err(|error| Error::new(ErrorKind::Io, format!("cannot write: {error}")))
    }

    fn zipped(&self) -> Result<Vec<u8>, ZipError> {
        let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
        let mut add = |name: String, text: String| {
            writer.start_file(name, SimpleFileOptions::default())?;
            Ok::<_, ZipError>(writer.write_all(text.as_bytes())?)
        };
        add("bcf.version".into(), xml::version())?;
        for (index, topic) in self.topics.iter().enumerate() {
            add(
                format!("{}/markup.bcf", topic.guid),
                xml::markup(topic, index),
            )?;
            add(
                format!("{}/{}", topic.guid, xml::VIEWPOINT),
                xml::viewpoint(topic),
            )?;
        }
        Ok(writer.finish()?.into_inner())
    }
}

fn describe(item: &ItemReport, finding: &FindingReport, at: Option<Point>) -> String {
    let size = finding
        .size
        .filter(|size| size.value() > 0.0)
        .map(|size| format!(", {size}"));
    let place = at.map(|at| format!(", at {}", crate::message::format_point(at)));
    let mendable = match finding.mendable {
        Some(true) => " `brepsmith repair` mends it.",
        Some(false) => " `brepsmith repair` leaves it.",
        None => "",
    };
    format!(
        "#{} {finding}{}{}.{mendable}",
        item.id,
        size.unwrap_or_default(),
        place.unwrap_or_default()
    )
}

/// Twice the fault, and enough of its item to know the place by. A polyline has no area to go by,
/// and gets a metre.
fn width_of_view(item: &ItemReport, finding: &FindingReport) -> f64 {
    let area: f64 = item.shells.iter().map(|shell| shell.area).sum();
    let around = if area > 0.0 { area.sqrt() / 4.0 } else { 1.0 };
    around.max(2.0 * finding.size.map_or(0.0, Size::length))
}
