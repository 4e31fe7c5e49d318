use approx::assert_relative_eq;
use brepsmith_kernel::*;

use crate::shapes::*;

fn level(z: f64) -> Plane {
    Plane::horizontal(z).unwrap()
}

fn signed_area(ring: &[Point2]) -> f64 {
    ring.iter()
        .zip(ring.iter().cycle().skip(1))
        .map(|(a, b)| a.coords.perp(&b.coords) / 2.0)
        .sum()
}

#[test]
fn slices_through_faces_and_between_them_have_their_holes() {
    let slices = plate(2).slices(&level(0.0), &[1.0, -0.5, 0.5, 0.0, 1.5]);
    assert_eq!(
        slices.iter().map(Section::area).collect::<Vec<_>>(),
        [13.0, 0.0, 13.0, 13.0, 0.0]
    );
    for slice in [0, 2, 3].map(|i| &slices[i]) {
        let [region] = slice.regions() else {
            panic!("one region")
        };
        assert_eq!(
            (
                region.outline().len(),
                region.holes().map(<[_]>::len).collect::<Vec<_>>()
            ),
            (4, vec![4, 4])
        );
        assert!(
            signed_area(region.outline()) > 0.0
                && region.holes().all(|hole| signed_area(hole) < 0.0)
        );
    }
}

#[test]
fn a_plane_on_a_step_gives_the_whole_tread() {
    let steps = cuboid([0.0; 3], [2.0, 1.0, 1.0])
        .union(&cuboid([0.0; 3], [1.0, 1.0, 2.0]))
        .unwrap()
        .remove(0);
    let section = steps.section(&level(1.0));
    assert_eq!(
        (
            section.area(),
            section.regions().len(),
            section.open_paths().len()
        ),
        (2.0, 1, 0)
    );
}

#[test]
fn planes_through_edges_and_vertices_close() {
    let cube = cuboid([0.0; 3], [1.0; 3]);
    let area = |origin: [f64; 3], normal: [f64; 3]| {
        cube.section(&Plane::new(origin, normal).unwrap()).area()
    };
    assert_relative_eq!(
        area([0.0; 3], [1.0, -1.0, 0.0]),
        2f64.sqrt(),
        max_relative = 1e-14
    );
    assert_relative_eq!(
        area([1.0, 0.0, 0.0], [1.0; 3]),
        3f64.sqrt() / 2.0,
        max_relative = 1e-14
    );
    assert_eq!(
        (area([0.0; 3], [1.0; 3]), area([0.0; 3], [1.0, 1.0, 0.0])),
        (0.0, 0.0)
    );
}

#[test]
fn an_island_in_a_cavity_is_a_region_and_a_gap_is_an_open_path() {
    let nested = shell(
        [
            cube_at([0.0; 3], 6.0),
            inverted(cube_at([1.0; 3], 4.0)),
            cube_at([2.0; 3], 2.0),
        ]
        .concat(),
    )
    .section(&level(3.0));
    assert_eq!((nested.regions().len(), nested.area()), (2, 24.0));
    let open = shell(cube()[..5].to_vec()).section(&level(1.0));
    assert_eq!(
        (
            open.regions().len(),
            open.open_paths().map(<[_]>::len).collect::<Vec<_>>()
        ),
        (0, vec![4])
    );
}
