//! Sorts mended parts into bodies: solids with their voids, and sheets.

use super::pipeline::MendedBody;
use super::{Actions, RepairStep};
use crate::Shell;
use crate::body::{Body, BodyKind, Closure};
use crate::query::nesting::Nesting;

/// A connected piece of one of a body's shells.
pub(super) struct Part {
    pub shell: Shell,
    pub closure: Closure,
    /// The place of the shell that it came from.
    pub origin: usize,
}

fn body(kind: BodyKind, parts: Vec<Part>) -> MendedBody {
    let (shells, origins) = parts.into_iter().map(|part| ((part.shell, part.closure), part.origin)).unzip();
    MendedBody { body: Body { kind, shells }, origins }
}

fn turn(part: &mut Part, actions: &mut Actions) {
    part.shell.reverse();
    actions.add(RepairStep::OrientFaces, part.shell.faces.len());
}

/// A surface model keeps all its parts, and each closed one faces outward.
pub(super) fn surface(mut parts: Vec<Part>, actions: &mut Actions) -> MendedBody {
    for part in parts.iter_mut().filter(|part| part.closure == Closure::Closed) {
        if part.shell.signed_volume().is_some_and(|volume| volume < 0.0) {
            turn(part, actions);
        }
    }
    body(BodyKind::Surface, parts)
}

/// Solids come first, largest first, then what is not closed.
///
/// A part inside another is its cavity if it was listed as a void or faces the other way. If it faces the same way it
/// is a body embedded in another, like a bolt in a beam.
pub(super) fn solids(parts: Vec<Part>, kind: BodyKind, has_voids: bool, actions: &mut Actions) -> Vec<MendedBody> {
    let (closed, rest): (Vec<Part>, Vec<Part>) =
        parts.into_iter().partition(|part| part.closure == Closure::Closed && part.shell.is_watertight());
    let Nesting { volumes, parents, .. } = Nesting::of(&closed.iter().map(|part| &part.shell).collect::<Vec<_>>());
    let mut parts: Vec<(usize, Part)> = closed.into_iter().enumerate().collect();
    parts.sort_by(|(a, _), (b, _)| volumes[*b].abs().total_cmp(&volumes[*a].abs()));

    let (mut solids, mut outer_of) = (Vec::<Vec<Part>>::new(), vec![None; parts.len()]);
    for (index, mut part) in parts {
        let is_cavity =
            |&outer: &usize| (has_voids && part.origin > 0) || (volumes[outer] < 0.0) != (volumes[index] < 0.0);
        let host: Option<usize> = parents[index].filter(is_cavity).and_then(|outer| outer_of[outer]);
        if (volumes[index] < 0.0) != host.is_some() {
            turn(&mut part, actions);
        }
        match host {
            Some(solid) => solids[solid].push(part),
            None => {
                outer_of[index] = Some(solids.len());
                solids.push(vec![part]);
            }
        }
    }

    let (sheets, broken): (Vec<Part>, Vec<Part>) = rest.into_iter().partition(|part| part.closure != Closure::Closed);
    solids.extend(broken.into_iter().map(|part| vec![part]));
    if kind == BodyKind::Mesh {
        return solids.into_iter().chain(sheets.into_iter().map(|sheet| vec![sheet])).map(joined).collect();
    }
    let sheets = (!sheets.is_empty()).then(|| body(BodyKind::Surface, sheets));
    solids.into_iter().map(|parts| body(BodyKind::Solid, parts)).chain(sheets).collect()
}

/// The parts as the one shell of a mesh.
fn joined(mut parts: Vec<Part>) -> MendedBody {
    if parts.len() > 1 {
        parts[0].shell = crate::shell::join(parts.iter().map(|part| &part.shell), true);
        parts.truncate(1);
    }
    body(BodyKind::Mesh, parts)
}

/// A mesh may hold many parts, so those with the same claim go back into one.
pub(super) fn rejoin_meshes(bodies: &[MendedBody]) -> Vec<MendedBody> {
    let shells = bodies.iter().flat_map(|mended| &mended.body.shells);
    let groups = crate::collections::group_by_key(shells.map(|(shell, closure)| (*closure, (shell, *closure))));
    let mesh = |group: Vec<(&Shell, Closure)>| {
        let shell = crate::shell::join(group.iter().map(|(shell, _)| *shell), true);
        body(BodyKind::Mesh, vec![Part { shell, closure: group[0].1, origin: 0 }])
    };
    groups.into_iter().map(mesh).collect()
}
