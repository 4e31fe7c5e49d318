//! The units of all that properties measure, and how each becomes that of SI.

use super::units::factor;
use crate::collections::Map;
use crate::geometry::units::{MOST_LEVELS, exact_angle};
use crate::ifc::IfcFile;
use crate::schema::Kind;
use crate::step::{Entity, Parsed, Value};

const FREEZING_POINT: f64 = 273.15;

/// The measures whose kind of unit has another name.
const RENAMED: [(&[u8], &[u8]); 2] = [
    (b"THERMALCONDUCTIVITY", b"THERMALCONDUCTANCE"),
    (b"SECTIONALAREAINTEGRAL", b"SECTIONAREAINTEGRAL"),
];

/// From a unit to that of SI.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Conversion {
    factor: f64,
    offset: f64,
}

impl Conversion {
    pub const NONE: Self = Self {
        factor: 1.0,
        offset: 0.0,
    };

    pub fn of(unit: Entity) -> Parsed<Self> {
        let [elements, kind, third, fourth, offset] = unit.attributes();
        // Files disagree on which way the factor and the offset of this unit go.
        let name = third.raw_text().unwrap_or_default().to_ascii_uppercase();
        if name.ends_with(b"FAHRENHEIT") {
            return Ok(Self {
                factor: 5.0 / 9.0,
                offset: FREEZING_POINT - 32.0 * 5.0 / 9.0,
            });
        }
        let power = |element: Value| {
            let [base, exponent] = element.entity()?.attributes();
            Ok(factor(base.entity()?, MOST_LEVELS)?.powf(exponent.real()?))
        };
        let (factor, offset) = match unit.kind() {
            Kind::DerivedUnit => (elements.map(power)?.into_iter().product(), 0.0),
            Kind::ConversionBasedUnitWithOffset => (factor(unit, MOST_LEVELS)?, offset.real()?),
            _ if fourth.is("DEGREE_CELSIUS") => (factor(unit, MOST_LEVELS)?, FREEZING_POINT),
            _ if kind.is("PLANEANGLEUNIT") => (exact_angle(factor(unit, MOST_LEVELS)?), 0.0),
            // Money, and counts such as "boxes", have no unit in SI.
            _ if matches!(
                &unit.keyword()[..],
                b"IFCMONETARYUNIT" | b"IFCCONTEXTDEPENDENTUNIT"
            ) =>
            {
                (1.0, 0.0)
            }
            _ => (factor(unit, MOST_LEVELS)?, 0.0),
        };
        Ok(Self { factor, offset })
    }

    pub fn apply(self, value: f64) -> f64 {
        if self == Self::NONE {
            return value;
        }
        // Fifteen digits hide the rounding, so that 2400 mm is 2.4 m.
        let converted = value * self.factor + self.offset;
        format!("{converted:.14e}").parse().unwrap_or(converted)
    }
}

/// The units of the project, by what they measure, such as `LENGTH`.
pub(crate) struct Measures(Map<Vec<u8>, Parsed<Conversion>>);

impl Measures {
    pub fn new(file: &IfcFile) -> Self {
        let owners = [Kind::Project, Kind::ProjectLibrary].map(|kind| file.document.all(kind));
        let owned = owners
            .into_iter()
            .flatten()
            .filter_map(|own| own.attributes::<9>()[8].entity().ok());
        let assignment = owned.chain(file.document.all(Kind::UnitAssignment)).next();
        let mut units = Map::default();
        for unit in assignment
            .into_iter()
            .flat_map(|own| own.first().existing())
        {
            let named = unit.part("IfcNamedUnit").unwrap_or(unit);
            let kind = named.attributes::<2>()[1]
                .word()
                .unwrap_or_default()
                .to_ascii_uppercase();
            if let Some(measure) = kind.strip_suffix(b"UNIT") {
                units
                    .entry(measure.to_vec())
                    .or_insert_with(|| Conversion::of(unit));
            }
        }
        Self(units)
    }

    /// For a type in capitals, such as `IFCPOSITIVELENGTHMEASURE` or `IFCQUANTITYAREA`. One that
    /// the project has no unit for is in SI already.
    pub fn of(&self, keyword: &[u8]) -> Parsed<Conversion> {
        let prefixes: [&[u8]; 4] = [b"IFCQUANTITY", b"IFCPOSITIVE", b"IFCNONNEGATIVE", b"IFC"];
        let bare = prefixes
            .iter()
            .find_map(|prefix| keyword.strip_prefix(*prefix));
        let name = match bare.unwrap_or_default() {
            b"WEIGHT" => b"MASS",
            name => name.strip_suffix(b"MEASURE").unwrap_or(name),
        };
        let name = RENAMED
            .iter()
            .find(|own| own.0 == name)
            .map_or(name, |own| own.1);
        self.0.get(name).cloned().unwrap_or(Ok(Conversion::NONE))
    }
}
