//! Points, directions and coordinate systems, in the file's own unit.

use brepsmith_kernel::internal::math::{angle, frame, perpendicular, ratio, unit};
use brepsmith_kernel::{Point, Transform, Vector};

use crate::fault::Fault;
use crate::guess::Guess;
use crate::schema::Kind;
use crate::step::{Cursor, Entity, Parsed, Value};

#[inline(always)]
fn coordinates(entity: Entity) -> Parsed<[f64; 3]> {
    let mut cursor = entity.opened();
    let at = cursor.at;
    match cursor.coordinates() {
        Some(numbers) => Ok(numbers),
        None => Err(entity.lacks("two or three finite numbers", at)),
    }
}

#[inline(never)]
pub(crate) fn point(entity: Entity) -> Parsed<Point> {
    point_inline(entity)
}

/// As [`point`], for the one place that reads most points.
#[inline(always)]
pub(crate) fn point_inline(entity: Entity) -> Parsed<Point> {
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
pub(crate) fn direction(entity: Entity) -> Parsed<Vector> {
    unit(ratios(entity)?).ok_or_else(|| entity.fault("it has no length"))
}

/// An IfcVector.
pub(crate) fn vector(entity: Entity) -> Parsed<Vector> {
    let [along, length] = entity.attributes();
    Ok(direction(along.entity()?)? * length.real()?)
}

pub(crate) fn direction_or(value: Value, default: Vector) -> Parsed<Vector> {
    value.optional_entity()?.map_or(Ok(default), direction)
}

/// The part of a `given` direction that is square to z, or else the default x.
fn square_to(z: &Vector, given: Option<Vector>, owner: Entity, said: &mut Vec<Fault>) -> Vector {
    let square = |wanted: Vector| {
        let flat = wanted - z * wanted.dot(z);
        (flat.norm() > ratio::SAME).then(|| flat.normalize())
    };
    let x = given.and_then(unit).and_then(square);
    if given.is_some() && x.is_none() {
        let written = "its x direction has no length, or lies along its z";
        said.push(owner.guess(written, Guess::DefaultAxis));
    }
    x.or_else(|| square(Vector::x()))
        .unwrap_or_else(|| perpendicular(z))
}

fn location(value: Value, said: &mut Vec<Fault>) -> Parsed<Point> {
    let Some(given) = value.optional_entity()? else {
        said.push(value.owner.guess("it has no location", Guess::NoLocation));
        return Ok(Point::origin());
    };
    point(given)
}

/// An IfcAxis2Placement2D or 3D. Guesses go to `said`, here and below.
pub(crate) fn axes(entity: Entity, said: &mut Vec<Fault>) -> Parsed<Transform> {
    let [origin, first, second] = entity.attributes();
    let (z, reference) = match entity.kind() {
        Kind::Axis2Placement3D => (direction_or(first, Vector::z())?, second),
        Kind::Axis2Placement2D => (Vector::z(), first),
        Kind::Axis2PlacementLinear => return Err(entity.unsupported("a placement")),
        _ => return Err(entity.is_not("a placement")),
    };
    let given = reference.optional_entity()?.map(ratios).transpose()?;
    let x = square_to(&z, given, entity, said);
    Ok(frame(location(origin, said)?, [x, z.cross(&x), z]))
}

pub(crate) fn optional_axes(value: Value, said: &mut Vec<Fault>) -> Parsed<Transform> {
    let given = value.optional_entity()?;
    given.map_or(Ok(Transform::identity()), |given| axes(given, said))
}

/// An IfcAxis1Placement.
pub(crate) fn axis(entity: Entity, said: &mut Vec<Fault>) -> Parsed<(Point, Vector)> {
    let [origin, along] = entity.attributes();
    Ok((location(origin, said)?, direction_or(along, Vector::z())?))
}

/// An IfcCartesianTransformationOperator, which may mirror and stretch.
pub(crate) fn operator(entity: Entity, said: &mut Vec<Fault>) -> Parsed<Transform> {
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
    let given_x = first.optional_entity()?.map(direction).transpose()?;
    let implied_x = given_y.filter(|_| is_flat).map(|y| y.cross(&z));
    let x = square_to(&z, given_x.or(implied_x), entity, said);
    // In space, the standard's default for the second axis is y itself, so the first alone can
    // mirror. In the plane it is a quarter turn from the first.
    let side = given_y.or((!is_flat).then(Vector::y));
    let agreement = side.map_or(1.0, |side| side.dot(&z.cross(&x)));
    if given_y.is_some() && agreement.abs() <= angle::PARALLEL {
        let written = "its y direction lies in the plane of its x and z";
        said.push(entity.guess(written, Guess::DefaultAxis));
    }
    let mirrors = agreement < -angle::PARALLEL;
    let y = if mirrors { x.cross(&z) } else { z.cross(&x) };
    Ok(frame(
        location(origin, said)?,
        [x * scales[0], y * scales[1], z * scales[2]],
    ))
}

/// An IfcCartesianPointList2D or 3D, or a COORDINATES_LIST.
pub(crate) fn point_list(list: Entity) -> Parsed<Vec<Point>> {
    let all = match list.kind() {
        Kind::CartesianPointList2D | Kind::CartesianPointList3D => list.first(),
        Kind::CoordinatesList => list.attributes::<2>()[1],
        _ => return Err(list.is_not("a list of points")),
    };
    let mut points = Vec::new();
    list.each(&mut all.cursor(), |cursor| {
        list.token(cursor, "two or three finite numbers", Cursor::coordinates)
            .map(|point| points.push(point.into()))
    })?;
    Ok(points)
}

/// Reads an index that counts from 1, and returns it counting from 0.
#[inline(always)]
pub(crate) fn index<'a>(owner: Entity<'a>, cursor: &mut Cursor<'a>, count: usize) -> Parsed<usize> {
    match owner.token(cursor, "an index", Cursor::natural)? {
        index if (1..=count as u64).contains(&index) => Ok(index as usize - 1),
        index => Err(owner.fault(format_args!(
            "the index {index} is out of the range 1 to {count}"
        ))),
    }
}
