//! The path of a sweep: how much of its curve is meant, and which way the profile leans.

use std::f64::consts::TAU;

use brepsmith_kernel::internal::math::{angle, ratio};
use brepsmith_kernel::internal::modelling::{Directrix, Modeller};
use brepsmith_kernel::{Curve, Transform, Vector};

use super::Reader;
use super::alignment::is_layered;
use super::trims::are_on;
use crate::geometry::coordinates::direction;
use crate::guess::Guess;
use crate::message::format_point;
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed, Value};

/// Whether StartParam and EndParam stand for a whole directrix, though they are not its range.
///
/// They were once mandatory, and exporters still write 0 to 1, to the number of segments, to the
/// length, or to a sum with angles in the wrong unit. Any other range that fits is believed.
fn means_all(entity: Entity, curve: &Curve, [from, to]: [f64; 2]) -> bool {
    let [first, last] = curve.range();
    let is_about = |value: f64| (to - value).abs() <= ratio::ROUGH * value.abs();
    let segments = || {
        entity
            .first()
            .list()
            .map_or(0.0, |segments| segments.len() as f64)
    };
    let is_total = || from == 0.0 && (to == 1.0 || Modeller::totals(curve).any(is_about));
    match entity.kind() {
        _ if from == to => true,
        _ if curve.is_endless() => false,
        Kind::Circle | Kind::Ellipse => from == 0.0 && is_about(TAU),
        Kind::TrimmedCurve | Kind::IndexedPolyCurve => {
            from > to || !are_on(curve, [from, to]) || is_total()
        }
        kind if kind.is_composite_curve() => {
            from > to || !are_on(curve, [from, to]) || [from, to] == [0.0, segments()] || is_total()
        }
        Kind::Polyline if is_total() => true,
        _ => from <= first && to >= last,
    }
}

fn is_length(value: Value) -> bool {
    value
        .typed()
        .0
        .to_ascii_uppercase()
        .ends_with(b"LENGTHMEASURE")
}

impl<'a> Reader<'a> {
    /// The stretch of a curve between two parameters or lengths, as the path of a bar of some
    /// radius.
    pub(super) fn directrix(
        &mut self,
        [curve, start, end]: [Value<'a>; 3],
        radius: f64,
    ) -> Parsed<Directrix> {
        let (sweep, entity) = (curve.owner, curve.entity()?);
        let mut curve = self.curve(entity)?;
        let parameter = |value: Value, default: f64| match is_length(value) && !is_layered(entity) {
            true => Parsed::Ok(Modeller::parameter_at(&curve, value.real()?)),
            false => value.real_or(default),
        };
        let [first, last] = curve.range();
        let (mut range, has_length) = (
            [parameter(start, first)?, parameter(end, last)?],
            is_length(start) || is_length(end),
        );
        let is_at = |own: f64, end: f64| (own - end).abs() <= ratio::TYPED * (last - first);
        if !(is_at(range[0], first) && is_at(range[1], last)) {
            if (!has_length || range[0] == range[1]) && means_all(entity, &curve, range) {
                self.say_whole(sweep, range);
            } else {
                if matches!(entity.kind(), Kind::Circle | Kind::Ellipse) && !has_length {
                    let factor = self.angle_factor(sweep, range);
                    range = range.map(|angle| angle * factor);
                }
                curve = self.stretch(sweep, &curve, range, true)?;
            }
        }
        let path = self.modeller.directrix(&curve, radius).blame(entity)?;
        if let Some(at) = path.step_back().map(format_point) {
            self.guess(
                entity,
                format_args!("it takes a small step back at {at}"),
                Guess::StepBack,
            );
        }
        Ok(path)
    }

    pub(super) fn say_whole(&mut self, sweep: Entity, [from, to]: [f64; 2]) {
        let written = format_args!(
            "its StartParam and EndParam, {from} and {to}, seem to stand for its whole directrix"
        );
        self.guess(sweep, written, Guess::WholeDirectrix);
    }

    /// Says where the profile's x points along the way: in a fixed direction, or along the normal
    /// of a surface.
    pub(super) fn with_reference(
        &mut self,
        path: Directrix,
        reference: Entity<'a>,
        curve: Value,
    ) -> Parsed<Directrix> {
        let fixed = match reference.kind() {
            Kind::Direction => direction(reference)?,
            Kind::Plane => self.axes(reference.first())? * Vector::z(),
            Kind::SurfaceOfLinearExtrusion if self.is_placeholder(reference, curve)? => {
                self.guess(
                    reference,
                    "it does not hold the directrix that it is made from",
                    Guess::UprightProfile,
                );
                Vector::z()
            }
            _ => {
                let surface = self.surface(reference, path.points())?;
                return path.on_surface(&surface, &self.modeller).blame(reference);
            }
        };
        Ok(path.leaning_to(fixed))
    }

    /// Revit lays a profile's x along the normal of the path's plane. Its reference surface is the
    /// path extruded by 1, in a position or direction that leaves the path off it, and says
    /// nothing.
    fn is_placeholder(&mut self, surface: Entity, directrix: Value) -> Parsed<bool> {
        let [profile, position, along, depth] = surface.attributes();
        let holds_path = self.optional_axes(position)? == Transform::identity()
            && direction(along.entity()?)?.z.abs() > angle::PARALLEL;
        Ok(!holds_path
            && depth.real_or(0.0)? == 1.0
            && profile.entity()?.attributes::<3>()[2].id() == directrix.id())
    }
}
