//! The project's units of length and angle.

use brepsmith_kernel::internal::math::ratio;

use crate::fault::Fault;
use crate::schema::Kind;
use crate::step::{Document, Entity, Parsed};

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

/// Metres in the unit of length and radians in the unit of angle. Each is 1 if it is not given or
/// cannot be read.
pub(super) fn read(document: &Document) -> ([f64; 2], Vec<Fault>) {
    let mut faults = Vec::new();
    let mut note = |fault: Fault| faults.push(fault.so("metres and radians are assumed"));
    let assigned = |project: Entity<'_>| -> Parsed<Vec<u64>> {
        let Some(assignment) = project.attributes::<9>()[8].optional_entity()? else {
            return Ok(Vec::new());
        };
        Ok(assignment
            .first()
            .entities()?
            .iter()
            .map(|unit| unit.id)
            .collect())
    };
    let ids = document
        .all(Kind::Project)
        .next()
        .map_or(Ok(Vec::new()), assigned)
        .map_err(&mut note)
        .unwrap_or_default();
    let units = ["LENGTHUNIT", "PLANEANGLEUNIT"].map(|wanted| {
        let unit = ids
            .iter()
            .filter_map(|&id| document.find(id))
            .find(|unit| unit.attributes::<2>()[1].is(wanted));
        unit.map_or(Ok(1.0), |unit| factor(unit, 8))
            .map_err(&mut note)
            .unwrap_or(1.0)
    });
    // Exporters round the degree to as few as five digits, which would leave a full turn open.
    let degree = 1f64.to_radians();
    (
        [
            units[0],
            if (units[1] / degree - 1.0).abs() < ratio::ROUGH {
                degree
            } else {
                units[1]
            },
        ],
        faults,
    )
}

fn factor(unit: Entity, levels_left: u32) -> Parsed<f64> {
    let [_, _, prefix, conversion] = unit.attributes();
    match unit.kind() {
        Kind::SIUnit if prefix.given().is_none() => Ok(1.0),
        Kind::SIUnit => PREFIXES
            .iter()
            .find(|(name, _)| prefix.is(name))
            .map(|known| known.1)
            .ok_or_else(|| unit.fault("its prefix is unknown")),
        Kind::ConversionBasedUnit | Kind::ConversionBasedUnitWithOffset if levels_left > 0 => {
            let [value, base] = conversion.entity()?.attributes();
            let size = value.real()? * factor(base.entity()?, levels_left - 1)?;
            if (1e-18..=1e18).contains(&size) {
                Ok(size)
            } else {
                Err(unit.fault("its size is out of range"))
            }
        }
        _ => Err(unit.is_not("a unit with a known size")),
    }
}
