//! Joins sections along a route.
//!
//! Each corner moves evenly from one section to the next, as seen in the frame of the route. That
//! is plumb between sections that have an up of their own. Rows of corners are put at each joint of
//! the route, [mitred](super::mitre) if it has a corner there, and between the joints as the
//! resolution needs for the bend and the twist.
//!
//! - **Needs:** two or more sections by rising station, with equally many strands.
//! - **Fails:** otherwise, if the route turns straight back, or if it needs too many samples. A
//!   bend too tight for its sections crosses itself, which is left to finishing.
//! - **Cost:** linear in the points.

use nalgebra::Vector2;

use super::layers::{Route, middle};
use super::matching::{Link, align_lines, align_rings, links};
use super::mitre::{Row, draw_back, mitre};
use super::pose::Pose;
use super::section::{CrossSection, Strand};
use crate::build::{add_side, rows_for_twist};
use crate::curved::{divided, subdivide};
use crate::error::{Result, require};
use crate::geometry::checked;
use crate::soup::Soup;
use crate::tolerance::{Precision, drift};
use crate::{Bounds, Point, Resolution, Vector};

/// The faces between some sections.
pub(crate) struct Loft {
    /// Sources count the caps, then the sides.
    pub soup: Soup,
    /// The widest gap of the route that it bridges, and where that starts.
    pub gap: Option<(f64, Point)>,
    /// Whether a ring had to start at another corner than it does.
    pub is_untwisted: bool,
}

/// The way from one section to the next.
struct Leg<'a> {
    route: &'a Route,
    stations: [f64; 2],
    is_plumb: bool,
    spans: Vec<[f64; 2]>,
    /// The corners of all strands of both sections, in the frame of the route.
    corners: [Vec<Vector>; 2],
    /// Those that are joined. A row has one point for each link.
    links: Vec<Link>,
    /// The links at the ends of each side, and whether it is split at the second.
    sides: Vec<([usize; 2], bool)>,
}

impl<'a> Leg<'a> {
    fn new(route: &'a Route, sections: [CrossSection; 2], are_rings: bool, reach: f64) -> Self {
        let stations = sections.map(|section| section.station);
        let mut leg = Self {
            route,
            stations,
            is_plumb: sections.iter().all(CrossSection::has_own_up),
            spans: route.spans(stations, reach),
            corners: Default::default(),
            links: Vec::new(),
            sides: Vec::new(),
        };
        leg.corners = [0, 1].map(|end| {
            let within = middle(leg.span_at(end));
            let spoke = sections[end].spoke(&route.pose_by(within, stations[end]));
            let frame = leg.pose(within, stations[end]);
            let corners = sections[end].strands.iter().flat_map(|own| &own.corners);
            corners.map(|&corner| frame.parts(spoke(corner))).collect()
        });
        let mut firsts = [0, 0];
        for (own, other) in sections[0].strands.iter().zip(sections[1].strands) {
            leg.join([own, other], firsts, are_rings);
            firsts = [
                firsts[0] + own.corners.len(),
                firsts[1] + other.corners.len(),
            ];
        }
        leg
    }

    /// Adds the links and sides of two strands, whose corners start at some indices.
    fn join(&mut self, [own, other]: [&Strand; 2], firsts: Link, are_rings: bool) {
        let (links, first) = (links([own, other], are_rings), self.links.len());
        let ends = |side: usize| [side, (side + 1) % links.len()];
        let run = |side: usize| {
            let [[a, d], [b, c]] = ends(side).map(|link| links[link]);
            (own.corners[b] - own.corners[a]) + (other.corners[c] - other.corners[d])
        };
        // Opposite sides that twist get parallel diagonals, so a thin layer keeps its thickness.
        let sides = 0..links.len() - usize::from(!are_rings);
        let longest = sides
            .clone()
            .map(run)
            .max_by(|a, b| a.norm().total_cmp(&b.norm()));
        let across = longest.map_or(Vector2::x(), |run| run * run.x.signum());
        self.sides.extend(sides.map(|side| {
            (
                ends(side).map(|link| first + link),
                run(side).dot(&across) < 0.0,
            )
        }));
        self.links
            .extend(links.iter().map(|[i, j]| [firsts[0] + i, firsts[1] + j]));
    }

    /// Its first span or its last.
    fn span_at(&self, end: usize) -> [f64; 2] {
        self.spans[end * (self.spans.len() - 1)]
    }

    fn pose(&self, within: f64, station: f64) -> Pose {
        let pose = self.route.pose_by(within, station);
        if self.is_plumb { pose.plumb() } else { pose }
    }

    fn between(&self, [from, to]: [Vector; 2], station: f64) -> Vector {
        let [start, end] = self.stations;
        from + (to - from) * ((station - start) / (end - start))
    }

    /// The corners of its first section or its last.
    fn section(&self, end: usize) -> Row {
        let pose = self.pose(middle(self.span_at(end)), self.stations[end]);
        let corners = self.corners[end].iter();
        (
            pose,
            corners.map(|&own| pose.origin + pose.vector(own)).collect(),
        )
    }

    fn row(&self, span: [f64; 2], station: f64) -> Row {
        let pose = self.pose(middle(span), station);
        let point = |&[i, j]: &Link| {
            let parts = self.between([self.corners[0][i], self.corners[1][j]], station);
            pose.origin + pose.vector(parts)
        };
        (pose, self.links.iter().map(point).collect())
    }

    /// The stations of the rows inside a span.
    fn stations_in(&self, span: [f64; 2], resolution: &Resolution) -> Result<Vec<f64>> {
        if span[0] == span[1] {
            return Ok(Vec::new());
        }
        // No corner bends more than those of the boxes around the sections.
        let boxes = self
            .corners
            .each_ref()
            .map(|own| Bounds::around(own.iter().map(|&parts| parts.into())));
        let probe = |index: usize, station: f64| {
            let ends = boxes.map(|own| {
                let [y, z] = [index % 2, index / 2].map(|side| [own.min, own.max][side]);
                Vector::new(own.center().x, y.y, z.z)
            });
            let pose = self.pose(middle(span), station);
            pose.origin + pose.vector(self.between(ends, station))
        };
        let bends = subdivide(&span, 4, probe, resolution)?;
        resolution.allow(bends.len() as f64 * self.links.len() as f64)?;

        let (mut stations, mut before) = (Vec::new(), self.row(span, span[0]).1);
        for ends in bends.windows(2) {
            let (_, after) = self.row(span, ends[1]);
            let quads = self
                .sides
                .iter()
                .map(|&([i, j], _)| [before[i], before[j], after[j], after[i]]);
            let rows = match rows_for_twist(quads, resolution) {
                1.0 => 1.0,
                rows => 2.0 * (rows / 2.0).ceil(),
            };
            resolution.allow((stations.len() as f64 + rows) * self.links.len() as f64)?;
            stations.extend(divided([ends[0], ends[1]], rows as usize).chain([ends[1]]));
            before = after;
        }
        stations.pop();
        Ok(stations)
    }
}

struct Builder<'a> {
    loft: Loft,
    resolution: &'a Resolution,
    /// How many points its rows have had.
    samples: usize,
    /// Each side with its corners, in the order in which it is split.
    quads: Vec<[u32; 4]>,
}

impl Builder<'_> {
    fn add(&mut self, points: Vec<Point>) -> Result<Vec<u32>> {
        self.samples = self
            .resolution
            .allow((self.samples + points.len()) as f64)?;
        let weld = |point| Ok(self.loft.soup.weld_point(checked(point)?));
        points.into_iter().map(weld).collect()
    }

    /// One row for the two at a joint, whose gap it notes.
    fn mitred(&mut self, arriving: &Row, leaving: &Row) -> Result<Vec<Point>> {
        let gap = (leaving.0.origin - arriving.0.origin).norm();
        if self.loft.gap.is_none_or(|(widest, _)| gap > widest) {
            self.loft.gap = Some((gap, arriving.0.origin));
        }
        mitre(arriving, leaving)
    }

    /// The rows inside a leg, whose first and last have these vertices.
    fn rows_in(&mut self, leg: &Leg, ends: &[Vec<u32>; 2]) -> Result<Vec<Vec<Point>>> {
        let point = |&vertex: &u32| self.loft.soup.points[vertex as usize];
        let [first, last] = [0, 1].map(|end| Vec::from_iter(ends[end].iter().map(point)));
        let (mut rows, mut joints) = (vec![(leg.stations[0], first)], Vec::new());
        let mut squares = (leg.spans.iter())
            .map(|&span| (span, span.map(|at| leg.row(span, at))))
            .peekable();
        while let Some((span, square)) = squares.next() {
            let stations = leg.stations_in(span, self.resolution)?;
            let count = (rows.len() + stations.len()) * leg.links.len();
            self.resolution.allow((self.samples + count) as f64)?;
            let start = rows.len() - 1;
            rows.extend(stations.into_iter().map(|at| (at, leg.row(span, at).1)));
            rows.push(match squares.peek() {
                Some((_, [leaving, _])) => (span[1], self.mitred(&square[1], leaving)?),
                None => (span[1], last.clone()),
            });
            joints.push(([start, rows.len() - 1], square));
        }
        // The sections themselves stay, since other legs have them too.
        let last = rows.len() - 1;
        for ([start, end], [(leaving, first), (arriving, second)]) in joints {
            draw_back(rows[start..last].iter_mut(), &first, leaving.forward);
            draw_back(rows[1..=end].iter_mut().rev(), &second, -arriving.forward);
        }
        Ok(rows.drain(1..last).map(|(_, points)| points).collect())
    }

    /// The sides of a leg, between the corners of its two sections.
    fn cover(&mut self, leg: &Leg, sections: [&[u32]; 2]) -> Result<()> {
        let ends = [0, 1]
            .map(|side| Vec::from_iter(leg.links.iter().map(|link| sections[side][link[side]])));
        let inner = self.rows_in(leg, &ends)?.into_iter();
        let inner = inner.map(|row| self.add(row)).collect::<Result<Vec<_>>>()?;
        let [mut last, end] = ends;
        for (index, next) in inner.into_iter().chain([end]).enumerate() {
            let quad = |&([i, j], is_turned): &([usize; 2], bool)| {
                let mut quad = [last[i], last[j], next[j], next[i]];
                // Diagonals that alternate from row to row make up for each other's volume.
                quad.rotate_left((usize::from(is_turned) + index) % 2);
                quad
            };
            self.quads.extend(leg.sides.iter().map(quad));
            last = next;
        }
        Ok(())
    }

    /// The face of a section, which looks back if it is the first.
    fn cap(&mut self, strands: &[Strand], mut corners: &[u32], is_first: bool) {
        for strand in strands {
            let mut ring = corners
                .split_off(..strand.corners.len())
                .unwrap_or_default()
                .to_vec();
            if is_first {
                ring.reverse();
            }
            self.loft.soup.add_tidy_loop(ring);
        }
        self.loft.soup.end_face(u64::from(!is_first));
    }
}

/// The strands of all sections, each in step with its neighbours; and whether that took a guess.
fn aligned(sections: &[CrossSection], are_rings: bool) -> (Vec<Vec<Strand>>, bool) {
    let mut all: Vec<Vec<Strand>> = sections.iter().map(|own| own.strands.to_vec()).collect();
    let mut is_guessed = false;
    for index in 0..all[0].len() {
        let mut alike: Vec<&mut Strand> = all.iter_mut().map(|own| &mut own[index]).collect();
        match are_rings {
            true => is_guessed |= align_rings(&mut alike, index > 0),
            false => align_lines(&mut alike),
        }
    }
    (all, is_guessed)
}

impl Loft {
    /// The strands of a solid are the rings of a region, its outline first. Those of a sheet are
    /// open lines.
    pub fn new(
        route: &Route,
        sections: &[CrossSection],
        is_solid: bool,
        precision: Precision,
        resolution: &Resolution,
    ) -> Result<Self> {
        let strands = || sections.iter().flat_map(|section| section.strands);
        require(sections.len() >= 2, "a loft needs at least two profiles")?;
        require(
            sections
                .iter()
                .all(|own| own.strands.len() == sections[0].strands.len()),
            "profiles to join must have equally many holes",
        )?;
        require(
            !sections[0].strands.is_empty() && strands().all(|own| !own.corners.is_empty()),
            "a profile must have a corner",
        )?;
        debug_assert!(sections.is_sorted_by(|a, b| a.station <= b.station));
        debug_assert!(strands().all(|own| [0, own.corners.len()].contains(&own.tags.len())));
        resolution.allow(strands().map(|own| own.corners.len() as f64).sum())?;

        let (strands, is_untwisted) = aligned(sections, is_solid);
        let section = |i: usize| sections[i].with_strands(&strands[i]);
        let leg = |i| {
            Leg::new(
                route,
                [section(i - 1), section(i)],
                is_solid,
                precision.slack(),
            )
        };
        let legs: Vec<Leg> = (1..sections.len()).map(leg).collect();
        let mut builder = Builder {
            loft: Self {
                soup: Soup::default(),
                gap: None,
                is_untwisted,
            },
            resolution,
            samples: 0,
            quads: Vec::new(),
        };

        let (start, end) = (legs[0].section(0).1, legs[legs.len() - 1].section(1).1);
        let meets = |(a, b): (&Point, &Point)| (a - b).norm() <= precision.slack();
        let is_ring = start.len() == end.len() && start.iter().zip(&end).all(meets);
        let mut rows = vec![builder.add(start)?];
        for pair in legs.windows(2) {
            let row = builder.mitred(&pair[0].section(1), &pair[1].section(0))?;
            rows.push(builder.add(row)?);
        }
        rows.push(if is_ring {
            rows[0].clone()
        } else {
            builder.add(end)?
        });
        if is_solid && !is_ring {
            builder.cap(&strands[0], &rows[0], true);
            builder.cap(&strands[legs.len()], &rows[legs.len()], false);
        }
        for (leg, ends) in legs.iter().zip(rows.windows(2)) {
            builder.cover(leg, [&ends[0], &ends[1]])?;
        }

        let Builder {
            mut loft, quads, ..
        } = builder;
        let flatness = drift(&Bounds::around(loft.soup.points.iter().copied())) / 2.0;
        for (quad, source) in quads.into_iter().zip(2..) {
            add_side(&mut loft.soup, quad, flatness, source);
        }
        Ok(loft)
    }
}
