//! Products in place, whatever file they came from.

mod drawing;
mod view;

use std::borrow::Cow;

use crate::collections::Map;
use brepsmith_kernel::internal::body::{Precision, closed_by_welding};
use brepsmith_kernel::internal::math::frame;
use brepsmith_kernel::internal::rounding::Provenance;
use brepsmith_kernel::{Point, Shell, Transform, TriangleMesh, Vector};
pub(crate) use view::MeasuredShape;
pub use view::{Product, Scene};

use crate::fault::Fault;
use crate::{Diagnostic, ProductInfo};

/// A colour in sRGB with its opacity, and the id of the IfcSurfaceStyle that it came from, or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Paint {
    pub rgba: [u8; 4],
    pub style: u64,
}

impl Paint {
    /// For what has no colour.
    pub const PLAIN: Self = Self {
        rgba: [204, 204, 204, 255],
        style: 0,
    };
}

/// The colours of a shell's faces.
#[derive(Clone, Default)]
pub(crate) struct Painting {
    pub base: Option<Paint>,
    pub by_source: Map<u64, Paint>,
}

impl Painting {
    #[inline]
    pub fn of(&self, source: u64) -> Option<Paint> {
        if self.by_source.is_empty() {
            self.base
        } else {
            self.by_source.get(&source).copied().or(self.base)
        }
    }
}

/// One shell of a shape.
pub(crate) struct Piece<'a> {
    /// Borrowed from a mesh file, whose one shell may be huge.
    pub shell: Cow<'a, Shell>,
    pub painting: Painting,
    /// The id of the item that it came from.
    pub item: u64,
    pub provenance: Provenance,
}

impl Piece<'_> {
    pub fn new(shell: Shell, painting: Painting, item: u64) -> Self {
        Self {
            shell: Cow::Owned(shell),
            painting,
            item,
            provenance: Provenance::default(),
        }
    }

    /// Changes its unit.
    pub fn scale(&mut self, factor: f64) -> Result<(), brepsmith_kernel::Error> {
        self.provenance.precision = self
            .provenance
            .precision
            .map(|precision| precision * factor);
        self.shell.to_mut().transform(&scaling(factor))
    }

    /// Welds the copies of each corner, if that makes it watertight. Without a precision they differ as `f32` does.
    pub fn close_cracks(&mut self, precision: Option<Precision>) {
        if let Some(closed) = closed_by_welding(&self.shell, precision) {
            self.shell = Cow::Owned(closed);
        }
    }
}

/// How many triangles the pieces will give.
pub(crate) fn triangle_count(pieces: &[Piece]) -> u64 {
    let of = |shell: &Shell| {
        let corners = shell.half_edges().len() + 2 * shell.loops().len();
        // Faces of two corners give none, and an estimate must not make them hide those that do.
        corners
            .saturating_sub(4 * shell.faces().len())
            .max(usize::from(shell.edges().len() >= 3))
    };
    pieces.iter().map(|piece| of(&piece.shell) as u64).sum()
}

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

/// Products in metres. Each shape was built once and kept only as a `T`, so that its shells could be dropped at once.
pub(crate) struct Assembly<T> {
    /// Only those with faces.
    pub products: Vec<PlacedProduct>,
    pub shapes: Vec<T>,
    pub diagnostics: Vec<Diagnostic>,
    /// The name of each IfcSurfaceStyle that has one.
    pub style_names: Map<u64, String>,
}

/// A shape as plain triangles.
pub(crate) struct ShapeMesh {
    pub mesh: TriangleMesh,
    /// Runs of triangles: how many, and their colour.
    pub paints: Vec<(usize, Option<Paint>)>,
}

impl ShapeMesh {
    pub fn new(pieces: &[Piece]) -> Self {
        let mut all = Self {
            mesh: TriangleMesh::default(),
            paints: Vec::new(),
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
            if all.mesh.points().is_empty() {
                all.mesh = mesh
            } else {
                all.mesh.append(&mesh, &Transform::identity())
            }
        }
        all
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

/// The faults of each shape, as diagnostics of every product that shows it.
pub(crate) fn attribute(products: &[PlacedProduct], faults: &[Vec<Fault>]) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for product in products {
        let mut shapes: Vec<usize> = product
            .instances
            .iter()
            .map(|instance| instance.shape)
            .filter(|&shape| !faults[shape].is_empty())
            .collect();
        shapes.sort_unstable();
        shapes.dedup();
        diagnostics.extend(
            shapes
                .iter()
                .flat_map(|&shape| &faults[shape])
                .map(|fault| fault.affecting(&product.info)),
        );
    }
    diagnostics
}

/// Faults that are the same, such as one missing point in three faces, once; and no more than a screenful.
pub(crate) fn condensed(mut faults: Vec<Fault>) -> Vec<Fault> {
    const MOST: usize = 50;
    let mut seen = crate::collections::Set::default();
    faults.retain(|fault| seen.insert((fault.entity, fault.severity)));
    let (mut kept, more): (Vec<_>, Vec<_>) = faults
        .into_iter()
        .zip(0..)
        .partition(|(fault, index)| *index < MOST || fault.unsupported.is_some());
    if let Some((worst, _)) = more.iter().max_by_key(|(fault, _)| fault.severity) {
        kept.push((
            worst.clone().so(&format!(
                "{} more entities of this shape have faults",
                more.len() - 1
            )),
            0,
        ));
    }
    kept.into_iter().map(|(fault, _)| fault).collect()
}

pub(crate) fn scaling(factor: f64) -> Transform {
    frame(
        Point::origin(),
        [Vector::x(), Vector::y(), Vector::z()].map(|axis| axis * factor),
    )
}
