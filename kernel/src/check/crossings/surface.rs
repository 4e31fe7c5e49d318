//! The triangles of a body, with what lets the search skip most pairs of neighbours.

use crate::body::{Body, BodyKind};
use crate::check::duplicates::Repeats;
use crate::collections::{NONE, PARALLEL_THRESHOLD, both};
use crate::geometry::distance::cross_of;
use crate::geometry::pairs::Shapes;
use crate::geometry::polygon::{Projection, width};
use crate::geometry::predicates::winding_step;
use crate::soup::weld::Welder;
use crate::{EdgeKind, Face, Point, Shell, Vector};

/// A vertex with more triangles than this is a hub.
const HUB: u32 = 48;

pub(super) struct Triangle {
    pub vertices: [u32; 3],
    /// Its face's place in [`Surface::faces`].
    pub face: u32,
    /// How far its face strays from a plane.
    pub warp: f32,
}

pub(super) struct Surface<'a> {
    pub points: Vec<Point>,
    pub triangles: Vec<Triangle>,
    /// Each face with the place of its shell.
    pub faces: Vec<(usize, Face<'a>)>,
    flat: Vec<bool>,
    /// The hub of each triangle; empty if there are no hubs.
    hubs: Vec<u32>,
}

impl<'a> Surface<'a> {
    /// Leaves out slivers and second copies of faces, which have rules of their own.
    pub fn new(body: &Body<&'a Shell>, is_watertight: bool, repeats: &Repeats, tolerance: f64) -> Self {
        let mut surface =
            Self { points: Vec::new(), triangles: Vec::new(), faces: Vec::new(), flat: Vec::new(), hubs: Vec::new() };
        let (mut welder, mut irregular) = (Welder::default(), Vec::new());
        for (index, &(shell, _)) in body.shells.iter().enumerate() {
            let mut numbers = vec![0; shell.vertices.capacity()];
            for vertex in shell.vertices() {
                numbers[vertex.slot() as usize] = if body.kind == BodyKind::Surface && body.shells.len() > 1 {
                    welder.index(&mut surface.points, vertex.point())
                } else {
                    surface.points.push(vertex.point());
                    surface.points.len() as u32 - 1
                };
            }
            let odd_edges =
                shell.edges().take_while(|_| !is_watertight).filter(|edge| edge.kind() != EdgeKind::Regular);
            irregular.extend(odd_edges.flat_map(|edge| edge.vertices()).map(|vertex| numbers[vertex.slot() as usize]));
            surface.add_shell(index, shell, &numbers);
        }
        let is_searched = |triangle: &Triangle| {
            let (shell, face) = surface.faces[triangle.face as usize];
            width(&triangle.vertices.map(|vertex| surface.points[vertex as usize])) > tolerance
                && !repeats.is_later_copy(shell, face)
        };
        let searched = || surface.triangles.iter().map(is_searched).collect::<Vec<bool>>();
        let large = surface.triangles.len() >= PARALLEL_THRESHOLD;
        let (flat, searched) = both(large, || surface.flat_vertices(&irregular), searched);
        let mut searched = searched.into_iter();
        surface.triangles.retain(|_| searched.next() == Some(true));
        surface.flat = flat;
        surface.find_hubs();
        surface
    }

    fn add_shell(&mut self, index: usize, shell: &'a Shell, numbers: &[u32]) {
        let mut places = vec![0; shell.faces.capacity()];
        self.faces.reserve(shell.faces.len());
        for face in shell.faces() {
            places[face.slot() as usize] = self.faces.len() as u32;
            self.faces.push((index, face));
        }
        let triangles = shell.collect_triangles(|face, done, out| {
            let warp = if done.corners.len() > 3 {
                face.normal().map_or(0.0, |normal| 2.0 * face.warp(&normal).0)
            } else {
                0.0
            };
            out.extend(done.triangles.iter().map(|triangle| Triangle {
                vertices: triangle.map(|corner| numbers[done.vertices[corner as usize] as usize]),
                face: places[face.slot() as usize],
                warp: warp as f32,
            }));
        });
        if self.triangles.is_empty() { self.triangles = triangles } else { self.triangles.extend(triangles) }
    }

    /// A vertex is flat if, seen along some axis, its triangles all face one way and go round it exactly once. No two
    /// of them can then meet but at their shared sides.
    fn flat_vertices(&self, irregular: &[u32]) -> Vec<bool> {
        // One bit for each direction along each axis that all of a vertex's triangles clearly face.
        let mut facing = vec![0b11_1111u8; self.points.len()];
        irregular.iter().for_each(|&vertex| facing[vertex as usize] = 0);
        for (index, triangle) in self.triangles.iter().enumerate() {
            let normal = cross_of(&self.corners(index));
            let clear = 0.05 * normal.amax();
            let bits =
                (0..3).map(|i| u8::from(normal[i] > clear) << i | u8::from(normal[i] < -clear) << (i + 3)).sum::<u8>();
            triangle.vertices.iter().for_each(|&vertex| facing[vertex as usize] &= bits);
        }
        let views: [Projection; 6] =
            std::array::from_fn(|bit| Projection::along(&Vector::ith(bit % 3, if bit < 3 { 1.0 } else { -1.0 })));
        let mut turns = vec![0i32; self.points.len()];
        for (index, triangle) in self.triangles.iter().enumerate() {
            let corners = self.corners(index);
            for (i, vertex) in triangle.vertices.map(|vertex| vertex as usize).into_iter().enumerate() {
                if let Some(view) = views.get(facing[vertex].trailing_zeros() as usize) {
                    let [own, from, to] = [i, (i + 1) % 3, (i + 2) % 3].map(|corner| view.apply(&corners[corner]));
                    turns[vertex] += winding_step(from, to, own);
                }
            }
        }
        turns.into_iter().map(|count| count == 1).collect()
    }

    fn find_hubs(&mut self) {
        let mut valence = vec![0u32; self.points.len()];
        self.triangles.iter().flat_map(|triangle| triangle.vertices).for_each(|vertex| valence[vertex as usize] += 1);
        if valence.iter().any(|&count| count > HUB) {
            let busiest = |triangle: &Triangle| {
                triangle.vertices.into_iter().max_by_key(|&vertex| (valence[vertex as usize], vertex))
            };
            let hub = |triangle| busiest(triangle).filter(|&vertex| valence[vertex as usize] > HUB).unwrap_or(NONE);
            self.hubs = self.triangles.iter().map(hub).collect();
        }
    }

    #[inline]
    pub fn is_flat(&self, vertex: u32) -> bool {
        self.flat[vertex as usize]
    }
}

impl Shapes for Surface<'_> {
    fn count(&self) -> usize {
        self.triangles.len()
    }

    #[inline]
    fn corners(&self, shape: usize) -> [Point; 3] {
        self.triangles[shape].vertices.map(|vertex| self.points[vertex as usize])
    }

    #[inline]
    fn group(&self, shape: usize) -> u32 {
        self.hubs.get(shape).copied().unwrap_or(NONE)
    }
}
