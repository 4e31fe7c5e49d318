//! Solids that are given by their dimensions.

use std::f64::consts::{PI, TAU};

use super::{Profile, Resolution, Skin, sin_cos};
use crate::error::{Result, require};
use crate::{Point, Solid, Vector};

impl Solid {
    /// The box along the axes between two opposite corners.
    ///
    /// # Errors
    /// If the corners are equal along some axis, or not finite.
    pub fn cuboid(corner: impl Into<Point>, opposite: impl Into<Point>) -> Result<Self> {
        let (a, b) = (corner.into(), opposite.into());
        let base = Profile::new([[a.x, a.y], [b.x, a.y], [b.x, b.y], [a.x, b.y]])?;
        let points = [a.z, b.z]
            .into_iter()
            .flat_map(|z| base.outline().iter().map(move |p| Point::new(p.x, p.y, z)));
        super::skin::skin(&base, points.collect(), false)?.into_plain_solid()
    }

    /// A cylinder that stands on the origin, along z.
    ///
    /// # Errors
    /// Unless the radius and height are positive.
    pub fn cylinder(radius: f64, height: f64, resolution: &Resolution) -> Result<Self> {
        require(height > 0.0, "a height must be positive")?;
        Skin::extrude(&Profile::circle(radius, resolution)?, Vector::z() * height)?
            .into_plain_solid()
    }

    /// A cone that stands on the origin, along z. With a `top_radius` of 0 it comes to a point.
    ///
    /// # Errors
    /// Unless the height and one radius are positive, and the other is not negative.
    pub fn cone(
        bottom_radius: f64,
        top_radius: f64,
        height: f64,
        resolution: &Resolution,
    ) -> Result<Self> {
        require(
            height > 0.0 && bottom_radius >= 0.0 && top_radius >= 0.0,
            "a cone's radii and height must not be negative",
        )?;
        let widest = bottom_radius.max(top_radius);
        let circle = Profile::circle(widest, resolution)?;
        let level = |(radius, z): (f64, f64)| {
            circle
                .outline()
                .iter()
                .map(move |p| (p.coords * (radius / widest)).push(z).into())
        };
        super::skin::skin(
            &circle,
            [(bottom_radius, 0.0), (top_radius, height)]
                .into_iter()
                .flat_map(level)
                .collect(),
            false,
        )?
        .into_plain_solid()
    }

    /// A sphere around the origin, with its poles on z.
    ///
    /// # Errors
    /// Unless the radius is positive.
    pub fn sphere(radius: f64, resolution: &Resolution) -> Result<Self> {
        require(radius > 0.0, "a radius must be positive")?;
        let steps = resolution.segments(radius, PI)?;
        let meridian = (0..=steps)
            .map(|i| sin_cos(PI * i as f64 / steps as f64))
            .map(|(sin, cos)| [radius * sin, -radius * cos]);
        Skin::revolve(&Profile::new(meridian)?, TAU, resolution)?.into_plain_solid()
    }

    /// A ring around z, whose tube of `minor_radius` is centred `major_radius` from the origin.
    ///
    /// # Errors
    /// Unless 0 < `minor_radius` < `major_radius`.
    pub fn torus(major_radius: f64, minor_radius: f64, resolution: &Resolution) -> Result<Self> {
        require(
            minor_radius < major_radius,
            "a torus's minor radius must be less than its major one",
        )?;
        let tube = Profile::circle(minor_radius, resolution)?.translated([major_radius, 0.0])?;
        Skin::revolve(&tube, TAU, resolution)?.into_plain_solid()
    }
}
