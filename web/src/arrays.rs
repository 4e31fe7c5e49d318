//! A scene as one buffer, and the JSON by which `js/scene.ts` cuts that into typed arrays.

use brepsmith::{Diagnostic, ProductInfo, ShadedInstance, ShadedScene, ShadedShape};
use bytemuck::cast_slice;
use serde::Serialize;

#[derive(Serialize)]
struct Layout<'a> {
    /// Each with the shape, the colour and the double-sidedness of its instances.
    products: Vec<(&'a ProductInfo, Vec<Look>)>,
    /// How many numbers each array of each shape has.
    shapes: Vec<[usize; 5]>,
    offset: Option<[f64; 3]>,
    diagnostics: &'a [Diagnostic],
}

type Look = (usize, [u8; 4], bool);

/// Each has numbers of four bytes.
fn arrays(shape: &ShadedShape) -> [&[u8]; 5] {
    [
        cast_slice(shape.positions()),
        cast_slice(shape.normals()),
        cast_slice(shape.colors()),
        cast_slice(shape.edges()),
        cast_slice(shape.triangles()),
    ]
}

pub fn layout(scene: &ShadedScene) -> serde_json::Result<String> {
    let look = |own: &ShadedInstance| (own.shape(), own.color(), own.is_double_sided());
    let lengths = |shape| arrays(shape).map(|bytes| bytes.len() / 4);
    serde_json::to_string(&Layout {
        products: scene
            .products()
            .map(|(info, instances)| (info, instances.iter().map(look).collect()))
            .collect(),
        shapes: scene.shapes().iter().map(lengths).collect(),
        offset: scene.offset().map(Into::into),
        diagnostics: scene.diagnostics(),
    })
}

/// All transforms, which come first to be aligned, and then the arrays of each shape.
pub fn buffer(scene: &ShadedScene) -> Vec<u8> {
    let instances = scene.products().flat_map(|(_, instances)| instances);
    let transforms = instances.map(|own| cast_slice(own.transform().matrix().as_slice()));
    let parts: Vec<&[u8]> = transforms
        .chain(scene.shapes().iter().flat_map(arrays))
        .collect();
    parts.concat()
}
