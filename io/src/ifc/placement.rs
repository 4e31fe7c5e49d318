//! Points, directions and coordinate systems, in the file's own unit.

use brepsmith_kernel::internal::{Map, frame, perpendicular, ratio, unit};
use brepsmith_kernel::{Point, Transform, Vector};

use super::IfcFile;
use crate::schema::Kind;
use crate::step::{Cursor, Entity, Parsed, Value};

#[inline]
fn coordinates(entity: Entity) -> Parsed<[f64; 3]> {
    let mut cursor = entity.cursor();
    cursor.eat(b'(');
    entity.token(&mut cursor, "two or three finite numbers", Cursor::coordinates)
}

#[inline(always)]
pub(super) fn point(entity: Entity) -> Parsed<Point> {
    if entity.kind() == Kind::CartesianPoint {
        coordinates(entity).map(Point::from)
    } else {
        Err(entity.is_not("a point"))
    }
}

fn ratios(entity: Entity) -> Parsed<Vector> {
    if entity.kind() == Kind::Direction { Ok(coordinates(entity)?.into()) } else { Err(entity.is_not("a direction")) }
}

/// An IfcDirection at length 1.
pub(super) fn direction(entity: Entity) -> Parsed<Vector> {
    unit(ratios(entity)?).ok_or_else(|| entity.fault("it has no length"))
}

pub(super) fn direction_or(value: Value, default: Vector) -> Parsed<Vector> {
    value.optional_entity()?.map_or(Ok(default), direction)
}

/// The part of `wanted` square to z. A reference along z is invalid but common, and gets the default.
fn square_to(z: &Vector, wanted: Vector) -> Vector {
    let flat = wanted - z * wanted.dot(z);
    if flat.norm() > ratio::SAME { flat.normalize() } else { perpendicular(z) }
}

/// An IfcAxis2Placement2D or 3D. A reference direction with no length counts as none.
pub(super) fn axes(entity: Entity) -> Parsed<Transform> {
    let [location, first, second] = entity.attributes();
    let (z, reference) = match entity.kind() {
        Kind::Axis2Placement3D => (direction_or(first, Vector::z())?, second),
        Kind::Axis2Placement2D => (Vector::z(), first),
        Kind::Axis2PlacementLinear => return Err(entity.unsupported("a placement")),
        _ => return Err(entity.is_not("a placement")),
    };
    let given = reference.optional_entity()?.map(ratios).transpose()?;
    let x = square_to(&z, given.and_then(unit).unwrap_or(Vector::x()));
    Ok(frame(point(location.entity()?)?, [x, z.cross(&x), z]))
}

pub(super) fn optional_axes(value: Value) -> Parsed<Transform> {
    value.optional_entity()?.map_or(Ok(Transform::identity()), axes)
}

/// An IfcAxis1Placement.
pub(super) fn axis(entity: Entity) -> Parsed<(Point, Vector)> {
    let [location, along] = entity.attributes();
    Ok((point(location.entity()?)?, direction_or(along, Vector::z())?))
}

/// An IfcCartesianTransformationOperator, which may mirror and stretch.
pub(super) fn operator(entity: Entity) -> Parsed<Transform> {
    let [first, second, origin, scale, fifth, sixth, seventh] = entity.attributes();
    let scale = scale.real_or(1.0)?;
    let (z, scales) = match entity.kind() {
        Kind::CartesianTransformationOperator2D | Kind::CartesianTransformationOperator2DnonUniform => {
            (Vector::z(), [scale, fifth.real_or(scale)?, scale])
        }
        Kind::CartesianTransformationOperator3D | Kind::CartesianTransformationOperator3DnonUniform => {
            (direction_or(fifth, Vector::z())?, [scale, sixth.real_or(scale)?, seventh.real_or(scale)?])
        }
        _ => return Err(entity.is_not("a transformation")),
    };
    if scales.contains(&0.0) {
        return Err(entity.fault("a scale is 0"));
    }
    let given_y = second.optional_entity()?.map(direction).transpose()?;
    let is_flat = entity.kind() <= Kind::CartesianTransformationOperator2DnonUniform;
    let x = square_to(&z, direction_or(first, given_y.filter(|_| is_flat).map_or(Vector::x(), |y| y.cross(&z)))?);
    let y = z.cross(&x) * if given_y.is_some_and(|y| y.dot(&z.cross(&x)) < 0.0) { -1.0 } else { 1.0 };
    Ok(frame(point(origin.entity()?)?, [x * scales[0], y * scales[1], z * scales[2]]))
}

/// Resolves chains of object placements, and remembers the links that products share.
pub(super) struct Placements<'a> {
    file: &'a IfcFile,
    known: Map<u64, Transform>,
}

impl<'a> Placements<'a> {
    pub fn new(file: &'a IfcFile) -> Self {
        Self { file, known: Map::default() }
    }

    /// From a product's coordinates to the world's.
    pub fn of_product(&mut self, product: Entity<'a>) -> Parsed<Transform> {
        let (mut chain, mut next) = (Vec::new(), product.attributes::<6>()[5].optional_entity()?);
        let mut world = Transform::identity();
        while let Some(placement) = next {
            if let Some(known) = self.known.get(&placement.id) {
                world = *known;
                break;
            }
            // Comparing with the link half-way back finds any cycle in linear time.
            if chain.get(chain.len() / 2).is_some_and(|(id, _)| *id == placement.id) {
                return Err(placement.fault("it is placed relative to itself, in a cycle"));
            }
            let local;
            (local, next) = self.link(placement)?;
            chain.push((placement.id, local));
        }
        for (i, (id, local)) in chain.into_iter().enumerate().rev() {
            world *= local;
            if i > 0 {
                self.known.insert(id, world);
            }
        }
        Ok(world)
    }

    /// A placement's own transform, and the placement that it is relative to.
    fn link(&self, placement: Entity<'a>) -> Parsed<(Transform, Option<Entity<'a>>)> {
        let [parent, relative, computed] = placement.attributes();
        match placement.kind() {
            Kind::LocalPlacement => Ok((axes(relative.entity()?)?, parent.optional_entity()?)),
            Kind::GridPlacement => super::geometry::grid::placement(self.file, placement),
            // A position along an alignment may come with the same position in plain coordinates.
            Kind::LinearPlacement => match [placement.attributes::<5>()[4], computed]
                .into_iter()
                .find_map(|value| axes(value.entity().ok()?).ok())
            {
                Some(position) => {
                    Ok((position, parent.optional_entity()?.filter(|up| up.kind() == Kind::LocalPlacement)))
                }
                None => Err(placement.unsupported("a placement, unless it gives its CartesianPosition")),
            },
            _ => Err(placement.is_not("an object placement")),
        }
    }
}
