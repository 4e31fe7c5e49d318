//! Lengths along a curve, and the gaps in it.
//!
//! - **Needs:** nothing.
//! - **Fails:** never. Lines and circles are measured exactly, and other pieces by chords.
//! - **Cost:** linear in the pieces.

use super::Curve;
use super::piece::{Basis, Piece};
use crate::Point;
use crate::tolerance::ratio;

/// So many fall short of a whole ellipse by less than [`ratio::TYPED`].
const CHORDS: usize = 256;

impl Piece {
    /// The lengths of equal steps of its parameter.
    fn steps(&self) -> Vec<f64> {
        let [from, to] = self.ends;
        let count = match &self.basis {
            Basis::Line(_) => 1,
            Basis::Ellipse(_, [x, y]) if (x.norm() - y.norm()).abs() <= ratio::SAME * x.norm() => {
                return vec![x.norm() * (to - from).abs()];
            }
            _ => CHORDS,
        };
        let at = |step: usize| {
            self.basis
                .point(from + (to - from) * step as f64 / count as f64)
        };
        (0..count)
            .map(|step| (at(step + 1) - at(step)).norm())
            .collect()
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
    pub(crate) fn parameter_at_length(&self, length: f64) -> f64 {
        let (mut gone, mut found) = (0.0, self.range()[0]);
        for piece in &self.pieces {
            let steps = piece.steps();
            let width = (piece.span[1] - piece.span[0]) / steps.len() as f64;
            for (i, step) in steps
                .into_iter()
                .enumerate()
                .filter(|(_, step)| *step > 0.0)
            {
                found = piece.span[0] + width * (i as f64 + (length - gone) / step);
                gone += step;
                if gone >= length {
                    return found;
                }
            }
        }
        found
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
            let own = [range, 1.0, piece.steps().iter().sum(), radians, degrees];
            let sums = &mut sums[usize::from(!matches!(piece.basis, Basis::Line(_)))];
            sums.iter_mut().zip(own).for_each(|(sum, own)| *sum += own);
        }
        sums
    }
}
