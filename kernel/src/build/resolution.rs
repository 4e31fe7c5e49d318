//! How finely curves are sampled.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::error::{Error, Result, require};
use crate::tolerance::{angle, building, ratio};

/// How finely curves become straight segments. Both tolerances are met.
///
/// The default is a chord tolerance of 0.005 and 13°, which keeps the volume of a round bar within
/// 1%. For a part of a STEP file, a chord that was not chosen shrinks to a thousandth of its size.
#[derive(Clone, Copy, Debug)]
pub struct Resolution {
    chord: f64,
    has_chosen_chord: bool,
    /// The chord tolerance of a curve is at least this fraction of its own size.
    finest: f64,
    angle: f64,
    max_samples: usize,
    /// See [`Modeller::defer_above`](crate::modelling::Modeller::defer_above).
    pub(crate) deferred_above: usize,
}

/// By its numbers, however they came about.
impl PartialEq for Resolution {
    fn eq(&self, other: &Self) -> bool {
        let numbers = |own: &Self| {
            let tolerances = [own.chord, own.finest, own.angle];
            (tolerances, own.max_samples, own.deferred_above)
        };
        numbers(self) == numbers(other)
    }
}

impl Default for Resolution {
    fn default() -> Self {
        Self {
            chord: building::CHORD,
            has_chosen_chord: false,
            finest: 0.0,
            angle: 13f64.to_radians(),
            max_samples: 2_000_000,
            deferred_above: usize::MAX,
        }
    }
}

impl Resolution {
    /// A segment strays at most `chord` from its curve, and spans at most `angle` radians of
    /// turning.
    ///
    /// # Errors
    /// Unless both are positive.
    pub fn new(chord: f64, angle: f64) -> Result<Self> {
        require(
            chord > 0.0 && angle > 0.0,
            "the chord and angle tolerances must be positive",
        )?;
        Ok(Self {
            chord,
            has_chosen_chord: true,
            angle: angle.min(FRAC_PI_2),
            ..Self::default()
        })
    }

    /// The default chord tolerance with another `angle`.
    ///
    /// # Errors
    /// Unless it is positive.
    pub fn of_angle(angle: f64) -> Result<Self> {
        Ok(Self {
            has_chosen_chord: false,
            ..Self::new(building::CHORD, angle)?
        })
    }

    /// Sets the most points that one curve, surface or sweep may have, which is two million by
    /// default.
    #[must_use]
    pub fn with_max_samples(self, max_samples: usize) -> Self {
        Self {
            max_samples,
            ..self
        }
    }

    /// The chord tolerance.
    pub fn chord(&self) -> f64 {
        self.chord
    }

    /// Whether its chord tolerance was given to [`Self::new`], and so holds for parts of any size.
    pub fn has_chosen_chord(&self) -> bool {
        self.has_chosen_chord
    }

    /// The angle tolerance, in radians.
    pub fn angle(&self) -> f64 {
        self.angle
    }

    /// The most points that one curve, surface or sweep may have.
    pub fn max_samples(&self) -> usize {
        self.max_samples
    }

    /// With another chord tolerance; `None` unless that is positive.
    pub(crate) fn with_chord(&self, chord: f64) -> Option<Self> {
        Some(Self {
            finest: self.finest,
            max_samples: self.max_samples,
            ..Self::new(chord, self.angle).ok()?
        })
    }

    /// For a part whose `size` may be known. A curve that runs far beyond that, as with a stray
    /// radius or control point, goes by its own size, or it would get millions of points.
    pub(crate) fn for_part(&self, size: Option<f64>) -> Self {
        let fitted = size.and_then(|size| self.with_chord((ratio::PIXEL * size).min(self.chord)));
        Self {
            finest: ratio::FINEST,
            ..fitted.unwrap_or(*self)
        }
    }

    /// The chord tolerance for a curve or face of some size.
    pub(crate) fn chord_for(&self, size: f64) -> f64 {
        self.chord.max(self.finest * size)
    }

    /// No coarser in angle than the default, so that a step of a curve is nearly straight.
    pub(crate) fn for_searching(&self) -> Self {
        Self {
            angle: self.angle.min(Self::default().angle),
            ..*self
        }
    }

    pub(crate) fn allow(&self, samples: f64) -> Result<usize> {
        if samples <= self.max_samples.min(self.deferred_above) as f64 {
            Ok(samples as usize)
        } else {
            Err(Error::TooManySamples(
                samples.min(self.max_samples as f64) as usize
            ))
        }
    }

    /// The angle that one segment of a whole circle spans.
    pub(crate) fn step(&self, radius: f64) -> Result<f64> {
        let count = self.segments(radius, TAU)? as f64;
        // It is asked for to sample a sphere.
        self.allow(count * count / 2.0)?;
        Ok(TAU / count)
    }

    /// How many segments an arc needs. A whole circle gets a multiple of four, so that it fills its
    /// box.
    pub(crate) fn segments(&self, radius: f64, sweep: f64) -> Result<usize> {
        let chord = self.chord_for(radius.abs() * sweep.abs().min(2.0));
        let by_chord = 4.0 * (chord / (2.0 * radius.abs())).min(1.0).sqrt().asin();
        let in_circle = 4.0 * (FRAC_PI_2 / self.angle.min(by_chord) - ratio::SAME).ceil();
        self.allow(
            (in_circle * sweep.abs() / TAU - ratio::WRITTEN)
                .ceil()
                .max(1.0),
        )
    }
}

/// Sine and cosine that are exact at right angles, so that round shapes meet their axes exactly.
pub(crate) fn sin_cos(angle: f64) -> (f64, f64) {
    let clean = |value: f64| {
        if value.abs() < angle::RIGHT {
            0.0
        } else {
            value
        }
    };
    (clean(angle.sin()), clean(angle.cos()))
}
