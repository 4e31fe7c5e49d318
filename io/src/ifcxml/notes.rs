//! What is wrong with the XML. A flaw that repeats is said once, with a count.

use std::fmt::Arguments;

use brepsmith_kernel::Severity;
use foldhash::fast::FixedState;
use indexmap::IndexMap;

use crate::Diagnostic;
use crate::guess::Guess;
use crate::message::{excerpt, one_line};

/// The most errors, and the most warnings, that are reported one by one.
const MOST: usize = 100;

#[derive(Clone, Copy)]
pub(super) enum Weight {
    Error,
    Warning,
    Guess(Guess),
}

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub line: u32,
    /// The node of the entity that it is in.
    pub node: Option<usize>,
}

impl Place {
    pub fn line(line: u32) -> Self {
        Self { line, node: None }
    }
}

struct Note {
    weight: Weight,
    place: Place,
    example: Option<String>,
    repeats: usize,
}

#[derive(Default)]
pub(super) struct Notes {
    /// Those about the file as a whole.
    pub general: Vec<Diagnostic>,
    /// The errors, and then the warnings, by their cause.
    causes: [IndexMap<String, Note, FixedState>; 2],
    unlisted: [usize; 2],
}

impl Notes {
    /// Says why the rest of the file is not read. This comes first, however many others there are.
    pub fn fatal(&mut self, line: u32, cause: &str) {
        let message = one_line(&format!("line {line}: {cause}"));
        self.general
            .insert(0, Diagnostic::new(Severity::Error, message));
    }

    pub fn error(&mut self, place: Place, cause: Arguments) {
        self.add(Weight::Error, place, None, cause);
    }

    pub fn warn(&mut self, place: Place, cause: Arguments) {
        self.add(Weight::Warning, place, None, cause);
    }

    /// With an `example` from the file, the cause is the rest of a sentence about that.
    #[cold]
    pub fn add(&mut self, weight: Weight, place: Place, example: Option<&str>, cause: Arguments) {
        let formatted;
        let cause = match cause.as_str() {
            Some(cause) => cause,
            None => {
                formatted = cause.to_string();
                &formatted
            }
        };
        let list = usize::from(!matches!(weight, Weight::Error));
        let causes = &mut self.causes[list];
        if let Some(note) = causes.get_mut(cause) {
            note.repeats += 1;
        } else if causes.len() == MOST {
            self.unlisted[list] += 1;
        } else {
            let note = Note {
                weight,
                place,
                example: example.map(|text| excerpt(text.as_bytes())),
                repeats: 0,
            };
            causes.insert(cause.into(), note);
        }
    }

    /// `identify` gives the number of a node, and its id in the XML if it has one.
    pub fn into_diagnostics(
        self,
        identify: impl Fn(usize) -> (u64, Option<String>),
    ) -> Vec<Diagnostic> {
        let mut notes = Vec::from_iter(self.causes.into_iter().flatten());
        notes.sort_by_key(|(_, note)| note.place.line);
        let diagnostic = |(cause, note): (String, Note)| {
            let (entity, id) = note.place.node.map(&identify).unzip();
            let mut message = format!("line {}", note.place.line);
            message.extend(id.flatten().map(|id| format!(", id {id:?}")));
            message.extend((note.repeats > 0).then(|| format!(", and {} more", note.repeats)));
            message += ": ";
            message.extend(note.example.map(|example| format!("`{example}` ")));
            message += &one_line(&cause);
            let diagnostic = match note.weight {
                Weight::Error => Diagnostic::new(Severity::Error, message),
                Weight::Warning => Diagnostic::new(Severity::Warning, message),
                Weight::Guess(guess) => guess.because(message),
            };
            Diagnostic {
                entity,
                ..diagnostic
            }
        };
        let mut all = self.general;
        all.extend(notes.into_iter().map(diagnostic));
        let rest = [Severity::Error, Severity::Warning].into_iter();
        let rest = rest.zip(self.unlisted).filter(|(_, count)| *count > 0);
        all.extend(rest.map(|(severity, count)| {
            Diagnostic::new(severity, format!("the XML has {count} more {severity}s"))
        }));
        all
    }
}

/// A name from the file, cut to a length that a message has room for.
pub(super) fn brief(name: &str) -> &str {
    let end = name.char_indices().nth(64);
    &name[..end.map_or(name.len(), |(at, _)| at)]
}
