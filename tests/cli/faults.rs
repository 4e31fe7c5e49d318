//! Bad input, and a machine that fails: each gets a clear error, and an older file stays whole.

use std::process::{Command, Stdio};

use crate::fixture::*;

#[test]
fn an_unusable_file_is_named_for_what_it_is_and_the_older_output_stays() {
    let house = include_str!("../../samples/house.ifc");
    let cases = [
        ("", "empty"),
        ("<?xml version=\"1.0\"?><ifcXML/>", "ifcXML"),
        ("<!DOCTYPE html><html>", "HTML"),
        ("PK\x03\x04 and no more", "truncated"),
        (&house[..60], "truncated"),
        (
            &house.replace("'IFC4'", "'AUTOMOTIVE_DESIGN'"),
            "AUTOMOTIVE_DESIGN",
        ),
    ];
    for (content, cause) in cases {
        let folder = Folder::with("a.ifc", content);
        folder.write("a.glb", "older");
        let run = folder.run("convert a.ifc a.glb").exits(2);
        assert!(
            run.err.contains("a.ifc") && run.err.contains(cause),
            "{}",
            run.err
        );
        assert_eq!(folder.text("a.glb"), "older");
    }
}

#[test]
fn a_truncated_model_gives_what_it_has_and_says_so() {
    let house = include_str!("../../samples/house.ifc");
    let folder = Folder::with("a.ifc", &house[..house.find("#61=").unwrap() + 9]);
    assert!(
        folder
            .run("convert a.ifc a.obj")
            .exits(1)
            .err
            .contains("truncated")
    );
    assert_eq!(folder.volumes("a.obj").len(), 2);
}

#[test]
fn a_folder_that_cannot_be_written_is_an_error() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("a.glb")).unwrap();
    for output in ["missing/a.glb", "a.glb", "a.txt"] {
        assert!(
            folder
                .run(&format!("convert house.ifc {output}"))
                .exits(2)
                .err
                .contains(output)
        );
    }
}

/// Runs the command under a cap of 2 KiB on the size of files, after `setup`, and requires the
/// older file to be whole.
#[cfg(unix)]
fn with_little_room(setup: &str, job: &str, output: &str) -> (Run, usize) {
    let folder = Folder::with(output, "older");
    let script = format!("{setup}; ulimit -c 0; ulimit -f 4; exec \"$0\" {job} {output}");
    let run = finish(
        Command::new("sh")
            .current_dir(folder.root())
            .args(["-c", &script, BINARY]),
    );
    assert_eq!(folder.text(output), "older");
    (run, std::fs::read_dir(folder.root()).unwrap().count())
}

#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_in_the_middle_of_a_write_leaves_the_older_file() {
    for (job, output) in [
        ("convert house.ifc", "a.glb"),
        ("convert house.ifc", "a.obj"),
        ("repair broken.ifc", "a.ifc"),
    ] {
        // The cap kills the process as it passes it, unless the signal is ignored; then the write
        // fails.
        assert_eq!(with_little_room(":", job, output).0.code, -1);
        let (run, files) = with_little_room("trap '' XFSZ", job, output);
        assert!(run.exits(2).err.contains("cannot write"));
        assert_eq!(files, 3, "a part of a file was left behind");
    }
}

#[test]
fn a_closed_pipe_is_no_crash() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let folder = Folder::new();
    let run = finish(
        folder
            .command("repair broken.ifc a.ifc")
            .stdout(Stdio::from(writer)),
    )
    .exits(0);
    assert!(run.err.is_empty() && folder.rules("a.ifc").is_empty());
}

#[test]
fn a_heap_of_fine_spheres_costs_only_its_product() {
    let mut file = Ifc::new();
    let spheres: Vec<String> = (0..1000).map(|_| file.add("IFCSPHERE(#3,1.)")).collect();
    file.product("Heap", [0.0; 3], &spheres)
        .product("Ball", [0.0; 3], &spheres[..1]);
    let folder = Folder::with("a.ifc", file.text());
    let run = folder
        .run("convert a.ifc a.glb --max-samples 5000")
        .exits(1);
    assert!(
        run.err.contains("\"Heap\"")
            && run.err.contains("limit of 20000 triangles (--max-samples)"),
        "{}",
        run.err
    );
    assert!(run.out.contains("1 product"));
}

#[test]
fn guesses_are_folded_by_kind() {
    let house = include_str!("../../samples/house.ifc").replace("'Body','", "'Mine','");
    let run = Folder::with("a.ifc", &house)
        .run("convert a.ifc a.obj")
        .exits(0);
    let note = run.err.lines().last().unwrap();
    assert_eq!(run.err.lines().count(), 4, "{}", run.err);
    assert!(
        note.contains("guesses, by kind: ") && note.ends_with(" odd-identifier"),
        "{note}"
    );
}
