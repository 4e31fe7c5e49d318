//! Solids and sheets through cross-sections.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::fixture::*;
use crate::fixture::*;

fn square() -> String {
    rectangle([0.0; 2], 2.0, 2.0)
}

/// It is 3 wide to the left of its curve, and 1 high.
fn kerb() -> String {
    outlined(&[[0.0, 0.0], [3.0, 0.0], [3.0, 1.0], [0.0, 1.0]])
}

fn prismatic(curve: &str, profile: &str, [from, to]: [f64; 2]) -> Ifc {
    file(&sectioned(curve, &[(from, profile), (to, profile)]))
}

#[test]
fn x_is_to_the_left_and_y_leans_with_the_grade() {
    valid(&prismatic(&ramp(), &kerb(), [20.0, 60.0]), 1e-9, &[])
        .has_volume(150.0)
        .has_box([19.4, 0.0, 15.0], [60.0, 3.0, 45.8]);
}

#[test]
fn an_axis_keeps_sections_plumb_all_the_way() {
    let crest = Layout::from([0.0, 0.0, 0.5])
        .arc(-100.0, 100.0)
        .over(&straight());
    let up = format!("{},$", direction(Z));
    let positions =
        [0.0, 90.0].map(|station| position_with(&beside(&crest, station, [0.0; 3]), &up));
    let item = sectioned_at(&crest, &[&kerb(), &kerb()], &positions);
    valid(&file(&item), 1e-9, &[]).has_volume(270.0);

    // So did the flag of the drafts.
    let item = sectioned(&crest, &[(0.0, &kerb()), (90.0, &kerb())]);
    let flagged = format!("{},.T.)", item.strip_suffix(')').unwrap());
    valid(&file(&flagged), 1e-9, &[]).has_volume(270.0);
}

#[test]
fn in_a_bend_the_volume_goes_by_the_way_of_the_centroid() {
    let layout = Layout::from([0.0; 3]).straight(20.0).bend(50.0, 30.0);
    let way = layout.length - 1.5 * layout.end[2];
    valid(
        &prismatic(&layout.plan(), &kerb(), [0.0, layout.length]),
        2e-4,
        &[],
    )
    .has_volume(3.0 * way);
}

#[test]
fn shifts_and_sizes_change_evenly() {
    let (plan, wide) = (straight(), rectangle([0.0; 2], 6.0, 2.0));
    let positions = [(0.0, 0.0), (10.0, 5.0), (30.0, 5.0)]
        .map(|(station, left)| position_with(&beside(&plan, station, [left, 1.0, 0.0]), "$,$"));
    valid(
        &file(&sectioned_at(
            &plan,
            &[&square(), &wide, &square()],
            &positions,
        )),
        1e-9,
        &[],
    )
    .has_volume(240.0)
    .has_box([0.0, -1.0, 0.0], [30.0, 8.0, 2.0]);
}

#[test]
fn round_sections_and_their_holes_are_matched() {
    let tube = |radius: f64| format!("IfcCircleHollowProfileDef(.AREA.,$,$,{radius:?},0.5)");
    let item = sectioned(&straight(), &[(0.0, &tube(1.0)), (10.0, &tube(4.0))]);
    valid(&file(&item), 3e-3, &[]).has_volume(10.0 * TAU * 2.25 * 0.5);
}

#[test]
fn a_corner_of_the_curve_is_mitred_also_under_a_section() {
    let bent = polyline(&[[0.0, 0.0, 0.0], [10.0, 0.0, 0.0], [10.0, 10.0, 0.0]]);
    let square = square();
    for stations in [&[0.0, 20.0][..], &[0.0, 10.0, 20.0]] {
        let sections = Vec::from_iter(stations.iter().map(|&own| (own, &square[..])));
        valid(&file(&sectioned(&bent, &sections)), 1e-9, &[])
            .has_volume(80.0)
            .has_corner([11.0, -1.0, 1.0]);
    }
}

#[test]
fn the_rows_of_a_bend_do_not_reach_past_a_mitre() {
    let entry = parent("Clothoid", &format!("{:?}", 2400f64.sqrt()));
    let plan = Layout::from([0.0; 3])
        .straight(20.0)
        .then(&entry, [0.0, 30.0], |s| s / 2400.0)
        .turned(1.2)
        .arc(80.0, 50.0)
        .plan();
    let graded = Layout::from([0.0, 10.0, 0.04])
        .straight(30.0)
        .arc(-600.0, 40.0)
        .straight(31.0)
        .over(&plan);
    let deck = outlined(&[
        [-4.0, -0.1],
        [-4.0, -0.4],
        [4.0, -0.4],
        [4.0, -0.1],
        [0.0, 0.0],
    ]);
    let sections = [0.0, 50.0, 100.0].map(|station| (station, &deck[..]));
    // What a mitre adds on one side of a symmetric section, it takes from the other.
    valid(&file(&sectioned(&graded, &sections)), 2e-3, &[])
        .has_volume(2.8 * 100.0)
        .has_area(16.6 * 100.0 + 2.0 * 2.8);
}

#[test]
fn a_skew_section_keeps_the_sides_straight() {
    let plan = straight();
    let skew = format!("$,{}", direction([1.0, 1.0, 0.0]));
    let positions = [
        position(&plan, 0.0),
        position_with(&beside(&plan, 10.0, [0.0; 3]), &skew),
    ];
    let wide = rectangle([0.0; 2], 8f64.sqrt(), 2.0);
    valid(
        &file(&sectioned_at(&plan, &[&square(), &wide], &positions)),
        1e-9,
        &[],
    )
    .has_volume(40.0)
    .has_corner([9.0, 1.0, 1.0]);
}

#[test]
fn sections_that_all_face_along_x_are_set_square_to_the_curve() {
    let north = Layout::from([0.0, 0.0, FRAC_PI_2]).straight(10.0).plan();
    let axes = format!("{},{}", direction(Z), direction(X));
    let positions =
        [0.0, 10.0].map(|station| position_with(&beside(&north, station, [0.0; 3]), &axes));
    valid(
        &file(&sectioned_at(&north, &[&kerb(), &kerb()], &positions)),
        1e-9,
        &["square-sections"],
    )
    .has_box([-3.0, 0.0, 0.0], [0.0, 10.0, 1.0]);
}

#[test]
fn a_side_or_a_whole_section_may_run_out() {
    let plan = straight();
    let wedge = outlined(&[[0.0, 0.0], [3.0, 0.0], [3.0, 0.0], [0.0, 1.0]]);
    valid(
        &file(&sectioned(&plan, &[(0.0, &wedge), (10.0, &kerb())])),
        1e-9,
        &[],
    )
    .has_volume(22.5);
    let flat = outlined(&[[0.0, 0.0], [3.0, 0.0], [3.0, 0.0], [0.0, 0.0]]);
    let item = sectioned(&plan, &[(0.0, &flat), (10.0, &kerb()), (20.0, &flat)]);
    valid(&file(&item), 1e-9, &[]).has_volume(30.0);
}

#[test]
fn a_layer_that_runs_out_and_starts_again_stays_valid_where_f32_is_coarse() {
    let layout = Layout::from([0.0, 0.0, 0.7])
        .straight(20_000.0)
        .bend(900.0, 200.0);
    let graded = Layout::from([0.0, 50.0, 0.01])
        .straight(21_000.0)
        .over(&layout.plan());
    let layer = |depth: f64| {
        outlined(&[
            [-4.0, 0.0],
            [-4.0 - depth, -depth],
            [4.0 + depth, -depth],
            [4.0, 0.0],
        ])
    };
    let profiles = [layer(0.5), layer(0.0)];
    let stations = std::iter::once(0.0).chain((0..12).map(|i| 19_900.0 + 50.0 * f64::from(i)));
    let sections = Vec::from_iter(stations.zip(profiles.iter().map(String::as_str).cycle()));
    let ifc = file(&sectioned(&graded, &sections));
    valid(&ifc, 1e-9, &[]);
    for name in ["copy.glb", "copy.stl"] {
        assert_copy_passes(&ifc, name);
    }
}

#[test]
fn sections_may_differ_in_their_corners_and_their_way_round() {
    let plan = straight();
    let more = outlined(&[
        [0.0, 0.0],
        [1.0, 0.0],
        [3.0, 0.0],
        [3.0, 1.0],
        [2.0, 1.0],
        [0.0, 1.0],
    ]);
    let backward = outlined(&[[0.0, 0.0], [0.0, 1.0], [3.0, 1.0], [3.0, 0.0]]);
    let item = sectioned(&plan, &[(0.0, &kerb()), (10.0, &more), (20.0, &backward)]);
    valid(&file(&item), 1e-9, &[]).has_volume(60.0);
    let turned = outlined(&[[3.0, 1.0], [0.0, 1.0], [0.0, 0.0], [3.0, 0.0]]);
    let item = sectioned(&plan, &[(0.0, &kerb()), (10.0, &turned)]);
    valid(&file(&item), 1e-9, &["taper-corners"]).has_volume(30.0);
}

#[test]
fn a_thin_layer_that_tilts_the_other_way_is_not_taken_to_twist() {
    let layer = |rise: f64| {
        outlined(&[
            [-5.0, -rise],
            [5.0, rise],
            [5.0, rise + 0.04],
            [-5.0, 0.04 - rise],
        ])
    };
    let item = sectioned(&straight(), &[(0.0, &layer(0.3)), (50.0, &layer(-0.3))]);
    valid(&file(&item), 1e-9, &[]).has_volume(20.0);
}

#[test]
fn corners_with_one_tag_are_joined() {
    let tagged = |corners: &[[f64; 2]], tags: &str| {
        let points = format!(
            "IfcCartesianPointList2D({},({tags}))",
            list(corners.iter().map(|own| reals(own)))
        );
        let ring = list((1..=corners.len()).chain([1]));
        format!(
            "IfcArbitraryClosedProfileDef(.AREA.,$,IfcIndexedPolyCurve({points},(IFCLINEINDEX({ring})),$))"
        )
    };
    let first = tagged(
        &[[0.0, 0.0], [3.0, 0.0], [3.0, 1.0], [0.0, 1.0]],
        "'a','b','c','d'",
    );
    let second = tagged(
        &[[3.0, 1.0], [0.0, 1.0], [0.0, 0.0], [3.0, 0.0]],
        "'c','d','a','b'",
    );
    valid(
        &file(&sectioned(&straight(), &[(0.0, &first), (10.0, &second)])),
        1e-9,
        &[],
    )
    .has_volume(30.0);
}

#[test]
fn two_sections_at_one_station_make_a_step() {
    let (small, large) = (square(), rectangle([0.0; 2], 4.0, 2.0));
    let item = sectioned(
        &straight(),
        &[
            (0.0, &small),
            (10.0, &small),
            (10.0, &large),
            (20.0, &large),
        ],
    );
    valid(&file(&item), 1e-9, &[]).has_volume(120.0);
}

#[test]
fn a_thin_layer_keeps_its_thickness_where_it_twists() {
    let (clothoid, line) = (parent("Clothoid", "5."), line());
    let track = canted(
        &straight(),
        &[
            ([0.0, 0.0, -0.07, 100.0], &clothoid),
            ([100.0, 0.0, 0.07, 0.0], &line),
        ],
    );
    let paint = rectangle([0.0; 2], 8.0, 0.002);
    valid(&prismatic(&track, &paint, [0.0, 100.0]), 1e-4, &[]).has_volume(1.6);
}

#[test]
fn a_bend_too_tight_for_its_section_is_still_a_valid_solid() {
    let layout = Layout::from([0.0; 3])
        .straight(10.0)
        .arc(2.0, PI)
        .straight(10.0);
    // Two straights that overlap by 1, and a quarter circle of radius 2.
    valid(
        &prismatic(&layout.plan(), &kerb(), [0.0, layout.length]),
        1e-3,
        &[],
    )
    .has_volume(59.0 + PI);
}

#[test]
fn a_closed_curve_gives_a_ring() {
    let layout = Layout::from([0.0; 3]).arc(20.0, 20.0 * TAU);
    valid(
        &prismatic(&layout.plan(), &square(), [0.0, layout.length]),
        1e-3,
        &[],
    )
    .has_volume(80.0 * TAU)
    .has_area(160.0 * TAU);
}

#[test]
fn it_holds_its_accuracy_over_fifty_kilometres_far_from_the_origin() {
    let start = Layout::from([452_000.0, 4_539_000.0, 0.3]);
    let layout = (0..20).fold(start, |layout, i| {
        layout
            .straight(1600.0)
            .bend([3000.0, -2500.0][i % 2], 300.0)
    });
    let graded = Layout::from([0.0, 100.0, 0.0])
        .straight(layout.length)
        .over(&layout.plan());
    let ([x, y, heading], way) = (layout.end, layout.length - 1.5 * (layout.end[2] - 0.3));
    valid(
        &prismatic(&graded, &kerb(), [0.0, layout.length]),
        1e-6,
        &[],
    )
    .has_volume(3.0 * way)
    .has_corner([x - 3.0 * heading.sin(), y + 3.0 * heading.cos(), 101.0]);
}

fn cross(is_horizontal: bool, widths: &[f64], slopes: &[f64], tags: &str) -> String {
    let (widths, slopes) = (reals(widths), reals(slopes));
    format!(
        "IfcOpenCrossProfileDef(.CURVE.,$,{},{widths},{slopes},{tags},{})",
        flag(is_horizontal),
        point([1.0, 0.0])
    )
}

fn sheet(profiles: [&str; 2]) -> Ifc {
    let plan = straight();
    let positions = list([0.0, 10.0].map(|station| position(&plan, station)));
    file(&format!(
        "IfcSectionedSurface({plan},{positions},{})",
        list(profiles)
    ))
}

#[test]
fn a_horizontal_width_goes_to_the_right_and_any_other_along_its_angle() {
    let slope = 0.75f64.atan();
    for slopes in [[0.0, slope], [PI, PI + slope]] {
        let profile = cross(true, &[2.0, 4.0], &slopes, "$");
        sheet([&profile; 2])
            .measure()
            .has_area(70.0)
            .has_box([0.0, -5.0, -3.0], [10.0, 1.0, 0.0]);
    }
    let profile = cross(false, &[2.0, 5.0], &[0.0, slope], "$");
    sheet([&profile; 2])
        .measure()
        .has_area(70.0)
        .has_box([0.0, 1.0, 0.0], [10.0, 7.0, 3.0]);
}

#[test]
fn a_sheet_faces_up_whichever_way_its_sections_run() {
    for is_horizontal in [true, false] {
        let measured = sheet([&cross(is_horizontal, &[2.0], &[0.0], "$"); 2]).measure();
        let mesh = measured.product().mesh();
        let [a, b, c] = mesh.triangles()[0].map(|corner| mesh.points()[corner as usize]);
        assert!((b - a).cross(&(c - a)).z > 0.0);
    }
}

#[test]
fn break_lines_branch_by_their_tags() {
    // A ridge at the right edge stays there, though the other section has more corners to its left.
    let first = cross(false, &[4.0, 1.0], &[PI, FRAC_PI_2], "('a','b','c')");
    let second = cross(
        false,
        &[1.0, 1.0, 2.0, 1.0],
        &[PI, PI, PI, FRAC_PI_2],
        "('a','x','y','b','c')",
    );
    sheet([&first, &second]).measure().has_area(50.0);
    let reversed = format!(
        "IfcOpenCrossProfileDef(.CURVE.,$,.F.,(1.,4.),({:?},0.),('c','b','a'),{})",
        -FRAC_PI_2,
        point([-3.0, 1.0])
    );
    sheet([&first, &reversed]).measure().has_area(50.0);
}

#[test]
fn a_guide_curve_is_not_followed_in_silence() {
    let plan = straight();
    let guide = format!(
        "IfcOffsetCurveByDistances({plan},({}),'b')",
        beside(&plan, 0.0, [0.0; 3])
    );
    let profile = cross(true, &[2.0], &[0.0], "('a','b')");
    sheet([&profile; 2])
        .with(guide)
        .measure_guessing(&["no-guide"])
        .has_area(20.0);
}

fn spine(segments: &[&str], profile: &str, positions: &[String]) -> Ifc {
    let curve = composite(&Vec::from_iter(segments.iter().map(|&own| (own, true))));
    let profiles = list(positions.iter().map(|_| profile));
    Ifc::of(&format!(
        "IfcSectionedSpine({curve},{profiles},{})",
        list(positions)
    ))
}

#[test]
fn a_spine_is_followed_up_over_and_down_with_no_twist() {
    let post = polyline(&[[5.0, 0.0, -4.0], [5.0, 0.0, 0.0]]);
    let arch = trimmed(
        &format!("IfcCircle({},5.)", axes([0.0; 3], [0.0, -1.0, 0.0], X)),
        0.0,
        PI,
        true,
    );
    let positions = [
        axes([5.0, 0.0, -4.0], Z, X),
        axes([5.0, 0.0, 0.0], Z, X),
        axes([-5.0, 0.0, 0.0], [0.0, 0.0, -1.0], [-1.0, 0.0, 0.0]),
    ];
    let profile = rectangle([0.0; 2], 2.0, 1.0);
    valid(&spine(&[&post, &arch], &profile, &positions), 2e-3, &[])
        .has_volume(2.0 * (4.0 + 5.0 * PI))
        .has_box([-6.0, -0.5, -4.0], [6.0, 0.5, 6.0]);
    // Sections that are curves give a sheet.
    let rim = profile.replace(".AREA.", ".CURVE.");
    spine(&[&post, &arch], &rim, &positions)
        .measure()
        .has_area(6.0 * (4.0 + 5.0 * PI));
}

#[test]
fn a_section_of_a_spine_stays_where_it_is_put_at_a_corner() {
    let [first, second] = [
        [[0.0; 3], [10.0, 0.0, 0.0]],
        [[10.0, 0.0, 0.0], [10.0, 10.0, 0.0]],
    ]
    .map(|own| polyline(&own));
    let positions = [
        axes([0.0; 3], X, Z),
        axes([10.0, 0.0, 0.0], [1.0, 1.0, 0.0], Z),
        axes([10.0, 10.0, 0.0], Y, Z),
    ];
    let reach = 0.5f64.sqrt();
    valid(&spine(&[&first, &second], &square(), &positions), 1e-9, &[])
        .has_volume(40.0 * (1.0 + reach))
        .has_corner([10.0 + reach, -reach, 1.0]);
}
