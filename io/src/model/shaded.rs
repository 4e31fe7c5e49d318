//! Meshes a model for a renderer: into a glTF writer, or into plain arrays.

use std::io;

use brepsmith_kernel::Severity;

use super::Model;
use super::target::Target;
use crate::error::{Error, Result};
use crate::mesh::write::gltf::{self, Encoded, Spool};
use crate::scene::Assembly;
use crate::{Diagnostic, ShadedScene, Unit, WriteOptions};

impl Model {
    /// The triangles, normals and colours that a GLB file would hold, with no file between, and
    /// with Z up. Textures are left out, with a warning.
    ///
    /// Of the options it takes `mesh`, `edges`, `map_conversion` and `centre`. The rest are about
    /// files, and are ignored.
    ///
    /// # Errors
    /// As for [`Self::scene`].
    pub fn shaded_scene(&self, options: &WriteOptions) -> Result<ShadedScene> {
        let options = &WriteOptions {
            mesh: options.mesh.clone(),
            edges: options.edges,
            map_conversion: options.map_conversion,
            centre: options.centre,
            ..WriteOptions::default()
        };
        let spool = &Spool::new(None);
        let mut assembly = self.encoded(options, spool, Error::from)?;
        let has_textures = !gltf::textures_in(&assembly).is_empty();
        let lost = "textures are left out of plain arrays; a GLB file has them";
        let said = &mut assembly.diagnostics;
        said.splice(..0, self.diagnostics());
        said.extend(self.unused_options(options, Target::Glb)?);
        said.extend(self.unread_textures());
        said.extend(has_textures.then(|| Diagnostic::new(Severity::Warning, lost)));
        Ok(gltf::unpacked(assembly, spool)?)
    }

    /// The products in their places, in metres. `failed` words a failure of the spool.
    pub(super) fn encoded(
        &self,
        options: &WriteOptions,
        spool: &Spool,
        failed: impl Fn(io::Error) -> Error + Sync,
    ) -> Result<Assembly<Encoded>> {
        let edges = options.edges.then_some(&options.mesh.resolution);
        let mut assembly = self.assemble(&options.mesh, Unit::Metre, |pieces| {
            Encoded::new(pieces, edges, spool)
        })?;
        assembly.drop_empty(
            |shape| shape.triangle_count() == 0,
            "none of its faces has an area",
        );
        assembly
            .diagnostics
            .extend(gltf::broken_by_rounding(&assembly));
        self.place(&mut assembly, options, Unit::Metre, |shape, at| {
            shape.box_at(at, spool).map_err(&failed)
        })?;
        Ok(assembly)
    }
}
