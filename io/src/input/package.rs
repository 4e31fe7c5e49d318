//! The parts of a zip archive that follows the Open Packaging Conventions, as 3MF does.

use std::io::Cursor;

use percent_encoding::percent_decode_str;
use zip::ZipArchive;

use super::{allow_unzipped, entry_names, unpack, unreadable_zip};
use crate::Limits;
use crate::collections::Map;
use crate::error::Result;

pub(crate) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    entries: Map<String, usize>,
    limits: &'a Limits,
    /// The limit holds for all parts together.
    unpacked: u64,
}

/// What the spellings of one name have in common.
fn canonical(name: &str) -> String {
    let name = percent_decode_str(name).decode_utf8_lossy().to_lowercase();
    let steps = name.split(['/', '\\']);
    Vec::from_iter(steps.filter(|step| !matches!(*step, "" | "."))).join("/")
}

impl<'a> Package<'a> {
    /// The part that says what the package holds.
    pub const RELATIONSHIPS: &'static str = "_rels/.rels";

    /// Whether an archive with these entries is meant as a package.
    pub(super) fn is_made_of(names: &[String]) -> bool {
        let mut names = names.iter().map(|name| canonical(name));
        names.any(|name| name == Self::RELATIONSHIPS || name.ends_with(".model"))
    }

    pub fn open(bytes: &'a [u8], limits: &'a Limits) -> Result<Self> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable_zip)?;
        let names = entry_names(&mut archive)?;
        Ok(Self {
            archive,
            entries: names.iter().map(|name| canonical(name)).zip(0..).collect(),
            limits,
            unpacked: 0,
        })
    }

    /// The number of the part with a name, which starts at the root.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.entries.get(&canonical(name)).copied()
    }

    pub fn read(&mut self, part: usize) -> Result<Vec<u8>> {
        let size = self
            .archive
            .by_index_raw(part)
            .map_err(unreadable_zip)?
            .size();
        self.unpacked = self.unpacked.saturating_add(size);
        allow_unzipped(self.unpacked, self.limits)?;
        unpack(&mut self.archive, part, self.limits)
    }
}
