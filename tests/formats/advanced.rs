//! IfcAdvancedBrep on each kind of surface, and the topology that `check` gives it.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use brepsmith::{CheckOptions, Rule};

use crate::brep::*;
use crate::fixture::*;

/// Asserts that `check` finds nothing, and these faces, loops, edges, vertices and genus in the
/// first shell.
#[track_caller]
fn sound(file: Ifc, counts: [usize; 5]) -> Measured {
    let report = file.model().check(&CheckOptions::default());
    assert_eq!(
        list(report.findings().map(|(_, finding)| finding.message())),
        "()"
    );
    let shell = &report.items()[0].shells()[0];
    assert_eq!(
        [
            shell.faces(),
            shell.loops(),
            shell.edges(),
            shell.vertices(),
            shell.genus().unwrap_or(99)
        ],
        counts
    );
    assert!(shell.is_closed() && shell.is_manifold() && shell.volume().is_some());
    file.measure_at(3.0)
}

fn cylinder(radius: f64) -> String {
    format!("IfcCylindricalSurface({ORIGIN},{radius:?})")
}

fn sphere(radius: f64) -> String {
    format!("IfcSphericalSurface({ORIGIN},{radius:?})")
}

/// A circle in the plane y = 0, which rises from its point of greatest x.
fn upright_circle(x: f64, radius: f64) -> String {
    format!(
        "IfcCircle({},{radius:?})",
        axes([x, 0.0, 0.0], [0.0, -1.0, 0.0], X)
    )
}

/// A curve in x and y, stood up so that its y is z, and turned about z.
fn revolution(curve: &str) -> String {
    let (place, axis) = (
        axes([0.0; 3], [0.0, -1.0, 0.0], X),
        format!("IfcAxis1Placement({},{})", point([0.0; 3]), direction(Y)),
    );
    format!("IfcSurfaceOfRevolution(IfcArbitraryOpenProfileDef(.CURVE.,$,{curve}),{place},{axis})")
}

/// The cylinder of radius 1 from z = 0 to 3, with its angle as u or as v.
fn nurbs_cylinder(angle_first: bool) -> String {
    let square = [
        [1, 0],
        [1, 1],
        [0, 1],
        [-1, 1],
        [-1, 0],
        [-1, -1],
        [0, -1],
        [1, -1],
        [1, 0],
    ]
    .map(|p| p.map(f64::from));
    let table = |entry: &dyn Fn(usize, f64) -> String| match angle_first {
        true => list((0..9).map(|i| list([0.0, 3.0].map(|z| entry(i, z))))),
        false => list([0.0, 3.0].map(|z| list((0..9).map(|i| entry(i, z))))),
    };
    let points = table(&|i, z| point([square[i][0], square[i][1], z]));
    let weights = table(&|i, _| format!("{:?}", [1.0, FRAC_1_SQRT_2][i % 2]));
    let (degrees, knots) = match angle_first {
        true => ("2,1", "(3,2,2,2,3),(2,2),(0.,1.,2.,3.,4.),(0.,1.)"),
        false => ("1,2", "(2,2),(3,2,2,2,3),(0.,1.),(0.,1.,2.,3.,4.)"),
    };
    format!(
        "IfcRationalBSplineSurfaceWithKnots({degrees},{points},.UNSPECIFIED.,.U.,.U.,.F.,{knots},.UNSPECIFIED.,{weights})"
    )
}

/// Each way to write that cylinder, and whether its normal points outward.
fn cylinders() -> Vec<(String, bool)> {
    let extruded = |z: f64| {
        format!(
            "IfcSurfaceOfLinearExtrusion(IfcCircleProfileDef(.CURVE.,$,$,1.),{ORIGIN},{},3.)",
            direction([0.0, 0.0, z])
        )
    };
    vec![
        (cylinder(1.0), true),
        (
            format!(
                "IfcCylindricalSurface({},1.)",
                axes([0.0, 0.0, 9.0], [0.0, 0.0, -1.0], [0.6, 0.8, 0.0])
            ),
            true,
        ),
        (extruded(1.0), true),
        (extruded(-1.0), false),
        (revolution(&polyline(&[[1.0, 0.0], [1.0, 3.0]])), true),
        (revolution(&polyline(&[[1.0, 3.0], [1.0, 0.0]])), false),
        (nurbs_cylinder(true), true),
        (nurbs_cylinder(false), false),
    ]
}

fn band(radius: f64, low: f64, high: f64, outward: bool) -> [String; 2] {
    [
        bound(&[(&rim(radius, low), outward)]),
        bound(&[(&rim(radius, high), !outward)]),
    ]
}

#[test]
fn a_cylinder_with_no_seam() {
    for (surface, sense) in cylinders() {
        let faces = [
            lid(1.0, 0.0, false),
            lid(1.0, 3.0, true),
            face(&band(1.0, 0.0, 3.0, true), &surface, sense),
        ];
        sound(brep(&faces), [3, 4, 2, 2, 0])
            .has_volume(3.0 * PI)
            .has_area(8.0 * PI);
    }
}

#[test]
fn a_cylinder_with_a_seam() {
    let seam = straight(X, [1.0, 0.0, 3.0]);
    let outline = [outer(&[
        (&rim(1.0, 0.0), true),
        (&seam, true),
        (&rim(1.0, 3.0), false),
        (&seam, false),
    ])];
    for (surface, sense) in cylinders() {
        let faces = [
            lid(1.0, 0.0, false),
            lid(1.0, 3.0, true),
            face(&outline, &surface, sense),
        ];
        sound(brep(&faces), [3, 3, 3, 2, 0])
            .has_volume(3.0 * PI)
            .has_area(8.0 * PI);
    }
}

#[test]
fn a_cylinder_in_halves() {
    // Both arcs run from south to north, so the western one is against its circle.
    let arc = |z: f64, east: bool| edge([0.0, -1.0, z], [0.0, 1.0, z], &level_circle(1.0, z), east);
    let [south, north] = [-1.0, 1.0].map(|y| straight([0.0, y, 0.0], [0.0, y, 3.0]));
    let cap = |z: f64, up: bool| {
        face(
            &[outer(&[(&arc(z, up), true), (&arc(z, !up), false)])],
            &format!("IfcPlane({})", at([0.0, 0.0, z])),
            up,
        )
    };
    let east = [outer(&[
        (&arc(0.0, true), true),
        (&north, true),
        (&arc(3.0, true), false),
        (&south, false),
    ])];
    let west = [outer(&[
        (&arc(0.0, false), false),
        (&south, true),
        (&arc(3.0, false), true),
        (&north, false),
    ])];
    for (surface, sense) in cylinders() {
        let faces = [
            cap(0.0, false),
            cap(3.0, true),
            face(&east, &surface, sense),
            face(&west, &surface, sense),
        ];
        sound(brep(&faces), [4, 4, 6, 4, 0])
            .has_volume(3.0 * PI)
            .has_area(8.0 * PI);
    }
}

#[test]
fn a_pipe_has_genus_one() {
    let end = |z: f64, up: bool| {
        face(
            &[bound(&[(&rim(1.0, z), !up)]), outer(&[(&rim(2.0, z), up)])],
            &format!("IfcPlane({})", at([0.0, 0.0, z])),
            up,
        )
    };
    let wall = |radius: f64, outward: bool| {
        face(&band(radius, 0.0, 3.0, outward), &cylinder(radius), outward)
    };
    let faces = [
        end(0.0, false),
        end(3.0, true),
        wall(2.0, true),
        wall(1.0, false),
    ];
    sound(brep(&faces), [4, 8, 4, 4, 1])
        .has_volume(9.0 * PI)
        .has_area(24.0 * PI);
}

#[test]
fn a_hole_in_a_curved_face() {
    // A flat is milled between z = 1 and 2, across the place where the surface starts.
    let (x, y, angle) = (0.6, 0.8, 2.0 * 0.6f64.acos());
    let arc = |z: f64| edge([x, -y, z], [x, y, z], &level_circle(1.0, z), true);
    let chord = |z: f64| straight([x, -y, z], [x, y, z]);
    let [left, right] = [-y, y].map(|y| straight([x, y, 1.0], [x, y, 2.0]));
    let plane =
        |origin: [f64; 3], normal: [f64; 3]| format!("IfcPlane({})", axes(origin, normal, Y));
    let ledge = |z: f64, up: bool| {
        face(
            &[outer(&[(&arc(z), up), (&chord(z), !up)])],
            &plane([0.0, 0.0, z], Z),
            up,
        )
    };
    let flat = outer(&[
        (&chord(1.0), true),
        (&right, true),
        (&chord(2.0), false),
        (&left, false),
    ]);
    let hole = bound(&[
        (&left, true),
        (&arc(2.0), true),
        (&right, false),
        (&arc(1.0), false),
    ]);
    let segment = angle / 2.0 - x * y;
    for (surface, sense) in cylinders() {
        let [low, high] = band(1.0, 0.0, 3.0, true);
        let faces = [
            lid(1.0, 0.0, false),
            lid(1.0, 3.0, true),
            ledge(1.0, true),
            ledge(2.0, false),
            face(std::slice::from_ref(&flat), &plane([x, 0.0, 0.0], X), true),
            face(&[hole.clone(), low, high], &surface, sense),
        ];
        let (volume, area) = (3.0 * PI - segment, 8.0 * PI - angle + 2.0 * (segment + y));
        sound(brep(&faces), [6, 8, 8, 6, 0])
            .has_volume(volume)
            .has_area(area);
        // Revit gives every inner bound the wrong Orientation.
        let backward = format!("{}.F.)", hole.strip_suffix(".T.)").unwrap());
        brep(&faces.map(|face| face.replace(&hole, &backward)))
            .measure_at(3.0)
            .has_volume(volume)
            .has_area(area);
    }
}

#[test]
fn a_whole_sphere_by_a_vertex_loop_or_a_seam() {
    let seam = edge(
        [0.0, 0.0, -3.0],
        [0.0, 0.0, 3.0],
        &upright_circle(0.0, 3.0),
        true,
    );
    for (bounds, counts) in [
        (pole([0.0, 0.0, 3.0]), [1, 1, 0, 1, 0]),
        (outer(&[(&seam, true), (&seam, false)]), [1, 1, 1, 2, 0]),
    ] {
        sound(brep(&[face(&[bounds], &sphere(3.0), true)]), counts)
            .has_volume(36.0 * PI)
            .has_area(36.0 * PI);
    }
}

#[test]
fn a_dome_with_and_without_its_pole() {
    let (top, base) = ([0.0, 0.0, 3.0], rim(3.0, 0.0));
    let seam = edge([3.0, 0.0, 0.0], top, &upright_circle(0.0, 3.0), true);
    for (bounds, counts) in [
        (vec![outer(&[(&base, true)])], [2, 2, 1, 1, 0]),
        (vec![outer(&[(&base, true)]), pole(top)], [2, 3, 1, 2, 0]),
        (
            vec![outer(&[(&base, true), (&seam, true), (&seam, false)])],
            [2, 2, 2, 2, 0],
        ),
    ] {
        let dome = brep(&[lid(3.0, 0.0, false), face(&bounds, &sphere(3.0), true)]);
        sound(dome, counts)
            .has_volume(18.0 * PI)
            .has_area(27.0 * PI)
            .has_box([-3.0, -3.0, 0.0], [3.0; 3]);
    }
}

#[test]
fn a_cut_sphere_wherever_its_poles_are() {
    // With these axes a pole is inside the face, cut off, on a sample of the rim, or between two.
    for axis in [
        Z,
        X,
        Y,
        [0.3, 1.0, 0.0],
        [1.0, 2.0, 3.0],
        [0.8, 0.0, 0.6],
        [0.48, 0.64, 0.6],
    ] {
        let surface = format!(
            "IfcSphericalSurface({},5.)",
            axes([0.0; 3], axis, [0.1, -0.7, 0.2])
        );
        for (radius, z, up) in [
            (5.0, 0.0, true),
            (5.0, 0.0, false),
            (4.0, 3.0, true),
            (4.0, 3.0, false),
        ] {
            let height: f64 = if up { 5.0 - z } else { 5.0 + z };
            let faces = [
                lid(radius, z, !up),
                face(&[outer(&[(&rim(radius, z), up)])], &surface, true),
            ];
            println!("axis {axis:?}, cut at {z}, upper part {up}");
            sound(brep(&faces), [2, 2, 1, 1, 0])
                .has_volume(PI * height * height * (5.0 - height / 3.0))
                .has_area(PI * (10.0 * height + radius * radius));
        }
    }
}

#[test]
fn a_cone_with_and_without_a_seam() {
    let (apex, base) = ([0.0, 0.0, 4.0], rim(3.0, 0.0));
    let (surface, seam) = (
        revolution(&polyline(&[[3.0, 0.0], [0.0, 4.0]])),
        straight([3.0, 0.0, 0.0], apex),
    );
    for (bounds, counts) in [
        (vec![outer(&[(&base, true)]), pole(apex)], [2, 3, 1, 2, 0]),
        (
            vec![outer(&[(&base, true), (&seam, true), (&seam, false)])],
            [2, 2, 2, 2, 0],
        ),
    ] {
        sound(
            brep(&[lid(3.0, 0.0, false), face(&bounds, &surface, true)]),
            counts,
        )
        .has_volume(12.0 * PI)
        .has_area(24.0 * PI);
    }
}

#[test]
fn a_cone_whose_tip_is_blunted_by_rounding() {
    let (apex, base) = ([0.0, 0.0, 4.0], rim(3.0, 0.0));
    let (surface, seam) = (
        revolution(&polyline(&[[3.0, 0.0], [3e-4, 4.0]])),
        straight([3.0, 0.0, 0.0], apex),
    );
    for bounds in [
        vec![outer(&[(&base, true)]), pole(apex)],
        vec![outer(&[(&base, true), (&seam, true), (&seam, false)])],
    ] {
        brep(&[lid(3.0, 0.0, false), face(&bounds, &surface, true)])
            .measure_at(3.0)
            .has_volume(12.0 * PI);
    }
}

#[test]
fn a_whole_torus() {
    let (start, torus) = (
        [4.0, 0.0, 0.0],
        format!("IfcToroidalSurface({ORIGIN},3.,1.)"),
    );
    let (equator, meridian) = (
        rim(4.0, 0.0),
        edge(start, start, &upright_circle(3.0, 1.0), true),
    );
    let seams = outer(&[
        (&equator, true),
        (&meridian, true),
        (&equator, false),
        (&meridian, false),
    ]);
    sound(brep(&[face(&[seams], &torus, true)]), [1, 1, 2, 1, 1])
        .has_volume(6.0 * PI * PI)
        .has_area(12.0 * PI * PI);
    let halves = [true, false].map(|top| {
        face(
            &[bound(&[(&equator, top)]), bound(&[(&rim(2.0, 0.0), !top)])],
            &torus,
            true,
        )
    });
    sound(brep(&halves), [2, 4, 2, 2, 1])
        .has_volume(6.0 * PI * PI)
        .has_area(12.0 * PI * PI);
}

#[test]
fn a_fillet_with_a_seam_is_no_hole_in_its_torus_whichever_way_it_runs() {
    let (torus, seam) = (
        format!("IfcToroidalSurface({ORIGIN},3.,1.)"),
        edge(
            [4.0, 0.0, 0.0],
            [3.0, 0.0, 1.0],
            &upright_circle(3.0, 1.0),
            true,
        ),
    );
    for way in [true, false] {
        let mut sides: [(&str, bool); 4] = [
            (&rim(4.0, 0.0), way),
            (&seam, way),
            (&rim(3.0, 1.0), !way),
            (&seam, !way),
        ];
        if !way {
            sides.reverse();
        }
        let faces = [
            lid(4.0, 0.0, false),
            lid(3.0, 1.0, true),
            face(&[bound(&sides)], &torus, true),
        ];
        let said: &[&str] = if way { &[] } else { &["turned-faces"] };
        Measured::guessing(brep(&faces).scene_at(3.0), 3f64.to_radians().powi(2), said)
            .has_volume(PI * (9.0 + 1.5 * PI + 2.0 / 3.0));
    }
}

#[test]
fn an_elbow_takes_the_side_of_the_torus_that_its_loops_say() {
    let ends = [(X, [0.0, -1.0, 0.0]), (Y, X)].map(|(spoke, normal)| {
        let (place, start) = (
            axes(spoke.map(|x| 3.0 * x), normal, spoke),
            spoke.map(|x| 4.0 * x),
        );
        (
            edge(start, start, &format!("IfcCircle({place},1.)"), true),
            format!("IfcPlane({place})"),
        )
    });
    for (short, quarters) in [(true, 1.0), (false, 3.0)] {
        let cap = |(edge, plane): &(String, String), sense: bool| {
            face(&[outer(&[(edge, sense)])], plane, sense)
        };
        let bounds = [
            bound(&[(&ends[0].0, !short)]),
            bound(&[(&ends[1].0, short)]),
        ];
        let tube = face(
            &bounds,
            &format!("IfcToroidalSurface({ORIGIN},3.,1.)"),
            true,
        );
        sound(
            brep(&[cap(&ends[0], short), cap(&ends[1], !short), tube]),
            [3, 4, 2, 2, 0],
        )
        .has_volume(1.5 * PI * PI * quarters)
        .has_area(3.0 * PI * PI * quarters + 2.0 * PI);
    }
}

#[test]
fn a_box_with_a_twisted_top() {
    let plan = [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]];
    let low = |i: usize| [plan[i % 4][0], plan[i % 4][1], 0.0];
    let high = |i: usize| [plan[i % 4][0], plan[i % 4][1], [1.0, 3.0][i % 2]];
    let [base, eaves] = [&low as &dyn Fn(usize) -> [f64; 3], &high]
        .map(|at| [0, 1, 2, 3].map(|i| straight(at(i), at(i + 1))));
    let post = |i: usize| straight(low(i), high(i));
    let wall = |i: usize| {
        let plane = format!("IfcPlane({})", axes(low(i), [Y, X][i % 2], Z));
        face(
            &[outer(&[
                (&base[i], true),
                (&post(i + 1), true),
                (&eaves[i], false),
                (&post(i), false),
            ])],
            &plane,
            i == 1 || i == 2,
        )
    };
    let control = list([[0, 3], [1, 2]].map(|row| list(row.map(high).map(point))));
    let saddle = format!(
        "IfcBSplineSurfaceWithKnots(1,1,{control},.UNSPECIFIED.,.F.,.F.,.F.,(2,2),(2,2),(0.,1.),(0.,1.),.UNSPECIFIED.)"
    );
    let top = face(
        &[outer(&[0, 1, 2, 3].map(|i| (&*eaves[i], true)))],
        &saddle,
        true,
    );
    let bottom = face(
        &[outer(&[3, 2, 1, 0].map(|i| (&*base[i], false)))],
        &format!("IfcPlane({ORIGIN})"),
        false,
    );
    sound(
        brep(&[top, bottom, wall(0), wall(1), wall(2), wall(3)]),
        [6, 6, 12, 8, 0],
    )
    .has_volume(8.0);
}

#[test]
fn a_void_faces_into_its_cavity() {
    let can = shell(&[
        lid(2.0, -3.0, false),
        lid(2.0, 3.0, true),
        face(&band(2.0, -3.0, 3.0, true), &cylinder(2.0), true),
    ]);
    let bubble = shell(&[face(&[pole(Z)], &sphere(1.0), false)]);
    sound(
        Ifc::of(&format!("IfcAdvancedBrepWithVoids({can},({bubble}))")),
        [3, 4, 2, 2, 0],
    )
    .has_volume(24.0 * PI - 4.0 * PI / 3.0)
    .has_area(36.0 * PI);
}

#[test]
fn check_counts_a_missing_lid_in_the_edges_of_the_file() {
    let open = brep(&[
        lid(1.0, 0.0, false),
        face(&band(1.0, 0.0, 3.0, true), &cylinder(1.0), true),
    ]);
    let report = open.model().check(&CheckOptions::default());
    let (shell, findings) = (
        &report.items()[0].shells()[0],
        &report.items()[0].findings(),
    );
    assert_eq!(
        (
            shell.edges(),
            shell.boundary_edges(),
            shell.is_closed(),
            shell.volume()
        ),
        (2, 1, false, None)
    );
    assert_eq!(
        findings
            .iter()
            .map(|finding| finding.rule())
            .collect::<Vec<_>>(),
        [Rule::BoundaryEdge]
    );
}

#[test]
fn faces_that_run_the_wrong_way_are_meshed_outward_but_still_reported() {
    let side = |outward: bool| face(&band(1.0, 0.0, 3.0, outward), &cylinder(1.0), outward);
    for (faces, rule) in [
        (
            [lid(1.0, 0.0, false), lid(1.0, 3.0, true), side(false)],
            Rule::MisorientedEdge,
        ),
        (
            [lid(1.0, 0.0, true), lid(1.0, 3.0, true), side(true)],
            Rule::MisorientedEdge,
        ),
        (
            [lid(1.0, 0.0, true), lid(1.0, 3.0, false), side(false)],
            Rule::InsideOut,
        ),
    ] {
        brep(&faces)
            .measure_guessing(&["turned-faces"])
            .has_volume(3.0 * PI);
        let report = brep(&faces).model().check(&CheckOptions::default());
        assert!(report.findings().any(|(_, finding)| finding.rule() == rule));
    }
}

#[test]
fn a_void_that_faces_outward_is_still_a_cavity() {
    let [ball, bubble] =
        [2.0, 1.0].map(|radius| shell(&[face(&[pole([0.0, 0.0, radius])], &sphere(radius), true)]));
    Ifc::of(&format!("IfcAdvancedBrepWithVoids({ball},({bubble}))"))
        .measure_at(3.0)
        .has_volume(28.0 * PI / 3.0);
}

#[test]
fn the_rims_of_a_band_may_run_the_same_way() {
    let rims = [0.0, 3.0].map(|z| bound(&[(&rim(1.0, z), true)]));
    for sense in [true, false] {
        let faces = [
            lid(1.0, 0.0, false),
            lid(1.0, 3.0, true),
            face(&rims, &cylinder(1.0), sense),
        ];
        brep(&faces)
            .measure()
            .has_volume(3.0 * PI)
            .has_area(8.0 * PI);
    }
}

#[test]
fn a_quarter_cone_with_either_sense() {
    let (apex, centre, [east, north]) = (
        [0.0, 0.0, 4.0],
        [0.0; 3],
        [X, Y].map(|spoke| spoke.map(|x| 3.0 * x)),
    );
    let arc = edge(east, north, &level_circle(3.0, 0.0), true);
    let ([to_east, to_north, up], [from_east, from_north]) = (
        [east, north, apex].map(|end| straight(centre, end)),
        [east, north].map(|start| straight(start, apex)),
    );
    let flat = |edges: &[(&str, bool)], normal: [f64; 3]| {
        face(
            &[outer(edges)],
            &format!("IfcPlane({})", axes(centre, normal, [1.0; 3])),
            false,
        )
    };
    for sense in [true, false] {
        let surface = revolution(&polyline(&[[3.0, 0.0], [0.0, 4.0]]));
        let faces = [
            face(
                &[outer(&[
                    (&arc, true),
                    (&from_north, true),
                    (&from_east, false),
                ])],
                &surface,
                sense,
            ),
            flat(&[(&to_north, true), (&arc, false), (&to_east, false)], Z),
            flat(&[(&to_east, true), (&from_east, true), (&up, false)], Y),
            flat(&[(&up, true), (&from_north, false), (&to_north, false)], X),
        ];
        sound(brep(&faces), [4, 4, 6, 4, 0])
            .has_volume(3.0 * PI)
            .has_area(6.0 * PI + 12.0);
    }
}

#[test]
fn an_extruded_surface_whose_position_would_move_it_twice() {
    let profile = format!(
        "IfcArbitraryClosedProfileDef(.CURVE.,$,{})",
        level_circle(1.0, 0.0)
    );
    let surface = format!(
        "IfcSurfaceOfLinearExtrusion({profile},{},{},3.)",
        at([7.0, 0.0, 0.0]),
        direction(Z)
    );
    let faces = [
        lid(1.0, 0.0, false),
        lid(1.0, 3.0, true),
        face(&band(1.0, 0.0, 3.0, true), &surface, true),
    ];
    brep(&faces)
        .measure_guessing(&["unplaced-surface"])
        .has_volume(3.0 * PI)
        .has_area(8.0 * PI);
}

#[test]
fn a_face_that_is_not_on_its_surface_is_spanned_and_named() {
    let top = face(&[outer(&[(&rim(1.0, 3.0), true)])], &sphere(9.0), true);
    let can = brep(&[
        lid(1.0, 0.0, false),
        top,
        face(&band(1.0, 0.0, 3.0, true), &cylinder(1.0), true),
    ]);
    can.measure_despite("its edges are not on")
        .has_volume(3.0 * PI);
}

#[test]
fn a_closed_edge_on_a_curve_that_almost_closes() {
    let square = polyline(&[
        [0.0; 3],
        [2.0, 0.0, 0.0],
        [2.0, 2.0, 0.0],
        [0.0, 2.0, 0.0],
        [0.0, 1e-4, 0.0],
    ]);
    let sheet = face(
        &[outer(&[(&edge([0.0; 3], [0.0; 3], &square, true), true)])],
        &format!("IfcPlane({ORIGIN})"),
        true,
    );
    measure(&format!(
        "IfcShellBasedSurfaceModel((IfcOpenShell(({sheet}))))"
    ))
    .has_area(4.0);
}

#[test]
fn a_vertex_off_the_curve_of_its_edge_is_named() {
    let far = [3.0, 0.0, 0.0];
    let rim = edge(far, far, &level_circle(1.0, 0.0), true);
    let disc = face(
        &[outer(&[(&rim, true)])],
        &format!("IfcPlane({ORIGIN})"),
        true,
    );
    let file = Ifc::of(&disc);
    file.measure_despite("2 m off its curve").has_corner(far);
}
