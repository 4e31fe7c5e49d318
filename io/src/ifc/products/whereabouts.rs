//! Where in the world an item or a curve is, in each product that uses it.
//!
//! References are followed backwards from it, and each entity on the way adds its own transform.

use std::collections::VecDeque;

use brepsmith_kernel::internal::math::frame;
use brepsmith_kernel::{Point, Transform, Vector};

use super::placement::Placements;
use crate::collections::{Map, Set};
use crate::geometry::coordinates::{operator, optional_axes};
use crate::ifc::IfcFile;
use crate::schema::{Family, Kind};
use crate::step::{Entity, Value};

/// Each product that uses an entity, in the order of ids, with the transform from the entity's
/// coordinates to the world's, if there is one. Of several uses in a product, the most direct
/// counts.
pub(crate) fn whereabouts<'a>(
    file: &'a IfcFile,
    entity: Entity<'a>,
) -> Vec<(Entity<'a>, Option<Transform>)> {
    let (mut pending, mut seen) = (
        VecDeque::from([(entity, Some(Transform::identity()))]),
        Set::default(),
    );
    let (mut found, mut placements) = (
        Map::<u64, (Entity, Option<Transform>)>::default(),
        Placements::new(file),
    );
    while let Some((used, inner)) = pending.pop_front() {
        for user in file.users_of(used.id) {
            let products: Vec<Entity> = match user {
                _ if file.is_product(user) => vec![user],
                _ if is_relation(user) => user
                    .references()
                    .filter(|own| file.is_product(*own))
                    .collect(),
                _ => {
                    let outer = inner.and_then(|inner| Some(step(user, used)? * inner));
                    pending.extend(
                        seen.insert((user.id, outer.is_some()))
                            .then_some((user, outer)),
                    );
                    continue;
                }
            };
            // The geometry of a boundary or a connection is in the coordinates of its first
            // product.
            let world = products.first().and_then(|first| {
                Some(placements.of_product(*first, &mut Vec::new()).ok()? * inner?)
            });
            for product in products {
                let known = &mut found.entry(product.id).or_insert((product, None)).1;
                *known = known.or(world);
            }
        }
    }
    let mut found: Vec<_> = found.into_values().collect();
    found.sort_by_key(|(product, _)| product.id);
    found
}

fn is_relation(entity: Entity) -> bool {
    let name = &entity.document.bytes[entity.name_span()];
    name.get(..6)
        .is_some_and(|start| start.eq_ignore_ascii_case(b"IFCREL"))
}

/// From the coordinates of an entity to those of its user; `None` if it is in no one place there.
fn step(user: Entity, used: Entity) -> Option<Transform> {
    let [first, second, third, fourth] = user.attributes();
    let position = |value: Value| optional_axes(value, &mut Vec::new()).ok();
    let transform = |value: Value| operator(value.entity().ok()?, &mut Vec::new()).ok();
    let is_profile = used.kind().family() == Family::Profile;
    match user.kind() {
        Kind::RepresentationMap => position(first),
        Kind::MappedItem => transform(second),
        Kind::DerivedProfileDef => transform(fourth),
        Kind::MirroredProfileDef => Some(frame(
            Point::origin(),
            [-Vector::x(), Vector::y(), Vector::z()],
        )),
        Kind::PolygonalBoundedHalfSpace => position(third),
        Kind::CurveBoundedPlane => position(first.entity().ok()?.first()),
        Kind::ExtrudedAreaSolid
        | Kind::ExtrudedAreaSolidTapered
        | Kind::RevolvedAreaSolid
        | Kind::RevolvedAreaSolidTapered
        | Kind::SurfaceOfLinearExtrusion
        | Kind::SurfaceOfRevolution => position(second),
        Kind::SurfaceCurveSweptAreaSolid
        | Kind::FixedReferenceSweptAreaSolid
        | Kind::DirectrixDerivedReferenceSweptAreaSolid
            if !is_profile =>
        {
            position(second)
        }
        // Only a stretch of its parent is used, and is moved.
        Kind::CurveSegment => None,
        // A profile that moves along a path, or is that of a material.
        kind if is_profile && kind.family() != Family::Profile => None,
        _ => Some(Transform::identity()),
    }
}
