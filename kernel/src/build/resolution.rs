//! How finely curves are sampled.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::error::{Error, Result, require};
use crate::tolerance::{angle, building, ratio};

/// How finely curves become straight segments. Both tolerances are met.
///
/// The default is a chord tolerance of 0.005 and 13°, which keeps the volume of a round bar within
/// 1%.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resolution {
    chord: f64,
    angle: f64,
    max_samples: usize,
    /// See [`Modeller::defer_above`](crate::modelling::Modeller::defer_above).
    pub(crate) deferred_above: usize,
}

impl Default for Resolution {
    fn default() -> Self {
        Self {
            chord: building::CHORD,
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
            angle: angle.min(FRAC_PI_2),
            ..Self::default()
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

    /// The angle tolerance, in radians.
    pub fn angle(&self) -> f64 {
        self.angle
    }

    /// The most points that one curve, surface or sweep may have.
    pub fn max_samples(&self) -> usize {
        self.max_samples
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
        let by_chord = 4.0 * (self.chord / (2.0 * radius.abs())).min(1.0).sqrt().asin();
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
