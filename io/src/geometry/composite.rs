//! Curves of several segments, and what is done where those do not meet.

use brepsmith_kernel::internal::math::ratio;
use brepsmith_kernel::internal::modelling::Modeller;
use brepsmith_kernel::{Curve, Point};

use super::Reader;
use super::trims::{Reading, choices_of, untrimmed};
use crate::fault::Cause;
use crate::guess::Guess;
use crate::message::format_point;
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed};

fn ends(curve: &Curve) -> [Point; 2] {
    curve.range().map(|t| curve.point(t))
}

/// The widest gap between two segments, and with `is_ring` also between the last and the first.
fn misfit(curve: &Curve, is_ring: bool) -> f64 {
    let [start, end] = ends(curve);
    let within = Modeller::widest_gap(curve).map_or(0.0, |(width, _)| width);
    within.max(if is_ring { (end - start).norm() } else { 0.0 })
}

impl<'a> Reader<'a> {
    /// If its segments do not meet as they are written, but do with another reading of their trims,
    /// then that was meant.
    pub(super) fn composite(&mut self, entity: Entity<'a>) -> Parsed<Curve> {
        let (segments, earlier) = (entity.first().entities()?, self.faults.len());
        let mut curve = self.chain(entity, &segments, Reading::Written)?;
        let slack = self.modeller.precision.slack();
        let is_ring = misfit(&curve, false) <= slack
            && matches!(segments[..], [_, .., last] if !last.first().is("DISCONTINUOUS"));
        let written = misfit(&curve, is_ring);
        if written > slack && may_be_read_again(&segments) {
            let mut said = self.faults.split_off(earlier);
            for reading in [Reading::OtherUnit, Reading::FromMajorAxis, Reading::OfBasis] {
                let other = self.chain(entity, &segments, reading);
                let own = self.faults.split_off(earlier);
                if let Some(other) = other
                    .ok()
                    .filter(|other| misfit(other, is_ring) < ratio::SLIGHT * written)
                {
                    (curve, said) = (other, own);
                    break;
                }
            }
            self.faults.append(&mut said);
        }
        self.say_gap(entity, &curve);
        Ok(curve)
    }

    pub(super) fn say_gap(&mut self, entity: Entity, curve: &Curve) {
        if let Some((width, at)) = Modeller::widest_gap(curve) {
            self.say_bridged(entity, "its segments do not meet", width, at);
        }
    }

    pub(super) fn say_bridged(&mut self, entity: Entity, cause: &str, width: f64, at: Point) {
        let precision = self.modeller.precision;
        if width > precision.slack() {
            let (width, at) = (precision.describe(width), format_point(at));
            self.guess(
                entity,
                format_args!("{cause}, and leave a gap of {width} at {at}"),
                Guess::BridgedGap,
            );
        }
    }

    fn chain(
        &mut self,
        entity: Entity<'a>,
        segments: &[Entity<'a>],
        reading: Reading,
    ) -> Parsed<Curve> {
        let (mut parts, mut specks) = (Vec::new(), Vec::new());
        for &segment in segments {
            match self.segment(segment, reading)? {
                Some((parent, part)) if self.may_be_speck(parent, &part) => {
                    specks.push((parent, part))
                }
                Some((_, part)) => parts.push((segment, part)),
                None => {}
            }
        }
        if parts.is_empty() {
            parts = specks;
        } else {
            for (arc, _) in specks {
                self.guess(
                    arc,
                    "it is between other segments, and its trims are one point",
                    Guess::EmptyArc,
                );
            }
        }
        self.turn_to_fit(&mut parts);
        Curve::joined(parts.into_iter().map(|(_, part)| part)).blame(entity)
    }

    /// A segment's curve and that curve's entity; `None` if it is one point, and so leaves no gap.
    fn segment(
        &mut self,
        segment: Entity<'a>,
        reading: Reading,
    ) -> Parsed<Option<(Entity<'a>, Curve)>> {
        if segment.kind() == Kind::CurveSegment {
            return Ok(self.curve_segment(segment)?.map(|curve| (segment, curve)));
        }
        let [_, same_sense, parent, parameter_length] = segment.attributes();
        if !matches!(
            segment.kind(),
            Kind::CompositeCurveSegment | Kind::ReparametrisedCompositeCurveSegment
        ) {
            return Err(segment.unsupported("a segment of a curve"));
        }
        let parent = parent.entity()?;
        let read = match parent.kind() {
            Kind::TrimmedCurve => self.nested(parent, |reader| reader.trimmed(parent, reading)),
            _ => self.curve(parent),
        };
        let mut curve = match read {
            Err(fault) if fault.is(Cause::NoLength) => return Ok(None),
            Err(_) if parent.kind() == Kind::Polyline && parent.first().list()?.len() == 1 => {
                return Ok(None);
            }
            read => read?,
        };
        if let Some(length) = parameter_length.given() {
            let [first, last] = curve.range();
            curve = curve
                .with_parameter_unit((last - first) / length.real()?)
                .blame(segment)?;
        }
        if !self.sense(same_sense) {
            curve = curve.reversed();
        }
        Ok(Some((parent, curve)))
    }

    /// Whether an arc ends where it starts, and its trims do not say that it goes all the way
    /// round. Alone it is a whole circle, but between other segments it is one that rounding has
    /// left with no length.
    fn may_be_speck(&self, entity: Entity, curve: &Curve) -> bool {
        let meet = |[start, end]: [Point; 2]| (end - start).norm() <= self.modeller.joint();
        if entity.kind() != Kind::TrimmedCurve || !meet(ends(curve)) {
            return false;
        }
        let [_, from, to] = entity.attributes();
        let [from, to] = [from, to].map(|trim| choices_of(trim).ok()?[1]?.real().ok());
        // A turn is at least 1, in any unit.
        from.zip(to)
            .is_none_or(|(from, to)| (to - from).abs() < 1.0)
    }

    /// Exporters get SameSense wrong, so a segment that only fits the other way round is turned.
    fn turn_to_fit(&mut self, parts: &mut [(Entity, Curve)]) {
        let slack = self.modeller.precision.slack();
        let meets = |a: Point, b: Point| (a - b).norm() <= slack;
        for i in 0..if parts.len() > 1 { parts.len() } else { 0 } {
            let [start, end] = ends(&parts[i].1);
            let is_backward = match i {
                0 => {
                    let meets_next = |own| ends(&parts[1].1).iter().any(|&next| meets(own, next));
                    meets_next(start) && !meets_next(end)
                }
                _ => {
                    let [_, before] = ends(&parts[i - 1].1);
                    !meets(before, start) && meets(before, end)
                }
            };
            if is_backward {
                parts[i].1 = parts[i].1.clone().reversed();
                self.guess(
                    parts[i].0,
                    "it runs against its neighbours",
                    Guess::TurnedSegment,
                );
            }
        }
    }
}

/// Whether some segments have trims, and none has segments of its own, which would each be read
/// again for every level above them.
fn may_be_read_again(segments: &[Entity]) -> bool {
    let parents = segments
        .iter()
        .filter_map(|segment| segment.attributes::<3>()[2].entity().ok());
    let is_nested =
        |kind: Kind| kind.is_composite_curve() || matches!(kind, Kind::Pcurve | Kind::SurfaceCurve);
    parents
        .clone()
        .any(|parent| parent.kind() == Kind::TrimmedCurve)
        && !parents
            .into_iter()
            .any(|parent| is_nested(untrimmed(parent).0.kind()))
}
