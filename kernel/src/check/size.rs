//! How large a fault is, and whether it shows in a shape or a quantity.

use crate::Rule;
use crate::tolerance::{Precision, building, three_digits};

/// How large a fault is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Size {
    /// The distance between things that should meet, lie in one plane, or be further apart. It is 0
    /// where they only touch.
    Gap(f64),
    /// How far faces pass through each other, at least.
    Depth(f64),
    /// How much surface is missing, doubled or wrong.
    Area(f64),
}

impl Size {
    /// Its name in reports: `gap`, `depth` or `area`.
    pub fn kind(self) -> &'static str {
        match self {
            Self::Gap(_) => "gap",
            Self::Depth(_) => "depth",
            Self::Area(_) => "area",
        }
    }

    /// The length or the area.
    pub fn value(self) -> f64 {
        let (Self::Gap(value) | Self::Depth(value) | Self::Area(value)) = self;
        value
    }

    /// A length to compare sizes of any kind by. For an area it is the side of a square as large.
    pub fn length(self) -> f64 {
        match self {
            Self::Gap(length) | Self::Depth(length) => length,
            Self::Area(area) => area.sqrt(),
        }
    }

    /// The same size when lengths are multiplied by a factor.
    #[must_use]
    pub fn scaled(self, factor: f64) -> Self {
        match self {
            Self::Gap(gap) => Self::Gap(gap * factor),
            Self::Depth(depth) => Self::Depth(depth * factor),
            Self::Area(area) => Self::Area(area * factor * factor),
        }
    }
}

impl std::fmt::Display for Size {
    /// As `gap 12 µm` or `area 4 m²`, for a size in metres.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (value, unit) = match *self {
            Self::Area(area @ 0.01..) => (area, "m²"),
            Self::Area(area) => (area * 1e6, "mm²"),
            _ => {
                return write!(
                    f,
                    "{} {}",
                    self.kind(),
                    Precision::new(None, 1.0).describe(self.value())
                );
            }
        };
        write!(f, "{} {} {unit}", self.kind(), three_digits(value))
    }
}

impl Rule {
    /// Whether a fault of this rule and size, in metres, changes how a shape looks or what it
    /// measures. Others are about how it is recorded, or are under 0.1 mm.
    pub fn changes_shape(self, size: Option<Size>) -> bool {
        use Rule::*;
        let is_large = size.is_none_or(|size| size.length() > building::WIDEST_CRACK);
        match self {
            UnreadableGeometry
            | EmptyShell
            | BoundaryEdge
            | NonManifoldEdge
            | NonOrientable
            | MisorientedEdge
            | InsideOut
            | ZeroVolume
            | MisplacedVoid
            | DuplicateFace
            | DuplicateShell
            | SelfIntersectingShell
            | MisplacedHole
            | MisorientedHole
            | NonPlanarFace => is_large,
            // Shells may stand on each other, and a loop may come near itself.
            IntersectingShells => is_large && matches!(size, Some(Size::Depth(_))),
            SelfIntersectingLoop => is_large && matches!(size, Some(Size::Area(_))),
            NonManifoldVertex | DisconnectedShell | EulerEquation | DegenerateFace
            | DuplicatePoint | MixedLoopTypes | WrongLoopType | TouchingLoops | WrongOuterBound
            | OpenShellIsClosed => false,
        }
    }
}
