//! What the context of a representation says of it: its units, its precision and its view.

use brepsmith_kernel::internal::body::Precision;
use brepsmith_kernel::{Resolution, Transform};

use super::units::Units;
use crate::Diagnostic;
use crate::geometry::coordinates::axes;
use crate::geometry::{Context, Reader};
use crate::guess::Guess;
use crate::ifc::IfcFile;
use crate::schema::Kind;
use crate::step::Entity;

/// A representation's context, then each one that this is a part of.
pub(crate) fn contexts_of(representation: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    // One level is all that the standard allows; this only stops cycles.
    const MOST_LEVELS: usize = 8;
    let parent = move |context: &Entity| {
        representation
            .document
            .find(context.attributes::<7>()[6].id()?)
    };
    std::iter::successors(representation.first().entity().ok(), parent).take(MOST_LEVELS)
}

/// Whether a representation is meant for a plan, a section or an elevation.
pub(crate) fn is_for_drawing(representation: Entity) -> bool {
    const VIEWS: [&str; 4] = [
        "PLAN_VIEW",
        "REFLECTED_PLAN_VIEW",
        "SECTION_VIEW",
        "ELEVATION_VIEW",
    ];
    contexts_of(representation).any(|context| {
        let view = context.attributes::<9>()[8];
        is_flat(context) || VIEWS.iter().any(|name| view.is(name))
    })
}

/// Whether a context has two dimensions.
pub(super) fn is_flat(context: Entity) -> bool {
    context.attributes::<3>()[2].cursor().natural() == Some(2)
}

/// The Precision that a context states.
fn stated_precision(context: Entity) -> Option<f64> {
    let stated = context.attributes::<4>()[3].given()?.real().ok();
    stated.filter(|precision| *precision > 0.0)
}

impl IfcFile {
    /// The units of a representation, or of what is in none.
    pub fn units_in(&self, representation: Option<Entity>) -> Units {
        self.units
            .of(representation.into_iter().flat_map(contexts_of))
    }

    /// The Precision of a representation's context, if it states one.
    pub(super) fn stated_in(representation: Entity) -> Option<f64> {
        contexts_of(representation).find_map(stated_precision)
    }

    /// The Precision and the unit of a representation's context.
    pub fn precision_in(&self, representation: Option<Entity>) -> Precision {
        Precision::new(
            representation.and_then(Self::stated_in),
            self.units_in(representation).length,
        )
    }

    /// A reader for the items of a representation, or for geometry that is in none. `resolution`
    /// is in metres.
    pub fn reader(&self, representation: Option<Entity>, resolution: &Resolution) -> Reader<'_> {
        let context = Context {
            precision: self.precision_in(representation),
            angle_unit: self.units_in(representation).angle,
        };
        Reader::new(self, context, resolution)
    }

    /// A reader for the curves that place products. It follows them far more closely than they
    /// would be drawn.
    pub fn reader_for_placing(&self) -> Reader<'_> {
        let closely = Resolution::new(Precision::new(None, 1.0).joint(), 0.02);
        self.reader(None, &closely.unwrap_or_default())
    }

    /// The smallest Precision of any context.
    pub fn finest_precision(&self) -> Option<f64> {
        let contexts = self.document.all(Kind::GeometricRepresentationContext);
        contexts.filter_map(stated_precision).reduce(f64::min)
    }

    /// The warning that a context would move the model. Other engines leave it where it is too.
    pub fn unapplied_world(&self) -> Option<Diagnostic> {
        let moves = |context: &Entity| {
            let system = context.attributes::<5>()[4].entity();
            system.is_ok_and(|system| {
                let Ok(frame) = axes(system, &mut Vec::new()) else {
                    return false;
                };
                let precision = Precision::new(stated_precision(*context), 1.0);
                (frame.matrix() - Transform::identity().matrix()).amax() > precision.length()
            })
        };
        let context = self
            .document
            .all(Kind::GeometricRepresentationContext)
            .find(moves)?;
        let written = "its world coordinate system is moved or turned";
        Some(context.guess(written, Guess::WorldSystem).into())
    }
}
