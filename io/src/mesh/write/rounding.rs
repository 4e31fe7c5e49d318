//! What the writers of `f32` and of 3MF say of a valid solid that they could not keep valid.

use brepsmith_kernel::{Point, Rule, Severity};

use crate::message::format_point;
use crate::{Diagnostic, ProductInfo};

pub(crate) fn warning(product: &ProductInfo, format: &str, rule: Rule, at: Point) -> Diagnostic {
    let message = format!(
        "a valid solid has detail too fine for {format}, and as written fails the rule {rule} at {}; IFC keeps it valid",
        format_point(at)
    );
    Diagnostic {
        product: Some(product.clone()),
        ..Diagnostic::new(Severity::Warning, message)
    }
}
