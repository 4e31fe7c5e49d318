//! Curves, surfaces and trimmed faces, as a CAD caller builds them.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use approx::assert_relative_eq;
use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

fn fine() -> Resolution {
    Resolution::new(1e-3, 0.05).unwrap()
}

fn circle(radius: f64, z: f64) -> Curve {
    Curve::ellipse([0.0, 0.0, z], Vector::x() * radius, Vector::y() * radius).unwrap()
}

/// A quarter of the unit circle, from x to y.
fn quarter() -> [([f64; 3], f64); 3] {
    [
        ([1.0, 0.0, 0.0], 1.0),
        ([1.0, 1.0, 0.0], FRAC_1_SQRT_2),
        ([0.0, 1.0, 0.0], 1.0),
    ]
}

const QUADRATIC: [f64; 6] = [0.0, 0.0, 0.0, 1.0, 1.0, 1.0];

/// The loop of a whole circle about the z axis of a frame, counter-clockwise or not.
fn rim(
    builder: &mut ShellBuilder,
    frame: &Transform,
    radius: f64,
    z: f64,
    forward: bool,
) -> Vec<usize> {
    let start = frame * Point::new(radius, 0.0, z);
    let mut rim = builder
        .add_edge(&circle(radius, z).transformed(frame), start, start, forward)
        .unwrap();
    assert_eq!(rim.pop(), rim.first().copied());
    rim
}

fn backward(ring: &[usize]) -> Vec<usize> {
    ring.iter().rev().copied().collect()
}

#[track_caller]
fn assert_solid(builder: ShellBuilder, genus: usize, volume: f64) {
    let solid = Solid::try_from(builder.build()).unwrap();
    assert_eq!(solid.outer().genus(), Some(genus));
    assert_relative_eq!(solid.volume(), volume, max_relative = 2e-3);
}

#[test]
fn a_nurbs_arc_is_a_circle_and_its_samples_meet_the_resolution() {
    let arc = Curve::nurbs(2, QUADRATIC, quarter()).unwrap();
    assert_relative_eq!(arc.point(0.3).coords.norm(), 1.0, epsilon = 1e-15);
    assert_relative_eq!(
        arc.tangent(0.5).unwrap(),
        Vector::new(-1.0, 1.0, 0.0).normalize(),
        epsilon = 1e-8
    );
    assert_relative_eq!(
        arc.nearest_parameter([3.0, 3.0, 1.0], &fine()).unwrap(),
        0.5,
        epsilon = 1e-6
    );
    let points = arc.sample(&Resolution::new(1e-4, 1.0).unwrap()).unwrap();
    let sag = |ends: &[Point]| 1.0 - nalgebra::center(&ends[0], &ends[1]).coords.norm();
    assert!(points.windows(2).map(sag).all(|sag| sag <= 1.01e-4) && points.len() < 150);
}

#[test]
fn trimming_follows_a_closed_curve_either_way_and_in_its_own_unit() {
    let by_degrees = circle(1.0, 0.0).with_parameter_unit(PI / 180.0).unwrap();
    for (forward, middle) in [(true, [1.0, 0.0, 0.0]), (false, [-1.0, 0.0, 0.0])] {
        let arc = by_degrees.trimmed(270.0, 90.0, forward).unwrap();
        assert_relative_eq!(arc.range()[1], 180.0, epsilon = 1e-9);
        assert_relative_eq!(arc.point(90.0), middle.into(), epsilon = 1e-12);
    }
    let line = Curve::line([0.0; 3], Vector::x()).unwrap();
    assert_eq!(line.trimmed(2.0, 2.0, true).unwrap_err(), Error::NoLength);
}

#[test]
fn joined_curves_keep_their_corners_once() {
    let arc = Curve::arc([1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0]).unwrap();
    let chord = Curve::polyline([[-1.0, 0.0, 0.0], [1.0, 0.0, 0.0]]).unwrap();
    let (count, whole) = (
        arc.sample(&fine()).unwrap().len(),
        Curve::joined([arc, chord]).unwrap(),
    );
    assert!(whole.is_closed());
    assert_eq!(whole.sample(&fine()).unwrap().len(), count + 1);
}

#[test]
fn surfaces_have_the_parameters_that_they_state() {
    let frame = Transform::identity();
    let rows = quarter().map(|([x, y, _], weight)| [([x, y, 0.0], weight), ([x, y, 4.0], weight)]);
    let nurbs = Surface::nurbs([2, 1], [QUADRATIC.to_vec(), vec![0.0, 0.0, 1.0, 1.0]], rows);
    for (surface, [u, v], expected) in [
        (
            Surface::cylinder(&frame, 2.0),
            [PI / 2.0, 3.0],
            [0.0, 2.0, 3.0],
        ),
        (
            Surface::sphere(&frame, 2.0),
            [PI, PI / 2.0],
            [-2.0, 0.0, 0.0],
        ),
        (
            Surface::torus(&frame, 3.0, 1.0),
            [PI / 2.0, PI / 2.0],
            [0.0, 3.0, 1.0],
        ),
        (
            Surface::extruded(circle(1.0, 0.0), [0.0, 0.0, 5.0]),
            [PI, 2.0],
            [-1.0, 0.0, 2.0],
        ),
        (nurbs, [0.5, 0.25], [FRAC_1_SQRT_2, FRAC_1_SQRT_2, 1.0]),
    ] {
        assert_relative_eq!(
            surface.unwrap().point(u, v),
            expected.into(),
            epsilon = 1e-12
        );
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn a_bored_cylinder_and_a_whole_torus_are_watertight_anywhere(frame in motion()) {
        let mut builder = ShellBuilder::new(fine());
        let mut lids = [Vec::new(), Vec::new()];
        for (radius, is_bore) in [(2.0, false), (1.0, true)] {
            let low = rim(&mut builder, &frame, radius, 0.0, !is_bore);
            let high = rim(&mut builder, &frame, radius, 3.0, is_bore);
            lids[0].push(backward(&low));
            lids[1].push(backward(&high));
            let surface = Surface::cylinder(&frame, radius).unwrap();
            let face = TrimmedFace::new(&surface).with_loop(low).with_loop(high);
            builder.add_trimmed_face(if is_bore { face.reversed() } else { face }, 0).unwrap();
        }
        lids.iter().for_each(|loops| builder.add_face(loops, 1).unwrap());
        assert_solid(builder, 1, 9.0 * PI);

        let (mut builder, torus) = (ShellBuilder::new(fine()), Surface::torus(&frame, 3.0, 1.0));
        builder.add_trimmed_face(TrimmedFace::new(&torus.unwrap()), 0).unwrap();
        assert_solid(builder, 1, 3.0 * TAU * PI);
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_numbers_cause_a_panic_or_a_point_that_is_not_finite(
        [a, b, c, d, e] in prop::array::uniform5(prop::sample::select(
            &[0.0, 1.0, -1.0, 2.5, 7.0, 1e-300, 1e29, f64::MAX, f64::INFINITY, f64::NAN][..],
        )),
        forward: bool,
    ) {
        let resolution = Resolution::default().with_max_samples(2000);
        let curves = [
            Curve::line([a, 0.0, 0.0], [b, c, 0.0]),
            Curve::ellipse([0.0; 3], [a, 0.0, 0.0], [b, c, 0.0]),
            Curve::arc([a, 0.0, 0.0], [0.0, b, 0.0], [c, 1.0, 0.0]),
            Curve::nurbs(1, [a, a, b, b], [([c, 0.0, 0.0], 1.0), ([0.0, 1.0, 0.0], d)]),
        ];
        let scale = nalgebra::Scale3::new(e, 1.0, 1.0).to_homogeneous();
        let variants = |curve: Curve| {
            let scaled = curve.clone().transformed(&Transform::from_matrix_unchecked(scale));
            let in_unit = curve.clone().with_parameter_unit(e);
            [curve.trimmed(d, e, forward), in_unit, Ok(scaled), Ok(curve.reversed())]
        };
        for curve in curves.into_iter().flatten().flat_map(variants).flatten() {
            let mut builder = ShellBuilder::new(resolution);
            let edge = builder.add_edge(&curve, curve.point(d), curve.point(e), forward);
            let surfaces = [
                Surface::revolved(curve.clone(), [0.0; 3], [0.0, 1.0, e]),
                Surface::extruded(curve.clone(), [0.0, d, 1.0]),
            ];
            for surface in surfaces.iter().flatten() {
                let face = TrimmedFace::new(surface).with_loop(edge.clone().unwrap_or_default());
                _ = builder.add_trimmed_face(face, 0);
            }
            let (shell, points) = (builder.build(), curve.sample(&resolution).unwrap_or_default());
            let mut all = shell.vertices().map(|vertex| vertex.point()).chain(points);
            prop_assert!(all.all(|point| point.iter().all(|x| x.is_finite())));
        }
    }
}

#[test]
fn a_call_that_is_refused_says_why_and_adds_no_face() {
    let (mut builder, frame) = (ShellBuilder::default(), Transform::identity());
    let ring = rim(&mut builder, &frame, 1.0, 0.0, true);
    let wide = Surface::cylinder(&frame, 5.0).unwrap();
    assert_eq!(
        builder.add_trimmed_face(TrimmedFace::new(&wide).with_loop(ring.clone()), 0),
        Err(Error::OffSurface)
    );
    assert!(matches!(
        builder.add_face(&[ring.clone(), vec![0, 1, 999]], 0),
        Err(Error::IndexOutOfRange { index: 999, .. })
    ));
    assert!(matches!(
        builder.add_face(&[ring, Vec::new()], 0),
        Err(Error::EmptyLoop { .. })
    ));
    assert!(matches!(
        builder.add_vertex([f64::NAN; 3]),
        Err(Error::BadPoint(_))
    ));
    assert_eq!(builder.build().faces().len(), 0);

    let stretched =
        Transform::from_matrix_unchecked(nalgebra::Scale3::new(2.0, 1.0, 1.0).to_homogeneous());
    assert!(Surface::sphere(&stretched, 1.0).is_err() && Surface::sphere(&frame, -1.0).is_err());
    assert!(Curve::nurbs(2, [0.0, 1.0], quarter()).is_err());
}

#[test]
fn only_a_gap_that_is_stated_joins_the_copies_of_an_edge() {
    for (mut builder, is_closed) in [
        (ShellBuilder::default(), false),
        (ShellBuilder::default().with_gap(1e-6), true),
    ] {
        for face in cube() {
            let ring: Result<Vec<_>, _> = face
                .outline()
                .iter()
                .map(|point| builder.add_vertex(*point))
                .collect();
            builder.add_face(&[ring.unwrap()], 0).unwrap();
        }
        assert_eq!(builder.build().is_watertight(), is_closed);
    }
}

#[test]
fn an_edge_has_no_side_without_length() {
    let [first, corner, last] = quarter();
    // Its first and last spans stand still.
    let controls = [first, first, first, corner, last, last, last];
    let knots = [0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 3.0];
    let padded = Curve::nurbs(2, knots, controls).unwrap();
    let bare = Curve::nurbs(2, QUADRATIC, quarter()).unwrap();
    let mut builder = ShellBuilder::new(fine()).with_gap(1e-4);
    let mut count = |curve: &Curve, end: [f64; 3]| {
        let vertices = builder.add_edge(curve, first.0, end, true);
        vertices.unwrap().len()
    };
    assert_eq!(count(&padded, last.0), count(&bare, last.0));

    // A short arc gets a middle, unless it is as short as a gap.
    for (angle, points) in [(1e-2f64, 3), (1e-4, 2)] {
        let end = [angle.cos(), angle.sin(), 0.0];
        assert_eq!(count(&circle(1.0, 0.0), end), points);
    }
}
