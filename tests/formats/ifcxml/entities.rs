//! Entities: nested, referred to, and related through inverse attributes.

use brepsmith::{CheckOptions, MeshOptions, RepairOptions};

use super::fixture::*;
use crate::fixture::{open, read, scene_of};

#[test]
fn every_form_of_an_attribute_that_is_an_entity_gives_the_same_records() {
    let point = "<IfcCartesianPoint id='i2' Coordinates='1 2'/>";
    for location in [
        "<Location id='i2' Coordinates='1 2'/>",
        "<Location id='i2' xsi:type='ifc:IfcCartesianPoint' xsi:nil='true' Coordinates='1 2'/>",
        "<Location id='i2'><Coordinates>1 2</Coordinates></Location>",
        &format!("<Location>{point}</Location>"),
        "<Location><IfcPoint xsi:type='IfcCartesianPoint' id='i2' Coordinates='1 2'/></Location>",
        "<a:location><a:IFCCARTESIANPOINT id='i2' coordinates='1 2'/></a:location>",
        "<Location><IfcCartesianPoint ref='i2' xsi:nil='true'/></Location>",
        "<Location xsi:nil='true' href='i2'/>",
        "<Location xlink:href='#i2'/>",
        "<Location>i2</Location>",
    ] {
        let later = if location.contains("id=") { "" } else { point };
        let axes = "IfcAxis2Placement2D";
        let unset = "<RefDirection xsi:nil='true'/>";
        let entities = format!("<{axes} id='i1'>{unset}{location}</{axes}>{later}");
        for xml in [ifc4(&entities), ifc2x3(&entities)] {
            assert_eq!(
                Read::of(xml).says(&[]).records(),
                [
                    "#1=IFCAXIS2PLACEMENT2D(#2,$)",
                    "#2=IFCCARTESIANPOINT((1.,2.))"
                ],
                "{location}"
            );
        }
    }
}

#[test]
fn numbers_in_ids_are_kept_and_the_others_follow_them() {
    let entities = "<IfcPersonAndOrganization><ThePerson/><TheOrganization ref='firm'/>\
        </IfcPersonAndOrganization><IfcOrganization id='firm' Name='A'/><IfcMaterial id='i07' Name='B'/>\
        <IfcMaterial id='i7' Name='C'/><IfcMaterial id='i99999999999' Name='D'/>";
    assert_eq!(
        Read::of(ifc4(entities)).says(&[]).records(),
        [
            "#7=IFCMATERIAL('C',$,$)",
            "#8=IFCPERSONANDORGANIZATION(#9,#10,$)",
            "#9=IFCPERSON($,$,$,$,$,$,$,$)",
            "#10=IFCORGANIZATION($,'A',$,$,$)",
            "#11=IFCMATERIAL('B',$,$)",
            "#12=IFCMATERIAL('D',$,$)",
        ]
    );
}

#[test]
fn an_inverse_attribute_gives_a_relation_its_other_end() {
    let entities = "<IfcWall id='i1'>
          <IsDefinedBy><IfcRelDefinesByProperties id='i10'/></IsDefinedBy>
          <IsTypedBy ref='i11'/>
          <HasOpenings id='i12' Name='a'/><HasOpenings id='i13' Name='b'/>
        </IfcWall>
        <IfcWall id='i2'>
          <IsDefinedBy><IfcRelDefinesByProperties href='i10'/></IsDefinedBy>
          <IsTypedBy ref='i11'/>
        </IfcWall>
        <IfcRelDefinesByType id='i11'><RelatedObjects ref='i2'/></IfcRelDefinesByType>";
    assert_eq!(
        Read::of(ifc4(entities)).says(&[]).records()[2..],
        [
            "#10=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1,#2),$)",
            "#11=IFCRELDEFINESBYTYPE($,$,$,$,(#2,#1),$)",
            "#12=IFCRELVOIDSELEMENT($,$,'a',$,#1,$)",
            "#13=IFCRELVOIDSELEMENT($,$,'b',$,#1,$)",
        ]
    );
}

#[test]
fn an_inverse_attribute_that_the_relation_contradicts_is_named() {
    let entities = "<IfcWall id='i1'><HasOpenings id='i3' Name='a'/></IfcWall>
        <IfcWall id='i2'><HasOpenings ref='i3'/></IfcWall>";
    Read::of(ifc4(entities))
        .has("#3=IFCRELVOIDSELEMENT($,$,'a',$,#1,$)")
        .says(&["warning: line 3, id \"i2\": its HasOpenings has an entity whose Relating"]);
}

#[test]
fn an_opening_that_only_an_inverse_attribute_gives_is_cut() {
    let opening = format!(
        "<HasOpenings><RelatedOpeningElement xsi:type='IfcOpeningElement' GlobalId='o'>{}\
         </RelatedOpeningElement></HasOpenings>",
        body(&block("1 -1 1", ["1", "3", "1"]))
    );
    let host = wall("W", &(body(&block("0 0 0", ["4", "1", "3"])) + &opening));
    read("a.ifcxml", ifc4(&format!("{PROJECT}{host}"))).has_volume(11.0);
}

#[test]
fn an_entity_with_no_stated_type_is_the_subtype_that_its_attributes_tell() {
    let entities = "<IfcGeometricRepresentationContext id='i1'>\
        <HasCoordinateOperation id='i2' Eastings='5'/></IfcGeometricRepresentationContext>";
    Read::of(ifc4(entities))
        .says(&[])
        .has("#2=IFCMAPCONVERSION(#1,$,5.,");
    let entities = "<IfcExtrudedAreaSolid><SweptArea ProfileType='area' Radius='2'/></IfcExtrudedAreaSolid>\n\
        <IfcTrimmedCurve><BasisCurve id='i1'/></IfcTrimmedCurve>";
    Read::of(ifc4(entities))
        .has("=IFCCIRCLEPROFILEDEF(.AREA.,$,$,2.)")
        .says(&["warning: line 3, id \"i1\": an IfcCurve has no xsi:type"]);
}

#[test]
fn the_schema_is_the_one_that_the_file_names() {
    let wall = "<IfcWall/>";
    let under = |namespace: &str| format!("<ifcXML xmlns='{namespace}'>{wall}</ifcXML>");
    let revit = |inside: &str| {
        format!("<d:iso_10303_28 xmlns:ifc='ifcXML/IFC2x2/FINAL'>{inside}</d:iso_10303_28>")
    };
    let uos = format!("<ifc:uos xmlns='ifcXML/IFC2x3/FINAL'>{wall}</ifc:uos>");
    for (xml, schema, is_guessed) in [
        (under("ifcXML/IFC4/final"), "IFC4", false),
        (under("IFC/RELEASE/IFC4/3/ADD2"), "IFC4X3_ADD2", false),
        (under("ifc/IFC4x1/final"), "IFC4", true),
        (under(""), "IFC4", true),
        (revit(&uos), "IFC2X3", false),
        (
            revit(&format!("<d:express schema_name='IFC4'/>{uos}")),
            "IFC4",
            false,
        ),
        (revit(&format!("<ifc:uos>{wall}</ifc:uos>")), "IFC2X3", true),
        (
            format!("<uos configuration='i-ifc4'>{wall}</uos>"),
            "IFC4",
            false,
        ),
        ("<p:IfcWall xmlns:p='IFC4_ADD2.xsd'/>".into(), "IFC4", false),
    ] {
        let read = Read::of(&xml);
        read.has(&format!("FILE_SCHEMA(('{schema}'))"));
        read.says(&["warning: line 1: the file names"][..usize::from(is_guessed)]);
    }
}

#[test]
fn the_header_is_kept() {
    let header = "<header name='a'><time_stamp>2020-01-02T03:04:05</time_stamp><author>B</author>\
        <author>C'D</author><organization/><documentation>ViewDefinition [E]</documentation></header>";
    Read::of(ifc4(&format!("{header}<IfcWall/>")))
        .says(&[])
        .has("FILE_DESCRIPTION(('ViewDefinition [E]'),'2;1');")
        .has("FILE_NAME('a','2020-01-02T03:04:05',('B','C''D'),(''),'','','');");
}

/// A tetrahedron that lacks a face, with each entity on a line.
fn holed() -> String {
    let corners = ["0 0 0", "1 0 0", "0 1 0", "0 0 1"].into_iter().zip(1..);
    let points = corners.map(|(at, id)| {
        format!(
            "<IfcCartesianPoint id='i{id}'><Coordinates>{at}</Coordinates></IfcCartesianPoint>\n"
        )
    });
    let faces = [[1, 3, 2], [1, 2, 4], [2, 3, 4]].map(|corners| {
        let corners = corners.map(|id| format!("<IfcCartesianPoint ref='i{id}'/>")).concat();
        format!(
            "<IfcFace><Bounds><IfcFaceOuterBound><Bound><IfcPolyLoop><Polygon>{corners}</Polygon>\
             </IfcPolyLoop></Bound><Orientation>true</Orientation></IfcFaceOuterBound></Bounds></IfcFace>\n"
        )
    });
    let brep = format!(
        "<IfcFacetedBrep id='i20'><Outer>\n<IfcClosedShell id='shell'><CfsFaces>\n{}</CfsFaces></IfcClosedShell></Outer></IfcFacetedBrep>",
        faces.concat()
    );
    String::from_iter(points) + PROJECT + &wall("W", &body(&brep))
}

#[test]
fn a_finding_is_that_of_the_step_text_and_names_the_line_and_the_id() {
    let xml = open("a.ifcxml", ifc2x3(&holed())).unwrap();
    let text = open("a.ifc", saved(&xml)).unwrap();
    let [of_xml, of_text] = [xml, text].map(|model| model.check(&CheckOptions::default()));
    let [(item, cited), (twin, plain)] =
        [&of_xml, &of_text].map(|own| own.findings().next().unwrap());
    assert_eq!((item.id(), item.shells()), (20, twin.shells()));
    assert_eq!(
        (cited.rule(), cited.entities()),
        (plain.rule(), plain.entities())
    );
    let place = cited.message().strip_prefix(plain.message()).unwrap();
    assert!(
        place.starts_with(" [line 7, id \"shell\"; line "),
        "{place}"
    );
}

#[test]
fn what_is_said_of_the_xml_outlasts_a_repair() {
    let bad = wall("V", &body("\n<IfcSphere id='ball' Radius='big'/>"));
    let mut model = open("a.ifcxml", ifc4(&(holed() + &bad))).unwrap();
    let said = model.diagnostics();
    let report = model.repair(&RepairOptions::default()).unwrap();
    assert!(report.items()[0].changed() && !report.has_errors());
    assert!(said.len() == 1 && model.diagnostics() == said);
    let scene = model.scene(&MeshOptions::default()).unwrap();
    let place = "IfcSphere (line 12, id \"ball\"): ";
    assert!(
        scene
            .diagnostics()
            .iter()
            .any(|own| own.message().contains(place)),
        "{:?}",
        scene.diagnostics()
    );
    let mended = scene_of("a.ifc", saved(&model));
    let volume = mended.products().next().unwrap().volume().unwrap();
    approx::assert_relative_eq!(volume, 1.0 / 6.0);
}
