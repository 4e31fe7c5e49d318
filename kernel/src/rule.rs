//! The rules that valid geometry satisfies, by name. [`crate::check`] applies them.

use strum::{Display, IntoStaticStr, VariantArray};

/// How much a finding matters. It is ordered: a warning is less than an error.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Severity {
    /// The geometry is usable, but is not what it says it is.
    Warning,
    /// The geometry is invalid.
    Error,
}

impl Severity {
    /// Every variant, in order.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// Its name in reports and on the command line.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// Something that valid geometry must satisfy. `docs/rules.md` explains each.
///
/// It is ordered as findings are listed, worst first. Nothing else follows from the order.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Rule {
    /// The file's records for the geometry are missing or malformed.
    UnreadableGeometry,
    /// A shell has no face, or a surface model no shell.
    EmptyShell,
    /// A shell that claims to be closed has an edge that is used once.
    BoundaryEdge,
    /// An edge is used more than twice.
    NonManifoldEdge,
    /// No choice of face directions can agree.
    NonOrientable,
    /// An edge is used twice in one direction.
    MisorientedEdge,
    /// A closed shell's normals point into the material.
    InsideOut,
    /// A closed shell encloses nothing.
    ZeroVolume,
    /// A void is not inside the outer shell, or is inside another void.
    MisplacedVoid,
    /// A shell, or the shells of one solid, hold a face twice.
    DuplicateFace,
    /// Several fans of faces meet at a vertex.
    NonManifoldVertex,
    /// A shell has parts that share not even a vertex.
    DisconnectedShell,
    /// A shell's V − E + 2F − L fits no whole genus of 0 or more.
    EulerEquation,
    /// Faces of a shell meet anywhere but at shared edges and vertices.
    SelfIntersectingShell,
    /// Shells of one item meet, other than a surface model's at common faces, edges or vertices.
    IntersectingShells,
    /// A loop crosses, touches or folds back on itself.
    SelfIntersectingLoop,
    /// An inner loop is outside the outer one, or crosses it or another.
    MisplacedHole,
    /// An inner loop runs the same way as the outer one.
    MisorientedHole,
    /// A corner is further than the tolerance from its face's plane.
    NonPlanarFace,
    /// A face has no area.
    DegenerateFace,
    /// Two points of a loop or a polyline are closer than the tolerance.
    DuplicatePoint,
    /// An item lists one shell twice.
    DuplicateShell,
    /// A shell mixes poly loops with other loops.
    MixedLoopTypes,
    /// A faceted solid is bounded by loops that are not poly loops.
    WrongLoopType,
    /// Two loops of a face touch. A warning.
    TouchingLoops,
    /// A face labels a hole, or several loops, as its outer bound. A warning.
    WrongOuterBound,
    /// A shell that claims to be open has no boundary. A warning.
    OpenShellIsClosed,
}

impl Rule {
    /// Every variant, in order.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// Its name in reports and on the command line.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The severity of its findings.
    pub fn severity(self) -> Severity {
        match self {
            Self::TouchingLoops | Self::WrongOuterBound | Self::OpenShellIsClosed => {
                Severity::Warning
            }
            _ => Severity::Error,
        }
    }
}
