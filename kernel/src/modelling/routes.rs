//! The curves of roads and railways, and the solids and sheets along them.

use super::Modeller;
use crate::build::Skin;
use crate::curved::{Curvature, Measure};
use crate::error::{Error, Result, require};
use crate::finish::{Contacts, Finished, Goal, finish_sheet};
use crate::measure::enclosed_volume;
use crate::route::{CrossSection, Loft, Route};
use crate::shell::join;
use crate::{Curve, Point, Shell, Transform, Vector};

/// What a loft along a route gives, and what it had to make up for.
pub struct Lofted<T> {
    /// Its solids or its sheet.
    pub shape: T,
    /// The widest gap of the route that it bridges, and where that starts.
    pub gap: Option<(f64, Point)>,
    /// Whether a ring had to start at another corner than it does.
    pub is_untwisted: bool,
}

impl Modeller {
    /// A plane spiral whose parameter is its length: between two lengths, or else as much of it as
    /// has a use. At the length 0 it is at the origin, if it gets there, and heads along x.
    pub fn spiral(curvature: Curvature, lengths: Option<[f64; 2]>) -> Result<Curve> {
        match lengths {
            Some(lengths) => Curve::spiral(curvature, lengths),
            None => Curve::whole_spiral(curvature),
        }
    }

    /// The endless curve with these factors of 1, t, t² and so on.
    pub fn polynomial(factors: Vec<Vector>) -> Result<Curve> {
        Curve::polynomial(factors)
    }

    /// The curve at a distance to the left of another, as seen down an axis, with its parameter.
    pub fn offset_curve(curve: Curve, axis: Vector, distance: f64) -> Result<Curve> {
        curve.offset(axis, distance)
    }

    /// The stretch of a curve that goes from a `start` by a `run`, backward if that is negative;
    /// and the parameters that it is cut at.
    pub fn stretch_by(curve: &Curve, start: Measure, run: Measure) -> Result<(Curve, [f64; 2])> {
        curve.stretch_by(start, run)
    }

    /// A curve moved so that it starts at the origin of a placement and heads along its x. Its
    /// parameter becomes about its length.
    pub fn laid_at(curve: Curve, placement: &Transform) -> Result<Curve> {
        curve.laid_at(placement)
    }

    /// The solid through some sections, by rising station, finished at its `placement`. Their
    /// strands are the rings of a region, its outline first. With `keeps_lobes`, an outline may
    /// cross itself.
    ///
    /// Where it runs out and starts again, its bodies are only a notch apart. They come as one
    /// shell, so that a writer who rounds them sees them together.
    pub fn loft(
        &self,
        route: &Route,
        sections: &[CrossSection],
        placement: &Transform,
        keeps_lobes: bool,
    ) -> Result<Lofted<Finished>> {
        let loft = Loft::new(route, sections, true, self.precision, &self.resolution)?;
        let mut skin = Skin::around(loft.soup)?.transformed(placement)?;
        skin.keeps_lobes = keeps_lobes;
        // Sections with no area leave a volume of rounding errors.
        let tolerance = (skin.shell.bounds()).map(|bounds| self.precision.for_modelling(&bounds));
        let (volume, area) = (enclosed_volume(skin.shell.faces()), skin.shell.area());
        if tolerance.is_none_or(|own| own.is_flat(volume, area)) {
            return Err(Error::NotSolid("it encloses nothing"));
        }
        let mut shape = self.finish(skin);
        if let [first, _, ..] = &shape.bodies[..] {
            let mut all = join(&shape.bodies, false);
            all.tolerance = first.tolerance;
            shape.bodies = vec![all];
        }
        Ok(Lofted {
            shape,
            gap: loft.gap,
            is_untwisted: loft.is_untwisted,
        })
    }

    /// The sheet through some sections, by rising station, whose strands are open lines.
    pub fn loft_sheet(&self, route: &Route, sections: &[CrossSection]) -> Result<Lofted<Shell>> {
        let loft = Loft::new(route, sections, false, self.precision, &self.resolution)?;
        let mut shape = loft.soup.stitch();
        if let Some(bounds) = shape.bounds() {
            let tolerance = self.precision.for_modelling(&bounds);
            finish_sheet(&mut shape, Goal::new(tolerance, Contacts::Notch));
        }
        require(shape.area() > 0.0, "a sheet must have an area")?;
        Ok(Lofted {
            shape,
            gap: loft.gap,
            is_untwisted: loft.is_untwisted,
        })
    }
}
