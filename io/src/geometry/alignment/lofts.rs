//! Sectioned solids, surfaces and spines, and sweeps along an alignment.

use std::collections::hash_map::Entry;

use brepsmith_kernel::internal::math::angle;
use brepsmith_kernel::internal::modelling::{CrossSection, Lofted, Measure, Route, Stance, Strand};
use brepsmith_kernel::{Point, Profile, Shell, Transform, Vector};

use super::figures::Figure;
use super::positions::Position;
use super::segments::measure;
use crate::collections::Map;
use crate::geometry::Reader;
use crate::geometry::coordinates::direction;
use crate::geometry::profiles::{is_open, lineage};
use crate::guess::Guess;
use crate::scene::triangles_in;
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed, Value};

impl<'a> Reader<'a> {
    /// An IfcSectionedSolidHorizontal, IfcSectionedSurface or IfcSectionedSpine.
    pub(in crate::geometry) fn sectioned(&mut self, item: Entity<'a>) -> Parsed<Vec<Shell>> {
        let [directrix, mut profiles, mut positions, is_plumb] = item.attributes();
        if item.kind() == Kind::SectionedSurface {
            std::mem::swap(&mut profiles, &mut positions);
        }
        let directrix = directrix.entity()?;
        let (profiles, positions) = (profiles.entities()?, positions.entities()?);
        if profiles.len() != positions.len() || profiles.len() < 2 {
            return Err(item.fault(format_args!(
                "it has {} sections and {} positions, and needs equally many, and at least two",
                profiles.len(),
                positions.len()
            )));
        }
        let mut route = self.route(directrix)?;
        let sections = if item.kind() == Kind::SectionedSpine {
            route = route
                .untwisted(&self.modeller.resolution)
                .blame(directrix)?;
            self.along_spine(item, &route, &positions)?
        } else {
            // Drafts of the standard had FixedAxisVertical.
            let up = (is_plumb.flag() == Some(true)).then(Vector::z);
            self.along_directrix(item, (directrix, &route), &positions, up)?
        };
        let mut sections = Vec::from_iter(sections.into_iter().zip(profiles));
        if !sections.is_sorted_by_key(|(section, _)| section.station()) {
            let written = "its sections are not in the order of their distances";
            self.guess(item, written, Guess::SortedSections);
            sections.sort_by(|a, b| a.0.station().total_cmp(&b.0.station()));
        }
        self.joined(item, (directrix, &route), &sections)
    }

    fn along_spine(
        &mut self,
        item: Entity,
        route: &Route,
        positions: &[Entity<'a>],
    ) -> Parsed<Vec<CrossSection<'static>>> {
        let placements = positions.iter().map(|&own| self.placement(own));
        let placements = placements.collect::<Parsed<Vec<Transform>>>()?;
        let origins = Vec::from_iter(placements.iter().map(|own| own * Point::origin()));
        let stations =
            route.stations_of(&origins, self.modeller.joint(), &self.modeller.resolution);
        let sections = stations.blame(item)?.into_iter().zip(placements);
        Ok(sections
            .map(|(station, placement)| CrossSection::fixed(station, placement))
            .collect())
    }

    /// `up` is for the positions that have no Axis.
    fn along_directrix(
        &mut self,
        item: Entity,
        (directrix, route): (Entity<'a>, &Route),
        positions: &[Entity<'a>],
        up: Option<Vector>,
    ) -> Parsed<Vec<CrossSection<'static>>> {
        let mut stances = Vec::with_capacity(positions.len());
        for &entity in positions {
            let mut position = Position::read(entity)?;
            self.say_other_basis(item, &position, directrix);
            position.stance.up = position.stance.up.or(up);
            stances.push((self.station_on(route, &position), position.stance));
        }
        // The standard calls the axes relative to the curve, and some take x for its tangent.
        let is_x = |(_, stance): &(f64, Stance)| stance.forward == Some(Vector::x());
        let is_skew = |(station, _): &(f64, Stance)| {
            let heading = route.pose(*station, self.modeller.joint()).forward().xy();
            heading.x < angle::NEARLY_PARALLEL * heading.norm()
        };
        if stances.iter().all(is_x) && stances.iter().any(is_skew) {
            let written = "all its sections face along x, though its directrix does not";
            self.guess(item, written, Guess::SquareSections);
            stances.iter_mut().for_each(|own| own.1.forward = None);
        }
        Ok(stances
            .into_iter()
            .map(|(station, stance)| CrossSection::beside(station, stance))
            .collect())
    }

    /// The figure of each profile, by its id. Their arcs have equally many corners.
    fn figures(&mut self, profiles: &[Entity<'a>], is_solid: bool) -> Parsed<Map<u64, Figure>> {
        let read = |reader: &mut Self| {
            let (mut figures, mut corners) = (Map::default(), 0);
            for &profile in profiles {
                if let Entry::Vacant(place) = figures.entry(profile.id) {
                    let figure = reader.figure(profile, is_solid)?;
                    corners += figure
                        .strands()
                        .map(|own| own.corners.len() as u64)
                        .sum::<u64>();
                    reader.afford(corners, profile)?;
                    place.insert(figure);
                }
            }
            Ok(figures)
        };
        let (usual, earlier, figures) = (self.modeller.resolution, self.faults.len(), read(self)?);
        if figures.len() == 1 {
            return Ok(figures);
        }
        let corners = figures
            .values()
            .flat_map(Figure::strands)
            .flat_map(|own| &own.corners);
        self.modeller.resolution = self
            .modeller
            .resolution_to_match(corners)
            .blame(profiles[0])?;
        self.faults.truncate(earlier);
        let figures = read(self);
        self.modeller.resolution = usual;
        figures
    }

    /// The solids or sheets through some profiles, each at its section.
    fn joined(
        &mut self,
        item: Entity<'a>,
        (directrix, route): (Entity, &Route),
        sections: &[(CrossSection<'static>, Entity<'a>)],
    ) -> Parsed<Vec<Shell>> {
        let profiles = Vec::from_iter(sections.iter().map(|(_, profile)| *profile));
        let has_area = !lineage(profiles[0], self.file.limits()).any(is_open);
        let is_solid = match item.kind() {
            Kind::SectionedSurface => false,
            Kind::SectionedSpine => has_area && !profiles[0].first().is("CURVE"),
            _ if has_area => true,
            _ => {
                self.guess(
                    item,
                    "its profile is a line with no thickness",
                    Guess::Sheet,
                );
                false
            }
        };
        let figures = self.figures(&profiles, is_solid)?;
        let figures = Vec::from_iter(profiles.iter().map(|profile| &figures[&profile.id]));
        if figures
            .iter()
            .any(|own| own.parts.len() != figures[0].parts.len())
        {
            return Err(item.fault("its profiles have different numbers of regions"));
        }
        self.say_guides(item, figures[0]);
        let is_tangled = figures.iter().any(|figure| figure.is_tangled);
        let (mut shells, mut generated) = (Vec::new(), self.generated);
        for part in 0..figures[0].parts.len() {
            self.afford(generated, item)?;
            let sections = sections.iter().zip(&figures);
            let sections = Vec::from_iter(
                sections.map(|((own, _), figure)| own.with_strands(&figure.parts[part])),
            );
            let made = if is_solid {
                let loft = self
                    .modeller
                    .loft(route, &sections, &Transform::identity(), is_tangled);
                let solid = self.unpacked(loft.blame(item)?, item, directrix);
                self.accept(solid, item)
            } else {
                let loft = self.modeller.loft_sheet(route, &sections);
                vec![self.unpacked(loft.blame(item)?, item, directrix)]
            };
            generated += made.iter().map(triangles_in).sum::<u64>();
            shells.extend(made);
        }
        Ok(shells)
    }

    /// Warns if a corner has the tag of a curve, which should then lead it between the sections.
    fn say_guides(&mut self, item: Entity<'a>, figure: &Figure) {
        let mut tags = figure.strands().flat_map(|strand| &strand.tags);
        if let Some(guide) = tags.find_map(|tag| self.file.routes()?.guide(item.document, tag)) {
            let written = format_args!("a corner has the tag of the guide curve #{guide}");
            self.guess(item, written, Guess::NoGuide);
        }
    }

    /// The shape of a loft, with a warning for each thing that it made up for.
    fn unpacked<T>(&mut self, loft: Lofted<T>, item: Entity, directrix: Entity) -> T {
        if let Some((width, at)) = loft.gap {
            self.say_bridged(directrix, "its segments do not meet", width, at);
        }
        if loft.is_untwisted {
            let written = "its profiles start at different corners, which would twist it";
            self.guess(item, written, Guess::TaperCorners);
        }
        loft.shape
    }

    /// The solids that a profile leaves along an alignment, from its StartParam to its EndParam.
    /// Its x leans to a `reference`, or is to the left.
    pub(in crate::geometry) fn swept_along(
        &mut self,
        profile: Profile,
        [curve, start, end]: [Value<'a>; 3],
        reference: Option<Entity>,
        placement: &Transform,
    ) -> Parsed<Vec<Shell>> {
        let (item, directrix) = (curve.owner, curve.entity()?);
        let route = self.route(directrix)?;
        let stations = self.swept_stations(&route, [start, end])?;
        let route = match reference.map(direction).transpose()? {
            Some(x) if item.kind() == Kind::FixedReferenceSweptAreaSolid => route.leaning_to(x),
            Some(x) => route.rolling_from(x),
            None => route,
        };
        let strands = Strand::rings_of(profile);
        let sections =
            stations.map(|own| CrossSection::beside(own, Stance::default()).with_strands(&strands));
        let loft = self.modeller.loft(&route, &sections, placement, false);
        let solid = self.unpacked(loft.blame(item)?, item, directrix);
        Ok(self.accept(solid, item))
    }

    fn swept_stations(&mut self, route: &Route, ends: [Value; 2]) -> Parsed<[f64; 2]> {
        let (sweep, [first, last]) = (ends[0].owner, route.range());
        let given = |end: Value, default| end.given().map_or(Ok(Measure::Length(default)), measure);
        let measures = [given(ends[0], first)?, given(ends[1], last)?];
        let [from, to] = measures.map(|own| route.station(own));
        if from == to || measures == [0.0, 1.0].map(Measure::Parameter) {
            self.say_whole(sweep, [from, to]);
            return Ok([first, last]);
        }
        let ([from, to], slack) = (
            [from.min(to), from.max(to)],
            self.modeller.precision.slack(),
        );
        if from >= last || to <= first {
            return Err(sweep.fault("its range is not on its directrix"));
        } else if from < first - slack || to > last + slack {
            self.guess(
                sweep,
                "its range reaches beyond its curve",
                Guess::ShortenedTrim,
            );
        }
        Ok([from.max(first), to.min(last)])
    }
}
