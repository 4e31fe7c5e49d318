//! Sorts mended components into bodies: solids with their voids, and sheets.
//!
//! Closed components are nested, and taken from the largest to the smallest.
//!
//! - **Needs:** components that do not cross.
//! - **Fails:** never.
//! - **Cost:** that of [`crate::query::nesting`].

use super::steps::{Actions, RepairStep};
use crate::Shell;
use crate::body::{Body, BodyKind, Closure};
use crate::query::nesting::Nesting;

/// One of the bodies that a repair made.
pub struct MendedBody {
    /// Its shells, with the claims that they now make.
    pub body: Body,
    /// For each shell, the index in the old body of the shell that it came from.
    pub origins: Vec<usize>,
}

/// What a repair made of a body.
pub struct Mended {
    /// The first takes the old body's place.
    pub bodies: Vec<MendedBody>,
    /// What was done.
    pub actions: Actions,
}

impl From<Body> for Mended {
    /// The body as it is.
    fn from(body: Body) -> Self {
        Self {
            bodies: vec![MendedBody {
                origins: (0..body.shells.len()).collect(),
                body,
            }],
            actions: Actions::default(),
        }
    }
}

/// One of a body's shells, or a connected piece of one.
#[derive(Clone)]
pub(super) struct Component {
    pub shell: Shell,
    pub closure: Closure,
    /// The index of the shell that it came from.
    pub origin: usize,
}

fn body(kind: BodyKind, components: Vec<Component>) -> MendedBody {
    let (shells, origins) = components
        .into_iter()
        .map(|component| ((component.shell, component.closure), component.origin))
        .unzip();
    MendedBody {
        body: Body { kind, shells },
        origins,
    }
}

fn turn(component: &mut Component, actions: &mut Actions) {
    component.shell.reverse();
    actions.add(RepairStep::OrientFaces, component.shell.faces.len());
}

/// A surface model keeps all its components, and each closed one faces outward.
pub(super) fn surface(mut components: Vec<Component>, actions: &mut Actions) -> MendedBody {
    for component in components
        .iter_mut()
        .filter(|component| component.closure == Closure::Closed)
    {
        if component
            .shell
            .signed_volume()
            .is_some_and(|volume| volume < 0.0)
        {
            turn(component, actions);
        }
    }
    body(BodyKind::Surface, components)
}

/// Solids come first, largest first, then what is not closed.
///
/// A component inside another is its cavity if it was listed as a void or faces the other way. If
/// it faces the same way it is a body embedded in another, like a bolt in a beam.
pub(super) fn solids(
    components: Vec<Component>,
    kind: BodyKind,
    has_voids: bool,
    actions: &mut Actions,
) -> Vec<MendedBody> {
    let (closed, rest): (Vec<Component>, Vec<Component>) =
        components.into_iter().partition(|component| {
            component.closure == Closure::Closed && component.shell.is_watertight()
        });
    debug_assert!(kind != BodyKind::Surface);
    let Nesting {
        volumes, parents, ..
    } = Nesting::of(
        &closed
            .iter()
            .map(|component| &component.shell)
            .collect::<Vec<_>>(),
    );
    let mut components: Vec<(usize, Component)> = closed.into_iter().enumerate().collect();
    components.sort_by(|(a, _), (b, _)| volumes[*b].abs().total_cmp(&volumes[*a].abs()));

    let (mut solids, mut outer_of) = (Vec::<Vec<Component>>::new(), vec![None; components.len()]);
    for (index, mut component) in components {
        let is_cavity = |&outer: &usize| {
            (has_voids && component.origin > 0) || (volumes[outer] < 0.0) != (volumes[index] < 0.0)
        };
        let host: Option<usize> = parents[index]
            .filter(is_cavity)
            .and_then(|outer| outer_of[outer]);
        if (volumes[index] < 0.0) != host.is_some() {
            turn(&mut component, actions);
        }
        match host {
            Some(solid) => solids[solid].push(component),
            None => {
                outer_of[index] = Some(solids.len());
                solids.push(vec![component]);
            }
        }
    }

    let (sheets, broken): (Vec<Component>, Vec<Component>) = rest
        .into_iter()
        .partition(|component| component.closure != Closure::Closed);
    solids.extend(broken.into_iter().map(|component| vec![component]));
    if kind == BodyKind::Mesh {
        return solids
            .into_iter()
            .chain(sheets.into_iter().map(|sheet| vec![sheet]))
            .map(joined)
            .collect();
    }
    let sheets = (!sheets.is_empty()).then(|| body(BodyKind::Surface, sheets));
    solids
        .into_iter()
        .map(|components| body(BodyKind::Solid, components))
        .chain(sheets)
        .collect()
}

/// The components as the one shell of a mesh.
fn joined(mut components: Vec<Component>) -> MendedBody {
    if components.len() > 1 {
        components[0].shell =
            crate::shell::join(components.iter().map(|component| &component.shell), true);
        components.truncate(1);
    }
    body(BodyKind::Mesh, components)
}

/// A mesh may hold many components, so those with the same claim go back into one.
pub(super) fn rejoin_meshes(bodies: &[MendedBody]) -> Vec<MendedBody> {
    let shells = bodies.iter().flat_map(|mended| &mended.body.shells);
    let groups = crate::collections::group_by_key(
        shells.map(|(shell, closure)| (*closure, (shell, *closure))),
    );
    let mesh = |group: Vec<(&Shell, Closure)>| {
        let shell = crate::shell::join(group.iter().map(|(shell, _)| *shell), true);
        body(
            BodyKind::Mesh,
            vec![Component {
                shell,
                closure: group[0].1,
                origin: 0,
            }],
        )
    };
    groups.into_iter().map(mesh).collect()
}
