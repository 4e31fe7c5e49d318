//! Combines two drafts by cutting only the faces that cross.
//!
//! The border of what is kept of a face is a sum (Smith 2009): each stretch of its own edges, as
//! often as the other operand's winding number there says, and the segments where the other's faces
//! cross it. [`crossings`] finds those exactly, and [`winding`] the numbers. Each stretch and each
//! segment goes into both its faces, once each way, so the result is closed wherever its points are
//! rounded to.
//!
//! - **Needs:** drafts in which each edge is used as often one way as the other.
//! - **Fails:** only on one that is not so.
//! - **Cost:** O(k log k) for the k triangles of faces that come near the other operand, and a
//!   glance at the rest. Faces that stay whole are not rebuilt, unless they are few.

mod borders;
mod crossings;
mod operand;
mod winding;

use borders::Borders;
use operand::Operand;

use super::operation::BooleanOp;
use crate::Shell;
use crate::error::{Error, Result};
use crate::tolerance::Tolerance;

/// A face whose border stays as it was keeps its state. Equal points become one vertex.
pub(crate) fn combine(host: Shell, op: BooleanOp, tool: &Shell) -> Result<Shell> {
    let is_closed = |shell: &Shell| shell.is_watertight() || shell.is_balanced();
    if !(is_closed(&host) && is_closed(tool)) {
        return Err(Error::Boolean("an operand is not closed".into()));
    }
    let [nudge, reach] = host
        .bounds()
        .map_or([0.0; 2], |bounds| Tolerance::for_cutting(&bounds));
    // Either way the host's own face is kept of two that are flush, and what only touches the host
    // joins it or cuts nothing.
    let nudge = if op == BooleanOp::Union {
        nudge
    } else {
        -nudge
    };
    let mut operands = [
        Operand::new(&host, false, nudge),
        Operand::new(tool, true, 0.0),
    ];
    let (crossings, segments) = crossings::find(&mut operands, reach);
    let [own, other] = &mut operands;
    let windings = [
        winding::windings(own, other, &crossings),
        winding::windings(other, own, &crossings),
    ];
    drop(operands);
    let borders = Borders::new([&host, tool], op, &crossings, windings);
    let mut result = borders.patch(segments, reach).into_shell(host);
    debug_assert!(result.is_balanced());
    result.weld_equal_points();
    Ok(result)
}

#[cfg(test)]
mod tests;
