//! `brepsmith._native`: the Python classes that hold a Rust value. Their doc comments are their
//! docstrings.
//!
//! Results that are plain data, the exceptions and the checking of arrays are Python, in
//! `../brepsmith`.

#![allow(
    unexpected_cfgs,
    reason = "the macros of inventory, which PyO3 uses, name a target that rustc does not know"
)]
#![allow(
    clippy::too_many_arguments,
    reason = "each field of an options struct is a keyword argument"
)]
#![allow(
    clippy::wrong_self_convention,
    reason = "Python has no other way to pass self"
)]

mod arrays;
mod bodies;
mod edit;
mod elements;
mod error;
mod exports;
mod item;
mod machining;
mod model;
mod options;
mod pickle;
mod plane;
mod pool;
mod profile;
mod query;
mod records;
mod scene;
mod shell;
mod solid;

use pyo3::prelude::*;

/// The compiled part of brepsmith. Import its names from the package.
#[pymodule]
mod _native {
    use brepsmith::{RepairStep, Rule};
    use pyo3::prelude::*;
    use pyo3::types::PyTuple;

    #[pymodule_export]
    use crate::{
        bodies::combine_bodies,
        elements::{Edge, Face, HalfEdge, Loop, Vertex},
        exports::{BcfReport, HtmlReport},
        item::Item,
        model::{Model, open, write},
        options::Resolution,
        plane::Plane,
        profile::{Profile, combine_regions, offset_regions},
        query::SpatialIndex,
        records::{normalize_check_report, normalize_repair_report},
        run_cli,
        scene::{Product, Scene},
        shell::Shell,
        solid::Solid,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        let py = module.py();
        module.add("__version__", env!("CARGO_PKG_VERSION"))?;
        module.add(
            "RULES",
            PyTuple::new(py, Rule::ALL.iter().map(|rule| rule.name()))?,
        )?;
        let names = |steps: &[RepairStep]| PyTuple::new(py, steps.iter().map(|step| step.name()));
        // Programs keep tables with an entry for each of these, so this one must not grow.
        let basic = RepairStep::ALL.partition_point(|&step| step <= RepairStep::SeparateBodies);
        module.add("REPAIR_STEPS", names(&RepairStep::ALL[..basic])?)?;
        module.add("ALL_REPAIR_STEPS", names(RepairStep::ALL)?)
    }
}

/// Runs a command line, whose first word is the program's name, and returns its exit code.
#[pyfunction]
fn run_cli(py: Python<'_>, words: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| brepsmith::cli::run(words))
}
