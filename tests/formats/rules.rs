//! Each rule, broken by a small IFC file. A new rule fails here until it has one.

use brepsmith::{CheckOptions, RepairOptions, Rule, Solid};

use crate::brep::{bound, straight};
use crate::fixture::*;

type Ring = Vec<[f64; 3]>;

fn cube(low: [f64; 3], size: f64) -> Vec<Ring> {
    let solid = Solid::cuboid(low, low.map(|x| x + size)).unwrap();
    let ring = |face: brepsmith::Face| face.vertices().map(|at| at.point().into()).collect();
    solid.faces().map(ring).collect()
}

fn flipped(rings: &[Ring]) -> Vec<Ring> {
    rings
        .iter()
        .map(|ring| ring.iter().rev().copied().collect())
        .collect()
}

fn poly_bound(keyword: &str, ring: &[[f64; 3]]) -> String {
    format!(
        "{keyword}(IfcPolyLoop({}),.T.)",
        list(ring.iter().copied().map(point))
    )
}

fn poly_face(ring: &Ring) -> String {
    format!("IfcFace(({}))", poly_bound("IfcFaceOuterBound", ring))
}

fn edge_face(ring: &Ring) -> String {
    let sides = ring.iter().zip(ring.iter().cycle().skip(1));
    let edges: Vec<String> = sides.map(|(from, to)| straight(*from, *to)).collect();
    format!(
        "IfcFace(({}))",
        bound(&Vec::from_iter(edges.iter().map(|edge| (&edge[..], true))))
    )
}

fn closed(rings: &[Ring]) -> String {
    format!("IfcClosedShell({})", list(rings.iter().map(poly_face)))
}

fn solid(rings: &[Ring]) -> String {
    format!("IfcFacetedBrep({})", closed(rings))
}

fn with_void(void: &[Ring]) -> String {
    format!(
        "IfcFacetedBrepWithVoids({},({}))",
        closed(&cube([0.0; 3], 2.0)),
        closed(&flipped(void))
    )
}

fn sheet(faces: impl IntoIterator<Item = String>) -> String {
    format!("IfcShellBasedSurfaceModel((IfcOpenShell({})))", list(faces))
}

fn flat(corners: &[[f64; 2]]) -> Ring {
    corners.iter().map(|&[x, y]| [x, y, 0.0]).collect()
}

/// A square of side 4 with a hole, whose bound has a keyword.
fn holed(keyword: &str, hole: &[[f64; 2]]) -> String {
    let square = flat(&[[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]]);
    let bounds = [
        poly_bound("IfcFaceOuterBound", &square),
        poly_bound(keyword, &flat(hole)),
    ];
    sheet([format!("IfcFace({})", list(bounds))])
}

/// A cube of which so many faces are bounded by edge loops.
fn with_edge_loops(count: usize) -> String {
    let rings = cube([0.0; 3], 2.0);
    let faces = rings[..count]
        .iter()
        .map(edge_face)
        .chain(rings[count..].iter().map(poly_face));
    format!("IfcFacetedBrep(IfcClosedShell({}))", list(faces))
}

/// Five triangles on five points, each on the next three.
fn moebius_strip() -> Vec<Ring> {
    let points = [
        [0.0, 0.0, 0.0],
        [1.0, 1.0, 1.0],
        [2.0, 4.0, 8.0],
        [3.0, 9.0, 27.0],
        [4.0, 16.0, 64.0],
    ];
    (0..5)
        .map(|first| (first..first + 3).map(|i| points[i % 5]).collect())
        .collect()
}

/// An item that breaks a rule, and the other rules that this breaks too.
fn breach(rule: Rule) -> (String, &'static [Rule]) {
    use Rule::*;
    let block = cube([0.0; 3], 2.0);
    let beside = |low| solid(&[block.clone(), cube(low, 2.0)].concat());
    let face = |ring: Ring| sheet([poly_face(&ring)]);
    let hole = [[1.0, 1.0], [1.0, 2.0], [2.0, 1.0]];
    let item = match rule {
        UnreadableGeometry => "IfcFacetedBrep(#9999)".into(),
        EmptyShell => solid(&[]),
        BoundaryEdge => solid(&block[1..]),
        NonManifoldEdge => beside([2.0, 2.0, 0.0]),
        NonOrientable => {
            return (
                sheet(moebius_strip().iter().map(poly_face)),
                &[MisorientedEdge],
            );
        }
        MisorientedEdge => solid(&[&flipped(&block[..1]), &block[1..]].concat()),
        InsideOut => solid(&flipped(&block)),
        ZeroVolume => {
            return (
                solid(&[&block[..1], &flipped(&block[..1])].concat()),
                &[DuplicateFace],
            );
        }
        MisplacedVoid => with_void(&cube([5.0; 3], 1.0)),
        DuplicateFace => return (breach(ZeroVolume).0, &[ZeroVolume]),
        NonManifoldVertex => return (beside([2.0; 3]), &[EulerEquation]),
        DisconnectedShell => beside([5.0; 3]),
        EulerEquation => return (beside([2.0; 3]), &[NonManifoldVertex]),
        SelfIntersectingShell => return (beside([1.0; 3]), &[DisconnectedShell]),
        IntersectingShells => with_void(&cube([1.5, 0.5, 0.5], 1.0)),
        SelfIntersectingLoop => face(flat(&[[0.0, 0.0], [4.0, 4.0], [4.0, 0.0], [0.0, 3.0]])),
        MisplacedHole => holed("IfcFaceBound", &hole.map(|[x, y]| [x + 5.0, y])),
        MisorientedHole => holed("IfcFaceBound", &hole.map(|[x, y]| [y, x])),
        NonPlanarFace => face(vec![[0.0; 3], X, [1.0, 1.0, 0.01], Y]),
        DegenerateFace => face(flat(&[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0]])),
        DuplicatePoint => face(vec![[0.0; 3], X, X, Y]),
        DuplicateShell => format!("IfcShellBasedSurfaceModel({})", list([&closed(&block); 2])),
        MixedLoopTypes => with_edge_loops(1),
        WrongLoopType => with_edge_loops(6),
        TouchingLoops => holed("IfcFaceBound", &[[2.0, 0.0], [1.0, 1.0], [3.0, 1.0]]),
        WrongOuterBound => holed("IfcFaceOuterBound", &hole),
        OpenShellIsClosed => sheet(block.iter().map(poly_face)),
        _ => panic!("no file breaks {rule}"),
    };
    (item, &[])
}

fn broken_rules(model: &brepsmith::Model) -> Vec<Rule> {
    let report = model.check(&CheckOptions::default());
    let mut rules: Vec<Rule> = report
        .items()
        .iter()
        .flat_map(|item| item.findings())
        .map(|own| own.rule())
        .collect();
    rules.dedup();
    rules
}

#[test]
fn each_rule_fires_on_its_own_fault() {
    for &rule in Rule::ALL {
        let (item, others) = breach(rule);
        let mut expected = [&[rule], others].concat();
        expected.sort();
        assert_eq!(broken_rules(&Ifc::of(&item).model()), expected, "{rule}");
    }
}

#[test]
fn none_fires_on_what_those_faults_were_made_of() {
    let hole = holed("IfcFaceBound", &[[1.0, 1.0], [1.0, 2.0], [2.0, 1.0]]);
    for item in [with_edge_loops(0), with_void(&cube([0.5; 3], 1.0)), hole] {
        assert_eq!(broken_rules(&Ifc::of(&item).model()), []);
    }
}

#[test]
fn repair_writes_edge_loops_again_as_poly_loops() {
    for count in [1, 6] {
        let mut model = Ifc::of(&with_edge_loops(count)).model();
        model.repair(&RepairOptions::default()).unwrap();
        assert_eq!(broken_rules(&model), []);
    }
}

#[test]
fn each_rule_reads_back_from_its_name() {
    for &rule in Rule::ALL {
        assert_eq!(rule.to_string().parse(), Ok(rule));
    }
    assert_eq!(format!("[{:>12}]", Rule::InsideOut), "[  inside-out]");
    assert!("InsideOut".parse::<Rule>().is_err());
}

#[test]
fn a_loop_or_a_face_that_nothing_uses_is_checked_too() {
    let ring = vec![[0.0; 3], [1.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    let poly_loop =
        |ring: &[[f64; 3]]| format!("IfcPolyLoop({})", list(ring.iter().copied().map(point)));
    let with = |stray: String| {
        Ifc::of(&format!("IfcFacetedBrep({})", closed(&cube([5.0; 3], 1.0)))).with(stray)
    };
    for (stray, kind) in [
        (poly_loop(&ring), "IfcPolyLoop"),
        (poly_bound("IfcFaceBound", &ring), "IfcFaceBound"),
        (poly_face(&ring), "IfcFace"),
    ] {
        let file = with(stray);
        let report = file.model().check(&CheckOptions::default());
        let found: Vec<_> = report
            .findings()
            .map(|(item, finding)| (item.type_name(), finding.rule()))
            .collect();
        assert_eq!(found, [(kind, Rule::DuplicatePoint)]);
        let (repair, text) = file.repaired();
        assert!(!repair.has_errors() && repair.items()[0].removed());
        assert_eq!(text, with(String::new()).text());
    }
    let lone = Ifc::of(&poly_face(&ring));
    let (repair, text) = lone.repaired();
    assert!(list(repair.diagnostics()).contains("in use but in no shell") && text == lone.text());
    let sound = with(poly_loop(&[ring[0], ring[1], ring[3]]));
    assert_eq!(
        sound.model().check(&CheckOptions::default()).items().len(),
        1
    );
}
