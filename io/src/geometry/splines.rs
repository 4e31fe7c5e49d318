//! B-spline curves and surfaces, with knots that are listed or that follow from their type.

use std::iter::repeat_n;

use brepsmith_kernel::{Curve, Point, Surface};

use super::coordinates::point;
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed, Value};

/// No knot is repeated more often. It is above any degree that the kernel takes.
const MOST_REPEATS: usize = 64;

pub(super) fn curve(entity: Entity) -> Parsed<Curve> {
    let [degree, points, _, _, _, counts, values, _, last] = entity.attributes();
    let has_knots = matches!(
        entity.kind(),
        Kind::BSplineCurveWithKnots | Kind::RationalBSplineCurveWithKnots
    );
    let weights = if has_knots { last } else { counts };
    let (degree, control) = (degree.natural()?, control_points(points, weights.given())?);
    let knots = match has_knots {
        true => listed_knots(counts, values)?,
        false => implied_knots(entity.kind(), degree, control.len()),
    };
    Curve::nurbs(degree, knots, control).blame(entity)
}

pub(super) fn surface(entity: Entity) -> Parsed<Surface> {
    let [u_degree, v_degree, points, _, _, _, _, rest @ ..] = entity.attributes::<13>();
    let [u_counts, v_counts, u_values, v_values, _, last] = rest;
    let has_knots = matches!(
        entity.kind(),
        Kind::BSplineSurfaceWithKnots | Kind::RationalBSplineSurfaceWithKnots
    );
    let rows = points.list()?;
    let weights = match if has_knots { last } else { u_counts }.given() {
        Some(weights) => weights.map(|row| Ok(Some(row)))?,
        None => vec![None; rows.len()],
    };
    let rows = paired(entity, (rows, weights), "points and weights")?
        .map(|(row, weights)| control_points(row, weights))
        .collect::<Parsed<Vec<_>>>()?;
    let degrees = [u_degree.natural()?, v_degree.natural()?];
    let knots = match has_knots {
        true => [
            listed_knots(u_counts, u_values)?,
            listed_knots(v_counts, v_values)?,
        ],
        false => [
            implied_knots(entity.kind(), degrees[0], rows.len()),
            implied_knots(entity.kind(), degrees[1], rows.first().map_or(0, Vec::len)),
        ],
    };
    Surface::nurbs(degrees, knots, rows).blame(entity)
}

/// The pairs of two lists of their `owner`, which must be equally long.
fn paired<A, B>(
    owner: Entity,
    (first, second): (Vec<A>, Vec<B>),
    names: &str,
) -> Parsed<impl Iterator<Item = (A, B)> + use<A, B>> {
    if first.len() != second.len() {
        return Err(owner.fault(format_args!("it has different numbers of {names}")));
    }
    Ok(first.into_iter().zip(second))
}

/// Each knot as often as its multiplicity says.
fn listed_knots(multiplicities: Value, values: Value) -> Parsed<Vec<f64>> {
    let lists = (
        multiplicities.map(Value::natural)?,
        values.map(Value::real)?,
    );
    Ok(paired(values.owner, lists, "multiplicities and knots")?
        .flat_map(|(count, knot)| repeat_n(knot, count.min(MOST_REPEATS)))
        .collect())
}

/// The knots of a uniform, quasi-uniform or Bézier spline with so many points. They are one apart,
/// and the spline starts at 0.
fn implied_knots(kind: Kind, degree: usize, points: usize) -> Vec<f64> {
    let degree = degree.clamp(1, MOST_REPEATS);
    let uniform = (0..=points + degree).map(|i| i as f64 - degree as f64);
    match kind {
        Kind::UniformCurve | Kind::UniformSurface => uniform.collect(),
        Kind::QuasiUniformCurve | Kind::QuasiUniformSurface => {
            let last = points.saturating_sub(degree) as f64;
            uniform.map(|knot| knot.clamp(0.0, last)).collect()
        }
        _ => {
            let spans = points.saturating_sub(1) / degree;
            let inner = (0..=spans).flat_map(|knot| repeat_n(knot as f64, degree));
            [0.0]
                .into_iter()
                .chain(inner)
                .chain([spans as f64])
                .collect()
        }
    }
}

/// Control points with their weights, which are 1 if there are none.
fn control_points(points: Value, weights: Option<Value>) -> Parsed<Vec<(Point, f64)>> {
    let (owner, points) = (points.owner, points.map(|value| point(value.entity()?))?);
    let weights = match weights {
        Some(weights) => weights.map(Value::real)?,
        None => vec![1.0; points.len()],
    };
    Ok(paired(owner, (points, weights), "points and weights")?.collect())
}
