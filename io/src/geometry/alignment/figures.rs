//! Profiles as cross-sections, with their corners as written and their tags.
//!
//! Other readers tidy a profile. Here a corner that is written twice is kept, since it opens into a
//! side at the next section, and a section may have no area at all.

use brepsmith_kernel::internal::math::{angle, lift, point_key};
use brepsmith_kernel::internal::modelling::Strand;
use brepsmith_kernel::{Point, Point2, Vector};

use crate::collections::Map;
use crate::geometry::Reader;
use crate::geometry::coordinates::{point, point_list};
use crate::geometry::profiles::is_arbitrary;
use crate::guess::Guess;
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed, Value};

/// The parts of a profile that are each lofted alone: regions with their rings, or open lines.
#[derive(Default)]
pub(super) struct Figure {
    pub parts: Vec<Vec<Strand>>,
    /// Whether an outline crosses or touches itself.
    pub is_tangled: bool,
}

impl Figure {
    fn of(parts: impl IntoIterator<Item = Vec<Strand>>) -> Self {
        Self {
            parts: parts.into_iter().collect(),
            is_tangled: false,
        }
    }

    pub fn strands(&self) -> impl Iterator<Item = &Strand> {
        self.parts.iter().flatten()
    }
}

fn tags(list: Value) -> Parsed<Vec<String>> {
    let text =
        |tag: Value| Ok(String::from_utf8_lossy(&tag.raw_text().unwrap_or_default()).into_owned());
    list.given().map_or(Ok(Vec::new()), |list| list.map(text))
}

/// The tag of each point along a curve, if it is indexed and its points have tags.
fn tags_along(curve: Entity, line: &[Point]) -> Parsed<Vec<String>> {
    if curve.kind() != Kind::IndexedPolyCurve {
        return Ok(Vec::new());
    }
    let list = curve.first().entity()?;
    let tags = tags(list.attributes::<2>()[1])?;
    if tags.is_empty() {
        return Ok(tags);
    }
    // Corners at one point take its tags in turn.
    let mut waiting = Map::<_, Vec<String>>::default();
    for (point, tag) in point_list(list)?.iter().zip(tags).rev() {
        waiting.entry(point_key(point)).or_default().push(tag);
    }
    let tag = |point| waiting.get_mut(&point_key(point))?.pop();
    Ok(line
        .iter()
        .map(tag)
        .map(Option::unwrap_or_default)
        .collect())
}

fn open(line: &[Point], tags: Vec<String>) -> Vec<Strand> {
    vec![Strand {
        corners: line.iter().map(|point| point.xy()).collect(),
        tags,
        is_free: false,
    }]
}

impl<'a> Reader<'a> {
    /// The corners of an IfcOpenCrossProfileDef. A slope is an angle from x, which points to the
    /// left. A horizontal width is always to the right, as a section is drawn.
    pub(in crate::geometry) fn open_cross(&mut self, profile: Entity) -> Parsed<Vec<Point>> {
        let [_, _, is_horizontal, widths, slopes, _, start] = profile.attributes();
        let (widths, slopes) = (widths.map(Value::real)?, slopes.map(Value::real)?);
        if widths.len() != slopes.len() {
            return Err(profile.fault("it has different numbers of widths and slopes"));
        }
        let is_horizontal = self.sense(is_horizontal);
        let unit = self.angle_unit * self.angle_factor(profile, slopes.iter().copied());
        let mut corners = vec![
            start
                .optional_entity()?
                .map_or(Ok(Point::origin()), point)?,
        ];
        for (width, slope) in widths.into_iter().zip(slopes) {
            let (sin, cos) = (slope * unit).sin_cos();
            let length = match is_horizontal && width != 0.0 {
                true if cos.abs() <= angle::PARALLEL => {
                    return Err(profile.fault("a vertical side has a horizontal width"));
                }
                true => -width / cos,
                false => width,
            };
            corners.push(corners[corners.len() - 1] + Vector::new(cos, sin, 0.0) * length);
        }
        Ok(corners)
    }

    /// A profile as the section of a solid, or else of a sheet.
    pub(super) fn figure(&mut self, profile: Entity<'a>, is_solid: bool) -> Parsed<Figure> {
        let [_, _, first, second, _, own_tags] = profile.attributes();
        Ok(match profile.kind() {
            Kind::CompositeProfileDef => self.nested(profile, |reader| {
                let parts = first.map(|part| reader.figure(part.entity()?, is_solid))?;
                Ok(Figure {
                    is_tangled: parts.iter().any(|part| part.is_tangled),
                    ..Figure::of(parts.into_iter().flat_map(|part| part.parts))
                })
            })?,
            Kind::DerivedProfileDef | Kind::MirroredProfileDef => {
                let transform = self.derivation(profile)?;
                let moved = |corner: &mut Point2| *corner = (transform * lift(*corner)).xy();
                let mut figure =
                    self.nested(profile, |reader| reader.figure(first.entity()?, is_solid))?;
                for strand in figure.parts.iter_mut().flatten() {
                    strand.corners.iter_mut().for_each(moved);
                    // It may be turned on purpose.
                    strand.is_free = false;
                }
                figure
            }
            _ if is_solid && is_arbitrary(profile) => self.rings(first.entity()?, second)?,
            _ if is_solid => Figure::of(self.profiles(profile)?.into_iter().map(Strand::rings_of)),
            Kind::OpenCrossProfileDef => {
                let (line, tags) = (self.open_cross(profile)?, tags(own_tags)?);
                if ![0, line.len()].contains(&tags.len()) {
                    return Err(profile.fault("it does not have one tag for each corner"));
                }
                Figure::of([open(&line, tags)])
            }
            Kind::ArbitraryOpenProfileDef => {
                let line = self.sampled(first.entity()?)?;
                self.say_flattened(profile, &line);
                Figure::of([open(&line, tags_along(first.entity()?, &line)?)])
            }
            _ => {
                let curves = self.profile_curves(profile)?;
                let line = |curve| {
                    Ok(open(
                        &self.modeller.sample(curve).blame(profile)?,
                        Vec::new(),
                    ))
                };
                Figure::of(curves.iter().map(line).collect::<Parsed<Vec<_>>>()?)
            }
        })
    }

    fn rings(&mut self, outline: Entity<'a>, voids: Value<'a>) -> Parsed<Figure> {
        let voids = voids.given().map_or(Ok(Vec::new()), Value::entities)?;
        let (mut rings, mut is_tangled) = (Vec::new(), false);
        for curve in [outline].into_iter().chain(voids) {
            let (_, line) = self.outline(curve)?;
            self.say_flattened(curve, &line);
            if line.len() > 3 && matches!(self.modeller.enclosed(&line), Ok((_, true))) {
                let written = "it crosses itself or touches itself";
                self.guess(curve, written, Guess::TangledOutline);
                is_tangled = true;
            }
            let (corners, mut tags) = (self.modeller.corners(&line), tags_along(curve, &line)?);
            tags.truncate(corners.len());
            rings.push(Strand {
                corners,
                tags,
                is_free: true,
            });
        }
        Ok(Figure {
            parts: vec![rings],
            is_tangled,
        })
    }
}
