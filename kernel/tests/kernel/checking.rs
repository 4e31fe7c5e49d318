use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

/// A cube whose top is a pyramid with its apex at this height.
fn roofed(apex: f64) -> Vec<Polygon> {
    let mut faces = cube();
    let top = faces.remove(1);
    faces.extend((0..4).map(|i| {
        Polygon::new([
            top.outline()[i],
            top.outline()[(i + 1) % 4],
            [1.0, 1.0, apex].into(),
        ])
    }));
    faces
}

fn rectangle(x: [f64; 2], y: [f64; 2]) -> [[f64; 3]; 4] {
    [
        [x[0], y[0], 0.0],
        [x[1], y[0], 0.0],
        [x[1], y[1], 0.0],
        [x[0], y[1], 0.0],
    ]
}

fn found(faces: &[Polygon], closure: Closure, place: &Transform) -> Vec<Rule> {
    let mut shell = shell(faces.to_vec());
    shell.transform(place).unwrap();
    rules(&shell.check(closure, &CheckOptions::default()))
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn each_fault_of_a_closed_shell_is_one_finding(place in motion()) {
        use Rule::*;
        let cases: [(Vec<Polygon>, &[Rule]); 13] = [
            (plate(3).outer().to_polygons(), &[]),
            (roofed(0.5), &[]),
            (cuboid([0.0; 3], [2.0, 2.0, 1e-4]).outer().to_polygons(), &[]),
            ([cube(), inverted(cube_at([0.5; 3], 1.0))].concat(), &[]),
            (vec![], &[EmptyShell]),
            (Solid::cylinder(1.0, 1.0, &Resolution::default()).unwrap().outer().to_polygons()[1..].to_vec(), &[BoundaryEdge]),
            ([vec![flipped(&cube()[0])], cube()[1..].to_vec()].concat(), &[MisorientedEdge]),
            (inverted(cube()), &[InsideOut]),
            ([cube(), cube_at([2.0, 2.0, 0.0], 2.0)].concat(), &[NonManifoldEdge]),
            ([cube(), cube_at([2.0; 3], 2.0)].concat(), &[NonManifoldVertex, EulerEquation]),
            (vec![cube()[0].clone(), flipped(&cube()[0])], &[ZeroVolume, DuplicateFace]),
            (roofed(-1.0), &[SelfIntersectingShell]),
            (roofed(0.0), &[SelfIntersectingShell]),
        ];
        for (i, (faces, expected)) in cases.iter().enumerate() {
            prop_assert_eq!((i, found(faces, Closure::Closed, &place)), (i, expected.to_vec()));
        }
    }

    #[test]
    fn each_fault_of_an_open_shell_is_one_finding(place in motion()) {
        use Rule::*;
        let square = rectangle([0.0, 4.0], [0.0, 4.0]);
        let holed = |hole: [[f64; 3]; 4]| vec![Polygon::new(square).with_hole(hole)];
        let [a, b, c, d] = square;
        let cases: [(Vec<Polygon>, &[Rule]); 13] = [
            (holed(rectangle([2.0, 1.0], [1.0, 2.0])), &[]),
            (holed(rectangle([1.0, 2.0], [1.0, 2.0])), &[MisorientedHole]),
            (holed(rectangle([6.0, 5.0], [1.0, 2.0])), &[MisplacedHole]),
            (holed(rectangle([5.0, 3.0], [1.0, 2.0])), &[MisplacedHole]),
            (holed([[2.0, 0.0, 0.0], [1.0, 1.0, 0.0], [2.0, 2.0, 0.0], [3.0, 1.0, 0.0]]), &[TouchingLoops]),
            (vec![[a, c, b, d].into()], &[SelfIntersectingLoop]),
            (vec![[a, b, b, c].into()], &[DuplicatePoint]),
            (vec![[a, b, c, [0.0, 4.0, 0.001]].into()], &[NonPlanarFace]),
            (vec![[a, b, [2.0, 0.0, 0.0]].into()], &[DegenerateFace]),
            (moebius(), &[NonOrientable, MisorientedEdge]),
            (cube(), &[OpenShellIsClosed]),
            // Folded flat about their shared edge, and crossing from a shared vertex.
            (vec![square.into(), [b, a, [2.0, 1.0, 0.0]].into()], &[SelfIntersectingShell]),
            (vec![square.into(), [a, [2.0, 1.0, 1.0], [2.0, 1.0, -1.0]].into()], &[NonManifoldVertex, EulerEquation, SelfIntersectingShell]),
        ];
        for (i, (faces, expected)) in cases.iter().enumerate() {
            prop_assert_eq!((i, found(faces, Closure::Open, &place)), (i, expected.to_vec()));
        }
    }

    #[test]
    fn voids_must_be_inside_and_apart(place in motion()) {
        let closed = |faces| ClosedShell::try_from(shell(faces)).unwrap();
        let with_voids = |voids: &[([f64; 3], f64)]| {
            let solid = Solid::new(closed(cube()), voids.iter().map(|&(low, size)| closed(inverted(cube_at(low, size)))));
            rules(&solid.unwrap().transformed(&place).unwrap().check(&CheckOptions::default()))
        };
        prop_assert_eq!(with_voids(&[([0.5; 3], 1.0)]), []);
        prop_assert_eq!(with_voids(&[([5.0; 3], 1.0)]), [Rule::MisplacedVoid]);
        prop_assert_eq!(with_voids(&[([0.5; 3], 1.0), ([0.75; 3], 0.5)]), [Rule::MisplacedVoid]);
        prop_assert_eq!(with_voids(&[([1.5, 0.5, 0.5], 1.0)]), [Rule::IntersectingShells]);
    }
}

#[test]
fn shells_of_a_surface_model_may_share_faces_but_not_cross() {
    let check = |other: [f64; 3]| {
        rules(
            &SurfaceModel::new([shell(cube()), shell(cube_at(other, 2.0))])
                .check(&CheckOptions::default()),
        )
    };
    assert_eq!(
        (
            check([2.0, 0.0, 0.0]),
            check([2.0, 2.0, 0.0]),
            check([1.0; 3])
        ),
        (vec![], vec![], vec![Rule::IntersectingShells])
    );
    assert_eq!(
        rules(
            &SurfaceModel::new([shell([cube(), cube_at([5.0; 3], 1.0)].concat())])
                .check(&CheckOptions::default())
        ),
        [Rule::DisconnectedShell]
    );
}

#[test]
fn findings_name_their_elements_and_obey_the_options() {
    let lidless = shell(cube()[1..].to_vec());
    let [hole] = &lidless.check(Closure::Closed, &CheckOptions::default())[..] else {
        panic!("one finding")
    };
    assert_eq!(
        (hole.message(), hole.elements().len(), hole.at().z),
        ("the shell has a hole of 4 edges", 4, 0.0)
    );
    assert!(hole.elements().iter().all(
        |(_, element)| matches!(element, Element::Edge(key) if lidless.edge(*key).unwrap().kind() == EdgeKind::Boundary)
    ));
    assert_eq!(
        lidless.check(
            Closure::Closed,
            &CheckOptions::default().ignoring([Rule::BoundaryEdge])
        ),
        []
    );
    let warped = shell([[
        [0.0, 0.0, 0.0],
        [1.0, 0.0, 0.0],
        [1.0, 1.0, 0.0],
        [0.0, 1.0, 0.001],
    ]]);
    assert_eq!(
        warped.check(Closure::Open, &CheckOptions::default().with_tolerance(0.01)),
        []
    );
}
