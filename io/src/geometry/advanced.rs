//! Faces with curved surfaces or edges, as in IfcAdvancedBrep and MANIFOLD_SOLID_BREP.
//!
//! Each edge is sampled once for both its faces, so the triangles of a closed shell are watertight.

use brepsmith_kernel::internal::modelling::{Modeller, Trimmed};
use brepsmith_kernel::{Bounds, Error, Point, Shell, ShellBuilder, Surface, TrimmedFace, Vector};
use rayon::prelude::*;

use super::Reader;
use crate::collections::{Map, Set};
use crate::fault::Fault;
use crate::geometry::brep::Faceted;
use crate::geometry::brep::topology::{
    bound, is_flat, is_line, oriented, oriented_edge, vertex_point,
};
use crate::geometry::coordinates::point;
use crate::schema::{Family, Kind};
use crate::step::{Blame, Entity, Parsed, Value};

/// Each edge is this many edges in a [`skeleton`].
pub(crate) const SKELETON_PARTS: usize = 3;

/// So many faces are triangulated at once, on all threads unless only a few are curved.
const BATCH: usize = 64;
const FEW: usize = 4;

/// The item's shells as polygons. Those of one face share its id as their source.
pub(crate) fn mesh<'a>(reader: &mut Reader<'a>, item: Entity<'a>) -> Parsed<Faceted<'a>> {
    read(reader, item, false)
}

/// Shells with the item's own topology: one face for each face, whatever its surface. Each edge has
/// two more vertices, since the kernel's edges cannot be closed or share both ends.
pub(crate) fn skeleton<'a>(reader: &mut Reader<'a>, item: Entity<'a>) -> Parsed<Faceted<'a>> {
    read(reader, item, true)
}

/// Roughly the box of an item, found without meshing it: that of its vertices, its closed edges,
/// and the spheres and tori that it has faces on.
pub(crate) fn extent<'a>(reader: &mut Reader<'a>, item: Entity<'a>) -> Option<Bounds> {
    let (mut points, mut seen) = (Vec::new(), Set::default());
    let mut pending = vec![item];
    while let Some(entity) = pending.pop() {
        match entity.kind() {
            _ if !seen.insert(entity.id) => {}
            Kind::CartesianPoint => points.extend(point(entity)),
            Kind::EdgeCurve => {
                let [start, end, curve] = entity.attributes();
                pending.extend([start, end].into_iter().flat_map(Value::entity));
                if start.id() == end.id()
                    && let Ok(curve) = curve.entity().and_then(|own| reader.curve(own))
                {
                    let [first, last] = curve.range();
                    let at = |quarter| first + (last - first) * f64::from(quarter) / 4.0;
                    points.extend((0..4).map(|quarter| curve.point(at(quarter))));
                }
            }
            Kind::SphericalSurface | Kind::ToroidalSurface => {
                let [position, radius] = entity.attributes();
                if let (Ok(frame), Ok(radius)) = (reader.axes(position), radius.real()) {
                    points.extend([radius, -radius].map(|x| frame * Point::new(x, 0.0, 0.0)));
                }
            }
            kind if matches!(kind.family(), Family::Brep | Family::Topology) => {
                pending.extend(entity.references().filter(|_| !kind.is_tessellated()))
            }
            _ => {}
        }
    }
    Bounds::from_points(points)
}

/// The points of an edge from its start to its end, as [`mesh`] has them.
pub(crate) fn samples<'a>(reader: &mut Reader<'a>, edge: Entity<'a>) -> Parsed<Vec<Point>> {
    let mut mesher = Mesher::new(reader, false);
    let vertices = mesher.edge(edge)?;
    Ok(mesher.points(&vertices))
}

/// The normal of a face's surface at the first of some points of the face.
pub(crate) fn surface_normal<'a>(
    reader: &mut Reader<'a>,
    face: Entity<'a>,
    points: &[Point],
) -> Parsed<Vector> {
    let surface = face.attributes::<2>()[1].entity()?;
    if surface.kind() == Kind::Plane {
        return Ok(reader.axes(surface.first())? * Vector::z());
    }
    let read = reader.surface(surface, points)?;
    reader.modeller.normal_near(points, &read).blame(surface)
}

pub(super) fn mesh_lone_face<'a>(reader: &mut Reader<'a>, face: Entity<'a>) -> Parsed<Shell> {
    let mut faults = Vec::new();
    let shell = stitch_faces(reader, vec![Ok(face)], false, &mut faults);
    faults.pop().map_or(Ok(shell), Err)
}

fn read<'a>(reader: &mut Reader<'a>, item: Entity<'a>, skeletal: bool) -> Parsed<Faceted<'a>> {
    let read = Faceted::of_shells(item, |shell, faults| {
        let faces = shell.first().list()?.into_iter().map(Value::entity);
        Ok(stitch_faces(reader, faces.collect(), skeletal, faults))
    })?;
    Ok(Faceted {
        curved: true,
        ..read
    })
}

fn stitch_faces<'a>(
    reader: &mut Reader<'a>,
    faces: Vec<Parsed<Entity<'a>>>,
    skeletal: bool,
    faults: &mut Vec<Fault>,
) -> Shell {
    let mut mesher = Mesher::new(reader, skeletal);
    for batch in faces.chunks(BATCH) {
        let read = batch.iter().map(|face| mesher.read_face(face.clone()?));
        let read: Vec<Parsed<Face>> = read.collect();
        let trim = |face: &Parsed<Face>| {
            let trimmed = face.as_ref().ok()?.trimmed()?;
            Some(Modeller::trim(&mesher.builder, &trimmed))
        };
        let trimmed: Vec<_> = match read
            .iter()
            .flatten()
            .filter(|own| own.surface.is_some())
            .count()
        {
            ..FEW => read.iter().map(trim).collect(),
            _ => read.par_iter().map(trim).collect(),
        };
        for (face, trimmed) in read.into_iter().zip(trimmed) {
            faults.extend(face.and_then(|face| mesher.add(face, trimmed)).err());
        }
        // The rest is not built, since the whole shape will be refused.
        if let Some(face) = batch.iter().flatten().next()
            && let Err(fault) = mesher.reader.afford(mesher.triangles, *face)
        {
            faults.push(fault);
            break;
        }
    }
    mesher.builder.build()
}

/// A face whose edges have been sampled.
struct Face<'a> {
    entity: Entity<'a>,
    /// The vertices of each, and whether it is labelled as the outline.
    loops: Vec<(Vec<usize>, bool)>,
    /// Unless it is a polygon, and whether the face has the same sense.
    surface: Option<(Entity<'a>, Surface, bool)>,
}

impl Face<'_> {
    fn trimmed(&self) -> Option<TrimmedFace<'_>> {
        let (_, surface, same_sense) = self.surface.as_ref()?;
        let mut face = TrimmedFace::new(surface);
        for (ring, is_outline) in &self.loops {
            face = match is_outline {
                true => face.with_outline(ring.iter().copied()),
                false => face.with_loop(ring.iter().copied()),
            };
        }
        Some(if *same_sense { face } else { face.reversed() })
    }
}

struct Mesher<'r, 'a> {
    reader: &'r mut Reader<'a>,
    skeletal: bool,
    builder: ShellBuilder,
    /// The vertices of each edge from its start to its end.
    edges: Map<u64, Vec<usize>>,
    /// How many the curved faces so far have.
    triangles: u64,
}

impl<'r, 'a> Mesher<'r, 'a> {
    fn new(reader: &'r mut Reader<'a>, skeletal: bool) -> Self {
        let mut builder = ShellBuilder::new(reader.modeller.resolution);
        if !skeletal {
            // Some exporters give each face its own copy of an edge.
            builder = builder.with_gap(reader.gap);
        }
        Self {
            reader,
            skeletal,
            builder,
            edges: Map::default(),
            triangles: 0,
        }
    }

    fn read_face(&mut self, face: Entity<'a>) -> Parsed<Face<'a>> {
        let (entity, is_kept) = oriented(face)?;
        if !entity.kind().is_face() {
            return Err(entity.is_not("a face"));
        }
        let [bounds, surface, same_sense] = entity.attributes();
        let (bounds, surface) = (bounds.entities()?, surface.optional_entity()?);
        let mut loops = Vec::new();
        for each in bounds {
            let (ring, forward) = bound(each)?;
            let mut corners = self.ring(ring)?;
            if forward != is_kept {
                corners.reverse();
            }
            loops.push((corners, each.kind() == Kind::FaceOuterBound));
        }
        let surface = match surface.filter(|own| !self.skeletal && !is_flat(*own)) {
            Some(own) => {
                let near = self.points(loops.iter().flat_map(|(ring, _)| ring));
                let surface = self.reader.surface(own, &near)?;
                Some((own, surface, self.reader.sense(same_sense) == is_kept))
            }
            None => None,
        };
        Ok(Face {
            entity,
            loops,
            surface,
        })
    }

    /// Adds a face, with the triangles that it was `trimmed` to if it is curved.
    fn add(&mut self, face: Face, trimmed: Option<Result<Trimmed, Error>>) -> Parsed<()> {
        let entity = face.entity;
        match face.surface.zip(trimmed) {
            Some(((surface, ..), Err(Error::OffSurface))) => {
                let fault = entity.fault(format_args!("its edges are not on {surface}"));
                let warning = fault.so("it is spanned between them").as_warning();
                self.reader.faults.push(warning);
            }
            Some(((surface, ..), trimmed)) => {
                let trimmed = blame(trimmed, entity, surface)?;
                self.triangles += trimmed.size() as u64;
                Modeller::add_trimmed(&mut self.builder, trimmed, entity.id);
                return Ok(());
            }
            None => {}
        }
        let loops = face.loops.into_iter().map(|(ring, _)| ring);
        let loops: Vec<_> = loops.filter(|ring| !ring.is_empty()).collect();
        if loops.is_empty() {
            return Err(entity.fault("it has no bound"));
        }
        self.builder.add_face(&loops, entity.id).blame(entity)
    }

    fn points<'v>(&self, vertices: impl IntoIterator<Item = &'v usize>) -> Vec<Point> {
        vertices
            .into_iter()
            .filter_map(|&vertex| self.builder.point(vertex))
            .collect()
    }

    fn ring(&mut self, ring: Entity<'a>) -> Parsed<Vec<usize>> {
        match ring.kind() {
            Kind::VertexLoop => Ok(vec![
                self.builder
                    .vertex_at(vertex_point(ring.first().entity()?)?)
                    .blame(ring)?,
            ]),
            Kind::PolyLoop => ring
                .first()
                .map(|value| self.builder.vertex_at(point(value.entity()?)?).blame(ring)),
            Kind::EdgeLoop => {
                let mut corners = Vec::new();
                for oriented in ring.first().entities()? {
                    let (edge, forward) = oriented_edge(oriented)?;
                    if !self.edges.contains_key(&edge.id) {
                        let vertices = self.edge(edge)?;
                        self.edges.insert(edge.id, vertices);
                    }
                    let vertices = &self.edges[&edge.id];
                    if forward {
                        corners.extend(&vertices[..vertices.len() - 1])
                    } else {
                        corners.extend(vertices[1..].iter().rev())
                    }
                }
                Ok(corners)
            }
            _ => Err(ring.is_not("a loop")),
        }
    }

    fn edge(&mut self, edge: Entity<'a>) -> Parsed<Vec<usize>> {
        let [start, end, curve, same_sense] = edge.attributes();
        let (start, end) = (vertex_point(start.entity()?)?, vertex_point(end.entity()?)?);
        let is_curved = |curve: &Entity| edge.kind() == Kind::EdgeCurve && !is_line(*curve);
        let mut vertices = match curve.entity().ok().filter(is_curved) {
            Some(entity) => {
                let (curve, forward) = (self.reader.curve(entity)?, self.reader.sense(same_sense));
                let added = Modeller::edge(&mut self.builder, &curve, [start, end], forward);
                let (vertices, miss) = blame(added, edge, entity)?;
                self.reader.say_off_curve(edge, miss);
                vertices
            }
            None => [start, end]
                .into_iter()
                .map(|point| self.builder.vertex_at(point).blame(edge))
                .collect::<Parsed<_>>()?,
        };
        if self.skeletal {
            let line = self.points(&vertices);
            let inner = (1..SKELETON_PARTS)
                .map(|part| point_along(&line, part as f64 / SKELETON_PARTS as f64));
            let inner = inner
                .map(|point| self.builder.add_vertex(point).blame(edge))
                .collect::<Parsed<Vec<_>>>()?;
            vertices.splice(1..line.len() - 1, inner);
        }
        Ok(vertices)
    }
}

/// A face or an edge is at fault, unless it is the size of its surface or curve.
fn blame<T>(result: Result<T, Error>, topology: Entity, geometry: Entity) -> Parsed<T> {
    let is_too_large = matches!(result, Err(Error::TooManySamples(_) | Error::BadPoint(_)));
    result.blame(if is_too_large { geometry } else { topology })
}

/// The point at a fraction, below 1, of the sides of a polyline.
fn point_along(line: &[Point], fraction: f64) -> Point {
    let t = fraction * (line.len() - 1) as f64;
    line[t as usize] + (line[t as usize + 1] - line[t as usize]) * t.fract()
}
