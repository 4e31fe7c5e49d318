use approx::assert_relative_eq;
use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

fn keeps_its_edges(shell: &Shell) -> bool {
    mesh_boundary(&shell.triangulate())
        == surplus(
            shell
                .half_edges()
                .map(|half| [half.origin().point(), half.target().point()]),
        )
}

fn flat(points: &[[f64; 2]]) -> Vec<[f64; 3]> {
    points.iter().map(|&[x, y]| [x, y, 0.0]).collect()
}

proptest! {
    #![proptest_config(seeded(400))]

    /// The loops cross, repeat points and leave their planes; each face is closed by its own mirror
    /// image.
    #[test]
    fn any_closed_soup_gives_a_watertight_mesh(polygons in soup(), place in motion()) {
        for face in polygons {
            let mut pillow = shell([face.clone(), flipped(&face)]);
            pillow.transform(&place).unwrap();
            prop_assert!(!pillow.is_watertight() || mesh_boundary(&pillow.triangulate()).is_empty());
            prop_assert!(keeps_its_edges(&shell([face.outline().to_vec()])));
        }
    }

    #[test]
    fn a_star_is_covered_exactly(radii in prop::collection::vec(0.2..3.0f64, 4..150), place in motion()) {
        let angle = |i: usize| std::f64::consts::TAU * i as f64 / radii.len() as f64;
        let corners = radii.iter().enumerate().map(|(i, r)| place * Point::new(r * angle(i).cos(), r * angle(i).sin(), 0.0));
        let star = shell([Polygon::new(corners)]);
        prop_assert!(keeps_its_edges(&star));
        prop_assert!((star.triangulate().area() / star.area() - 1.0).abs() < 1e-10);
    }

    #[test]
    fn aligned_windows_lose_no_edge(holes in 1..30usize, place in motion()) {
        let solid = plate(holes).transformed(&place).unwrap();
        let mesh = solid.triangulate();
        prop_assert!(mesh_boundary(&mesh).is_empty());
        prop_assert!((mesh.area() / solid.area() - 1.0).abs() < 1e-10);
    }

    /// Squares meet at their corners, and diamonds touch the outline with their tips. Each has
    /// corners of its own, so the loops cross a little or miss each other by a little.
    #[test]
    fn loops_that_touch_but_for_rounding_get_no_folded_triangles(
        squares in prop::collection::btree_set(0..8u8, 2..8),
        diamonds in prop::collection::btree_set(0..4u8, 0..4),
        errors in prop::collection::vec(-1.0..1.0f64, 96),
        digits in 7..17i32,
        place in motion(),
    ) {
        let mut errors = errors.iter().map(|error| error * 10f64.powi(-digits));
        let mut rounded = |[x, y]: [f64; 2]| place * Point::new(x + errors.next().unwrap(), y + errors.next().unwrap(), 0.0);
        let mut face = Polygon::new([[0.0, 0.0], [6.0, 0.0], [6.0, 7.0], [0.0, 7.0]].map(&mut rounded));
        for &cell in &squares {
            let (x, y) = (f64::from(1 + cell % 2 * 2 + cell / 2 % 2), f64::from(2 + cell / 2));
            face = face.with_hole([[x, y], [x, y + 1.0], [x + 1.0, y + 1.0], [x + 1.0, y]].map(&mut rounded));
        }
        for x in diamonds.iter().map(|&cell| f64::from(1 + cell)) {
            face = face.with_hole([[x, 0.5], [x + 0.5, 1.0], [x + 1.0, 0.5], [x + 0.5, 0.0]].map(&mut rounded));
        }
        let (face, area) = (shell([face]), 42.0 - squares.len() as f64 - diamonds.len() as f64 / 2.0);
        prop_assert!(keeps_its_edges(&face));
        prop_assert!((face.triangulate().area() - area).abs() < 1e-4, "{} is not {area}", face.triangulate().area());
    }
}

#[test]
fn a_long_round_or_jagged_loop_is_covered_exactly() {
    const COUNT: usize = 6000;
    for depth in [0.0, 20.0] {
        let corner = |i: usize| {
            let angle = std::f64::consts::TAU * i as f64 / COUNT as f64;
            let radius = 100.0 - depth * (i % 2) as f64;
            [radius * angle.cos(), radius * angle.sin(), 0.0]
        };
        // One corner at the centre keeps the round one from being convex.
        let face = shell([Polygon::new((0..COUNT - 9).map(corner).chain([[0.0; 3]]))]);
        let mesh = face.triangulate();
        assert!(keeps_its_edges(&face));
        assert_eq!(mesh.triangles().len(), COUNT - 10);
        assert_relative_eq!(mesh.area(), face.area(), max_relative = 1e-10);
    }
}

#[test]
fn a_long_row_of_holes_is_covered_exactly() {
    for angle in [0.0, 0.6, std::f64::consts::FRAC_PI_2] {
        let turn = nalgebra::convert(nalgebra::Rotation3::new(Vector::z() * angle));
        let solid = plate(600).transformed(&turn).unwrap();
        let mesh = solid.triangulate();
        assert!(mesh_boundary(&mesh).is_empty());
        assert_relative_eq!(mesh.area(), solid.area(), max_relative = 1e-10);
        assert_eq!(solid.check(&CheckOptions::default()), []);
    }
}

#[test]
fn awkward_faces_have_their_true_area() {
    let (square, hole) = (
        flat(&[[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]]),
        flat(&[[1.0, 1.0], [1.0, 2.0], [2.0, 2.0], [2.0, 1.0]]),
    );
    let keyhole = [&square[..], &square[..1], &hole, &hole[..1]].concat();
    let faces = [
        (Polygon::new(keyhole), 15.0),
        (Polygon::new(hole.clone()).with_hole(square.clone()), 15.0),
        (
            Polygon::new(square.clone()).with_hole(hole.iter().rev().copied()),
            15.0,
        ),
        (
            Polygon::new(square).with_hole(flat(&[[1.0, 0.0], [1.0, 2.0], [2.0, 2.0], [2.0, 0.0]])),
            14.0,
        ),
        (
            Polygon::new(flat(&[
                [0.0, 0.0],
                [1.0, 0.0],
                [2.0, 0.0],
                [2.0, 1.0],
                [0.0, 1.0],
            ])),
            2.0,
        ),
        (
            Polygon::new(flat(&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]])),
            4.0,
        ),
    ];
    for (face, area) in &faces[..5] {
        assert_relative_eq!(
            shell([face.clone()]).triangulate().area(),
            area,
            max_relative = 1e-12
        );
    }
    let bow_tie = shell([faces[5].0.clone()]);
    assert!(keeps_its_edges(&bow_tie) && bow_tie.triangulate().area() <= faces[5].1);
}

#[test]
fn curves_shade_smooth_and_flat_faces_flat() {
    let shaded = |solid: &Solid| {
        let mut mesh = internal::rounding::ShadedMesh::default();
        mesh.add(solid.outer(), Vector::zeros(), 0.02);
        mesh
    };
    let bar = Solid::cylinder(0.1, 1.0, &Resolution::default()).unwrap();
    let mesh = shaded(&bar);
    assert_eq!(mesh.vertices.len(), 2 * bar.outer().vertices().len());
    for vertex in mesh.vertices {
        let [point, normal] = vertex.map(|row| Vector::from(row.map(f64::from)));
        assert!(
            normal.z.abs() > 0.999_999 || (normal - point.xy().normalize().push(0.0)).norm() < 1e-6
        );
    }
    let gable = Profile::new([[-5.0, 0.0], [5.0, 0.0], [0.0, 0.5]]).unwrap();
    let roof = Solid::extrude(&gable, [0.0, 0.0, 8.0]).unwrap();
    assert_eq!(
        shaded(&roof).vertices.len(),
        roof.outer().half_edges().len()
    );
}
