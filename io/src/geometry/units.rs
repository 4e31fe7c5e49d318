//! What the units of IFC and STEP have in common.

use brepsmith_kernel::internal::math::ratio;

use crate::step::{Entity, Parsed, Value};

const PREFIXES: [(&str, f64); 16] = [
    ("EXA", 1e18),
    ("PETA", 1e15),
    ("TERA", 1e12),
    ("GIGA", 1e9),
    ("MEGA", 1e6),
    ("KILO", 1e3),
    ("HECTO", 1e2),
    ("DECA", 1e1),
    ("DECI", 1e-1),
    ("CENTI", 1e-2),
    ("MILLI", 1e-3),
    ("MICRO", 1e-6),
    ("NANO", 1e-9),
    ("PICO", 1e-12),
    ("FEMTO", 1e-15),
    ("ATTO", 1e-18),
];

/// A unit is defined through one or two others; this only stops cycles.
pub(crate) const MOST_LEVELS: u32 = 8;

/// What a prefix of SI multiplies by; 1 for none.
pub(crate) fn prefix_size(prefix: Value) -> Parsed<f64> {
    match PREFIXES.iter().find(|(name, _)| prefix.is(name)) {
        Some((_, size)) => Ok(*size),
        None if prefix.given().is_none() => Ok(1.0),
        None => Err(prefix.owner.fault("its prefix is unknown")),
    }
}

/// The size of a unit, if a prefix could give it.
pub(crate) fn in_range(size: f64, unit: Entity) -> Parsed<f64> {
    match (1e-18..=1e18).contains(&size) {
        true => Ok(size),
        false => Err(unit.fault("its size is out of range")),
    }
}

/// Exporters round the degree to as few as five digits, which would leave a full turn open.
pub(crate) fn exact_angle(size: f64) -> f64 {
    let degree = 1f64.to_radians();
    if (size / degree - 1.0).abs() < ratio::ROUGH {
        degree
    } else {
        size
    }
}
