//! From a model to products in place: the one path that every mesh output takes.

use std::borrow::Cow;

use brepsmith_kernel::internal::body::Precision;
use brepsmith_kernel::internal::rounding::Provenance;
use brepsmith_kernel::{Bounds, Severity, Transform};
use rayon::prelude::*;

use super::{Model, Source};
use crate::error::Result;
use crate::ifc::products::assemble;
use crate::mesh::{MeshFile, MeshObject};
use crate::scene::{
    Assembly, Instance, MeasuredShape, Piece, PlacedProduct, Product, Scene, in_unit,
    triangle_count,
};
use crate::{Diagnostic, MeasureReport, Measurement, MeshOptions, Unit, WriteOptions};

impl Model {
    /// Meshes the products, with their openings cut. One that fails does not stop the others: see
    /// [`Scene::diagnostics`].
    ///
    /// # Errors
    /// If the options name an unknown type, product or storey, or the model is beyond the limit on
    /// triangles.
    pub fn scene(&self, options: &MeshOptions) -> Result<Scene> {
        let mut assembly = self.assemble(options, Unit::Metre, MeasuredShape::new)?;
        assembly.diagnostics.splice(..0, self.diagnostics());
        Ok(Scene(assembly))
    }

    /// The volume, area and box of each product of [`Self::scene`].
    ///
    /// # Errors
    /// As for that.
    pub fn measure(&self, options: &MeshOptions) -> Result<MeasureReport> {
        let scene = self.scene(options)?;
        let measured = |product: Product| {
            Measurement::new(product.info().clone(), &product.mesh(), product.volume())
        };
        let products = Vec::from_iter(scene.products());
        Ok(MeasureReport {
            file: self.path.display().to_string(),
            products: products.into_par_iter().map(measured).collect(),
            diagnostics: scene.0.diagnostics,
        })
    }

    /// Moves the model as a whole, so that the files of a split fit together.
    pub(super) fn place<T: Sync>(
        &self,
        assembly: &mut Assembly<T>,
        options: &WriteOptions,
        unit: Unit,
        box_of: impl Fn(&T, &Transform) -> Result<Option<Bounds>> + Sync,
    ) -> Result<()> {
        if let (true, Source::Ifc(file)) = (options.map_conversion, &self.source) {
            const LEFT: &str = "the model stays in its own coordinates";
            match file.map_conversion(&mut assembly.diagnostics) {
                Some(Ok(conversion)) => {
                    assembly.transform(&in_unit(conversion.transform, unit));
                    assembly.place.system = conversion.system;
                }
                Some(Err(fault)) => assembly.diagnostics.push(fault.so(LEFT).into()),
                None => {
                    let message = format!("the file has no IfcMapConversion; {LEFT}");
                    assembly
                        .diagnostics
                        .push(Diagnostic::new(Severity::Warning, message));
                }
            }
        }
        if options.centre {
            assembly.centre(box_of)?;
        }
        Ok(())
    }

    /// `encode` is given each shape once, on any thread. It is in `unit`, like the placements. The
    /// diagnostics of the file as a whole are left out, since reading more text may add one.
    pub(super) fn assemble<T: Send>(
        &self,
        options: &MeshOptions,
        unit: Unit,
        encode: impl Fn(&[Piece]) -> T + Sync,
    ) -> Result<Assembly<T>> {
        self.require_known_names(options)?;
        let encode = |pieces: &[Piece]| (triangle_count(pieces), encode(pieces));
        let mut assembly = match &self.source {
            Source::Ifc(file) => assemble(file, options, unit, &self.options.progress, encode)
                .map_err(|error| error.in_file(&self.path))?,
            Source::Cad(model) => model
                .assemble(options, unit, &self.options.progress, encode)
                .map_err(|error| error.in_file(&self.path))?,
            Source::Mesh(file, _) => {
                assemble_meshes(file, options, file.unit / unit.metres(), encode)?
            }
        };
        let instances = assembly
            .products
            .iter()
            .flat_map(|product| &product.instances);
        let triangles = instances
            .map(|instance| assembly.shapes[instance.shape].0)
            .sum();
        self.options
            .limits
            .allow_triangles(triangles)
            .map_err(|error| error.in_file(&self.path))?;

        assembly.drop_empty(
            |(count, _)| *count == 0,
            "its body has no faces, or is cut away entirely",
        );
        if assembly.products.is_empty() {
            let message = "no product with faces was found or chosen";
            assembly
                .diagnostics
                .push(Diagnostic::new(Severity::Warning, message));
        }
        Ok(Assembly {
            products: assembly.products,
            shapes: assembly
                .shapes
                .into_iter()
                .map(|(_, shape)| shape)
                .collect(),
            diagnostics: assembly.diagnostics,
            style_names: assembly.style_names,
            place: assembly.place,
        })
    }
}

fn assemble_meshes<T: Send>(
    file: &MeshFile,
    options: &MeshOptions,
    factor: f64,
    encode: impl Fn(&[Piece]) -> T + Sync,
) -> Result<Assembly<T>> {
    let chosen: Vec<_> = file.chosen(options).collect();
    let simplify = options.simplify_in(file.unit)?;
    let shape = |object: &&MeshObject| {
        // Shells that are simplified one by one could come to cross.
        let shells = match file.is_built() && simplify.is_none() {
            true => object.body.iter().map(Cow::Borrowed).collect(),
            false => vec![object.shell()],
        };
        let pieces = shells.into_iter().map(|shell| Piece {
            shell,
            painting: object.painting.clone(),
            item: object.info.id,
            provenance: Provenance {
                precision: file.precision.map(Precision::length),
                is_in_world: true,
                may_have_gaps: file.is_built(),
            },
        });
        let mut pieces = Vec::from_iter(pieces);
        for piece in &mut pieces {
            // Copies of a corner may differ by the rounding of `f32`, and that is no hole.
            piece.close_cracks(None);
            simplify.inspect(|&distance| piece.simplify(distance));
            if factor != 1.0 {
                piece.scale(factor)?;
            }
        }
        Ok(encode(&pieces))
    };
    let placed = |(shape, object): (usize, &&MeshObject)| PlacedProduct {
        info: object.info.clone(),
        instances: vec![Instance {
            shape,
            transform: Transform::identity(),
            paint: None,
        }],
    };
    let (products, shapes) = (
        chosen.iter().enumerate().map(placed).collect(),
        chosen.par_iter().map(shape).collect::<Result<_>>()?,
    );
    Ok(Assembly {
        products,
        shapes,
        diagnostics: Vec::new(),
        style_names: file.materials.clone(),
        place: Default::default(),
    })
}
