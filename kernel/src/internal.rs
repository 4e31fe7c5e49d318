//! What the readers and writers of `brepsmith-io` need beyond the stable API. It changes without
//! notice.
//!
//! Each room serves one kind of caller, and `tests/layers.rs` says which. Curves, surfaces and
//! trimmed faces need none: readers build them with the public
//! [`ShellBuilder`](crate::ShellBuilder).

/// Index lists that are filled as a file is parsed, with no check and no allocation for each face.
pub mod soup {
    pub use crate::soup::Soup;
}

/// Shells with what a file claims of them, to check and facet at its precision.
pub mod body {
    pub use crate::body::{Body, BodyKind};
    pub use crate::check::{duplicate_points, new_finding};
    pub use crate::measure::measures;
    pub use crate::repair::{Facets, closed_by_welding, plane_of};
    pub use crate::shell::join;
    pub use crate::simplify::simplified;
    pub use crate::tolerance::Precision;
}

/// What a repair makes of a body, a curved shell or a polyline, for a writer to put in its place.
pub mod repair {
    pub use crate::repair::{
        Actions, EdgeFate, Mended, MendedBody, PolylineRepair, Storage, SurfaceChange, TooTangled,
        mend_polyline, sew_edges,
    };
}

/// Sweeps and booleans that lose nothing of a file, valid or not.
pub mod modelling {
    pub use crate::curved::{Curvature, Measure, Trimmed};
    pub use crate::finish::Finished;
    pub use crate::modelling::{Directrix, Lofted, Modeller, Operands};
    pub use crate::route::{Cant, CrossSection, Pose, Route, Stance, Strand};
}

/// Triangles in `f32` that keep a valid solid valid, and what a viewer shows with them.
pub mod rounding {
    pub use crate::creases::feature_edges;
    pub use crate::rounding::{Provenance, RoundableMesh, Rounding, first_error, is_single};
    pub use crate::triangulate::facing::Facing;
    pub use crate::triangulate::shading::ShadedMesh;
}

/// Small functions of points and transforms, and the thresholds that hold at any scale.
pub mod math {
    pub use crate::geometry::polygon::lift;
    pub use crate::geometry::{
        MAX_COORDINATE, checked, frame, linear_part, mirrors, perpendicular, point_key, unit,
    };
    pub use crate::tolerance::{angle, ratio};
}
