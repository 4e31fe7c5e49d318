//! Each call of `js/model.ts`, handed to the library.

use brepsmith::{BcfReport, CheckOptions, FileSet, HtmlReport, Model, Progress, WriteReport};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::failure::{Result, usage};
use crate::options::{self, Fields};
use crate::{arrays, host};

#[derive(Default, Deserialize)]
#[serde(default)]
struct Request {
    call: String,
    /// That of the file to read or to make.
    name: String,
    /// The names of the parts that follow the model.
    companions: Vec<String>,
    by: Option<String>,
    z: Value,
    options: Value,
}

/// A report as JSON, and files.
pub struct Reply(String, FileSet);

impl Reply {
    fn of(report: String) -> Self {
        Self(report, FileSet::new())
    }

    fn with_file(mut self, name: &str, bytes: Vec<u8>) -> Self {
        self.1.insert(name, bytes);
        self
    }

    /// The report, and then the name and the content of each file.
    pub fn parts(&self) -> impl Iterator<Item = &[u8]> {
        let files = self.1.iter();
        std::iter::once(self.0.as_bytes())
            .chain(files.flat_map(|(name, bytes)| [name.as_bytes(), bytes]))
    }
}

pub fn run(model: &mut Option<Model>, mut parts: impl Iterator<Item = Vec<u8>>) -> Result<Reply> {
    let request: Request = serde_json::from_slice(&parts.next().unwrap_or_default())?;
    match model {
        Some(model) => work_on(model, request),
        None => Ok(describe(model.insert(open(request, parts)?))),
    }
}

fn open(request: Request, mut files: impl Iterator<Item = Vec<u8>>) -> Result<Model> {
    let mut options = Fields::read(request.options, options::reading)?;
    options.progress = Progress::with_callback(|done, total| host::progress(done, total));
    let (bytes, companions) = (
        files.next().unwrap_or_default(),
        options.companions.insert(FileSet::new()),
    );
    for (name, bytes) in request.companions.into_iter().zip(files) {
        companions.insert(name, bytes);
    }
    make_room(bytes.len());
    Ok(Model::from_bytes(request.name, bytes, &options)?)
}

/// Grows the memory at once to about what a file needs. The allocator would do so by 64 KiB at a
/// time, and each step costs a system call. Pages that are never touched cost nothing.
fn make_room(file_size: usize) {
    let mut room = Vec::<u8>::new();
    _ = room.try_reserve_exact(file_size.saturating_mul(4).min(256 << 20));
    std::hint::black_box(room);
}

fn describe(model: &Model) -> Reply {
    let facts = json!({
        "format": model.extension(),
        "isIfc": model.is_ifc(),
        "isStep": model.is_step(),
    });
    Reply::of(facts.to_string())
}

fn work_on(model: &mut Model, request: Request) -> Result<Reply> {
    let (name, given) = (&request.name, request.options);
    Ok(match &request.call[..] {
        "diagnostics" => Reply::of(serde_json::to_string(&model.diagnostics())?),
        "check" => Reply::of(
            model
                .check(&Fields::read(given, options::checking)?)
                .to_json(),
        ),
        "checkTo" => check_to(model, name, &Fields::read(given, options::checking)?)?,
        "repair" => Reply::of(
            model
                .repair(&Fields::read(given, options::repairing)?)?
                .to_json(),
        ),
        "repairTo" => {
            let options = Fields::read(given, options::repairing)?;
            let (files, report) = model.repair_to_bytes(name, &options)?;
            Reply(report.to_json(), files)
        }
        "save" => written(model.save_to_bytes(name)?),
        "convert" => {
            let mut options = Fields::read(given, options::writing)?;
            options.split = request.by.map(|by| by.parse()).transpose()?;
            written(model.convert_to_bytes(name, &options)?)
        }
        "section" => {
            let scene = model.scene(&Fields::read(given, options::meshing)?)?;
            // The library refuses what is no number.
            let (bytes, count) =
                scene.section_to_bytes(name, request.z.as_f64().unwrap_or(f64::NAN))?;
            let report = json!({ "products": count, "diagnostics": scene.diagnostics() });
            Reply::of(report.to_string()).with_file(name, bytes)
        }
        "measure" => Reply::of(
            model
                .measure(&Fields::read(given, options::meshing)?)?
                .to_json(),
        ),
        "scene" => {
            let scene = model.shaded_scene(&Fields::read(given, options::shading)?)?;
            Reply::of(arrays::layout(&scene)?).with_file(name, arrays::buffer(&scene))
        }
        other => return Err(usage(format!("{other:?} is not a call"))),
    })
}

fn check_to(model: &Model, name: &str, options: &CheckOptions) -> Result<Reply> {
    let extension = name
        .rsplit('.')
        .next()
        .unwrap_or_default()
        .to_ascii_lowercase();
    let is_page = matches!(&extension[..], "html" | "htm");
    if !is_page && !matches!(&extension[..], "bcf" | "bcfzip") {
        return Err(usage(format!(
            "{name}: findings are written as .html or .bcf"
        )));
    }
    let report = model.check(options);
    let bytes = if is_page {
        let mut page = HtmlReport::new();
        page.add(model, &report);
        page.to_bytes()
    } else {
        let mut topics = BcfReport::new();
        topics.add(model, &report);
        topics.to_bytes()
    }?;
    Ok(Reply::of(report.to_json()).with_file(name, bytes))
}

fn written((files, report): (FileSet, WriteReport)) -> Reply {
    let report = json!({
        "products": report.products(),
        "triangles": report.triangles(),
        "offset": report.offset().map(<[f64; 3]>::from),
        "diagnostics": report.diagnostics(),
    });
    Reply(report.to_string(), files)
}
