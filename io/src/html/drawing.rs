//! An item's geometry in the form that the page draws, and the parts of it that each finding marks.

use std::collections::VecDeque;

use base64::Engine;
use brepsmith_kernel::{
    Bounds, Edge, Element, Face, FaceKey, HalfEdge, Point, Shell, Vertex, VertexKey,
};
use serde::Serialize;

use crate::collections::{Map, Set};
use crate::report::FindingReport;

/// Of an item with more faces, only those around its faults are drawn, so that the page still opens
/// and turns.
pub(super) const MOST_FACES: usize = 250_000;

/// The arrays are little-endian, in base 64. Faces and edges are numbered through all shells.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Drawing {
    centre: [f64; 3],
    /// Three `f64` each, from `centre`. An `f32` would lose a gap of microns in an item of many
    /// metres.
    points: String,
    /// Three `u32` each: its points.
    triangles: String,
    /// One `u32` for each triangle: its face.
    faces: String,
    /// Two `u32` each: its points.
    edges: String,
    /// Where the edges of each shell end.
    shell_ends: Vec<usize>,
    faces_left_out: usize,
}

/// What a finding is about, in the numbers of its item's [`Drawing`].
#[derive(Clone, Default, Serialize)]
pub(super) struct Marks {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    shells: Vec<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    faces: Vec<u32>,
    /// Pairs of points: edges at fault, and the sides of loops and faces at fault.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    lines: Vec<u32>,
}

impl Drawing {
    /// The drawing, unless there is no face, and the marks of each finding.
    pub fn of(
        mut shells: Vec<Shell>,
        findings: &[FindingReport],
        most_faces: usize,
    ) -> (Option<Self>, Vec<Marks>) {
        // Sources become the numbers of the faces, which is how triangles tell their face.
        let mut count = 0;
        for shell in &mut shells {
            shell.map_sources(|_| {
                count += 1;
                count - 1
            });
        }
        let count = count as usize;
        let shown = if count > most_faces {
            around(&shells, findings, count, most_faces)
        } else {
            vec![true; count]
        };

        let mut points = Points::default();
        let (mut triangles, mut faces, mut edges, mut shell_ends) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (shell_index, shell) in shells.iter().enumerate() {
            let (mesh, vertices) = (shell.triangulate(), shell.vertices().collect::<Vec<_>>());
            for (corners, &face) in mesh
                .triangles()
                .iter()
                .zip(mesh.sources())
                .filter(|(_, f)| shown[**f as usize])
            {
                triangles.extend(
                    corners.map(|corner| points.number(shell_index, vertices[corner as usize])),
                );
                faces.push(face as u32);
            }
            for edge in shell
                .edges()
                .filter(|edge| edge.faces().any(|face| shown[face.source() as usize]))
            {
                edges.extend(
                    edge.vertices()
                        .map(|vertex| points.number(shell_index, vertex)),
                );
            }
            shell_ends.push(edges.len() / 2);
        }
        let marks = findings
            .iter()
            .map(|finding| Marks::of(finding, &shells, &mut points))
            .collect();

        let faces_left_out = shown.iter().filter(|shown| !**shown).count();
        (
            Self::pack(
                &points.list,
                [triangles, faces, edges],
                shell_ends,
                faces_left_out,
            ),
            marks,
        )
    }

    /// A polyline, as a shell of edges alone that each finding marks.
    pub fn of_polyline(points: &[Point], findings: &[FindingReport]) -> (Option<Self>, Vec<Marks>) {
        let edges: Vec<u32> = (1..points.len() as u32)
            .flat_map(|end| [end - 1, end])
            .collect();
        let (shell_ends, whole) = (
            vec![edges.len() / 2],
            Marks {
                shells: vec![0],
                ..Marks::default()
            },
        );
        (
            Self::pack(points, [Vec::new(), Vec::new(), edges], shell_ends, 0),
            vec![whole; findings.len()],
        )
    }

    fn pack(
        points: &[Point],
        lists: [Vec<u32>; 3],
        shell_ends: Vec<usize>,
        faces_left_out: usize,
    ) -> Option<Self> {
        let centre = Bounds::from_points(points.iter().copied())?.center();
        let offsets = points
            .iter()
            .flat_map(|point| <[f64; 3]>::from(point - centre));
        let points = encode(offsets.flat_map(f64::to_le_bytes));
        let [triangles, faces, edges] =
            lists.map(|numbers| encode(numbers.into_iter().flat_map(u32::to_le_bytes)));
        Some(Self {
            centre: centre.into(),
            points,
            triangles,
            faces,
            edges,
            shell_ends,
            faces_left_out,
        })
    }
}

impl Marks {
    fn of(finding: &FindingReport, shells: &[Shell], points: &mut Points) -> Self {
        let mut marks = Self::default();
        for &(shell_index, element) in &finding.elements {
            let Some(shell) = shells.get(shell_index) else {
                continue;
            };
            let ends = |half: HalfEdge<'_>| [half.origin().key(), half.target().key()];
            let lines: Vec<VertexKey> = match element {
                Element::Shell => {
                    marks.shells.push(shell_index);
                    continue;
                }
                Element::Face(key) => {
                    marks
                        .faces
                        .extend(shell.face(key).map(|face| face.source() as u32));
                    shell
                        .face(key)
                        .into_iter()
                        .flat_map(Face::half_edges)
                        .flat_map(ends)
                        .collect()
                }
                Element::Loop(key) => shell
                    .loop_(key)
                    .into_iter()
                    .flat_map(|ring| ring.half_edges())
                    .flat_map(ends)
                    .collect(),
                Element::Edge(key) => shell
                    .edge(key)
                    .into_iter()
                    .flat_map(Edge::vertices)
                    .map(Vertex::key)
                    .collect(),
                // A vertex is the finding's own point.
                _ => continue,
            };
            let vertices = lines.into_iter().filter_map(|key| shell.vertex(key));
            marks
                .lines
                .extend(vertices.map(|vertex| points.number(shell_index, vertex)));
        }
        marks
    }
}

/// The vertices that are drawn, numbered as they are first used.
#[derive(Default)]
struct Points {
    list: Vec<Point>,
    numbers: Map<(usize, VertexKey), u32>,
}

impl Points {
    fn number(&mut self, shell: usize, vertex: Vertex) -> u32 {
        *self
            .numbers
            .entry((shell, vertex.key()))
            .or_insert_with(|| {
                self.list.push(vertex.point());
                self.list.len() as u32 - 1
            })
    }
}

/// Which of the `count` faces to show: `most` of them, spreading from the faults across edges.
fn around(shells: &[Shell], findings: &[FindingReport], count: usize, most: usize) -> Vec<bool> {
    let elements = findings.iter().flat_map(|finding| &finding.elements);
    let mut queue: VecDeque<Face> = elements
        .filter_map(|&(shell_index, element)| Some(faces_at(shells.get(shell_index)?, element)))
        .flatten()
        .collect();
    // What is not joined to a fault fills any room that is left.
    let mut others = shells.iter().flat_map(Shell::faces);
    let (mut shown, mut room, mut crossed) = (vec![false; count], most, Set::default());
    while let Some(face) = queue
        .pop_front()
        .or_else(|| others.next())
        .filter(|_| room > 0)
    {
        if !std::mem::replace(&mut shown[face.source() as usize], true) {
            room -= 1;
            // Each edge is crossed once, however many faces it has. Its first face tells its shell.
            let is_new =
                |edge: &Edge| crossed.insert((edge.faces().next().map(Face::source), edge.key()));
            queue.extend(
                face.half_edges()
                    .filter_map(HalfEdge::edge)
                    .filter(is_new)
                    .flat_map(Edge::faces),
            );
        }
    }
    shown
}

fn faces_at(shell: &Shell, element: Element) -> Vec<Face<'_>> {
    let face = |key: FaceKey| shell.face(key).into_iter().collect();
    match element {
        Element::Face(key) => face(key),
        Element::Loop(key) => shell
            .loop_(key)
            .map(|ring| ring.face())
            .into_iter()
            .collect(),
        Element::Edge(key) => shell.edge(key).into_iter().flat_map(Edge::faces).collect(),
        Element::Vertex(key) => shell
            .vertex(key)
            .into_iter()
            .flat_map(Vertex::faces)
            .collect(),
        _ => shell.faces().take(1).collect(),
    }
}

fn encode(bytes: impl Iterator<Item = u8>) -> String {
    base64::engine::general_purpose::STANDARD.encode(bytes.collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use brepsmith_kernel::Rule;

    use super::*;

    /// A row of 100 unit squares along x, far from the origin, with a finding on the one at x = 70.
    fn strip(most_faces: usize) -> (Drawing, Marks) {
        let square = |x: f64| {
            [
                [x, 5e6, 0.0],
                [x + 1.0, 5e6, 0.0],
                [x + 1.0, 5e6, 1.0],
                [x, 5e6, 1.0],
            ]
        };
        let shell = Shell::from_polygons((0..100).map(|x| square(x.into()))).unwrap();
        let mut finding = FindingReport::plain(
            Rule::NonPlanarFace,
            String::new(),
            Vec::new(),
            Point::origin(),
        );
        finding
            .elements
            .push((0, Element::Face(shell.faces().nth(70).unwrap().key())));
        let (drawing, mut marks) = Drawing::of(vec![shell], &[finding], most_faces);
        (drawing.unwrap(), marks.remove(0))
    }

    fn coordinates(drawing: &Drawing) -> Vec<f64> {
        let bytes = base64::engine::general_purpose::STANDARD
            .decode(&drawing.points)
            .unwrap();
        bytes
            .chunks(8)
            .map(|bytes| f64::from_le_bytes(bytes.try_into().unwrap()))
            .collect()
    }

    #[test]
    fn points_are_recentred_and_marks_name_them() {
        let (drawing, marks) = strip(MOST_FACES);
        assert_eq!(
            (drawing.centre, drawing.faces_left_out),
            ([50.0, 5e6, 0.5], 0)
        );
        let xs: Vec<f64> = marks
            .lines
            .iter()
            .map(|&point| coordinates(&drawing)[3 * point as usize])
            .collect();
        assert_eq!(
            (marks.faces, xs),
            (
                vec![70],
                vec![20.0, 21.0, 21.0, 21.0, 21.0, 20.0, 20.0, 20.0]
            )
        );
    }

    #[test]
    fn a_large_item_keeps_the_faces_around_its_fault() {
        let (drawing, _) = strip(5);
        assert_eq!((drawing.centre[0], drawing.faces_left_out), (70.5, 95));
        assert_eq!(coordinates(&drawing).len(), 12 * 3);
    }
}
