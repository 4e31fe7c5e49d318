//! Sorts the parts of a draft into bodies with their voids, and drops the crumbs that enclose
//! nothing.
//!
//! - **Needs:** a closed draft whose components do not cross.
//! - **Fails:** on a void that no material surrounds.
//! - **Cost:** that of [`crate::query::nesting`].

use super::inspect::Faults;
use crate::check::new_finding;
use crate::query::nesting::Nesting;
use crate::tolerance::Tolerance;
use crate::topology::components::Components;
use crate::topology::wedges;
use crate::{Face, Rule, Shell};

/// The bodies of a draft that has no other fault, or the draft with a void that no material
/// surrounds.
pub(super) fn sort(draft: Shell, tolerance: Tolerance) -> Result<Vec<Shell>, Box<(Shell, Faults)>> {
    debug_assert!(draft.is_watertight());
    let parts = Components::through_edges(&draft).faces(&draft);
    match group(&parts, tolerance) {
        Ok(bodies) if is_whole(&bodies, &parts) => Ok(vec![draft]),
        Ok(bodies) => Ok(shells(&bodies, &parts)),
        Err(void) => {
            let at = void.outer_loop().first().origin().point();
            Err(Box::new((
                draft,
                Faults::tangled(new_finding(Rule::InsideOut, "", at, Vec::new())),
            )))
        }
    }
}

/// A draft for each body, where bodies touch or cross each other; `None` if it is all one. Bodies
/// that are to `stay_together` only lose their crumbs.
pub(crate) fn separate(
    draft: &Shell,
    tolerance: Tolerance,
    stay_together: bool,
) -> Option<Vec<Shell>> {
    let parts = wedges::label(draft, true).faces(draft);
    let bodies = group(&parts, tolerance).ok()?;
    let bodies = if stay_together {
        vec![bodies.concat()]
    } else {
        bodies
    };
    (!is_whole(&bodies, &parts)).then(|| shells(&bodies, &parts))
}

fn is_whole(bodies: &[Vec<usize>], parts: &[Vec<Face>]) -> bool {
    matches!(bodies, [body] if body.len() == parts.len())
}

fn shells(bodies: &[Vec<usize>], parts: &[Vec<Face>]) -> Vec<Shell> {
    bodies
        .iter()
        .map(|body| Shell::of_faces(body.iter().flat_map(|&part| parts[part].iter().copied())))
        .collect()
}

/// The parts of each body, or a face of a void that lies in none.
fn group<'a>(parts: &[Vec<Face<'a>>], tolerance: Tolerance) -> Result<Vec<Vec<usize>>, Face<'a>> {
    let nesting = Nesting::of_faces(parts);
    let encloses = |part: &usize| !tolerance.is_flat(nesting.volumes[*part], nesting.areas[*part]);
    let mut bodies = vec![Vec::new(); parts.len()];
    for part in (0..parts.len()).filter(encloses) {
        if nesting.volumes[part] > 0.0 {
            bodies[part].insert(0, part);
        } else {
            let outer = nesting
                .ancestors(part)
                .find(encloses)
                .filter(|&outer| nesting.volumes[outer] > 0.0);
            bodies[outer.ok_or(parts[part][0])?].push(part);
        }
    }
    bodies.retain(|body| !body.is_empty());
    Ok(bodies)
}
