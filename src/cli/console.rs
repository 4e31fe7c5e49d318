//! Results to standard output; diagnostics and progress to standard error.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::OnceLock;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::Outcome;
use crate::{Diagnostic, Progress, Severity};

/// How many products are named for each type that is not supported, and for each kind of guess. The
/// rest are only counted.
const EXAMPLES: usize = 3;

pub(super) struct Console {
    bar: ProgressBar,
    /// Why standard output could not be written, if it could not.
    failure: OnceLock<io::Error>,
}

pub(super) fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Console {
    /// On a terminal, work that takes more than a moment shows a bar.
    pub fn new(progress: Progress) -> Self {
        if !io::stderr().is_terminal() {
            return Self {
                bar: ProgressBar::hidden(),
                failure: OnceLock::new(),
            };
        }
        let style = ProgressStyle::with_template("{spinner} {wide_bar} {pos}/{len} {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(0).with_style(style);
        let watched = bar.downgrade();
        // Without a thread there is no bar, and nothing worse.
        _ = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(Duration::from_millis(300));
            while let Some(bar) = watched.upgrade().filter(|bar| !bar.is_finished()) {
                let (done, total) = progress.get();
                bar.set_length(total.max(1) as u64);
                bar.set_position(done as u64);
                drop(bar);
                std::thread::sleep(Duration::from_millis(100));
            }
        });
        Self {
            bar,
            failure: OnceLock::new(),
        }
    }

    /// Runs `write` with the bar out of the way.
    fn aside<T>(&self, write: impl FnOnce() -> T) -> T {
        if self.bar.length() == Some(0) {
            write()
        } else {
            self.bar.suspend(write)
        }
    }

    pub fn print(&self, text: &str) {
        let mut out = io::stdout().lock();
        if let Err(error) = self.aside(|| out.write_all(text.as_bytes()).and_then(|()| out.flush()))
        {
            _ = self.failure.set(error);
        }
    }

    fn complain(&self, text: &str) {
        self.aside(|| _ = io::stderr().write_all(text.as_bytes()));
    }

    pub fn fail(&self, cause: &dyn std::fmt::Display) -> Outcome {
        self.complain(&format!("error: {cause}\n"));
        Outcome::Failed
    }

    /// Prints diagnostics, with a count of what was not meshed by type, and of guesses by kind.
    pub fn diagnose(&self, file: &Path, diagnostics: &[Diagnostic]) -> Outcome {
        let (mut text, file) = (String::new(), file.display());
        let [mut unsupported, mut guesses] = [const { BTreeMap::<&str, usize>::new() }; 2];
        for diagnostic in diagnostics {
            let count = match (diagnostic.guess(), diagnostic.unsupported()) {
                (Some(kind), _) => guesses.entry(kind).or_default(),
                (_, Some(name)) => unsupported.entry(name).or_default(),
                _ => &mut 0,
            };
            *count += 1;
            if *count <= EXAMPLES {
                text += &format!("{}: {file}: {diagnostic}\n", diagnostic.severity());
            }
        }
        guesses.retain(|_, count| *count > EXAMPLES);
        for (title, counts) in [
            ("not meshed, by type", unsupported),
            ("guesses, by kind", guesses),
        ] {
            let counts = counts.iter().map(|(name, count)| format!("{count} {name}"));
            let counts: Vec<String> = counts.collect();
            if !counts.is_empty() {
                text += &format!("note: {file}: {title}: {}\n", counts.join(", "));
            }
        }
        self.complain(&text);
        Outcome::done(
            diagnostics
                .iter()
                .any(|diagnostic| diagnostic.severity() == Severity::Error),
        )
    }

    /// A reader that closed its pipe has had all that it wanted; any other failure to print is a
    /// failure.
    pub fn finish(self, outcome: Outcome) -> Outcome {
        self.bar.finish_and_clear();
        match self
            .failure
            .get()
            .filter(|error| error.kind() != io::ErrorKind::BrokenPipe)
        {
            Some(error) => self.fail(&format!("cannot write to standard output: {error}")),
            None => outcome,
        }
    }
}
