//! Rounding for a file that stores each shape once, with normals, and places it by a transform.

use super::{Provenance, Rounding, round_solids, with_fewer_slivers};
use crate::tolerance::UNSTATED_PRECISION;
use crate::tolerance::building::SMOOTH_SAG;
use crate::triangulate::shading::ShadedMesh;
use crate::{Shell, Vector};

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
        self.add_faces(shell, origin);
        let better = self.has_sliver.then(|| with_fewer_slivers(shell)).flatten();
        if let Some(better) = &better {
            self.truncate(vertices, triangles);
            self.add_faces(better, origin);
        }
        self.add_vertices(
            better.as_ref().unwrap_or(shell),
            origin,
            triangles,
            SMOOTH_SAG,
        );
        let reach = (UNSTATED_PRECISION / f64::from(f32::EPSILON)) as f32;
        let is_far =
            |[at, _]: &[[f32; 3]; 2]| at.iter().fold(false, |any, x| any | (x.abs() > reach));
        let is_at_risk = self.has_sliver
            || provenance.may_have_gaps
            || self.vertices[vertices..].iter().any(is_far);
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
