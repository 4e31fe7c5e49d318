//! Makes solids of surfaces that turn out to be closed.

use super::assemble::{self, Mended};
use super::options::Allowance;
use super::sequence::Mender;
use super::verdict::Faults;
use crate::body::{Body, BodyKind, Closure};

/// Solids of a surface or mesh whose shells all turn out to be closed without a new face.
pub(super) fn promote(body: &Body, allowance: Allowance) -> Option<Mended> {
    if body
        .shells
        .iter()
        .all(|(_, closure)| body.kind != BodyKind::Surface && *closure == Closure::Closed)
    {
        return None;
    }
    let mut mender = Mender::of_closed(body.iter().cloned(), allowance);
    mender.remove_repeats();
    mender.close_seams();
    mender.split_crossing_loops();
    mender.remove_surplus();
    mender.orient();
    mender.make_planar();
    mender.separate();
    let kind = if body.kind == BodyKind::Mesh {
        BodyKind::Mesh
    } else {
        BodyKind::Solid
    };
    let bodies = assemble::solids(
        mender.components,
        kind,
        false,
        allowance,
        &mut mender.actions,
    );
    let after = Faults::of(bodies.iter().map(|mended| &mended.body), allowance);
    let is_sound =
        after.weight().of_structure == 0 && after.adds_nothing_to(&Faults::of([body], allowance));
    (is_sound && !bodies.is_empty()).then(|| Mended::new(bodies, mender.actions))
}
