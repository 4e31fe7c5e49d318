//! One STEP file of a model.

use super::styles::Styles;
use crate::fault::Fault;
use crate::geometry::GeometryFile;
use crate::message::one_line;
use crate::scene::{Paint, Painting};
use crate::step::{Document, Entity, Names};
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

    fn painting(&self, shell: Entity, sources: &mut dyn Iterator<Item = u64>) -> Painting {
        painting(self, shell, sources)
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

    fn painting(&self, shell: Entity, sources: &mut dyn Iterator<Item = u64>) -> Painting {
        painting(self, shell, sources)
    }
}

fn painting(
    file: &impl GeometryFile,
    shell: Entity,
    sources: &mut dyn Iterator<Item = u64>,
) -> Painting {
    // The triangles of a curved face follow each other.
    let mut last = None;
    let faces = sources.filter(|&face| last.replace(face) != Some(face));
    Painting {
        by_source: faces
            .filter_map(|face| Some((face, file.paint_of(face)?)))
            .collect(),
        ..Painting::all_over(file.paint_of(shell.id))
    }
}
