//! Where the records come from, if they were made from XML.

use std::sync::Arc;

use crate::Diagnostic;
use crate::collections::Map;

/// The line and the id of each entity in the XML. Clones share the table.
#[derive(Clone)]
pub(crate) struct Origins {
    table: Arc<Table>,
    /// Records with higher numbers are new, even if one in the XML had the number before an edit.
    last: u64,
    /// What is wrong with the XML.
    pub(super) diagnostics: Vec<Diagnostic>,
}

struct Table {
    /// Each number and its line, in order.
    lines: Vec<(u64, u32)>,
    /// Up to this number, 12 had the id `i12`.
    last_kept: u64,
    /// The ids of higher numbers, for those that had one.
    ids: Map<u64, Box<str>>,
}

impl Origins {
    pub fn new(
        lines: impl Iterator<Item = (u64, u32)>,
        last_kept: u64,
        ids: impl Iterator<Item = (u64, Box<str>)>,
    ) -> Self {
        let mut lines = Vec::from_iter(lines);
        lines.sort_unstable();
        Self {
            table: Arc::new(Table {
                lines,
                last_kept,
                ids: ids.collect(),
            }),
            last: u64::MAX,
            diagnostics: Vec::new(),
        }
    }

    pub fn with_diagnostics(self, diagnostics: Vec<Diagnostic>) -> Self {
        Self {
            diagnostics,
            ..self
        }
    }

    /// For the next edit of a document whose highest number is this.
    pub(super) fn up_to(&self, last: u64) -> Self {
        Self {
            last: self.last.min(last),
            ..self.clone()
        }
    }

    /// The id that an entity has in the XML, as far as a message has room for it.
    pub fn id(&self, number: u64) -> Option<String> {
        match number <= self.table.last_kept {
            true => Some(format!("i{number}")),
            false => Some(self.table.ids.get(&number)?.chars().take(64).collect()),
        }
    }

    /// Such as `line 7, id "i12"`.
    pub fn describe(&self, number: u64) -> Option<String> {
        let lines = &self.table.lines;
        let at = lines.binary_search_by_key(&number, |(own, _)| *own).ok()?;
        let mut text = (number <= self.last).then(|| format!("line {}", lines[at].1))?;
        text.extend(self.id(number).map(|id| format!(", id {id:?}")));
        Some(text)
    }
}
