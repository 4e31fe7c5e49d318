//! A curved item's faces and edges beside its triangles, to carry a change of those over to them.

use brepsmith_kernel::internal::body::Body;
use brepsmith_kernel::internal::math::point_key;
use brepsmith_kernel::internal::repair::{EdgeFate, MendedBody, sew_edges};
use brepsmith_kernel::{Face, HalfEdge, Loop, Point, RepairOptions, Resolution, Shell};

use crate::collections::{Map, Set, group_by_key};
use crate::geometry::brep::Faceted;
use crate::geometry::brep::topology::{bound, oriented_edge};
use crate::geometry::coordinates;
use crate::geometry::{Reader, advanced};
use crate::ifc::IfcFile;
use crate::ifc::write::rewriter::{EdgeLoop, FaceEdit, Sewing};
use crate::schema::Kind;
use crate::step::{Entity, Parsed};

/// A side of a polygon, from one point to the next.
type Side = [[u64; 3]; 2];

/// The id of the edge that each side is part of, and whether it runs the same way.
type EdgeAt = Map<Side, (u64, bool)>;

fn side(from: Point, to: Point) -> Side {
    [point_key(&from), point_key(&to)]
}

fn side_of(half: HalfEdge) -> Side {
    side(half.origin().point(), half.target().point())
}

/// A bound of a face, in the direction that the face follows it.
struct Bound {
    /// The indices of its edges, each with whether it is followed forward.
    uses: Vec<(usize, bool)>,
    sides: Vec<Side>,
}

pub(super) struct Read<'a> {
    pub item: Entity<'a>,
    pub meshed: Faceted<'a>,
    pub resolution: Resolution,
    edges: Vec<Entity<'a>>,
    /// The samples of each edge.
    lines: Vec<Vec<Point>>,
    faces: Vec<(Entity<'a>, Vec<Bound>)>,
}

impl<'a> Read<'a> {
    /// `None` unless all of it can be read.
    pub fn new(file: &'a IfcFile, item: Entity<'a>) -> Option<Self> {
        let (meshed, resolution) = file
            .subject(item)
            .within_budget(advanced::mesh)
            .ok()
            .filter(|(read, _)| read.faults.is_empty())?;
        let faces: Vec<Entity> = meshed
            .shells
            .iter()
            .flat_map(|shell| shell.first().existing())
            .collect();
        let mut read = Self {
            item,
            meshed,
            resolution,
            edges: Vec::new(),
            lines: Vec::new(),
            faces: Vec::new(),
        };
        let (mut reader, mut indices) = (file.subject(item).reader(&resolution), Map::default());
        for face in faces {
            let bounds = face
                .first()
                .existing()
                .map(|each| read.bound(each, &mut reader, &mut indices));
            let bounds = bounds.collect::<Parsed<_>>().ok()?;
            read.faces.push((face, bounds));
        }
        Some(read)
    }

    fn bound(
        &mut self,
        each: Entity<'a>,
        reader: &mut Reader<'a>,
        indices: &mut Map<u64, usize>,
    ) -> Parsed<Bound> {
        let ((ring, is_forward), mut uses, mut points) = (bound(each)?, Vec::new(), Vec::new());
        match ring.kind() {
            Kind::PolyLoop => {
                points = ring
                    .first()
                    .map(|corner| coordinates::point(corner.entity()?))?
            }
            Kind::EdgeLoop => {
                for oriented in ring.first().entities()? {
                    let (edge, forward) = oriented_edge(oriented)?;
                    let index = *indices.entry(edge.id).or_insert(self.edges.len());
                    if index == self.edges.len() {
                        self.lines.push(advanced::samples(reader, edge)?);
                        self.edges.push(edge);
                    }
                    uses.push((index, forward));
                    let line = self.lines[index].iter();
                    if forward {
                        points.extend(line)
                    } else {
                        points.extend(line.rev())
                    }
                }
            }
            _ => {}
        }
        let side = |pair: &[Point]| {
            if is_forward {
                side(pair[0], pair[1])
            } else {
                side(pair[1], pair[0])
            }
        };
        Ok(Bound {
            uses,
            sides: points.windows(2).map(side).collect(),
        })
    }

    /// How to join its edges.
    pub fn sewing(&self, file: &IfcFile, options: &RepairOptions) -> Sewing {
        let edges_of = |bounds: &[Bound]| {
            bounds
                .iter()
                .flat_map(|own| &own.uses)
                .map(|(edge, _)| *edge)
                .collect()
        };
        let faces: Vec<Vec<usize>> = self
            .faces
            .iter()
            .map(|(_, bounds)| edges_of(bounds))
            .collect();
        let (fates, slivers) = sew_edges(
            &self.lines,
            &faces,
            file.precision_of(self.item.id),
            options,
        );
        let mut sewing = Sewing {
            faces: slivers
                .into_iter()
                .map(|face| self.faces[face].0.id)
                .collect(),
            ..Sewing::default()
        };
        let ends = |edge: usize| {
            self.edges[edge]
                .attributes::<2>()
                .map(|end| end.id().unwrap_or_default())
        };
        let mut joined = Vec::new();
        for (edge, fate) in fates.into_iter().enumerate() {
            let heir = match fate {
                EdgeFate::Kept => continue,
                EdgeFate::Collapsed => {
                    joined.push(ends(edge));
                    None
                }
                EdgeFate::Replaced(heir, agrees) => {
                    joined.extend([0, 1].map(|end| {
                        [
                            ends(edge)[end],
                            ends(heir)[if agrees { end } else { 1 - end }],
                        ]
                    }));
                    Some((self.edges[heir].id, agrees))
                }
            };
            sewing.edges.insert(self.edges[edge].id, heir);
        }
        sewing.vertices = leaders(&joined);
        sewing
    }

    /// The faces of each shell of some bodies, which are its triangles turned and sorted. `None` if
    /// a new face does not run along whole edges.
    pub fn faces_of(
        &self,
        file: &'a IfcFile,
        bodies: &[MendedBody],
        lids: &[MendedBody],
    ) -> Option<Vec<Vec<FaceEdit<'a>>>> {
        let by_id: Map<u64, _> = self.faces.iter().map(|face| (face.0.id, face)).collect();
        let mut edge_at = Map::default();
        for (edge, line) in self.edges.iter().zip(&self.lines) {
            for pair in line.windows(2) {
                edge_at.insert(side(pair[0], pair[1]), (edge.id, true));
                edge_at.insert(side(pair[1], pair[0]), (edge.id, false));
            }
        }
        let (mut reader, mut placed) = (
            file.subject(self.item).reader(&self.resolution),
            Set::default(),
        );
        let faces = |shell: &Shell| {
            let mut faces = Vec::new();
            for own in group_by_key(shell.faces().map(|face| (face.source(), face))) {
                if own[0].source() == Body::NEW_FACE {
                    faces.extend(own.into_iter().map(|face| planar(face, &edge_at)));
                } else if placed.insert(own[0].source()) {
                    let (face, bounds) = by_id.get(&own[0].source())?;
                    faces.push(following(*face, bounds, &own, &edge_at, &mut reader));
                }
            }
            faces.into_iter().collect()
        };
        let all = bodies
            .iter()
            .flat_map(|own| own.body.iter())
            .map(faces)
            .collect();
        let lids = lids.iter().flat_map(|own| own.body.iter());
        placed.extend(lids.flat_map(Shell::faces).map(Face::source));
        // A face with no triangles would be lost.
        (placed.len() == by_id.len()).then_some(all)?
    }
}

/// The least id that each other one is joined to, through any number of pairs.
fn leaders(pairs: &[[u64; 2]]) -> Map<u64, u64> {
    let mut leaders = Map::default();
    let top = |leaders: &Map<u64, u64>, id: u64| {
        std::iter::successors(Some(id), |id| leaders.get(id).copied())
            .last()
            .unwrap_or(id)
    };
    for pair in pairs {
        let [a, b] = pair.map(|id| top(&leaders, id));
        leaders.extend((a != b).then_some((a.max(b), a.min(b))));
    }
    leaders.keys().map(|&id| (id, top(&leaders, id))).collect()
}

/// An old face, with its bounds running as those of its triangles do. If any is turned, its sense
/// is set by them too: exporters that get the one wrong often have the other right.
fn following<'a>(
    face: Entity<'a>,
    bounds: &[Bound],
    triangles: &[Face],
    edge_at: &EdgeAt,
    reader: &mut Reader<'a>,
) -> Option<FaceEdit<'a>> {
    let sides: Set<Side> = triangles
        .iter()
        .flat_map(|own| own.half_edges())
        .map(side_of)
        .collect();
    let is_backward = |own: &Bound| {
        let along = |&[from, to]: &Side| {
            i64::from(sides.contains(&[from, to])) - i64::from(sides.contains(&[to, from]))
        };
        own.sides.iter().map(along).sum::<i64>() < 0
    };
    let turned: Vec<usize> = (0..bounds.len())
        .filter(|&index| is_backward(&bounds[index]))
        .collect();
    let mut sense = || {
        let largest = triangles
            .iter()
            .max_by(|a, b| a.area().total_cmp(&b.area()))?;
        let corners = largest.vertices().map(|vertex| vertex.point());
        let middle = corners
            .clone()
            .map(|point| point.coords)
            .sum::<brepsmith_kernel::Vector>()
            / corners.count() as f64;
        let all = triangles
            .iter()
            .flat_map(|own| own.vertices())
            .map(|vertex| vertex.point());
        let points: Vec<Point> = [middle.into()].into_iter().chain(all).collect();
        Some(
            advanced::surface_normal(reader, face, &points)
                .ok()?
                .dot(&largest.normal()?)
                > 0.0,
        )
    };
    // A face with no edge, or only a seam, has no bound to show that it was turned.
    let stated = face.attributes::<3>()[2].flag();
    let sense = sense().filter(|same| !turned.is_empty() || stated != Some(*same));
    let holes = triangles
        .iter()
        .flat_map(|own| own.loops().skip(bounds.len()));
    let new_holes = holes
        .map(|ring| edge_loop(ring, edge_at))
        .collect::<Option<_>>()?;
    Some(FaceEdit::Old {
        face,
        turned,
        sense,
        new_holes,
    })
}

/// The edges that a loop runs along, if it runs along edges alone.
fn edge_loop(ring: Loop, edge_at: &EdgeAt) -> Option<EdgeLoop> {
    let uses = ring
        .half_edges()
        .map(|half| edge_at.get(&side_of(half)).copied());
    let mut uses: EdgeLoop = uses.collect::<Option<_>>()?;
    uses.dedup();
    uses.truncate(uses.len() - usize::from(uses.len() > 1 && uses.first() == uses.last()));
    Some(uses)
}

fn planar<'a>(face: Face, edge_at: &EdgeAt) -> Option<FaceEdit<'a>> {
    let loops = face
        .loops()
        .map(|ring| edge_loop(ring, edge_at))
        .collect::<Option<_>>()?;
    Some(FaceEdit::Planar(
        face.vertices().next()?.point(),
        face.normal()?,
        loops,
    ))
}
