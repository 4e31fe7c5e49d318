//! Warnings about what is not read.

use brepsmith_kernel::Severity;

use crate::Diagnostic;
use crate::message::one_line;

/// A file can have a million causes, and the first few say enough.
const MOST: usize = 20;

/// Each warning once, in the order in which they came up.
#[derive(Default)]
pub(super) struct Notes {
    messages: Vec<String>,
    has_more: bool,
}

impl Notes {
    pub fn add(&mut self, message: String) {
        if self.messages.contains(&message) {
            return;
        }
        self.has_more = self.messages.len() == MOST;
        self.messages.extend((!self.has_more).then_some(message));
    }

    pub fn into_diagnostics(mut self) -> Vec<Diagnostic> {
        let more = "there are more such warnings, which are not listed";
        self.messages.extend(self.has_more.then(|| more.into()));
        let warning = |message: &String| Diagnostic::new(Severity::Warning, one_line(message));
        self.messages.iter().map(warning).collect()
    }
}
