//! Writes glTF.
//!
//! | Step | Modules |
//! |---|---|
//! | Each shape is encoded as it is built | [`shape`], [`encoded`], [`spool`] |
//! | The model is made smaller | [`share`], [`quantise`], [`merge`] |
//! | What a file holds is numbered | [`layout`], [`nodes`], [`placement`], [`materials`], [`buffer`], [`views`] |
//! | It is written | [`json`], [`meshopt`], [`containers`] |
//! | Or the shapes go to a renderer, with no file between | [`mod@unpacked`] |

mod buffer;
mod containers;
mod encoded;
mod json;
mod layout;
mod materials;
mod merge;
mod meshopt;
mod nodes;
mod placement;
mod quantise;
mod shape;
mod share;
mod spool;
mod unpacked;
mod views;

use std::collections::BTreeSet;
use std::io;

use brepsmith_kernel::{Bounds, Transform};
pub(crate) use encoded::Encoded;
use encoded::{Look, position, vertices_in};
pub(crate) use spool::Spool;
pub(crate) use unpacked::unpacked;

use crate::collections::Map;
use crate::error::Result;
use crate::output::{Destination, Staged, cannot_write};
use crate::scene::{Assembly, Instance, Outline, PlacedProduct, Texture};
use crate::{Diagnostic, WriteOptions};

/// A warning for each product with a valid solid that could not be kept valid.
pub(crate) fn broken_by_rounding(assembly: &Assembly<Encoded>) -> Vec<Diagnostic> {
    let first = |product: &PlacedProduct| {
        let broken = |instance: &Instance| {
            assembly.shapes[instance.shape]
                .extras()
                .broken
                .map(|(rule, at)| (rule, instance.transform * at))
        };
        product
            .instances
            .iter()
            .find_map(broken)
            .map(|(rule, at)| super::rounding::warning(&product.info, "glTF", rule, at))
    };
    assembly.products.iter().filter_map(first).collect()
}

/// The ids of the textures that shapes have.
pub(crate) fn textures_in(assembly: &Assembly<Encoded>) -> BTreeSet<u64> {
    let primitives = assembly.shapes.iter().flat_map(|shape| &shape.primitives);
    let texture = |look| match look {
        Look::Faces { texture, .. } => texture,
        Look::Edges => None,
    };
    primitives.filter_map(|own| texture(own.look)).collect()
}

impl Encoded {
    pub fn box_at(&self, transform: &Transform, spool: &Spool) -> io::Result<Option<Bounds>> {
        let bytes = spool.read(&self.vertices)?;
        let points = vertices_in(&bytes).map(|own| transform * (position(&own) + self.origin));
        Ok(Bounds::from_points(points))
    }
}

/// What all the files of one output share.
pub(crate) struct Writer<'a> {
    pub options: &'a WriteOptions,
    pub is_binary: bool,
    pub spool: &'a Spool,
    pub outline: Outline,
    pub textures: Map<u64, Texture>,
}

impl Writer<'_> {
    /// Makes the shapes as small as the options allow, once for all files.
    pub fn prepare(&self, assembly: &mut Assembly<Encoded>) -> io::Result<()> {
        if self.options.merge {
            return Ok(());
        }
        share::share_equal_shapes(assembly, self.spool)?;
        if self.options.compress {
            quantise::quantise(assembly, self.spool)?;
        }
        Ok(())
    }

    pub fn stage(&self, assembly: &mut Assembly<Encoded>, to: Destination) -> Result<Vec<Staged>> {
        let (options, spool, own_shapes) = (self.options, self.spool, assembly.shapes.len());
        let failed = |error| cannot_write(to.path, error);
        let batches = options
            .merge
            .then(|| merge::merge(assembly, &self.outline, options.compress, spool));
        let batches = batches.transpose().map_err(failed)?;
        let layout = layout::Layout::new(
            nodes::Tree::new(assembly, &self.outline, batches.as_deref()),
            materials::Materials::new(&assembly.style_names, &self.textures),
            buffer::Buffer::new(options.compress),
            spool,
        );
        let container = if self.is_binary {
            containers::glb
        } else {
            containers::gltf
        };
        let staged = container(&layout.map_err(failed)?, &assembly.place, spool, to);
        assembly.shapes.truncate(own_shapes);
        staged
    }
}
