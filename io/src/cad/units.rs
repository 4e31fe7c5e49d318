//! The units and the uncertainty of a representation's context.

use brepsmith_kernel::internal::body::Precision;

use crate::Unit;
use crate::fault::Fault;
use crate::geometry::Context;
use crate::geometry::units::{MOST_LEVELS, exact_angle, in_range, prefix_size};
use crate::guess::Guess;
use crate::step::{Entity, Parsed, Value};

/// The part of a context that lists its units.
pub(super) const WITH_UNITS: &str = "GLOBAL_UNIT_ASSIGNED_CONTEXT";

/// What nearly every CAD system works in.
pub(super) fn usual() -> Context {
    Context {
        precision: Precision::new(None, Unit::Millimetre.metres()),
        angle_unit: 1.0,
    }
}

/// What a context does not say, or cannot be read, is [`usual`].
pub(super) fn read(context: Entity, said: &mut Vec<Fault>) -> Context {
    let [_, _, units] = context.written(&["REPRESENTATION_CONTEXT", WITH_UNITS]);
    let missing = units.given().and_then(|units| units.entities().err());
    let mut size_of = |names: [&str; 2], assumed: &str| {
        let mut wanted = units.existing().filter(|unit| measures(*unit, names));
        let size = size(wanted.next()?, MOST_LEVELS);
        Some(size.map_err(|fault| said.push(fault.so(assumed))).ok())
    };
    let length = size_of(LENGTH, "millimetres are assumed");
    let angle = size_of(["PLANE_ANGLE_UNIT", "RADIAN"], "radians are assumed");
    match missing {
        Some(fault) if length.and(angle).is_none() => {
            said.push(fault.so("millimetres and radians stand in for it"))
        }
        _ if length.is_none() => {
            said.push(context.guess("it has no unit of length", Guess::NoStepUnit))
        }
        _ => {}
    }
    let length = length.flatten().unwrap_or(usual().precision.unit());
    let [uncertainties] = context.written(&["GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT"]);
    let stated = uncertainties.existing().find_map(|uncertainty| {
        let [value, unit] = measure(uncertainty);
        let unit = unit.entity().ok().filter(|unit| measures(*unit, LENGTH))?;
        let stated = value.real().ok()? * (size(unit, MOST_LEVELS).ok()? / length);
        (stated > 0.0).then_some(stated)
    });
    Context {
        precision: Precision::new(stated, length),
        angle_unit: angle.flatten().map_or(1.0, exact_angle),
    }
}

const LENGTH: [&str; 2] = ["LENGTH_UNIT", "METRE"];

/// Whether a unit is of a type, or is the unit of SI with a name.
fn measures(unit: Entity, [kind, name]: [&str; 2]) -> bool {
    unit.is_a(kind) || unit.is_a("SI_UNIT") && si(unit)[1].is(name)
}

/// The prefix and the name of a unit of SI.
fn si(unit: Entity<'_>) -> [Value<'_>; 2] {
    let [first, second, third] = unit.written(&["SI_UNIT"]);
    match third.given() {
        Some(_) => [second, third],
        None => [first, second],
    }
}

/// The value and the unit of a measure.
fn measure(measure: Entity<'_>) -> [Value<'_>; 2] {
    measure.written(&["MEASURE_WITH_UNIT"])
}

/// The size of a unit in metres or radians.
fn size(unit: Entity, levels_left: u32) -> Parsed<f64> {
    if unit.is_a("SI_UNIT") {
        return prefix_size(si(unit)[0]);
    } else if !unit.is_a("CONVERSION_BASED_UNIT") || levels_left == 0 {
        return Err(unit.is_not("a unit with a known size"));
    }
    let [_, second, third] = unit.written(&["CONVERSION_BASED_UNIT"]);
    let [value, base] = measure(third.given().unwrap_or(second).entity()?);
    in_range(value.real()? * size(base.entity()?, levels_left - 1)?, unit)
}
