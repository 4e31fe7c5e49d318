//! The command line. It only calls the library, and is public only so that the Python package can
//! run it.

mod args;
mod check;
mod console;
mod convert;
mod listing;
mod measure;
mod repair;

use std::ffi::OsString;

use args::{Cli, Command};
use clap::Parser;
use console::{Console, plural};

use crate::{Error, Model, ReadOptions};

/// How a command ended; the exit code is its number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Done,
    DoneWithErrors,
    Failed,
}

impl Outcome {
    fn done(has_errors: bool) -> Self {
        if has_errors {
            Self::DoneWithErrors
        } else {
            Self::Done
        }
    }
}

/// Runs a command line, whose first word is the program's name, and returns its exit code.
pub fn run(words: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let cli = match Cli::try_parse_from(words) {
        Ok(cli) => cli,
        Err(error) => {
            _ = error.print();
            return if error.use_stderr() {
                Outcome::Failed
            } else {
                Outcome::Done
            } as u8;
        }
    };
    let mut reading = cli.common.options();
    reading.forget_bytes = !matches!(cli.command, Command::Repair(_));
    let console = Console::new(reading.progress.clone());
    let threads = rayon::ThreadPoolBuilder::new()
        .num_threads(cli.common.threads.unwrap_or(0).into())
        .stack_size(16 << 20)
        .build();
    let outcome = match threads {
        Ok(threads) => threads
            .install(|| execute(&cli.command, &reading, &console))
            .unwrap_or_else(|error| console.fail(&error)),
        Err(error) => console.fail(&format!("cannot start threads: {error}")),
    };
    console.finish(outcome) as u8
}

fn execute(command: &Command, reading: &ReadOptions, console: &Console) -> Result<Outcome, Error> {
    match command {
        Command::Check(args) => check::run(args, reading, console),
        Command::Repair(args) => repair::run(args, reading, console),
        Command::Measure(args) => measure::run(args, reading, console),
        Command::Convert(args) => convert::run(args, reading, console),
        Command::Section(args) => {
            let scene = Model::open_with(&args.input, reading)?.scene(&args.meshing.options())?;
            let count = scene.write_section(&args.output, args.z)?;
            let outcome = console.diagnose(&args.input, scene.diagnostics());
            let heights = (count == 0).then(|| {
                scene
                    .products()
                    .filter_map(|product| product.mesh().bounds())
                    .reduce(|a, b| a.union(&b))
            });
            let hint = heights.flatten().map(|bounds| {
                format!(
                    "; the model reaches from z = {:.3} to {:.3}",
                    bounds.min().z,
                    bounds.max().z
                )
            });
            console.print(&format!(
                "{}: {} cut at z = {}{}\n",
                args.output.display(),
                plural(count, "product"),
                args.z,
                hint.unwrap_or_default()
            ));
            Ok(outcome)
        }
    }
}
