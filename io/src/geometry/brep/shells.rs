//! IfcClosedShell, IfcOpenShell and IfcConnectedFaceSet: the hot path of a faceted model.

use std::cell::Cell;

use brepsmith_kernel::Shell;
use brepsmith_kernel::internal::soup::Soup;
use rayon::prelude::*;

use super::topology::{bound, is_flat, is_line, oriented, oriented_edge, vertex_point};
use crate::fault::Fault;
use crate::geometry::coordinates;
use crate::schema::Kind;
use crate::step::{Cursor, Entity, Parsed};

/// A shell with more faces than this is read on all threads, in runs of this many.
const RUN: usize = 16_384;

thread_local! {
    /// Kept from one shell to the next, since most have only a few faces.
    static READER: Cell<Option<Box<FaceReader>>> = Cell::default();
}

/// Faces that cannot be read go to `faults`, and `curved` is set, and reading stops, at a face or
/// an edge that is not flat.
pub(super) fn read(shell: Entity, faults: &mut Vec<Fault>, curved: &mut bool) -> Parsed<Shell> {
    if *curved {
        return Ok(Shell::new());
    }
    let mut reader = READER.take().unwrap_or_default();
    let mut faces = std::mem::take(&mut reader.faces);
    faces.clear();
    shell.each(&mut shell.first().cursor(), |cursor| {
        shell
            .token(cursor, "a reference", Cursor::reference)
            .map(|id| faces.push(id))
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
    let stitched = reader.soup.stitch();
    if reader.soup.corners().len() <= 4 * RUN {
        reader.faces = faces;
        READER.set(Some(reader));
    }
    Ok(stitched)
}

/// A face, or the face that a bound or a loop would make, as a shell. `None` if it is curved.
pub(crate) fn read_lone(entity: Entity) -> Parsed<Option<Shell>> {
    let mut reader = FaceReader::default();
    reader.start(1);
    match entity.kind() {
        kind if kind.is_face() => reader.face(entity)?,
        kind => {
            reader.ring(if kind == Kind::PolyLoop {
                entity
            } else {
                bound(entity)?.0
            })?;
            if !(reader.soup.end_loop() && reader.soup.end_face(entity.id)) {
                return Err(entity.fault("it has no corner"));
            }
        }
    }
    Ok((!reader.curved).then(|| reader.soup.stitch()))
}

#[derive(Default)]
struct FaceReader {
    faces: Vec<u64>,
    soup: Soup,
    /// The id and index of recent points, by the low bits of the id, so that few are parsed twice.
    recent: Vec<(u64, u32)>,
    faults: Vec<Fault>,
    curved: bool,
}

impl FaceReader {
    /// Starts again, with room for so many faces.
    fn start(&mut self, faces: usize) {
        self.soup.reset(2 * faces + 4);
        self.recent.clear();
        // No id has so many digits.
        self.recent
            .resize((8 * faces).next_power_of_two(), (u64::MAX, 0));
        self.curved = false;
    }

    fn read(&mut self, shell: Entity, faces: &[u64]) {
        self.start(faces.len());
        for &face in faces {
            if self.curved {
                return;
            }
            if let Err(fault) = shell
                .document
                .resolve(face, shell)
                .and_then(|face| self.face(face))
            {
                self.soup.abandon_face();
                self.faults.push(fault);
            }
        }
    }

    #[inline(always)]
    fn face(&mut self, face: Entity) -> Parsed<()> {
        let (face, is_kept) = oriented(face)?;
        match face.kind() {
            Kind::Face => {}
            Kind::FaceSurface | Kind::AdvancedFace => {
                self.curved |= !is_flat(face.attributes::<2>()[1].entity()?)
            }
            _ => return Err(face.is_not("a face")),
        }
        face.each(
            &mut face.opened(),
            #[inline(always)]
            |cursor| {
                let (ring, forward) = bound(face.follow(cursor)?)?;
                self.ring(ring)?;
                if forward != is_kept {
                    self.soup.open_loop().reverse();
                }
                if self.soup.end_loop() {
                    Ok(())
                } else {
                    Err(ring.fault("it has no corner"))
                }
            },
        )?;
        if self.soup.end_face(face.id) {
            Ok(())
        } else {
            Err(face.fault("it has no bound"))
        }
    }

    #[inline(always)]
    fn ring(&mut self, ring: Entity) -> Parsed<()> {
        if ring.kind() != Kind::PolyLoop {
            return self.other_ring(ring);
        }
        ring.each(
            &mut ring.opened(),
            #[inline(always)]
            |cursor| {
                let id = ring.token(cursor, "a reference", Cursor::reference)?;
                let slot = id as usize & (self.recent.len() - 1);
                let recent = &mut self.recent[slot];
                if recent.0 != id {
                    let point = coordinates::point_inline(ring.document.resolve(id, ring)?)?;
                    *recent = (id, self.soup.weld_point(point));
                }
                self.soup.add_corner(recent.1);
                Ok(())
            },
        )
    }

    #[inline(never)]
    fn other_ring(&mut self, ring: Entity) -> Parsed<()> {
        match ring.kind() {
            Kind::EdgeLoop => ring
                .first()
                .entities()?
                .into_iter()
                .try_for_each(|oriented| {
                    let (edge, forward) = oriented_edge(oriented)?;
                    let [start, end, curve] = edge.attributes();
                    if edge.kind() == Kind::EdgeCurve {
                        let curve = curve.entity()?;
                        self.curved |= !(is_line(curve)
                            || (curve.kind() == Kind::Polyline && curve.references().count() == 2));
                    }
                    self.corner_at(if forward { start } else { end }.entity()?)
                }),
            Kind::VertexLoop => self.corner_at(ring.first().entity()?),
            _ => Err(ring.is_not("a loop")),
        }
    }

    fn corner_at(&mut self, vertex: Entity) -> Parsed<()> {
        let index = self.soup.weld_point(vertex_point(vertex)?);
        self.soup.add_corner(index);
        Ok(())
    }
}
