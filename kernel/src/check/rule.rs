/// Declares a non-exhaustive enum whose variants have stable names, to print and to parse.
macro_rules! named_enum {
    ($(#[$doc:meta])* $Enum:ident, $unknown:literal { $($(#[$about:meta])* $Variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum $Enum {
            $($(#[$about])* $Variant,)*
        }

        impl $Enum {
            /// Every variant, in order.
            pub const ALL: &[Self] = &[$(Self::$Variant),*];

            /// Its name in reports and on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$Variant => $name,)*
                }
            }
        }

        impl std::fmt::Display for $Enum {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $Enum {
            type Err = crate::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                Self::ALL.iter().copied().find(|known| known.name() == name).ok_or(crate::Error::InvalidArgument($unknown))
            }
        }
    };
}
pub(crate) use named_enum;

named_enum! {
    /// How much a finding matters, least first.
    Severity, "a severity is `warning` or `error`" {
        /// The geometry is usable, but is not what it says it is.
        Warning = "warning",
        /// The geometry is invalid.
        Error = "error",
    }
}

named_enum! {
    /// Something that valid geometry must satisfy, worst first. `docs/rules.md` explains each.
    Rule, "there is no rule of that name" {
        /// The file's records for the geometry are missing or malformed.
        UnreadableGeometry = "unreadable-geometry",
        /// A shell has no face, or a surface model no shell.
        EmptyShell = "empty-shell",
        /// A shell that claims to be closed has an edge that is used once.
        BoundaryEdge = "boundary-edge",
        /// An edge is used more than twice.
        NonManifoldEdge = "non-manifold-edge",
        /// No choice of face directions can agree.
        NonOrientable = "non-orientable",
        /// An edge is used twice in one direction.
        MisorientedEdge = "misoriented-edge",
        /// A closed shell's normals point into the material.
        InsideOut = "inside-out",
        /// A closed shell encloses nothing.
        ZeroVolume = "zero-volume",
        /// A void is not inside the outer shell, or is inside another void.
        MisplacedVoid = "misplaced-void",
        /// A shell, or the shells of one solid, hold a face twice.
        DuplicateFace = "duplicate-face",
        /// Several fans of faces meet at a vertex.
        NonManifoldVertex = "non-manifold-vertex",
        /// A shell has parts that share not even a vertex.
        DisconnectedShell = "disconnected-shell",
        /// A shell's V − E + 2F − L fits no whole genus of 0 or more.
        EulerEquation = "euler-equation",
        /// Faces of a shell meet anywhere but at shared edges and vertices.
        SelfIntersectingShell = "self-intersecting-shell",
        /// Shells of one item meet, other than a surface model's at common faces, edges or vertices.
        IntersectingShells = "intersecting-shells",
        /// A loop crosses, touches or folds back on itself.
        SelfIntersectingLoop = "self-intersecting-loop",
        /// An inner loop is outside the outer one, or crosses it or another.
        MisplacedHole = "misplaced-hole",
        /// An inner loop runs the same way as the outer one.
        MisorientedHole = "misoriented-hole",
        /// A corner is further than the tolerance from its face's plane.
        NonPlanarFace = "non-planar-face",
        /// A face has no area.
        DegenerateFace = "degenerate-face",
        /// Two points of a loop or a polyline are closer than the tolerance.
        DuplicatePoint = "duplicate-point",
        /// An item lists one shell twice.
        DuplicateShell = "duplicate-shell",
        /// A shell mixes poly loops with other loops.
        MixedLoopTypes = "mixed-loop-types",
        /// A faceted solid is bounded by loops that are not poly loops.
        WrongLoopType = "wrong-loop-type",
        /// Two loops of a face touch. A warning.
        TouchingLoops = "touching-loops",
        /// A face labels a hole, or several loops, as its outer bound. A warning.
        WrongOuterBound = "wrong-outer-bound",
        /// A shell that claims to be open has no boundary. A warning.
        OpenShellIsClosed = "open-shell-is-closed",
    }
}

impl Rule {
    /// The severity of its findings.
    pub fn severity(self) -> Severity {
        match self {
            Self::TouchingLoops | Self::WrongOuterBound | Self::OpenShellIsClosed => Severity::Warning,
            _ => Severity::Error,
        }
    }
}
