//! Colours from styles, colour maps, materials and layers, and through booleans.

use crate::fixture::*;

pub const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
pub const BLUE: [u8; 4] = [0, 0, 255, 255];
const PLAIN: [u8; 4] = [204, 204, 204, 255];

fn style(colour: [u8; 4]) -> String {
    let [red, green, blue, opacity] = colour.map(|channel| f64::from(channel) / 255.0);
    let shading = format!(
        "IfcSurfaceStyleShading(IfcColourRgb($,{red:?},{green:?},{blue:?}),{:?})",
        1.0 - opacity
    );
    format!("IfcSurfaceStyle($,.BOTH.,({shading}))")
}

pub fn styled(item: &str, colour: [u8; 4]) -> String {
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
    assert_eq!(colours(Ifc::of(&tetrahedron())), [PLAIN; 4]);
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

/// The area of each colour, in the order of colours.
#[track_caller]
fn assert_areas(file: Ifc, expected: &[([u8; 4], f64)]) {
    let measured = file.measure();
    let (mesh, mut areas) = (measured.product().mesh(), std::collections::BTreeMap::new());
    for (triangle, colour) in mesh.triangles().iter().zip(measured.product().colors()) {
        let [a, b, c] = triangle.map(|corner| mesh.points()[corner as usize]);
        *areas.entry(colour).or_insert(0.0) += (b - a).cross(&(c - a)).norm() / 2.0;
    }
    let rounded = areas
        .into_iter()
        .map(|(colour, area): (_, f64)| (colour, (area * 1e6).round() / 1e6));
    assert_eq!(rounded.collect::<Vec<_>>(), expected);
}

fn boolean(operator: &str, first: &str, second: &str) -> String {
    format!("IfcBooleanResult(.{operator}.,{first},{second})")
}

/// Two cubes that share a face, the lower red and the upper blue, and their union.
fn stack() -> ([String; 2], String) {
    let cubes = [[0.0; 3], Z].map(|corner| block(corner, [1.0; 3]));
    let union = boolean("UNION", &cubes[0], &cubes[1]);
    (cubes, union)
}

fn red_and_blue(item: &str) -> Ifc {
    let ([lower, upper], _) = stack();
    Ifc::of(item).with(styled(&lower, RED) + &styled(&upper, BLUE))
}

#[test]
fn the_operands_of_a_union_keep_their_colours_unless_it_has_one() {
    let ([_, upper], union) = stack();
    assert_areas(red_and_blue(&union), &[(BLUE, 5.0), (RED, 5.0)]);
    assert_areas(
        red_and_blue(&union).with(styled(&union, GREEN)),
        &[(GREEN, 10.0)],
    );
    assert_areas(
        Ifc::of(&union).with(styled(&upper, BLUE)),
        &[(BLUE, 5.0), (PLAIN, 5.0)],
    );
}

#[test]
fn a_cut_face_has_the_colour_of_what_is_cut() {
    let cutter = block([-1.0, -1.0, 1.5], [3.0; 3]);
    let cut =
        red_and_blue(&boolean("DIFFERENCE", &stack().1, &cutter)).with(styled(&cutter, GREEN));
    assert_areas(cut, &[(BLUE, 3.0), (RED, 5.0)]);

    let host = red_and_blue(&stack().1);
    let niche = element(
        "OpeningElement",
        "Niche",
        &[body(&block([0.25, 0.25, 1.5], [0.5, 0.5, 1.0]))],
    );
    let voids = relation("VoidsElement", &host.product(), &niche);
    assert_areas(host.with(voids), &[(BLUE, 6.0), (RED, 5.0)]);
}

#[test]
fn a_styled_face_keeps_its_colour_through_a_boolean() {
    let cut = boolean(
        "DIFFERENCE",
        &tetrahedron(),
        &block([-1.0, -1.0, 0.5], [3.0; 3]),
    );
    let file = Ifc::of(&cut).with(styled(&tetrahedron(), RED) + &styled(&faces()[1], BLUE));
    // The slanted side, the other upright one, the bottom and the top.
    assert_areas(file, &[(BLUE, 0.375), (RED, 1.649519)]);
}

#[test]
fn a_projection_keeps_its_colour_or_takes_that_of_its_host() {
    let [lower, upper] = stack().0;
    let joined = || {
        let host = Ifc::of(&lower).with(styled(&lower, RED));
        let projects = relation(
            "ProjectsElement",
            &host.product(),
            &element("ProjectionElement", "Cap", &[body(&upper)]),
        );
        host.with(projects)
    };
    assert_areas(joined(), &[(RED, 10.0)]);
    assert_areas(
        joined().with(styled(&upper, BLUE)),
        &[(BLUE, 5.0), (RED, 5.0)],
    );
}

/// A material of a name, and the records that give it a colour.
fn material(name: &str, colour: [u8; 4]) -> (String, String) {
    let material = format!("IfcMaterial('{name}',$,$)");
    let look = format!("IfcStyledRepresentation($,$,$,({}))", styled("$", colour));
    (
        material.clone(),
        format!("IfcMaterialDefinitionRepresentation($,$,({look}),{material})"),
    )
}

#[test]
fn a_shape_aspect_takes_the_colour_of_its_constituent_in_each_product() {
    let items = [0.0, 2.0, 4.0].map(|x| block([x, 0.0, 0.0], [1.0; 3]));
    let aspect =
        |name: &str, item: &str| format!("IfcShapeAspect(({}),'{name}',$,.T.,$)", body(item));
    let made_of = |product: &str, glass: [u8; 4]| {
        let [(frame, a), (pane, b)] = [material("Oak", RED), material(&list(glass), glass)];
        let parts = [
            ("Frame", &frame[..]),
            ("Pane", &pane),
            ("Seal", "IfcMaterial('Rubber',$,$)"),
        ];
        let parts =
            list(parts.map(|(name, own)| format!("IfcMaterialConstituent('{name}',$,{own},$,$)")));
        a + &b
            + &relation(
                "AssociatesMaterial",
                &list([product]),
                &format!("IfcMaterialConstituentSet($,$,{parts})"),
            )
    };
    let file = Ifc::of(&mapped(&items.join(","), &shift(X)));
    let (other, own) = (
        element("Window", "Other", &[body(&file.items)]),
        made_of(&file.product(), BLUE),
    );
    let file = file.with(
        aspect("pane", &items[1]) + &aspect("Seal", &items[2]) + &own + &made_of(&other, GREEN),
    );
    let hole = element(
        "OpeningElement",
        "Hole",
        &[body(&block([0.0; 3], [1.5; 3]))],
    );
    let scenes = [
        file.scene_at(5.0),
        file.with(relation("VoidsElement", &other, &hole))
            .scene_at(5.0),
    ];
    for scene in scenes {
        let runs = |product: brepsmith::Product| {
            let mut all = product.colors();
            all.dedup();
            all
        };
        assert_eq!(
            scene.products().map(runs).collect::<Vec<_>>(),
            [[RED, BLUE, PLAIN], [RED, GREEN, PLAIN]]
        );
    }
}

#[test]
fn the_back_of_a_style_and_a_layer_count_last() {
    let back = style(RED).replace(".BOTH.", ".NEGATIVE.");
    let sided = |styles: &str| {
        Ifc::of(&tetrahedron()).with(format!("IfcStyledItem({},({styles}),$)", tetrahedron()))
    };
    assert_eq!(
        colours(sided(&format!("{back},{}", style(BLUE)))),
        [BLUE; 4]
    );
    assert_eq!(colours(sided(&back)), [RED; 4]);

    let instance = mapped(&tetrahedron(), &shift(X));
    let on_layer = |member: &str| {
        Ifc::of(&instance).with(format!(
            "IfcPresentationLayerWithStyle('A',$,({member}),$,.T.,.F.,.F.,({}))",
            style(RED)
        ))
    };
    for member in [
        tetrahedron(),
        body(&tetrahedron()),
        instance.clone(),
        body(&instance),
    ] {
        assert_eq!(colours(on_layer(&member)), [RED; 4]);
        assert_eq!(
            colours(on_layer(&member).with(styled(&instance, BLUE))),
            [BLUE; 4]
        );
    }
    for file in [sided(&back), on_layer(&tetrahedron())] {
        let (moss, look) = material("Moss", GREEN);
        let made = relation("AssociatesMaterial", &list([file.product()]), &moss);
        assert_eq!(colours(file.with(look + &made)), [GREEN; 4]);
    }
}

#[test]
fn the_style_of_a_result_covers_that_of_a_face_set() {
    let points = "IfcCartesianPointList3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.)))";
    let set = format!("IfcTriangulatedFaceSet({points},$,.T.,((1,3,2),(1,2,4),(1,4,3),(2,3,4)),$)");
    let cut = boolean("DIFFERENCE", &set, &block([-1.0, -1.0, 0.5], [3.0; 3]));
    let file = Ifc::of(&cut).with(styled(&set, RED) + &styled(&cut, BLUE));
    assert_eq!(colours(file), [BLUE; 8]);
}
