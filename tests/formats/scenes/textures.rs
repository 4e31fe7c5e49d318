//! Textures, from their three sources and their three kinds of map.

use std::io::Write;

use brepsmith::Model;

use super::glb::*;
use crate::fixture::*;

const CORNERS: &str = "IfcCartesianPointList3D(((0.,0.,0.),(4.,0.,0.),(4.,2.,0.),(0.,2.,0.)))";
const PLACES: &str = "IfcTextureVertexList(((0.,0.),(1.,0.),(1.,1.),(0.,1.)))";

/// Red and green below, blue and white above.
const PIXELS: &str =
    r#"IfcPixelTexture(.T.,.F.,$,$,$,2,2,3,("0FF0000","000FF00","00000FF","0FFFFFF"))"#;

fn triangles() -> String {
    format!("IfcTriangulatedFaceSet({CORNERS},$,$,((1,2,3),(1,3,4)),$)")
}

fn sheet(texture: &str, indices: &str) -> Ifc {
    Ifc::of(&triangles()).with(format!(
        "IfcIndexedTriangleTextureMap(({texture}),{},{PLACES},{indices})",
        triangles()
    ))
}

fn linked(name: &str) -> Ifc {
    sheet(
        &format!("IfcImageTexture(.T.,.T.,'DIFFUSE',$,$,'{name}')"),
        "$",
    )
}

fn plain(model: &Model) -> Glb {
    Glb::of(model, |_| {})
}

fn image(glb: &Glb) -> Vec<u8> {
    glb.view(&glb.json["images"][0]["bufferView"]).to_vec()
}

fn png() -> Vec<u8> {
    image(&plain(&sheet(PIXELS, "$").model()))
}

/// Asserts that each corner with a texture is at the place that follows from its x and y, and
/// counts them.
#[track_caller]
fn corners_at(glb: &Glb, place: impl Fn(f64, f64) -> [f64; 2]) -> usize {
    let material = |own: &serde_json::Value| &glb.json["materials"][number(&own["material"])];
    let mut textured = glb.primitives();
    textured.retain(|own| !material(own)["pbrMetallicRoughness"]["baseColorTexture"].is_null());
    let corners = textured.iter().flat_map(|own| {
        glb.corners(own, "POSITION")
            .into_iter()
            .zip(glb.corners(own, "TEXCOORD_0"))
    });
    let check = |&([x, y, _], [u, v]): &([f64; 3], [f64; 2])| {
        let [s, t] = place(x, y);
        assert!(
            (u - s).abs() + (v - (1.0 - t)).abs() < 1e-6,
            "({x}, {y}) is at ({u}, {v})"
        );
    };
    corners.inspect(check).count()
}

fn stretched(x: f64, y: f64) -> [f64; 2] {
    [x / 4.0, y / 2.0]
}

#[test]
fn pixels_become_a_png_on_triangles() {
    for indices in ["$", "((1,2,3),(1,3,4))"] {
        let glb = plain(&sheet(PIXELS, indices).model()).quiet();
        assert_eq!(corners_at(&glb, stretched), 6);
        assert!(
            image(&glb).starts_with(b"\x89PNG") && glb.json["images"][0]["mimeType"] == "image/png"
        );
        assert_eq!(
            glb.json["samplers"][0],
            serde_json::json!({ "wrapS": 10497, "wrapT": 33071 })
        );
        assert!(glb.json["materials"][0]["alphaMode"].is_null());
    }
    let clear = r#"IfcPixelTexture(.T.,.T.,$,$,$,1,1,2,("0FF80"))"#;
    assert_eq!(
        plain(&sheet(clear, "$").model()).json["materials"][0]["alphaMode"],
        "BLEND"
    );
}

#[test]
fn a_vertex_is_split_at_a_seam_of_the_image() {
    let glb = plain(&sheet(PIXELS, "((1,2,3),(2,3,4))").model()).quiet();
    let places: Vec<[f64; 2]> = glb.corners(glb.primitives()[0], "TEXCOORD_0");
    let count = |place| places.iter().filter(|own| **own == place).count();
    assert_eq!(
        [[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]].map(count),
        [1, 2, 2, 1]
    );
}

#[test]
fn polygons_and_faces_have_maps_of_their_own() {
    let face = "IfcIndexedPolygonalFace((1,2,3,4))";
    let set = format!("IfcPolygonalFaceSet({CORNERS},$,({face}),$)");
    let map = format!(
        "IfcIndexedPolygonalTextureMap(({PIXELS}),{set},{PLACES},(IfcTextureCoordinateIndices((1,2,3,4),{face})))"
    );
    assert_eq!(
        corners_at(&plain(&Ifc::of(&set).with(map).model()).quiet(), stretched),
        6
    );

    let corners = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0]];
    let face = format!(
        "IfcFace((IfcFaceOuterBound(IfcPolyLoop({}),.T.)))",
        list(corners.map(|[x, y]| point([x, y, 0.0])))
    );
    let places =
        list(corners.map(|[x, y]| format!("IfcTextureVertex({})", reals(&stretched(x, y)))));
    let file = Ifc::of(&format!(
        "IfcShellBasedSurfaceModel((IfcOpenShell(({face}))))"
    ))
    .with(format!("IfcTextureMap(({PIXELS}),{places},{face})"));
    assert_eq!(corners_at(&plain(&file.model()).quiet(), stretched), 3);
}

#[test]
fn a_texture_follows_its_transform_its_unit_and_a_cut() {
    let doubled = format!(
        "IfcCartesianTransformationOperator2D($,$,{},2.)",
        point([0.5, 0.0])
    );
    let file = Ifc {
        length: "IfcSIUnit(*,.LENGTHUNIT.,.DECI.,.METRE.)".into(),
        ..sheet(&PIXELS.replace("$,$,$", &format!("$,{doubled},$")), "$")
    };
    let hole = element(
        "OpeningElement",
        "Hole",
        &[body(&block([1.0, 0.5, -1.0], [1.0, 1.0, 2.0]))],
    );
    let cut = relation("VoidsElement", &file.product(), &hole);
    assert!(
        corners_at(&plain(&file.with(cut).model()).quiet(), |x, y| [
            0.5 + 5.0 * x,
            10.0 * y
        ]) >= 24
    );
}

#[test]
fn one_that_is_lost_is_reported() {
    let (model, folder) = (sheet(PIXELS, "$").model(), tempfile::tempdir().unwrap());
    plain(&open("a.glb", plain(&model).bytes).unwrap()).says("textures of a mesh file");
    let copy = model
        .convert(folder.path().join("a.ifc"), &Default::default())
        .unwrap();
    assert!(list(copy.diagnostics()).contains("but not its texture"));
}

#[test]
fn a_blob_is_copied() {
    let jpeg = r#"IfcBlobTexture(.T.,.T.,$,$,$,'JPG',"0FFD8FFE000")"#;
    let glb = plain(&sheet(jpeg, "$").model()).quiet();
    assert_eq!(
        (&image(&glb)[..], &glb.json["images"][0]["mimeType"]),
        (&b"\xff\xd8\xff\xe0\0"[..], &"image/jpeg".into())
    );
}

#[test]
fn an_image_is_read_only_from_the_folder_of_the_model() {
    let outer = tempfile::tempdir().unwrap();
    let folder = outer.path().join("model");
    std::fs::create_dir_all(folder.join("maps")).unwrap();
    let (inside, outside) = (
        folder.join("maps/red brick.png"),
        outer.path().join("private.png"),
    );
    [&inside, &outside]
        .iter()
        .for_each(|path| std::fs::write(path, png()).unwrap());
    let converted = |name: &str| {
        std::fs::write(folder.join("a.ifc"), linked(name).text()).unwrap();
        plain(&Model::open(folder.join("a.ifc")).unwrap())
    };
    for name in [
        "maps/red brick.png",
        "./maps/red%20brick.png",
        r"maps\\red brick.png",
        inside.to_str().unwrap(),
    ] {
        assert_eq!(image(&converted(name).quiet()), png());
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(&outside, folder.join("link.png")).unwrap();
    for name in [
        "../private.png",
        outside.to_str().unwrap(),
        "link.png",
        "missing.png",
        "maps",
    ] {
        assert!(
            converted(name)
                .says("not a file in or below the model's folder")
                .json["images"]
                .is_null()
        );
    }
    converted("https://textures.invalid/brick.png").says("nothing is fetched");
    converted("a.ifc").says("neither PNG nor JPEG");
}

#[test]
fn an_image_is_read_from_the_archive_of_the_model() {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in [
        ("house/a.ifc", linked("maps/a.png").text().into_bytes()),
        ("house/maps/a.png", png()),
    ] {
        zip.start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        zip.write_all(&content).unwrap();
    }
    let model = open("a.ifczip", zip.finish().unwrap().into_inner()).unwrap();
    assert_eq!(image(&plain(&model).quiet()), png());
}

#[test]
fn an_image_is_read_from_the_companions_and_plain_arrays_say_that_they_lack_it() {
    let mut options = brepsmith::ReadOptions::default();
    options
        .companions
        .get_or_insert_default()
        .insert("maps/a.png", png());
    let model = Model::from_bytes("a.ifc", linked("./maps/a.png").text(), &options).unwrap();
    assert_eq!(image(&plain(&model).quiet()), png());
    let scene = model.shaded_scene(&Default::default()).unwrap();
    assert!(
        scene.diagnostics()[0]
            .message()
            .contains("textures are left out")
    );
}

#[test]
fn a_bad_texture_costs_only_itself() {
    let cases = [
        (sheet(PIXELS, "((1,2,3))"), "it has 1 triangles"),
        (sheet(PIXELS, "((1,2,3),(1,3,9))"), "out of the range"),
        (
            sheet(PIXELS, "((1,2,3),(1,3))"),
            "2 corners for a face of 3",
        ),
        (
            sheet(&PIXELS.replace("2,2,3", "2,3,3"), "$"),
            "4 pixels, not 2 by 3",
        ),
        (
            sheet(&PIXELS.replace("2,2,3", "2,2,4"), "$"),
            "not a binary of 4 bytes",
        ),
        (
            sheet(r#"IfcBlobTexture(.T.,.T.,$,$,$,'PNG',"0F")"#, "$"),
            "whole bytes",
        ),
        (Ifc::of(&triangles()).with(PIXELS.into()), "is left out"),
    ];
    for (file, words) in cases {
        let glb = plain(&file.model()).says(words);
        assert!(
            !glb.report.has_errors()
                && glb.report.triangles() == 2
                && glb.json["textures"].is_null()
        );
    }
}
