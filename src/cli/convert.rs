//! `brepsmith convert`.

use super::args::Convert;
use super::console::plural;
use super::{Console, Outcome, repair};
use crate::{Error, Model, ReadOptions};

pub(super) fn run(
    args: &Convert,
    reading: &ReadOptions,
    console: &Console,
) -> Result<Outcome, Error> {
    let mut model = Model::open_with(&args.input, reading)?;
    if args.repair {
        let report = model.repair(&args.mending.options())?;
        // Those of the file as a whole come again with the conversion.
        let (known, mut own) = (model.diagnostics(), report.diagnostics().to_vec());
        own.retain(|diagnostic| !known.contains(diagnostic));
        console.diagnose(&args.input, &own);
        console.print(&repair::headline(&report));
    }
    let options = args.options();
    let report = model.convert(&args.output, &options)?;
    console.diagnose(&args.input, report.diagnostics());

    let files = report.files().iter();
    let mut text: String = files.map(|path| format!("{}\n", path.display())).collect();
    text += &match options.split {
        Some(_) => plural(report.files().len(), "file"),
        None => args.output.display().to_string(),
    };
    text += &format!(": {}", plural(report.products(), "product"));
    if report.triangles() > 0 {
        text += &format!(", {}", plural(report.triangles() as usize, "triangle"));
    }
    if let Some(by) = report.offset().filter(|_| options.centre) {
        let extension = args.output.extension().unwrap_or_default();
        let unit = match options.unit {
            Some(_) => ", in the output's unit,",
            None if ["3mf", "step", "stp"]
                .iter()
                .any(|own| extension.eq_ignore_ascii_case(own)) =>
            {
                " mm"
            }
            None => "",
        };
        text += &format!(
            "; shifted, so add the offset {} {} {}{unit} to get its place back",
            by.x, by.y, by.z
        );
    }
    console.print(&(text + "\n"));
    Ok(Outcome::done(report.has_errors()))
}
