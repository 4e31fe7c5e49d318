//! The file formats of brepsmith: STEP syntax, IFC meaning, and meshes.
//!
//! Depend on the `brepsmith` crate, which re-exports everything here.

mod error;
mod fault;
mod ifc;
mod input;
mod mesh;
mod model;
mod options;
mod output;
mod report;
mod scene;
mod schema;
mod step;

pub use error::{Diagnostic, Error, ErrorKind};
pub use model::{Geometry, Item, Model, write, write_with};
pub use options::{Limits, MeshOptions, Progress, ReadOptions, Unit, WriteOptions};
pub use report::HtmlReport;
pub use report::{CheckReport, FindingReport, ItemRepair, ItemReport, RepairReport, ShellReport, WriteReport};
pub use scene::{Product, ProductInfo, Scene};
pub use schema::Schema;
