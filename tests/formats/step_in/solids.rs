//! Solids, surface models and tessellated shapes, and how finely they are meshed.

use std::f64::consts::PI;

use brepsmith::{MeshOptions, Resolution, Rule};

use super::fixture::*;

#[test]
fn a_void_is_a_shell_that_is_turned_round() {
    let outer = shell(&cube_faces(0.0, 10.0));
    let void = format!(
        "@ORIENTED_CLOSED_SHELL('',*,{},.F.)",
        shell(&cube_faces(2.0, 4.0))
    );
    let faceted = format!(
        "@(BREP_WITH_VOIDS(({void}))FACETED_BREP()GEOMETRIC_REPRESENTATION_ITEM()\
         MANIFOLD_SOLID_BREP({outer})REPRESENTATION_ITEM('')SOLID_MODEL())"
    );
    for item in [format!("@BREP_WITH_VOIDS('',{outer},({void}))"), faceted] {
        measure(&item).has_volume(992.0 * MM3);
        let report = model(&item).check(&Default::default());
        assert_eq!(report.findings().count(), 0);
        assert_eq!(report.items()[0].type_name(), "BREP_WITH_VOIDS");
        assert!(report.items()[0].shells()[1].volume().unwrap() < 0.0);
    }
}

#[test]
fn a_body_that_is_listed_as_a_void_stays_a_body() {
    let [outer, other] = [[0.0, 2.0], [3.0, 6.0]].map(|[low, high]| shell(&cube_faces(low, high)));
    let item = format!("@BREP_WITH_VOIDS('',{outer},({other}))");
    measure(&item).has_volume(35.0 * MM3);
    let report = model(&item).check(&Default::default());
    assert!(
        report
            .findings()
            .any(|own| own.1.rule() == Rule::MisplacedVoid)
    );
}

#[test]
fn a_zipped_file_is_read_and_saved_plain() {
    let text = Part::new("A", &cube(2.0)).text();
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive
        .start_file("a.STEP", zip::write::SimpleFileOptions::default())
        .unwrap();
    std::io::Write::write_all(&mut archive, text.as_bytes()).unwrap();
    let model = open("a.stpZ", archive.finish().unwrap().into_inner()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(
        model.save(folder.path().join("b.stp")).unwrap().products(),
        1
    );
    assert_eq!(
        std::fs::read_to_string(folder.path().join("b.stp")).unwrap(),
        text
    );
}

const CORNERS: &str =
    "@COORDINATES_LIST('',5,((0.,0.,0.),(6.,0.,0.),(6.,6.,0.),(0.,6.,0.),(3.,3.,5.)))";

fn pyramid(link: &str) -> String {
    let base =
        format!("@COMPLEX_TRIANGULATED_FACE('',{CORNERS},4,(),$,(1,4,2,3),((1,2,3,4,4)),())");
    let fan = format!("@COMPLEX_TRIANGULATED_FACE('',{CORNERS},5,(),$,(),(),((5,1,2,3,4)))");
    let last = format!("@TRIANGULATED_FACE('',{CORNERS},3,((0.,0.,1.)),$,(5,4,1),((1,2,3)))");
    let wire = format!("@TESSELLATED_EDGE('',{CORNERS},$,(1,2))");
    format!("@TESSELLATED_SOLID('',({base},{fan},{last},{wire}),{link})")
}

#[test]
fn tessellated_faces_are_triangles_strips_and_fans() {
    measure(&pyramid("$")).has_volume(60.0 * MM3);
    let report = model(&pyramid("$")).check(&Default::default());
    assert_eq!((report.items().len(), report.findings().count()), (1, 0));
    let set = format!("@TRIANGULATED_SURFACE_SET('',{CORNERS},4,(),(),((1,2,3),(1,3,4)))");
    measure(&set).has_area(36.0 * MM2);
}

#[test]
fn a_tessellation_gives_way_to_the_solid_that_it_stands_for() {
    let both = [cube(2.0), pyramid(&cube(2.0))].join(",");
    measure(&both).has_volume(8.0 * MM3);
}

#[test]
fn the_default_tolerance_follows_the_size_of_the_part() {
    let meshed = |radius: f64, resolution: Resolution| {
        let mut options = MeshOptions::default();
        options.resolution = resolution;
        let model = model(&solid(&cylinder_faces(radius, radius)));
        let scene = model.scene(&options).unwrap();
        let product = scene.product(0).unwrap();
        let share = product.volume().unwrap() / (PI * radius.powi(3) * MM3);
        (product.mesh().triangles().len(), share)
    };
    let usual = Resolution::default();
    let (count, share) = meshed(0.5, usual);
    assert!(share > 0.995, "{share}");
    assert_eq!(meshed(500.0, usual).0, count);
    assert_eq!(meshed(500.0, Resolution::of_angle(1.0).unwrap()).0, count);
    // A chord that is chosen holds, and a part as large as a building has a building's.
    let chosen = Resolution::new(usual.chord(), usual.angle()).unwrap();
    assert!(meshed(0.5, chosen).0 < count);
    assert_eq!(meshed(5e4, usual).0, meshed(5e4, chosen).0);
}

#[test]
fn datums_and_annotations_are_counted_in_one_warning() {
    let wire = format!(
        "@GEOMETRIC_SET('',({},{}))",
        line([0.0; 3], Z),
        plane(&origin())
    );
    let items = [
        cube(1.0),
        origin(),
        wire,
        "@TEXT_LITERAL('','note',$,'',.RIGHT.,$)".into(),
    ];
    let scene = scene(&Part::new("A", &items.join(",")).text());
    let [warning] = scene.diagnostics() else {
        panic!("{:?}", scene.diagnostics());
    };
    assert_eq!(warning.severity(), brepsmith::Severity::Warning);
    assert!(warning.message().ends_with("nor have 2 more"), "{warning}");
    assert_eq!(boxes(&scene), [("A", [0, 0, 0, 1, 1, 1])]);
}
