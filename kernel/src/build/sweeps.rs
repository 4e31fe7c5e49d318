//! Solids that a profile leaves as it moves.
//!
//! Each makes a row of sections for [`super::skin`]. Rings with different numbers of corners are
//! matched by arc length.
//!
//! - **Needs:** profiles whose rings do not cross, for one valid solid.
//! - **Fails:** as each builder says.
//! - **Cost:** linear in the points, before finishing.

use std::f64::consts::TAU;

use super::path::Guide;
use super::skin::{Skin, rows_for_twist, skin};
use super::{Profile, Resolution, sin_cos};
use crate::collections::cyclic_pairs;
use crate::error::{Error, Result, require};
use crate::geometry::polygon::{lift, perimeter};
use crate::geometry::{frame, unit};
use crate::tolerance::ratio;
use crate::{Point, Point2, Solid, Transform, Vector};

impl Profile {
    pub(super) fn points(&self) -> impl Iterator<Item = Point> + Clone {
        self.rings.iter().flatten().copied().map(lift)
    }
}

impl Solid {
    /// The prism from a profile in the plane z = 0 to its copy at `offset`. The caps have sources 0
    /// and 1.
    ///
    /// # Errors
    /// If the offset lies in the plane; or [`Error::Invalid`], with the position, if what it sweeps
    /// is not one valid solid.
    pub fn extrude(profile: &Profile, offset: impl Into<Vector>) -> Result<Self> {
        Skin::extrude(profile, offset.into())?.into_solid()
    }

    /// Turns a profile about the z axis by `angle` radians, up to a whole turn. The profile's x is
    /// the radius and its y the height, and it starts in the half-plane of positive x.
    ///
    /// # Errors
    /// If the profile crosses the axis, or the angle is 0; or as for [`Self::extrude`].
    pub fn revolve(profile: &Profile, angle: f64, resolution: &Resolution) -> Result<Self> {
        Skin::revolve(profile, angle, resolution)?.into_solid()
    }

    /// Moves a profile along a path, square to it, mitred at each bend and with no twist. A path
    /// that ends where it starts makes a ring. At the start the profile's x is level and its y
    /// points up, unless the path is vertical. Where it runs through itself, it is the space that
    /// it sweeps.
    ///
    /// # Errors
    /// If the path has no length, or turns straight back; or as for [`Self::extrude`].
    pub fn sweep(
        profile: &Profile,
        path: impl IntoIterator<Item = impl Into<Point>>,
    ) -> Result<Self> {
        Skin::sweep(
            profile,
            path.into_iter().map(Into::into).collect(),
            Guide::default(),
        )?
        .into_solid()
    }

    /// Joins profiles, each placed in space by a transform, with straight sides. Rings with equally
    /// many corners are joined corner to corner; others by the fraction of the way round from their
    /// first corners.
    ///
    /// # Errors
    /// Unless there are at least two profiles, all with the same number of holes; or as for
    /// [`Self::extrude`].
    pub fn loft<'a>(sections: impl IntoIterator<Item = (&'a Profile, Transform)>) -> Result<Self> {
        Skin::loft(sections)?.into_solid()
    }
}

impl Skin {
    /// As [`Solid::extrude`].
    pub fn extrude(profile: &Profile, offset: Vector) -> Result<Self> {
        require(
            offset.z != 0.0,
            "an extrusion must leave the plane of its profile",
        )?;
        let points = profile
            .points()
            .chain(profile.points().map(|point| point + offset))
            .collect();
        Ok(Self {
            is_prism: true,
            keeps_lobes: true,
            ..skin(profile, points, false)?
        })
    }

    pub(super) fn revolve(profile: &Profile, angle: f64, resolution: &Resolution) -> Result<Self> {
        let upright = frame(Point::origin(), [Vector::x(), Vector::z(), -Vector::y()]);
        Self::revolve_about(
            [profile; 2],
            Point::origin(),
            Vector::y(),
            angle,
            resolution,
        )?
        .transformed(&upright)
    }

    /// As [`Solid::loft`].
    pub fn loft<'a>(sections: impl IntoIterator<Item = (&'a Profile, Transform)>) -> Result<Self> {
        let (profiles, placements): (Vec<&Profile>, Vec<Transform>) = sections.into_iter().unzip();
        require(profiles.len() >= 2, "a loft needs at least two profiles")?;
        let profiles = matched(&profiles)?;
        let points = profiles
            .iter()
            .zip(&placements)
            .flat_map(|(profile, placement)| profile.points().map(move |point| placement * point));
        skin(&profiles[0], points.collect(), false)
    }

    /// The loft from one profile to another at an offset. Sides that twist are divided along the
    /// way, to meet the resolution.
    pub fn taper(ends: [&Profile; 2], offset: Vector, resolution: &Resolution) -> Result<Self> {
        let ends = matched(&ends)?;
        let rings = ends[0].rings.iter().zip(&ends[1].rings);
        let sides = rings.flat_map(|(low, high)| cyclic_pairs(low).zip(cyclic_pairs(high)));
        let quads =
            sides.map(|((a, b), (d, c))| [lift(a), lift(b), lift(c) + offset, lift(d) + offset]);
        let steps = rows_for_twist(quads, resolution);
        let pairs = ends[0]
            .points()
            .zip(ends[1].points().map(|point| point + offset));
        resolution.allow(steps * pairs.clone().count() as f64)?;
        let section = |step: usize| {
            pairs
                .clone()
                .map(move |(from, to)| match step as f64 / steps {
                    1.0 => to,
                    fraction => from + (to - from) * fraction,
                })
        };
        skin(
            &ends[0],
            (0..=steps as usize).flat_map(section).collect(),
            false,
        )
    }
}

/// The profiles with corners added so that matching rings have equally many.
fn matched(profiles: &[&Profile]) -> Result<Vec<Profile>> {
    let ring_count = profiles[0].rings.len();
    require(
        profiles
            .iter()
            .all(|profile| profile.rings.len() == ring_count),
        "profiles to join must have equally many holes",
    )?;
    let mut result: Vec<Profile> = profiles.iter().copied().cloned().collect();
    let fractions = |ring: &[Point2]| {
        let total = perimeter(ring);
        let lengths = cyclic_pairs(ring).scan(0.0, |gone, (a, b)| {
            Some(std::mem::replace(gone, *gone + (b - a).norm()) / total)
        });
        lengths.chain([1.0]).collect::<Vec<f64>>()
    };
    for ring in (0..ring_count).filter(|&i| {
        profiles
            .iter()
            .any(|profile| profile.rings[i].len() != profiles[0].rings[i].len())
    }) {
        let mut stops: Vec<f64> = profiles
            .iter()
            .flat_map(|profile| fractions(&profile.rings[ring]))
            .filter(|&s| s < 1.0 - ratio::SAME)
            .collect();
        stops.sort_by(f64::total_cmp);
        stops.dedup_by(|stop, kept| *stop - *kept < ratio::SAME);
        for points in result.iter_mut().map(|profile| &mut profile.rings[ring]) {
            let own = fractions(points);
            let at = |&stop: &f64| {
                let i = own
                    .partition_point(|&fraction| fraction <= stop)
                    .clamp(1, points.len())
                    - 1;
                points[i]
                    + (points[(i + 1) % points.len()] - points[i])
                        * ((stop - own[i]) / (own[i + 1] - own[i]))
            };
            *points = stops.iter().map(at).collect();
        }
    }
    Ok(result)
}

impl Skin {
    /// Turns a profile in the plane z = 0 about an axis in that plane, changing from the first
    /// profile to the second.
    pub fn revolve_about(
        profiles: [&Profile; 2],
        origin: Point,
        axis: Vector,
        angle: f64,
        resolution: &Resolution,
    ) -> Result<Self> {
        let axis = unit(axis).ok_or(Error::InvalidArgument("an axis must have a direction"))?;
        require(angle.abs() > 0.0, "the angle of a revolution must not be 0")?;
        let closed = angle.abs() > TAU - ratio::TYPED && profiles[0] == profiles[1];
        let (angle, profiles) = (
            if closed { TAU } else { angle.clamp(-TAU, TAU) },
            matched(&profiles)?,
        );
        let sides = profiles
            .iter()
            .flat_map(Profile::points)
            .map(|point| axis.cross(&(point - origin)).z);
        let (left, right) = sides.fold((0.0f64, 0.0f64), |(left, right), side| {
            (left.max(side), right.max(-side))
        });
        let radius = left.max(right);
        // Rounding can put a side that lies along the axis just beyond it.
        require(
            left.min(right) <= ratio::ROUGH * radius,
            "a profile must not cross the axis that it turns about",
        )?;
        let on_axis = (ratio::WRITTEN * radius).max(2.0 * left.min(right));

        let steps = resolution.segments(radius, angle)?;
        let sections = steps + usize::from(!closed);
        let mut points = Vec::with_capacity(
            resolution.allow(sections as f64 * profiles[0].points().count() as f64)?,
        );
        for fraction in (0..sections).map(|step| step as f64 / steps as f64) {
            let (sin, cos) = sin_cos(angle * fraction);
            points.extend(
                profiles[0]
                    .points()
                    .zip(profiles[1].points())
                    .map(|(start, end)| {
                        let point = start + (end - start) * fraction;
                        let spoke = (point - origin) - axis * axis.dot(&(point - origin));
                        if spoke.norm() <= on_axis {
                            point
                        } else {
                            point - spoke + (spoke * cos + axis.cross(&spoke) * sin)
                        }
                    }),
            );
        }
        skin(&profiles[0], points, closed)
    }
}
