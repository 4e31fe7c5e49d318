//! Items made of faces, read as written into kernel shells.

use std::cell::Cell;

use brepsmith_kernel::internal::{Body, BodyKind, Soup, Welder, stitch};
use brepsmith_kernel::{Closure, Point, Shell};
use rayon::prelude::*;

use super::{placement, tessellation};
use crate::fault::Fault;
use crate::schema::Kind;
use crate::step::{Cursor, Entity, Parsed};

/// A shell with more faces than this is read on all threads, in runs of this many.
const RUN: usize = 16_384;

/// An item's shells in the file's unit. A face's source is its id, or in a face set its place in the list.
pub(crate) struct Faceted<'a> {
    pub body: Body,
    /// The entity of each shell; a face set is its own.
    pub shells: Vec<Entity<'a>>,
    /// Faces that could not be read, and are left out.
    pub faults: Vec<Fault>,
    /// Whether some face or edge is curved, so that the shells do not show the shape.
    pub curved: bool,
}

/// How an item's shells relate, and their entities.
pub(super) fn shells_of(item: Entity<'_>) -> Parsed<(BodyKind, Vec<Entity<'_>>)> {
    let (kind, shells) = match item.kind() {
        Kind::FacetedBrep | Kind::AdvancedBrep => (BodyKind::Solid, vec![item.first().entity()?]),
        Kind::FacetedBrepWithVoids | Kind::AdvancedBrepWithVoids => {
            let [outer, voids] = item.attributes();
            (
                BodyKind::Solid,
                [vec![outer.entity()?], voids.given().map_or(Ok(Vec::new()), |voids| voids.entities())?].concat(),
            )
        }
        Kind::ShellBasedSurfaceModel | Kind::FaceBasedSurfaceModel => (BodyKind::Surface, item.first().entities()?),
        _ => (BodyKind::Surface, vec![item]),
    };
    shells.iter().find(|shell| !shell.kind().is_shell()).map_or(Ok(()), |other| Err(other.is_not("a shell")))?;
    Ok((kind, shells))
}

pub(super) fn closure_of(shell: Entity, kind: BodyKind) -> Closure {
    match shell.kind() {
        _ if kind == BodyKind::Solid => Closure::Closed,
        Kind::ClosedShell => Closure::Closed,
        Kind::OpenShell => Closure::Open,
        _ => Closure::Unstated,
    }
}

/// Reads an entity for which [`Kind::has_faces`] holds.
pub(crate) fn read(item: Entity<'_>) -> Parsed<Faceted<'_>> {
    let (mut faults, mut curved) = (Vec::new(), item.kind().is_advanced_brep());
    if item.kind().is_face_set() {
        let (shell, closure) = tessellation::read(item, &mut faults)?;
        return Ok(Faceted { body: Body::single(BodyKind::Mesh, shell, closure), shells: vec![item], faults, curved });
    }
    let (kind, shells) = shells_of(item)?;
    let mut body = Body { kind, shells: Vec::with_capacity(shells.len()) };
    for &shell in &shells {
        body.shells.push((read_shell(shell, &mut faults, &mut curved)?, closure_of(shell, kind)));
    }
    Ok(Faceted { body, shells, faults, curved })
}

thread_local! {
    /// Kept from one shell to the next, since most have only a few faces.
    static READER: Cell<Option<Box<FaceReader>>> = Cell::default();
}

fn read_shell(shell: Entity, faults: &mut Vec<Fault>, curved: &mut bool) -> Parsed<Shell> {
    let mut reader = READER.take().unwrap_or_default();
    let mut faces = std::mem::take(&mut reader.faces);
    faces.clear();
    shell.each(&mut shell.first().cursor(), |cursor| {
        shell.token(cursor, "a reference", Cursor::reference).map(|id| faces.push(id))
    })?;
    if faces.len() <= RUN {
        reader.read(shell, &faces);
    } else {
        let run = |faces: &[u64]| {
            let mut reader = FaceReader::default();
            reader.read(shell, faces);
            reader
        };
        reader = Box::default();
        for part in faces.par_chunks(RUN).map(run).collect::<Vec<_>>() {
            reader.soup.append(&part.soup);
            reader.faults.extend(part.faults);
            reader.curved |= part.curved;
        }
        reader.soup.weld_equal_points();
    }
    faults.append(&mut reader.faults);
    *curved |= reader.curved;
    let stitched = stitch(&reader.soup);
    if reader.soup.corners().len() <= 4 * RUN {
        reader.faces = faces;
        READER.set(Some(reader));
    }
    Ok(stitched)
}

/// The loop of an IfcFaceBound, and whether the face runs along it forward.
#[inline(always)]
pub(super) fn bound(bound: Entity<'_>) -> Parsed<(Entity<'_>, bool)> {
    if !matches!(bound.kind(), Kind::FaceOuterBound | Kind::FaceBound) {
        return Err(bound.is_not("a face bound"));
    }
    let mut cursor = bound.cursor();
    cursor.eat(b'(');
    let ring = bound.follow(&mut cursor)?;
    Ok((ring, !(cursor.eat(b',') && cursor.eat(b'.') && matches!(cursor.peek(), Some(b'F' | b'f')))))
}

/// The edge under an IfcOrientedEdge, and whether it is followed forward.
pub(super) fn oriented_edge(mut edge: Entity<'_>) -> Parsed<(Entity<'_>, bool)> {
    let mut forward = true;
    if edge.kind() == Kind::OrientedEdge {
        let [_, _, element, orientation] = edge.attributes();
        (edge, forward) = (element.entity()?, orientation.flag() != Some(false));
    }
    if matches!(edge.kind(), Kind::Edge | Kind::EdgeCurve | Kind::Subedge) {
        Ok((edge, forward))
    } else {
        Err(edge.is_not("an edge"))
    }
}

pub(super) fn vertex_point(vertex: Entity) -> Parsed<Point> {
    if vertex.kind() == Kind::VertexPoint {
        placement::point(vertex.first().entity()?)
    } else {
        Err(vertex.is_not("a vertex with a point"))
    }
}

#[derive(Default)]
struct FaceReader {
    faces: Vec<u64>,
    soup: Soup,
    /// The id and index of recent points, by the low bits of the id, so that few are parsed twice.
    recent: Vec<(u64, u32)>,
    welder: Welder,
    faults: Vec<Fault>,
    curved: bool,
}

impl FaceReader {
    /// Starts again, with some faces of a shell.
    fn read(&mut self, shell: Entity, faces: &[u64]) {
        self.soup.clear();
        self.recent.clear();
        // No id has so many digits.
        self.recent.resize((8 * faces.len()).next_power_of_two(), (u64::MAX, 0));
        (self.welder, self.curved) = (Welder::with_capacity(2 * faces.len() + 4), false);
        for &face in faces {
            if let Err(fault) = shell.document.resolve(face, shell).and_then(|face| self.face(face)) {
                self.soup.abandon_face();
                self.faults.push(fault);
            }
        }
    }

    #[inline]
    fn face(&mut self, face: Entity) -> Parsed<()> {
        match face.kind() {
            Kind::Face => {}
            Kind::FaceSurface | Kind::AdvancedFace => {
                self.curved |= face.attributes::<2>()[1].entity()?.kind() != Kind::Plane
            }
            _ => return Err(face.is_not("a face")),
        }
        let mut cursor = face.cursor();
        cursor.eat(b'(');
        face.each(&mut cursor, |cursor| {
            let (ring, forward) = bound(face.follow(cursor)?)?;
            self.ring(ring)?;
            if !forward {
                self.soup.open_loop().reverse();
            }
            if self.soup.end_loop() { Ok(()) } else { Err(ring.fault("it has no corner")) }
        })?;
        if self.soup.end_face(face.id) { Ok(()) } else { Err(face.fault("it has no bound")) }
    }

    #[inline]
    fn ring(&mut self, ring: Entity) -> Parsed<()> {
        match ring.kind() {
            Kind::PolyLoop => {
                let mut cursor = ring.cursor();
                cursor.eat(b'(');
                ring.each(&mut cursor, |cursor| {
                    let id = ring.token(cursor, "a reference", Cursor::reference)?;
                    let place = id as usize & (self.recent.len() - 1);
                    let recent = &mut self.recent[place];
                    if recent.0 != id {
                        let point = placement::point(ring.document.resolve(id, ring)?)?;
                        *recent = (id, self.welder.index(&mut self.soup.points, point));
                    }
                    self.soup.add_corner(recent.1);
                    Ok(())
                })
            }
            Kind::EdgeLoop => ring.first().entities()?.into_iter().try_for_each(|oriented| {
                let (edge, forward) = oriented_edge(oriented)?;
                let [start, end, curve] = edge.attributes();
                if edge.kind() == Kind::EdgeCurve {
                    let curve = curve.entity()?;
                    self.curved |= !(curve.kind() == Kind::Line
                        || (curve.kind() == Kind::Polyline && curve.references().count() == 2));
                }
                self.corner_at(if forward { start } else { end }.entity()?)
            }),
            Kind::VertexLoop => self.corner_at(ring.first().entity()?),
            _ => Err(ring.is_not("a loop")),
        }
    }

    fn corner_at(&mut self, vertex: Entity) -> Parsed<()> {
        let index = self.welder.index(&mut self.soup.points, vertex_point(vertex)?);
        self.soup.add_corner(index);
        Ok(())
    }
}
