//! Saving a model, and converting it.

use std::path::Path;

use brepsmith_kernel::internal::body::{Precision, join};
use brepsmith_kernel::{Severity, Shell};
use rayon::prelude::*;

use super::target::Target;
use super::{Model, Source};
use crate::error::{Error, Result};
use crate::ifc::write::faceted_copy::faceted_copy;
use crate::ifc::write::new_file::new_file;
use crate::input::Wrapping;
use crate::mesh::MeshObject;
use crate::output::{Staged, commit_all, extension, folder_of};
use crate::scene::{Painted, Painting, Piece, PlacedProduct, scaling};
use crate::{Diagnostic, ProductInfo, Unit, WriteOptions, WriteReport};

type Part = (ProductInfo, Shell, Painting);

impl Model {
    /// Writes the model as it now is, in the format of the path's extension, which may be its own
    /// path.
    ///
    /// IFC to IFC keeps every byte that no repair or edit changed, and a zipped file stays zipped.
    /// ifcXML to IFC keeps every entity, as STEP text. STEP to STEP is a copy if nothing changed;
    /// otherwise it is a new, faceted file. Neither may replace the old. A mesh to a mesh keeps its
    /// unit. Anything else is [`Self::convert`] with the default options.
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
                zipped || self.wrapping.is_zipped() && !self.is_from_xml(),
            ),
            (Source::Cad(model), Target::Step) if self.is_copied_to(path, target) => (
                model.document().as_written(),
                model.product_count(),
                self.wrapping.is_zipped() && Target::of(path).is_err(),
            ),
            (Source::Cad(_), Target::Step) => return self.save_faceted(path),
            (Source::Mesh(file, Some((Some(bytes), format))), _) if target.holds(*format) => {
                (&bytes[..], file.objects.len(), false)
            }
            _ => {
                return self.export(
                    path,
                    target,
                    &WriteOptions::default(),
                    true,
                    self.saved_unit(target),
                );
            }
        };
        let is_new = self.changed || self.is_from_xml();
        self.commit_bytes(path, &self.wrapping.wrap(content, is_new, zipped)?)?;
        Ok(WriteReport {
            products,
            diagnostics: self.diagnostics(),
            ..WriteReport::default()
        })
    }

    /// Whether [`Self::save`] gives a STEP file back as it was. Its references to other files only
    /// hold in its own folder.
    pub(super) fn is_copied_to(&self, path: &Path, target: Target) -> bool {
        let Source::Cad(model) = &self.source else {
            return false;
        };
        let is_whole =
            !model.has_several_files() || is_same_file(folder_of(path), folder_of(&self.path));
        target == Target::Step && !self.changed && is_whole
    }

    fn save_faceted(&self, path: &Path) -> Result<WriteReport> {
        if is_same_file(path, &self.path) {
            let lost = "a STEP file that was changed is written anew with flat faces, and would lose its exact geometry; name another file";
            return Err(Error::usage(lost).in_file(path));
        }
        let unit = self.saved_unit(Target::Step);
        let mut report = self.export(path, Target::Step, &WriteOptions::default(), true, unit)?;
        let faceted = "the STEP file is written anew, as one faceted file: curved faces become flat ones, assemblies one level, and only shapes, places, names and colours are kept";
        report
            .diagnostics
            .push(Diagnostic::new(Severity::Warning, faceted));
        Ok(report)
    }

    fn commit_bytes(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        commit_all(vec![Staged::of_bytes(path, bytes)?], &self.path)
    }

    /// The format that [`Self::save`] writes to a path.
    pub(super) fn target_of(&self, path: &Path) -> Result<Target> {
        if self.is_from_xml() {
            return self.spare_xml(path).and_then(|()| Target::of(path));
        }
        Target::of(path).or_else(|error| match self.source {
            _ if extension(path) != extension(&self.path) => Err(error),
            Source::Ifc(_) => Ok(Target::Ifc { zipped: false }),
            Source::Cad(_) => Ok(Target::Step),
            Source::Mesh(..) => Err(error),
        })
    }

    /// Refuses to write over the ifcXML file that it was read from, which nothing could give back.
    fn spare_xml(&self, path: &Path) -> Result<()> {
        if self.is_from_xml() && is_same_file(path, &self.path) {
            let lost = "the model is ifcXML, which brepsmith reads but does not write; name another file, ending in .ifc or .ifczip";
            return Err(Error::usage(lost).in_file(path));
        }
        Ok(())
    }

    /// The unit that [`Self::save`] writes in.
    pub(super) fn saved_unit(&self, target: Target) -> Unit {
        target.unit(match &self.source {
            Source::Ifc(_) | Source::Cad(_) => None,
            Source::Mesh(file, _) => Some(Unit::of_length(file.unit).unwrap_or(Unit::Millimetre)),
        })
    }

    /// Writes the products' geometry in the format of the path's extension: `.glb`, `.gltf`,
    /// `.obj`, `.stl`, `.ply`, `.off`, `.3mf`, `.step`, `.stp`, `.ifc` or `.ifczip`. See
    /// [`WriteOptions::unit`].
    ///
    /// From IFC to IFC, each body becomes IfcFacetedBrep solids with its openings cut. From a mesh
    /// or STEP to IFC, coplanar triangles merge into polygons in a new file.
    ///
    /// # Errors
    /// If the extension or an option is unknown, a limit is passed, or the file cannot be written.
    /// An older file is then untouched. A product that fails is not an error: see
    /// [`WriteReport::diagnostics`].
    pub fn convert(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<WriteReport> {
        let path = path.as_ref();
        self.spare_xml(path)?;
        let target = Target::of(path)?;
        let mut report = self.export(path, target, options, true, target.unit(options.unit))?;
        if matches!(&self.source, Source::Mesh(file, _) if file.is_textured) {
            let lost = "the textures of a mesh file, and their coordinates, are not read";
            report
                .diagnostics
                .push(Diagnostic::new(Severity::Warning, lost));
        }
        Ok(report)
    }

    pub(super) fn export(
        &self,
        path: &Path,
        target: Target,
        options: &WriteOptions,
        merge_faces: bool,
        unit: Unit,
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
            return model.export(path, target, options, merge_faces, unit);
        }
        let unused = self.unused_options(options, target)?;
        let mut report = match target {
            Target::Ifc { zipped } => self.export_ifc(path, zipped, options, merge_faces),
            _ => self.export_meshes(path, target, options, unit),
        }?;
        report.diagnostics.extend(unused);
        Ok(report)
    }

    /// Each product as one shell in the world, in the unit of a new IFC file.
    fn parts_in_place(&self, options: &WriteOptions) -> Result<(Vec<Part>, Vec<Diagnostic>)> {
        let keep = |pieces: &[Piece]| Painted::of_pieces(pieces.iter().cloned());
        let assembly = self.assemble(&options.mesh, options.ifc_unit, keep)?;
        let part = |product: &PlacedProduct| {
            let mut pieces = Vec::new();
            for instance in &product.instances {
                for mut piece in assembly.shapes[instance.shape].clone().into_pieces(0) {
                    piece.transform(&instance.transform)?;
                    piece.painting.base = piece.painting.base.or(instance.paint);
                    pieces.push(piece);
                }
            }
            let Painted { shells, painting } = Painted::of_pieces(pieces);
            Ok((product.info.clone(), join(&shells, false), painting))
        };
        let parts = assembly.products.par_iter().map(part);
        Ok((parts.collect::<Result<_>>()?, assembly.diagnostics))
    }

    fn export_ifc(
        &self,
        path: &Path,
        zipped: bool,
        options: &WriteOptions,
        merge_faces: bool,
    ) -> Result<WriteReport> {
        self.require_known_names(&options.mesh)?;
        let fresh = Wrapping::default();
        let (text, products, diagnostics, wrapping) = match &self.source {
            Source::Ifc(file) => {
                let (text, products, diagnostics) =
                    faceted_copy(file, &options.mesh, &self.options.progress)
                        .map_err(|error| error.in_file(&self.path))?;
                (text, products, diagnostics, &self.wrapping)
            }
            Source::Cad(_) => {
                let (parts, mut diagnostics) = self.parts_in_place(options)?;
                let (count, (text, said)) = (parts.len(), new_file(parts, true, options)?);
                diagnostics.extend(said);
                (text.into_bytes(), count, diagnostics, &fresh)
            }
            Source::Mesh(file, _) => {
                let part = |object: &MeshObject| {
                    let mut piece = Piece::new(
                        object.shell().into_owned(),
                        object.painting.clone(),
                        object.info.id,
                    );
                    if let Some(distance) = options.mesh.simplify_in(file.unit)? {
                        piece.provenance.precision = file.precision.map(Precision::length);
                        piece.close_cracks(None);
                        piece.simplify(distance);
                    }
                    let mut shell = piece.shell.into_owned();
                    shell.transform(&scaling(file.unit / options.ifc_unit.metres()))?;
                    Ok((object.info.clone(), shell, piece.painting))
                };
                let parts: Vec<_> = file
                    .chosen(&options.mesh)
                    .map(part)
                    .collect::<Result<_>>()?;
                if parts.is_empty() {
                    return Err(
                        Error::usage("no object has any of the GlobalIds").in_file(&self.path)
                    );
                }
                let (count, (text, diagnostics)) =
                    (parts.len(), new_file(parts, merge_faces, options)?);
                (text.into_bytes(), count, diagnostics, &fresh)
            }
        };
        self.commit_bytes(path, &wrapping.wrap(&text, true, zipped)?)?;
        Ok(WriteReport {
            products,
            diagnostics: [self.diagnostics(), diagnostics].concat(),
            ..WriteReport::default()
        })
    }
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}
