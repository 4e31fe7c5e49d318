//! Parts of a surface that are given by its parameters: a rectangle of them, or a curve in them.
//!
//! - **Needs:** a range, if the surface has no bounds.
//! - **Fails:** if there would be too many samples.
//! - **Cost:** linear in the samples.

use std::f64::consts::TAU;

use super::sampling::subdivide;
use super::surface::{Range, Shape};
use super::{Curve, Surface};
use crate::error::{Error, Result, require};
use crate::geometry::checked;
use crate::soup::Soup;
use crate::soup::weld::cluster;
use crate::tolerance::ratio;
use crate::{Bounds, Resolution, Shell};

impl Shape {
    /// The parameters in one direction to sample a range at, in rising order.
    pub fn lines(&self, range: Range, axis: usize, resolution: &Resolution) -> Result<Vec<f64>> {
        const PROBES: usize = 7;
        let ([a, b], [low, high]) = (range[axis], range[1 - axis]);
        let (a, b) = (a.min(b), a.max(b));
        let corners = match (self.basis(), axis) {
            (Self::Spline(spline), _) => spline.knots[axis].spans(),
            (Self::Revolved(curve, ..), 1) | (Self::Extruded(curve, _), 0) => {
                curve.breaks(resolution)?
            }
            (Self::Revolved(..), _) => (1..8).map(|i| a + TAU * f64::from(i) / 4.0).collect(),
            _ => Vec::new(),
        };
        let margin = ratio::WRITTEN * (b - a);
        let mut spans = vec![a];
        spans.extend(
            corners
                .into_iter()
                .filter(|t| a + margin < *t && *t < b - margin),
        );
        let level = |probe: usize| low + (high - low) * probe as f64 / (PROBES - 1) as f64;
        let twists = |probe: usize| {
            let [first, last] = [a, b].map(|t| match axis {
                0 => self.basis().normal(t, level(probe)),
                _ => self.basis().normal(level(probe), t),
            });
            (last - first).norm() > ratio::ROUGH
        };
        // Straight lines in both directions can still hide a twist, so a lone span is divided too.
        if let Self::Spline(spline) = self.basis()
            && spans.len() == 1
            && (!spline.knots[axis].is_linear() || (0..PROBES).any(twists))
        {
            spans.extend([a + (b - a) / 4.0, (a + b) / 2.0, b - (b - a) / 4.0]);
        }
        spans.push(b);
        if let Self::Spline(spline) = self {
            let curves = Vec::from_iter((0..PROBES).map(|i| spline.isocurve(axis, level(i))));
            return subdivide(
                &spans,
                PROBES,
                |probe, t| curves[probe].point(t),
                resolution,
            );
        }
        let point = |probe: usize, t: f64| match axis {
            0 => self.point(t, level(probe)),
            _ => self.point(level(probe), t),
        };
        subdivide(&spans, PROBES, point, resolution)
    }
}

/// A rectangle of parameters as triangles, joined at its seams and poles. Where a range falls, the
/// surface is turned over.
pub(crate) fn shell(
    surface: &Surface,
    range: Option<Range>,
    resolution: &Resolution,
    source: u64,
) -> Result<Shell> {
    let shape = &surface.shape;
    let range = range
        .or(shape.range())
        .ok_or(Error::InvalidArgument("the surface has no bounds"))?;
    require(
        range.iter().all(|[from, to]| from != to),
        "a part of a surface must have an area",
    )?;
    let [us, vs] = [
        shape.lines(range, 0, resolution)?,
        shape.lines(range, 1, resolution)?,
    ];
    resolution.allow(us.len() as f64 * vs.len() as f64)?;
    let points = us
        .iter()
        .flat_map(|&u| vs.iter().map(move |&v| checked(shape.point(u, v))));
    let mut soup = Soup::with_points(points.collect::<Result<_>>()?);
    let extent = Bounds::around(soup.points.iter().copied()).size().norm();
    let leaders = cluster(&soup.points, ratio::SAME * extent);
    let is_turned = (range[0][0] > range[0][1]) != (range[1][0] > range[1][1]);
    for (i, j) in (1..us.len()).flat_map(|i| (1..vs.len()).map(move |j| (i, j))) {
        let mut quad = [(i - 1, j - 1), (i, j - 1), (i, j), (i - 1, j)]
            .map(|(i, j)| leaders[i * vs.len() + j]);
        if is_turned {
            quad.reverse();
        }
        for triangle in [[0, 1, 2], [0, 2, 3]] {
            soup.add_tidy_loop(triangle.map(|corner| quad[corner]));
            soup.end_face(source);
        }
    }
    Ok(soup.stitch())
}

/// The polyline on a surface whose u and v are the x and y of a curve, with that curve's parameter.
pub(crate) fn image(curve: &Curve, surface: &Surface, resolution: &Resolution) -> Result<Curve> {
    require(
        !curve.is_endless(),
        "a curve on a curved surface must have ends",
    )?;
    let point = |t: f64| {
        let at = curve.point(t);
        surface.point(at.x, at.y)
    };
    let stops = subdivide(&curve.breaks(resolution)?, 1, |_, t| point(t), resolution)?;
    let mut line = Curve::polyline(stops.iter().map(|&t| point(t)))?;
    for (piece, span) in line.pieces.iter_mut().zip(stops.windows(2)) {
        piece.span = [span[0], span[1]];
    }
    Ok(line)
}
