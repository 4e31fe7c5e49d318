//! A stretch of a curve, cut out and laid down elsewhere.
//!
//! - **Needs:** a curve that moves where the stretch starts.
//! - **Fails:** if the stretch has no length, or goes round an ellipse hundreds of times.
//! - **Cost:** linear in the pieces of the curve.

use std::f64::consts::TAU;

use super::Curve;
use super::lengths::Ruler;
use super::piece::{Basis, Piece};
use crate::error::{Error, Result, require};
use crate::geometry::{checked, frame, level_left, unit};
use crate::{Point, Transform};

/// The ramp of a car park has a few turns, and a spring some tens.
const MOST_TURNS: f64 = 256.0;

/// A place on a curve, or the way from one to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    /// Along the curve, from its start or else from its parameter 0.
    Length(f64),
    /// In the curve's own parameter.
    Parameter(f64),
}

impl Curve {
    /// The parameters at a `start`, and a `run` further on. Around an ellipse they count each turn.
    fn parameters(&self, start: Measure, run: Measure) -> Result<[f64; 2]> {
        let ruler = |curve: Curve| Ruler::new(curve).ok_or(Error::NoLength);
        if self.endless {
            let from = match start {
                Measure::Length(length) => self.parameter_at_length(length),
                Measure::Parameter(t) => t,
            };
            let mut onward = self.clone();
            onward.pieces[0].span = self.pieces[0].span.map(|t| t - from);
            return Ok(match run {
                Measure::Length(length) => [from, from + onward.parameter_at_length(length)],
                Measure::Parameter(t) => [from, from + t],
            });
        }
        let (ruler, [first, last]) = (ruler(self.clone())?, self.range());
        let turns = |fraction: f64| {
            if self.is_ellipse() {
                fraction.floor()
            } else {
                0.0
            }
        };
        let parameter = |length: f64| {
            let turns = turns(length / ruler.length());
            let rest = length - turns * ruler.length();
            ruler.locate(rest, rest).1 + turns * (last - first)
        };
        let (from, gone) = match start {
            Measure::Length(length) => (parameter(length), length),
            Measure::Parameter(t) => {
                let turns = turns((t - first) / (last - first));
                let rest = ruler.length_at(t - turns * (last - first));
                (t, rest + turns * ruler.length())
            }
        };
        Ok(match run {
            Measure::Length(length) => [from, parameter(gone + length)],
            Measure::Parameter(t) => [from, from + t],
        })
    }

    /// Whether it is one whole ellipse.
    fn is_ellipse(&self) -> bool {
        matches!(
            self.pieces[..],
            [Piece {
                basis: Basis::Ellipse(..),
                ends: [0.0, TAU],
                ..
            }]
        )
    }

    /// The stretch that goes from a `start` by a `run`, which is backward if that is negative; and
    /// the parameters that it is cut at.
    pub(crate) fn stretch_by(&self, start: Measure, run: Measure) -> Result<(Self, [f64; 2])> {
        let [from, to] = self.parameters(start, run)?;
        if from == to {
            return Err(Error::NoLength);
        }
        checked(self.point(from)).and(checked(self.point(to)))?;
        if !self.endless && !self.is_ellipse() {
            return Ok((self.trimmed(from, to, from < to)?, [from, to]));
        }
        let mut piece = self.cut(&self.pieces[0], from, to);
        piece.span = [0.0, (to - from).abs()];
        require(
            self.endless || (piece.ends[1] - piece.ends[0]).abs() <= MOST_TURNS * TAU,
            "an arc must not go round hundreds of times",
        )?;
        Ok((Self::in_a_row([piece].into_iter())?, [from, to]))
    }

    /// The curve moved so that it starts at the origin of a `placement` and heads along its x, with
    /// what was level at its left along y. Its parameter becomes about its length.
    pub(crate) fn laid_at(mut self, placement: &Transform) -> Result<Self> {
        let [start, end] = self.range();
        let heading = self
            .pieces
            .iter()
            .find_map(|piece| unit(piece.slope(piece.span[0])));
        let forward = heading
            .or_else(|| self.tangent(start))
            .ok_or(Error::NoLength)?;
        let left = level_left(&forward);
        let own = frame(Point::origin(), [forward, left, forward.cross(&left)]);
        let to_origin = own.inverse() * nalgebra::Translation3::from(-self.point(start).coords);
        // Far from the origin, a short step would not keep the direction of a long line.
        for piece in &mut self.pieces {
            if let Basis::Line(_) = piece.basis {
                piece.basis = Basis::Line(piece.ends.map(|t| piece.basis.point(t)));
                piece.ends = [0.0, 1.0];
            }
        }
        let length = Ruler::new(self.clone()).ok_or(Error::NoLength)?.length();
        let moved = self.transformed(&to_origin).transformed(placement);
        moved.with_parameter_unit((end - start) / length)
    }
}
