//! Saving a model, and converting it.

use std::path::Path;

use super::{Model, Source};
use crate::error::{Error, Result};
use crate::ifc::write::faceted_copy::faceted_copy;
use crate::ifc::write::new_file::new_file;
use crate::input::{Format, Wrapping};
use crate::mesh::write::gltf::{self, Encoded, Spool};
use crate::mesh::write::stl::{StlShape, stl};
use crate::mesh::{self, MeshObject};
use crate::output::{Staged, commit_all, extension};
use crate::scene::{Assembly, ShapeMesh, scaling};
use crate::{WriteOptions, WriteReport};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Ifc { zipped: bool },
    Glb,
    Gltf,
    Obj,
    Stl,
    Ply,
    Off,
}

impl Target {
    pub(super) fn of(path: &Path) -> Result<Self> {
        Ok(match extension(path).as_str() {
            "ifc" => Self::Ifc { zipped: false },
            "ifczip" => Self::Ifc { zipped: true },
            "glb" => Self::Glb,
            "gltf" => Self::Gltf,
            "obj" => Self::Obj,
            "stl" => Self::Stl,
            "ply" => Self::Ply,
            "off" => Self::Off,
            _ => {
                return Err(Error::usage(
                    "the name must end in .glb, .gltf, .obj, .stl, .ply, .off, .ifc or .ifczip",
                )
                .in_file(path));
            }
        })
    }

    /// Whether it keeps products apart.
    pub(super) fn has_objects(self) -> bool {
        !matches!(self, Self::Stl | Self::Ply | Self::Off)
    }

    fn holds(self, format: Format) -> bool {
        use Format as F;
        matches!(
            (self, format),
            (Self::Glb, F::Glb)
                | (Self::Obj, F::Obj)
                | (Self::Stl, F::BinaryStl | F::TextStl)
                | (Self::Ply, F::Ply)
                | (Self::Off, F::Off)
        )
    }
}

impl Model {
    /// Writes the model as it now is, in the format of the path's extension, which may be its own
    /// path.
    ///
    /// IFC to IFC keeps every byte that no repair or edit changed, and a zipped file stays zipped.
    /// A mesh to a mesh keeps its unit. Anything else is [`Self::convert`] with the default
    /// options.
    ///
    /// # Errors
    /// If the extension is unknown or the file cannot be written. An older file is then untouched.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<WriteReport> {
        let path = path.as_ref();
        let target = self.target_of(path)?;
        let (content, products, zipped) = match (&self.source, target) {
            (Source::Ifc(file), Target::Ifc { zipped }) => (
                file.document.as_written(),
                file.products().len(),
                zipped || self.wrapping.is_zipped(),
            ),
            (Source::Mesh(file, Some((bytes, format))), _) if target.holds(*format) => {
                (&bytes[..], file.objects.len(), false)
            }
            _ => {
                return self.export(
                    path,
                    target,
                    &WriteOptions::default(),
                    true,
                    self.saves_in_metres(target),
                );
            }
        };
        self.commit_bytes(path, &self.wrapping.wrap(content, self.changed, zipped)?)?;
        Ok(WriteReport {
            products,
            triangles: 0,
            diagnostics: self.diagnostics(),
        })
    }

    fn commit_bytes(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        commit_all(vec![Staged::of_bytes(path, bytes)?], &self.path)
    }

    /// The format that [`Self::save`] writes to a path.
    pub(super) fn target_of(&self, path: &Path) -> Result<Target> {
        Target::of(path).or_else(|error| {
            if self.is_ifc() && extension(path) == extension(&self.path) {
                Ok(Target::Ifc { zipped: false })
            } else {
                Err(error)
            }
        })
    }

    pub(super) fn saves_in_metres(&self, target: Target) -> bool {
        self.is_ifc() || matches!(target, Target::Glb | Target::Gltf | Target::Ifc { .. })
    }

    /// Writes the products' geometry, in metres, in the format of the path's extension: `.glb`,
    /// `.gltf`, `.obj`, `.stl`, `.ply`, `.off`, `.ifc` or `.ifczip`.
    ///
    /// From IFC to IFC, each body becomes IfcFacetedBrep solids with its openings cut. From a mesh
    /// to IFC, coplanar triangles merge into polygons in a new file.
    ///
    /// # Errors
    /// If the extension or an option is unknown, a limit is passed, or the file cannot be written.
    /// An older file is then untouched. A product that fails is not an error: see
    /// [`WriteReport::diagnostics`].
    pub fn convert(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<WriteReport> {
        self.export(
            path.as_ref(),
            Target::of(path.as_ref())?,
            options,
            true,
            true,
        )
    }

    pub(super) fn export(
        &self,
        path: &Path,
        target: Target,
        options: &WriteOptions,
        merge: bool,
        in_metres: bool,
    ) -> Result<WriteReport> {
        if let Source::Mesh(file, _) = &self.source
            && !target.has_objects()
            && let Some(file) = file.rejoined(&extension(path).to_uppercase())
        {
            let model = Self {
                path: self.path.clone(),
                source: Source::Mesh(file, None),
                wrapping: Wrapping::default(),
                options: self.options.clone(),
                changed: true,
            };
            return model.export(path, target, options, merge, in_metres);
        }
        let (staged, report) = match target {
            Target::Ifc { zipped } => return self.export_ifc(path, zipped, options, merge),
            Target::Glb | Target::Gltf => self.stage_gltf(path, target, options, in_metres)?,
            Target::Stl => {
                let mut meshes = self.assemble(&options.mesh, in_metres, StlShape::new)?;
                (stl(&mut meshes, path, options.ascii)?, report_on(meshes))
            }
            _ => {
                let meshes = self.assemble(&options.mesh, in_metres, ShapeMesh::new)?;
                let staged = match target {
                    Target::Obj => mesh::write::obj(&meshes, path),
                    Target::Ply => mesh::write::ply(&meshes, path, options.ascii),
                    _ => {
                        // Not every reader takes colours in OFF, so it only gives back those of a
                        // mesh.
                        let mut paints = meshes.shapes.iter().flat_map(|shape| &shape.paints);
                        mesh::write::off(
                            &meshes,
                            path,
                            !self.is_ifc() && paints.any(|run| run.1.is_some()),
                        )
                    }
                };
                (staged?, report_on(meshes))
            }
        };
        commit_all(staged, &self.path).map(|()| report)
    }

    fn stage_gltf(
        &self,
        path: &Path,
        target: Target,
        options: &WriteOptions,
        in_metres: bool,
    ) -> Result<(Vec<Staged>, WriteReport)> {
        let spool = Spool::beside(path);
        let mut assembly = self.assemble(&options.mesh, in_metres, |pieces| {
            Encoded::new(pieces, &spool)
        })?;
        assembly.drop_empty(
            |shape| shape.triangle_count() == 0,
            "none of its faces has an area",
        );
        assembly
            .diagnostics
            .extend(gltf::broken_by_rounding(&assembly));
        let staged = match target {
            Target::Glb => gltf::glb(&assembly, &spool, path)?,
            _ => gltf::gltf(&assembly, &spool, path)?,
        };
        let instances = assembly
            .products
            .iter()
            .flat_map(|product| &product.instances);
        let triangles =
            instances.map(|instance| assembly.shapes[instance.shape].triangle_count() as u64);
        let report = WriteReport {
            products: assembly.products.len(),
            triangles: triangles.sum(),
            diagnostics: assembly.diagnostics,
        };
        Ok((staged, report))
    }

    fn export_ifc(
        &self,
        path: &Path,
        zipped: bool,
        options: &WriteOptions,
        merge: bool,
    ) -> Result<WriteReport> {
        self.require_known_types(&options.mesh)?;
        let fresh = Wrapping::default();
        let (text, products, diagnostics, wrapping) = match &self.source {
            Source::Ifc(file) => {
                let (text, products, diagnostics) =
                    faceted_copy(file, &options.mesh, &self.options.progress)
                        .map_err(|error| error.in_file(&self.path))?;
                (text, products, diagnostics, &self.wrapping)
            }
            Source::Mesh(file, _) => {
                let part = |object: &MeshObject| {
                    let mut shell = object.shell().into_owned();
                    shell.transform(&scaling(file.unit / options.ifc_unit.metres()))?;
                    Ok((object.info.clone(), shell, object.painting.clone()))
                };
                let (text, diagnostics) = new_file(
                    file.objects.iter().map(part).collect::<Result<_>>()?,
                    merge,
                    options,
                )?;
                (text.into_bytes(), file.objects.len(), diagnostics, &fresh)
            }
        };
        self.commit_bytes(path, &wrapping.wrap(&text, true, zipped)?)?;
        Ok(WriteReport {
            products,
            triangles: 0,
            diagnostics: [self.diagnostics(), diagnostics].concat(),
        })
    }
}

fn report_on(meshes: Assembly<impl AsRef<ShapeMesh>>) -> WriteReport {
    let triangles = mesh::write::totals(&meshes)[1] as u64;
    WriteReport {
        products: meshes.products.len(),
        triangles,
        diagnostics: meshes.diagnostics,
    }
}
