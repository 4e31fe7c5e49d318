//! One STEP file of a model.

use super::styles::Styles;
use crate::fault::Fault;
use crate::geometry::GeometryFile;
use crate::message::one_line;
use crate::scene::Paint;
use crate::step::{Document, Names};
use crate::{Diagnostic, Limits};

pub(super) struct CadFile {
    pub document: Document,
    pub names: Names,
    pub styles: Styles,
    pub limits: Limits,
    /// Its path from the model's folder, unless it is the file that was opened.
    pub path: Option<String>,
}

impl CadFile {
    /// A message about one of its entities, for a reader of the whole model.
    pub fn attributed(&self, message: &str) -> String {
        match &self.path {
            Some(path) => format!("in \"{}\": {message}", one_line(path)),
            None => message.into(),
        }
    }

    /// The same for a fault.
    pub fn own(&self, fault: Fault) -> Fault {
        let message = self.attributed(&fault.message);
        fault.worded(message)
    }

    /// What is wrong with its syntax, and whether names read so far needed a guess.
    pub fn diagnostics(&self) -> impl Iterator<Item = Diagnostic> {
        let all = self.document.diagnostics.iter().cloned();
        all.chain(self.names.guess()).map(|own| Diagnostic {
            message: self.attributed(&own.message),
            ..own
        })
    }
}

/// A file as one occurrence shows it.
pub(super) struct Recoloured<'a> {
    pub file: &'a CadFile,
    /// Colours by id that take the place of the file's. A later one counts for more.
    pub overrides: &'a [(u64, Paint)],
}

impl GeometryFile for CadFile {
    fn limits(&self) -> &Limits {
        &self.limits
    }

    fn paint_of(&self, id: u64) -> Option<Paint> {
        self.styles.of(id)
    }
}

impl GeometryFile for Recoloured<'_> {
    fn limits(&self) -> &Limits {
        &self.file.limits
    }

    fn paint_of(&self, id: u64) -> Option<Paint> {
        let own = self.overrides.iter().rfind(|(target, _)| *target == id);
        own.map(|(_, paint)| *paint).or(self.file.paint_of(id))
    }
}
