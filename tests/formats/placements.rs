//! Units, placement chains, mapped items and grids.

use std::f64::consts::PI;

use crate::fixture::*;

fn brick() -> String {
    prism(&rectangle([1.5, 1.0], 3.0, 2.0))
}

#[test]
fn lengths_become_metres() {
    let inch = converted_unit(
        "LENGTHUNIT",
        "INCH",
        25.4,
        "IfcSIUnit(*,.LENGTHUNIT.,.MILLI.,.METRE.)",
    );
    let foot = converted_unit("LENGTHUNIT", "FOOT", 12.0, &inch);
    for (length, size) in [
        (METRE.replace('$', ".CENTI."), 0.01),
        (inch, 0.0254),
        (foot, 0.3048),
    ] {
        let placement = format!("IfcLocalPlacement($,{})", at([10.0, 0.0, 0.0]));
        let file = Ifc {
            length,
            placement,
            ..Ifc::of(&mapped(&brick(), &shift([0.0, 0.0, 5.0])))
        };
        let [min, max] =
            [[10.0, 0.0, 5.0], [13.0, 2.0, 6.0]].map(|corner| corner.map(|x| x * size));
        file.measure()
            .has_volume(6.0 * size * size * size)
            .has_box(min, max);
    }
}

#[test]
fn a_unit_that_cannot_be_read_is_reported() {
    let complaints = Ifc {
        length: METRE.replace('$', ".HALF."),
        ..Ifc::of(&brick())
    }
    .complaints();
    assert!(
        complaints.contains("IfcSIUnit") && complaints.contains("assumed"),
        "{complaints}"
    );
}

#[test]
fn placements_chain_from_the_outside_in() {
    let site = format!("IfcLocalPlacement($,{})", axes([100.0, 0.0, 0.0], Z, Y));
    let storey = format!("IfcLocalPlacement({site},{})", at_2d([10.0, 0.0]));
    // The reference direction is neither of length 1 nor square to the axis.
    let placement = format!(
        "IfcLocalPlacement({storey},{})",
        axes([0.0, 0.0, 5.0], X, [7.0, 2.0, 0.0])
    );
    Ifc {
        placement,
        ..Ifc::of(&brick())
    }
    .measure()
    .has_volume(6.0)
    .has_box([97.0, 10.0, 5.0], [100.0, 11.0, 7.0]);
}

#[test]
fn a_mirrored_item_still_faces_outward() {
    let [x, y, z] = [[-1.0, 0.0, 0.0], Y, Z].map(direction);
    let mirror = format!(
        "IfcCartesianTransformationOperator3D({x},{y},{},$,{z})",
        point([0.0; 3])
    );
    let measured = measure(&mapped(&brick(), &mirror));
    measured
        .has_volume(6.0)
        .has_box([-3.0, 0.0, 0.0], [0.0, 2.0, 1.0]);
    let mesh = measured.product().mesh();
    let corners = mesh
        .triangles()
        .iter()
        .map(|triangle| triangle.map(|i| mesh.points()[i as usize].coords));
    approx::assert_relative_eq!(
        corners
            .map(|[a, b, c]| a.dot(&b.cross(&c)) / 6.0)
            .sum::<f64>(),
        6.0,
        epsilon = 1e-9
    );
}

#[test]
fn mapped_items_stretch_and_nest() {
    let stretch = format!(
        "IfcCartesianTransformationOperator3DnonUniform($,$,{},2.,$,3.,4.)",
        point([1.0, 0.0, 0.0])
    );
    let turn = format!(
        "IfcCartesianTransformationOperator3D({},{},{},0.5,$)",
        direction(Y),
        direction([-1.0, 0.0, 0.0]),
        point([0.0; 3])
    );
    let stretched = mapped(&brick(), &stretch);
    measure(&stretched)
        .has_volume(144.0)
        .has_area(168.0)
        .has_box([1.0, 0.0, 0.0], [7.0, 6.0, 4.0]);
    measure(&mapped(&stretched, &turn))
        .has_volume(18.0)
        .has_box([-3.0, 0.5, 0.0], [0.0, 3.5, 2.0]);
}

fn grid_axis(curve: &str, same_sense: bool) -> String {
    format!("IfcGridAxis($,{curve},{})", flag(same_sense))
}

/// The brick at the crossing of two axes of a grid that stands at x = 100.
fn on_grid(u: &str, v: &str, offsets: [f64; 3], towards: &str) -> Ifc {
    let place = format!("IfcLocalPlacement($,{})", at([100.0, 0.0, 0.0]));
    let placement = format!(
        "IfcGridPlacement(IfcVirtualGridIntersection(({u},{v}),{}),{towards})",
        reals(&offsets)
    );
    Ifc {
        placement,
        ..Ifc::of(&brick())
    }
    .with(format!(
        "IfcGrid('0000000000000000000003',$,$,$,$,{place},$,({u}),({v}),$,$)"
    ))
}

#[test]
fn grid_offsets_go_to_the_left_of_each_axis() {
    let (along_x, along_y) = (
        polyline(&[[0.0, 5.0], [20.0, 5.0]]),
        polyline(&[[8.0, 0.0], [8.0, 20.0]]),
    );
    let (u, v) = (grid_axis(&along_x, true), grid_axis(&along_y, true));
    on_grid(&u, &v, [0.0; 3], "$")
        .measure()
        .has_box([108.0, 5.0, 0.0], [111.0, 7.0, 1.0]);
    on_grid(&u, &v, [1.0, 2.0, 3.0], "$")
        .measure()
        .has_box([106.0, 6.0, 3.0], [109.0, 8.0, 4.0]);
    on_grid(&u, &grid_axis(&along_y, false), [0.0, 2.0, 0.0], "$")
        .measure()
        .has_corner([113.0, 7.0, 0.0]);
    let further = format!("IfcVirtualGridIntersection(({u},{v}),(4.,0.))");
    for towards in [direction(Y), further] {
        on_grid(&u, &v, [0.0; 3], &towards)
            .measure()
            .has_box([106.0, 5.0, 0.0], [108.0, 8.0, 1.0]);
    }
}

#[test]
fn a_radial_grid() {
    let ring = grid_axis(
        &trimmed(
            &format!("IfcCircle({},10.)", at_2d([0.0; 2])),
            0.0,
            PI,
            true,
        ),
        true,
    );
    let spoke = grid_axis(&polyline(&[[0.0, 0.0], [0.0, 20.0]]), true);
    on_grid(&ring, &spoke, [1.0, 0.0, 0.0], "$")
        .measure()
        .has_box([97.0, 7.0, 0.0], [100.0, 9.0, 1.0]);
}

#[test]
fn an_ifc4x3_grid_placement_names_its_parent() {
    let [u, v] = [[[0.0, 5.0], [9.0, 5.0]], [[8.0, 0.0], [8.0, 9.0]]]
        .map(|ends| grid_axis(&polyline(&ends), true));
    let parent = format!("IfcLocalPlacement($,{})", at([0.0, 0.0, 7.0]));
    let placement =
        format!("IfcGridPlacement({parent},IfcVirtualGridIntersection(({u},{v}),(0.,0.)),$)");
    Ifc {
        schema: "IFC4X3_ADD2",
        placement,
        ..Ifc::of(&brick())
    }
    .measure()
    .has_box([8.0, 5.0, 7.0], [11.0, 7.0, 8.0]);
}

#[test]
fn a_reference_direction_with_no_length_counts_as_none() {
    let placement = format!("IfcLocalPlacement($,{})", axes([0.0; 3], Z, [0.0; 3]));
    Ifc {
        placement,
        ..Ifc::of(&brick())
    }
    .measure_guessing(&["default-axis"])
    .has_box([0.0; 3], [3.0, 2.0, 1.0]);
}

#[test]
fn an_operator_in_space_takes_y_for_a_second_axis_that_is_not_given() {
    let with = |x: [f64; 3]| {
        let operator = format!(
            "IfcCartesianTransformationOperator3D({},$,{},$,$)",
            direction(x),
            point([0.0; 3])
        );
        measure(&mapped(&brick(), &operator))
    };
    with([-1.0, 0.0, 0.0])
        .has_volume(6.0)
        .has_box([-3.0, 0.0, 0.0], [0.0, 2.0, 1.0]);
    // There y says nothing, and the axes are right-handed.
    with(Y).has_box([-2.0, 0.0, 0.0], [0.0, 3.0, 1.0]);
}

#[test]
fn a_placement_with_no_location_is_at_the_origin() {
    let nowhere = "IfcAxis2Placement3D($,$,$)";
    let placed = Ifc {
        placement: format!("IfcLocalPlacement(IfcLocalPlacement($,{nowhere}),{ORIGIN})"),
        ..Ifc::of(&brick())
    };
    for file in [placed, Ifc::of(&format!("IfcBlock({nowhere},3.,2.,1.)"))] {
        file.measure_guessing(&["no-location"])
            .has_box([0.0; 3], [3.0, 2.0, 1.0]);
    }
}

#[test]
fn a_world_coordinate_system_is_not_applied_in_silence() {
    let moved = format!(
        "IfcGeometricRepresentationContext($,'Model',3,1.E-05,{},$)",
        at([100.0, 0.0, 0.0])
    );
    Ifc::of(&brick())
        .with(moved)
        .measure_guessing(&["world-system"])
        .has_box([0.0; 3], [3.0, 2.0, 1.0]);
}

#[test]
fn a_second_axis_that_says_nothing_is_named() {
    let (x, origin) = (direction(X), point([0.0; 3]));
    let operator = format!("IfcCartesianTransformationOperator3D({x},{x},{origin},$,$)");
    Ifc::of(&mapped(&brick(), &operator))
        .measure_guessing(&["default-axis"])
        .has_box([0.0; 3], [3.0, 2.0, 1.0]);
}

#[test]
fn the_guesses_of_a_grid_placement_are_said() {
    let [u, v] = [[[0.0, 5.0], [9.0, 5.0]], [[8.0, 0.0], [8.0, 9.0]]]
        .map(|ends| grid_axis(&polyline(&ends), true));
    for (file, guess) in [
        (on_grid(&u, &v, [0.0; 3], &direction(Z)), "default-axis"),
        (
            on_grid(&u.replace(".T.", "$"), &v, [0.0; 3], "$"),
            "no-sense",
        ),
    ] {
        file.measure_guessing(&[guess])
            .has_corner([108.0, 5.0, 0.0]);
    }
    let mut loose = on_grid(&u, &v, [0.0; 3], "$");
    loose.others.clear();
    loose
        .measure_guessing(&["no-grid"])
        .has_corner([8.0, 5.0, 0.0]);
}
