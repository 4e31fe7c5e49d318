//! The topology and geometry of brepsmith: a half-edge structure that holds any polygon soup, and
//! the algorithms on it. It knows no file format.
//!
//! Depend on the `brepsmith` crate, which re-exports everything here that is stable.
//!
//! # Sources
//!
//! Each algorithm names the origin of its method by author and year.
//!
//! - Amenta, Choi and Rote 2003, *Incremental constructions con BRIO*
//! - Attene 2010, *A lightweight approach to repairing digitized polygon meshes*
//! - Barber, Dobkin and Huhdanpaa 1996, *The Quickhull algorithm for convex hulls*
//! - Barequet and Kumar 1997, *Repairing CAD models*
//! - Barequet and Sharir 1995, *Filling gaps in the boundary of a polyhedron*
//! - Bishop 1975, *There is more than one way to frame a curve*
//! - Chen and McMains 2005, *Polygon offsetting by computing winding numbers*
//! - Dey, Edelsbrunner, Guha and Nekhayev 1999, *Topology preserving edge contraction*
//! - Edelsbrunner and Mücke 1990, *Simulation of simplicity*
//! - Ericson 2004, *Real-Time Collision Detection*
//! - Garland and Heckbert 1997, *Surface simplification using quadric error metrics*
//! - Guéziec, Taubin, Lazarus and Horn 2001, *Cutting and stitching: converting sets of polygons to
//!   manifold surfaces*
//! - Mäntylä 1988, *An Introduction to Solid Modeling*
//! - Meisters 1975, *Polygons have ears*
//! - Möller 1997, *A fast triangle-triangle intersection test*
//! - Piegl and Tiller 1997, *The NURBS Book*
//! - Rockwood, Heaton and Davis 1989, *Real-time rendering of trimmed surfaces*
//! - Rossignac and Requicha 1984, *Constant-radius blending in solid modelling*
//! - Ruppert 1995, *A Delaunay refinement algorithm for quality 2-dimensional mesh generation*
//! - Shewchuk 1997, *Adaptive precision floating-point arithmetic and fast robust geometric
//!   predicates*
//! - Smith 2009, *Towards robust inexact geometric computation*
//! - Tonon 2004, *Explicit exact formulas for the 3-D tetrahedron inertia tensor in terms of its
//!   vertex coordinates*
//! - Valque and Lazard 2025, *Resolving self-intersections in 3D meshes while preserving floating-
//!   point coordinates*
//! - Weiler 1988, *The radial edge structure*
//! - Zhou, Grinspun, Zorin and Jacobson 2016, *Mesh arrangements for solid geometry*

mod arrangement;
mod blend;
mod body;
mod boolean;
mod build;
mod check;
mod collections;
mod creases;
mod curved;
mod draft;
mod edit;
mod error;
mod finish;
mod geometry;
mod measure;
mod merge;
mod modelling;
mod offset;
mod planar;
mod query;
mod repair;
mod rounding;
mod route;
mod rule;
mod section;
mod shell;
mod simplify;
mod solid;
mod soup;
mod space;
mod tolerance;
mod topology;
mod triangulate;

pub use arrangement::BooleanOp;
pub use body::Closure;
pub use boolean::Bodies;
pub use build::{Profile, Resolution};
pub use check::{CheckOptions, Element, Finding, Size};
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
