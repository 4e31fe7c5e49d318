//! Faces with curved surfaces or edges, as in IfcAdvancedBrep.
//!
//! Each edge is sampled once for both its faces, so the triangles of a closed shell are watertight.

use crate::collections::Map;
use brepsmith_kernel::internal::{Body, BodyKind, Soup, TrimmedFace, Welder, add_trimmed_face, ratio, stitch};
use brepsmith_kernel::{Point, RepairOptions, RepairStep, Resolution, Shell};

use super::Reader;
use crate::fault::{Cause, Fault};
use crate::ifc::IfcFile;
use crate::ifc::brep::topology::{bound, oriented_edge, vertex_point};
use crate::ifc::brep::{Faceted, closure_of, shells_of};
use crate::ifc::coordinates::point;
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed};

/// Each edge is this many edges in a [`skeleton`].
pub(crate) const SKELETON_PARTS: usize = 3;

/// The item's shells as polygons. Those of one face share its id as their source.
pub(crate) fn mesh<'a>(reader: &mut Reader<'a>, item: Entity<'a>) -> Parsed<Faceted<'a>> {
    read(reader, item, false)
}

/// Turns faces so that they agree and point out of the material. Between the senses of a face, its bounds, their edges
/// and the surface, exporters often get one wrong.
pub(super) fn face_outward(body: &mut Body) {
    for (place, (shell, _)) in body.shells.iter_mut().enumerate() {
        shell.apply_repair(RepairStep::OrientFaces, &RepairOptions::default());
        if place > 0 && body.kind == BodyKind::Solid && shell.is_watertight() {
            shell.reverse();
        }
    }
}

/// Shells with the item's own topology: one face for each face, whatever its surface. Each edge has two more vertices,
/// since the kernel's edges cannot be closed or share both ends.
pub(crate) fn skeleton<'a>(reader: &mut Reader<'a>, item: Entity<'a>) -> Parsed<Faceted<'a>> {
    read(reader, item, true)
}

/// Reads an item for a job that takes no resolution, such as checking. Where the default would give a curve or surface
/// a great many points, as a stray radius does, the chord tolerance is widened until it does not.
pub(crate) fn within_budget<'a>(
    file: &'a IfcFile,
    item: Entity<'a>,
    read: fn(&mut Reader<'a>, Entity<'a>) -> Parsed<Faceted<'a>>,
) -> Parsed<Faceted<'a>> {
    let usual = Resolution::default();
    for widening in [1.0, 1e2, 1e5, 1e9] {
        let resolution = Resolution::new(usual.chord() * widening, usual.angle()).blame(item)?;
        let attempt = read(&mut Reader::new(file, &resolution.with_max_samples(50_000)), item)?;
        if !attempt.faults.iter().any(|fault| fault.is(Cause::TooManySamples)) {
            return Ok(attempt);
        }
    }
    read(&mut Reader::new(file, &usual), item)
}

pub(super) fn mesh_lone_face<'a>(reader: &mut Reader<'a>, face: Entity<'a>) -> Parsed<Shell> {
    let mut faults = Vec::new();
    let shell = stitch_faces(reader, vec![Ok(face)], false, &mut faults);
    faults.pop().map_or(Ok(shell), Err)
}

fn read<'a>(reader: &mut Reader<'a>, item: Entity<'a>, skeletal: bool) -> Parsed<Faceted<'a>> {
    let (kind, shells) = shells_of(item)?;
    let (mut body, mut faults) = (Body { kind, shells: Vec::new() }, Vec::new());
    for &shell in &shells {
        let faces = shell.first().list()?.into_iter().map(|face| face.entity()).collect();
        body.shells.push((stitch_faces(reader, faces, skeletal, &mut faults), closure_of(shell, kind)));
    }
    Ok(Faceted { body, shells, faults, curved: true })
}

fn stitch_faces<'a>(
    reader: &mut Reader<'a>,
    faces: Vec<Parsed<Entity<'a>>>,
    skeletal: bool,
    faults: &mut Vec<Fault>,
) -> Shell {
    let mut mesher =
        Mesher { reader, skeletal, soup: Soup::default(), welder: Welder::default(), edges: Map::default() };
    faults.extend(faces.into_iter().filter_map(|face| face.and_then(|face| mesher.face(face)).err()));
    let mut shell = stitch(&mesher.soup);
    if !skeletal && !shell.is_closed() {
        // Some exporters give each face its own copy of an edge.
        shell.weld(mesher.reader.joint);
    }
    shell
}

struct Mesher<'r, 'a> {
    reader: &'r mut Reader<'a>,
    skeletal: bool,
    soup: Soup,
    welder: Welder,
    /// The points of each edge from its start to its end.
    edges: Map<u64, Vec<u32>>,
}

impl<'a> Mesher<'_, 'a> {
    fn face(&mut self, face: Entity<'a>) -> Parsed<()> {
        let [bounds, surface, same_sense] = face.attributes();
        let (bounds, surface) =
            (bounds.entities()?, surface.optional_entity()?.filter(|surface| surface.kind() != Kind::Plane));
        let mut loops = Vec::new();
        for &each in &bounds {
            let (ring, forward) = bound(each)?;
            let mut corners = self.ring(ring)?;
            if !forward {
                corners.reverse();
            }
            loops.push(corners);
        }
        let Some(entity) = surface.filter(|_| !self.skeletal) else { return self.polygon(face, loops) };
        let near: Vec<Point> = loops.iter().flatten().map(|&corner| self.soup.points[corner as usize]).collect();
        let surface = &self.reader.surface(entity, &near)?;
        if !surface.holds(&near) {
            let fault = face.fault(format_args!("its edges are not on {entity}"));
            self.reader.faults.push(fault.so("it is spanned between them").as_warning());
            return self.polygon(face, loops);
        }
        // Any loop on a sphere is as much an outline of one side as of the other.
        let has_outline = entity.kind() != Kind::SphericalSurface
            && bounds.iter().zip(&loops).any(|(bound, ring)| bound.kind() == Kind::FaceOuterBound && ring.len() > 1);
        let trimmed =
            TrimmedFace { surface, loops, same_sense: same_sense.flag() != Some(false), has_outline, source: face.id };
        add_trimmed_face(&mut self.soup, trimmed).blame(face)
    }

    fn polygon(&mut self, face: Entity, loops: Vec<Vec<u32>>) -> Parsed<()> {
        loops.into_iter().for_each(|ring| _ = self.soup.add_loop(ring));
        if self.soup.end_face(face.id) { Ok(()) } else { Err(face.fault("it has no bound")) }
    }

    fn vertex(&mut self, point: Point) -> u32 {
        self.welder.index(&mut self.soup.points, point)
    }

    fn ring(&mut self, ring: Entity<'a>) -> Parsed<Vec<u32>> {
        let mut corners = Vec::new();
        match ring.kind() {
            Kind::VertexLoop => corners.push(self.vertex(vertex_point(ring.first().entity()?)?)),
            Kind::PolyLoop => corners = ring.first().map(|value| Ok(self.vertex(point(value.entity()?)?)))?,
            Kind::EdgeLoop => {
                for oriented in ring.first().entities()? {
                    let (edge, forward) = oriented_edge(oriented)?;
                    if !self.edges.contains_key(&edge.id) {
                        let points = self.edge(edge)?;
                        self.edges.insert(edge.id, points);
                    }
                    let points = &self.edges[&edge.id];
                    if forward {
                        corners.extend(&points[..points.len() - 1])
                    } else {
                        corners.extend(points[1..].iter().rev())
                    }
                }
            }
            _ => return Err(ring.is_not("a loop")),
        }
        Ok(corners)
    }

    fn edge(&mut self, edge: Entity<'a>) -> Parsed<Vec<u32>> {
        let [start, end, curve, same_sense] = edge.attributes();
        let (start, end) = (vertex_point(start.entity()?)?, vertex_point(end.entity()?)?);
        let mut points = vec![start, end];
        if let Some(entity) =
            curve.entity().ok().filter(|curve| edge.kind() == Kind::EdgeCurve && curve.kind() != Kind::Line)
        {
            let (curve, resolution) = (self.reader.curve(entity)?, &self.reader.resolution);
            let [from, to] = [start, end].map(|point| curve.nearest_parameter(point, resolution).blame(entity));
            let (from, to) = (from?, to?);
            let forward = same_sense.flag() != Some(false);
            let stretch = match curve.is_closed() {
                // Rounding can leave a gap in the curve of an edge that goes all the way round.
                false if start == end && !curve.is_endless() => Some(if forward { curve } else { curve.reversed() }),
                false if from == to => None,
                _ => Some(curve.trimmed(from, to, forward).blame(edge)?),
            };
            let returns = |line: &Vec<Point>| start != end || goes_round(line);
            let line = stretch.map(|stretch| stretch.sample(resolution, self.reader.joint)).transpose();
            points = line.blame(edge)?.filter(returns).unwrap_or(points);
        }
        let inner = match self.skeletal {
            true => (1..SKELETON_PARTS).map(|part| share_along(&points, part as f64 / SKELETON_PARTS as f64)).collect(),
            false => points[1..points.len() - 1].to_vec(),
        };
        let mut corners = vec![self.vertex(start)];
        corners.extend(inner.into_iter().map(|point| self.soup.add_point(point)));
        corners.push(self.vertex(end));
        Ok(corners)
    }
}

fn goes_round(line: &[Point]) -> bool {
    (line[line.len() - 1] - line[0]).norm() < ratio::SLIGHT * (line[line.len() / 2] - line[0]).norm()
}

fn share_along(points: &[Point], share: f64) -> Point {
    let place = share * (points.len() - 1) as f64;
    points[place as usize] + (points[place as usize + 1] - points[place as usize]) * place.fract()
}
