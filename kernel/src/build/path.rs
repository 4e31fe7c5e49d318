//! Moves a profile along a path.
//!
//! The frame is carried from side to side by the least rotation, so it does not twist (Bishop
//! 1975). At a bend the section lies in the plane that halves it.
//!
//! - **Needs:** a path with a length, that does not turn straight back.
//! - **Fails:** otherwise. A bend too tight for the profile crosses itself, which is left to
//!   finishing.
//! - **Cost:** linear in the points, before finishing.

use super::skin::{Skin, skin};
use super::{Profile, sin_cos};
use crate::error::{Error, Result, require};
use crate::geometry::{carried, perpendicular, unit};
use crate::tolerance::{angle, ratio};
use crate::{Point, Vector};

/// What is known of a sweep beyond its path.
#[derive(Default)]
pub(crate) struct Guide<'a> {
    /// The directions at the start and end of the curve that the path samples; the caps are square
    /// to them.
    pub tangents: Option<[Vector; 2]>,
    /// The direction that the profile's x leans to at a point of the path.
    pub reference: Option<&'a dyn Fn(Point) -> Vector>,
}

impl Skin {
    /// [`Solid::sweep`](crate::Solid::sweep), guided.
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
        let mut x_axes = vec![level];
        for pair in directions.windows(2) {
            x_axes.push(carried(x_axes[x_axes.len() - 1], pair[0], pair[1]));
        }
        // Carried once round a ring that is not flat, the frame comes back turned; the mismatch is
        // spread evenly.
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
