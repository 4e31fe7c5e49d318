//! GLB and glTF: the two containers of one document and its buffer.

use std::io::Write;

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderStringWriter;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::layout::Layout;
use super::spool::Spool;
use crate::error::{Error, Result};
use crate::output::{Destination, Sink, Staged, cannot_write};
use crate::scene::Place;

/// What is escaped in the name of a buffer's file.
const NOT_IN_URI: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'_').remove(b'-');

pub(super) fn glb(
    layout: &Layout,
    place: &Place,
    spool: &Spool,
    to: Destination,
) -> Result<Vec<Staged>> {
    let chunks = layout.document(place, None);
    let (text, binary) = (
        chunks.iter().map(Vec::len).sum::<usize>(),
        layout.buffer.len(),
    );
    let padded = text.next_multiple_of(4);
    let total = u32::try_from(20 + padded + if binary > 0 { 8 + binary } else { 0 });
    let total = total.map_err(|_| {
        Error::usage("the model is beyond GLB's limit of 4 GiB; write .gltf instead")
            .in_file(to.path)
    })?;
    let staged = to.stage(|sink| {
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
        layout.buffer.write(spool, sink)
    });
    Ok(vec![staged?])
}

/// The buffer goes into a `.bin` file of the same name. In memory there is no folder to keep the
/// two together, so it goes into the document.
pub(super) fn gltf(
    layout: &Layout,
    place: &Place,
    spool: &Spool,
    to: Destination,
) -> Result<Vec<Staged>> {
    let (mut staged, buffer_path) = (Vec::new(), to.path.with_extension("bin"));
    let uri = if to.folder().is_some() {
        let write = |sink: &mut Sink| layout.buffer.write(spool, sink);
        staged.push(to.with_path(&buffer_path).stage(write)?);
        let name = buffer_path.file_name().unwrap_or_default();
        utf8_percent_encode(&name.to_string_lossy(), NOT_IN_URI).to_string()
    } else {
        let start = String::from("data:application/octet-stream;base64,");
        let mut uri = EncoderStringWriter::from_consumer(start, &STANDARD);
        let written = layout.buffer.write(spool, &mut uri);
        written.map_err(|error| cannot_write(to.path, error))?;
        uri.into_inner()
    };
    let chunks = layout.document(place, Some(&uri));
    staged.push(to.stage(|sink| chunks.iter().try_for_each(|chunk| sink.write_all(chunk)))?);
    Ok(staged)
}
