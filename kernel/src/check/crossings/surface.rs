//! The triangles of a body, with what lets the search skip most pairs of neighbours.

use super::walls::{LEAST_CAP, Walls};
use crate::body::{Body, BodyKind};
use crate::check::duplicates::Repeats;
use crate::collections::{NONE, PARALLEL_THRESHOLD, both, concatenated, group_by_key, in_runs};
use crate::geometry::distance::cross_of;
use crate::geometry::pairs::Shapes;
use crate::geometry::polygon::{Projection, width};
use crate::geometry::predicates::winding_step;
use crate::geometry::{perpendicular, unit};
use crate::shell::Link;
use crate::soup::weld::Welder;
use crate::tolerance::angle;
use crate::triangulate::Triangulator;
use crate::{EdgeKind, Face, Point, Point2, Shell, Vector};

/// A vertex with more triangles than this is a hub.
const HUB: u32 = 48;

pub(super) struct Triangle {
    pub vertices: [u32; 3],
    /// The number of its [face](Surface::face).
    pub face: u32,
}

/// The positions of the vertices, by number.
enum Points<'a> {
    /// Those of one whole shell, by slot. It may be huge, so they are not copied.
    Of(&'a Shell),
    Listed(Vec<Point>),
}

pub(super) struct Surface<'a> {
    points: Points<'a>,
    pub triangles: Vec<Triangle>,
    /// Each shell, with what is added to the slots of its faces to number them.
    shells: Vec<(&'a Shell, u32)>,
    /// How far each face strays from a plane. It ends after the last that does.
    warps: Vec<f32>,
    flat: Vec<bool>,
    /// The hub of each triangle; empty if there are no hubs.
    hubs: Vec<u32>,
    pub walls: Walls,
}

impl<'a> Surface<'a> {
    /// Leaves out slivers and second copies of faces, which have rules of their own.
    pub fn new(
        body: &Body<&'a Shell>,
        is_watertight: bool,
        repeats: &Repeats,
        tolerance: f64,
    ) -> Self {
        let mut surface = Self::over(match body.shells[..] {
            [(only, _)] => Points::Of(only),
            _ => Points::Listed(Vec::new()),
        });
        let (mut welder, mut irregular) = (Welder::default(), Vec::new());
        for &(shell, _) in &body.shells {
            let mut numbers = Vec::new();
            if let Points::Listed(points) = &mut surface.points {
                numbers.resize(shell.vertices.slots(), 0);
                for vertex in shell.vertices() {
                    numbers[vertex.slot() as usize] = if body.kind == BodyKind::Surface {
                        welder.index(points, vertex.point())
                    } else {
                        points.push(vertex.point());
                        points.len() as u32 - 1
                    };
                }
            }
            let number = |slot: u32| numbers.get(slot as usize).map_or(slot, |own| *own);
            let odd_edges = shell
                .edges()
                .take_while(|_| !is_watertight)
                .filter(|edge| edge.kind() != EdgeKind::Regular);
            irregular.extend(
                odd_edges
                    .flat_map(|edge| edge.vertices())
                    .map(|vertex| number(vertex.slot())),
            );
            surface.add_faces(shell, None, number);
        }
        surface.prepared(&irregular, tolerance, repeats)
    }

    /// Some faces of one shell, in their order. Only at vertices whose faces are all among them can
    /// it be searched.
    pub fn of_faces(shell: &'a Shell, faces: &[Face<'a>], tolerance: f64) -> Self {
        let (mut points, mut numbers) = (Vec::new(), vec![NONE; shell.vertices.slots()]);
        let mut irregular = Vec::new();
        faces
            .iter()
            .flat_map(|face| face.half_edges())
            .for_each(|half| {
                let number = &mut numbers[half.origin().slot() as usize];
                if *number == NONE {
                    *number = points.len() as u32;
                    points.push(half.origin().point());
                }
                irregular.extend(half.twin().is_none().then_some(*number));
            });
        let mut surface = Self::over(Points::Listed(points));
        surface.add_faces(shell, Some(faces), |slot| numbers[slot as usize]);
        surface.prepared(&irregular, tolerance, &Repeats::default())
    }

    fn over(points: Points<'a>) -> Self {
        Self {
            points,
            triangles: Vec::new(),
            shells: Vec::new(),
            warps: Vec::new(),
            flat: Vec::new(),
            hubs: Vec::new(),
            walls: Walls::default(),
        }
    }

    #[inline(always)]
    pub fn point(&self, vertex: u32) -> Point {
        match &self.points {
            Points::Of(shell) => shell.vertices[Link::to_slot(vertex as usize)].point,
            Points::Listed(points) => points[vertex as usize],
        }
    }

    fn vertex_count(&self) -> usize {
        match &self.points {
            Points::Of(shell) => shell.vertices.slots(),
            Points::Listed(points) => points.len(),
        }
    }

    /// The face with a number, and the index of its shell.
    pub fn face(&self, number: u32) -> (usize, Face<'a>) {
        let index = self.shells.partition_point(|own| own.1 <= number) - 1;
        let (shell, first) = self.shells[index];
        let link = Link::to_slot((number - first) as usize);
        (index, Face::at(shell, link))
    }

    /// All numbers of faces are below this.
    pub fn face_count(&self) -> usize {
        let end = |(shell, first): &(&Shell, u32)| *first as usize + shell.faces.slots();
        self.shells.last().map_or(0, end)
    }

    pub fn warp(&self, face: u32) -> f32 {
        self.warps.get(face as usize).map_or(0.0, |own| *own)
    }

    fn prepared(mut self, irregular: &[u32], tolerance: f64, repeats: &Repeats) -> Self {
        let is_left_out = |index: &usize| {
            width(&self.corners(*index)) <= tolerance
                || repeats.is_later_copy(|| self.face(self.triangles[*index].face))
        };
        let left_out = || in_runs(self.count(), |run| Vec::from_iter(run.filter(is_left_out)));
        let large = self.triangles.len() >= PARALLEL_THRESHOLD;
        let (flat, (left_out, mut valence, walls)) = both(
            large,
            || self.flat_vertices(irregular),
            || {
                (
                    concatenated(left_out()),
                    self.valences(),
                    self.find_walls(tolerance),
                )
            },
        );
        (self.flat, self.walls) = (flat, walls);
        let has_hubs = valence.iter().any(|&count| count > HUB);
        if has_hubs {
            self.find_flat_hubs(valence.clone(), irregular);
        }
        if !left_out.is_empty() {
            let corners = left_out
                .iter()
                .flat_map(|&own| self.triangles[own].vertices);
            corners.for_each(|vertex| valence[vertex as usize] -= 1);
            let (mut left_out, mut indices) = (left_out.into_iter().peekable(), 0..);
            self.triangles.retain(|_| {
                indices
                    .next()
                    .is_some_and(|own| left_out.next_if_eq(&own).is_none())
            });
        }
        if has_hubs {
            self.find_hubs(&valence);
        }
        self
    }

    /// Adds `some` faces of a further shell, or else all. `number` is given the slot of a vertex.
    fn add_faces(
        &mut self,
        shell: &'a Shell,
        some: Option<&[Face<'a>]>,
        number: impl Fn(u32) -> u32 + Sync,
    ) {
        let first = self.face_count() as u32;
        self.shells.push((shell, first));
        let run = |faces: &mut dyn Iterator<Item = Face<'a>>, count| {
            let (mut done, mut warps) = (Triangulator::default(), Vec::new());
            let mut triangles = Vec::with_capacity(count);
            for face in faces {
                done.run(face);
                let own = first + face.slot();
                triangles.extend(done.slot_triangles().map(|corners| Triangle {
                    vertices: corners.map(&number),
                    face: own,
                }));
                let normal = (done.corners.len() > 3).then(|| unit(done.outline_area()));
                let warp = normal.flatten().map(|normal| 2.0 * face.warp(&normal).0);
                warps.extend(warp.filter(|own| *own > 0.0).map(|warp| (own, warp as f32)));
            }
            (triangles, warps)
        };
        let parts = match some {
            Some(faces) => in_runs(faces.len(), |own| {
                run(&mut faces[own.clone()].iter().copied(), 2 * own.len())
            }),
            None => in_runs(shell.faces.slots(), |own| {
                run(&mut shell.faces_in(own.clone()), own.len())
            }),
        };
        self.triangles
            .reserve(parts.iter().map(|part| part.0.len()).sum());
        for (triangles, warps) in parts {
            self.triangles.extend(triangles);
            for (face, warp) in warps {
                self.warps
                    .resize(self.warps.len().max(face as usize + 1), 0.0);
                self.warps[face as usize] = warp;
            }
        }
    }

    /// A vertex is flat if, seen along some axis, its triangles all face one way and go round it
    /// exactly once. No two of them can then meet but at their shared sides.
    fn flat_vertices(&self, irregular: &[u32]) -> Vec<bool> {
        // One bit for each direction along each axis that all of a vertex's triangles clearly face.
        let mut facing = vec![0b11_1111u8; self.vertex_count()];
        irregular
            .iter()
            .for_each(|&vertex| facing[vertex as usize] = 0);
        for (index, triangle) in self.triangles.iter().enumerate() {
            let normal = cross_of(&self.corners(index));
            let clear = angle::SHALLOW * normal.amax();
            let bits = (0..3)
                .map(|i| u8::from(normal[i] > clear) << i | u8::from(normal[i] < -clear) << (i + 3))
                .sum::<u8>();
            triangle
                .vertices
                .iter()
                .for_each(|&vertex| facing[vertex as usize] &= bits);
        }
        let views: [Projection; 6] = std::array::from_fn(|bit| {
            Projection::along(&Vector::ith(bit % 3, if bit < 3 { 1.0 } else { -1.0 }))
        });
        let mut turns = vec![0i32; self.vertex_count()];
        for (index, triangle) in self.triangles.iter().enumerate() {
            let corners = self.corners(index);
            for (i, vertex) in triangle
                .vertices
                .map(|vertex| vertex as usize)
                .into_iter()
                .enumerate()
            {
                if let Some(view) = views.get(facing[vertex].trailing_zeros() as usize) {
                    let [own, from, to] =
                        [i, (i + 1) % 3, (i + 2) % 3].map(|corner| view.apply(&corners[corner]));
                    turns[vertex] += winding_step(from, to, own);
                }
            }
        }
        turns.into_iter().map(|count| count == 1).collect()
    }

    /// A hub that is flat along no axis, such as the corner of a box, may be so along its own
    /// normal. That is worth a second look, since a fan of thousands of nearly parallel triangles
    /// is otherwise searched pair by pair.
    fn find_flat_hubs(&mut self, mut valence: Vec<u32>, irregular: &[u32]) {
        irregular
            .iter()
            .for_each(|&vertex| valence[vertex as usize] = 0);
        let is_open = |vertex: u32| valence[vertex as usize] > HUB && !self.is_flat(vertex);
        let corners = self.triangles.iter().flat_map(|triangle| {
            let [a, b, c] = triangle.vertices;
            [[a, b, c], [b, c, a], [c, a, b]]
        });
        for fan in group_by_key(
            corners
                .filter(|own| is_open(own[0]))
                .map(|own| (own[0], own)),
        ) {
            let hub = fan[0][0];
            let spokes =
                |own: &[u32; 3]| [own[1], own[2]].map(|end| self.point(end) - self.point(hub));
            self.flat[hub as usize] = goes_round_once(&fan.iter().map(spokes).collect::<Vec<_>>());
        }
    }

    fn find_walls(&self, tolerance: f64) -> Walls {
        let mut walls = Walls::default();
        for own in self.triangles.chunk_by(|a, b| a.face == b.face) {
            let number = own[0].face;
            if own.len() >= LEAST_CAP && f64::from(self.warp(number)) <= tolerance {
                let cap = self.face(number).1;
                walls.add(cap, number - cap.slot(), tolerance);
            }
        }
        walls
    }

    fn valences(&self) -> Vec<u32> {
        let mut valence = vec![0; self.vertex_count()];
        self.triangles
            .iter()
            .flat_map(|triangle| triangle.vertices)
            .for_each(|vertex| valence[vertex as usize] += 1);
        valence
    }

    fn find_hubs(&mut self, valence: &[u32]) {
        if valence.iter().any(|&count| count > HUB) {
            let busiest = |triangle: &Triangle| {
                triangle
                    .vertices
                    .into_iter()
                    .max_by_key(|&vertex| (valence[vertex as usize], vertex))
            };
            let hub = |triangle| {
                busiest(triangle)
                    .filter(|&vertex| valence[vertex as usize] > HUB)
                    .unwrap_or(NONE)
            };
            self.hubs = self.triangles.iter().map(hub).collect();
        }
    }

    #[inline]
    pub fn is_flat(&self, vertex: u32) -> bool {
        self.flat[vertex as usize]
    }
}

/// Whether the triangles of a vertex, each given by its two sides from there, all clearly face
/// their mean normal and go round it exactly once.
fn goes_round_once(fan: &[[Vector; 2]]) -> bool {
    let normal = |[from, to]: &[Vector; 2]| unit(from.cross(to)).unwrap_or_default();
    let Some(view) = unit(
        fan.iter()
            .map(|sides| normal(sides) * sides[0].angle(&sides[1]))
            .sum(),
    ) else {
        return false;
    };
    let x = perpendicular(&view);
    let seen = |side: &Vector| Point2::new(side.dot(&x), side.dot(&view.cross(&x)));
    fan.iter()
        .all(|sides| normal(sides).dot(&view) > angle::SHALLOW)
        && fan
            .iter()
            .map(|[from, to]| winding_step(seen(from), seen(to), Point2::origin()))
            .sum::<i32>()
            == 1
}

impl Shapes for Surface<'_> {
    fn count(&self) -> usize {
        self.triangles.len()
    }

    #[inline(always)]
    fn corners(&self, shape: usize) -> [Point; 3] {
        let [a, b, c] = self.triangles[shape].vertices;
        [self.point(a), self.point(b), self.point(c)]
    }

    #[inline]
    fn group(&self, shape: usize) -> u32 {
        self.hubs.get(shape).copied().unwrap_or(NONE)
    }
}
