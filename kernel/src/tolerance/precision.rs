//! What a file says of its numbers, and the lengths that follow from that.

use super::{Tolerance, UNSTATED_PRECISION, building, ratio};
use crate::Bounds;

/// The precision that a file states, and its unit. Every length that a method gives is in that
/// unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Precision {
    length: f64,
    unit: f64,
}

impl Precision {
    /// For a file that may have `stated` one, in a unit of `unit` metres.
    pub fn new(stated: Option<f64>, unit: f64) -> Self {
        Self {
            length: stated.unwrap_or(UNSTATED_PRECISION),
            unit,
        }
    }

    /// What to state for meshes in these boxes. It allows for the rounding of `f32`, of which one
    /// digit is enough.
    pub fn of_meshes(boxes: &[Bounds], unit: f64) -> Self {
        let whole = boxes.iter().copied().reduce(|a, b| a.union(&b));
        let one_digit = |bounds| {
            format!("{:.0e}", Tolerance::of_mesh(bounds, &whole?).length())
                .parse()
                .ok()
        };
        Self::finest(boxes.iter().filter_map(one_digit), unit)
    }

    /// The least of some lengths that is above 0.
    pub fn finest(lengths: impl IntoIterator<Item = f64>, unit: f64) -> Self {
        Self::new(
            lengths
                .into_iter()
                .filter(|length| *length > 0.0)
                .reduce(f64::min),
            unit,
        )
    }

    /// The precision itself.
    pub fn length(self) -> f64 {
        self.length
    }

    /// Metres in the unit.
    pub fn unit(self) -> f64 {
        self.unit
    }

    /// What is no thicker than this has no area or volume. It is the precision, but spares panes
    /// and sheet metal.
    pub fn thinness(self) -> f64 {
        self.tolerance(None).thinness()
    }

    /// What to check at. A tolerance that the caller has `chosen`, in metres, replaces the file's.
    pub(crate) fn tolerance(self, chosen: Option<f64>) -> Tolerance {
        chosen.map_or(Tolerance::stated(self.length, self.unit), |metres| {
            Tolerance::new(metres / self.unit)
        })
    }

    /// What to build and cut a shape in a box at.
    pub(crate) fn for_modelling(self, bounds: &Bounds) -> Tolerance {
        Tolerance::for_modelling(self.length, self.unit, bounds)
    }

    /// Ends of curves this near meet.
    pub fn joint(self) -> f64 {
        building::JOINT / self.unit
    }

    /// A reader that moves nothing further than this has read the file as it is written.
    pub fn slack(self) -> f64 {
        self.length.clamp(
            building::THINNEST_PART / self.unit,
            building::COARSEST_ROUNDING / self.unit,
        )
    }

    /// Copies of a corner this near differ by rounding alone.
    pub(crate) fn corner_rounding(self) -> f64 {
        let [finest, coarsest] = building::CORNER_ROUNDING.map(|metres| metres / self.unit);
        self.length.clamp(finest, coarsest)
    }

    /// The thickest film that a boolean result is taken not to mean.
    pub(crate) fn film(self) -> f64 {
        building::FILM / self.unit
    }

    /// The thickest film that an opening is taken not to mean.
    pub(crate) fn film_of_opening(self) -> f64 {
        let is_believed =
            self.length <= building::COARSEST_ROUNDING / self.unit * (1.0 + ratio::SAME);
        self.film().max(if is_believed { self.length } else { 0.0 })
    }

    /// A length for a message, to three digits.
    pub fn describe(&self, length: f64) -> String {
        let metres = length * self.unit;
        let (value, unit) = match metres {
            1.0.. => (metres, "m"),
            1e-4.. => (metres * 1e3, "mm"),
            _ => (metres * 1e6, "µm"),
        };
        format!("{} {unit}", three_digits(value))
    }
}

/// A number for a message, with no zeros at the end of its decimals.
pub(crate) fn three_digits(value: f64) -> String {
    let decimals = if value > 0.0 {
        (2.0 - value.log10().floor()).clamp(0.0, 12.0) as usize
    } else {
        0
    };
    let digits = format!("{value:.decimals$}");
    if decimals > 0 {
        digits.trim_end_matches('0').trim_end_matches('.').into()
    } else {
        digits
    }
}
