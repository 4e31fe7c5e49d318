//! Booleans on rings in a plane, which may cross themselves and each other.
//!
//! This is the only file that knows `i_overlay`, which sweeps a line over whole numbers. Every
//! coordinate that goes in comes back to the bit.
//!
//! - **Needs:** finite points. Sides count as one only where their ends are the same points.
//! - **Fails:** never.
//! - **Cost:** O((n + k) log n) for n sides and k crossings. Cutters are united by halves, so that
//!   the crossings inside a heap of them are never computed.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{Overlay, ShapeType};
pub(crate) use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;

use super::polygon::lift;
use crate::collections::Map;
use crate::{Bounds, Point2};

/// An outline that runs counter-clockwise, then its holes, which run clockwise.
pub(crate) type Region = Vec<Vec<Point2>>;

type Contours = Vec<Vec<IntPoint<i64>>>;

/// Whether a result keeps corners at which it goes straight on, as a neighbouring face may need.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Straight {
    Kept,
    Dropped,
}

/// What the `subject` winds around, either way, and none of the `cutters` does.
pub(crate) fn difference(
    subject: &[Vec<Point2>],
    cutters: &[Region],
    straight: Straight,
) -> Vec<Region> {
    let rings = subject.iter().chain(cutters.iter().flatten());
    let mut lattice = Lattice::around(rings.flatten().copied());
    let subject = lattice.contours(subject);
    let mut cutters: Vec<_> = cutters.iter().map(|own| lattice.contours(own)).collect();
    lattice.regions(combine(
        &subject,
        &united(&mut cutters, 0, FillRule::NonZero),
        (OverlayRule::Difference, FillRule::NonZero),
        straight,
    ))
}

/// What is in any of the `subject` regions, combined with what is in any of the `tools`. A region
/// is what its rings wind around counter-clockwise, on balance.
pub(crate) fn boolean(subject: &[Region], rule: OverlayRule, tools: &[Region]) -> Vec<Region> {
    let rings = subject.iter().chain(tools).flatten();
    let mut lattice = Lattice::around(rings.flatten().copied());
    let [subject, tools] = [subject, tools].map(|regions| {
        let mut regions: Vec<_> = regions.iter().map(|own| lattice.contours(own)).collect();
        united(&mut regions, 0, FillRule::Positive)
    });
    let rules = (rule, FillRule::Positive);
    lattice.regions(combine(&subject, &tools, rules, Straight::Dropped))
}

/// What some rings go round an odd number of times.
pub(crate) fn odd_regions(rings: &[Vec<Point2>]) -> Vec<Region> {
    let mut lattice = Lattice::around(rings.iter().flatten().copied());
    let mut overlay = Overlay::<i64>::from_subj(&lattice.contours(rings));
    lattice.regions(overlay.overlay(OverlayRule::Subject, FillRule::EvenOdd))
}

fn combine(
    a: &Contours,
    b: &Contours,
    (rule, fill): (OverlayRule, FillRule),
    straight: Straight,
) -> Vec<Contours> {
    let mut overlay = Overlay::<i64>::new(a.iter().chain(b).map(Vec::len).sum());
    overlay.options.preserve_input_collinear = straight == Straight::Kept;
    overlay.options.preserve_output_collinear = straight == Straight::Kept;
    for (contours, role) in [(a, ShapeType::Subject), (b, ShapeType::Clip)] {
        contours
            .iter()
            .for_each(|contour| overlay.add_contour(contour, role));
    }
    overlay.overlay(rule, fill)
}

/// The halves are split across x and y in turn, so that neighbours meet early.
fn united(regions: &mut [Contours], depth: usize, fill: FillRule) -> Contours {
    if regions.len() < 2 {
        return regions.concat();
    }
    regions.sort_by_key(|region| {
        let corner = region.iter().flatten().next();
        corner.map(|corner| [corner.x, corner.y][depth % 2])
    });
    let (low, high) = regions.split_at_mut(regions.len() / 2);
    let [low, high] = [low, high].map(|half| united(half, depth + 1, fill));
    combine(&low, &high, (OverlayRule::Union, fill), Straight::Dropped).concat()
}

/// Whole numbers for the coordinates in a box.
struct Lattice {
    origin: Point2,
    step: f64,
    /// For each axis, the coordinate that each number was made from.
    given: [Map<i64, f64>; 2],
}

impl Lattice {
    /// Far finer than any tolerance, and a little coarser than the rounding of an `f64`.
    const STEPS: f64 = (1u64 << 44) as f64;

    fn around(points: impl Iterator<Item = Point2>) -> Self {
        let bounds = Bounds::around(points.map(lift));
        Self {
            origin: bounds.min().xy(),
            step: (bounds.size().amax() / Self::STEPS).max(f64::MIN_POSITIVE),
            given: Default::default(),
        }
    }

    fn contours(&mut self, rings: &[Vec<Point2>]) -> Contours {
        let mut corner = |point: &Point2| {
            let [x, y] = [0, 1].map(|axis| {
                let number = ((point[axis] - self.origin[axis]) / self.step).round() as i64;
                self.given[axis].entry(number).or_insert(point[axis]);
                number
            });
            IntPoint::new(x, y)
        };
        rings
            .iter()
            .map(|ring| ring.iter().map(&mut corner).collect())
            .collect()
    }

    fn regions(&self, shapes: Vec<Contours>) -> Vec<Region> {
        let ring = |contour: Vec<_>| contour.into_iter().map(|at| self.point(at)).collect();
        let region = |shape: Contours| shape.into_iter().map(ring).collect();
        shapes.into_iter().map(region).collect()
    }

    fn point(&self, at: IntPoint<i64>) -> Point2 {
        let coordinate = |axis: usize, number: i64| {
            let given = self.given[axis].get(&number).copied();
            given.unwrap_or(self.origin[axis] + number as f64 * self.step)
        };
        Point2::new(coordinate(0, at.x), coordinate(1, at.y))
    }
}
