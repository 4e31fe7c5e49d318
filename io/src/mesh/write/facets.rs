//! What the writers of B-reps say of a product that they could not write as it was given.

use brepsmith_kernel::internal::body::Facets;
use brepsmith_kernel::{Point, Rule, Severity};

use crate::message::format_point;
use crate::{Diagnostic, ProductInfo};

#[derive(Clone, Copy)]
pub(crate) enum Departure {
    Invalid(Rule, Point),
    Untangled(Point),
    /// This fraction of an item's area is gone.
    Lost(f64),
    CornerColours,
    Surface,
}

impl Departure {
    /// Where bodies are not valid, or not their faces as they were given.
    pub fn of(facets: &Facets) -> Option<Self> {
        let invalid = facets.fault.as_ref();
        invalid
            .map(|fault| Self::Invalid(fault.rule(), fault.at()))
            .or(facets.untangled.map(Self::Untangled))
    }

    /// `shown` gives a point of the shape as the message should name it.
    pub fn warning(self, product: &ProductInfo, shown: impl Fn(Point) -> Point) -> Diagnostic {
        let message = match self {
            Self::Invalid(rule, at) => format!(
                "a body could not be made valid, and as written fails the rule {rule} at {}",
                format_point(shown(at))
            ),
            Self::Untangled(at) => format!(
                "its faces cross each other at {}; the solid is the space that they enclose",
                format_point(shown(at))
            ),
            Self::Lost(fraction) => format!(
                "faces that lie on each other or have no width are left out: {:.1}% of the area of one item",
                100.0 * fraction
            ),
            Self::CornerColours => {
                "its colours vary within faces, and are left out; OBJ, PLY and glTF keep them"
                    .into()
            }
            Self::Surface => "what is not a closed solid is written as a surface model; a repair \
                closes holes, and with --close-sheets also sheets"
                .into(),
        };
        Diagnostic {
            product: Some(product.clone()),
            ..Diagnostic::new(Severity::Warning, message)
        }
    }
}
