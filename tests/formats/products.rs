//! Which shape a product shows, in which units, and that none is lost without a word.

use std::collections::BTreeSet;

use brepsmith::{ProductInfo, Severity};

use crate::fixture::*;

fn cube(size: f64) -> String {
    block([0.0; 3], [size; 3])
}

fn named(identifier: &str, items: &str) -> String {
    representation(&context(), identifier, items)
}

fn in_plan(items: &str) -> String {
    let plan = format!(
        "IfcGeometricRepresentationSubContext('Body','Plan',*,*,*,*,{},$,.PLAN_VIEW.,$)",
        context()
    );
    representation(&plan, "Body", items)
}

fn line() -> String {
    polyline(&[[0.0, 0.0], [1.0, 0.0]])
}

/// The volume of a beam with some representations, beside the fixture's own product; and what is
/// said.
fn beam(representations: &[String]) -> (Option<f64>, String) {
    let scene = scene_of(
        "a.ifc",
        Ifc::of(&cube(1.0))
            .with(element("Beam", "Beam", representations))
            .text(),
    );
    (
        scene
            .product(1)
            .and_then(|beam| Some(beam.volume()?.round())),
        guesses(&scene).join(" "),
    )
}

#[test]
fn the_body_of_the_model_is_shown_wherever_it_is_listed() {
    let symbol = mapped(&line(), &shift([0.0; 3]));
    for other in [
        in_plan(&line()),
        in_plan(&symbol),
        in_plan(&cube(3.0)),
        named("Facetation", &cube(3.0)),
        named("Mine", &cube(3.0)),
        named("Body-FallBack", &cube(3.0)),
    ] {
        assert_eq!(
            beam(&[other.clone(), body(&cube(2.0))]),
            (Some(8.0), String::new())
        );
        assert_eq!(beam(&[body(&cube(2.0)), other]), (Some(8.0), String::new()));
    }
    assert_eq!(beam(&[in_plan(&cube(2.0))]), (Some(8.0), String::new()));
    assert_eq!(
        beam(&[named("Box", &cube(3.0)), named("Beam, 3 m", &cube(2.0))]),
        (Some(8.0), "odd-identifier".into())
    );
}

#[test]
fn a_shape_that_might_be_the_body_or_a_part_of_it_is_not_left_out_in_silence() {
    for (names, said) in [
        (["Facetation"; 2], "no-body"),
        (["Left", "Right"], "no-body odd-identifier"),
        (["Mesh", "Body-FallBack"], ""),
    ] {
        let both = [named(names[0], &cube(2.0)), named(names[1], &cube(3.0))];
        assert_eq!(beam(&both), (Some(8.0), said.into()));
    }
    let drawn = |items: &str| in_plan(items).replace(",'Body',", ",'FootPrint',");
    assert_eq!(beam(&[drawn(&cube(2.0))]), (None, "no-body".into()));
    assert_eq!(beam(&[drawn(&line())]), (None, String::new()));
}

#[test]
fn a_product_whose_record_has_lost_its_shape_is_reported() {
    let file = Ifc::of(&cube(1.0));
    for damaged in ["'Part',$,", "'Part',$$,", "'Part',($,$,"] {
        let scene = scene_of("a.ifc", file.edited("'Part',$,$,", damaged));
        let error = &scene.diagnostics()[0];
        assert!(error.severity() == Severity::Error && error.message().contains("seventh"));
    }
    let unknown = format!("IfcFutureThing('0',$,'New',$,$,{},#999)", file.placement);
    assert!(file.with(unknown).complaints().contains("#999"));
}

#[test]
fn a_fallback_stands_in_for_a_body_that_cannot_be_built() {
    let fallback = |items: &str| named("Body-FallBack", items);
    for broken in [prism("IfcMystery()"), format!("{},#999", cube(1.0))] {
        assert_eq!(
            beam(&[body(&broken), fallback(&cube(2.0))]),
            (Some(8.0), "fallback-body".into())
        );
    }
    let (volume, said) = beam(&[body(&format!("{},#999", cube(3.0))), fallback("#998")]);
    assert!(volume == Some(27.0) && said.contains("#999"), "{said}");
}

#[test]
fn every_product_with_a_shape_in_space_is_meshed_or_hidden_or_reported() {
    let box_item = format!("IfcBoundingBox({},1.,1.,1.)", point([0.0; 3]));
    let nothing = format!("IfcBooleanResult(.DIFFERENCE.,{},{})", cube(1.0), cube(2.0));
    let moved = |items: &str| mapped(items, &shift([1.0; 3]));
    let items = [
        cube(1.0),
        moved(&cube(1.0)),
        moved("#99999"),
        box_item,
        nothing,
        "IfcMystery()".into(),
        "#99999".into(),
    ];
    let identifiers = [
        "Body",
        "body",
        "",
        "Facetation",
        "Mine",
        "Box",
        "Clearance",
        "Reference",
        "Axis",
    ];
    let (mut file, mut all, mut hidden) = (
        Ifc::of(&cube(1.0)),
        BTreeSet::from(["Part".to_string()]),
        BTreeSet::new(),
    );
    for kind in ["Wall", "FutureThing", "Space"] {
        for (items, identifier) in items
            .iter()
            .flat_map(|items| identifiers.map(|own| (items, own)))
        {
            let name = format!("p{}", all.len());
            file = file.with(element(
                kind,
                &name,
                &[named("Axis", &line()), named(identifier, items)],
            ));
            hidden.extend((kind == "Space").then(|| name.clone()));
            all.insert(name);
        }
    }
    let scene = scene_of(
        "a.ifc",
        file.with(element("Wall", "flat", &[named("Axis", &line())]))
            .text(),
    );
    let name = |info: &ProductInfo| info.name().unwrap().to_string();
    let meshed: BTreeSet<String> = scene.products().map(|own| name(own.info())).collect();
    let said: BTreeSet<String> = scene
        .diagnostics()
        .iter()
        .filter_map(|own| own.product().map(name))
        .collect();
    let reported = &said - &meshed;
    assert_eq!(&(&meshed | &reported) | &hidden, all);
    assert_eq!([meshed.len(), hidden.len(), reported.len()], [21, 63, 106]);
}

const MILLIMETRE: &str = "IfcSIUnit(*,.LENGTHUNIT.,.MILLI.,.METRE.)";

fn in_unit(length: &str) -> Ifc {
    Ifc {
        length: length.into(),
        ..Ifc::of(&cube(2000.0))
    }
}

#[test]
fn units_are_found_without_a_project() {
    let file = in_unit(MILLIMETRE);
    read("a.ifc", file.edited("IFCPROJECT", "IFCPROJECTLIBRARY")).has_volume(8.0);
    read_guessing(
        "a.ifc",
        file.edited("IFCPROJECT", "IFCOTHER"),
        &["unlinked-units"],
    )
    .has_volume(8.0);
    read_guessing(
        "a.ifc",
        file.edited(".LENGTHUNIT.", ".AREAUNIT."),
        &["no-unit"],
    )
    .has_volume(8e9);
    in_unit(&format!("{MILLIMETRE},{METRE}"))
        .measure_guessing(&["two-units"])
        .has_volume(8.0);
    // A missing unit of something else costs nothing.
    in_unit(&format!("#999,{MILLIMETRE}"))
        .measure()
        .has_volume(8.0);
}

#[test]
fn a_library_in_other_units_than_its_project_is_named() {
    let with_library = |unit: &str| {
        in_unit(MILLIMETRE).with(format!(
            "IfcProjectLibrary('0000000000000000000009',$,$,$,$,$,$,$,IfcUnitAssignment(({unit})))"
        ))
    };
    with_library(MILLIMETRE).measure().has_volume(8.0);
    with_library(METRE)
        .measure_guessing(&["library-units"])
        .has_volume(8.0);
}

#[test]
fn a_product_whose_faces_are_all_points_or_lines_is_reported() {
    let points = "IfcCartesianPointList3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.)))";
    for faces in ["((1,1,1))", "((1,1,2),(2,2,3),(3,3,1))"] {
        let item = format!("IfcTriangulatedFaceSet({points},$,$,{faces},$)");
        let (volume, said) = beam(&[body(&item)]);
        assert!(volume.is_none() && said.contains("has no faces"), "{said}");
    }
}

#[test]
fn a_unit_may_be_a_complex_instance() {
    let parts = "(IFCNAMEDUNIT(*,.LENGTHUNIT.) IFCSIUNIT(.MILLI.,.METRE.))";
    let text = in_unit(MILLIMETRE).edited(&MILLIMETRE.to_uppercase(), parts);
    read("a.ifc", text).has_volume(8.0);

    let foot = in_unit(&converted_unit("LENGTHUNIT", "FOOT", 0.3048, METRE)).text();
    let (before, rest) = foot.split_once("IFCCONVERSIONBASEDUNIT(").unwrap();
    let ((named, converted), after) = rest
        .split_once(';')
        .map(|(own, after)| (own.split_once(",'").unwrap(), after))
        .unwrap();
    let text =
        format!("{before}(IFCCONVERSIONBASEDUNIT('{converted}IFCNAMEDUNIT({named}));{after}");
    read("a.ifc", text).has_volume(609.6f64.powi(3));
}

#[test]
fn each_of_several_projects_has_its_own_units() {
    let other = format!("IfcGeometricRepresentationContext('Other','Model',3,1.E-05,{ORIGIN},$)");
    let project = format!(
        "IfcProject('0000000000000000000009',$,'Other',$,$,$,$,({other}),IfcUnitAssignment(({METRE})))"
    );
    let corners = "IfcCartesianPointList3D(((0.,0.,0.),(3.,0.,0.),(0.,2.,0.),(0.,0.,1.)))";
    let wedge =
        format!("IfcTriangulatedFaceSet({corners},$,.T.,((1,3,2),(1,2,4),(1,4,3),(2,3,4)),$)");
    let file = in_unit(MILLIMETRE).with(project).with(element(
        "Slab",
        "Slab",
        &[representation(&other, "Body", &wedge)],
    ));
    let scene = scene_of("a.ifc", file.text());
    assert_eq!(guesses(&scene), ["several-projects"]);
    assert!(scene.diagnostics()[0].severity() == Severity::Warning);
    assert_eq!(
        Vec::from_iter(scene.products().map(|own| own.volume().unwrap().round())),
        [8.0, 1.0]
    );
    let report = file.model().check(&Default::default());
    approx::assert_relative_eq!(report.items()[0].shells()[0].volume().unwrap(), 1.0);
}
