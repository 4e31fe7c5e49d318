//! Cuts drafts along the lines where their faces cross, and keeps what is inside by the winding
//! number.
//!
//! This is the only file that knows `manifold-rust`. Its results are always closed, but their
//! points are rounded and they hold slivers, skins and contacts, which are left to
//! [`crate::finish`].
//!
//! Two operands go through Manifold's boolean, whose topology is consistent by construction (Smith
//! 2009). A surface that crosses itself goes through an exact arrangement (Zhou, Grinspun, Zorin
//! and Jacobson 2016).
//!
//! - **Needs:** watertight drafts with no slivers or skins; to untangle, only that each edge is
//!   used as often one way as the other.
//! - **Fails:** with an error if the engine refuses an operand, or drags a corner off its face.
//! - **Cost:** about O((n + k) log n) for n triangles and k crossings, however few faces are cut.

pub(crate) mod cutters;

use std::hash::BuildHasher;
use std::panic::{AssertUnwindSafe, catch_unwind};

use manifold_rust::manifold::Manifold;
use manifold_rust::types::{self, BooleanEngine, MeshGL64, OpType, WindingRule};

use crate::collections::cyclic_pairs;
use crate::draft::{Tag, sides_around};
use crate::error::{Error, Result};
use crate::geometry::checked;
use crate::soup::Soup;
use crate::tolerance::ratio;
use crate::{Bounds, Face, Point, Rule, Shell, Vector};

/// How to combine two solids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BooleanOp {
    /// What is in either.
    Union,
    /// What is in the first and not the second.
    Difference,
    /// What is in both.
    Intersection,
}

/// Combines two watertight drafts that have no slivers or skins. On those the engine's own tidying
/// can drag a corner off its face, so one of its results is never its next operand before it has
/// been finished.
pub(crate) fn combine(host: &Shell, op: BooleanOp, tool: &Shell) -> Result<Shell> {
    combine_heap(host, op, std::slice::from_ref(tool))
}

/// Combines a draft with the union of one or more plain pieces that overlap well. They are united by
/// halves on all threads, so that the crossings inside a heap are never computed. Nothing is finished
/// in between, which would cost more than all the rest; a dragged corner is still found at the end.
pub(crate) fn combine_heap(host: &Shell, op: BooleanOp, pieces: &[Shell]) -> Result<Shell> {
    let mut exchange = Exchange::around(host);
    let host = exchange.export(host);
    let placed = |piece| {
        (
            Shell::bounds(piece).unwrap_or(Bounds::EMPTY).center(),
            exchange.export(piece),
        )
    };
    let mut pieces: Vec<(Point, MeshGL64)> = pieces.iter().map(placed).collect();
    exchange.import(|| boolean(operand(&host), op, united(&mut pieces)))
}

fn united(pieces: &mut [(Point, MeshGL64)]) -> Result<Manifold> {
    debug_assert!(!pieces.is_empty());
    if let [(_, only)] = pieces {
        return operand(only);
    }
    let axis = Bounds::around(pieces.iter().map(|piece| piece.0))
        .size()
        .imax();
    pieces.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (low, high) = pieces.split_at_mut(pieces.len() / 2);
    let (low, high) = rayon::join(|| united(low), || united(high));
    boolean(low, BooleanOp::Union, high)
}

/// A boolean on a rejected operand reports success, so each is asked first.
fn operand(mesh: &MeshGL64) -> Result<Manifold> {
    accepted(Manifold::from_mesh_gl64(mesh))
}

fn boolean(host: Result<Manifold>, op: BooleanOp, tool: Result<Manifold>) -> Result<Manifold> {
    let op = match op {
        BooleanOp::Union => OpType::Add,
        BooleanOp::Difference => OpType::Subtract,
        BooleanOp::Intersection => OpType::Intersect,
    };
    // The crate's default engine is a global that any other user of it may set.
    accepted(host?.boolean_with_engine(&tool?, op, BooleanEngine::Exact))
}

/// The border of what a closed draft that crosses itself winds around. With `keeps_inverted`, what
/// it winds around backwards is material too.
pub(crate) fn untangle(shell: &Shell, keeps_inverted: bool) -> Result<Shell> {
    let rule = if keeps_inverted {
        WindingRule::Nonzero
    } else {
        WindingRule::Positive
    };
    debug_assert!(shell.is_balanced());
    let mut exchange = Exchange::around(shell);
    let mesh = exchange.export(shell);
    exchange
        .import(|| accepted(accepted(Manifold::from_mesh_gl64_robust(&mesh))?.rebuild_solid(rule)))
}

fn accepted(manifold: Manifold) -> Result<Manifold> {
    match manifold.status() {
        types::Error::NoError => Ok(manifold),
        status => Err(Error::Boolean(format!(
            "an operand was refused as {status:?}"
        ))),
    }
}

/// Takes faces to the engine as triangles, and brings them back as polygons.
struct Exchange<'a> {
    /// Subtracted from every point, since the engine's own tolerance grows with the distance from
    /// zero.
    origin: Vector,
    /// The points of the operands and the result. Equal ones are one.
    soup: Soup,
    /// Each face that went out, with the fingerprint of its triangles.
    faces: Vec<(Face<'a>, u64)>,
}

/// Summed over triangles, it is the same for the same ones in any order, wherever each starts.
fn fingerprint(triangle: [u32; 3]) -> u64 {
    let hash = |side| foldhash::quality::FixedState::default().hash_one(side);
    cyclic_pairs(&triangle).map(hash).fold(0, u64::wrapping_add)
}

/// One of the corners that is further off a face's plane than the face's own are, by more than
/// `slack`.
fn stray_corner(face: Face, mut corners: impl Iterator<Item = Point>, slack: f64) -> Option<Point> {
    let (normal, anchor) = (face.normal()?, face.points().next()?);
    let most = 2.0 * face.warp(&normal).0 + slack;
    corners.find(|corner| (corner - anchor).dot(&normal).abs() > most)
}

impl<'a> Exchange<'a> {
    fn around(host: &Shell) -> Self {
        let Bounds { min, max } = host.bounds().unwrap_or(Bounds::around([Point::origin()]));
        // Numbers within a factor of two of each other subtract exactly, so the host's points come
        // back to the bit.
        let origin = min.coords.zip_map(&max.coords, |low, high| {
            if 2.0 * (high - low) < low.abs() {
                low
            } else {
                0.0
            }
        });
        let mut soup = Soup::default();
        soup.reset(host.vertices.len());
        Self {
            origin,
            soup,
            faces: Vec::new(),
        }
    }

    fn export(&mut self, shell: &'a Shell) -> MeshGL64 {
        let (mut mesh, mut numbers) = (
            MeshGL64 {
                num_prop: 3,
                ..MeshGL64::default()
            },
            vec![(0, 0); shell.vertices.capacity()],
        );
        for (own, vertex) in (0..).zip(shell.vertices()) {
            numbers[vertex.slot() as usize] = (own, self.soup.weld_point(vertex.point()));
            mesh.vert_properties
                .extend((vertex.point() - self.origin).iter());
        }
        let triangles = shell.collect_triangles(|face, done, out| {
            let number = |corner: u32| numbers[done.vertices[corner as usize] as usize];
            out.extend(
                done.triangles
                    .iter()
                    .map(|triangle| (face, triangle.map(number))),
            );
        });
        for own in triangles.chunk_by(|a, b| a.0 == b.0) {
            mesh.tri_verts.extend(
                own.iter()
                    .flat_map(|(_, corners)| corners.map(|corner| corner.0)),
            );
            mesh.face_id
                .resize(mesh.tri_verts.len() / 3, self.faces.len() as u64);
            let prints = own
                .iter()
                .map(|(_, corners)| fingerprint(corners.map(|corner| corner.1)));
            self.faces
                .push((own[0].0, prints.fold(0, u64::wrapping_add)));
        }
        mesh
    }

    /// A face whose border comes back as it went is copied, and keeps its state.
    fn import(self, compute: impl FnOnce() -> Result<Manifold>) -> Result<Shell> {
        // The crate asserts on some degenerate input, and a caller must not be brought down by
        // that.
        let mesh = catch_unwind(AssertUnwindSafe(|| Ok(compute()?.get_mesh_gl64(-1))))
            .unwrap_or(Err(Error::Boolean("the operands are degenerate".into())))?;
        let Self {
            origin,
            mut soup,
            faces,
        } = self;
        let point =
            |xyz: &[f64]| Ok(soup.weld_point(checked(Point::from_slice(&xyz[..3]) + origin)?));
        let numbers: Vec<u32> = mesh
            .vert_properties
            .chunks_exact((mesh.num_prop as usize).max(3))
            .map(point)
            .collect::<Result<_>>()?;
        let corners = mesh
            .tri_verts
            .as_chunks::<3>()
            .0
            .iter()
            .map(|corners| corners.map(|i| numbers[i as usize]));
        let mut triangles: Vec<(u64, [u32; 3])> =
            mesh.face_id.iter().copied().zip(corners).collect();
        triangles.sort_by_key(|(face, _)| *face);
        let slack = ratio::WRITTEN * Bounds::around(soup.points.iter().copied()).size().norm();
        for own in triangles.chunk_by(|a, b| a.0 == b.0) {
            let unknown = || Error::Boolean("a face of its result comes from no operand".into());
            let (face, before) = *faces.get(own[0].0 as usize).ok_or_else(unknown)?;
            if own
                .iter()
                .map(|(_, corners)| fingerprint(*corners))
                .fold(0, u64::wrapping_add)
                != before
            {
                let corners = own
                    .iter()
                    .flat_map(|(_, corners)| corners)
                    .map(|&corner| soup.points[corner as usize]);
                if let Some(at) = stray_corner(face, corners, slack) {
                    return Err(Error::Invalid {
                        rule: Rule::NonPlanarFace,
                        at,
                    });
                }
                soup.add_region(
                    own.iter().flat_map(|(_, corners)| sides_around(*corners)),
                    Tag::of(face),
                );
                continue;
            }
            for ring in face.loops() {
                for point in ring.points() {
                    let corner = soup.weld_point(point);
                    soup.add_corner(corner);
                }
                soup.end_loop();
            }
            soup.end_face(face.source());
        }
        Ok(soup.stitch())
    }
}
