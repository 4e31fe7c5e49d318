use brepsmith_kernel::*;
use proptest::prelude::*;

use crate::shapes::*;

type Corners = Vec<[u64; 3]>;

/// The faces as coordinates, whatever their keys, their order and where their loops start.
fn picture(shell: &Shell) -> Vec<(Corners, Vec<Corners>)> {
    let corners = |ring: Loop| {
        let points: Corners = ring
            .points()
            .map(|point| <[f64; 3]>::from(point).map(f64::to_bits))
            .collect();
        (0..points.len())
            .map(|i| [&points[i..], &points[..i]].concat())
            .min()
            .unwrap()
    };
    let face = |face: Face| {
        let mut holes: Vec<Corners> = face.inner_loops().map(corners).collect();
        holes.sort();
        (corners(face.outer_loop()), holes)
    };
    let mut faces: Vec<_> = shell.faces().map(face).collect();
    faces.sort();
    faces
}

type Undo = Box<dyn FnOnce(&mut Shell) -> Result<(), Error>>;

fn undo<T>(inverse: impl FnOnce(&mut Shell) -> Result<T, Error> + 'static) -> Option<Undo> {
    Some(Box::new(|shell| inverse(shell).map(drop)))
}

/// Tries one edit on elements picked by two numbers. Returns its inverse if it has one, and its
/// change to the Euler characteristic.
fn edit(
    shell: &mut Shell,
    kind: u8,
    [i, j]: [usize; 2],
    point: Point,
) -> Result<(Option<Undo>, i64), Error> {
    let half = shell
        .half_edges()
        .nth(i % shell.half_edges().len())
        .unwrap();
    fn pick<T>(all: impl Iterator<Item = T> + Clone, j: usize) -> T {
        all.clone().nth(j % all.count()).unwrap()
    }
    let (a, face, ring) = (half.key(), half.face().key(), half.loop_().key());
    let (in_face, at_vertex) = (
        pick(half.face().half_edges(), j).key(),
        pick(half.origin().half_edges(), j).key(),
    );
    let (edge, vertex, other) = (
        half.edge().map(Edge::key).unwrap_or_default(),
        half.origin().key(),
        pick(shell.faces(), j).key(),
    );
    Ok(match kind {
        0 => shell
            .make_edge_vertex(a, point)
            .map(|out| (undo(move |s| s.kill_edge_vertex(out)), 0))?,
        1 => shell
            .make_edge_face(a, in_face)
            .map(|out| (undo(move |s| s.kill_edge_face(out)), 0))?,
        2 => shell
            .make_edge_kill_ring(a, in_face)
            .map(|out| (undo(move |s| s.kill_edge_make_ring(out)), 0))?,
        3 => shell
            .kill_edge_make_ring(a)
            .map(|[from, to]| (undo(move |s| s.make_edge_kill_ring(from, to)), 0))?,
        4 => shell
            .kill_face_make_ring_hole(face, other)
            .map(|ring| (undo(move |s| s.make_face_kill_ring_hole(ring)), -2))?,
        5 => shell
            .make_face_kill_ring_hole(ring)
            .map(|new| (undo(move |s| s.kill_face_make_ring_hole(new, face)), 2))?,
        6 => shell
            .split_edge(edge, point)
            .map(|new| (undo(move |s| s.join_edges(new)), 0))?,
        7 => shell
            .flip_edge(edge)
            .map(|()| (undo(move |s| s.flip_edge(edge)), 0))?,
        8 => shell.make_vertex_face(point, 0).map(|new| {
            (
                undo(move |s| s.kill_vertex_face(s.half_edge(new).unwrap().face().key())),
                2,
            )
        })?,
        9 => shell.split_vertex(a, at_vertex, point).map(|_| (None, 0))?,
        10 => shell.collapse_edge(a).map(|_| (None, 0))?,
        11 => shell.kill_edge_face(a).map(|_| (None, 0))?,
        12 => shell.kill_edge_vertex(a).map(|_| (None, 0))?,
        13 => shell.split_face(a, in_face).map(|_| (None, 0))?,
        _ => shell.join_edges(vertex).map(|_| (None, 0))?,
    })
}

fn edits() -> impl Strategy<Value = Vec<(u8, [usize; 2])>> {
    prop::collection::vec((0..15u8, prop::array::uniform2(0..1000usize)), 1..80)
}

fn triangulated(solid: &Solid) -> Shell {
    let mesh = solid.triangulate();
    Shell::from_indexed(
        mesh.points().to_vec(),
        mesh.triangles().iter().map(|t| t.map(|i| i as usize)),
    )
    .unwrap()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn edits_keep_links_and_the_euler_equation_and_can_be_undone(holes in 0..3usize, triangles: bool, edits in edits()) {
        let mut shell = if triangles { triangulated(&plate(holes)) } else { plate(holes).into() };
        for (step, (kind, picks)) in edits.into_iter().enumerate() {
            let (before, euler) = (picture(&shell), shell.topology().euler_characteristic());
            let Ok((inverse, change)) = edit(&mut shell, kind, picks, Point::new(step as f64, 0.5, 9.0)) else {
                prop_assert_eq!(picture(&shell), before);
                continue;
            };
            prop_assert_eq!((kind, shell.broken_link()), (kind, None));
            prop_assert!(shell.is_watertight(), "edit {kind}");
            prop_assert_eq!((kind, shell.topology().euler_characteristic()), (kind, euler + change));
            if let Some(inverse) = inverse {
                let mut undone = shell.clone();
                prop_assert_eq!((kind, inverse(&mut undone)), (kind, Ok(())));
                prop_assert_eq!((undone.broken_link(), picture(&undone)), (None, before));
            }
        }
    }

    #[test]
    fn edits_keep_the_links_of_any_soup(polygons in soup(), edits in edits()) {
        let mut shell = shell(polygons);
        for (step, (kind, picks)) in edits.into_iter().enumerate() {
            let Some(half) = shell.half_edges().nth(picks[1] % shell.half_edges().len().max(1)) else { break };
            let (key, face) = (half.key(), half.face().key());
            _ = match step % 9 {
                0 => shell.merge_faces(key).map(drop),
                8 => shell.remove_face(face).map(drop),
                _ => edit(&mut shell, kind, picks, Point::new(step as f64, 0.5, 9.0)).map(drop),
            };
            prop_assert_eq!((kind, shell.broken_link()), (kind, None));
        }
    }
}

#[test]
fn collapsing_undoes_splitting_a_vertex() {
    let mut shell = shell(cube());
    let before = picture(&shell);
    let corners: Vec<HalfEdgeKey> = shell
        .vertices()
        .next()
        .unwrap()
        .half_edges()
        .map(HalfEdge::key)
        .collect();
    let back = shell
        .split_vertex(corners[0], corners[1], [0.1, 0.1, 0.0])
        .unwrap();
    assert_eq!((shell.vertices().len(), shell.genus()), (9, Some(0)));
    shell.collapse_edge(back).unwrap();
    assert_eq!(picture(&shell), before);
}

#[test]
fn merging_triangles_gives_back_faces_with_holes() {
    let mut shell = triangulated(&plate(2));
    let is_flat = |edge: &Edge| {
        edge.dihedral_angle()
            .is_some_and(|angle| (angle - std::f64::consts::PI).abs() < 1e-9)
    };
    let flat_side = |shell: &Shell| Some(shell.edges().find(is_flat)?.half_edges().next()?.key());
    while let Some(half) = flat_side(&shell) {
        shell.merge_faces(half).unwrap();
        assert_eq!(shell.broken_link(), None);
    }
    assert_eq!(picture(&shell), picture(plate(2).outer()));
    let mut at_once = triangulated(&plate(2));
    at_once.merge_coplanar_faces(1e-9);
    assert_eq!(picture(&at_once), picture(&shell));
}

#[test]
fn keys_outlive_edits_elsewhere_and_stale_ones_are_refused() {
    let mut shell: Shell = plate(1).into();
    let (before, [bottom, top]) = (
        picture(&shell),
        [0, 1].map(|i| shell.faces().nth(i).unwrap().key()),
    );
    let loops: Vec<Vec<VertexKey>> = shell
        .face(top)
        .unwrap()
        .loops()
        .map(|ring| ring.vertices().map(Vertex::key).collect())
        .collect();
    shell.remove_face(top).unwrap();
    assert_eq!(shell.face(top), None);
    assert_eq!(shell.remove_face(top), Err(Error::StaleKey));
    assert_eq!(
        (
            shell.face(bottom).unwrap().source(),
            shell.boundary_loops().count()
        ),
        (0, 2)
    );
    shell.add_face(&loops, 1).unwrap();
    assert_eq!((shell.broken_link(), picture(&shell)), (None, before));
}

#[test]
fn an_added_face_keeps_the_order_of_its_holes() {
    let mut shell: Shell = plate(3).into();
    let loops_of = |face: Face| {
        face.loops()
            .map(|ring| ring.vertices().map(Vertex::key).collect())
            .collect()
    };
    let loops: Vec<Vec<VertexKey>> = shell.faces().next().map(loops_of).unwrap();
    let added = shell.add_face(&loops, 0).unwrap();
    assert_eq!(
        (loops.len(), loops_of(shell.face(added).unwrap())),
        (4, loops)
    );
}

#[test]
fn a_tetrahedron_does_not_collapse() {
    let points = [
        [0.0, 0.0, 0.0],
        [1.0, 0.0, 0.0],
        [0.0, 1.0, 0.0],
        [0.0, 0.0, 1.0],
    ];
    let mut shell =
        Shell::from_indexed(points, [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]).unwrap();
    let half = shell.half_edges().next().unwrap().key();
    assert!(matches!(
        shell.collapse_edge(half),
        Err(Error::InvalidEdit(_))
    ));
}
