//! A half-edge B-rep kernel that meshes, checks and repairs IFC models.
//!
//! | To | Start at |
//! |---|---|
//! | Read, check, repair or convert a file | [`Model`] |
//! | Stitch polygons, and walk or edit their topology | [`Shell`] |
//! | Build, combine, cut and measure solids | [`Solid`], [`Profile`] |
//! | Sample curves, NURBS and trimmed faces | [`Curve`], [`Surface`], [`ShellBuilder`] |
//! | Write what you built | [`write()`] |
//!
//! ```
//! use brepsmith::{Shell, Solid};
//!
//! let [a, b, c, d] = [[0.0, 0.0, 0.0], [3.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 1.0]];
//! let shell = Shell::from_polygons([[a, c, b], [a, b, d], [a, d, c], [b, c, d]])?;
//! assert_eq!((shell.genus(), shell.boundary_loops().count()), (Some(0), 0));
//!
//! let solid = Solid::try_from(shell)?;
//! assert_eq!(solid.volume(), 1.0);
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("part.ifc");
//! brepsmith::write(path, &solid)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Lengths are metres and angles radians. No input causes a panic: operations on geometry return a
//! [`GeometryError`], and those on files an [`Error`]. `docs/library.md` is the guide.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[doc(inline)]
pub use brepsmith_io::*;
/// The version of `nalgebra` that points, vectors and transforms come from.
pub use brepsmith_kernel::nalgebra;
#[doc(inline)]
pub use brepsmith_kernel::{
    Bodies, BooleanOp, BoundaryLoop, Bounds, CheckOptions, ClosedShell, Closure, Containment,
    Curve, Edge, EdgeKey, EdgeKind, Element, Error as GeometryError, Face, FaceKey, Finding,
    HalfEdge, HalfEdgeKey, Hit, Loop, LoopKey, MassProperties, OpenShell, Plane, Point, Point2,
    Polygon, Profile, RepairOptions, RepairStep, Repaired, Resolution, Rule, Section, Severity,
    Shell, ShellBuilder, Size, Solid, SpatialIndex, Surface, SurfaceModel, Topology, Transform,
    TriangleMesh, TrimmedFace, Vector, Vertex, VertexKey,
};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/modelling.md")]
struct ModellingGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/scenes.md")]
struct SceneGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/tolerance.md")]
struct ToleranceGuide;
