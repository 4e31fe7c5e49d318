//! Lengths along a curve, and the gaps in it.
//!
//! Lines and circles are measured by formula. The speed of any other piece is integrated over
//! steps, each halved until that changes nothing. Newton's method finds the parameter at a length.
//!
//! - **Needs:** nothing.
//! - **Fails:** never. At a cusp the halving stops early, with about six digits.
//! - **Cost:** linear in the pieces to measure a curve, and logarithmic to look up a length.

use super::Curve;
use super::piece::{Basis, Piece};
use super::quadrature::integral;
use crate::Point;
use crate::tolerance::numeric;

const MOST_HALVINGS: u32 = 8;
const MOST_ITERATIONS: usize = 12;

impl Piece {
    fn is_even(&self) -> bool {
        matches!(self.basis, Basis::Line(_)) || self.basis.is_circle()
    }

    /// The length between two parameters of one step, negative if they fall.
    fn length_of_step(&self, [from, to]: [f64; 2]) -> f64 {
        match self.is_even() {
            true => self.slope(from).norm() * (to - from),
            false => integral([from, to], |t| self.slope(t).norm()),
        }
    }

    /// Its steps in order: the parameters at their ends, and their lengths.
    fn steps(&self) -> Vec<([f64; 2], f64)> {
        let (mut steps, bends) = (Vec::new(), self.bends());
        let bends = bends.windows(2).rev().map(|ends| [ends[0], ends[1]]);
        let mut pending = Vec::from_iter(bends.map(|ends| (ends, self.length_of_step(ends), 0)));
        while let Some(([from, to], length, depth)) = pending.pop() {
            let middle = (from + to) / 2.0;
            let halves = [[middle, to], [from, middle]]
                .map(|ends| (ends, self.length_of_step(ends), depth + 1));
            let change = (halves[0].1 + halves[1].1 - length).abs();
            if depth < MOST_HALVINGS && change > numeric::CONVERGED * length {
                pending.extend(halves);
            } else {
                steps.push(([from, to], length));
            }
        }
        steps
    }
}

/// A part of a piece whose length is known.
#[derive(Debug)]
struct Step {
    piece: usize,
    parameters: [f64; 2],
    /// From the start of the curve to its own start.
    before: f64,
    length: f64,
}

/// A curve that has been measured. Gaps between its pieces have no length.
#[derive(Debug)]
pub(crate) struct Ruler {
    curve: Curve,
    /// At least one.
    steps: Vec<Step>,
}

impl Ruler {
    /// `None` if the curve has no length, or no finite one.
    pub fn new(curve: Curve) -> Option<Self> {
        let (mut steps, mut gone) = (Vec::new(), 0.0);
        for (index, piece) in curve.pieces.iter().enumerate() {
            for (parameters, length) in piece.steps().into_iter().filter(|own| own.1 != 0.0) {
                steps.push(Step {
                    piece: index,
                    parameters,
                    before: gone,
                    length,
                });
                gone += length;
            }
        }
        (gone > 0.0 && gone.is_finite()).then_some(Self { curve, steps })
    }

    pub fn length(&self) -> f64 {
        self.steps
            .last()
            .map_or(0.0, |last| last.before + last.length)
    }

    /// As [`Trace::cost`](super::piece::Trace::cost), for [`Self::locate`].
    pub fn cost(&self) -> usize {
        32 * self.curve.cost()
    }

    /// The lengths that divide it into simple bends, both ends included.
    pub fn bends(&self) -> Vec<f64> {
        let bends = self.curve.pieces.iter().flat_map(Piece::bends);
        let (whole, lengths) = (self.length(), bends.map(|t| self.length_at(t)));
        let inner = lengths.filter(|length| 0.0 < *length && *length < whole);
        let mut lengths = Vec::from_iter([0.0].into_iter().chain(inner).chain([whole]));
        lengths.dedup_by(|next, kept| next <= kept);
        lengths
    }

    /// From its start to a parameter.
    pub fn length_at(&self, t: f64) -> f64 {
        let passed = self.steps.partition_point(|step| step.parameters[0] <= t);
        let step = &self.steps[passed.saturating_sub(1)];
        let piece = &self.curve.pieces[step.piece];
        step.before + piece.length_of_step([step.parameters[0], t])
    }

    /// The piece at the length `within`, and the parameter at which that piece reaches a `length`.
    /// Outside the piece, the parameter goes on at the rate that it has at its end.
    pub fn locate(&self, within: f64, length: f64) -> (&Piece, f64) {
        let step_at = |length: f64| {
            let passed = self.steps.partition_point(|step| step.before < length);
            passed.saturating_sub(1)
        };
        let piece = self.steps[step_at(within)].piece;
        let first = self.steps.partition_point(|step| step.piece < piece);
        let count = self.steps[first..].partition_point(|step| step.piece == piece);
        let step = &self.steps[step_at(length).clamp(first, first + count - 1)];

        let (piece, [from, to]) = (&self.curve.pieces[piece], step.parameters);
        let wanted = (length - step.before).clamp(0.0, step.length);
        let mut t = from + (to - from) * (wanted / step.length);
        for _ in 0..if piece.is_even() { 0 } else { MOST_ITERATIONS } {
            let excess = piece.length_of_step([from, t]) - wanted;
            if excess.abs() <= numeric::CONVERGED * step.length {
                break;
            }
            t = (t - excess / piece.slope(t).norm()).max(from).min(to);
        }
        let beyond = (length - step.before - wanted) / piece.slope(t).norm();
        (piece, if beyond.is_finite() { t + beyond } else { t })
    }
}

impl Curve {
    /// The width and the start of what lies between each piece and the next.
    pub(crate) fn gaps(&self) -> impl Iterator<Item = (f64, Point)> {
        self.pieces.windows(2).map(|pair| {
            let end = pair[0].basis.point(pair[0].ends[1]);
            ((pair[1].basis.point(pair[1].ends[0]) - end).norm(), end)
        })
    }

    /// Before its start and beyond its end, the parameter goes on at the rate that it has there.
    /// An endless curve is followed from its parameter 0.
    pub(crate) fn parameter_at_length(&self, length: f64) -> f64 {
        let (way, mut curve) = (length.signum(), self.clone());
        if !self.endless {
            let ruler = Ruler::new(curve);
            return ruler.map_or(self.range()[0], |own| own.locate(length, length).1);
        }
        // As much of it as is long enough, from 0 forward.
        let piece = &self.pieces[0];
        let is_enough =
            |reach: &f64| (piece.point(way * reach) - piece.point(0.0)).norm() >= length.abs();
        let reach = (-40..100).map(|power| 2f64.powi(power)).find(is_enough);
        let reach = reach.unwrap_or(1.0);
        curve.pieces[0] = Piece {
            span: [0.0, reach],
            ..self.cut(piece, 0.0, way * reach)
        };
        Ruler::new(curve).map_or(0.0, |own| way * own.locate(length.abs(), length.abs()).1)
    }

    /// For its straight pieces and for its others: the sum of their ranges, their number, their
    /// length, and their angle in radians and in degrees. What is no arc has its range for those.
    pub(crate) fn sums(&self) -> [[f64; 5]; 2] {
        let mut sums = [[0.0; 5]; 2];
        for piece in &self.pieces {
            let (range, angle) = (
                piece.span[1] - piece.span[0],
                (piece.ends[1] - piece.ends[0]).abs(),
            );
            let [radians, degrees] = match piece.basis {
                Basis::Ellipse(..) => [angle, angle.to_degrees()],
                _ => [range; 2],
            };
            let length = piece.steps().iter().map(|(_, length)| length).sum();
            let own = [range, 1.0, length, radians, degrees];
            let sums = &mut sums[usize::from(!matches!(piece.basis, Basis::Line(_)))];
            sums.iter_mut().zip(own).for_each(|(sum, own)| *sum += own);
        }
        sums
    }
}
