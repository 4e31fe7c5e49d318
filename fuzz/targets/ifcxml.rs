#![no_main]

use brepsmith::{Model, ReadOptions};

/// Whatever the XML has, the text that is written from it must be sound, and give the same items.
fn rewrite(content: &[u8]) {
    let mut reading = ReadOptions::default();
    reading.limits.max_unzipped_bytes = 1 << 20;
    // Other formats are told by their content too, and have targets of their own.
    let is_xml = content.starts_with(b"<");
    let model = Model::from_bytes("fuzz.ifcxml", content, &reading).ok();
    let Some(model) = model.filter(|model| is_xml && model.is_ifc()) else {
        return;
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ifc");
    model.save(&path).unwrap();
    assert!(std::fs::read(&path).unwrap().is_ascii());
    let written = Model::open(&path).unwrap();
    for diagnostic in written.diagnostics() {
        let message = diagnostic.message();
        let is_syntax = message.starts_with("line ") && !message.contains("is truncated");
        assert!(!is_syntax, "{message}");
    }
    assert_eq!(written.items().len(), model.items().len());
}

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    brepsmith_fuzz::use_one_thread();
    rewrite(content);
    // Geometry takes most of the time, and the target `step` is for that.
    if content.len().is_multiple_of(7) {
        brepsmith_fuzz::exercise("fuzz.ifcxml", content);
    }
});
