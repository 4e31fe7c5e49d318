//! Splits faces that are not planar.

use crate::collections::Set;
use crate::soup::Soup;
use crate::triangulate::Triangulator;
use crate::{Face, Shell};

/// Each warped face becomes the triangles that meshing would give it, merged again where they are coplanar.
pub(crate) fn split_warped_faces(shell: &mut Shell, tolerance: f64) -> usize {
    let is_warped =
        |face: &Face| face.half_edges().nth(3).is_some() && face.normal().is_some_and(|n| face.warp(&n).0 > tolerance);
    let warped: Set<_> = shell.faces().filter(is_warped).map(Face::key).collect();
    if warped.is_empty() {
        return 0;
    }
    shell.rewrite(|face, soup| {
        if !warped.contains(&face.key()) {
            return soup.copy_face(face);
        }
        let mut done = Triangulator::default();
        done.run(face);
        let pieces = Soup::from_triangles(done.points.clone(), done.triangles.concat());
        let slots: crate::collections::Map<_, _> =
            face.vertices().map(|v| (crate::geometry::point_key(&v.point()), v.slot())).collect();
        let mut pieces = crate::shell::stitch(&pieces);
        crate::merge::merge_coplanar(&mut pieces, tolerance, |_, _| true);
        for piece in pieces.faces() {
            piece
                .loops()
                .for_each(|ring| _ = soup.add_loop(ring.points().map(|p| slots[&crate::geometry::point_key(&p)])));
            soup.end_face(face.source());
        }
    });
    warped.len()
}
