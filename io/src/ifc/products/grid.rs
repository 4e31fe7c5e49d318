//! Placements at the crossings of a grid's axes.

use brepsmith_kernel::internal::math::{frame, unit};
use brepsmith_kernel::internal::modelling::Modeller;
use brepsmith_kernel::{Point, Transform, Vector};

use crate::fault::Fault;
use crate::geometry::Reader;
use crate::geometry::coordinates::direction;
use crate::guess::Guess;
use crate::ifc::IfcFile;
use crate::schema::{Kind, Schema};
use crate::step::{Blame, Entity, Parsed, Value};

/// An IfcGridPlacement's own transform, and the placement of its grid.
pub(super) fn placement<'a>(
    file: &'a IfcFile,
    placement: Entity<'a>,
    said: &mut Vec<Fault>,
) -> Parsed<(Transform, Option<Entity<'a>>)> {
    let [first, second, third] = placement.attributes();
    let has_parent = file.schema == Schema::Ifc4x3
        && !first
            .entity()
            .is_ok_and(|first| first.kind() == Kind::VirtualGridIntersection);
    let (location, towards) = if has_parent {
        (second.entity()?, third)
    } else {
        (first.entity()?, second)
    };
    let mut reader = file.reader_for_placing();
    let (origin, tangent) = crossing(&mut reader, location)?;
    let x = match towards.optional_entity()? {
        None => tangent,
        Some(given) if given.kind() == Kind::Direction => direction(given)?,
        Some(other) => crossing(&mut reader, other)?.0 - origin,
    };
    said.append(&mut reader.faults);
    let x = unit(Vector::new(x.x, x.y, 0.0)).unwrap_or_else(|| {
        let written = "its x direction has no length in plan";
        said.push(placement.guess(written, Guess::DefaultAxis));
        Vector::x()
    });
    let parent = match first.optional_entity()?.filter(|_| has_parent) {
        Some(parent) => Some(parent),
        None => match grid_of(file, location) {
            Some(grid) => grid.attributes::<6>()[5].optional_entity()?,
            None => {
                said.push(location.guess("no grid has its axes", Guess::NoGrid));
                None
            }
        },
    };
    Ok((
        frame(origin, [x, Vector::z().cross(&x), Vector::z()]),
        parent,
    ))
}

fn grid_of<'a>(file: &'a IfcFile, intersection: Entity) -> Option<Entity<'a>> {
    let axis = intersection.references().next()?;
    file.document
        .all(Kind::Grid)
        .find(|grid| grid.cursor().references().any(|id| id == axis.id))
}

/// Where two offset axes cross, and the direction of the first there. Axes that stop short are
/// extended.
fn crossing<'a>(reader: &mut Reader<'a>, intersection: Entity<'a>) -> Parsed<(Point, Vector)> {
    let [axes, offsets] = intersection.attributes();
    let (axes, offsets) = (axes.entities()?, offsets.map(Value::real)?);
    let offset = |i: usize| offsets.get(i).copied().unwrap_or(0.0);
    let mut line = |i: usize| {
        let [_, curve, same_sense] = axes
            .get(i)
            .ok_or_else(|| intersection.fault("it needs two axes"))?
            .attributes();
        let mut points = reader.sampled(curve.entity()?)?;
        if !reader.sense(same_sense) {
            points.reverse();
        }
        Parsed::Ok(points)
    };
    let (first, second) = (line(0)?, line(1)?);
    let (point, tangent) = Modeller::crossing([(&first, offset(0)), (&second, offset(1))])
        .ok_or_else(|| intersection.fault("its axes do not cross"))?;
    let curve = reader.curve(axes[0].attributes::<2>()[1].entity()?)?;
    let exact = curve.tangent(
        curve
            .nearest_parameter(point, &reader.modeller.resolution)
            .blame(intersection)?,
    );
    Ok((
        point + Vector::z() * offset(2),
        exact.map_or(tangent, |exact| exact * exact.dot(&tangent).signum()),
    ))
}
