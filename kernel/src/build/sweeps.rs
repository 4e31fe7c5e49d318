//! Solids that a profile leaves as it moves.

use std::f64::consts::TAU;

use super::skin::{Skin, skin};
use super::{Profile, Resolution, sin_cos};
use crate::collections::cyclic_pairs;
use crate::error::{Error, Result, require};
use crate::geometry::polygon::lift;
use crate::geometry::{frame, perpendicular, unit};
use crate::tolerance::{angle, ratio};
use crate::{Point, Point2, Solid, Transform, Vector};

impl Profile {
    fn points(&self) -> impl Iterator<Item = Point> + Clone {
        self.rings.iter().flatten().copied().map(lift)
    }
}

impl Solid {
    /// The prism from a profile in the plane z = 0 to its copy at `offset`. The caps have sources 0 and 1.
    ///
    /// # Errors
    /// If the offset lies in the plane; or [`Error::Invalid`], with the position, if what it sweeps is not one valid solid.
    pub fn extrude(profile: &Profile, offset: impl Into<Vector>) -> Result<Self> {
        Skin::extrude(profile, offset.into())?.into_solid()
    }

    /// Turns a profile about the z axis by `angle` radians, up to a whole turn. The profile's x is the radius and its y
    /// the height, and it starts in the half-plane of positive x.
    ///
    /// # Errors
    /// If the profile crosses the axis, or the angle is 0; or as for [`Self::extrude`].
    pub fn revolve(profile: &Profile, angle: f64, resolution: &Resolution) -> Result<Self> {
        Skin::revolve(profile, angle, resolution)?.into_solid()
    }

    /// Moves a profile along a path, square to it, mitred at each bend and with no twist. A path that ends where it
    /// starts makes a ring. At the start the profile's x is level and its y points up, unless the path is vertical.
    /// Where it runs through itself, it is the space that it sweeps.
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

    /// Joins profiles, each placed in space by a transform, with straight sides. Rings with equally many corners are
    /// joined corner to corner; others by the fraction of the way round from their first corners.
    ///
    /// # Errors
    /// Unless there are at least two profiles, all with the same number of holes; or as for [`Self::extrude`].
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
        let total: f64 = cyclic_pairs(ring).map(|(a, b)| (b - a).norm()).sum();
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
    /// Turns a profile in the plane z = 0 about an axis in that plane, changing from the first profile to the second.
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

/// What is known of a sweep beyond its path.
#[derive(Default)]
pub(crate) struct Guide<'a> {
    /// The directions at the start and end of the curve that the path samples; the caps are square to them.
    pub tangents: Option<[Vector; 2]>,
    /// The direction that the profile's x leans to at a point of the path.
    pub reference: Option<&'a dyn Fn(Point) -> Vector>,
}

impl Skin {
    /// [`Solid::sweep`], guided.
    pub fn sweep(profile: &Profile, mut path: Vec<Point>, guide: Guide) -> Result<Self> {
        let negligible = ratio::SAME * crate::Bounds::around(path.iter().copied()).size().norm();
        path.dedup_by(|point, kept| (*point - *kept).norm() <= negligible);
        let closed =
            matches!(path[..], [first, _, _, .., last] if (first - last).norm() <= negligible);
        let runs: Option<Vec<Vector>> = path
            .windows(2)
            .map(|ends| unit(ends[1] - ends[0]))
            .collect();
        let runs = runs
            .filter(|runs| !runs.is_empty())
            .ok_or(Error::InvalidArgument("a path must have a length"))?;
        let (first, last) = (runs[0], runs[runs.len() - 1]);
        let [start, end] = guide.tangents.filter(|_| !closed).unwrap_or(if closed {
            [last, first]
        } else {
            [first, last]
        });
        // Each station has the direction that arrives there and the one that leaves.
        let directions: Vec<Vector> = [start]
            .into_iter()
            .chain(runs.iter().copied())
            .chain([end])
            .collect();
        require(
            directions
                .windows(2)
                .all(|pair| pair[0].dot(&pair[1]) > -angle::NEARLY_PARALLEL),
            "a path must not turn straight back",
        )?;

        let level = unit(Vector::z().cross(&start))
            .filter(|_| start.z.abs() < 1.0 - ratio::WRITTEN)
            .unwrap_or_else(|| perpendicular(&start));
        let carried = |x: Vector, from: Vector, to: Vector| {
            x - (from + to) * (x.dot(&to) / (1.0 + from.dot(&to)))
        };
        let mut x_axes = vec![level];
        for pair in directions.windows(2) {
            x_axes.push(carried(x_axes[x_axes.len() - 1], pair[0], pair[1]));
        }
        // Carried once round a ring that is not flat, the frame comes back turned; the mismatch is spread evenly.
        let stations = path.len() - usize::from(closed);
        let mismatch = if closed {
            x_axes[stations]
                .cross(&level)
                .dot(&start)
                .atan2(x_axes[stations].dot(&level))
        } else {
            0.0
        };

        let mut points = Vec::new();
        for (i, &centre) in path[..stations].iter().enumerate() {
            let (own, is_end) = (
                if !closed && i + 1 == stations {
                    i + 1
                } else {
                    i
                },
                !closed && (i == 0 || i + 1 == stations),
            );
            let (z, mitre) = (
                directions[own],
                if is_end {
                    directions[own]
                } else {
                    directions[i] + directions[i + 1]
                },
            );
            let (sin, cos) = sin_cos(mismatch * i as f64 / stations as f64);
            let arrival = (centre - path[(i + stations - 1) % stations]).norm();
            let leaning = guide
                .reference
                // At a fold of a surface, the side that the path arrives on counts.
                .map(|reference| {
                    reference(if is_end {
                        centre
                    } else {
                        centre - z * ratio::SLIGHT * arrival
                    })
                })
                .and_then(|to| unit(to - z * to.dot(&z)).filter(|x| x.dot(&to) > ratio::SAME));
            let x = leaning.unwrap_or(x_axes[own] * cos + z.cross(&x_axes[own]) * sin);
            points.extend(profile.points().map(|point| {
                let offset = x * point.x + z.cross(&x) * point.y;
                centre + (offset - z * (offset.dot(&mitre) / z.dot(&mitre)))
            }));
        }
        skin(profile, points, closed)
    }
}
