//! The topology and geometry of brepsmith: a half-edge structure that holds any polygon soup, and
//! the algorithms on it. It knows no file format.
//!
//! Depend on the `brepsmith` crate, which re-exports everything here that is stable.

mod arrangement;
mod body;
mod boolean;
mod build;
mod check;
mod collections;
mod curved;
mod draft;
mod edit;
mod error;
mod finish;
mod geometry;
mod measure;
mod merge;
mod modelling;
mod query;
mod repair;
mod rounding;
mod rule;
mod section;
mod shell;
mod solid;
mod soup;
mod space;
mod tolerance;
mod topology;
mod triangulate;

pub use arrangement::BooleanOp;
pub use body::Closure;
pub use build::{Profile, Resolution};
pub use check::{CheckOptions, Element, Finding};
pub use curved::{Curve, ShellBuilder, Surface, TrimmedFace};
pub use error::Error;
pub use geometry::Plane;
pub use nalgebra;
pub use query::{Containment, Hit, SpatialIndex};
pub use repair::{RepairOptions, RepairStep, Repaired};
pub use rule::{Rule, Severity};
pub use section::Section;
pub use shell::{Edge, EdgeKind, Face, HalfEdge, Loop, Polygon, Shell, Vertex};
pub use shell::{EdgeKey, FaceKey, HalfEdgeKey, LoopKey, VertexKey};
pub use solid::{ClosedShell, MassProperties, OpenShell, Solid, SurfaceModel};
pub use space::{Bounds, Point, Point2, Transform, Vector};
pub use topology::{BoundaryLoop, Topology};
pub use triangulate::TriangleMesh;

#[doc(hidden)]
pub mod internal;
