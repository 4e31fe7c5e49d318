//! Simple values, typed values and lists.

use super::fixture::*;

fn property(value: &str) -> String {
    format!("<IfcPropertySingleValue><NominalValue>{value}</NominalValue></IfcPropertySingleValue>")
}

#[test]
fn a_value_of_a_select_keeps_its_type() {
    for (name, text, expected) in [
        ("IfcReal-wrapper", " 1e-05\n", "IFCREAL(1.E-05)"),
        ("ifclengthmeasure-wrapper", "-.5", "IFCLENGTHMEASURE(-0.5)"),
        ("IfcInteger", "3.", "IFCINTEGER(3)"),
        ("IfcCountMeasure", "3", "IFCCOUNTMEASURE(3)"),
        ("IfcCountMeasure", "2.5", "IFCCOUNTMEASURE(2.5)"),
        ("IfcBoolean", "1", "IFCBOOLEAN(.T.)"),
        ("IfcBoolean", "False", "IFCBOOLEAN(.F.)"),
        ("IfcLogical", "unknown", "IFCLOGICAL(.U.)"),
        ("IfcLabel", " 1 a ", "IFCLABEL(' 1 a ')"),
        ("IfcLabel", "", "IFCLABEL('')"),
        ("IfcReal", "", "$"),
        ("IfcComplexNumber", "1 2", "IFCCOMPLEXNUMBER((1.,2.))"),
        (
            "IfcCompoundPlaneAngleMeasure",
            "<ex:long-wrapper>1</ex:long-wrapper><ex:long-wrapper>-2</ex:long-wrapper>",
            "IFCCOMPOUNDPLANEANGLEMEASURE((1,-2))",
        ),
        ("IfcBinary", "0aFF", "IFCBINARY(\"00AFF\")"),
    ] {
        assert_record(
            &property(&format!("<{name}>{text}</{name}>")),
            &format!("IFCPROPERTYSINGLEVALUE($,$,{expected},$)"),
        );
    }
    assert_record(
        "<IfcPropertySingleValue><NominalValue xsi:type='IfcText'>a</NominalValue></IfcPropertySingleValue>",
        "IFCPROPERTYSINGLEVALUE($,$,IFCTEXT('a'),$)",
    );
}

#[test]
fn a_select_may_hold_a_list_of_entities() {
    assert_record(
        "<IfcRelDefinesByProperties><RelatingPropertyDefinition><IfcPropertySetDefinitionSet-wrapper>\
         <IfcPropertySet/><IfcPropertySet/></IfcPropertySetDefinitionSet-wrapper>\
         </RelatingPropertyDefinition></IfcRelDefinesByProperties>",
        "IFCRELDEFINESBYPROPERTIES($,$,$,$,$,IFCPROPERTYSETDEFINITIONSET((#2,#3)))",
    );
}

#[test]
fn binary_values_are_filled_at_the_other_end() {
    let pixels = "<hexBinary-wrapper extraBits='3'>A8</hexBinary-wrapper>\
        <base64Binary-wrapper>/wA=</base64Binary-wrapper><IfcBinary-wrapper>0FF</IfcBinary-wrapper>";
    Read::of(ifc4(&format!(
        "<IfcPixelTexture><Pixel>{pixels}</Pixel></IfcPixelTexture>"
    )))
    .says(&[])
    .has(",(\"315\",\"0FF00\",\"0FF\"))");
}

#[test]
fn a_derived_attribute_is_a_star_even_if_it_is_given() {
    assert_record(
        "<IfcGeometricRepresentationSubContext CoordinateSpaceDimension='0' TargetView='model_view'/>",
        "IFCGEOMETRICREPRESENTATIONSUBCONTEXT($,$,*,*,*,*,$,$,.MODEL_VIEW.,$)",
    );
}

#[test]
fn an_empty_list_is_unset_only_if_it_may_be() {
    assert_record(
        "<IfcPerson MiddleNames='' PrefixTitles='Prof. Dr.'><SuffixTitles><IfcLabel>of A</IfcLabel></SuffixTitles></IfcPerson>",
        "IFCPERSON($,$,$,$,('Prof.','Dr.'),('of A'),$,$)",
    );
    assert_record(
        "<IfcOpenShell><CfsFaces/></IfcOpenShell>",
        "IFCOPENSHELL(())",
    );
    assert_record("<IfcCurveBoundedPlane/>", "IFCCURVEBOUNDEDPLANE($,$,())");
}

#[test]
fn elements_go_by_their_positions_unless_those_repeat() {
    for (positions, expected) in [([2, 0, 1], "(2.,3.,1.)"), ([1, 0, 0], "(1.,2.,3.)")] {
        let ratios = positions.iter().zip(1..);
        let ratios =
            ratios.map(|(at, x)| format!("<double-wrapper ex:pos='{at}'>{x}</double-wrapper>"));
        assert_record(
            &format!(
                "<IfcDirection><DirectionRatios ex:cType='list'>{}</DirectionRatios></IfcDirection>",
                String::from_iter(ratios)
            ),
            &format!("IFCDIRECTION({expected})"),
        );
    }
}

#[test]
fn a_list_of_lists_gets_its_rows_back_from_every_form() {
    let each = |spell: &dyn Fn(usize) -> String| String::from_iter((0..6).map(spell));
    let plain = each(&|i| format!("<IfcPositiveInteger>{}</IfcPositiveInteger>", i + 1));
    let indexed = each(&|i| format!("<a pos='{} {}'>{}</a>", (5 - i) / 3, (5 - i) % 3, 6 - i));
    let (first, second) = plain.split_at(plain.len() / 2);
    let seq = "Seq-IfcPositiveInteger-wrapper";
    for (attributes, content) in [
        ("ex:arraySize='2 3'", "1 2 3 4 5 6"),
        ("arraySize='2 3'", &plain),
        ("ex:cType='list list'", &indexed),
        ("", &format!("<{seq}>1 2 3</{seq}><{seq}>4 5 6 </{seq}>")),
        (
            "",
            &format!("<row pos='1'>{second}</row><row pos='0'>{first}</row>"),
        ),
    ] {
        let (face, list) = ("IfcIndexedPolygonalFaceWithVoids", "InnerCoordIndices");
        assert_record(
            &format!("<{face}><{list} {attributes}>{content}</{list}></{face}>"),
            "IFCINDEXEDPOLYGONALFACEWITHVOIDS($,((1,2,3),(4,5,6)))",
        );
    }
    assert_record(
        "<IfcCartesianPointList2D CoordList='1 2 3\n4'/>",
        "IFCCARTESIANPOINTLIST2D(((1.,2.),(3.,4.)))",
    );
    assert_record(
        "<IfcStructuralLoadConfiguration Locations='1 2'><Values><IfcStructuralLoadLinearForce/>\
         <IfcStructuralLoadLinearForce/></Values></IfcStructuralLoadConfiguration>",
        "IFCSTRUCTURALLOADCONFIGURATION($,(#2,#3),((1.),(2.)))",
    );
}

#[test]
fn the_rows_of_a_b_spline_surface_follow_from_its_knots() {
    let surface = format!(
        "<IfcRationalBSplineSurfaceWithKnots UDegree='1' VDegree='2' UMultiplicities='2 2' VMultiplicities='3 3' \
         WeightsData='1 2 3 4 5 6'><ControlPointsList>{}</ControlPointsList></IfcRationalBSplineSurfaceWithKnots>",
        "<IfcCartesianPoint/>".repeat(6)
    );
    Read::of(ifc4(&surface))
        .says(&[])
        .has("(1,2,((#2,#3,#4),(#5,#6,#7)),")
        .has(",((1.,2.,3.),(4.,5.,6.)))");
}

#[test]
fn rows_that_cannot_be_told_are_named() {
    let entities = "<IfcIndexedPolygonalFaceWithVoids InnerCoordIndices='1 2 3 4 5 6'/>
        <IfcCartesianPointList3D CoordList='1 2 3 4'/>";
    Read::of(ifc4(entities)).has("((1,2,3,4,5,6))").says(&[
        "warning: line 2: InnerCoordIndices does not say where its rows end; it is read as one row",
        "warning: line 3: the values of CoordList do not fill rows of 3",
    ]);
}

#[test]
fn a_value_that_is_not_of_its_type_is_named_and_keeps_its_place() {
    let values = ["0,25", "NaN", "-INF", "1.2.3", "1,5"];
    let entities = values.map(|value| property(&format!("<IfcReal>{value}</IfcReal>")));
    let point = "\n<IfcCartesianPoint id='p'><Coordinates><a>1</a><a/><a>3</a></Coordinates></IfcCartesianPoint>";
    Read::of(ifc4(&(entities.join("\n") + point)))
        .has("#1=IFCPROPERTYSINGLEVALUE($,$,IFCREAL(0.25),$)")
        .has("#2=IFCPROPERTYSINGLEVALUE($,$,$,$)")
        .has("#4=IFCPROPERTYSINGLEVALUE($,$,IFCREAL('1.2.3'),$)")
        .has("IFCCARTESIANPOINT((1.,$,3.))")
        .says(&[
            "warning: line 2, and 1 more: `0,25` has a decimal comma",
            "warning: line 3, and 1 more: `NaN` is not a finite number",
            "warning: line 5: `1.2.3` is not a number",
        ]);
}
