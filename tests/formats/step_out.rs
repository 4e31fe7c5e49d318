//! STEP as it is written.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use approx::assert_relative_eq;
use brepsmith::{
    Geometry, Model, Polygon, Shell, Solid, Unit, Vector, WriteOptions, WriteReport, write_with,
};

use crate::colours::{BLUE, RED, styled};
use crate::fixture::*;

/// A file that was written, with its records by id.
struct Step {
    text: String,
    records: BTreeMap<u64, String>,
    warnings: Vec<String>,
}

impl Step {
    /// Asserts that every reference leads to a record, and that each closed shell is manifold.
    fn new(write: impl FnOnce(&Path) -> Result<WriteReport, brepsmith::Error>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.step");
        let report = write(&path).unwrap();
        let text = std::fs::read_to_string(path).unwrap();
        let records = text.lines().filter_map(|line| {
            let (id, record) = line.strip_prefix('#')?.split_once('=')?;
            Some((id.parse().unwrap(), record.into()))
        });
        let step = Self {
            records: records.collect(),
            warnings: Vec::from_iter(report.diagnostics().iter().map(ToString::to_string)),
            text,
        };
        let mut used = step.records.keys().flat_map(|&id| step.references(id));
        assert!(used.all(|id| step.records.contains_key(&id)));
        for shell in step.all("CLOSED_SHELL") {
            let uses = step.below(shell, "ORIENTED_EDGE").into_iter();
            let uses = Vec::from_iter(uses.map(|own| step.ends(own)));
            let distinct = BTreeSet::from_iter(uses.iter().copied());
            assert_eq!(distinct.len(), uses.len());
            assert!(uses.iter().all(|&[a, b]| distinct.contains(&[b, a])));
            assert_eq!(2 * step.below(shell, "EDGE_CURVE").len(), uses.len());
        }
        step
    }

    fn of(geometry: &(impl Geometry + ?Sized)) -> Self {
        Self::new(|path| brepsmith::write(path, geometry))
    }

    fn converted(model: &Model) -> Self {
        Self::new(|path| model.convert(path, &WriteOptions::default()))
    }

    fn is(&self, id: u64, keyword: &str) -> bool {
        self.records[&id].split('(').next() == Some(keyword)
    }

    fn all(&self, keyword: &str) -> Vec<u64> {
        let ids = self.records.keys().copied();
        ids.filter(|&id| self.is(id, keyword)).collect()
    }

    fn counts<const N: usize>(&self, keywords: [&str; N]) -> [usize; N] {
        keywords.map(|keyword| self.all(keyword).len())
    }

    fn references(&self, id: u64) -> Vec<u64> {
        let outside_strings: String = self.records[&id].split('\'').step_by(2).collect();
        let ids = outside_strings.split('#').skip(1);
        ids.map(|rest| rest.split([',', ')']).next().unwrap().parse().unwrap())
            .collect()
    }

    /// The records of a type that one leads to.
    fn below(&self, id: u64, keyword: &str) -> BTreeSet<u64> {
        match self.is(id, keyword) {
            true => BTreeSet::from([id]),
            false => (self.references(id).into_iter())
                .flat_map(|own| self.below(own, keyword))
                .collect(),
        }
    }

    /// The numbers of a point or a direction.
    fn vector(&self, id: u64) -> Vector {
        let numbers = self.records[&id].split(['(', ')']).nth(2).unwrap();
        Vector::from_iterator(numbers.split(',').map(|own| own.parse().unwrap()))
    }

    /// The vertices that an oriented edge runs from and to.
    fn ends(&self, oriented: u64) -> [u64; 2] {
        let ends = self.references(self.references(oriented)[0]);
        match self.records[&oriented].contains(".T.") {
            true => [ends[0], ends[1]],
            false => [ends[1], ends[0]],
        }
    }

    fn sides(&self, face: u64) -> impl Iterator<Item = [Vector; 2]> {
        let point = |vertex| self.vector(self.references(vertex)[0]);
        let uses = self.below(face, "ORIENTED_EDGE").into_iter();
        uses.map(move |own| self.ends(own).map(point))
    }

    /// The origin, z axis and x axis of the one placement that a record leads to.
    fn axes(&self, id: u64) -> [Vector; 3] {
        let parts = self.references(self.below(id, "AXIS2_PLACEMENT_3D").pop_first().unwrap());
        [0, 1, 2].map(|i| self.vector(parts[i]))
    }

    /// That of each closed shell. It is 0 or less unless the planes agree with the loops.
    fn volumes(&self) -> Vec<f64> {
        let cone = |face| {
            let [origin, normal, _] = self.axes(face);
            let area: Vector = self.sides(face).map(|[a, b]| a.cross(&b) / 2.0).sum();
            assert!(area.dot(&normal) > 0.0);
            area.norm() * origin.dot(&normal) / 3.0
        };
        let volume = |shell| self.references(shell).into_iter().map(cone).sum();
        self.all("CLOSED_SHELL").into_iter().map(volume).collect()
    }

    #[track_caller]
    fn has_volumes(&self, expected: &[f64]) {
        assert_relative_eq!(self.volumes()[..], expected, max_relative = 1e-6);
    }

    #[track_caller]
    fn warns_only_of(&self, words: &[&str]) {
        let mut pairs = self.warnings.iter().zip(words);
        let are_alike = pairs.all(|(warning, words)| warning.contains(words));
        let is_each = self.warnings.len() == words.len();
        assert!(are_alike && is_each, "{:?}", self.warnings);
    }

    /// The axes that each occurrence is moved to.
    fn placements(&self) -> Vec<[Vector; 3]> {
        let motions = self.all("ITEM_DEFINED_TRANSFORMATION").into_iter();
        Vec::from_iter(motions.map(|own| self.axes(self.references(own)[1])))
    }
}

fn cube(low: [f64; 3], size: f64) -> Solid {
    Solid::cuboid(low, low.map(|x| x + size)).unwrap()
}

/// Solids as the triangles of one object of a mesh file.
fn as_mesh(solids: &[Solid]) -> Model {
    let mut text = String::new();
    for mesh in solids.iter().map(Solid::triangulate) {
        for triangle in mesh.triangles() {
            for at in triangle.map(|corner| mesh.points()[corner as usize]) {
                text += &format!("v {} {} {}\n", at.x, at.y, at.z);
            }
            text += "f -3 -2 -1\n";
        }
    }
    open("a.obj", text).unwrap()
}

fn brick() -> String {
    block([0.0; 3], [1.0, 2.0, 3.0])
}

/// A product called Part that shows a brick where it is, and others with some items each.
fn bricks(others: &[(&str, String)]) -> Ifc {
    let first = Ifc::of(&mapped(&brick(), &shift([0.0; 3])));
    others.iter().fold(first, |file, (name, items)| {
        file.with(element("Wall", name, &[body(items)]))
    })
}

#[test]
fn a_solid_is_one_part_in_millimetres_with_its_faces_and_holes() {
    let bar = Solid::cuboid([1.0, 1.0, -1.0], [2.0, 2.0, 4.0]).unwrap();
    let step = Step::of(&cube([0.0; 3], 3.0).difference(&bar).unwrap());
    assert_eq!(
        step.counts(["ADVANCED_FACE", "FACE_BOUND", "EDGE_CURVE", "VERTEX_POINT"]),
        [10, 2, 24, 16]
    );
    assert_eq!(step.counts(["PRODUCT", "MANIFOLD_SOLID_BREP"]), [1, 1]);
    assert!(step.placements().is_empty() && step.text.contains("SI_UNIT(.MILLI.,.METRE.)"));
    step.has_volumes(&[24e9]);
    step.warns_only_of(&[]);
}

#[test]
fn solids_that_touch_stay_apart_with_their_voids() {
    let hollow = |x: f64| cube([x, 0.0, 0.0], 3.0).difference(&cube([x + 1.0, 1.0, 1.0], 1.0));
    let step = Step::of(&[0.0, 3.0].map(|x| hollow(x).unwrap())[..]);
    assert_eq!(step.counts(["BREP_WITH_VOIDS", "VERTEX_POINT"]), [2, 32]);
    let voids = step.all("ORIENTED_CLOSED_SHELL");
    assert!(voids.len() == 2 && voids.iter().all(|id| step.records[id].contains(".F.")));
    step.has_volumes(&[27e9, 1e9, 27e9, 1e9]);
}

#[test]
fn each_unit_is_stated() {
    for (unit, words) in [
        (Unit::Metre, "SI_UNIT($,.METRE.)"),
        (Unit::Centimetre, "SI_UNIT(.CENTI.,.METRE.)"),
        (Unit::Inch, "LENGTH_MEASURE(25.4)"),
        (Unit::Foot, "LENGTH_MEASURE(304.8)"),
    ] {
        let mut options = WriteOptions::default();
        options.unit = Some(unit);
        let step = Step::new(|path| write_with(path, &cube([0.0; 3], 1.0), &options));
        assert!(step.text.contains(words), "{words}");
        step.has_volumes(&[unit.metres().powi(-3)]);
    }
}

#[test]
fn triangles_merge_and_bodies_that_share_an_edge_or_a_corner_come_apart() {
    let corners = [[0.0; 3], [1.0, 1.0, 0.0], [2.0, 2.0, 1.0]];
    let step = Step::converted(&as_mesh(&corners.map(|low| cube(low, 1.0))));
    assert_eq!(step.counts(["ADVANCED_FACE", "VERTEX_POINT"]), [18, 24]);
    step.has_volumes(&[1e9; 3]);
    step.warns_only_of(&[]);
}

#[test]
fn triangles_of_different_colours_stay_apart() {
    let square = |second: &str| {
        let points = "0 0 0\n1 0 0\n1 1 0\n0 1 0";
        let text = format!("OFF\n4 2 0\n{points}\n3 0 1 2 255 0 0\n3 0 2 3 {second}\n");
        let step = Step::converted(&open("a.off", text).unwrap());
        step.counts(["ADVANCED_FACE", "STYLED_ITEM", "OVER_RIDING_STYLED_ITEM"])
    };
    assert_eq!(
        [square("255 0 0"), square("0 0 255")],
        [[1, 1, 0], [2, 1, 1]]
    );
}

#[test]
fn a_warped_face_is_cut_so_that_the_uncertainty_is_true() {
    let mut shell = Shell::from(cube([0.0; 3], 1.0).outer().clone());
    let corner = shell.vertices().next().map(|own| (own.key(), own.point()));
    let (key, at) = corner.unwrap();
    shell.move_vertex(key, at + Vector::z() * 0.01).unwrap();
    let step = Step::of(&shell);
    let stated = step.text.split("LENGTH_MEASURE(").nth(1).unwrap();
    let stated: f64 = stated.split(')').next().unwrap().parse().unwrap();
    assert!(stated > 0.0 && stated < 1e-3);
    assert_eq!(step.counts(["ADVANCED_FACE", "CLOSED_SHELL"]), [7, 1]);
    for face in step.all("ADVANCED_FACE") {
        let ([origin, normal, _], mut sides) = (step.axes(face), step.sides(face));
        assert!(sides.all(|[at, _]| (at - origin).dot(&normal).abs() <= stated));
    }
}

#[test]
fn what_is_open_becomes_manifold_surfaces_beside_the_solids() {
    let fins = [X, Y, [-1.0, -1.0, 0.0]].map(|tip| Polygon::new([[0.0; 3], Z, tip]));
    let solid = Shell::from(cube([2.0; 3], 1.0).outer().clone());
    let step = Step::of(&vec![Shell::from_polygons(fins).unwrap(), solid]);
    let kinds = [
        "ADVANCED_BREP_SHAPE_REPRESENTATION",
        "MANIFOLD_SURFACE_SHAPE_REPRESENTATION",
        "SHAPE_REPRESENTATION_RELATIONSHIP",
        "ADVANCED_FACE",
    ];
    assert_eq!(step.counts(kinds), [1, 1, 2, 9]);
    assert!(step.all("OPEN_SHELL").len() > 1);
    step.warns_only_of(&["surface model"]);
}

#[test]
fn a_face_that_touches_itself_is_divided() {
    let outline = [[0, 0], [2, 0], [1, 1], [2, 2], [0, 2], [1, 1]];
    let face = Polygon::new(outline.map(|[x, y]| [f64::from(x), f64::from(y), 0.0]));
    let step = Step::of(&Shell::from_polygons([face]).unwrap());
    assert_eq!(step.counts(["ADVANCED_FACE", "OPEN_SHELL"]), [2, 2]);
}

#[test]
fn the_front_and_the_back_of_a_sheet_are_two_shells() {
    let sides = [[X, Y, Z], [Z, Y, X]];
    let step = Step::of(&Shell::from_polygons(sides).unwrap());
    assert_eq!(step.counts(["ADVANCED_FACE", "OPEN_SHELL"]), [2, 2]);
    step.warns_only_of(&["surface model"]);
}

#[test]
fn what_is_left_out_is_said() {
    let points = "v 0 0 0\nv 1 0 0\nv 2 0 0\n";
    let flat = Step::converted(&open("a.obj", format!("{points}f 1 2 3\n")).unwrap());
    assert_eq!(flat.counts(["ADVANCED_FACE"]), [0]);
    flat.warns_only_of(&["none of its faces has an area"]);

    let text = "v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nf 1 2 3\n";
    Step::converted(&open("a.obj", text).unwrap()).warns_only_of(&["colours vary", "surface"]);
}

#[test]
fn a_shared_shape_is_one_part_with_an_occurrence_for_each_product() {
    let step = Step::converted(&bricks(&[("Other", mapped(&brick(), &shift(X)))]).model());
    assert_eq!(step.counts(["PRODUCT", "MANIFOLD_SOLID_BREP"]), [2, 1]);
    for label in [
        "'0000000000000000000002','Part'",
        "'Other_________________','Other'",
    ] {
        assert!(step.text.contains(&format!("OCCURRENCE({label}")));
    }
    let origins = Vec::from_iter(step.placements().iter().map(|axes| axes[0].x));
    assert_eq!(origins, [0.0, 1000.0]);
}

#[test]
fn a_product_with_several_shapes_is_one_part_that_maps_them() {
    let both = [5.0, 7.0].map(|x| mapped(&brick(), &shift([x, 0.0, 0.0])));
    let step = Step::converted(&bricks(&[("Pair", both.join(","))]).model());
    assert_eq!(step.counts(["MANIFOLD_SOLID_BREP", "PRODUCT"]), [1, 3]);
    let part = step.placements()[1][0].x;
    let at = |item| part + step.axes(step.references(item)[1])[0].x;
    let origins = Vec::from_iter(step.all("MAPPED_ITEM").into_iter().map(at));
    assert_eq!(origins, [5000.0, 7000.0]);
}

#[test]
fn mirrored_and_scaled_shapes_are_copies_that_face_outward() {
    let placed = |x: [f64; 3], y: [f64; 3], scale: f64| {
        let ([x, y, z], origin) = ([x, y, Z].map(direction), point([0.0; 3]));
        let operator =
            format!("IfcCartesianTransformationOperator3D({x},{y},{origin},{scale:?},{z})");
        mapped(&brick(), &operator)
    };
    let others = [
        ("Mirrored", placed([-1.0, 0.0, 0.0], Y, 1.0)),
        ("Turned", placed(Y, X, 1.0)),
        ("Doubled", placed(X, Y, 2.0)),
    ];
    let step = Step::converted(&bricks(&others).model());
    step.has_volumes(&[6e9, 6e9, 48e9]);
    let corners = step.below(step.all("CLOSED_SHELL")[1], "VERTEX_POINT");
    let middle = corners
        .iter()
        .map(|&own| step.vector(step.references(own)[0]) / 8.0);
    let (middle, [origin, z, x]) = (middle.sum::<Vector>(), step.placements()[2]);
    let in_place = origin + x * middle.x + z.cross(&x) * middle.y + z * middle.z;
    assert_relative_eq!(in_place, Vector::new(1000.0, 500.0, 1500.0), epsilon = 1e-6);
}

#[test]
fn each_instance_has_its_colour_with_its_transparency() {
    let [red, also_red, glass] = [X, Y, Z].map(|by| mapped(&brick(), &shift(by)));
    let others = [("A", red), ("B", also_red), ("C", glass)];
    let colours = others
        .iter()
        .zip([RED, RED, [BLUE[0], BLUE[1], BLUE[2], 0]]);
    let styles: String = colours
        .map(|(own, colour)| styled(&own.1, colour))
        .collect();
    let step = Step::converted(&bricks(&others).with(styles).model());
    assert_eq!(step.counts(["MANIFOLD_SOLID_BREP", "STYLED_ITEM"]), [3, 2]);
    let look = |item| {
        let parts = ["COLOUR_RGB", "SURFACE_STYLE_TRANSPARENT"].map(|own| step.below(item, own));
        String::from_iter(parts.iter().flatten().map(|id| &step.records[id][..]))
    };
    assert_eq!(
        Vec::from_iter(step.all("STYLED_ITEM").into_iter().map(look)),
        [
            "COLOUR_RGB('',1.,0.,0.);",
            "COLOUR_RGB('',0.,0.,1.);SURFACE_STYLE_TRANSPARENT(1.);"
        ]
    );
}

#[test]
fn a_name_stays_text() {
    let mut options = WriteOptions::default();
    options.name = Some("it's');\n#1=\\ ü🏠".into());
    let step = Step::new(|path| write_with(path, &cube([0.0; 3], 1.0), &options));
    let quoted = r"'it''s\X2\0027\X0\);\X2\000A\X0\#1=\\ \X2\00FC\X0\\X4\0001F3E0\X0\'";
    assert!(step.text.is_ascii() && step.records[&step.all("PRODUCT")[0]].contains(quoted));
}

#[test]
fn a_far_shape_counts_from_its_own_middle() {
    let step = Step::converted(&as_mesh(&[cube([5e5, 6e6, 0.0], 0.5)]));
    step.has_volumes(&[125e6]);
    assert_eq!(
        step.placements()[0][0],
        Vector::new(5e8, 6e9, 0.0).add_scalar(250.0)
    );
}
