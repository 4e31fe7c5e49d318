//! Converts a model to one mesh file, or to several: meshes it, moves it, and hands it to a writer.

use brepsmith_kernel::{Bounds, Transform};

use super::target::Target;
use super::{Model, Source};
use crate::error::Result;
use crate::ifc::{images, outline};
use crate::input::Companions;
use crate::mesh::write::gltf::{self, Encoded, Spool};
use crate::mesh::write::step::{self, Brep, Faces};
use crate::mesh::write::stl::{self, StlShape};
use crate::mesh::write::three_mf::{self, Bodies};
use crate::mesh::write::{obj, off, ply};
use crate::output::{Destination, Staged, cannot_write};
use crate::scene::{Assembly, Piece, ShapeMesh};
use crate::{Unit, WriteOptions, WriteReport};

/// One run of a writer.
struct Export<'a> {
    model: &'a Model,
    to: Destination<'a>,
    options: &'a WriteOptions,
    unit: Unit,
    /// The same, if the file is to name it.
    named_unit: Option<Unit>,
}

impl Model {
    pub(super) fn export_meshes(
        &self,
        to: Destination,
        target: Target,
        options: &WriteOptions,
        unit: Unit,
    ) -> Result<WriteReport> {
        let is_named = target.states_unit() || (target.takes_unit() && options.unit.is_some());
        let export = Export {
            model: self,
            to,
            options,
            unit,
            named_unit: is_named.then_some(unit),
        };
        match target {
            Target::Glb | Target::Gltf => export.gltf(target == Target::Glb),
            Target::Stl => export.stl(),
            Target::ThreeMf => export.three_mf(),
            Target::Step => export.step(),
            _ => export.doubles(target),
        }
    }
}

impl Export<'_> {
    fn gltf(&self, is_binary: bool) -> Result<WriteReport> {
        let Self {
            model, to, options, ..
        } = *self;
        let (spool, path) = (&Spool::new(to.folder()), to.path);
        let failed = |error| cannot_write(path, error);
        let mut assembly = model.encoded(options, spool, failed)?;

        let mut writer = gltf::Writer {
            options,
            is_binary,
            spool,
            outline: Default::default(),
            textures: Default::default(),
        };
        if let Source::Ifc(file) = &model.source {
            let (textures, said) = (gltf::textures_in(&assembly), &mut assembly.diagnostics);
            let companions = Companions::new(&model.path, &model.wrapping, &model.options);
            writer.textures = images::textures(file, textures, companions, said);
            writer.outline = outline::outline(file, &assembly.products, options, said)
                .map_err(|error| error.in_file(&model.path))?;
        }
        if let (true, Source::Cad(model)) = (options.tree, &model.source) {
            writer.outline = model.outline();
        }
        writer.prepare(&mut assembly).map_err(failed)?;
        self.write(assembly, Encoded::triangle_count, |own, to| {
            writer.stage(own, to)
        })
    }

    fn stl(&self) -> Result<WriteReport> {
        let mut meshes = self
            .model
            .assemble(&self.options.mesh, self.unit, StlShape::new)?;
        self.place(&mut meshes, |shape, at| Ok(shape.as_ref().box_at(at)))?;
        stl::prepare(&mut meshes);
        self.write(meshes, triangles_of, |own, to| {
            stl::stl(own, to, self.options.ascii)
        })
    }

    fn three_mf(&self) -> Result<WriteReport> {
        let is_read = matches!(&self.model.source, Source::Mesh(file, _) if !file.is_built());
        let mut bodies = self
            .model
            .assemble(&self.options.mesh, self.unit, |pieces| {
                Bodies::new(pieces, is_read)
            })?;
        bodies.drop_empty(
            |shape| shape.triangle_count() == 0,
            "none of its faces has an area",
        );
        self.place(&mut bodies, |shape, at| Ok(shape.box_at(at)))?;
        bodies.diagnostics.extend(three_mf::warnings(&bodies));
        self.write(bodies, Bodies::triangle_count, |own, to| {
            three_mf::three_mf(own, to)
        })
    }

    fn step(&self) -> Result<WriteReport> {
        let faces = match &self.model.source {
            Source::Mesh(file, _) if file.is_built() => Faces::Bodies,
            Source::Mesh(..) => Faces::Mesh,
            _ => Faces::Items,
        };
        let (options, unit) = (&self.options.mesh, self.unit);
        let encode = |pieces: &[Piece]| Brep::new(pieces, faces, unit);
        let mut breps = self.model.assemble(options, unit, encode)?;
        self.place(&mut breps, |shape, at| Ok(shape.box_at(at)))?;
        step::make_rigid(&mut breps);
        breps.drop_empty(Brep::is_empty, "none of its faces has an area");
        breps.diagnostics.extend(step::warnings(&breps));
        let name = self.options.name.as_deref().unwrap_or("Model");
        // It has faces, and no triangles to count.
        self.write(breps, |_| 0, |own, to| step::step(own, name, to))
    }

    /// The plain formats that keep every digit.
    fn doubles(&self, target: Target) -> Result<WriteReport> {
        let mut meshes = self
            .model
            .assemble(&self.options.mesh, self.unit, ShapeMesh::new)?;
        self.place(&mut meshes, |shape, at| Ok(shape.box_at(at)))?;
        // Not every reader takes colours in OFF, so it only gives back those of a mesh.
        let mut paints = meshes.shapes.iter().flat_map(|shape| &shape.paints);
        let is_mesh = matches!(self.model.source, Source::Mesh(..));
        let is_painted = is_mesh && paints.any(|run| run.1.is_some());
        self.write(meshes, triangles_of, |own, to| match target {
            Target::Obj => obj(own, to),
            Target::Ply => ply(own, to, self.options.ascii),
            _ => off(own, to, is_painted),
        })
    }

    fn place<T: Sync>(
        &self,
        assembly: &mut Assembly<T>,
        box_of: impl Fn(&T, &Transform) -> Result<Option<Bounds>> + Sync,
    ) -> Result<()> {
        assembly.place.unit = self.named_unit;
        self.model.place(assembly, self.options, self.unit, box_of)
    }

    /// `stage` is given the assembly with the products of each file in turn. No file is put in
    /// place before all are written.
    fn write<T>(
        &self,
        mut assembly: Assembly<T>,
        triangles_of: fn(&T) -> usize,
        stage: impl Fn(&mut Assembly<T>, Destination) -> Result<Vec<Staged>>,
    ) -> Result<WriteReport> {
        let products = std::mem::take(&mut assembly.products);
        let instances = products.iter().flat_map(|product| &product.instances);
        let mut report = WriteReport {
            products: products.len(),
            triangles: instances
                .map(|own| triangles_of(&assembly.shapes[own.shape]) as u64)
                .sum(),
            offset: assembly.place.offset,
            ..WriteReport::default()
        };
        let files = match self.options.split {
            Some(by) => self.model.split(products, by, self.to.path),
            None => vec![(self.to.path.to_owned(), products)],
        };
        let mut staged = Vec::new();
        for (path, products) in files {
            assembly.products = products;
            staged.extend(stage(&mut assembly, self.to.with_path(&path))?);
            report.files.extend(self.options.split.map(|_| path));
        }
        self.to.commit(staged, Some(&self.model.path))?;
        report.diagnostics = [self.model.diagnostics(), assembly.diagnostics].concat();
        Ok(report)
    }
}

fn triangles_of(shape: &impl AsRef<ShapeMesh>) -> usize {
    shape.as_ref().mesh.triangles().len()
}
