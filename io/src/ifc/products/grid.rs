//! Placements at the crossings of a grid's axes.

use brepsmith_kernel::internal::{building, frame, unit};
use brepsmith_kernel::{Point, Resolution, Transform, Vector};

use crate::ifc::IfcFile;
use crate::ifc::coordinates::direction;
use crate::ifc::geometry::Reader;
use crate::schema::{Kind, Schema};
use crate::step::{Blame, Entity, Parsed, Value};

/// An IfcGridPlacement's own transform, and the placement of its grid.
pub(super) fn placement<'a>(file: &'a IfcFile, placement: Entity<'a>) -> Parsed<(Transform, Option<Entity<'a>>)> {
    let [first, second, third] = placement.attributes();
    let has_parent = file.schema == Schema::Ifc4x3
        && !first.entity().is_ok_and(|first| first.kind() == Kind::VirtualGridIntersection);
    let (location, towards) = if has_parent { (second.entity()?, third) } else { (first.entity()?, second) };
    // Curved axes are followed far more closely than they would be drawn.
    let mut reader = Reader::new(file, &Resolution::new(building::JOINT, 0.02).blame(placement)?);
    let (origin, tangent) = crossing(&mut reader, location)?;
    let x = match towards.optional_entity()? {
        None => tangent,
        Some(given) if given.kind() == Kind::Direction => direction(given)?,
        Some(other) => crossing(&mut reader, other)?.0 - origin,
    };
    let x = unit(Vector::new(x.x, x.y, 0.0)).unwrap_or(Vector::x());
    let parent = match first.optional_entity()?.filter(|_| has_parent) {
        Some(parent) => Some(parent),
        None => grid_of(file, location).map_or(Ok(None), |grid| grid.attributes::<6>()[5].optional_entity())?,
    };
    Ok((frame(origin, [x, Vector::z().cross(&x), Vector::z()]), parent))
}

fn grid_of<'a>(file: &'a IfcFile, intersection: Entity) -> Option<Entity<'a>> {
    let axis = intersection.references().next()?;
    file.document.all(Kind::Grid).find(|grid| grid.cursor().references().any(|id| id == axis.id))
}

/// Where two offset axes cross, and the direction of the first there. Axes that stop short are extended.
fn crossing<'a>(reader: &mut Reader<'a>, intersection: Entity<'a>) -> Parsed<(Point, Vector)> {
    let [axes, offsets] = intersection.attributes();
    let (axes, offsets) = (axes.entities()?, offsets.map(Value::real)?);
    let offset = |i: usize| offsets.get(i).copied().unwrap_or(0.0);
    let mut sides = |i: usize| {
        let [_, curve, same_sense] = axes.get(i).ok_or_else(|| intersection.fault("it needs two axes"))?.attributes();
        let mut points = reader.sampled(curve.entity()?)?;
        if same_sense.flag() == Some(false) {
            points.reverse();
        }
        let side = |ends: &[Point]| {
            Some((ends[0] + unit(Vector::z().cross(&(ends[1] - ends[0])))? * offset(i), ends[1] - ends[0]))
        };
        Parsed::Ok(points.windows(2).filter_map(side).take(20_000).collect::<Vec<_>>())
    };
    let (first, second) = (sides(0)?, sides(1)?);
    let meetings = first.iter().flat_map(|a| second.iter().map(move |b| (a, b))).filter_map(|(&(p, u), &(q, v))| {
        let (s, t) = ((q - p).cross(&v).z / u.cross(&v).z, (q - p).cross(&u).z / u.cross(&v).z);
        let beyond = |share: f64, side: Vector| (share - share.clamp(0.0, 1.0)).abs() * side.norm();
        (s.is_finite() && t.is_finite()).then(|| (beyond(s, u) + beyond(t, v), p + u * s, u))
    });
    let (_, point, tangent) =
        meetings.min_by(|a, b| a.0.total_cmp(&b.0)).ok_or_else(|| intersection.fault("its axes do not cross"))?;
    let curve = reader.curve(axes[0].attributes::<2>()[1].entity()?)?;
    let exact = curve.direction_at(curve.nearest_parameter(point, &reader.resolution).blame(intersection)?);
    Ok((point + Vector::z() * offset(2), exact.map_or(tangent, |exact| exact * exact.dot(&tangent).signum())))
}
