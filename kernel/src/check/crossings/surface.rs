//! The triangles of a body, with what lets the search skip most pairs of neighbours.

use crate::body::{Body, BodyKind};
use crate::check::duplicates::Repeats;
use crate::collections::{NONE, PARALLEL_THRESHOLD, both, group_by_key};
use crate::geometry::distance::cross_of;
use crate::geometry::pairs::Shapes;
use crate::geometry::polygon::{Projection, width};
use crate::geometry::predicates::winding_step;
use crate::geometry::{perpendicular, unit};
use crate::soup::weld::Welder;
use crate::tolerance::angle;
use crate::triangulate::collect_triangles;
use crate::{EdgeKind, Face, Point, Point2, Shell, Vector};

/// A vertex with more triangles than this is a hub.
const HUB: u32 = 48;

pub(super) struct Triangle {
    pub vertices: [u32; 3],
    /// Its face's index in [`Surface::faces`].
    pub face: u32,
    /// How far its face strays from a plane.
    pub warp: f32,
}

#[derive(Default)]
pub(super) struct Surface<'a> {
    pub points: Vec<Point>,
    pub triangles: Vec<Triangle>,
    /// Each face with the index of its shell.
    pub faces: Vec<(usize, Face<'a>)>,
    flat: Vec<bool>,
    /// The hub of each triangle; empty if there are no hubs.
    hubs: Vec<u32>,
}

impl<'a> Surface<'a> {
    /// Leaves out slivers and second copies of faces, which have rules of their own.
    pub fn new(
        body: &Body<&'a Shell>,
        is_watertight: bool,
        repeats: &Repeats,
        tolerance: f64,
    ) -> Self {
        let mut surface = Self::default();
        let (mut welder, mut irregular) = (Welder::default(), Vec::new());
        for (index, &(shell, _)) in body.shells.iter().enumerate() {
            let mut numbers = vec![0; shell.vertices.capacity()];
            for vertex in shell.vertices() {
                numbers[vertex.slot() as usize] =
                    if body.kind == BodyKind::Surface && body.shells.len() > 1 {
                        welder.index(&mut surface.points, vertex.point())
                    } else {
                        surface.points.push(vertex.point());
                        surface.points.len() as u32 - 1
                    };
            }
            let odd_edges = shell
                .edges()
                .take_while(|_| !is_watertight)
                .filter(|edge| edge.kind() != EdgeKind::Regular);
            irregular.extend(
                odd_edges
                    .flat_map(|edge| edge.vertices())
                    .map(|vertex| numbers[vertex.slot() as usize]),
            );
            surface.add_faces(index, shell, &shell.faces().collect::<Vec<_>>(), &numbers);
        }
        surface.prepared(&irregular, tolerance, |shell, face| {
            !repeats.is_later_copy(shell, face)
        })
    }

    /// Some faces of one shell, in their order. Only at vertices whose faces are all among them can
    /// it be searched.
    pub fn of_faces(shell: &'a Shell, faces: Vec<Face<'a>>, tolerance: f64) -> Self {
        let (mut surface, mut numbers) = (Self::default(), vec![NONE; shell.vertices.capacity()]);
        let mut irregular = Vec::new();
        for half in faces.iter().flat_map(|face| face.half_edges()) {
            let number = &mut numbers[half.origin().slot() as usize];
            if *number == NONE {
                *number = surface.points.len() as u32;
                surface.points.push(half.origin().point());
            }
            irregular.extend(half.twin().is_none().then_some(*number));
        }
        surface.add_faces(0, shell, &faces, &numbers);
        surface.prepared(&irregular, tolerance, |_, _| true)
    }

    fn prepared(
        mut self,
        irregular: &[u32],
        tolerance: f64,
        is_wanted: impl Fn(usize, Face) -> bool + Sync,
    ) -> Self {
        let is_searched = |triangle: &Triangle| {
            let (shell, face) = self.faces[triangle.face as usize];
            width(&triangle.vertices.map(|vertex| self.points[vertex as usize])) > tolerance
                && is_wanted(shell, face)
        };
        let searched = || {
            self.triangles
                .iter()
                .map(is_searched)
                .collect::<Vec<bool>>()
        };
        let large = self.triangles.len() >= PARALLEL_THRESHOLD;
        let (flat, searched) = both(large, || self.flat_vertices(irregular), searched);
        self.flat = flat;
        self.find_flat_hubs(irregular);
        let mut searched = searched.into_iter();
        self.triangles.retain(|_| searched.next() == Some(true));
        self.find_hubs();
        self
    }

    fn add_faces(&mut self, index: usize, shell: &Shell, faces: &[Face<'a>], numbers: &[u32]) {
        let mut indices = vec![0; shell.faces.capacity()];
        self.faces.reserve(faces.len());
        for &face in faces {
            indices[face.slot() as usize] = self.faces.len() as u32;
            self.faces.push((index, face));
        }
        let triangles = collect_triangles(faces, |face, done, out| {
            let warp = if done.corners.len() > 3 {
                face.normal()
                    .map_or(0.0, |normal| 2.0 * face.warp(&normal).0)
            } else {
                0.0
            };
            out.extend(done.triangles.iter().map(|triangle| Triangle {
                vertices: triangle.map(|corner| numbers[done.vertices[corner as usize] as usize]),
                face: indices[face.slot() as usize],
                warp: warp as f32,
            }));
        });
        if self.triangles.is_empty() {
            self.triangles = triangles
        } else {
            self.triangles.extend(triangles)
        }
    }

    /// A vertex is flat if, seen along some axis, its triangles all face one way and go round it
    /// exactly once. No two of them can then meet but at their shared sides.
    fn flat_vertices(&self, irregular: &[u32]) -> Vec<bool> {
        // One bit for each direction along each axis that all of a vertex's triangles clearly face.
        let mut facing = vec![0b11_1111u8; self.points.len()];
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
        let mut turns = vec![0i32; self.points.len()];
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
    fn find_flat_hubs(&mut self, irregular: &[u32]) {
        let mut valence = self.valences();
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
            let hub = fan[0][0] as usize;
            let spokes = |own: &[u32; 3]| {
                [own[1], own[2]].map(|end| self.points[end as usize] - self.points[hub])
            };
            self.flat[hub] = goes_round_once(&fan.iter().map(spokes).collect::<Vec<_>>());
        }
    }

    fn valences(&self) -> Vec<u32> {
        let mut valence = vec![0; self.points.len()];
        self.triangles
            .iter()
            .flat_map(|triangle| triangle.vertices)
            .for_each(|vertex| valence[vertex as usize] += 1);
        valence
    }

    fn find_hubs(&mut self) {
        let valence = self.valences();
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

    #[inline]
    fn corners(&self, shape: usize) -> [Point; 3] {
        self.triangles[shape]
            .vertices
            .map(|vertex| self.points[vertex as usize])
    }

    #[inline]
    fn group(&self, shape: usize) -> u32 {
        self.hubs.get(shape).copied().unwrap_or(NONE)
    }
}
