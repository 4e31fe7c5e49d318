//! Meshed products, to measure, cut and read out.

use brepsmith_kernel::internal::body::join;
use brepsmith_kernel::internal::math::linear_part;
use brepsmith_kernel::{Plane, RepairOptions, RepairStep, Section, Shell, TriangleMesh};

use super::{Assembly, Piece, PlacedProduct, ShapeMesh};
use crate::{Diagnostic, ProductInfo};

/// A shape with what can be said of it before it is placed.
pub(crate) struct MeasuredShape {
    mesh: ShapeMesh,
    volume: Option<f64>,
}

impl MeasuredShape {
    pub fn new(pieces: &[Piece]) -> Self {
        let apart: Option<f64> = pieces.iter().map(|piece| piece.shell.signed_volume()).sum();
        // Some exporters write a shell for each face, and only all of them together are closed.
        let together = || join(pieces.iter().map(|piece| &*piece.shell), true).signed_volume();
        Self {
            mesh: ShapeMesh::new(pieces),
            volume: apart.or_else(together),
        }
    }
}

impl AsRef<ShapeMesh> for MeasuredShape {
    fn as_ref(&self) -> &ShapeMesh {
        &self.mesh
    }
}

/// A model's products as triangles, in metres and world coordinates, with Z up. Made by
/// [`Model::scene`](crate::Model::scene).
pub struct Scene(pub(crate) Assembly<MeasuredShape>);

impl Scene {
    /// The products that have faces, in the order of their ids.
    pub fn products(&self) -> impl ExactSizeIterator<Item = Product<'_>> + Clone {
        self.0.products.iter().map(|placed| Product {
            assembly: &self.0,
            placed,
        })
    }

    /// The product at an index in [`Self::products`].
    pub fn product(&self, index: usize) -> Option<Product<'_>> {
        Some(Product {
            assembly: &self.0,
            placed: self.0.products.get(index)?,
        })
    }

    /// Everything that could not be meshed as written.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0.diagnostics
    }
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scene")
            .field("products", &self.0.products.len())
            .field("diagnostics", &self.0.diagnostics.len())
            .finish()
    }
}

/// One product of a [`Scene`].
#[derive(Clone, Copy)]
pub struct Product<'a> {
    assembly: &'a Assembly<MeasuredShape>,
    placed: &'a PlacedProduct,
}

impl<'a> Product<'a> {
    /// Who it is.
    pub fn info(self) -> &'a ProductInfo {
        &self.placed.info
    }

    /// Its triangles. Shapes are shared between products, so each call places them anew.
    pub fn mesh(self) -> TriangleMesh {
        self.assembly.mesh(self.placed)
    }

    /// The red, green, blue and opacity of each triangle of [`Self::mesh`].
    pub fn colors(self) -> Vec<[u8; 4]> {
        self.assembly
            .paints(self.placed)
            .map(|paint| paint.rgba)
            .collect()
    }

    /// The summed volume of its shapes, negative if they are inside out; `None` unless all are
    /// watertight.
    pub fn volume(self) -> Option<f64> {
        let instances = self.placed.instances.iter();
        instances
            .map(|instance| {
                Some(
                    self.assembly.shapes[instance.shape].volume?
                        * linear_part(&instance.transform).determinant().abs(),
                )
            })
            .sum()
    }

    /// Its section by a plane.
    pub fn section(self, plane: &Plane) -> Section {
        let mesh = self.mesh();
        let section = mesh.section(plane);
        if section.open_paths().len() == 0 {
            return section;
        }
        // Faces that are only unjoined or turned over still have a closed outline.
        let triangles = mesh
            .triangles()
            .iter()
            .map(|triangle| triangle.map(|corner| mesh.points()[corner as usize]));
        let mended = Shell::from_polygons(triangles).map(|mut shell| {
            shell.apply_repair(RepairStep::OrientFaces, &RepairOptions::default());
            shell.section(plane)
        });
        mended.unwrap_or(section)
    }
}

impl std::fmt::Debug for Product<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Product({})", self.info())
    }
}
