//! Inputs of a chosen size.

use std::f64::consts::TAU;

use brepsmith::{Point, Polygon, Profile, Shell, Solid};

/// A torus around z of exactly `faces` flat quads, a multiple of 50. Its radii are 2 and 0.5.
pub fn torus_quads(faces: usize) -> (Vec<Point>, Vec<[usize; 4]>) {
    let across = if faces > 5_000 { 50 } else { 25 };
    let around = faces / across;
    let point = |i: usize| {
        let (u, v) = (
            TAU * (i / across) as f64 / around as f64,
            TAU * (i % across) as f64 / across as f64,
        );
        let radius = 2.0 + 0.5 * v.cos();
        Point::new(radius * u.cos(), radius * u.sin(), 0.5 * v.sin())
    };
    let quad = |i: usize| {
        [(0, 0), (1, 0), (1, 1), (0, 1)]
            .map(|(du, dv)| (i / across + du) % around * across + (i + dv) % across)
    };
    (
        (0..faces).map(point).collect(),
        (0..faces).map(quad).collect(),
    )
}

pub fn torus_polygons(faces: usize) -> Vec<[Point; 4]> {
    let (points, quads) = torus_quads(faces);
    quads
        .iter()
        .map(|quad| quad.map(|corner| points[corner]))
        .collect()
}

pub fn torus_shell(faces: usize) -> Shell {
    Shell::from_polygons(torus_polygons(faces)).unwrap()
}

pub fn torus(faces: usize) -> Solid {
    torus_shell(faces).try_into().unwrap()
}

pub fn triangle_torus(faces: usize) -> Shell {
    let halves = torus_polygons(faces / 2)
        .into_iter()
        .flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
    Shell::from_polygons(halves).unwrap()
}

/// A torus in which, of every 97 faces, one is missing, one is flipped and one is doubled.
pub fn damaged_torus(faces: usize) -> Shell {
    let damage = |(i, [a, b, c, d]): (usize, [Point; 4])| match i % 97 {
        10 => vec![],
        40 => vec![[d, c, b, a]],
        70 => vec![[a, b, c, d]; 2],
        _ => vec![[a, b, c, d]],
    };
    Shell::from_polygons(
        torus_polygons(faces)
            .into_iter()
            .enumerate()
            .flat_map(damage),
    )
    .unwrap()
}

/// A torus whose faces share no vertex, and miss each other by up to 6 µm.
pub fn cracked_torus(faces: usize) -> Shell {
    let points = torus_polygons(faces).into_iter().flatten().enumerate();
    let moved =
        points.map(|(i, point)| Point::new(point.x, point.y, point.z + (i / 4 % 7) as f64 * 1e-6));
    Shell::from_indexed(moved, (0..faces).map(|face| 4 * face..4 * face + 4)).unwrap()
}

/// A concave outline about the origin.
pub fn gear(corners: usize) -> Profile {
    let corner = |i: usize| {
        let (angle, radius) = (
            TAU * i as f64 / corners as f64,
            if i % 4 < 2 { 1.0 } else { 0.9 },
        );
        [radius * angle.cos(), radius * angle.sin()]
    };
    Profile::new((0..corners).map(corner)).unwrap()
}

/// One face with a row of square holes.
pub fn perforated_face(holes: usize) -> Shell {
    let ring = |x0: f64, x1: f64, y0: f64, y1: f64| {
        [[x0, y0, 0.0], [x1, y0, 0.0], [x1, y1, 0.0], [x0, y1, 0.0]]
    };
    let outline = Polygon::new(ring(0.0, holes as f64, 0.0, 1.0));
    let face = (0..holes).fold(outline, |face, x| {
        face.with_hole(ring(x as f64 + 0.2, x as f64 + 0.8, 0.8, 0.2))
    });
    Shell::from_polygons([face]).unwrap()
}

/// A wall, and openings that are flush with both its sides.
pub fn wall(openings: usize) -> (Solid, Vec<Solid>) {
    let opening = |i: usize| {
        Solid::cuboid(
            [2.0 * i as f64 + 0.5, 0.0, 1.0],
            [2.0 * i as f64 + 1.5, 0.2, 2.0],
        )
        .unwrap()
    };
    (
        Solid::cuboid([0.0; 3], [2.0 * openings as f64, 0.2, 3.0]).unwrap(),
        (0..openings).map(opening).collect(),
    )
}

/// Points spread evenly but without pattern through the box around the torus.
pub fn probes(count: usize) -> Vec<Point> {
    let share = |i: usize, step: f64| (i as f64 * step.sqrt()).fract() - 0.5;
    (1..=count)
        .map(|i| Point::new(5.0 * share(i, 2.0), 5.0 * share(i, 3.0), share(i, 5.0)))
        .collect()
}

/// An IFC file of products that are each an IfcFacetedBrep box of 6 faces. With `holes`, every
/// tenth has lost its top.
pub fn ifc_boxes(faces: usize, holes: bool) -> Vec<u8> {
    const SIDES: [[usize; 4]; 6] = [
        [0, 2, 3, 1],
        [0, 1, 5, 4],
        [1, 3, 7, 5],
        [3, 2, 6, 7],
        [2, 0, 4, 6],
        [4, 5, 7, 6],
    ];
    let mut text = String::from("ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n");
    let mut last = 0;
    let mut add = |record: String| {
        last += 1;
        text += &format!("#{last}=IFC{record};\n");
        format!("#{last}")
    };
    let origin = add("CARTESIANPOINT((0.,0.,0.))".into());
    let axes = add(format!("AXIS2PLACEMENT3D({origin},$,$)"));
    let context = add(format!(
        "GEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,{axes},$)"
    ));
    let metre = add("SIUNIT(*,.LENGTHUNIT.,$,.METRE.)".into());
    let units = add(format!("UNITASSIGNMENT(({metre}))"));
    add(format!(
        "PROJECT('{:022}',$,'Boxes',$,$,$,$,({context}),{units})",
        0
    ));
    for number in 1..=faces / 6 {
        let corners: [String; 8] = std::array::from_fn(|i| {
            let (x, y, z) = (
                (i & 1) as f64 * 0.7 + number as f64,
                (i >> 1 & 1) as f64 * 0.3,
                (i >> 2) as f64 * 2.6,
            );
            add(format!("CARTESIANPOINT(({x:.4},{y:.4},{z:.4}))"))
        });
        let face = |side: &[usize; 4]| {
            let ring = add(format!(
                "POLYLOOP(({}))",
                side.map(|corner| corners[corner].as_str()).join(",")
            ));
            let bound = add(format!("FACEOUTERBOUND({ring},.T.)"));
            add(format!("FACE(({bound}))"))
        };
        let faces: Vec<String> = SIDES[..if holes && number % 10 == 0 { 5 } else { 6 }]
            .iter()
            .map(face)
            .collect();
        let shell = add(format!("CLOSEDSHELL(({}))", faces.join(",")));
        let brep = add(format!("FACETEDBREP({shell})"));
        let body = add(format!(
            "SHAPEREPRESENTATION({context},'Body','Brep',({brep}))"
        ));
        let shape = add(format!("PRODUCTDEFINITIONSHAPE($,$,({body}))"));
        let placement = add(format!("LOCALPLACEMENT($,{axes})"));
        add(format!(
            "BUILDINGELEMENTPROXY('{number:022}',$,'Box',$,$,{placement},{shape},$,$)"
        ));
    }
    (text + "ENDSEC;\nEND-ISO-10303-21;\n").into_bytes()
}
