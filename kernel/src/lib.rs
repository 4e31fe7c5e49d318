//! The topology and geometry of brepsmith: a half-edge structure that holds any polygon soup, and the algorithms on it.
//! It knows no file format.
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
mod query;
mod repair;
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

/// What `brepsmith-io` needs beyond the stable API. It changes without notice.
#[doc(hidden)]
pub mod internal {
    pub use crate::arrangement::cutters::half_space;
    pub use crate::body::{Body, BodyKind};
    pub use crate::boolean::{Boolean, find_film};
    pub use crate::build::{Guide, Skin, round_corners, sound_regions};
    pub use crate::check::{Criteria, check_body, near_points, new_finding};
    pub use crate::collections::{Map, Set, cyclic_pairs, group_by_key};
    pub use crate::curved::{Curve, Knots, SplineCurve, SplineSurface, Surface, TrimmedFace, add_trimmed_face};
    pub use crate::finish::rounding::{Rounding, holds_valid_solids, is_sliver, round_solids, with_fewer_slivers};
    pub use crate::finish::{Contacts, Finished};
    pub use crate::geometry::distance::segment_distance;
    pub use crate::geometry::polygon::{lift, signed_area, vector_area};
    pub use crate::geometry::{MAX_COORDINATE, checked, frame, linear_part, mirrors, perpendicular, point_key, unit};
    pub use crate::measure::area_and_volume;
    pub use crate::repair::{
        Actions, Allowance, Facets, Mended, MendedBody, closed_by_welding, count_errors, facet, mend_operand,
        repair_body, sew,
    };
    pub use crate::section::slice;
    pub use crate::shell::{join, stitch, to_soup};
    pub use crate::soup::Soup;
    pub use crate::soup::weld::Welder;
    pub use crate::tolerance::{Tolerance, UNSTATED_PRECISION, angle, building, ratio, single_step};
    pub use crate::triangulate::shading::ShadedMesh;
}
