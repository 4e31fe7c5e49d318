//! What the writers of `f32` share, to keep a valid solid valid.

use brepsmith_kernel::internal::{UNSTATED_PRECISION, holds_valid_solids};
use brepsmith_kernel::{Point, Rule, Severity};

use crate::message::format_point;
use crate::scene::Piece;
use crate::{Diagnostic, ProductInfo};

/// Whether `f32` holds the point exactly.
pub(super) fn is_single(point: &Point) -> bool {
    point.iter().all(|&x| f64::from(x as f32) == x)
}

/// Whether a piece is valid solids. What is not is written as it is, and so is a mesh that came as `f32` triangles.
pub(super) fn has_validity_to_lose(piece: &Piece) -> bool {
    let shell = &*piece.shell;
    let is_written_as_read = piece.is_in_place
        && piece.precision == Some(UNSTATED_PRECISION)
        && shell.half_edges().len() == 3 * shell.faces().len()
        && shell.vertices().all(|vertex| is_single(&vertex.point()));
    !is_written_as_read && holds_valid_solids(shell, piece.precision)
}

pub(crate) fn warning(product: &ProductInfo, format: &str, rule: Rule, at: Point) -> Diagnostic {
    let message = format!(
        "a valid solid has detail too fine for {format}, and as written fails the rule {rule} at {}; IFC keeps it valid",
        format_point(at)
    );
    Diagnostic { product: Some(product.clone()), ..Diagnostic::new(Severity::Warning, message) }
}
