//! How large each finding is.

use brepsmith_kernel::*;

use crate::shapes::*;

#[test]
fn each_kind_of_fault_is_measured() {
    let moved = |by: f64| {
        [
            vec![mapped(&cube()[0], |ring| {
                ring.iter().map(|p| p - Vector::z() * by).collect()
            })],
            cube()[1..].to_vec(),
        ]
        .concat()
    };
    let bow_tie = Polygon::from([
        [0.0, 0.0, 0.0],
        [3.0, 3.0, 0.0],
        [3.0, -1.0, 0.0],
        [0.0, 1.0, 0.0],
    ]);
    let fin = Polygon::from([[0.0; 3], [2.0, 0.0, 0.0], [0.0, -1.0, 0.0]]);
    let cases = [
        (
            cube()[1..].to_vec(),
            Rule::BoundaryEdge,
            Size::Area(4.0),
            true,
        ),
        (moved(1e-6), Rule::BoundaryEdge, Size::Gap(1e-6), false),
        (moved(1e-3), Rule::BoundaryEdge, Size::Gap(1e-3), true),
        (
            [vec![flipped(&cube()[0])], cube()[1..].to_vec()].concat(),
            Rule::MisorientedEdge,
            Size::Area(4.0),
            true,
        ),
        (inverted(cube()), Rule::InsideOut, Size::Area(24.0), true),
        (
            [cube(), vec![fin]].concat(),
            Rule::NonManifoldEdge,
            Size::Area(1.0),
            true,
        ),
        (
            [cube(), cube_at([2.0, 2.0, 0.0], 2.0)].concat(),
            Rule::NonManifoldEdge,
            Size::Gap(0.0),
            false,
        ),
        (
            [cube(), cube_at([0.5, 0.7, 1.9], 1.0)].concat(),
            Rule::SelfIntersectingShell,
            Size::Depth(0.1),
            true,
        ),
        (
            [cube(), cube_at([0.5, 0.7, 2.0], 1.0)].concat(),
            Rule::SelfIntersectingShell,
            Size::Area(1.0),
            true,
        ),
        (
            vec![bow_tie],
            Rule::SelfIntersectingLoop,
            Size::Area(0.3),
            true,
        ),
    ];
    for (faces, rule, wanted, changes_shape) in cases {
        let findings = shell(faces).check(Closure::Closed, &CheckOptions::default());
        let size = findings
            .iter()
            .find(|finding| finding.rule() == rule)
            .and_then(Finding::size)
            .unwrap();
        assert!(
            size.kind() == wanted.kind() && (size.value() - wanted.value()).abs() < 1e-12,
            "{rule}: {size:?}"
        );
        assert_eq!(rule.changes_shape(Some(size)), changes_shape, "{rule}");
    }
}

#[test]
fn a_size_prints_in_a_unit_that_suits_it() {
    let sizes = [
        Size::Gap(1e-8),
        Size::Depth(0.0123456),
        Size::Area(4.0),
        Size::Area(2.5e-5),
    ];
    assert_eq!(
        sizes.map(|size| size.to_string()),
        ["gap 0.01 µm", "depth 12.3 mm", "area 4 m²", "area 25 mm²"]
    );
}
