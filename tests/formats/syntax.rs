//! The text of an IFC file: what the standard allows, and damage that must cost only itself.

use brepsmith::{Model, Severity};

use crate::fixture::*;

fn brick() -> Ifc {
    Ifc::of(&block([0.0; 3], [3.0, 2.0, 1.0]))
}

/// The file with a statement on a line of its own before each line of its data in turn, and the
/// number of that line.
fn with_statement(statement: &str) -> Vec<(usize, String)> {
    let text = brick().text();
    let lines: Vec<&str> = text.lines().collect();
    let data = lines.iter().position(|line| *line == "DATA;").unwrap() + 1;
    let inserted = |i: usize| {
        (
            i + 1,
            [&lines[..i], &[statement], &lines[i..]].concat().join("\n"),
        )
    };
    (data..lines.len() - 1).map(inserted).collect()
}

#[test]
fn a_damaged_statement_is_named_by_its_line_and_costs_no_other() {
    for (statement, cause) in [
        ("#900=IFCLABELLED('a',$)", "semicolon"),
        ("#900=IFCLABELLED((1,2,", "semicolon"),
        ("#900=IFCLABELLED('a,$);", "never closed"),
        ("#900=IFCLABELLED(a',$);", "never closed"),
        ("#900=IFCLABELLED('it''s,$);", "never closed"),
        ("#900 IFCLABELLED(1);", "malformed"),
        ("900=IFCLABELLED(1);", "malformed"),
        ("IFCLABELLED(1);", "malformed"),
        ("<<<<<<< HEAD", "malformed"),
    ] {
        for (line, text) in with_statement(statement) {
            let scene = scene_of("a.ifc", &text);
            let said = list(scene.diagnostics());
            let is_its_own = |own: &brepsmith::Diagnostic| {
                own.severity() == Severity::Error
                    && own.message().starts_with(&format!("line {line}: "))
            };
            assert!(
                said.contains(cause) && scene.diagnostics().iter().all(is_its_own),
                "{said} in {text}"
            );
            assert_eq!(
                scene.product(0).and_then(|own| own.volume()),
                Some(6.0),
                "{text}"
            );
        }
    }
}

#[test]
fn records_that_lack_only_their_semicolons_are_all_read() {
    let text = brick().text();
    let (header, data) = text.split_once("DATA;").unwrap();
    let scene = scene_of(
        "a.ifc",
        format!("{header}DATA;{}", data.replace(");\n", ")")),
    );
    assert_eq!(scene.diagnostics().len(), data.matches('=').count());
    assert_eq!(scene.product(0).unwrap().volume(), Some(6.0));
}

#[test]
fn what_is_never_read_is_said() {
    let said = |text: String| list(open("a.ifc", text).unwrap().diagnostics());
    assert!(said(brick().text() + "#900=IFCWALL();").contains("records follow the end"));
    assert!(said(brick().edited("#5=", "/* #5=")).contains("line 12: a comment is never closed"));
    let complex = "#900=(IFCPRODUCT($,#1)IFCROOT('a',$,$,$)IFCWALL());\n#5=";
    assert!(said(brick().edited("#5=", complex)).contains("#900 (complex instance)"));
}

#[test]
fn the_header_may_hold_other_entities() {
    let more = "!EXPORT('detail=high',#1);\nSECTION_LANGUAGE('en');\nENDSEC;\nDATA('a',('IFC4'));";
    read("a.ifc", brick().edited("ENDSEC;\nDATA;", more)).has_volume(6.0);
}

#[test]
fn a_name_ends_where_the_standard_or_its_author_meant() {
    for (written, name, said) in [
        (r"'a \S\''", "a §", &[][..]),
        (r"'\S\' 3, \S\', b'", "§ 3, §, b", &[]),
        (r"'a \S\'''", "a §", &[]),
        (r"'C:\S\'", r"C:\S\", &[]),
        ("'a);\n#900=IFCWALL('", "a);#900=IFCWALL(", &[]),
        ("'it'\n's'", "it's", &[]),
        ("'6' high'", "6' high", &["lone-quote"]),
    ] {
        let measured = read_guessing("a.ifc", brick().edited("'Part'", written), said);
        assert_eq!(measured.has_volume(6.0).product().info().name(), Some(name));
    }
}

/// The data with a line end after every so many characters.
fn folded(text: &str, width: usize, end: &str) -> String {
    let (header, data) = text.split_once("DATA;\n").unwrap();
    let data: Vec<char> = data.chars().filter(|own| *own != '\n').collect();
    let lines: Vec<String> = data.chunks(width).map(String::from_iter).collect();
    format!("{header}DATA;\n{}", lines.join(end))
}

#[test]
fn a_line_may_end_anywhere() {
    for (width, end) in (1..30).flat_map(|width| [(width, "\n"), (width, "\r\n")]) {
        let measured = read("a.ifc", folded(&brick().text(), width, end));
        assert_eq!(
            measured.has_volume(6.0).product().info().guid(),
            "0000000000000000000002"
        );
    }
}

#[test]
fn a_repair_keeps_the_folds_of_what_it_does_not_mend() {
    let corners = "IfcCartesianPointList3D(((0.,0.,0.),(3.,0.,0.),(0.,2.,0.),(0.,0.,1.)))";
    let wedge = Ifc::of(&format!(
        "IfcTriangulatedFaceSet({corners},$,.T.,((1,2,3),(1,2,4),(1,4,3),(2,3,4)),$)"
    ));
    for width in 3..20 {
        let (text, folder) = (
            folded(&wedge.text(), width, "\n"),
            tempfile::tempdir().unwrap(),
        );
        let (mut model, path) = (open("a.ifc", &text).unwrap(), folder.path().join("a.ifc"));
        model.save(&path).unwrap();
        assert_eq!(std::fs::read_to_string(&path).unwrap(), text);

        model.repair_to(&path, &Default::default()).unwrap();
        let mended = std::fs::read_to_string(&path).unwrap();
        assert!(
            mended.starts_with(&text[..text.len() / 2])
                && mended.ends_with(&text[text.len() - 150..])
        );
        assert!(
            !Model::open(&path)
                .unwrap()
                .check(&Default::default())
                .has_errors()
        );
    }
}

#[test]
fn a_lost_comma_does_not_shift_attributes_in_silence() {
    let points = "IfcCartesianPointList3D(((0.,0.,0.),(9.,0.,0.),(0.,9.,0.),(1.,1.,0.),(1.,2.,0.),(2.,1.,0.)))";
    let corners = list([[0.0; 3], X, Y].map(point));
    for (item, words) in [
        (
            format!(
                "IfcSphere(IfcAxis2Placement3D({},${}),1.)",
                point(X),
                direction(Y)
            ),
            "expected a reference",
        ),
        (
            format!(
                "IfcPolygonalFaceSet({points},$,(IfcIndexedPolygonalFaceWithVoids((1,2,3)((4,5,6)))),$)"
            ),
            "expected `,`",
        ),
        (
            format!("IfcTriangulatedIrregularNetwork({points},$,$,((1,2,3)),$(-1))"),
            "expected a list",
        ),
        (
            format!("IfcFace((IfcFaceBound(IfcPolyLoop({corners}).F.)))"),
            "expected `,`",
        ),
        (
            format!(
                "IfcSweptDiskSolid(IfcIndexedPolyCurve({points},(IFCLINEINDEX((1,2))IFCLINEINDEX((2,3))),$),0.1)"
            ),
            "expected a list",
        ),
    ] {
        let said = Ifc::of(&item).complaints();
        assert!(said.contains(words), "{item}: {said}");
    }
    let file = Ifc::of(&block([0.0; 3], [1.0; 3])).in_degrees();
    let scene = scene_of("a.ifc", file.edited(",'DEGREE'", "'DEGREE'"));
    assert!(list(scene.diagnostics()).contains("does not say what it measures"));
}

#[test]
fn records_in_a_comment_that_lacks_its_end_are_reported() {
    let text = Ifc::of(&block([0.0; 3], [1.0; 3])).text();
    let said = |comment: &str| {
        let text = text.replace("DATA;\n", &format!("DATA;\n/* sound */\n{comment}\n"));
        list(scene_of("a.ifc", text).diagnostics())
    };
    let open = said("/* walls\n#90=IFCWALL();\n/* slabs */");
    assert!(open.contains("line 9: a comment is not closed"), "{open}");
    for meant in [
        "/* #90=IFCWALL(); */",
        "/* see #90, /* and #91 */",
        "/*/* #90=X(); */",
    ] {
        assert_eq!(said(meant), "()");
    }
}
