//! Points, directions and coordinate systems, in the file's own unit.

use brepsmith_kernel::internal::math::{frame, perpendicular, ratio, unit};
use brepsmith_kernel::{Point, Transform, Vector};

use crate::schema::Kind;
use crate::step::{Cursor, Entity, Parsed, Value};

#[inline]
fn coordinates(entity: Entity) -> Parsed<[f64; 3]> {
    let mut cursor = entity.cursor();
    cursor.eat(b'(');
    entity.token(
        &mut cursor,
        "two or three finite numbers",
        Cursor::coordinates,
    )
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
    if entity.kind() == Kind::Direction {
        Ok(coordinates(entity)?.into())
    } else {
        Err(entity.is_not("a direction"))
    }
}

/// An IfcDirection at length 1.
pub(super) fn direction(entity: Entity) -> Parsed<Vector> {
    unit(ratios(entity)?).ok_or_else(|| entity.fault("it has no length"))
}

pub(super) fn direction_or(value: Value, default: Vector) -> Parsed<Vector> {
    value.optional_entity()?.map_or(Ok(default), direction)
}

/// The part of `wanted` square to z. A reference along z is invalid but common, and gets the
/// default.
fn square_to(z: &Vector, wanted: Vector) -> Vector {
    let flat = wanted - z * wanted.dot(z);
    if flat.norm() > ratio::SAME {
        flat.normalize()
    } else {
        perpendicular(z)
    }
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
    value
        .optional_entity()?
        .map_or(Ok(Transform::identity()), axes)
}

/// An IfcAxis1Placement.
pub(super) fn axis(entity: Entity) -> Parsed<(Point, Vector)> {
    let [location, along] = entity.attributes();
    Ok((
        point(location.entity()?)?,
        direction_or(along, Vector::z())?,
    ))
}

/// An IfcCartesianTransformationOperator, which may mirror and stretch.
pub(super) fn operator(entity: Entity) -> Parsed<Transform> {
    let [first, second, origin, scale, fifth, sixth, seventh] = entity.attributes();
    let scale = scale.real_or(1.0)?;
    let (z, scales) = match entity.kind() {
        Kind::CartesianTransformationOperator2D
        | Kind::CartesianTransformationOperator2DnonUniform => {
            (Vector::z(), [scale, fifth.real_or(scale)?, scale])
        }
        Kind::CartesianTransformationOperator3D
        | Kind::CartesianTransformationOperator3DnonUniform => (
            direction_or(fifth, Vector::z())?,
            [scale, sixth.real_or(scale)?, seventh.real_or(scale)?],
        ),
        _ => return Err(entity.is_not("a transformation")),
    };
    if scales.contains(&0.0) {
        return Err(entity.fault("a scale is 0"));
    }
    let given_y = second.optional_entity()?.map(direction).transpose()?;
    let is_flat = matches!(
        entity.kind(),
        Kind::CartesianTransformationOperator2D | Kind::CartesianTransformationOperator2DnonUniform
    );
    let x = square_to(
        &z,
        direction_or(
            first,
            given_y
                .filter(|_| is_flat)
                .map_or(Vector::x(), |y| y.cross(&z)),
        )?,
    );
    let y = z.cross(&x)
        * if given_y.is_some_and(|y| y.dot(&z.cross(&x)) < 0.0) {
            -1.0
        } else {
            1.0
        };
    Ok(frame(
        point(origin.entity()?)?,
        [x * scales[0], y * scales[1], z * scales[2]],
    ))
}

/// An IfcCartesianPointList2D or 3D.
pub(super) fn point_list(list: Entity) -> Parsed<Vec<Point>> {
    if !matches!(
        list.kind(),
        Kind::CartesianPointList2D | Kind::CartesianPointList3D
    ) {
        return Err(list.is_not("a list of points"));
    }
    let mut points = Vec::new();
    list.each(&mut list.first().cursor(), |cursor| {
        list.token(cursor, "two or three finite numbers", Cursor::coordinates)
            .map(|point| points.push(point.into()))
    })?;
    Ok(points)
}

/// Reads an index that counts from 1, and returns it counting from 0.
#[inline(always)]
pub(super) fn index<'a>(owner: Entity<'a>, cursor: &mut Cursor<'a>, count: usize) -> Parsed<usize> {
    match owner.token(cursor, "an index", Cursor::natural)? {
        index if (1..=count as u64).contains(&index) => Ok(index as usize - 1),
        index => Err(owner.fault(format_args!(
            "the index {index} is out of the range 1 to {count}"
        ))),
    }
}
