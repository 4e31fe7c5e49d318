//! A file in memory, whatever its format. Each job on it has a file here.

mod assemble;
mod built;
mod check;
mod item;
mod meshes;
mod names;
mod repair;
mod shaded;
mod split;
mod target;
mod unused;
mod verdict;
mod write;

use std::path::{Path, PathBuf};

pub use built::{Geometry, write, write_with};
pub use item::Item;

use crate::cad::CadModel;
use crate::error::{Error, ErrorKind, Result};
use crate::ifc::IfcFile;
use crate::input::{self, Bytes, Companions, Format, Wrapping};
use crate::mesh::{self, MeshFile};
use crate::output::extension;
use crate::step::Document;
use crate::{Diagnostic, ReadOptions, ifcxml};

enum Source {
    Ifc(Box<IfcFile>),
    Cad(Box<CadModel>),
    /// Until it changes, with the file's format, and its bytes if they are kept to be saved.
    Mesh(MeshFile, Option<(Option<Bytes>, Format)>),
}

/// An IFC, STEP or mesh file, read into memory to be checked, repaired, meshed and saved.
///
/// Opening IFC or STEP only indexes it. Geometry is read when a job needs it, on the threads of the
/// current `rayon` pool, and the result is the same with any number of them.
pub struct Model {
    path: PathBuf,
    source: Source,
    /// That of the file it was read from.
    format: Option<Format>,
    wrapping: Wrapping,
    options: ReadOptions,
    changed: bool,
}

impl Model {
    /// Reads IFC, ifcXML, ifcZIP, STEP, STL, OBJ, PLY, OFF, 3MF, GLB or glTF. The content decides
    /// which, not the name. The files that a STEP assembly refers to are read too, if they are in
    /// or below its folder.
    ///
    /// # Errors
    /// If the file cannot be read, or is unusable as a whole. Damage to a part of it shows in
    /// [`Self::diagnostics`] and in the reports.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &ReadOptions::default())
    }

    /// [`Self::open`] with options.
    ///
    /// # Errors
    /// As for [`Self::open`].
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let bytes = Bytes::read(path)
            .map_err(|error| Error::new(ErrorKind::Io, format!("cannot read: {error}")));
        bytes
            .and_then(|bytes| Self::read(path, bytes, options))
            .map_err(|error| error.in_file(path))
    }

    /// Reads a file's content. `name` stands for its path: in reports, and to find the files that
    /// it names, unless there are [companions](ReadOptions::companions).
    ///
    /// # Errors
    /// As for [`Self::open`].
    pub fn from_bytes(
        name: impl AsRef<Path>,
        bytes: impl Into<Vec<u8>>,
        options: &ReadOptions,
    ) -> Result<Self> {
        Self::read(name.as_ref(), bytes.into().into(), options)
            .map_err(|error| error.in_file(name.as_ref()))
    }

    fn read(path: &Path, bytes: Bytes, options: &ReadOptions) -> Result<Self> {
        let (bytes, mut wrapping) = input::unwrap(bytes, &options.limits)?;
        let format = input::sniff(&bytes, &extension(path))?;
        let source = match format {
            Format::Step => match Document::index(bytes) {
                document if document.is_cad => {
                    let companions = Companions::new(path, &wrapping, options);
                    Source::Cad(Box::new(CadModel::new(document, companions, options)?))
                }
                document => Source::Ifc(Box::new(IfcFile::new(document, options)?)),
            },
            Format::IfcXml => {
                wrapping.hold_step_text();
                let document = ifcxml::read(bytes, options)?;
                Source::Ifc(Box::new(IfcFile::new(document, options)?))
            }
            format => {
                let content = mesh::read::parse(&bytes, format, path, options)?;
                let original = Some(((!options.forget_bytes).then_some(bytes), format));
                Source::Mesh(
                    mesh::read::stitch(content, format, path, options)?,
                    original,
                )
            }
        };
        Ok(Self {
            path: path.to_owned(),
            source,
            format: Some(format),
            wrapping,
            options: options.clone(),
            changed: false,
        })
    }

    /// The path that it was read from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The extension with which [`Self::save`] keeps the format that was read, whatever the file
    /// was called: `"ifc"`, `"ifczip"`, `"step"`, `"stl"` and so on. ifcXML is saved as IFC.
    pub fn extension(&self) -> &'static str {
        match self.format {
            _ if self.is_step() => "step",
            Some(Format::Step | Format::IfcXml) if self.wrapping.is_zipped() => "ifczip",
            Some(Format::Step | Format::IfcXml) | None => "ifc",
            Some(Format::BinaryStl | Format::TextStl) => "stl",
            Some(Format::Obj) => "obj",
            Some(Format::Ply) => "ply",
            Some(Format::Off) => "off",
            Some(Format::Glb) => "glb",
            Some(Format::Gltf) => "gltf",
            Some(Format::ThreeMf) => "3mf",
        }
    }

    /// Whether it was read from IFC or ifcXML, rather than from STEP or a mesh format.
    pub fn is_ifc(&self) -> bool {
        matches!(self.source, Source::Ifc(_))
    }

    fn is_from_xml(&self) -> bool {
        matches!(&self.source, Source::Ifc(file) if file.document.is_from_xml())
    }

    /// Whether it was read from STEP.
    pub fn is_step(&self) -> bool {
        matches!(self.source, Source::Cad(_))
    }

    /// What is wrong with the file as a whole, such as a truncation or a malformed record. Reports
    /// repeat these.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        match &self.source {
            Source::Ifc(file) => file.diagnostics(),
            Source::Cad(model) => model.diagnostics(),
            Source::Mesh(file, _) => file.diagnostics.clone(),
        }
    }

    /// The points of the IfcPolyline with an id, in metres.
    pub(crate) fn polyline(&self, id: u64) -> Option<Vec<brepsmith_kernel::Point>> {
        let Source::Ifc(file) = &self.source else {
            return None;
        };
        file.polyline(id)
    }

    /// When an IFC file says that it was written, if it says so as ISO 8601 does.
    pub(crate) fn time_stamp(&self) -> Option<String> {
        let Source::Ifc(file) = &self.source else {
            return None;
        };
        file.document.time_stamp()
    }

    fn set_text(&mut self, text: Vec<u8>) -> Result<()> {
        if let Source::Ifc(file) = &mut self.source {
            **file = IfcFile::new(file.document.edited(text), &self.options)?;
            self.changed = true;
        }
        Ok(())
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Model")
            .field("path", &self.path)
            .field("changed", &self.changed)
            .finish_non_exhaustive()
    }
}
