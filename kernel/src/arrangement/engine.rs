//! The way to `manifold-rust` and back, and its exact arrangement of a surface that crosses itself
//! (Zhou, Grinspun, Zorin and Jacobson 2016).
//!
//! - **Needs:** a draft in which each edge is used as often one way as the other.
//! - **Fails:** with an error if the engine refuses it, or drags a corner off its face.
//! - **Cost:** about O((n + k) log n) for n triangles and k crossings, however few faces are cut.

use std::hash::BuildHasher;
use std::panic::{AssertUnwindSafe, catch_unwind};

use manifold_rust::manifold::Manifold;
use manifold_rust::types::{self, MeshGL64, WindingRule};

use crate::collections::cyclic_pairs;
use crate::draft::{Tag, sides_around};
use crate::error::{Error, Result};
use crate::geometry::checked;
use crate::soup::Soup;
use crate::tolerance::ratio;
use crate::{Bounds, Face, Point, Rule, Shell, Vector};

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

pub(super) fn accepted(manifold: Manifold) -> Result<Manifold> {
    match manifold.status() {
        types::Error::NoError => Ok(manifold),
        status => Err(Error::Boolean(format!(
            "an operand was refused as {status:?}"
        ))),
    }
}

/// Takes faces to the engine as triangles, and brings them back as polygons.
pub(super) struct Exchange<'a> {
    /// Subtracted from every point, since the engine's own tolerance grows with the distance from
    /// zero.
    pub origin: Vector,
    /// The points of the operands and the result. Equal ones are one.
    pub soup: Soup,
    /// Each face that went out, with the fingerprint of its triangles.
    pub faces: Vec<(Face<'a>, u64)>,
}

/// Summed over triangles, it is the same for the same ones in any order, wherever each starts.
fn fingerprint(triangle: [u32; 3]) -> u64 {
    let hash = |side| foldhash::quality::FixedState::default().hash_one(side);
    cyclic_pairs(&triangle).map(hash).fold(0, u64::wrapping_add)
}

/// The space in which the pieces of a face must lie.
pub(super) struct Slab {
    normal: Vector,
    anchor: Point,
    reach: f64,
}

impl Slab {
    /// It reaches as far from the face's plane as its own corners do, and `slack` further.
    pub fn of(face: Face, slack: f64) -> Self {
        let normal = face.normal().unwrap_or_default();
        let anchor = face.outer_loop().first().origin().point();
        Self {
            normal,
            anchor,
            reach: 2.0 * face.warp(&normal).0 + slack,
        }
    }

    pub fn holds(&self, point: &Point) -> bool {
        (point - self.anchor).dot(&self.normal).abs() <= self.reach
    }
}

/// How far the engine may move a corner off its face.
pub(super) fn slack(soup: &Soup) -> f64 {
    ratio::WRITTEN * Bounds::around(soup.points.iter().copied()).size().norm()
}

impl<'a> Exchange<'a> {
    pub fn around(host: &Shell) -> Self {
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

    pub fn export(&mut self, shell: &'a Shell) -> MeshGL64 {
        let (mut mesh, mut numbers) = (
            MeshGL64 {
                num_prop: 3,
                ..MeshGL64::default()
            },
            vec![(0, 0); shell.vertices.slots()],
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
    pub fn import(self, compute: impl FnOnce() -> Result<Manifold>) -> Result<Shell> {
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
        let slack = slack(&soup);
        for own in triangles.chunk_by(|a, b| a.0 == b.0) {
            let unknown = || Error::Boolean("a face of its result comes from no operand".into());
            let (face, before) = *faces.get(own[0].0 as usize).ok_or_else(unknown)?;
            if own
                .iter()
                .map(|(_, corners)| fingerprint(*corners))
                .fold(0, u64::wrapping_add)
                != before
            {
                let mut corners = own
                    .iter()
                    .flat_map(|(_, corners)| corners)
                    .map(|&corner| soup.points[corner as usize]);
                let slab = Slab::of(face, slack);
                if let Some(at) = corners.find(|corner| !slab.holds(corner)) {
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
