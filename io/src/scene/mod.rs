//! Products in place, whatever file they came from.

mod drawing;
mod view;

use std::borrow::Cow;

use brepsmith_kernel::internal::{Map, closed_by_welding, frame};
use brepsmith_kernel::{Point, Shell, Transform, TriangleMesh, Vector};
use serde::{Deserialize, Serialize};
pub(crate) use view::MeasuredShape;
pub use view::{Product, Scene};

use crate::error::Diagnostic;
use crate::fault::Fault;

/// Who a product is. It prints as its type, GlobalId and name.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ProductInfo {
    #[serde(default)]
    pub(crate) id: u64,
    pub(crate) guid: String,
    #[serde(rename = "type")]
    pub(crate) type_name: String,
    pub(crate) name: Option<String>,
}

impl ProductInfo {
    /// Its entity id; in a mesh file, the number of its object.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Its GlobalId. An object of a mesh file is given one.
    pub fn guid(&self) -> &str {
        &self.guid
    }

    /// Its type, such as `IfcWall`; `Mesh` in a mesh file.
    pub fn type_name(&self) -> &str {
        &self.type_name
    }

    /// Its name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }
}

impl std::fmt::Display for ProductInfo {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", self.type_name, crate::output::one_line(&self.guid))?;
        self.name
            .iter()
            .filter(|name| !name.is_empty())
            .try_for_each(|name| write!(f, " \"{}\"", crate::output::one_line(name)))
    }
}

/// A colour in sRGB with its opacity, and the id of the IfcSurfaceStyle that it came from, or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Paint {
    pub rgba: [u8; 4],
    pub style: u64,
}

impl Paint {
    /// For what has no colour.
    pub const PLAIN: Self = Self { rgba: [204, 204, 204, 255], style: 0 };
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
        if self.by_source.is_empty() { self.base } else { self.by_source.get(&source).copied().or(self.base) }
    }
}

/// One shell of a shape.
pub(crate) struct Piece<'a> {
    /// Borrowed from a mesh file, whose one shell may be huge.
    pub shell: Cow<'a, Shell>,
    pub painting: Painting,
    /// The id of the item that it came from.
    pub item: u64,
    /// What its file states, in the shell's unit, if its faces come from one. Otherwise its shell's tolerance holds.
    pub precision: Option<f64>,
    /// Whether its shell is in world coordinates already.
    pub is_in_place: bool,
    /// Whether it may come from a boolean, and so have gaps too narrow for `f32` where no sliver shows them.
    pub may_have_gaps: bool,
}

impl Piece<'_> {
    pub fn new(shell: Shell, painting: Painting, item: u64) -> Self {
        Self { shell: Cow::Owned(shell), painting, item, precision: None, is_in_place: false, may_have_gaps: false }
    }

    /// Changes its unit.
    pub fn scale(&mut self, factor: f64) -> Result<(), brepsmith_kernel::Error> {
        self.precision = self.precision.map(|precision| precision * factor);
        self.shell.to_mut().transform(&scaling(factor))
    }

    /// Welds cracks up to `gap` wide, if that makes it watertight.
    pub fn close_cracks(&mut self, gap: f64) {
        if let Some(closed) = closed_by_welding(&self.shell, gap) {
            self.shell = Cow::Owned(closed);
        }
    }
}

/// How many triangles the pieces will give.
pub(crate) fn triangle_count(pieces: &[Piece]) -> u64 {
    let of = |shell: &Shell| {
        let corners = shell.half_edges().len() + 2 * shell.loops().len();
        // Faces of two corners give none, and an estimate must not make them hide those that do.
        corners.saturating_sub(4 * shell.faces().len()).max(usize::from(shell.edges().len() >= 3))
    };
    pieces.iter().map(|piece| of(&piece.shell) as u64).sum()
}

/// A shape in a place.
pub(crate) struct Part {
    pub shape: usize,
    pub transform: Transform,
    /// For the faces that have no colour of their own.
    pub paint: Option<Paint>,
}

/// A product and the shapes that it shows.
pub(crate) struct Placed {
    pub info: ProductInfo,
    pub parts: Vec<Part>,
}

/// Products in metres. Each shape was built once and kept only as a `T`, so that its shells could be dropped at once.
pub(crate) struct Assembly<T> {
    /// Only those with faces.
    pub products: Vec<Placed>,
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
        let mut all = Self { mesh: TriangleMesh::default(), paints: Vec::new() };
        for piece in pieces {
            let mesh = piece.shell.triangulate();
            for paint in mesh.sources().iter().map(|&source| piece.painting.of(source)) {
                match all.paints.last_mut() {
                    Some((count, last)) if *last == paint => *count += 1,
                    _ => all.paints.push((1, paint)),
                }
            }
            if all.mesh.points().is_empty() { all.mesh = mesh } else { all.mesh.append(&mesh, &Transform::identity()) }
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
    pub fn mesh(&self, product: &Placed) -> TriangleMesh {
        let mut mesh = TriangleMesh::default();
        product.parts.iter().for_each(|part| mesh.append(&self.shapes[part.shape].as_ref().mesh, &part.transform));
        mesh
    }

    /// The colour of each triangle of [`Self::mesh`].
    pub fn paints<'a>(&'a self, product: &'a Placed) -> impl Iterator<Item = Paint> + 'a {
        product.parts.iter().flat_map(|part| {
            let runs = self.shapes[part.shape].as_ref().paints.iter();
            runs.flat_map(|&(count, paint)| std::iter::repeat_n(paint.or(part.paint).unwrap_or(Paint::PLAIN), count))
        })
    }

    /// How many points and triangles [`Self::mesh`] has.
    pub fn counts(&self, product: &Placed) -> [usize; 2] {
        let meshes = product.parts.iter().map(|part| &self.shapes[part.shape].as_ref().mesh);
        meshes.fold([0, 0], |[points, triangles], mesh| {
            [points + mesh.points().len(), triangles + mesh.triangles().len()]
        })
    }
}

/// The faults of each shape, as diagnostics of every product that shows it.
pub(crate) fn attribute(products: &[Placed], faults: &[Vec<Fault>]) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for product in products {
        let mut shapes: Vec<usize> =
            product.parts.iter().map(|part| part.shape).filter(|&shape| !faults[shape].is_empty()).collect();
        shapes.sort_unstable();
        shapes.dedup();
        diagnostics.extend(shapes.iter().flat_map(|&shape| &faults[shape]).map(|fault| fault.affecting(&product.info)));
    }
    diagnostics
}

/// Faults that are the same, such as one missing point in three faces, once; and no more than a screenful.
pub(crate) fn condensed(mut faults: Vec<Fault>) -> Vec<Fault> {
    const MOST: usize = 50;
    let mut seen = brepsmith_kernel::internal::Set::default();
    faults.retain(|fault| seen.insert((fault.entity, fault.severity)));
    let (mut kept, more): (Vec<_>, Vec<_>) =
        faults.into_iter().zip(0..).partition(|(fault, place)| *place < MOST || fault.unsupported.is_some());
    if let Some((worst, _)) = more.iter().max_by_key(|(fault, _)| fault.severity) {
        kept.push((worst.clone().so(&format!("{} more entities of this shape have faults", more.len() - 1)), 0));
    }
    kept.into_iter().map(|(fault, _)| fault).collect()
}

pub(crate) fn scaling(factor: f64) -> Transform {
    frame(Point::origin(), [Vector::x(), Vector::y(), Vector::z()].map(|axis| axis * factor))
}
