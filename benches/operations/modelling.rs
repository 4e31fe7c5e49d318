//! Building, editing, measuring, asking, cutting and combining.

use std::f64::consts::{PI, TAU};

use brepsmith::nalgebra::{Isometry3, Scale3, center, convert};
use brepsmith::{
    BooleanOp, Containment, Face, FaceKey, HalfEdgeKey, Plane, Point, Profile, Resolution, Shell,
    Solid, Transform, Vector,
};
use criterion::Criterion;

use crate::Cases;
use crate::inputs::*;

pub fn bench(criterion: &mut Criterion) {
    build(Cases::new(criterion, "build", 1_000));
    edit(Cases::new(criterion, "edit", 2_000));
    measure(Cases::new(criterion, "measure", 2_000));
    ask(Cases::new(criterion, "ask", 2_000));
    cut(Cases::new(criterion, "cut", 1_000));
    booleans(Cases::new(criterion, "boolean", 1_000));
    openings(Cases::new(criterion, "openings", 10));
}

/// The size is about the number of faces that are made.
fn build(mut cases: Cases) {
    let segments = |count: f64| Resolution::new(1.0, TAU / count).unwrap();
    let once_round = |faces: usize| segments(faces as f64);
    let both_ways = |faces: usize| segments((faces as f64).sqrt());
    cases.time(
        "cuboids",
        |faces| faces / 6,
        |&count| {
            (1..=count)
                .map(|x| Solid::cuboid([0.0; 3], [x as f64, 1.0, 1.0]).unwrap())
                .collect::<Vec<_>>()
        },
    );
    cases.time("cylinder", once_round, |resolution| {
        Solid::cylinder(1.0, 2.0, resolution).unwrap()
    });
    cases.time("cone", once_round, |resolution| {
        Solid::cone(1.0, 0.0, 2.0, resolution).unwrap()
    });
    cases.time(
        "sphere",
        |faces| both_ways(2 * faces),
        |resolution| Solid::sphere(1.0, resolution).unwrap(),
    );
    cases.time("torus", both_ways, |resolution| {
        Solid::torus(2.0, 0.5, resolution).unwrap()
    });
    cases.time("extrude", gear, |profile| {
        Solid::extrude(profile, [0.0, 0.0, 1.0]).unwrap()
    });

    let profile = gear(20).translated([3.0, 0.0]).unwrap();
    cases.time(
        "revolve",
        |faces| once_round(faces / 20),
        |fine| Solid::revolve(&profile, TAU, fine).unwrap(),
    );
    let helix = |faces: usize| -> Vec<_> {
        (0..=faces / 20)
            .map(|i| i as f64 / 5.0)
            .map(|t| Point::new(9.0 * t.cos(), 9.0 * t.sin(), t))
            .collect()
    };
    cases.time("sweep", helix, |path| {
        Solid::sweep(&profile, path.iter().copied()).unwrap()
    });
    let raised = |z: usize| convert(Isometry3::translation(0.0, 0.0, z as f64));
    let loft = |profile: &Profile| Solid::loft((0..=10).map(|z| (profile, raised(z)))).unwrap();
    cases.time("loft", |faces| gear(faces / 10), loft);

    let mirror = Transform::from_matrix_unchecked(Scale3::new(-1.0, 2.0, 1.0).to_homogeneous());
    cases.time_on_copy("mirror", torus_shell, |shell| {
        shell.transform(&mirror).unwrap()
    });
}

/// Each case makes an edit and then its inverse, once for each face.
fn edit(mut cases: Cases) {
    let mut at_each_face =
        |name, make: fn(usize) -> Shell, edit: fn(&mut Shell, FaceKey, &[HalfEdgeKey])| {
            cases.time_on_copy(name, make, |shell| {
                let mut corners = Vec::new();
                for key in shell.faces().map(Face::key).collect::<Vec<_>>() {
                    corners.clear();
                    corners.extend(
                        shell
                            .face(key)
                            .into_iter()
                            .flat_map(Face::half_edges)
                            .map(|half| half.key()),
                    );
                    // An earlier edit may have replaced the face.
                    if !corners.is_empty() {
                        edit(shell, key, &corners);
                    }
                }
            });
        };
    at_each_face("split-edge", torus_shell, |shell, _, corners| {
        let edge = shell.half_edge(corners[0]).unwrap().edge().unwrap();
        let [a, b] = edge.vertices().map(|vertex| vertex.point());
        let middle = shell.split_edge(edge.key(), center(&a, &b)).unwrap();
        shell.join_edges(middle).unwrap();
    });
    at_each_face("split-vertex-collapse", torus_shell, |shell, _, corners| {
        let corner = shell.half_edge(corners[0]).unwrap();
        let opposite = corner.twin().unwrap().next().twin().unwrap().next();
        let added = shell
            .split_vertex(corner.key(), opposite.key(), corner.origin().point())
            .unwrap();
        shell.collapse_edge(added).unwrap();
    });
    at_each_face("flip-edge", triangle_torus, |shell, _, corners| {
        let edge = shell.half_edge(corners[0]).unwrap().edge().unwrap().key();
        (0..2).for_each(|_| shell.flip_edge(edge).unwrap());
    });
    at_each_face("split-merge-face", torus_shell, |shell, _, corners| {
        let diagonal = shell.split_face(corners[0], corners[2]).unwrap();
        shell.merge_faces(diagonal).unwrap();
    });
    at_each_face("remove-add-face", torus_shell, |shell, face, _| {
        let vertices: Vec<_> = shell
            .face(face)
            .unwrap()
            .vertices()
            .map(|vertex| vertex.key())
            .collect();
        shell.remove_face(face).unwrap();
        shell.add_face(&[vertices], 0).unwrap();
    });
    at_each_face("euler-face", torus_shell, |shell, _, corners| {
        let diagonal = shell.make_edge_face(corners[0], corners[2]).unwrap();
        shell.kill_edge_face(diagonal).unwrap();
    });
    at_each_face("euler-vertex-ring", torus_shell, |shell, _, corners| {
        let spur = shell.make_edge_vertex(corners[0], [0.0; 3]).unwrap();
        let [outer, inner] = shell.kill_edge_make_ring(spur).unwrap();
        let spur = shell.make_edge_kill_ring(outer, inner).unwrap();
        shell.kill_edge_vertex(spur).unwrap();
    });
    at_each_face("euler-component-handle", torus_shell, |shell, face, _| {
        let corner = shell.make_vertex_face([0.0; 3], 0).unwrap();
        let ring = shell
            .kill_face_make_ring_hole(shell.half_edge(corner).unwrap().face().key(), face)
            .unwrap();
        let lone = shell.make_face_kill_ring_hole(ring).unwrap();
        shell.kill_vertex_face(lone).unwrap();
    });
    cases.time_on_copy("merge-coplanar", triangle_torus, |shell| {
        assert!(shell.merge_coplanar_faces(1e-9) > 0)
    });
}

fn measure(mut cases: Cases) {
    cases.time("area", torus, Solid::area);
    cases.time("volume", torus_shell, Shell::signed_volume);
    cases.time("principal-axes", torus, |solid| {
        solid.mass_properties().principal_axes()
    });
    cases.time("dihedral-angles", torus_shell, |shell| {
        shell
            .edges()
            .filter_map(|e| e.dihedral_angle())
            .sum::<f64>()
    });
    cases.time("sharp-edges", torus_shell, |shell| {
        shell.sharp_edges(0.1).count()
    });
}

/// The cases of points and rays ask 1,000 questions at both sizes, so their time should hardly
/// grow.
fn ask(mut cases: Cases) {
    let (points, index) = (probes(1_000), |faces| torus(faces).spatial_index());
    cases.time("index", torus, Solid::spatial_index);
    cases.time("containment", index, |index| {
        points
            .iter()
            .filter(|point| index.classify(**point) == Containment::Inside)
            .count()
    });
    cases.time("ray", index, |index| {
        points
            .iter()
            .filter_map(|point| index.cast_ray(*point, -point.coords))
            .count()
    });
    cases.time("closest-point", index, |index| {
        points
            .iter()
            .filter_map(|point| index.closest_point(*point))
            .count()
    });

    let pair = |shift: f64| move |faces| (index(faces), linked_torus(faces, shift).spatial_index());
    cases.time("clash", pair(3.2), |(a, b)| {
        assert!(a.clashes_with(b, 1e-6))
    });
    cases.time("near-miss", pair(2.99), |(a, b)| {
        assert!(!a.clashes_with(b, 1e-6))
    });
}

/// A torus that is linked through the plain one, like a chain. They touch at a shift of 3.
fn linked_torus(faces: usize, shift: f64) -> Solid {
    torus(faces)
        .transformed(&convert(Isometry3::new(
            Vector::x() * shift,
            Vector::x() * PI / 2.0,
        )))
        .unwrap()
}

fn cut(mut cases: Cases) {
    let plane = Plane::new([0.0; 3], [0.1, 0.05, 1.0]).unwrap();
    let heights: Vec<f64> = (-50..50).map(|step| f64::from(step) / 100.0).collect();
    cases.time("section", torus, |solid| {
        assert!(solid.section(&plane).area() > 0.0)
    });
    cases.time("100-slices", torus, |solid| solid.slices(&plane, &heights));
    cases.time("split", torus, |solid| solid.split(&plane).unwrap());
}

/// The size counts the faces of each operand.
fn booleans(mut cases: Cases) {
    let pair = |faces| (torus(faces), linked_torus(faces, 3.5));
    cases.time("union", pair, |(a, b)| {
        assert_eq!(a.union(b).unwrap().len(), 1)
    });
    cases.time("difference", pair, |(a, b)| {
        assert_eq!(a.difference(b).unwrap().len(), 1)
    });
    cases.time("intersection", pair, |(a, b)| {
        assert_eq!(a.intersection(b).unwrap().len(), 1)
    });
}

/// The size counts openings.
fn openings(mut cases: Cases) {
    cases.time("flush", wall, |(wall, openings)| {
        let bodies = wall.boolean(BooleanOp::Difference, openings, 1e-5).unwrap();
        assert_eq!(bodies[0].outer().faces().len(), 6 + 4 * openings.len());
    });
}
