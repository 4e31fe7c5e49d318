//! GLB and glTF: the two containers of one document and its buffer.

mod json;
mod layout;
mod nodes;
mod shape;
mod spool;

use std::io::Write;
use std::path::Path;

use layout::Layout;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
pub(crate) use shape::Encoded;
pub(crate) use spool::Spool;

use crate::Diagnostic;
use crate::error::{Error, Result};
use crate::output::Staged;
use crate::scene::{Assembly, Instance, PlacedProduct};

/// What is escaped in the name of a buffer's file.
const NOT_IN_URI: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'_').remove(b'-');

/// A warning for each product with a valid solid that could not be kept valid.
pub(crate) fn broken_by_rounding(assembly: &Assembly<Encoded>) -> Vec<Diagnostic> {
    let first = |product: &PlacedProduct| {
        let broken = |instance: &Instance| {
            assembly.shapes[instance.shape]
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

pub(crate) fn glb(assembly: &Assembly<Encoded>, spool: &Spool, path: &Path) -> Result<Vec<Staged>> {
    let layout = Layout::new(assembly);
    let chunks = layout.document(assembly, None);
    let (text, binary) = (
        chunks.iter().map(Vec::len).sum::<usize>(),
        layout.buffer_length(),
    );
    let padded = text.next_multiple_of(4);
    let total = u32::try_from(20 + padded + if binary > 0 { 8 + binary } else { 0 });
    let total = total.map_err(|_| {
        Error::usage("the model is beyond GLB's limit of 4 GiB; write .gltf instead").in_file(path)
    })?;
    let staged = Staged::new(path, |sink| {
        sink.write_all(
            [
                *b"glTF",
                2u32.to_le_bytes(),
                total.to_le_bytes(),
                (padded as u32).to_le_bytes(),
                *b"JSON",
            ]
            .as_flattened(),
        )?;
        chunks.iter().try_for_each(|chunk| sink.write_all(chunk))?;
        sink.write_all(&b"   "[..padded - text])?;
        if binary > 0 {
            sink.write_all([(binary as u32).to_le_bytes(), *b"BIN\0"].as_flattened())?;
        }
        layout.write_buffer(spool, sink)
    });
    Ok(vec![staged?])
}

/// The buffer goes into a `.bin` file of the same name.
pub(crate) fn gltf(
    assembly: &Assembly<Encoded>,
    spool: &Spool,
    path: &Path,
) -> Result<Vec<Staged>> {
    let (layout, buffer_path) = (Layout::new(assembly), path.with_extension("bin"));
    let name = buffer_path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    let uri = utf8_percent_encode(&name, NOT_IN_URI).to_string();
    let chunks = layout.document(assembly, Some(&uri));
    Ok(vec![
        Staged::new(&buffer_path, |sink| layout.write_buffer(spool, sink))?,
        Staged::new(path, |sink| {
            chunks.iter().try_for_each(|chunk| sink.write_all(chunk))
        })?,
    ])
}
