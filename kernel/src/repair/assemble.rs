//! Sorts mended components into bodies: solids with their voids, and sheets.
//!
//! Closed components are nested, and taken from the largest to the smallest.
//!
//! - **Needs:** components that do not cross.
//! - **Fails:** never.
//! - **Cost:** that of [`crate::query::nesting`], and of [`super::apart`].

use std::cell::LazyCell;

use super::apart;
use super::difference::SurfaceChange;
use super::options::Allowance;
use super::steps::{Actions, RepairStep};
use crate::body::{Body, BodyKind, Closure};
use crate::collections::group_by_key;
use crate::query::nesting::Nesting;
use crate::{Containment, Shell};

/// One of the bodies that a repair made.
pub struct MendedBody {
    /// Its shells, with the claims that they now make.
    pub body: Body,
    /// For each shell, the index in the old body of the shell that it came from.
    pub origins: Vec<usize>,
}

/// What a repair made of a body.
pub struct Mended {
    /// The first takes the old body's place. There is none if no face had any area.
    pub bodies: Vec<MendedBody>,
    /// What was done.
    pub actions: Actions,
    /// What that did to the surface.
    pub change: SurfaceChange,
    /// Whether bodies that overlap could not be united, and are only kept apart.
    pub has_overlaps: bool,
}

impl Mended {
    pub(super) fn new(bodies: Vec<MendedBody>, actions: Actions) -> Self {
        Self {
            bodies,
            actions,
            change: SurfaceChange::default(),
            has_overlaps: false,
        }
    }

    pub(super) fn shells(&self) -> Vec<&Shell> {
        self.bodies
            .iter()
            .flat_map(|mended| mended.body.iter())
            .collect()
    }

    /// With its change from the shells that it was made of.
    pub(super) fn measured_from(mut self, old: &[&Shell], allowance: Allowance) -> Self {
        self.change = SurfaceChange::between(
            old,
            &self.shells(),
            allowance.furthest_move(old.iter().copied()),
        );
        self
    }
}

impl From<Body> for Mended {
    /// The body as it is.
    fn from(body: Body) -> Self {
        let origins = (0..body.shells.len()).collect();
        Self::new(vec![MendedBody { body, origins }], Actions::default())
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

/// Surface models, in each of which no shells meet. A closed component faces outward.
pub(super) fn surfaces(
    mut components: Vec<Component>,
    allowance: Allowance,
    actions: &mut Actions,
) -> Vec<MendedBody> {
    for component in &mut components {
        let is_inverted = || {
            component
                .shell
                .signed_volume()
                .is_some_and(|volume| volume < 0.0)
        };
        if component.closure == Closure::Closed && is_inverted() {
            turn(component, actions);
        }
    }
    let groups = apart(components, BodyKind::Surface, allowance);
    groups
        .into_iter()
        .map(|group| body(BodyKind::Surface, group))
        .collect()
}

fn apart(components: Vec<Component>, kind: BodyKind, allowance: Allowance) -> Vec<Vec<Component>> {
    let shells: Vec<_> = components
        .iter()
        .map(|own| (&own.shell, own.closure))
        .collect();
    let groups = apart::groups(&shells, kind, allowance);
    let mut components: Vec<_> = components.into_iter().map(Some).collect();
    let take = |group: Vec<usize>| {
        group
            .into_iter()
            .filter_map(|index| components[index].take())
            .collect()
    };
    groups.into_iter().map(take).collect()
}

/// Each outer shell followed by its cavities, all facing out of the material, largest first.
///
/// A component inside another is its cavity if it was listed as a void or faces the other way. If
/// it faces the same way it is a body embedded in another, like a bolt in a beam. A listed void
/// stays one if it reaches out of its solid.
pub(super) fn nest(
    closed: Vec<Component>,
    has_voids: bool,
    actions: &mut Actions,
) -> Vec<Vec<Component>> {
    let Nesting {
        volumes,
        mut parents,
        ..
    } = Nesting::of(&Vec::from_iter(closed.iter().map(|own| &own.shell)));
    let is_listed = |component: &Component| has_voids && component.origin > 0;
    if let Some(outer) = closed.iter().position(|own| !is_listed(own)) {
        let index = LazyCell::new(|| closed[outer].shell.spatial_index());
        for (void, component) in closed.iter().enumerate().filter(|(_, own)| is_listed(own)) {
            let mut points = component.shell.vertices().map(|vertex| vertex.point());
            if parents[void].is_none()
                && volumes[void].abs() < volumes[outer].abs()
                && points.any(|point| index.classify(point) == Containment::Inside)
            {
                parents[void] = Some(outer);
            }
        }
    }
    let mut components: Vec<(usize, Component)> = closed.into_iter().enumerate().collect();
    components.sort_by(|(a, _), (b, _)| volumes[*b].abs().total_cmp(&volumes[*a].abs()));

    let (mut solids, mut outer_of) = (Vec::<Vec<Component>>::new(), vec![None; components.len()]);
    for (index, mut component) in components {
        let is_cavity = |&outer: &usize| {
            is_listed(&component) || (volumes[outer] < 0.0) != (volumes[index] < 0.0)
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
    solids
}

/// Solids come first, largest first, then what is not closed.
pub(super) fn solids(
    components: Vec<Component>,
    kind: BodyKind,
    has_voids: bool,
    allowance: Allowance,
    actions: &mut Actions,
) -> Vec<MendedBody> {
    debug_assert!(kind != BodyKind::Surface);
    let (claimed, sheets): (Vec<_>, Vec<_>) = components
        .into_iter()
        .partition(|own| own.closure == Closure::Closed);
    let (closed, broken): (Vec<_>, Vec<_>) = claimed
        .into_iter()
        .partition(|own| own.shell.is_watertight());
    let mut solids = nest(closed, has_voids, actions);
    solids.extend(broken.into_iter().map(|component| vec![component]));
    if kind == BodyKind::Mesh {
        return meshes(solids.into_iter().map(joined).chain(sheets), allowance);
    }
    let solids = solids
        .into_iter()
        .map(|components| body(BodyKind::Solid, components));
    solids.chain(surfaces(sheets, allowance, actions)).collect()
}

/// A mesh may hold many components, so those with the same claim that do not meet go into one.
fn meshes(components: impl Iterator<Item = Component>, allowance: Allowance) -> Vec<MendedBody> {
    let claims = group_by_key(components.map(|component| (component.closure, component)));
    let groups = claims
        .into_iter()
        .flat_map(|alike| apart(alike, BodyKind::Mesh, allowance));
    groups
        .map(|group| body(BodyKind::Mesh, vec![joined(group)]))
        .collect()
}

/// The components as one shell.
fn joined(mut components: Vec<Component>) -> Component {
    if components.len() > 1 {
        components[0].shell = crate::shell::join(components.iter().map(|own| &own.shell), true);
    }
    components.swap_remove(0)
}
