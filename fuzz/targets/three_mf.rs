#![no_main]

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

const RELATIONSHIPS: &str = r#"<Relationships><Relationship Target="/0.model"
Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>"#;

/// A package of the parts between zero bytes, which are named by their numbers.
fn zipped(parts: &[u8]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    zip.start_file("_rels/.rels", stored).unwrap();
    zip.write_all(RELATIONSHIPS.as_bytes()).unwrap();
    for (number, part) in parts.split(|&byte| byte == 0).enumerate() {
        zip.start_file(format!("{number}.model"), stored).unwrap();
        zip.write_all(part).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

// A change to an archive seldom passes its checksum, so the XML is reached as plain text.
libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    if content.starts_with(b"PK") {
        brepsmith_fuzz::exercise("a.3mf", content);
    } else {
        brepsmith_fuzz::exercise("a.3mf", &zipped(content));
    }
});
