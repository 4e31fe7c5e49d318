//! From a model's own coordinates to those of a map.

use brepsmith_kernel::internal::math::{checked, frame, ratio, unit};
use brepsmith_kernel::{Point, Transform, Vector};

use super::contexts::is_flat;
use super::units::factor;
use crate::Diagnostic;
use crate::geometry::units::MOST_LEVELS;
use crate::guess::Guess;
use crate::ifc::IfcFile;
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed};

/// In metres on both sides.
pub(crate) struct MapConversion {
    pub transform: Transform,
    /// The name of the map's coordinate system.
    pub system: Option<String>,
}

/// The scale of a map projection differs from 1 by far less, and any two units by far more.
fn is_about(a: f64, b: f64) -> bool {
    (a / b - 1.0).abs() < ratio::SLIGHT
}

impl IfcFile {
    /// That of the model's context, before that of a plan.
    pub fn map_conversion(&self, said: &mut Vec<Diagnostic>) -> Option<Parsed<MapConversion>> {
        let kinds = [
            Kind::MapConversion,
            Kind::MapConversionScaled,
            Kind::RigidOperation,
        ];
        let all = kinds.into_iter().flat_map(|kind| self.document.all(kind));
        let of_context = |operation: Entity<'_>| {
            let source = operation.first().entity().ok();
            let is_system = source.is_some_and(|own| own.keyword().ends_with(b"CRS"));
            (!is_system).then_some((source.is_some_and(is_flat), operation.id))
        };
        let (_, id) = all.filter_map(of_context).min()?;
        Some(self.read_conversion(self.document.find(id)?, said))
    }

    fn read_conversion(
        &self,
        operation: Entity,
        said: &mut Vec<Diagnostic>,
    ) -> Parsed<MapConversion> {
        let [
            _,
            system,
            east,
            north,
            height,
            abscissa,
            ordinate,
            scale,
            x,
            y,
            z,
        ] = operation.attributes();
        let system = system.entity()?;
        if east.typed().0.eq_ignore_ascii_case(b"IFCPLANEANGLEMEASURE") {
            return Err(operation.fault("it gives a latitude and a longitude, and no map"));
        }
        let stated = system.attributes::<7>()[6].optional_entity()?;
        let stated = stated.map(|unit| factor(unit, MOST_LEVELS)).transpose()?;
        let (own_unit, scale) = (self.units.usual.length, scale.real_or(1.0)?);
        // With no unit of its own a map has the project's, unless the scale is that to metres.
        let map_unit = stated.unwrap_or(if is_about(scale, own_unit) && !is_about(scale, 1.0) {
            1.0
        } else {
            own_unit
        });
        let needed = own_unit / map_unit;
        let mistaken = [1.0, needed.recip()]
            .into_iter()
            .find(|&own| is_about(scale, own));
        let scale = match mistaken.filter(|_| !is_about(scale, needed)) {
            Some(meant) => {
                if operation.kind() != Kind::RigidOperation {
                    let written = format_args!(
                        "its Scale is {scale}, and from the project's unit to the map's is {needed}"
                    );
                    said.push(operation.guess(written, Guess::MapScale).into());
                }
                scale / meant
            }
            None => scale / needed,
        };
        let scales = [x.real_or(1.0)?, y.real_or(1.0)?, z.real_or(1.0)?].map(|own| own * scale);
        if !scales
            .iter()
            .all(|own| (ratio::WRITTEN..ratio::WRITTEN.recip()).contains(own))
        {
            return Err(operation.fault("its scale is out of range"));
        }
        let across = ordinate.real_or(0.0)?;
        let along = abscissa.real_or(if across == 0.0 { 1.0 } else { 0.0 })?;
        let x = unit(Vector::new(along, across, 0.0));
        let x = x.ok_or_else(|| operation.fault("its x axis has no length"))?;
        let origin = Point::new(east.real()?, north.real()?, height.real_or(0.0)?) * map_unit;
        let axes = [
            x * scales[0],
            Vector::z().cross(&x) * scales[1],
            Vector::z() * scales[2],
        ];
        Ok(MapConversion {
            transform: frame(checked(origin).blame(operation)?, axes),
            system: self.text(system.first()).filter(|name| !name.is_empty()),
        })
    }
}
