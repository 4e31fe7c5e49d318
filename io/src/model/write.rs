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
use crate::output::{Destination, extension, folder_of, in_memory, is_same_file};
use crate::scene::{Painted, Painting, Piece, PlacedProduct, scaling};
use crate::{Diagnostic, FileSet, ProductInfo, Unit, WriteOptions, WriteReport};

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
        self.save_to(Destination::on_disk(path.as_ref()))
    }

    /// [`Self::save`] to memory, as [`Self::convert_to_bytes`] is. The `name` may end in
    /// [`Self::extension`].
    ///
    /// # Errors
    /// If the extension is unknown.
    pub fn save_to_bytes(&self, name: &str) -> Result<(FileSet, WriteReport)> {
        in_memory(name, |to| self.save_to(to))
    }

    pub(super) fn save_to(&self, to: Destination) -> Result<WriteReport> {
        let target = self.target_of(to)?;
        let (content, products, zipped) = match (&self.source, target) {
            (Source::Ifc(file), Target::Ifc { zipped }) => (
                file.document.as_written(),
                file.products().len(),
                zipped || self.wrapping.is_zipped() && !self.is_from_xml(),
            ),
            (Source::Cad(model), Target::Step) if self.is_copied_to(to, target) => (
                model.document().as_written(),
                model.product_count(),
                self.wrapping.is_zipped() && Target::of(to.path).is_err(),
            ),
            (Source::Cad(_), Target::Step) => return self.save_faceted(to),
            (Source::Mesh(file, Some((Some(bytes), format))), _) if target.holds(*format) => {
                (&bytes[..], file.objects.len(), false)
            }
            _ => {
                return self.export(
                    to,
                    target,
                    &WriteOptions::default(),
                    true,
                    self.saved_unit(target),
                );
            }
        };
        let is_new = self.changed || self.is_from_xml();
        self.commit_bytes(to, &self.wrapping.wrap(content, is_new, zipped)?)?;
        Ok(WriteReport {
            products,
            diagnostics: self.diagnostics(),
            ..WriteReport::default()
        })
    }

    /// Whether [`Self::save`] gives a STEP file back as it was. Its references to other files only
    /// hold in its own folder.
    pub(super) fn is_copied_to(&self, to: Destination, target: Target) -> bool {
        let Source::Cad(model) = &self.source else {
            return false;
        };
        let is_own = |folder| is_same_file(folder, folder_of(&self.path));
        let is_whole = !model.has_several_files() || to.folder().is_some_and(is_own);
        target == Target::Step && !self.changed && is_whole
    }

    fn save_faceted(&self, to: Destination) -> Result<WriteReport> {
        if to.replaces(&self.path) {
            let lost = "a STEP file that was changed is written anew with flat faces, and would lose its exact geometry; name another file";
            return Err(Error::usage(lost).in_file(to.path));
        }
        let unit = self.saved_unit(Target::Step);
        let mut report = self.export(to, Target::Step, &WriteOptions::default(), true, unit)?;
        let faceted = "the STEP file is written anew, as one faceted file: curved faces become flat ones, assemblies one level, and only shapes, places, names and colours are kept";
        report
            .diagnostics
            .push(Diagnostic::new(Severity::Warning, faceted));
        Ok(report)
    }

    fn commit_bytes(&self, to: Destination, bytes: &[u8]) -> Result<()> {
        to.commit(vec![to.stage_bytes(bytes)?], Some(&self.path))
    }

    /// The format that [`Self::save`] writes to a path.
    pub(super) fn target_of(&self, to: Destination) -> Result<Target> {
        if self.is_from_xml() {
            return self.spare_xml(to).and_then(|()| Target::of(to.path));
        }
        Target::of(to.path).or_else(|error| match self.source {
            _ if extension(to.path) != extension(&self.path) => Err(error),
            Source::Ifc(_) => Ok(Target::Ifc { zipped: false }),
            Source::Cad(_) => Ok(Target::Step),
            Source::Mesh(..) => Err(error),
        })
    }

    /// Refuses to write over the ifcXML file that it was read from, which nothing could give back.
    fn spare_xml(&self, to: Destination) -> Result<()> {
        if self.is_from_xml() && to.replaces(&self.path) {
            let lost = "the model is ifcXML, which brepsmith reads but does not write; name another file, ending in .ifc or .ifczip";
            return Err(Error::usage(lost).in_file(to.path));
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
        self.convert_to(Destination::on_disk(path.as_ref()), options)
    }

    /// [`Self::convert`] to memory. The files have the names and the bytes that they would have on
    /// a disk, except that a `.gltf` file holds its own buffer. There is one, called `name`, unless
    /// the model is split or an OBJ file has materials.
    ///
    /// # Errors
    /// If the extension or an option is unknown, or a limit is passed.
    pub fn convert_to_bytes(
        &self,
        name: &str,
        options: &WriteOptions,
    ) -> Result<(FileSet, WriteReport)> {
        in_memory(name, |to| self.convert_to(to, options))
    }

    fn convert_to(&self, to: Destination, options: &WriteOptions) -> Result<WriteReport> {
        self.spare_xml(to)?;
        let target = Target::of(to.path)?;
        let mut report = self.export(to, target, options, true, target.unit(options.unit))?;
        report.diagnostics.extend(self.unread_textures());
        Ok(report)
    }

    pub(super) fn unread_textures(&self) -> Option<Diagnostic> {
        let lost = "the textures of a mesh file, and their coordinates, are not read";
        matches!(&self.source, Source::Mesh(file, _) if file.is_textured)
            .then(|| Diagnostic::new(Severity::Warning, lost))
    }

    pub(super) fn export(
        &self,
        to: Destination,
        target: Target,
        options: &WriteOptions,
        merge_faces: bool,
        unit: Unit,
    ) -> Result<WriteReport> {
        if let Source::Mesh(file, _) = &self.source
            && !target.has_objects()
            && let Some(file) = file.rejoined(&extension(to.path).to_uppercase())
        {
            let model = Self {
                path: self.path.clone(),
                source: Source::Mesh(file, None),
                format: self.format,
                wrapping: Wrapping::default(),
                options: self.options.clone(),
                changed: true,
            };
            return model.export(to, target, options, merge_faces, unit);
        }
        let unused = self.unused_options(options, target)?;
        let mut report = match target {
            Target::Ifc { zipped } => self.export_ifc(to, zipped, options, merge_faces),
            _ => self.export_meshes(to, target, options, unit),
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
        to: Destination,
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
        self.commit_bytes(to, &wrapping.wrap(&text, true, zipped)?)?;
        Ok(WriteReport {
            products,
            diagnostics: [self.diagnostics(), diagnostics].concat(),
            ..WriteReport::default()
        })
    }
}
