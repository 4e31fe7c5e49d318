//! Profiles whose outlines are not simple rings in their plane.

use std::f64::consts::{PI, TAU};

use crate::fixture::*;

/// Asserts the measures of the prism over a ring, however that is turned, started and run.
#[track_caller]
fn assert_encloses(ring: &[[f64; 2]], area: f64, perimeter: f64) {
    for step in 0..ring.len() {
        let (sin, cos) = (0.7 * step as f64).sin_cos();
        let mut ring: Vec<_> = ring
            .iter()
            .map(|[x, y]| [x * cos - y * sin, x * sin + y * cos])
            .collect();
        ring.rotate_left(step);
        if step % 2 == 1 {
            ring.reverse();
        }
        let file = Ifc::of(&prism(&outlined(&ring)));
        let measured = file.measure_guessing(&["tangled-outline"]);
        let mesh = measured
            .has_volume(area)
            .has_area(2.0 * area + perimeter)
            .product()
            .mesh();
        // As a reader of the mesh would see it, with equal points as one.
        let corners = mesh
            .triangles()
            .iter()
            .map(|own| own.map(|i| mesh.points()[i as usize]));
        assert!(
            brepsmith::Shell::from_polygons(corners)
                .unwrap()
                .is_watertight()
        );
    }
}

#[test]
fn both_lobes_of_a_bow_tie_are_solid_even_if_their_areas_cancel() {
    assert_encloses(
        &[[0.0, 0.0], [8.0, 6.0], [8.0, 0.0], [0.0, 6.0]],
        24.0,
        32.0,
    );
}

#[test]
fn a_keyhole_is_a_hole_with_no_faces_in_its_slit() {
    let outer = [
        [0.0, 1.0],
        [0.0, 0.0],
        [4.0, 0.0],
        [4.0, 3.0],
        [0.0, 3.0],
        [0.0, 1.0],
    ];
    let mut inner = [[1.0, 1.0], [1.0, 2.0], [3.0, 2.0], [3.0, 1.0], [1.0, 1.0]];
    for _ in 0..2 {
        assert_encloses(&[&outer[..], &inner].concat(), 10.0, 20.0);
        inner.reverse();
    }
}

#[test]
fn a_bridge_of_no_width_is_nothing_even_if_its_two_ways_have_other_corners() {
    let there = [[0.0, 0.0], [3.0, 0.0], [3.0, 1.0], [2.0, 1.0]];
    let back = [[2.0, 0.0], [1.3, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    assert_encloses(&[&there[..], &back].concat(), 2.0, 8.0);
}

#[test]
fn a_spike_and_a_second_lap_add_nothing() {
    let square = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    assert_encloses(&[square, square].concat(), 1.0, 4.0);
    assert_encloses(&[&square[..], &[[0.0, 3.0]]].concat(), 1.0, 4.0);
}

#[test]
fn an_outline_of_points_in_space_is_extruded_from_where_it_lies() {
    let slab = |heights: [f64; 4]| {
        let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 2.0], [0.0, 2.0]];
        Ifc::of(&prism(&outlined(
            &[0, 1, 2, 3].map(|i| [corners[i][0], corners[i][1], heights[i]]),
        )))
    };
    slab([0.0; 4]).measure().has_box([0.0; 3], [4.0, 2.0, 1.0]);
    slab([3.0; 4])
        .measure_guessing(&["raised-profile"])
        .has_volume(8.0)
        .has_box([0.0, 0.0, 3.0], [4.0, 2.0, 4.0]);
    slab([0.0, 2.0, 2.0, 0.0])
        .measure_guessing(&["raised-profile"])
        .has_volume(8.0)
        .has_corner([4.0, 2.0, 3.0]);
    slab([0.0, 0.0, 2.0, 0.0])
        .measure_guessing(&["flattened-profile"])
        .has_box([0.0; 3], [4.0, 2.0, 1.0]);
}

#[test]
fn a_hollow_profile_with_no_wall_is_a_sheet_and_one_with_too_much_is_solid() {
    let tube = |wall: f64| {
        Ifc::of(&prism(&format!(
            "IfcCircleHollowProfileDef(.AREA.,$,$,1.,{wall:?})"
        )))
    };
    tube(0.0).measure_guessing(&["sheet"]).has_area(TAU);
    tube(1.5).measure_guessing(&["no-bore"]).has_volume(PI);
    Ifc::of(&prism(
        "IfcRectangleHollowProfileDef(.AREA.,$,$,2.,1.,0.,$,$)",
    ))
    .measure_guessing(&["sheet"])
    .has_area(6.0);
}

#[test]
fn a_long_row_of_voids_that_overlap_is_one_slot() {
    const COUNT: usize = 600;
    let ring = |[x0, y0, x1, y1]: [f64; 4]| {
        let corners = list([[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]].map(|at| reals(&at)));
        format!("IfcIndexedPolyCurve(IfcCartesianPointList2D({corners}),$,.F.)")
    };
    let voids = list((0..COUNT).map(|i| ring([i as f64 + 1.0, 1.0, i as f64 + 3.0, 2.0])));
    let outline = ring([0.0, 0.0, COUNT as f64 + 3.0, 3.0]);
    let slab = Ifc::of(&prism(&format!(
        "IfcArbitraryProfileDefWithVoids(.AREA.,$,{outline},{voids})"
    )));
    let measured = slab.measure_guessing(&["misplaced-voids"]);
    measured.has_volume(2.0 * COUNT as f64 + 8.0);
    assert_eq!(measured.product().mesh().triangles().len(), 32);
}

#[test]
fn a_scribble_is_refused() {
    let star: Vec<[f64; 2]> = (0..301)
        .map(|i| (f64::from(i) * 150.0 * TAU / 301.0).sin_cos().into())
        .collect();
    assert!(
        Ifc::of(&prism(&outlined(&star)))
            .complaints()
            .contains("many thousand times")
    );
}
