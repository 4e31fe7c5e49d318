//! An IfcCurveSegment, and the spirals and polynomials that it cuts from.

use std::f64::consts::{PI, TAU};

use brepsmith_kernel::internal::modelling::{Curvature, Measure, Modeller};
use brepsmith_kernel::{Curve, Vector};

use crate::fault::Cause;
use crate::geometry::Reader;
use crate::guess::Guess;
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed, Value};

/// By this parameter, a clothoid has made a whole turn.
const MOST_CLOTHOID_PARAMETER: f64 = 2.0;

/// An IfcCurveMeasureSelect. A bare number is a length.
pub(super) fn measure(value: Value) -> Parsed<Measure> {
    let (number, (name, _)) = (value.real()?, value.typed());
    Ok(match name.eq_ignore_ascii_case(b"IFCPARAMETERVALUE") {
        true => Measure::Parameter(number),
        false => Measure::Length(number),
    })
}

pub(super) fn number(measure: Measure) -> f64 {
    let (Measure::Length(number) | Measure::Parameter(number)) = measure;
    number
}

pub(super) struct Segment<'a> {
    pub entity: Entity<'a>,
    pub placement: Entity<'a>,
    start: Measure,
    pub run: Measure,
    pub parent: Entity<'a>,
}

impl<'a> Segment<'a> {
    pub fn read(entity: Entity<'a>) -> Parsed<Self> {
        if entity.kind() != Kind::CurveSegment {
            return Err(entity.unsupported("a segment of an alignment"));
        }
        let (placement, start, run, parent) = match entity.attributes() {
            // The first drafts had no SegmentStart.
            [_, placement, run, parent, _] if parent.id().is_some() => {
                (placement, Measure::Length(0.0), run, parent)
            }
            [_, placement, start, run, parent] => (placement, measure(start)?, run, parent),
        };
        Ok(Self {
            entity,
            placement: placement.entity()?,
            start,
            run: measure(run)?,
            parent: parent.entity()?,
        })
    }
}

/// The curvature of a spiral. The waves of the sine and cosine spirals go by the `length` of the
/// segment that they are for. A term of 0 is left out, as one that is not given is.
fn curvature(spiral: Entity, length: Option<f64>) -> Parsed<Curvature> {
    let [_, terms @ ..] = spiral.attributes::<9>();
    let factor = |term: Value, power: usize| {
        let size = term.real_or(0.0)?;
        let factor = size.signum() / size.abs().powi(power as i32 + 1);
        Parsed::Ok(if size == 0.0 { 0.0 } else { factor })
    };
    let length = || {
        length
            .ok_or_else(|| spiral.fault("it has a shape only as the parent of an IfcCurveSegment"))
    };
    let mut curvature = Curvature::default();
    // The terms of the polynomial come last, from the highest power down.
    let (terms, degree) = match spiral.kind() {
        Kind::Clothoid => (&terms[..1], 1),
        Kind::SecondOrderPolynomialSpiral => (&terms[..], 2),
        Kind::ThirdOrderPolynomialSpiral => (&terms[..], 3),
        Kind::CosineSpiral => {
            (curvature.cosine, curvature.wavenumber) = (factor(terms[0], 0)?, PI / length()?);
            (&terms[1..], 0)
        }
        Kind::SineSpiral => {
            (curvature.sine, curvature.wavenumber) = (factor(terms[0], 0)?, TAU / length()?);
            (&terms[1..], 1)
        }
        _ => (&terms[..], 7),
    };
    for (&term, power) in terms.iter().zip((0..=degree).rev()) {
        curvature.powers[power] = factor(term, power)?;
    }
    Ok(curvature)
}

/// The length of a spiral for each 1 of its parameter.
fn pace(spiral: Entity) -> Parsed<f64> {
    let constant = spiral.attributes::<2>()[1].real_or(0.0)?;
    let is_scaled = spiral.kind() == Kind::Clothoid && constant != 0.0;
    Ok(if is_scaled {
        constant.abs() * PI.sqrt()
    } else {
        1.0
    })
}

impl<'a> Reader<'a> {
    /// A spiral by itself, with the standard's parameter.
    pub(in crate::geometry) fn spiral(&mut self, entity: Entity<'a>) -> Parsed<Curve> {
        let curve = Modeller::spiral(curvature(entity, None)?, None).blame(entity)?;
        let curve = curve.with_parameter_unit(pace(entity)?).blame(entity)?;
        Ok(curve.transformed(&self.optional_axes(entity.first())?))
    }

    pub(in crate::geometry) fn polynomial(&mut self, entity: Entity<'a>) -> Parsed<Curve> {
        let [position, lists @ ..] = entity.attributes::<4>();
        let mut factors = Vec::new();
        for (axis, list) in lists.into_iter().enumerate() {
            let own = list
                .given()
                .map_or(Ok(Vec::new()), |list| list.map(Value::real))?;
            factors.resize(factors.len().max(own.len()), Vector::zeros());
            for (factor, own) in factors.iter_mut().zip(own) {
                factor[axis] = own;
            }
        }
        let curve = Modeller::polynomial(factors).blame(entity)?;
        Ok(curve.transformed(&self.optional_axes(position)?))
    }

    /// For a segment of a spiral: the curvature, and the lengths at which it starts and ends.
    pub(super) fn stretch_of_spiral(&mut self, segment: &Segment) -> Parsed<(Curvature, [f64; 2])> {
        let (measures, mut pace) = ([segment.start, segment.run], pace(segment.parent)?);
        let is_too_far = |own: &Measure| matches!(own, Measure::Parameter(t) if t.abs() > MOST_CLOTHOID_PARAMETER);
        if pace != 1.0 && measures.iter().any(is_too_far) {
            let written = "its parameter would take its clothoid round and round";
            self.guess(segment.entity, written, Guess::ClothoidLength);
            pace = 1.0;
        }
        let [start, run] = measures.map(|own| match own {
            Measure::Length(length) => length,
            Measure::Parameter(t) => t * pace,
        });
        let curvature = curvature(segment.parent, Some(run.abs()))?;
        Ok((curvature, [start, start + run]))
    }

    /// The stretch of its parent that a segment takes, where the parent is.
    fn cut(&mut self, segment: &Segment<'a>) -> Parsed<Curve> {
        let (entity, parent) = (segment.entity, segment.parent);
        if parent.kind().is_spiral() {
            let (curvature, [from, to]) = self.stretch_of_spiral(segment)?;
            let curve = Modeller::spiral(curvature, Some([from.min(to), from.max(to)]));
            let curve = curve.blame(entity)?;
            let curve = curve.transformed(&self.optional_axes(parent.first())?);
            return Ok(if from < to { curve } else { curve.reversed() });
        }
        let whole = self.nested(entity, |reader| reader.curve(parent))?;
        let (curve, ends) =
            Modeller::stretch_by(&whole, segment.start, segment.run).blame(entity)?;
        self.say_shortened(entity, &whole, ends);
        Ok(curve)
    }

    /// An IfcCurveSegment where it is placed; `None` if it has no length, as the last one of an
    /// alignment has not.
    pub(in crate::geometry) fn curve_segment(
        &mut self,
        entity: Entity<'a>,
    ) -> Parsed<Option<Curve>> {
        let segment = Segment::read(entity)?;
        if number(segment.run) == 0.0 {
            return Ok(None);
        }
        let placement = self.placement(segment.placement)?;
        let cut = self.cut(&segment);
        match cut.and_then(|curve| Modeller::laid_at(curve, &placement).blame(entity)) {
            Err(fault) if fault.is(Cause::NoLength) => Ok(None),
            laid => laid.map(Some),
        }
    }

    /// The segments of a curve in a row. Each is where it is placed, whether or not they meet.
    pub(super) fn curve_segments(&mut self, curve: Entity<'a>) -> Parsed<Curve> {
        let parts = curve.first().map(|own| self.curve_segment(own.entity()?))?;
        Curve::joined(parts.into_iter().flatten()).blame(curve)
    }
}
