//! OFF, as programs really write it.

use crate::fixture::*;
use crate::meshes::*;

#[test]
fn off_in_loose_spellings() {
    let coloured = format!(
        "COFF\n4 4 0\n{}{}",
        points("", " 1 0 0 1"),
        faces("3 ", |i| i.to_string(), " 255 0 0")
    );
    assert_wedge("a.off", coloured);
    for header in [
        "OFF 4 4 6",
        "OFF4 4 6",
        "4 4 6",
        "# a wedge\nOFF# counts:\n\n4 4",
    ] {
        assert_wedge("a.off", off().replace("OFF\n4 4 6", header));
    }
}

#[test]
fn damaged_off() {
    assert_refused(
        "a.off",
        off().replace("3 0 0\n", "3 0\n"),
        "line 4: expected a finite number",
    );
    assert_refused(
        "a.off",
        off().replace("3 0 2 1", "3 0 2"),
        "line 7: expected a whole number",
    );
    assert_refused(
        "a.off",
        off().replace("3 1 2 3", "3 1 2 4"),
        "line 10: a face uses vertex 4",
    );
    assert_refused("a.off", off().replace("4 4 6", "4 5 6"), "truncated");
}

#[test]
fn off_over_several_lines_and_in_other_dimensions() {
    let all = faces("3 ", |i| i.to_string(), "");
    assert_wedge(
        "a.off",
        format!("OFF\n4 4 6\n{}", (points("", "") + &all).replace(' ', "\n")),
    );
    assert_wedge("a.off", format!("nOFF\n3\n4 4 6\n{}{all}", points("", "")));
    read(
        "a.txt",
        format!("C4OFF\n4 4 6\n{}{all}", points("", " 0.5 1 0 0 1")),
    )
    .has_volume(12.0);
    assert_refused("a.off", "nOFF\n5\n4 4 6\n", "nOFF in 5 dimensions");
    assert_refused("a.off", "OFF BINARY\n\0\0\0\x04", "binary OFF");
    assert_refused(
        "a.off",
        format!("4OFF\n4 4 6\n{}{all}", points("", " 0")),
        "line 3: a vertex of this 4OFF file is at infinity",
    );
}

#[test]
fn off_may_break_its_lines_anywhere() {
    assert_wedge("a.off", off().replace("4 4 6", "4\n4\n6"));
    assert_wedge("a.off", off().replace("4 4 6", "4 4\n6"));
    assert_wedge("a.off", off().replace("4 4 6", "4 4 6 counts"));
    assert_wedge("a.off", off().replace('\n', " "));
    assert_wedge("a.off", off().replace(' ', "\n"));
}
