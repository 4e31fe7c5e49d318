//! Booleans on the shells of a file, which need not be valid, and on half-spaces.

use super::Modeller;
use crate::arrangement::cutters::half_space;
use crate::boolean::{Boolean, find_film};
use crate::build::Skin;
use crate::error::Result;
use crate::finish::{Contacts, Finished};
use crate::geometry::frame;
use crate::repair::{closing_up, mend_operand};
use crate::shell::join_item;
use crate::tolerance::{Precision, angle};
use crate::{BooleanOp, Bounds, Plane, Point, Profile, Shell, Transform, Vector};

/// Watertight bodies that face outward.
pub struct Operands {
    /// Each is one shell with its cavities.
    pub bodies: Vec<Shell>,
    /// Whether holes were closed to make them so.
    pub is_patched: bool,
}

impl Modeller {
    /// The shells of one item as watertight, outward bodies, mended if they need it; `None` if they
    /// cannot be.
    pub fn operands(&self, mut shells: Vec<Shell>) -> Option<Operands> {
        let shell = match &shells[..] {
            [only]
                if only.signed_volume().is_some_and(|volume| volume > 0.0)
                    && only.components().len() == 1 =>
            {
                return Some(Operands {
                    bodies: shells,
                    is_patched: false,
                });
            }
            [_] => shells.remove(0),
            _ => join_item(shells.iter()),
        };
        let (bodies, is_patched) = mend_operand(shell, self.mending())?;
        Some(Operands { bodies, is_patched })
    }

    /// For each of some open shells, whether it closes up with others into bodies.
    pub fn closing_up(&self, shells: Vec<Shell>) -> Vec<bool> {
        closing_up(shells, self.mending())
    }

    fn mending(&self) -> Precision {
        Precision::new(Some(self.joint()), self.precision.unit())
    }

    /// Combines an [operand](Self::operands) with others. A difference leaves no film.
    pub fn combine(&self, host: &Shell, op: BooleanOp, tools: &[Shell]) -> Result<Finished> {
        self.boolean(host, op, tools, self.precision.film())
    }

    /// A host less its openings, whose faces have the source `reveal`. Also returns a point where
    /// they leave a film that could not be cleared, and its thickness.
    pub fn cut_openings(
        &self,
        host: &Shell,
        openings: &[Shell],
        reveal: u64,
    ) -> Result<(Finished, Option<(Point, f64)>)> {
        let film = self.precision.film_of_opening();
        let rest = self.boolean(host, BooleanOp::Difference, openings, film)?;
        let left = rest
            .bodies
            .iter()
            .find_map(|body| find_film(body, host, film, |source| source == reveal));
        Ok((rest, left))
    }

    fn boolean(&self, host: &Shell, op: BooleanOp, tools: &[Shell], film: f64) -> Result<Finished> {
        let added = tools.iter().filter(|_| op == BooleanOp::Union);
        let boxes = [host].into_iter().chain(added).filter_map(Shell::bounds);
        let Some(bounds) = boxes.reduce(|a, b| a.union(&b)) else {
            return Ok(Finished::default());
        };
        let (tolerance, mut host) = (self.precision.for_modelling(&bounds), host.clone());
        // What is wrong with the host away from the cut is for `check` to report, so it is left as
        // written.
        host.set_tolerance(tolerance.length())?;
        Boolean::new(op, tolerance, Contacts::Notch)
            .clearing(film)
            .apply(host, tools.to_vec())
    }

    /// As much of the space above a plane as can reach a `host`.
    pub fn half_space(&self, plane: &Plane, host: &Bounds) -> Result<Shell> {
        half_space(plane, host)
    }

    /// The same, within the endless prism of an outline along the z axis of its `placement`.
    pub fn bounded_half_space(
        &self,
        plane: &Plane,
        outline: &Profile,
        placement: &Transform,
        host: &Bounds,
    ) -> Result<Finished> {
        let (origin, axis, reach) = (
            placement * Point::origin(),
            placement * Vector::z(),
            host.size().norm(),
        );
        let slope = axis.dot(&plane.normal());
        if slope.abs() > angle::SHALLOW {
            // The prism can start on the plane itself: its outline is slid along its axis until it
            // lies there.
            let slid = |offset: Vector| offset - axis * (offset.dot(&plane.normal()) / slope);
            let start = origin - axis * (plane.signed_distance(origin) / slope);
            let length = (plane.signed_distance(host.center()).max(0.0) + reach) / slope;
            let sheared = frame(
                start,
                [
                    slid(placement * Vector::x()),
                    slid(placement * Vector::y()),
                    axis,
                ],
            );
            let mut prism = self.finish(Skin::extrude(outline, Vector::z() * length)?);
            prism
                .bodies
                .iter_mut()
                .try_for_each(|body| body.transform(&sheared))?;
            return Ok(prism);
        }
        let bottom = Vector::z() * ((host.center() - origin).dot(&axis) - reach);
        let lowered = placement * nalgebra::Translation3::from(bottom);
        let mut result = self.extrude(outline, Vector::z() * 2.0 * reach, &lowered)?;
        for prism in std::mem::take(&mut result.bodies) {
            let above = half_space(plane, &prism.bounds().unwrap_or(*host))?;
            let clipped = self.boolean(&prism, BooleanOp::Intersection, &[above], 0.0)?;
            result.bodies.extend(clipped.bodies);
            result.fault = result.fault.or(clipped.fault);
            result.is_arranged |= clipped.is_arranged;
        }
        Ok(result)
    }
}
