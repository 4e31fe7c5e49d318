//! The faces of a shell whose edges have become rails, gathered as the sides that bound them.
//!
//! Each side goes to one facet and its reverse to another, so the result is closed whatever its
//! points are.

use crate::collections::{Map, Set};
use crate::draft::{Side, Sources, Tag, sides_around};
use crate::error::Result;
use crate::finish::{Contacts, Finished, Goal, Tangles, finish_draft};
use crate::geometry::{checked, unit};
use crate::soup::Soup;
use crate::soup::weld::cluster;
use crate::tolerance::Tolerance;
use crate::{Edge, EdgeKey, Face, HalfEdge, HalfEdgeKey, Point, Shell, Vector, Vertex};

/// A flat face of the result: an old one, under its slot, or a new one.
#[derive(Clone, Default)]
struct Facet {
    normal: Vector,
    source: u64,
    sides: Vec<Side>,
}

/// What stands for an edge, seen along one of its half-edges, from that one's face to the other.
#[derive(Clone)]
pub(super) struct Band {
    /// How far each rail is from the edge.
    pub rails: Vec<Vector>,
    /// The first face, the strips, and the other face.
    pub facets: Vec<usize>,
}

pub(super) struct Layout<'a> {
    shell: &'a Shell,
    pub tolerance: Tolerance,
    /// The shell's vertices by slot, then new points.
    points: Vec<Point>,
    facets: Vec<Facet>,
    bands: Map<EdgeKey, Band>,
    /// The point at which each rail of a half-edge starts.
    starts: Map<HalfEdgeKey, Vec<u32>>,
}

impl<'a> Layout<'a> {
    /// Nothing has moved yet. The shell is a draft.
    pub fn of(shell: &'a Shell) -> Self {
        let mut facets = vec![Facet::default(); shell.faces.slots()];
        for face in shell.faces() {
            let facet = &mut facets[face.slot() as usize];
            (facet.normal, facet.source) = (face.normal().unwrap_or_default(), face.source());
        }
        Self {
            shell,
            tolerance: Tolerance::new(shell.tolerance()),
            points: shell.point_table(),
            facets,
            bands: Map::default(),
            starts: Map::default(),
        }
    }

    pub fn normal(&self, facet: usize) -> Vector {
        self.facets[facet].normal
    }

    /// The normals of a half-edge's own face and of the one beyond.
    pub fn normals_beside(&self, half: HalfEdge) -> [Vector; 2] {
        facets_beside(half).map(|facet| self.normal(facet))
    }

    /// Puts rails in the place of an edge, listed from the face of its first half-edge on.
    pub fn set_rails(&mut self, edge: Edge, rails: Vec<Vector>) {
        let half = edge.first();
        let facets = self.add_strips(facets_beside(half), rails.len());
        for (strip, pair) in facets[1..].iter().zip(rails.windows(2)) {
            let normal = unit((pair[1] - pair[0]).cross(&half.direction()));
            self.facets[*strip].normal = normal.unwrap_or_default();
        }
        self.bands.insert(edge.key(), Band { rails, facets });
    }

    /// Two faces, with new facets between so many rails in between them.
    pub fn add_strips(&mut self, [first, last]: [usize; 2], rails: usize) -> Vec<usize> {
        let (start, source) = (self.facets.len(), self.facets[first].source);
        self.facets.resize(
            start + rails - 1,
            Facet {
                source,
                ..Facet::default()
            },
        );
        [first]
            .into_iter()
            .chain(start..self.facets.len())
            .chain([last])
            .collect()
    }

    pub fn has_rails(&self, half: HalfEdge) -> bool {
        self.bands
            .contains_key(&half.edge().map(Edge::key).unwrap_or_default())
    }

    pub fn strips(&self, half: HalfEdge) -> usize {
        self.bands
            .get(&half.edge().map(Edge::key).unwrap_or_default())
            .map_or(0, |band| band.rails.len() - 1)
    }

    /// An edge that has not moved is its own rail.
    pub fn band(&self, half: HalfEdge) -> Band {
        match self
            .bands
            .get(&half.edge().map(Edge::key).unwrap_or_default())
        {
            Some(band) => band
                .clone()
                .turned_if(half.edge().map(Edge::first) != Some(half)),
            None => Band {
                rails: vec![Vector::zeros()],
                facets: facets_beside(half).into(),
            },
        }
    }

    /// The vertices at which some edge has rails.
    pub fn corners(&self) -> Vec<Vertex<'a>> {
        let has_rails = |vertex: &Vertex| vertex.half_edges().any(|half| self.has_rails(half));
        self.shell.vertices().filter(has_rails).collect()
    }

    pub fn add_point(&mut self, point: Point) -> u32 {
        self.points.push(point);
        self.points.len() as u32 - 1
    }

    /// Adds a side to one facet.
    pub fn add_side(&mut self, facet: usize, side: Side) {
        self.facets[facet].sides.push(side);
    }

    /// Adds a side to the facet on its left, and its reverse to that on its right.
    pub fn add_edge(&mut self, [left, right]: [usize; 2], (from, to): Side) {
        self.add_side(left, (from, to));
        self.add_side(right, (to, from));
    }

    /// Adds a triangle with the source of a facet.
    pub fn add_triangle(&mut self, corners: [u32; 3], like: usize) {
        let (source, sides) = (self.facets[like].source, sides_around(corners).into());
        self.facets.push(Facet {
            source,
            sides,
            ..Facet::default()
        });
    }

    /// Ends the strips among some facets at a section, which has a point on each rail.
    pub fn end_strips(&mut self, facets: &[usize], section: &[u32]) {
        for (&strip, pair) in facets[1..].iter().zip(section.windows(2)) {
            self.add_side(strip, (pair[0], pair[1]));
        }
    }

    pub fn start_rails(&mut self, half: HalfEdge, starts: Vec<u32>) {
        self.starts.insert(half.key(), starts);
    }

    /// Starts the band of a half-edge at a section across it.
    pub fn start_at(&mut self, half: HalfEdge, section: Vec<u32>) {
        self.end_strips(&self.band(half).facets, &section);
        self.start_rails(half, section);
    }

    /// Adds the rails, once all corners are closed, and finishes the result.
    pub fn finish(mut self, sources: &Sources) -> Result<Finished> {
        self.points
            .iter()
            .try_for_each(|point| checked(*point).map(drop))?;
        let moved: Set<u32> = self
            .corners()
            .into_iter()
            .flat_map(Vertex::faces)
            .map(Face::slot)
            .collect();
        for edge in self.shell.edges() {
            if edge.faces().any(|face| moved.contains(&face.slot())) {
                self.add_rails(edge)?;
            }
        }
        // Several planes through one point give it several times.
        let leaders = cluster(&self.points, self.tolerance.straightness());
        let (leader, mut soup) = (
            |point: u32| leaders[point as usize],
            Soup::with_points(self.points),
        );
        for face in self
            .shell
            .faces()
            .filter(|face| !moved.contains(&face.slot()))
        {
            self.facets[face.slot() as usize].sides.clear();
            face.loops()
                .for_each(|ring| _ = soup.add_tidy_loop(ring.slots().map(leader)));
            soup.end_face(face.source());
        }
        for facet in self
            .facets
            .into_iter()
            .filter(|facet| !facet.sides.is_empty())
        {
            let sides = facet
                .sides
                .into_iter()
                .map(|(from, to)| (leader(from), leader(to)));
            soup.add_region(sides, Tag(facet.source));
        }
        soup.tolerance = Some(self.tolerance.length());
        let draft = soup.stitch();
        let goal = Goal::new(Tolerance::new(draft.tolerance()), Contacts::Cut);
        Ok(finish_draft(
            draft,
            sources,
            Goal {
                tangles: Tangles::Refuse,
                ..goal
            },
        ))
    }

    fn add_rails(&mut self, edge: Edge) -> Result<()> {
        let starts = |half: HalfEdge| {
            let own = self.starts.get(&half.key()).cloned();
            own.unwrap_or_else(|| vec![half.origin().slot()])
        };
        let half = edge.first();
        let rails = starts(half)
            .into_iter()
            .zip(starts(half.radial()).into_iter().rev());
        for (facets, (from, to)) in self.band(half).facets.windows(2).zip(rails) {
            let rail = self.points[to as usize] - self.points[from as usize];
            if rail.dot(&half.direction()) < -self.tolerance.length() {
                return Err(edge.error("is too short for that size"));
            }
            self.add_edge([facets[0], facets[1]], (from, to));
        }
        Ok(())
    }
}

impl Band {
    fn turned_if(mut self, turns: bool) -> Self {
        if turns {
            self.rails.reverse();
            self.facets.reverse();
        }
        self
    }
}

pub(super) fn facets_beside(half: HalfEdge) -> [usize; 2] {
    [half, half.radial()].map(|side| side.face().slot() as usize)
}
