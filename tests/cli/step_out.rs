//! STEP as an output of the commands.

use crate::fixture::*;

#[test]
fn the_bytes_depend_on_neither_the_names_of_files_nor_the_threads() {
    let folder = Folder::new();
    folder.write("other.ifc", folder.bytes("house.ifc"));
    folder.run("convert house.ifc a.step --threads 1").exits(0);
    folder.run("convert other.ifc b.STP --threads 3").exits(0);
    assert!(folder.text("a.step").contains("MANIFOLD_SOLID_BREP"));
    assert!(folder.bytes("a.step") == folder.bytes("b.STP"));
}

#[test]
fn the_files_of_a_split_have_their_own_parts_and_one_offset() {
    let mut file = Ifc::new();
    let brep = [file.brep(&cube([0.0; 3], 1.0))];
    file.product("A", [10.0, 0.0, 0.0], &brep);
    file.product("B", [12.0, 0.0, 0.0], &brep);
    let folder = Folder::with("a.ifc", file.text());
    let line = "convert a.ifc a.step --split product --centre --output-unit cm";
    let listing = folder.run(line).exits(0).out;
    let names = Vec::from_iter(listing.lines().filter(|line| line.ends_with(".step")));
    assert_eq!(names.len(), 2);
    for text in names.into_iter().map(|name| folder.text(name)) {
        assert!(text.contains("'brepsmith:offset 1150 50 0'"));
        assert_eq!(text.matches("MANIFOLD_SOLID_BREP").count(), 1);
    }
}
