//! The solids that a profile in the plane z = 0 leaves as it moves. Each is finished at its
//! `placement`.

use super::Modeller;
use crate::build::{Guide, Skin, round_corners};
use crate::curved::grid::Grid;
use crate::error::Result;
use crate::finish::{Contacts, Finished, Goal, finish};
use crate::shell::join;
use crate::{Curve, Point, Profile, Shell, Solid, Surface, Transform, Vector};

/// The path of a sweep, and which way the profile's x points along it. Unless told, it does not
/// twist.
pub struct Directrix {
    points: Vec<Point>,
    /// The true directions of its curve at the ends.
    tangents: Option<[Vector; 2]>,
    reference: Option<Box<dyn Fn(Point) -> Vector>>,
    step_back: Option<Point>,
}

impl Directrix {
    /// Points along it.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Where its curve takes a small step back, which is left out.
    pub fn step_back(&self) -> Option<Point> {
        self.step_back
    }

    /// With the profile's x leaning to a fixed direction.
    pub fn leaning_to(self, direction: Vector) -> Self {
        Self {
            reference: Some(Box::new(move |_| direction)),
            ..self
        }
    }

    /// With the profile's x along the normal of a surface.
    pub fn on_surface(self, surface: &Surface, modeller: &Modeller) -> Result<Self> {
        let grid = Grid::over(surface, &self.points, &modeller.resolution)?;
        Ok(Self {
            reference: Some(Box::new(move |point| grid.normal_near(point))),
            ..self
        })
    }
}

/// A line without the sides that turn back and are shorter than `reach`, and where the first was.
fn without_steps_back(line: Vec<Point>, reach: f64) -> (Vec<Point>, Option<Point>) {
    let (mut kept, mut first) = (Vec::<Point>::with_capacity(line.len()), None);
    for point in line {
        if let [.., before, last] = kept[..]
            && (last - before).dot(&(point - last)) < 0.0
        {
            let [behind, ahead] = [before, point].map(|other| (other - last).norm());
            if ahead < behind.min(reach) {
                first.get_or_insert(last);
                continue;
            } else if kept.len() == 2 && behind < reach {
                first = first.or(kept.pop());
            }
        }
        kept.push(point);
    }
    (kept, first)
}

impl Modeller {
    /// A prism.
    pub fn extrude(
        &self,
        profile: &Profile,
        offset: Vector,
        placement: &Transform,
    ) -> Result<Finished> {
        Ok(self.finish(Skin::extrude(profile, offset)?.transformed(placement)?))
    }

    /// The solids of the regions of one outline, parted by notches where those met at a point.
    pub fn parted(&self, bodies: Vec<Shell>) -> Finished {
        let all = join(&bodies, true);
        match all.bounds().filter(|_| !all.is_watertight()) {
            Some(bounds) => finish(
                all,
                Goal::new(self.precision.for_modelling(&bounds), Contacts::Notch),
            ),
            None => Finished {
                bodies,
                ..Finished::default()
            },
        }
    }

    /// Turns a profile about an axis in its plane, changing from the first to the second.
    pub fn revolve(
        &self,
        profiles: [&Profile; 2],
        (origin, axis): (Point, Vector),
        angle: f64,
        placement: &Transform,
    ) -> Result<Finished> {
        Ok(self.finish(
            Skin::revolve_about(profiles, origin, axis, angle, &self.resolution)?
                .transformed(placement)?,
        ))
    }

    /// The path along a curve. Rounded coordinates leave small steps between its pieces, which
    /// would kink a bar; so they are taken to meet within a fraction of the bar's `radius`.
    pub fn directrix(&self, curve: &Curve, radius: f64) -> Result<Directrix> {
        let joint = self.joint();
        let mut points =
            curve.sample_across_gaps(&self.resolution, (radius / 4.0).max(10.0 * joint))?;
        points.dedup_by(|point, kept| (*point - *kept).norm() <= joint);
        if let [first, _, _, .., last] = &mut points[..]
            && (*first - *last).norm() <= joint
        {
            *last = *first;
        }
        let (points, step_back) = without_steps_back(points, radius.max(self.precision.slack()));
        // An end whose own step is left out points along the next.
        let tangents = curve
            .end_tangents()
            .filter(|[start, end]| match points[..] {
                [.., before, last] => {
                    start
                        .dot(&(points[1] - points[0]))
                        .min(end.dot(&(last - before)))
                        > 0.0
                }
                _ => false,
            });
        Ok(Directrix {
            points,
            tangents,
            reference: None,
            step_back,
        })
    }

    /// Moves a profile along a path, square to it.
    pub fn sweep(
        &self,
        profile: &Profile,
        path: Directrix,
        placement: &Transform,
    ) -> Result<Finished> {
        Ok(self.finish(self.swept_skin(profile, path)?.transformed(placement)?))
    }

    /// A round bar, or a tube if the inner radius fits. The corners of its path are rounded to a
    /// `fillet` above 0.
    pub fn pipe(&self, mut path: Directrix, radii: [f64; 2], fillet: f64) -> Result<Finished> {
        if fillet > 0.0 {
            let closed = path.points.len() > 3 && path.points.first() == path.points.last();
            let corners: Vec<_> = path.points[usize::from(closed)..]
                .iter()
                .map(|&point| (point, fillet))
                .collect();
            path.points = round_corners(&corners, closed, &self.resolution)?;
            path.points
                .extend(path.points.first().copied().filter(|_| closed));
        }
        Ok(self.finish(self.swept_skin(&self.disk(radii)?, path)?))
    }

    /// The profile of a round bar, or of a tube if the inner radius fits.
    pub fn disk(&self, [radius, inner_radius]: [f64; 2]) -> Result<Profile> {
        let disk = Profile::circle(radius, &self.resolution)?;
        if inner_radius <= 0.0 || inner_radius >= radius {
            return Ok(disk);
        }
        let bore = disk
            .clone()
            .mapped(|point| point * (inner_radius / radius))?;
        Ok(disk.with_hole(&bore))
    }

    fn swept_skin(&self, profile: &Profile, path: Directrix) -> Result<Skin> {
        let corners: usize = profile.rings.iter().map(Vec::len).sum();
        self.resolution
            .allow(corners as f64 * path.points.len() as f64)?;
        Skin::sweep(
            profile,
            path.points,
            Guide {
                tangents: path.tangents,
                reference: path.reference.as_deref(),
            },
        )
    }

    /// A pyramid whose rectangular base has a corner on the origin.
    pub fn pyramid([x, y, height]: [f64; 3]) -> Result<Solid> {
        let points = [
            [0.0, 0.0, 0.0],
            [x, 0.0, 0.0],
            [x, y, 0.0],
            [0.0, y, 0.0],
            [x / 2.0, y / 2.0, height],
        ];
        let faces = [
            vec![3, 2, 1, 0],
            vec![0, 1, 4],
            vec![1, 2, 4],
            vec![2, 3, 4],
            vec![3, 0, 4],
        ];
        Shell::from_indexed(points, faces)?.try_into()
    }
}
