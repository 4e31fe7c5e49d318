//! Rounding for a file that stores each shape once, with normals, and places it by a transform.

use super::{Provenance, Rounding, round_solids, with_fewer_slivers};
use crate::tolerance::UNSTATED_PRECISION;
use crate::tolerance::building::SMOOTH_SAG;
use crate::triangulate::shading::ShadedMesh;
use crate::{Point, Shell, Vector};

impl ShadedMesh {
    /// Adds a shell with positions taken from `origin`, mended if rounding would break it.
    ///
    /// A full check of every shell would double the time of a conversion. So one is checked only if
    /// a sliver shows, it is so large that `f32` cannot keep the tolerance, or it may have gaps.
    pub fn add_rounded(
        &mut self,
        shell: &Shell,
        provenance: &Provenance,
        origin: Vector,
    ) -> Rounding {
        let (vertices, triangles) = (self.vertices.len(), self.triangles.len());
        let has_sliver = |mesh: &Self| {
            let point = |corner: u32| Point::from(mesh.vertices[corner as usize][0].map(f64::from));
            mesh.triangles[triangles..]
                .iter()
                .any(|&[a, b, c]| is_sliver(point(a), point(b), point(c)))
        };
        self.add_faces(shell, origin);
        let mut is_at_risk = has_sliver(self);
        let better = is_at_risk.then(|| with_fewer_slivers(shell)).flatten();
        if let Some(better) = &better {
            self.truncate(vertices, triangles);
            self.add_faces(better, origin);
            is_at_risk = has_sliver(self);
        }
        self.smooth(
            better.as_ref().unwrap_or(shell),
            (vertices, triangles),
            SMOOTH_SAG,
        );
        let reach = (UNSTATED_PRECISION / f64::from(f32::EPSILON)) as f32;
        let is_far =
            |[at, _]: &[[f32; 3]; 2]| at.iter().fold(false, |any, x| any | (x.abs() > reach));
        is_at_risk |= provenance.may_have_gaps || self.vertices[vertices..].iter().any(is_far);
        if !is_at_risk || !provenance.has_validity_to_lose(shell) {
            return Rounding::Harmless;
        }
        let shell = better.as_ref().unwrap_or(shell);
        let rounding = round_solids(
            &shell.triangulate(),
            &nalgebra::convert(nalgebra::Translation3::from(-origin)),
        );
        if let Rounding::Mended(shell) = &rounding {
            self.truncate(vertices, triangles);
            self.add(shell, Vector::zeros(), SMOOTH_SAG);
        }
        rounding
    }
}

/// Whether a rounded triangle is too thin for the file. Nearly all harm of rounding shows itself
/// so.
#[inline]
fn is_sliver(a: Point, b: Point, c: Point) -> bool {
    let longest = (b - a)
        .norm_squared()
        .max((c - a).norm_squared())
        .max((c - b).norm_squared());
    (b - a).cross(&(c - a)).norm_squared() <= UNSTATED_PRECISION * UNSTATED_PRECISION * longest
}
