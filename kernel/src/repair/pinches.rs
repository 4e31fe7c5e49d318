//! Cuts a body that touches itself into bodies that do not.
//!
//! A vertex that is merely doubled would still be one to any validator, and moving it would change the shape. A cut
//! through the contact, between the two wedges of material, changes neither the volume nor the outside.

use super::separate::unglued;
use crate::boolean::{BooleanOp, combine, half_space};
use crate::geometry::unit;
use crate::{EdgeKind, Plane, Point, Shell, Vector, Vertex};

/// Each cut is a boolean on the whole body, so a body with more contacts than this is left alone.
const MOST_CONTACTS: usize = 32;

fn contacts(shell: &Shell) -> usize {
    shell.edges_of_kind(EdgeKind::NonManifold).count()
        + shell.vertices().filter(|vertex| vertex.fan_count() > 1).count()
}

/// The bodies that a closed one is cut into, or the body itself if it needs no cut or none helps.
pub(super) fn cut_at_contacts(shell: Shell, tolerance: f64) -> Vec<Shell> {
    let before = contacts(&shell);
    let fewer =
        |parts: &Vec<Shell>| parts.iter().all(Shell::is_closed) && parts.iter().map(contacts).sum::<usize>() < before;
    match (1..=MOST_CONTACTS).contains(&before).then(|| cuts(&shell, tolerance).find(fewer)).flatten() {
        Some(parts) => parts.into_iter().flat_map(|part| cut_at_contacts(part, tolerance)).collect(),
        None => vec![shell],
    }
}

/// The ways to cut a body at its first contact.
fn cuts(shell: &Shell, tolerance: f64) -> impl Iterator<Item = Vec<Shell>> {
    let mut loose = unglued(shell);
    let volume = loose.signed_volume();
    if volume.is_some_and(|volume| volume < 0.0) {
        loose.reverse();
    }
    let planes = if volume.is_some() { planes(shell, &loose) } else { Vec::new() };
    planes.into_iter().filter_map(move |plane| {
        let mut above: Shell = half_space(&plane, &loose.bounds()?).ok()?.into();
        let beside = loose.faces().next()?.source();
        above.map_sources(|_| beside);
        let mut parts = Vec::new();
        for op in [BooleanOp::Difference, BooleanOp::Intersection] {
            parts.extend(combine(loose.clone(), op, vec![above.clone()], tolerance).ok()?.into_components());
        }
        for part in &mut parts {
            part.weld(tolerance);
            super::remove_repeated_points(part, tolerance);
            if volume? < 0.0 {
                part.reverse();
            }
        }
        Some(parts)
    })
}

/// Planes through the first contact: the one between its two sides, then those of the faces there.
fn planes(shell: &Shell, loose: &Shell) -> Vec<Plane> {
    let on_edge = shell
        .edges_of_kind(EdgeKind::NonManifold)
        .next()
        .map(|edge| crate::geometry::distance::along(edge.first().segment(), 0.5));
    let Some(at): Option<Point> =
        on_edge.or_else(|| Some(shell.vertices().find(|vertex| vertex.fan_count() > 1)?.point()))
    else {
        return Vec::new();
    };
    let sides: Vec<Vertex> = loose
        .vertices()
        .filter(|vertex| (vertex.point() - at).norm() <= 4.0 * f64::EPSILON * at.coords.amax())
        .collect();
    let normals = |side: &Vertex<'_>| side.faces().filter_map(|face| face.normal()).collect::<Vec<Vector>>();
    let outward: Vec<Vector> = sides.iter().filter_map(|side| unit(normals(side).iter().sum())).collect();
    let between = outward.first().zip(outward.get(1)).map(|(a, b)| a - b);
    between
        .into_iter()
        .chain(sides.iter().flat_map(normals))
        .take(5)
        .filter_map(|normal| Plane::new(at, normal).ok())
        .collect()
}
