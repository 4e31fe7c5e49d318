//! Curves and surfaces, against closed formulas.

use std::f64::consts::{PI, TAU};

use brepsmith::{Closure, Shell};

use super::fixture::*;

fn cone(semi_angle: f64) -> String {
    format!("@CONICAL_SURFACE('',{},3.,{semi_angle:?})", origin())
}

/// It narrows from a radius of 3 to its tip at z = -4.
fn pointed(further: &[String]) -> String {
    let bounds = [&[bound(&[(&rim(3.0, 0.0), false)])], further].concat();
    solid(&[
        face(&cone(0.75f64.atan()), true, &bounds),
        disc(3.0, 0.0, true),
    ])
}

/// With a ring of radius 3 and a tube of 5, whose two tips are at z = ±4.
fn spindle(surface: &str) -> String {
    solid(&[face(surface, true, &[tip([0.0, 0.0, 4.0])])])
}

fn spindle_volume(ring: f64) -> f64 {
    let reach = (-ring / 5.0).acos();
    TAU * (2.0 / 3.0 * 64.0 + ring * (25.0 * reach + 4.0 * ring))
}

/// Two halves of a cylinder, each with two arcs and two lines.
fn halved_cylinder() -> String {
    let arcs = [0.0, 5.0].map(|z| {
        let (around, ends) = (
            circle(&at([0.0, 0.0, z]), 2.0),
            [[2.0, 0.0, z], [-2.0, 0.0, z]],
        );
        [
            edge(ends[0], ends[1], &around),
            edge(ends[1], ends[0], &around),
        ]
    });
    let sides = [2.0, -2.0].map(|x| straight([x, 0.0, 0.0], [x, 0.0, 5.0]));
    let surface = format!("@CYLINDRICAL_SURFACE('',{},2.)", origin());
    let half = |i: usize| {
        let edges = [
            (&arcs[0][i][..], true),
            (&sides[1 - i], true),
            (&arcs[1][i], false),
            (&sides[i], false),
        ];
        face(&surface, true, &[bound(&edges)])
    };
    let cap = |i: usize| {
        let edges = [(&arcs[i][0][..], i == 1), (&arcs[i][1], i == 1)];
        face(
            &plane(&at([0.0, 0.0, 5.0 * i as f64])),
            i == 1,
            &[bound(&edges)],
        )
    };
    solid(&[half(0), half(1), cap(0), cap(1)])
}

/// Half a ball of radius 5, on a sphere whose axis is tilted by some angle out of the cut.
fn dome(tilt: f64) -> String {
    let sphere = axes([0.0; 3], [0.3f64.sin(), 0.3f64.cos(), tilt], Z);
    let sphere = format!("@SPHERICAL_SURFACE('',{sphere},5.)");
    solid(&[
        face(&sphere, true, &[bound(&[(&rim(5.0, 0.0), true)])]),
        disc(5.0, 0.0, false),
    ])
}

#[test]
fn a_cone_goes_on_to_its_tip_whether_or_not_a_loop_says_so() {
    for further in [&[][..], &[tip([0.0, 0.0, -4.0])]] {
        measure(&pointed(further))
            .has_volume(12.0 * PI * MM3)
            .has_corner([0.0, 0.0, -4e-3]);
    }
}

#[test]
fn a_seam_may_lead_to_the_tip_of_a_cone() {
    let (from, to) = ([3.0, 0.0, 0.0], [0.0, 0.0, -4.0]);
    let seam = edge(
        from,
        to,
        &format!("@SEAM_CURVE('',{},(),.CURVE_3D.)", line(from, to)),
    );
    let edges = [(&rim(3.0, 0.0)[..], false), (&seam, true), (&seam, false)];
    let side = face(&cone(0.75f64.atan()), true, &[bound(&edges)]);
    measure(&solid(&[side, disc(3.0, 0.0, true)])).has_volume(12.0 * PI * MM3);
}

#[test]
fn the_angle_of_a_cone_is_in_the_unit_of_its_context() {
    let frustum = solid(&drum_faces(&cone(45.0), [3.0, 0.0], [5.0, 2.0]));
    let degree = converted("PLANE_ANGLE", 0.01745329, RADIAN);
    for (angle, guesses) in [(&degree[..], &[][..]), (RADIAN, &["degrees"])] {
        let model = open("a.stp", Part::in_units("A", &frustum, &[MM, angle]).text()).unwrap();
        Measured::guessing(scene_at(&model, 2.0), 1e-3, guesses).has_volume(98.0 * PI / 3.0 * MM3);
    }
}

#[test]
fn a_degenerate_torus_is_an_apple_or_a_lemon() {
    for (is_outer, ring) in [(true, 3.0), (false, -3.0)] {
        let surface = format!(
            "@DEGENERATE_TOROIDAL_SURFACE('',{},3.,5.,{})",
            origin(),
            flag(is_outer)
        );
        measure(&spindle(&surface)).has_volume(spindle_volume(ring) * MM3);
    }
    let negative = format!("@TOROIDAL_SURFACE('',{},-3.,5.)", origin());
    measure(&spindle(&negative)).has_volume(spindle_volume(-3.0) * MM3);
}

#[test]
fn a_face_is_on_the_lobe_that_its_edges_are_on() {
    let torus = format!("@TOROIDAL_SURFACE('',{},3.,5.)", origin());
    let tube = circle(&axes([3.0, 0.0, 0.0], [0.0, -1.0, 0.0], X), 5.0);
    let axis = format!("@AXIS1_PLACEMENT('',{},{})", point([0.0; 3]), direction(Z));
    for surface in [torus, format!("@SURFACE_OF_REVOLUTION('',{tube},{axis})")] {
        // The lemon is swept by the far side of the tube, whose normal points inward.
        for (radius, ring) in [(8.0, 3.0), (2.0, -3.0)] {
            let upper = face(&surface, ring > 0.0, &[bound(&[(&rim(radius, 0.0), true)])]);
            let half = solid(&[upper, disc(radius, 0.0, false)]);
            measure(&half).has_volume(spindle_volume(ring) / 2.0 * MM3);
            let whole = solid(&[face(&surface, ring > 0.0, &[tip([0.0, 0.0, 4.0])])]);
            measure(&whole).has_volume(spindle_volume(ring) * MM3);
        }
    }
}

#[test]
fn an_edge_may_pass_a_pole_at_any_distance() {
    for tilt in [0.0, 1e-7, 1e-3, 0.02, 1.0] {
        measure(&dome(tilt))
            .has_volume(250.0 / 3.0 * PI * MM3)
            .has_area(75.0 * PI * MM2);
    }
}

#[test]
fn an_offset_surface_is_moved_along_the_normal_of_its_basis() {
    let offset = |basis: &str, by: f64| format!("@OFFSET_SURFACE('',{basis},{by:?},.F.)");
    let inner = format!("@CYLINDRICAL_SURFACE('',{},1.)", origin());
    let wall = offset(&offset(&inner, 5.0), -2.0);
    measure(&solid(&drum_faces(&wall, [4.0, 0.0], [4.0, 2.0]))).has_volume(32.0 * PI * MM3);
    let ball = offset(&format!("@SPHERICAL_SURFACE('',{},5.)", origin()), -2.0);
    measure(&solid(&[face(&ball, true, &[tip([0.0, 0.0, 3.0])])])).has_volume(36.0 * PI * MM3);
    let lid = offset(&plane(&origin()), 2.0);
    measure(&sheet(&face(
        &lid,
        true,
        &[bound(&[(&rim(1.0, 2.0), true)])],
    )))
    .has_area(PI * MM2);
}

#[test]
fn rational_splines_are_complex_instances() {
    let corners = [
        [1, 0],
        [1, 1],
        [0, 1],
        [-1, 1],
        [-1, 0],
        [-1, -1],
        [0, -1],
        [1, -1],
        [1, 0],
    ];
    let control = |z: f64| corners.map(|[x, y]| point([2.0 * f64::from(x), 2.0 * f64::from(y), z]));
    let weights: [f64; 9] = std::array::from_fn(|i| if i % 2 == 0 { 1.0 } else { 0.5f64.sqrt() });
    let ring = |z: f64| {
        let curve = format!(
            "@(BOUNDED_CURVE() B_SPLINE_CURVE(2,{},.UNSPECIFIED.,.T.,.F.) \
             B_SPLINE_CURVE_WITH_KNOTS((3,2,2,2,3),(0.,1.,2.,3.,4.),.UNSPECIFIED.) CURVE() \
             GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_CURVE({}) REPRESENTATION_ITEM(''))",
            list(control(z)),
            reals(&weights)
        );
        edge([2.0, 0.0, z], [2.0, 0.0, z], &curve)
    };
    let wall = format!(
        "@(BOUNDED_SURFACE()B_SPLINE_SURFACE(2,1,{},.UNSPECIFIED.,.T.,.F.,.F.)BEZIER_SURFACE()\
         GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE({})REPRESENTATION_ITEM('')SURFACE())",
        list(
            control(0.0)
                .iter()
                .zip(control(3.0))
                .map(|(a, b)| list([a, &b]))
        ),
        list(weights.map(|own| reals(&[own; 2])))
    );
    let rims = [bound(&[(&ring(0.0), true)]), bound(&[(&ring(3.0), false)])];
    measure(&sheet(&face(&wall, true, &rims))).has_area(12.0 * PI * MM2);
}

/// The area between a curve in the xy plane and the chord between two of its points.
#[track_caller]
fn has_segment(curve: &str, [from, to]: [[f64; 2]; 2], area: f64) {
    let [from, to] = [from, to].map(|[x, y]| [x, y, 0.0]);
    let edges = [
        (&edge(from, to, curve)[..], true),
        (&straight(to, from), true),
    ];
    measure(&sheet(&face(&plane(&origin()), true, &[bound(&edges)]))).has_area(area * MM2);
}

#[test]
fn open_conics_are_followed_between_their_vertices() {
    let parabola = format!("@PARABOLA('',{},1.)", origin());
    has_segment(&parabola, [[4.0, -4.0], [4.0, 4.0]], 64.0 / 3.0);
    let hyperbola = format!("@HYPERBOLA('',{},4.,3.)", origin());
    let ends = [[5.0, -2.25], [5.0, 2.25]];
    has_segment(&hyperbola, ends, 11.25 - 12.0 * 2f64.ln());
}

#[test]
fn knots_follow_from_the_type_of_a_spline() {
    let spline = |kind: &str, points: &[[f64; 2]]| {
        let points = list(points.iter().map(|&[x, y]| point([x, y, 0.0])));
        format!("@{kind}_CURVE('',2,{points},.UNSPECIFIED.,.F.,.F.)")
    };
    // Each is the parabola y = 4 - x² from -2 to 2.
    for curve in [
        spline("BEZIER", &[[-2.0, 0.0], [0.0, 8.0], [2.0, 0.0]]),
        spline(
            "QUASI_UNIFORM",
            &[[-2.0, 0.0], [-1.0, 4.0], [1.0, 4.0], [2.0, 0.0]],
        ),
        spline(
            "UNIFORM",
            &[[-3.0, -4.0], [-1.0, 4.0], [1.0, 4.0], [3.0, -4.0]],
        ),
    ] {
        has_segment(&curve, [[-2.0, 0.0], [2.0, 0.0]], 32.0 / 3.0);
    }
}

#[test]
fn swept_surfaces_take_a_curve_as_it_is() {
    let up = format!("@VECTOR('',{},7.)", direction(Z));
    let wall = format!(
        "@SURFACE_OF_LINEAR_EXTRUSION('',{},{up})",
        circle(&origin(), 2.0)
    );
    measure(&solid(&drum_faces(&wall, [2.0, 0.0], [2.0, 3.0]))).has_volume(12.0 * PI * MM3);
}

#[test]
fn a_thread_may_wind_many_times_in_one_face() {
    let (turns, steps) = (8.0, 8 * 90);
    let helix = |lift: f64| {
        let at = |step: i32| {
            let turn = turns * f64::from(step) / f64::from(steps);
            [
                2.0 * (TAU * turn).cos(),
                2.0 * (TAU * turn).sin(),
                turn + lift,
            ]
        };
        let curve = format!("@POLYLINE('',{})", list((0..=steps).map(at).map(point)));
        edge(at(0), at(steps), &curve)
    };
    let riser = |z: f64| straight([2.0, 0.0, z], [2.0, 0.0, z + 0.5]);
    let edges = [
        (&helix(0.0)[..], true),
        (&riser(turns), true),
        (&helix(0.5), false),
        (&riser(0.0), false),
    ];
    let wall = format!("@CYLINDRICAL_SURFACE('',{},2.)", origin());
    measure(&sheet(&face(&wall, true, &[bound(&edges)]))).has_area(turns * TAU * MM2);
}

#[test]
fn a_band_may_have_slots_that_leave_no_straight_way_across() {
    // Each goes 240° round the cylinder, so together they cover every ruling.
    let slot = |from: f64, z: f64| {
        let corner =
            |degrees: f64, z: f64| [degrees.to_radians().cos(), degrees.to_radians().sin(), z];
        let arc = |z: f64| {
            edge(
                corner(from, z),
                corner(from + 240.0, z),
                &circle(&at([0.0, 0.0, z]), 1.0),
            )
        };
        let side = |degrees: f64| straight(corner(degrees, z), corner(degrees, z + 1.0));
        bound(&[
            (&side(from), true),
            (&arc(z + 1.0), true),
            (&side(from + 240.0), false),
            (&arc(z), false),
        ])
    };
    let mut bounds = vec![
        bound(&[(&rim(1.0, 0.0), true)]),
        bound(&[(&rim(1.0, 7.0), false)]),
    ];
    bounds.extend([slot(10.0, 1.0), slot(190.0, 3.0), slot(20.0, 5.0)]);
    let wall = format!("@CYLINDRICAL_SURFACE('',{},1.)", origin());
    measure(&sheet(&face(&wall, true, &bounds))).has_area(5.0 * TAU * MM2);
}

#[test]
fn a_closed_shell_is_a_manifold_mesh_at_any_tolerance() {
    // The arc of this segment spans 20°, and has the same ends as its chord.
    let [from, to] =
        [-1.0, 1.0].map(|way: f64| [10f64.to_radians().cos(), way * 10f64.to_radians().sin()]);
    let at_height = |[x, y]: [f64; 2], z: f64| [x, y, z];
    let arcs = [0.0, 1.0].map(|z| {
        edge(
            at_height(from, z),
            at_height(to, z),
            &circle(&at([0.0, 0.0, z]), 1.0),
        )
    });
    let chords = [0.0, 1.0].map(|z| straight(at_height(from, z), at_height(to, z)));
    let sides = [from, to].map(|end| straight(at_height(end, 0.0), at_height(end, 1.0)));
    let wall = |rails: &[String; 2]| {
        bound(&[
            (&rails[0], true),
            (&sides[1], true),
            (&rails[1], false),
            (&sides[0], false),
        ])
    };
    let cap = |i: usize| {
        let edges = [(&arcs[i][..], i == 1), (&chords[i], i == 0)];
        face(&plane(&at([0.0, 0.0, i as f64])), i == 1, &[bound(&edges)])
    };
    let flat = face(
        &plane(&axes(at_height(from, 0.0), X, Y)),
        true,
        &[wall(&chords)],
    );
    let round = face(
        &format!("@CYLINDRICAL_SURFACE('',{},1.)", origin()),
        true,
        &[wall(&arcs)],
    );
    let segment = solid(&[
        round,
        format!("@ORIENTED_FACE('',*,{flat},.F.)"),
        cap(0),
        cap(1),
    ]);
    let apple = spindle(&format!(
        "@DEGENERATE_TOROIDAL_SURFACE('',{},3.,5.,.T.)",
        origin()
    ));
    for (number, item) in [segment, halved_cylinder(), pointed(&[]), dome(0.02), apple]
        .iter()
        .enumerate()
    {
        for degrees in [90.0, 50.0, 29.0, 13.0, 6.0] {
            let scene = scene_at(&model(item), degrees);
            assert_eq!(guesses(&scene), [""; 0]);
            let mesh = scene.product(0).unwrap().mesh();
            let corners = mesh.triangles().iter();
            let triangles = corners.map(|own| own.map(|i| mesh.points()[i as usize] * 1e3));
            let shell = Shell::from_polygons(triangles).unwrap();
            let findings = shell.check(Closure::Closed, &Default::default());
            assert!(findings.is_empty(), "{number} at {degrees}°: {findings:?}");
        }
    }
}
