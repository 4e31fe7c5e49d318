//! Products in place, whatever file they came from.

mod completion;
mod drawing;
mod faults;
mod outline;
mod paint;
mod painted;
mod piece;
mod place;
mod shaded;
mod texture;
mod view;

use brepsmith_kernel::internal::math::frame;
use brepsmith_kernel::{Bounds, Point, Transform, TriangleMesh, Vector};
pub(crate) use faults::{attribute, condensed};
pub(crate) use outline::{Outline, Properties, PropertySet};
pub(crate) use paint::{Corners, Paint, Painting, Rgba, mean, to_linear, to_srgb};
pub(crate) use painted::{ADDED, CUT, Painted};
pub(crate) use piece::{Piece, triangle_count, triangles_in};
pub(crate) use place::{Place, in_unit};
pub use shaded::{ShadedInstance, ShadedScene, ShadedShape};
pub(crate) use texture::{Image, Texture, TexturedFace, Texturing, Unwrapping, Uv};
pub(crate) use view::MeasuredShape;
pub use view::{Product, Scene};

use crate::collections::Map;
use crate::{Diagnostic, ProductInfo};

/// A shape with its transform.
pub(crate) struct Instance {
    pub shape: usize,
    pub transform: Transform,
    /// For the faces that have no colour of their own.
    pub paint: Option<Paint>,
}

/// A product and the shapes that it shows.
pub(crate) struct PlacedProduct {
    pub info: ProductInfo,
    pub instances: Vec<Instance>,
}

/// Products in the unit that was asked for. Each shape was built once and kept only as a `T`, so
/// that its shells could be dropped at once.
pub(crate) struct Assembly<T> {
    /// Only those with faces.
    pub products: Vec<PlacedProduct>,
    pub shapes: Vec<T>,
    pub diagnostics: Vec<Diagnostic>,
    /// The name of each IfcSurfaceStyle that has one.
    pub style_names: Map<u64, String>,
    pub place: Place,
}

/// A shape as plain triangles.
pub(crate) struct ShapeMesh {
    pub mesh: TriangleMesh,
    /// Runs of triangles: how many, and their colour.
    pub paints: Vec<(usize, Option<Paint>)>,
    /// The colour of each point, if the colour varies within faces. Such a shape is one piece, and
    /// its product has no other.
    pub colours: Vec<Rgba>,
}

impl ShapeMesh {
    pub fn new(pieces: &[Piece]) -> Self {
        let mut all = Self {
            mesh: TriangleMesh::default(),
            paints: Vec::new(),
            colours: Vec::new(),
        };
        for piece in pieces {
            let mesh = piece.shell.triangulate();
            for paint in mesh
                .sources()
                .iter()
                .map(|&source| piece.painting.of(source))
            {
                match all.paints.last_mut() {
                    Some((count, last)) if *last == paint => *count += 1,
                    _ => all.paints.push((1, paint)),
                }
            }
            if piece.painting.corners.is_some() {
                all.colours = piece.painting.at_points(
                    mesh.points().len(),
                    |i| mesh.points()[i],
                    mesh.triangles(),
                    mesh.sources(),
                );
            }
            if all.mesh.points().is_empty() {
                all.mesh = mesh
            } else {
                all.mesh.append(&mesh, &Transform::identity())
            }
        }
        all
    }

    pub fn box_at(&self, transform: &Transform) -> Option<Bounds> {
        Bounds::from_points(self.mesh.points().iter().map(|point| transform * point))
    }
}

impl AsRef<ShapeMesh> for ShapeMesh {
    fn as_ref(&self) -> &ShapeMesh {
        self
    }
}

impl<T: AsRef<ShapeMesh>> Assembly<T> {
    /// A product's triangles in world coordinates.
    pub fn mesh(&self, product: &PlacedProduct) -> TriangleMesh {
        let mut mesh = TriangleMesh::default();
        product.instances.iter().for_each(|instance| {
            mesh.append(
                &self.shapes[instance.shape].as_ref().mesh,
                &instance.transform,
            )
        });
        mesh
    }

    /// The colour of each triangle of [`Self::mesh`].
    pub fn paints<'a>(&'a self, product: &'a PlacedProduct) -> impl Iterator<Item = Paint> + 'a {
        product.instances.iter().flat_map(|instance| {
            let runs = self.shapes[instance.shape].as_ref().paints.iter();
            runs.flat_map(|&(count, paint)| {
                std::iter::repeat_n(paint.or(instance.paint).unwrap_or(Paint::PLAIN), count)
            })
        })
    }

    /// The colour of each point of [`Self::mesh`], or none.
    pub fn colours(&self, product: &PlacedProduct) -> &[Rgba] {
        product
            .instances
            .first()
            .map_or(&[], |only| &self.shapes[only.shape].as_ref().colours)
    }

    /// Whether any product has [colours](Self::colours) at its points.
    pub fn has_point_colours(&self) -> bool {
        let mut products = self.products.iter();
        products.any(|product| !self.colours(product).is_empty())
    }

    /// How many points and triangles [`Self::mesh`] has.
    pub fn counts(&self, product: &PlacedProduct) -> [usize; 2] {
        let meshes = product
            .instances
            .iter()
            .map(|instance| &self.shapes[instance.shape].as_ref().mesh);
        meshes.fold([0, 0], |[points, triangles], mesh| {
            [
                points + mesh.points().len(),
                triangles + mesh.triangles().len(),
            ]
        })
    }
}

pub(crate) fn scaling(factor: f64) -> Transform {
    frame(
        Point::origin(),
        [Vector::x(), Vector::y(), Vector::z()].map(|axis| axis * factor),
    )
}
