//! The file formats of brepsmith: IFC, STEP and meshes.
//!
//! Depend on the `brepsmith` crate, which re-exports everything here.

mod bcf;
mod cad;
mod collections;
mod diagnostic;
mod error;
mod fault;
mod file_set;
mod geometry;
mod guess;
mod html;
mod ifc;
mod ifcxml;
mod input;
mod mesh;
mod message;
mod model;
mod options;
mod output;
mod product;
mod progress;
mod report;
mod scene;
mod schema;
mod step;

pub use bcf::BcfReport;
pub use diagnostic::Diagnostic;
pub use error::{Error, ErrorKind};
pub use file_set::FileSet;
pub use html::HtmlReport;
pub use model::{Geometry, Item, Model, write, write_with};
pub use options::{Limits, MeshOptions, ReadOptions, Split, Unit, WriteOptions};
pub use product::ProductInfo;
pub use progress::Progress;
pub use report::{
    CheckReport, FindingReport, ItemRepair, ItemReport, MeasureReport, Measurement, Position,
    RepairReport, ShellReport, WriteReport,
};
pub use scene::{Product, Scene, ShadedInstance, ShadedScene, ShadedShape};
pub use schema::Schema;
