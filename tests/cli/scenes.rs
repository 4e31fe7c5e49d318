//! The flags for viewers. `tests/formats/scenes` has what each does in depth.

use crate::fixture::*;

const ALL: &str =
    "--tree --properties --edges --merge --compress --type-colours --map-conversion --centre";

#[test]
fn a_file_with_every_flag_passes_check_and_is_the_same_with_any_threads() {
    let folder = Folder::new();
    for flags in [ALL, &ALL.replace(" --merge", "")] {
        for threads in [1, 3] {
            let run = folder
                .run(&format!(
                    "convert house.ifc {threads}.glb {flags} --threads {threads}"
                ))
                .exits(0);
            assert!(
                run.out.contains("11 products") && run.out.contains("add the offset 3 1.25 0"),
                "{}",
                run.out
            );
        }
        assert_eq!(folder.bytes("1.glb"), folder.bytes("3.glb"));
        assert_eq!(folder.run("check 1.glb").exits(0).err, "");
    }
}

#[test]
fn each_command_that_meshes_takes_a_storey() {
    let folder = Folder::new();
    for command in [
        "measure house.ifc",
        "section house.ifc a.svg --z 1",
        "convert house.ifc a.obj",
    ] {
        let whole = folder.run(command).exits(0).out;
        assert_eq!(
            folder
                .run(&format!("{command} --storey 3TXWc480XIc8ZjsifyRryV"))
                .exits(0)
                .out,
            whole
        );
        assert!(
            folder
                .run(&format!("{command} --storey -1"))
                .exits(2)
                .err
                .contains("has \"Ground floor\"")
        );
    }
}

#[test]
fn a_split_lists_its_files() {
    let folder = Folder::new();
    let run = folder
        .run("convert house.ifc a.glb --split storey")
        .exits(0);
    assert!(
        run.out
            .starts_with("a-Ground_floor.glb\n1 file: 11 products"),
        "{}",
        run.out
    );
    assert!(folder.path("a-Ground_floor.glb").exists() && !folder.path("a.glb").exists());
    assert!(
        folder
            .run("convert house.ifc a.ifc --split storey")
            .exits(2)
            .err
            .contains("not IFC")
    );
}

#[test]
fn a_split_that_fails_writes_no_file() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("a-1NoocQW1TTEAnn4hMstoH4.stl")).unwrap();
    folder
        .run("convert house.ifc a.stl --split product")
        .exits(2);
    assert_eq!(folder.root().read_dir().unwrap().count(), 3);
}

#[test]
fn a_flag_with_no_effect_says_so() {
    let folder = Folder::new();
    for (line, words) in [
        (
            "house.ifc a.obj --edges --tree",
            "not glTF, so nothing is done for --tree, --edges",
        ),
        (
            "a.obj a.glb --properties --type IfcWall",
            "not IFC, so nothing is done for --properties, --type",
        ),
        (
            "house.ifc a.ifc --centre",
            "the output is IFC, so nothing is done for --centre",
        ),
        (
            "house.ifc a.ifc --type IfcWall",
            "the other products are kept",
        ),
    ] {
        let run = folder.run(&format!("convert {line}")).exits(0);
        assert!(
            run.err.contains(words) && run.err.lines().count() == 1,
            "{}",
            run.err
        );
    }
    let one = folder
        .run("convert a.obj b.ifc --guid 1NoocQW1TTEAnn4hMstoH4")
        .exits(0);
    assert_eq!(one.out, "b.ifc: 1 product\n");
}
