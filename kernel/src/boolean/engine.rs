//! The only file that knows `manifold-rust`: shells in as triangles, and back out as polygons.

use std::panic::{AssertUnwindSafe, catch_unwind};

use manifold_rust::manifold::Manifold;
use manifold_rust::types::{self, MeshGL64, OpType};

use super::BooleanOp;
use crate::error::{Error, Result};
use crate::soup::Soup;
use crate::{Point, Shell};

pub(super) fn run(host: &Shell, tool: &Shell, op: BooleanOp) -> Result<Shell> {
    let op = match op {
        BooleanOp::Union => OpType::Add,
        BooleanOp::Difference => OpType::Subtract,
        BooleanOp::Intersection => OpType::Intersect,
    };
    let mut sources = Vec::new();
    let meshes = [host, tool].map(|shell| export(shell, &mut sources));
    let compute = || {
        // A boolean on a rejected operand reports success, so each is asked first.
        let [a, b] = meshes.each_ref().map(|mesh| accepted(Manifold::from_mesh_gl64(mesh)));
        Ok(accepted(a?.boolean(&b?, op))?.get_mesh_gl64(-1))
    };
    // The crate asserts on some degenerate input, and a caller must not be brought down by that.
    let mesh =
        catch_unwind(AssertUnwindSafe(compute)).unwrap_or(Err(Error::Boolean("the operands are degenerate".into())))?;

    let points =
        mesh.vert_properties.chunks_exact((mesh.num_prop as usize).max(3)).map(|p| Point::new(p[0], p[1], p[2]));
    let mut soup = Soup::from_triangles(
        points.map(crate::geometry::checked).collect::<Result<_>>()?,
        mesh.tri_verts.iter().map(|&i| i as u32).collect(),
    );
    soup.sources.iter_mut().zip(&mesh.face_id).for_each(|(source, &face)| *source = face);
    let mut shell = crate::shell::stitch(&soup);
    crate::merge::merge_coplanar(&mut shell, f64::INFINITY, |a, b| a.source() == b.source());
    shell.map_sources(|face| sources.get(face as usize).copied().unwrap_or(0));
    Ok(shell)
}

fn accepted(manifold: Manifold) -> Result<Manifold> {
    match manifold.status() {
        types::Error::NoError => Ok(manifold),
        status => Err(Error::Boolean(format!("an operand was refused as {status:?}"))),
    }
}

/// Each triangle carries the place in `sources` of its face, which tells faces with one source apart.
fn export(shell: &Shell, sources: &mut Vec<u64>) -> MeshGL64 {
    let mut numbers = vec![0; shell.vertices.capacity()];
    (0..).zip(shell.vertices()).for_each(|(number, vertex)| numbers[vertex.slot() as usize] = number);
    let first = sources.len();
    sources.resize(first + shell.faces.capacity(), 0);
    shell.faces().for_each(|face| sources[first + face.slot() as usize] = face.source());
    let triangles = shell.collect_triangles(|face, done, out| {
        let number = |corner: u32| numbers[done.vertices[corner as usize] as usize];
        out.extend(done.triangles.iter().map(|triangle| (triangle.map(number), first as u64 + u64::from(face.slot()))));
    });
    MeshGL64 {
        num_prop: 3,
        vert_properties: shell.vertices().flat_map(|vertex| <[f64; 3]>::from(vertex.point())).collect(),
        tri_verts: triangles.iter().flat_map(|(corners, _)| *corners).collect(),
        face_id: triangles.iter().map(|(_, face)| *face).collect(),
        ..MeshGL64::default()
    }
}
