//! Units of length and angle, and which apply where.

use crate::Diagnostic;
use crate::collections::Map;
use crate::fault::Fault;
use crate::geometry::units::{MOST_LEVELS, exact_angle, in_range, prefix_size};
use crate::guess::Guess;
use crate::schema::Kind;
use crate::step::{Document, Entity, Parsed, Value};

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Units {
    /// Metres in the unit of length.
    pub length: f64,
    /// Radians in the unit of angle.
    pub angle: f64,
}

const SI: Units = Units {
    length: 1.0,
    angle: 1.0,
};

/// The units of a file. It has one project, unless files were merged.
pub(super) struct UnitTable {
    pub usual: Units,
    /// By the contexts of the projects that have others.
    by_context: Map<u64, Units>,
}

impl UnitTable {
    /// A project's units count, then a library's, then those that nothing refers to.
    pub fn read(document: &Document, said: &mut Vec<Diagnostic>) -> Self {
        let with_units = |kind| {
            let owners = document.all(kind).map(|owner| owner.attributes());
            owners.filter_map(|[.., contexts, units]: [Value; 9]| Some((contexts, units.given()?)))
        };
        let mut owners: Vec<_> = with_units(Kind::Project).collect();
        let mut libraries = with_units(Kind::ProjectLibrary);
        if owners.is_empty() {
            owners.extend(&mut libraries);
        }
        let mut faults = Vec::new();
        let mut read =
            |(contexts, units): (_, Value)| (contexts, assigned(units.entity(), &mut faults));
        let owners: Vec<(Value, Units)> = owners.into_iter().map(&mut read).collect();
        let usual = match (owners.first(), document.all(Kind::UnitAssignment).next()) {
            (Some((_, units)), _) => *units,
            (None, Some(loose)) => {
                faults.push(loose.guess("no project refers to these units", Guess::UnlinkedUnits));
                assigned(Ok(loose), &mut faults)
            }
            (None, None) => {
                said.push(Guess::NoUnit.because("the file states no units"));
                SI
            }
        };
        let mut by_context = Map::default();
        if let Some((other, _)) = owners.iter().find(|(_, units)| *units != usual) {
            let written = "its units differ from those of the first project";
            faults.push(other.owner.guess(written, Guess::SeveralProjects));
            for (contexts, units) in owners.iter().rev() {
                by_context.extend(contexts.existing().map(|context| (context.id, *units)));
            }
        }
        // The standard advises against this, and a mapped item may already make up for it.
        let differs = |(_, units): &(_, Value)| assigned(units.entity(), &mut Vec::new()) != usual;
        if let Some((_, units)) = libraries.find(differs) {
            let written = "its units differ from those of the project";
            faults.push(units.owner.guess(written, Guess::LibraryUnits));
        }
        said.extend(faults.into_iter().map(Diagnostic::from));
        Self { usual, by_context }
    }

    /// The units of the first of some contexts that a project lists.
    pub fn of<'a>(&self, mut contexts: impl Iterator<Item = Entity<'a>>) -> Units {
        if self.by_context.is_empty() {
            return self.usual;
        }
        let own = contexts.find_map(|context| self.by_context.get(&context.id));
        *own.unwrap_or(&self.usual)
    }
}

/// The units of an IfcUnitAssignment. Each is that of SI if it is not given or cannot be read.
fn assigned(assignment: Parsed<Entity>, faults: &mut Vec<Fault>) -> Units {
    let Ok(assignment) =
        assignment.map_err(|fault| faults.push(fault.so("metres and radians are assumed")))
    else {
        return SI;
    };
    let is_damaged = |unit: &Entity| {
        matches!(unit.kind(), Kind::SIUnit | Kind::ConversionBasedUnit)
            && unit.attributes::<2>()[1].word().is_none()
    };
    let damaged = assignment.first().existing().find(is_damaged);
    let damaged = damaged.map(|unit| unit.fault("it does not say what it measures"));
    let missing = assignment.first().entities().err().or(damaged);
    let mut size = |kind: &str, assumed: &str| {
        let is_wanted = |unit: &Entity| {
            unit.part("IfcNamedUnit").unwrap_or(*unit).attributes::<2>()[1].is(kind)
        };
        let mut units = assignment.first().existing().filter(is_wanted);
        let size = factor(units.next()?, MOST_LEVELS)
            .map_err(|fault| faults.push(fault.so(assumed)))
            .unwrap_or(1.0);
        if units.any(|other| factor(other, MOST_LEVELS) != Ok(size)) {
            faults
                .push(assignment.guess(format_args!("it has several of {kind}"), Guess::TwoUnits));
        }
        Some(size)
    };
    let (length, angle) = (
        size("LENGTHUNIT", "metres are assumed"),
        size("PLANEANGLEUNIT", "radians are assumed"),
    );
    match missing {
        Some(fault) if length.and(angle).is_none() => {
            faults.push(fault.so("metres and radians stand in for it"))
        }
        _ if length.is_none() => {
            faults.push(assignment.guess("it has no unit of length", Guess::NoUnit))
        }
        _ => {}
    }
    Units {
        length: length.unwrap_or(SI.length),
        angle: angle.map_or(SI.angle, exact_angle),
    }
}

/// The size of a unit in those of SI.
pub(super) fn factor(unit: Entity, levels_left: u32) -> Parsed<f64> {
    let [_, _, third, fourth] = unit.attributes();
    let (power, unprefixed) = match fourth.word().map(<[u8]>::to_ascii_uppercase).as_deref() {
        Some(b"SQUARE_METRE") => (2, 1.0),
        Some(b"CUBIC_METRE") => (3, 1.0),
        Some(b"GRAM") => (1, 1e-3),
        _ => (1, 1.0),
    };
    let (prefix, conversion) = match unit.kind() {
        Kind::SIUnit => (Some(third), None),
        Kind::ConversionBasedUnit | Kind::ConversionBasedUnitWithOffset => (None, Some(fourth)),
        _ => (
            unit.part("IfcSIUnit").map(Entity::first),
            unit.part("IfcConversionBasedUnit")
                .map(|part| part.attributes::<2>()[1]),
        ),
    };
    match (prefix, conversion) {
        (Some(prefix), _) => Ok(prefix_size(prefix)?.powi(power) * unprefixed),
        (_, Some(conversion)) if levels_left > 0 => {
            let [value, base] = conversion.entity()?.attributes();
            in_range(
                value.real()? * factor(base.entity()?, levels_left - 1)?,
                unit,
            )
        }
        _ => Err(unit.is_not("a unit with a known size")),
    }
}
