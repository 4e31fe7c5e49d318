//! Moves a whole model, and remembers where it was.

use brepsmith_kernel::{Bounds, Point, Transform, Vector};
use rayon::prelude::*;

use super::Assembly;
use crate::Unit;
use crate::error::Result;
use crate::message::one_line;

/// What a file must say for its reader to put the model back.
#[derive(Clone, Default)]
pub(crate) struct Place {
    /// What to add to its coordinates, with Z up.
    pub offset: Option<Vector>,
    /// The coordinate system that they are then in.
    pub system: Option<String>,
    /// That of the coordinates and the offset, if the file is to name it.
    pub unit: Option<Unit>,
}

/// A transform of metres as one of another unit.
pub(crate) fn in_unit(mut transform: Transform, unit: Unit) -> Transform {
    let mut shift = transform
        .matrix_mut_unchecked()
        .fixed_view_mut::<3, 1>(0, 3);
    shift *= 1.0 / unit.metres();
    transform
}

impl Place {
    pub fn offset_in_words(&self) -> Option<String> {
        self.offset.map(|by| format!("{} {} {}", by.x, by.y, by.z))
    }

    /// Lengths for a message, with their unit if it is named.
    pub fn with_unit(&self, lengths: String) -> String {
        match self.unit {
            Some(unit) => format!("{lengths} {}", unit.symbol()),
            None => lengths,
        }
    }

    /// So many of its units are a metre.
    fn metre(&self) -> f64 {
        1.0 / self.unit.unwrap_or_default().metres()
    }

    /// A point of the file as messages give it: where it was, in metres.
    pub fn in_model(&self, at: Point) -> Point {
        (at + self.offset.unwrap_or_default()) / self.metre()
    }

    /// Whole units to count from, if a box is so far from the origin that `f32` would lose much of
    /// the detail in it.
    pub fn far_origin(&self, bounds: &Bounds) -> Option<Vector> {
        let distance = bounds.center().coords.amax();
        (distance > 1000.0 * self.metre() && distance > 4.0 * bounds.size().amax())
            .then(|| bounds.center().coords.map(f64::round))
    }

    /// Its lines for a text format, whose comments start with a `marker`.
    pub fn comments(&self, marker: &str) -> String {
        // A backslash at the end would join the next line to this one.
        let system = self
            .system
            .as_ref()
            .map(|name| one_line(name).replace('\\', "/"));
        let unit = self.unit.map(|unit| unit.symbol().into());
        let facts = [
            ("unit", unit),
            ("offset", self.offset_in_words()),
            ("crs", system),
        ]
        .into_iter();
        let line = |(name, value): (_, Option<_>)| Some(format!("{marker} {name} {}\n", value?));
        facts.filter_map(line).collect()
    }
}

impl<T: Sync> Assembly<T> {
    pub fn transform(&mut self, transform: &Transform) {
        for product in &mut self.products {
            for instance in &mut product.instances {
                instance.transform = transform * instance.transform;
            }
        }
    }

    /// Subtracts a vector from all coordinates.
    pub fn shift(&mut self, by: Vector) {
        self.transform(&nalgebra::convert(nalgebra::Translation3::from(-by)));
        *self.place.offset.get_or_insert_default() += by;
    }

    /// Brings the middle of its box in plan to x = y = 0. `box_of` takes a shape in its place.
    pub fn centre(
        &mut self,
        box_of: impl Fn(&T, &Transform) -> Result<Option<Bounds>> + Sync,
    ) -> Result<()> {
        let instances = self.products.par_iter().flat_map_iter(|own| &own.instances);
        let whole = instances
            .filter_map(|own| box_of(&self.shapes[own.shape], &own.transform).transpose())
            .try_reduce_with(|a, b| Ok(a.union(&b)));
        if let Some(middle) = whole.transpose()?.map(|whole| whole.center()) {
            // Whole micrometres are short enough for the header of an STL file.
            let digits = (1e6 / self.place.metre()).log10().round();
            let steps = f64::from(10_u32.pow(digits as u32));
            let short = |x: f64| (x * steps).round() / steps + 0.0;
            self.shift(Vector::new(short(middle.x), short(middle.y), 0.0));
        }
        Ok(())
    }
}
