//! An operand as the predicates see it: triangles, made only of the faces that are asked for.
//!
//! The host's vertices are nudged in or out by more than rounding and far less than any tolerance.
//! Faces that are flush then clear or cross each other all over, and not in patches as their
//! roundings fall. The nudge only decides what crosses; no point of a result is moved by it.

use std::cell::OnceCell;
use std::ops::Range;

use crate::collections::NONE;
use crate::draft::sides_of;
use crate::geometry::predicates::orient2d;
use crate::geometry::tree::Tree;
use crate::geometry::unit;
use crate::shell::Link;
use crate::triangulate::Triangulator;
use crate::{Bounds, Face, Point, Shell, Vector, Vertex};

/// The direction out of a vertex is improved this often. Most need no improving.
const MOST_STEPS: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Triangle {
    /// The slots of its vertices.
    pub vertices: [u32; 3],
    /// Where they are, nudged.
    pub corners: [Point; 3],
    /// Whether the side that leaves each is a diagonal of the face, and not an edge.
    pub is_diagonal: [bool; 3],
    /// The slot of its face.
    pub face: u32,
    /// Whether its corners are exactly in one line, so that it has no plane.
    pub is_line: bool,
}

impl Triangle {
    fn new(vertices: [u32; 3], corners: [Point; 3], is_diagonal: [bool; 3], face: u32) -> Self {
        let [a, b, c] = corners;
        let is_line = orient2d(a.xy(), b.xy(), c.xy()) == 0.0
            && orient2d(a.yz(), b.yz(), c.yz()) == 0.0
            && orient2d(a.zx(), b.zx(), c.zx()) == 0.0;
        Self {
            vertices,
            corners,
            is_diagonal,
            face,
            is_line,
        }
    }
}

pub(super) struct Operand<'a> {
    pub shell: &'a Shell,
    pub is_tool: bool,
    /// How far its vertices are nudged outward.
    nudge: f64,
    /// The box around it, nudged.
    pub bounds: Bounds,
    pub triangles: Vec<Triangle>,
    /// The triangles of each face, by slot, once it has them.
    spans: Vec<Range<u32>>,
    /// For each vertex its index in `nudged`, and for each face in `normals`, once it has one.
    vertex_entries: Vec<u32>,
    face_entries: Vec<u32>,
    nudged: Vec<Point>,
    normals: Vec<Vector>,
    /// The box of each face, by slot.
    boxes: Vec<Bounds>,
    tree: OnceCell<Tree>,
    triangulator: Triangulator,
}

impl<'a> Operand<'a> {
    pub fn new(shell: &'a Shell, is_tool: bool, nudge: f64) -> Self {
        let (mut boxes, mut bounds) = (vec![Bounds::EMPTY; shell.faces.slots()], Bounds::EMPTY);
        for face in shell.faces() {
            let rings = face.loops().map(|ring| Bounds::around(ring.points()));
            let own = rings.fold(Bounds::EMPTY, |all, ring| all.union(&ring));
            boxes[face.slot() as usize] = own.grown(2.0 * nudge.abs());
            bounds = bounds.union(&boxes[face.slot() as usize]);
        }
        let entries = |count| vec![NONE; if nudge == 0.0 { 0 } else { count }];
        Self {
            shell,
            is_tool,
            nudge,
            bounds,
            triangles: Vec::new(),
            spans: vec![NONE..NONE; boxes.len()],
            vertex_entries: entries(shell.vertices.slots()),
            face_entries: entries(boxes.len()),
            nudged: Vec::new(),
            normals: Vec::new(),
            boxes,
            tree: OnceCell::new(),
            triangulator: Triangulator::default(),
        }
    }

    /// The slot and the box of each face that meets another box.
    pub fn faces_within(&self, other: &Bounds) -> Vec<(u32, Bounds)> {
        let boxes = (0..).zip(self.boxes.iter().copied());
        boxes.filter(|(_, own)| own.intersects(other)).collect()
    }

    /// The slots of those faces, and perhaps of a few more. For many boxes this is the faster.
    pub fn search(&self, other: &Bounds) -> Vec<u32> {
        let (boxes, mut found) = (&self.boxes, Vec::new());
        let tree = self
            .tree
            .get_or_init(|| Tree::new(boxes.len(), |i| boxes[i]));
        tree.overlapping(other, |slot| found.push(slot as u32));
        found.retain(|&slot| boxes[slot as usize].intersects(other));
        found
    }

    /// Where a vertex really is.
    pub fn point(&self, slot: u32) -> Point {
        self.shell.vertices[Link::to_slot(slot as usize)].point
    }

    /// Where the predicates see it.
    pub fn nudged(&mut self, slot: u32) -> Point {
        match self.vertex_entries.get(slot as usize) {
            None => self.point(slot),
            Some(&NONE) => {
                let vertex = Vertex::at(self.shell, Link::to_slot(slot as usize));
                let point = vertex.point() + self.way_out(vertex) * self.nudge;
                self.vertex_entries[slot as usize] = self.nudged.len() as u32;
                self.nudged.push(point);
                point
            }
            Some(&entry) => self.nudged[entry as usize],
        }
    }

    /// A unit vector that is in front of all faces at a vertex, if one is. It is the point of their
    /// normals' hull that is nearest to zero, approached as by Gilbert (1966).
    fn way_out(&mut self, vertex: Vertex) -> Vector {
        let faces = vertex.first().clockwise().map(|half| half.face());
        let mut sum = Vector::zeros();
        let mut count = 0.0;
        for face in faces.clone() {
            let entry = &mut self.face_entries[face.slot() as usize];
            if *entry == NONE {
                *entry = self.normals.len() as u32;
                self.normals.push(face.normal().unwrap_or_default());
            }
            (sum, count) = (sum + self.normals[*entry as usize], count + 1.0);
        }
        let normal = |face: Face| self.normals[self.face_entries[face.slot() as usize] as usize];
        let normals = faces.map(normal).filter(|own| *own != Vector::zeros());
        let mut way = sum / count;
        for _ in 0..MOST_STEPS {
            let worst = normals
                .clone()
                .min_by(|a, b| a.dot(&way).total_cmp(&b.dot(&way)));
            let Some(worst) = worst.filter(|own| own.dot(&way) < way.norm_squared() / 2.0) else {
                break;
            };
            let step = worst - way;
            way -= step * (way.dot(&step) / step.norm_squared());
        }
        unit(way).unwrap_or_default()
    }

    /// The indices of the triangles of the face in a slot.
    pub fn triangulate(&mut self, slot: u32) -> Range<u32> {
        if self.spans[slot as usize].start == NONE {
            let first = self.triangles.len() as u32;
            let mut done = std::mem::take(&mut self.triangulator);
            let (face, mut edges) = (Face::at(self.shell, Link::to_slot(slot as usize)), 0);
            done.run(face);
            for (own, vertices) in done.triangles.iter().zip(done.slot_triangles()) {
                let is_diagonal = [0, 1, 2].map(|i| {
                    let [from, to] = [i, (i + 1) % 3].map(|end| done.corners[own[end] as usize]);
                    self.shell.half_edges[from].next != to
                });
                edges += is_diagonal.iter().filter(|is| !**is).count();
                self.add(vertices, is_diagonal, slot);
            }
            // An edge that the face runs along both ways may be in no triangle, and yet be crossed.
            if edges < done.corners.len() {
                sides_of(face).for_each(|(a, b)| self.add([a, b, b], [false; 3], slot));
            }
            self.triangulator = done;
            self.spans[slot as usize] = first..self.triangles.len() as u32;
        }
        self.spans[slot as usize].clone()
    }

    fn add(&mut self, vertices: [u32; 3], is_diagonal: [bool; 3], face: u32) {
        let corners = vertices.map(|vertex| self.nudged(vertex));
        self.triangles
            .push(Triangle::new(vertices, corners, is_diagonal, face));
    }
}
