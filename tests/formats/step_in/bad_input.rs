//! Damage and limits: each is named, and the other parts are kept.

use brepsmith::{MeshOptions, Model, ReadOptions, Severity};

use super::fixture::*;
use crate::fixture::assert_refused;

fn beside_a_sound_part(items: &str) -> String {
    file(&[
        Part::new("Sound", &cube(1.0)).entities(),
        Part::new("Bad", items).entities(),
    ])
}

#[track_caller]
fn assert_error(model: &Model, options: &MeshOptions, words: &str) -> usize {
    let scene = model.scene(options).unwrap();
    let mut errors = scene
        .diagnostics()
        .iter()
        .filter(|own| own.severity() == Severity::Error);
    assert!(
        errors.any(|own| own.to_string().contains(words)),
        "{:?}",
        scene.diagnostics()
    );
    assert_eq!(boxes(&scene)[0].0, "Sound");
    scene.products().len()
}

#[test]
fn a_bad_entity_is_named_with_its_product() {
    let on = |surface: &str| sheet(&face(surface, true, &[bound(&[(&rim(1.0, 0.0), true)])]));
    let cases = [
        (on("#999"), "#999, which #"),
        (
            on("@SURFACE_REPLICA('',$,$)"),
            "SURFACE_REPLICA: this type is not supported",
        ),
        (
            on(&format!("@CONICAL_SURFACE('',{},1.,100.)", origin())),
            "not below a right angle",
        ),
        (
            on(&format!(
                "@DEGENERATE_TOROIDAL_SURFACE('',{},1.,'x',.T.)",
                origin()
            )),
            "a finite number",
        ),
        (
            "@CSG_SOLID('',$)".into(),
            "CSG_SOLID: this type is not supported",
        ),
        ("@MAPPED_ITEM('',#999,$)".into(), "#999, which #"),
        (
            "@TRIANGULATED_FACE('',@COORDINATES_LIST('',1,((0.,0.,0.))),1,(),$,(),((1,2,3)))"
                .into(),
            "index 2",
        ),
    ];
    for (item, words) in cases {
        let model = open("a.stp", beside_a_sound_part(&item)).unwrap();
        assert_eq!(assert_error(&model, &Default::default(), words), 1);
        assert_error(&model, &Default::default(), "\"Bad\"");
    }
}

#[test]
fn a_truncated_file_keeps_the_solids_that_are_whole() {
    let text = beside_a_sound_part(&cube(2.0));
    let model = open(
        "a.stp",
        &text[..text.rfind("SHAPE_REPRESENTATION").unwrap()],
    )
    .unwrap();
    assert_eq!(assert_error(&model, &Default::default(), "truncated"), 2);
    assert_refused("a.stp", &text[..text.find("#2=").unwrap()], "truncated");
    assert_refused("a.stp", file(&[point(X)]), "holds no part or shape");
}

#[test]
fn every_cut_of_a_file_is_read_or_refused() {
    let text = Part::new("A", &solid(&cylinder_faces(2.0, 3.0))).text();
    for end in (0..text.find("ENDSEC;\nEND").unwrap()).step_by(7) {
        if let Ok(model) = open("a.stp", &text[..end]) {
            assert!(model.check(&Default::default()).has_errors(), "{end}");
            model.scene(&Default::default()).unwrap();
        }
    }
}

/// Beside a sound part, assemblies that each hold the next so many times, the last a block.
fn nested(levels: usize, times: usize, is_cycle: bool) -> String {
    let mut parts = Vec::from_iter((0..levels).map(|level| Part::empty(&format!("L{level}"))));
    parts.push(Part::new("Block", &cube(2.0)));
    let mut entities = vec![Part::new("Sound", &cube(1.0)).entities()];
    entities.extend(parts.iter().map(Part::entities));
    for pair in parts.windows(2) {
        entities.extend((0..times).map(|id| pair[0].usage(&id.to_string(), &pair[1])));
    }
    entities.extend(is_cycle.then(|| parts[levels].usage("", &parts[0])));
    file(&entities)
}

#[test]
fn assemblies_keep_to_the_limits() {
    let mut limited = ReadOptions::default();
    (limited.limits.max_instances, limited.limits.max_depth) = (1000, 60);
    let cases = [
        (nested(2, 1, true), "in a cycle"),
        (nested(70, 1, false), "limit of 60 (--max-depth)"),
        (
            nested(50, 2, false),
            "limit of 1000 placed shapes (--max-instances)",
        ),
    ];
    for (text, words) in cases {
        let model = Model::from_bytes("a.stp", text, &limited).unwrap();
        assert!(assert_error(&model, &Default::default(), words) <= 2);
    }
    limited.limits.max_triangles = 100;
    let model = Model::from_bytes("a.stp", nested(4, 2, false), &limited).unwrap();
    let refusal = model.scene(&Default::default()).unwrap_err().to_string();
    assert!(refusal.contains("--max-triangles"), "{refusal}");
}

#[test]
fn a_surface_keeps_to_the_limit_on_samples() {
    let sphere = format!("@SPHERICAL_SURFACE('',{},5.)", origin());
    let ball = solid(&[face(&sphere, true, &[tip([0.0, 0.0, 5.0])])]);
    let mut options = MeshOptions::default();
    options.resolution = options.resolution.with_max_samples(100);
    assert_error(
        &open("a.stp", beside_a_sound_part(&ball)).unwrap(),
        &options,
        "--max-samples",
    );
}

#[test]
fn a_stray_number_does_not_flood_a_small_part_with_points() {
    let (a, b) = ([0.0; 3], [10.0, 0.0, 0.0]);
    let controls = list([a, [5.0, 1e9, 0.0], b].map(point));
    let spline = format!(
        "@B_SPLINE_CURVE_WITH_KNOTS('',2,{controls},.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.)"
    );
    // From `a` to `b` is the long way round it.
    let round = circle(&axes([5.0, 1e9, 0.0], [0.0, 0.0, -1.0], X), 1e9);
    let areas = [1e10 / 3.0, std::f64::consts::PI * 1e18];
    for (curve, area) in [spline, round].iter().zip(areas) {
        let outline = bound(&[(&straight(a, b), true), (&edge(a, b, curve), false)]);
        let part = Part::new("A", &sheet(&face(&plane(&origin()), true, &[outline])));
        let model = open("a.stp", part.text()).unwrap();
        let scene = model.scene(&Default::default()).unwrap();
        let mesh = scene.products().next().unwrap().mesh();
        assert!(mesh.triangles().len() < 1000, "{}", mesh.triangles().len());
        let found = mesh.area() / MM2;
        assert!((found / area - 1.0).abs() < 1e-3, "{found}");
    }
}
