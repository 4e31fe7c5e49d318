//! Plane curves that are given by their curvature, such as the clothoid.
//!
//! The heading is the integral of the curvature, which has a formula. The point is the integral of
//! the heading's direction, which has none. It is summed once over panels in which the curve turns
//! little, so each point needs only a part of one panel.
//!
//! - **Needs:** finite terms.
//! - **Fails:** if it would turn by more than some tens of turns.
//! - **Cost:** constant for each point.

use std::f64::consts::PI;
use std::sync::Arc;

use super::Curve;
use super::piece::{Trace, divided};
use super::quadrature::integral;
use crate::error::{Error, Result, require};
use crate::{Point, Vector};

/// A spiral turns by at most a radian in each panel.
const MOST_PANELS: f64 = 256.0;

/// The curvature at each length `s` along a plane curve, positive to the left: a polynomial and a
/// wave.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Curvature {
    /// The factors of 1, s, s² and so on.
    pub powers: [f64; 8],
    /// The factor of cos(ks).
    pub cosine: f64,
    /// The factor of sin(ks).
    pub sine: f64,
    /// That k, or 0 if there is no wave.
    pub wavenumber: f64,
}

impl Curvature {
    pub(crate) fn at(&self, s: f64) -> f64 {
        let (sin, cos) = (self.wavenumber * s).sin_cos();
        let polynomial = self.powers.iter().rfold(0.0, |sum, own| sum * s + own);
        polynomial + self.cosine * cos + self.sine * sin
    }

    /// Its derivative.
    pub(crate) fn rate(&self, s: f64) -> f64 {
        let (sin, cos) = (self.wavenumber * s).sin_cos();
        let terms = self.powers.iter().enumerate().skip(1);
        let polynomial = terms.rfold(0.0, |sum, (power, own)| sum * s + own * power as f64);
        polynomial + self.wavenumber * (self.sine * cos - self.cosine * sin)
    }

    /// Its integral from 0.
    fn heading(&self, s: f64) -> f64 {
        let terms = self.powers.iter().enumerate();
        let polynomial = terms.rfold(0.0, |sum, (power, own)| {
            (sum + own / (power + 1) as f64) * s
        });
        if self.wavenumber == 0.0 {
            return polynomial;
        }
        let (sin, cos) = (self.wavenumber * s).sin_cos();
        polynomial + (self.cosine * sin + self.sine * (1.0 - cos)) / self.wavenumber
    }

    /// How many panels a stretch needs. Neither it nor its wave turns much within one.
    fn panels(&self, [from, to]: [f64; 2]) -> f64 {
        // Over a stretch, a polynomial of this degree is never far above its most at these points.
        let probes = divided([from, to], 32).chain([from, to]);
        let sharpest = probes.map(|s| self.at(s).abs()).max_by(f64::total_cmp);
        ((sharpest.unwrap_or(0.0) + self.wavenumber.abs() / PI) * (to - from)).ceil()
    }
}

#[derive(Debug)]
struct Spiral {
    curvature: Curvature,
    /// The length and the point at the start of each panel.
    starts: Vec<(f64, Point)>,
}

impl Trace for Spiral {
    fn point(&self, s: f64) -> Point {
        let passed = self.starts.partition_point(|(start, _)| *start <= s);
        let (start, point) = self.starts[passed.saturating_sub(1)];
        point + integral([start, s], |s| self.slope(s))
    }

    fn slope(&self, s: f64) -> Vector {
        let (sin, cos) = self.curvature.heading(s).sin_cos();
        Vector::new(cos, sin, 0.0)
    }

    fn knots(&self, _: [f64; 2]) -> Vec<f64> {
        self.starts.iter().map(|(start, _)| *start).collect()
    }
}

impl Curve {
    /// A spiral between two lengths, which are its parameter. At the length 0 it would head along
    /// x. Its point that is nearest in length to that is the origin.
    pub(crate) fn spiral(curvature: Curvature, [from, to]: [f64; 2]) -> Result<Self> {
        if from >= to {
            return Err(Error::NoLength);
        }
        let panels = curvature.panels([from, to]);
        require(
            panels <= MOST_PANELS,
            "a spiral must not turn by dozens of turns",
        )?;
        let mut spiral = Spiral {
            curvature,
            starts: vec![(from, Point::origin())],
        };
        // Two panels follow the polynomial itself, however little it turns.
        for start in divided([from, to], panels.max(2.0) as usize) {
            spiral.starts.push((start, spiral.point(start)));
        }
        let origin = spiral.point(0f64.max(from).min(to)).coords;
        spiral.starts.iter_mut().for_each(|own| own.1 -= origin);
        Self::traced([(Arc::new(spiral) as _, [from, to])])
    }

    /// As much of a spiral to both sides of its origin as has a use: a few turns.
    pub(crate) fn whole_spiral(curvature: Curvature) -> Result<Self> {
        let fits = |reach: &f64| curvature.panels([-reach, *reach]) <= MOST_PANELS;
        let reaches = (-20..40).map(|power| 2f64.powi(power));
        let reach = reaches.take_while(fits).last().unwrap_or(1.0);
        Self::spiral(curvature, [-reach, reach])
    }
}
