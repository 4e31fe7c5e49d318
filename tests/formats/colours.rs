//! Colours from styles, colour maps and materials.

use crate::fixture::*;

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

fn style(colour: [u8; 4]) -> String {
    let [red, green, blue, opacity] = colour.map(|channel| f64::from(channel) / 255.0);
    let shading = format!(
        "IfcSurfaceStyleShading(IfcColourRgb($,{red:?},{green:?},{blue:?}),{:?})",
        1.0 - opacity
    );
    format!("IfcSurfaceStyle($,.BOTH.,({shading}))")
}

fn styled(item: &str, colour: [u8; 4]) -> String {
    format!("IfcStyledItem({item},({}),$)", style(colour))
}

#[track_caller]
fn colours(file: Ifc) -> Vec<[u8; 4]> {
    file.measure().product().colors()
}

fn faces() -> [String; 4] {
    let o = [0.0; 3];
    [[o, Y, X], [o, X, Z], [o, Z, Y], [X, Y, Z]].map(|corners| {
        format!(
            "IfcFace((IfcFaceOuterBound(IfcPolyLoop({}),.T.)))",
            list(corners.map(point))
        )
    })
}

fn shell() -> String {
    format!("IfcClosedShell({})", list(faces()))
}

fn tetrahedron() -> String {
    format!("IfcFacetedBrep({})", shell())
}

#[test]
fn an_item_has_its_style_with_its_transparency() {
    let glass = [51, 102, 153, 51];
    assert_eq!(
        colours(Ifc::of(&tetrahedron()).with(styled(&tetrahedron(), glass))),
        [glass; 4]
    );
    let wrapped = format!(
        "IfcStyledItem({},(IfcPresentationStyleAssignment(({}))),$)",
        tetrahedron(),
        style(RED)
    );
    assert_eq!(
        colours(
            Ifc {
                schema: "IFC2X3",
                ..Ifc::of(&tetrahedron())
            }
            .with(wrapped)
        ),
        [RED; 4]
    );
    assert_eq!(colours(Ifc::of(&tetrahedron())), [[204, 204, 204, 255]; 4]);
}

#[test]
fn the_innermost_style_wins() {
    let instance = mapped(&tetrahedron(), &shift(X));
    let outer = || Ifc::of(&instance).with(styled(&instance, RED));
    assert_eq!(colours(outer()), [RED; 4]);
    assert_eq!(
        colours(outer().with(styled(&tetrahedron(), GREEN))),
        [GREEN; 4]
    );
    let file = outer()
        .with(styled(&tetrahedron(), GREEN))
        .with(styled(&shell(), BLUE))
        .with(styled(&faces()[1], RED));
    assert_eq!(colours(file), [BLUE, RED, BLUE, BLUE]);
}

#[test]
fn a_clipped_solid_keeps_the_style_of_what_it_was_cut_from() {
    let cube = block([0.0; 3], [2.0; 3]);
    let cut = format!(
        "IfcBooleanClippingResult(.DIFFERENCE.,{cube},IfcHalfSpaceSolid(IfcPlane({}),.F.))",
        at(Z)
    );
    let mut all = colours(Ifc::of(&cut).with(styled(&cube, RED)));
    all.dedup();
    assert_eq!(all, [RED]);
}

#[test]
fn a_colour_map_paints_each_face() {
    let points = "IfcCartesianPointList3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.)))";
    let set = format!("IfcTriangulatedFaceSet({points},$,.T.,((1,3,2),(1,2,4),(1,4,3),(2,3,4)),$)");
    let map =
        format!("IfcIndexedColourMap({set},$,IfcColourRgbList(((1.,0.,0.),(0.,1.,0.))),(2,1,1,2))");
    assert_eq!(colours(Ifc::of(&set).with(map)), [GREEN, RED, RED, GREEN]);
}

#[test]
fn a_material_colours_what_has_no_style() {
    let material = "IfcMaterial('Brick',$,$)";
    let look = format!("IfcStyledRepresentation($,$,$,({}))", styled("$", RED));
    let made_of = |user: &str, what: &str| {
        Ifc::of(&tetrahedron())
            .with(format!(
                "IfcMaterialDefinitionRepresentation($,$,({look}),{material})"
            ))
            .with(format!(
                "IfcRelAssociatesMaterial('0000000000000000000003',$,$,$,({user}),{what})"
            ))
    };
    let product = Ifc::of(&tetrahedron()).product();
    let layers = format!("IfcMaterialLayerSet((IfcMaterialLayer({material},0.1,$,$,$,$,$)),$,$)");
    for what in [
        material,
        &format!("IfcMaterialLayerSetUsage({layers},.AXIS2.,.POSITIVE.,0.,$)"),
    ] {
        assert_eq!(colours(made_of(&product, what)), [RED; 4]);
    }
    assert_eq!(
        colours(made_of(&product, material).with(styled(&tetrahedron(), BLUE))),
        [BLUE; 4]
    );
    let kind =
        "IfcBuildingElementProxyType('0000000000000000000004',$,'Kind',$,$,$,$,$,$,.NOTDEFINED.)";
    let typed = format!("IfcRelDefinesByType('0000000000000000000005',$,$,$,({product}),{kind})");
    assert_eq!(colours(made_of(kind, material).with(typed)), [RED; 4]);
}
