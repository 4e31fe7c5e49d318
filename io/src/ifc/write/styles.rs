//! Writes items with their colours.

use brepsmith_kernel::internal::body::Body;

use super::records::FacetWriter;
use crate::collections::Map;
use crate::scene::{Paint, Painting};
use crate::schema::Schema;
use crate::step::write::{Real, Records, Ref};

/// Gives each colour one style. A paint that names a style uses that one of the file.
pub(super) struct Styles {
    schema: Schema,
    /// What an IfcStyledItem lists for each colour.
    known: Map<Paint, Ref>,
}

impl Styles {
    pub fn new(schema: Schema) -> Self {
        Self {
            schema,
            known: Map::default(),
        }
    }

    /// Adds a whole item, with a style for it and for each face that differs.
    pub fn item(&mut self, records: &mut Records, body: &Body, painting: &Painting) -> Ref {
        let item = FacetWriter::default().item(records, body, |records, source, face| {
            let own = painting
                .of(source)
                .filter(|paint| Some(*paint) != painting.base);
            own.into_iter()
                .for_each(|paint| self.apply(records, face, paint));
        });
        painting
            .base
            .into_iter()
            .for_each(|paint| self.apply(records, item, paint));
        item
    }

    fn apply(&mut self, records: &mut Records, target: Ref, paint: Paint) {
        let style = *self.known.entry(paint).or_insert_with(|| {
            let mut style = Ref(paint.style);
            if paint.style == 0 {
                let [red, green, blue, opacity] =
                    paint.rgba.map(|channel| Real(f64::from(channel) / 255.0));
                let colour = records.add(format_args!("IFCCOLOURRGB($,{red},{green},{blue})"));
                let shading = records.add(format_args!(
                    "IFCSURFACESTYLESHADING({colour},{})",
                    Real(1.0 - opacity.0)
                ));
                style = records.add(format_args!("IFCSURFACESTYLE($,.BOTH.,({shading}))"));
            }
            if self.schema == Schema::Ifc2x3 {
                records.add(format_args!("IFCPRESENTATIONSTYLEASSIGNMENT(({style}))"))
            } else {
                style
            }
        });
        records.add(format_args!("IFCSTYLEDITEM({target},({style}),$)"));
    }
}
