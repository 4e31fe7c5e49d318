//! Products as the arrays that a graphics card takes.

use brepsmith_kernel::{Transform, Vector};

use super::Rgba;
use crate::{Diagnostic, ProductInfo};

/// A model as shapes and their placements, in metres with Z up, to hand to a renderer. Made by
/// [`Model::shaded_scene`](crate::Model::shaded_scene).
pub struct ShadedScene {
    pub(crate) shapes: Vec<ShadedShape>,
    pub(crate) products: Vec<(ProductInfo, Vec<ShadedInstance>)>,
    pub(crate) offset: Option<Vector>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

/// Triangles of one material, near an origin of their own, so that `f32` keeps their detail.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ShadedShape {
    pub(crate) positions: Vec<[f32; 3]>,
    pub(crate) normals: Vec<[f32; 3]>,
    pub(crate) colors: Vec<[f32; 4]>,
    pub(crate) triangles: Vec<[u32; 3]>,
    pub(crate) edges: Vec<[[f32; 3]; 2]>,
}

/// A shape in its place.
#[derive(Clone, Debug, PartialEq)]
pub struct ShadedInstance {
    pub(crate) shape: usize,
    pub(crate) transform: Transform,
    pub(crate) color: Rgba,
    pub(crate) is_double_sided: bool,
}

impl ShadedScene {
    /// Each shape once, however many products show it.
    pub fn shapes(&self) -> &[ShadedShape] {
        &self.shapes
    }

    /// The products that have faces, in the order of their ids, each with what it shows.
    pub fn products(&self) -> impl ExactSizeIterator<Item = (&ProductInfo, &[ShadedInstance])> {
        self.products.iter().map(|(info, own)| (info, &own[..]))
    }

    /// What to add to its coordinates to get the model's own; `None` unless it was centred.
    pub fn offset(&self) -> Option<Vector> {
        self.offset
    }

    /// Everything that could not be meshed as written.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl std::fmt::Debug for ShadedScene {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ShadedScene")
            .field("products", &self.products.len())
            .field("shapes", &self.shapes.len())
            .finish_non_exhaustive()
    }
}

impl ShadedShape {
    /// Its vertices. There are several at a crease, each with its own normal.
    pub fn positions(&self) -> &[[f32; 3]] {
        &self.positions
    }

    /// A unit vector for each vertex.
    pub fn normals(&self) -> &[[f32; 3]] {
        &self.normals
    }

    /// The linear red, green, blue and opacity of each vertex, from 0 to 1. Empty unless the colour
    /// varies within faces, as in some mesh files.
    pub fn colors(&self) -> &[[f32; 4]] {
        &self.colors
    }

    /// The indices of their vertices, counter-clockwise from outside.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The ends of creases and boundaries, if [asked for](crate::WriteOptions::edges). Of a body
    /// with several materials, the first shape has them all.
    pub fn edges(&self) -> &[[[f32; 3]; 2]] {
        &self.edges
    }
}

impl ShadedInstance {
    /// Its index in [`ShadedScene::shapes`].
    pub fn shape(&self) -> usize {
        self.shape
    }

    /// From the shape to the world. It may scale, shear and mirror.
    pub fn transform(&self) -> &Transform {
        &self.transform
    }

    /// Its red, green and blue in sRGB, and its opacity.
    pub fn color(&self) -> [u8; 4] {
        self.color
    }

    /// Whether the backs of its triangles can be seen, since it is not a solid.
    pub fn is_double_sided(&self) -> bool {
        self.is_double_sided
    }
}
