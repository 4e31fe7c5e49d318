//! Unites thousands of small pieces that overlap.
//!
//! They are united by halves, so that the crossings inside the heap are never computed. Finishing
//! each step would cost more than all the rest. So each is tested for a corner that the fast engine
//! has dragged off its face, and that rare step is left to the exact one, as an adaptive predicate
//! would be.
//!
//! - **Needs:** watertight pieces, which overlap wherever they meet.
//! - **Fails:** as [`super::engine`].
//! - **Cost:** about O(n log² n), on all threads. An exact step takes far longer.

use manifold_rust::manifold::Manifold;
use manifold_rust::types::{BooleanEngine, MeshGL64, OpType};

use super::engine::{Exchange, Slab, accepted, slack};
use super::operation::BooleanOp;
use crate::error::Result;
use crate::{Bounds, Point, Shell, Vector};

/// Combines a draft with the union of some pieces.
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
    let slack = slack(&exchange.soup);
    let slabs = exchange
        .faces
        .iter()
        .map(|(face, _)| Slab::of(*face, slack))
        .collect();
    let heap = Heap {
        origin: exchange.origin,
        slabs,
    };
    exchange.import(|| heap.step([&operand(&host)?, &heap.united(&mut pieces)?], op))
}

/// A boolean on a rejected operand reports success, so each is asked first.
fn operand(mesh: &MeshGL64) -> Result<Manifold> {
    accepted(Manifold::from_mesh_gl64(mesh))
}

/// The crate's default engine is a global that any other user of it may set.
fn boolean([host, tool]: [&Manifold; 2], op: BooleanOp, engine: BooleanEngine) -> Result<Manifold> {
    let op = match op {
        BooleanOp::Union => OpType::Add,
        BooleanOp::Difference => OpType::Subtract,
        BooleanOp::Intersection => OpType::Intersect,
    };
    accepted(host.boolean_with_engine(tool, op, engine))
}

struct Heap {
    origin: Vector,
    /// By the number of a face.
    slabs: Vec<Slab>,
}

impl Heap {
    fn united(&self, pieces: &mut [(Point, MeshGL64)]) -> Result<Manifold> {
        match pieces {
            [] => return Ok(Manifold::empty()),
            [(_, only)] => return operand(only),
            _ => {}
        }
        let axis = Bounds::around(pieces.iter().map(|piece| piece.0))
            .size()
            .imax();
        pieces.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
        let (low, high) = pieces.split_at_mut(pieces.len() / 2);
        let (low, high) = rayon::join(|| self.united(low), || self.united(high));
        self.step([&low?, &high?], BooleanOp::Union)
    }

    fn step(&self, operands: [&Manifold; 2], op: BooleanOp) -> Result<Manifold> {
        // In the crate's words, the fast engine is `Exact`.
        match boolean(operands, op, BooleanEngine::Exact) {
            Ok(result) if self.lies_on_faces(&result) => Ok(result),
            _ => boolean(operands, op, BooleanEngine::Robust),
        }
    }

    fn lies_on_faces(&self, result: &Manifold) -> bool {
        let mesh = result.as_impl();
        let triangles = mesh.halfedge.chunks(3).zip(&mesh.mesh_relation.tri_ref);
        triangles.into_iter().all(|(sides, from)| {
            let corners = sides
                .iter()
                .map(|side| mesh.vert_pos[side.start_vert as usize]);
            let mut corners = corners.map(|at| Point::new(at.x, at.y, at.z) + self.origin);
            let slab = self.slabs.get(from.face_id as usize);
            slab.is_some_and(|slab| corners.all(|corner| slab.holds(&corner)))
        })
    }
}
