//! Near and repeated points in polylines: who has them, and how they are mended.

use brepsmith::{CheckOptions, Point};

use crate::fixture::*;

/// Equal text is one record, so a copy is spelt differently.
const COPY_OF_ORIGIN: &str = "IfcCartesianPoint((0.,0.))";

fn ending_on_a_copy() -> String {
    let corners = [[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [0.0, 1.0]].map(point);
    format!("IfcPolyline(({},{COPY_OF_ORIGIN}))", corners.join(","))
}

fn extruded(outline: &str) -> Ifc {
    Ifc::of(&prism(&format!(
        "IfcArbitraryClosedProfileDef(.AREA.,$,{outline})"
    )))
}

/// The text of a file that a repair leaves with no finding.
#[track_caller]
fn mended(file: &Ifc) -> String {
    let (report, text) = file.repaired();
    assert!(
        report.items().len() == 1 && !report.has_errors(),
        "{}",
        report.to_json()
    );
    assert_eq!(
        open("a.ifc", &text)
            .unwrap()
            .check(&CheckOptions::default())
            .findings()
            .count(),
        0
    );
    text
}

#[test]
fn a_profile_keeps_its_shape() {
    let near = polyline(&[
        [0.0, 0.0],
        [2.0, 0.0],
        [2.0, 1e-6],
        [2.0, 1.0],
        [2.0, 1.0],
        [0.0, 1.0],
        [0.0, 2e-6],
    ]);
    for outline in [ending_on_a_copy(), near] {
        let text = mended(&extruded(&outline));
        read("a.ifc", &text).has_volume(2.0).has_area(10.0);
        let corners: Vec<_> = text
            .lines()
            .find(|line| line.contains("IFCPOLYLINE"))
            .unwrap()
            .split(['(', ',', ')'])
            .filter(|word| word.starts_with('#'))
            .collect();
        assert!(matches!(corners[..], [_, first, _, _, _, last] if first == last));
    }
}

#[test]
fn a_line_that_passes_a_point_twice_becomes_a_composite_curve() {
    let keyhole = polyline(&[
        [0.0, 0.0],
        [4.0, 0.0],
        [4.0, 4.0],
        [0.0, 4.0],
        [0.0, 0.0],
        [1.0, 2.0],
        [2.0, 1.0],
        [0.0, 0.0],
    ]);
    let text = mended(&extruded(&keyhole));
    assert!(text.contains("IFCCOMPOSITECURVE("));
    let volume = |text: &str| {
        open("a.ifc", text)
            .unwrap()
            .scene(&Default::default())
            .unwrap()
            .products()
            .next()
            .unwrap()
            .volume()
    };
    assert_eq!(volume(&text), volume(&extruded(&keyhole).text()));
}

#[test]
fn a_segment_of_no_length_goes() {
    let parts = [
        polyline(&[[0.0, 0.0], [2.0, 0.0], [2.0, 1.0]]),
        polyline(&[[2.0, 1.0], [2.0, 1.000_001]]),
        polyline(&[[2.0, 1.0], [0.0, 1.0], [0.0, 0.0]]),
    ];
    let text = mended(&extruded(&composite(
        &parts.each_ref().map(|part| (&part[..], true)),
    )));
    assert_eq!(text.matches("IFCCOMPOSITECURVESEGMENT").count(), 2);
    read("a.ifc", &text).has_volume(2.0);
}

#[test]
fn a_range_of_parameters_still_means_the_same() {
    let path = polyline(&[[0.0; 3], [0.0; 3], [1.0, 0.0, 0.0], [3.0, 0.0, 0.0]]);
    let bar = |end: f64| Ifc::of(&format!("IfcSweptDiskSolid({path},0.1,$,0.,{end:?})"));
    let text = mended(&bar(3.0));
    assert_eq!(
        text.lines()
            .find(|line| line.contains("IFCPOLYLINE"))
            .unwrap()
            .matches(',')
            .count(),
        3
    );

    let (report, text) = bar(2.0).repaired();
    assert!(report.diagnostics()[0].message().contains("by parameter") && text == bar(2.0).text());
}

#[test]
fn a_real_corner_that_is_finer_than_a_coarse_precision_stays() {
    let step = polyline(&[[0.0, 0.0], [2.0, 0.0], [2.0, 0.005], [0.0, 1.0], [0.0, 0.0]]);
    let text = extruded(&step).text().replace("1.E-05", "0.01");
    let report = open("a.ifc", text)
        .unwrap()
        .repair(&Default::default())
        .unwrap();
    assert!(report.has_errors() && report.diagnostics()[0].message().contains("--max-gap"));
}

#[test]
fn a_finding_names_the_products_that_use_it_and_its_place_in_the_world() {
    let placement = format!("IfcLocalPlacement($,{})", at([10.0, 0.0, 0.0]));
    let profile = format!(
        "IfcArbitraryClosedProfileDef(.AREA.,$,{})",
        ending_on_a_copy()
    );
    let solid = Ifc {
        placement: placement.clone(),
        ..Ifc::of(&format!(
            "IfcExtrudedAreaSolid({profile},{},{},1.)",
            at([0.0, 0.0, 3.0]),
            direction(Z)
        ))
    };

    let plain = Ifc::of(&block([0.0; 3], [1.0; 3]));
    let surface = format!(
        "IfcCurveBoundedPlane(IfcPlane({}),{},())",
        at([0.0, 0.0, 3.0]),
        ending_on_a_copy()
    );
    let space = format!("IfcSpace('0000000000000000000003',$,'Room',$,$,{placement},$,$,$,$,$)");
    let boundary = format!(
        "IfcRelSpaceBoundary('0000000000000000000004',$,$,$,{space},{},IfcConnectionSurfaceGeometry({surface},$),.PHYSICAL.,.INTERNAL.)",
        plain.product()
    );
    for (file, names) in [
        (solid, vec!["Part"]),
        (plain.with(boundary), vec!["Part", "Room"]),
    ] {
        let report = file.model().check(&CheckOptions::default());
        let (item, finding) = report.findings().next().unwrap();
        assert_eq!(
            Vec::from_iter(item.products().iter().filter_map(|product| product.name())),
            names
        );
        assert_eq!(
            Vec::from_iter(finding.positions().iter().map(|own| own.at())),
            vec![Point::new(10.0, 0.0, 3.0); names.len()]
        );
    }
}
