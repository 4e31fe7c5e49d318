//! Writes STEP files from nested text, in which `@` starts an entity. Lengths are millimetres.

use brepsmith::{MeshOptions, Model, Resolution, Scene};

pub use crate::fixture::{Measured, X, Y, Z, flag, guesses, list, open, reals};

pub const MM: &str = "@(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))";
pub const RADIAN: &str = "@(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))";
pub const MM2: f64 = 1e-6;
pub const MM3: f64 = 1e-9;

pub fn converted(kind: &str, size: f64, base: &str) -> String {
    let measure = format!("@{kind}_MEASURE_WITH_UNIT({kind}_MEASURE({size:?}),{base})");
    format!("@(CONVERSION_BASED_UNIT('other',{measure}){kind}_UNIT()NAMED_UNIT(*))")
}

pub fn context(units: &[&str]) -> String {
    let uncertainty = format!("@UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-6),{MM},'','')");
    format!(
        "@(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))\
         GLOBAL_UNIT_ASSIGNED_CONTEXT({})REPRESENTATION_CONTEXT('',''))",
        list(units)
    )
}

pub fn point(at: [f64; 3]) -> String {
    format!("@CARTESIAN_POINT('',{})", reals(&at))
}

pub fn direction(along: [f64; 3]) -> String {
    format!("@DIRECTION('',{})", reals(&along))
}

pub fn axes(origin: [f64; 3], z: [f64; 3], x: [f64; 3]) -> String {
    let [origin, z, x] = [point(origin), direction(z), direction(x)];
    format!("@AXIS2_PLACEMENT_3D('',{origin},{z},{x})")
}

pub fn at(origin: [f64; 3]) -> String {
    axes(origin, Z, X)
}

pub fn origin() -> String {
    at([0.0; 3])
}

pub fn vertex(at: [f64; 3]) -> String {
    format!("@VERTEX_POINT('',{})", point(at))
}

pub fn edge(from: [f64; 3], to: [f64; 3], curve: &str) -> String {
    format!(
        "@EDGE_CURVE('',{},{},{curve},.T.)",
        vertex(from),
        vertex(to)
    )
}

pub fn line(from: [f64; 3], to: [f64; 3]) -> String {
    let along = direction([0, 1, 2].map(|i| to[i] - from[i]));
    format!("@LINE('',{},@VECTOR('',{along},1.))", point(from))
}

pub fn straight(from: [f64; 3], to: [f64; 3]) -> String {
    edge(from, to, &line(from, to))
}

pub fn circle(axes: &str, radius: f64) -> String {
    format!("@CIRCLE('',{axes},{radius:?})")
}

/// A whole circle about the z axis.
pub fn rim(radius: f64, z: f64) -> String {
    let start = [radius, 0.0, z];
    edge(start, start, &circle(&at([0.0, 0.0, z]), radius))
}

/// Of edges, each followed forward or not.
pub fn bound(edges: &[(&str, bool)]) -> String {
    let used = |&(edge, way): &(&str, bool)| format!("@ORIENTED_EDGE('',*,*,{edge},{})", flag(way));
    format!(
        "@FACE_BOUND('',@EDGE_LOOP('',{}),.T.)",
        list(edges.iter().map(used))
    )
}

pub fn tip(at: [f64; 3]) -> String {
    format!("@FACE_BOUND('',@VERTEX_LOOP('',{}),.T.)", vertex(at))
}

pub fn face(surface: &str, same_sense: bool, bounds: &[String]) -> String {
    format!(
        "@ADVANCED_FACE('',{},{surface},{})",
        list(bounds),
        flag(same_sense)
    )
}

pub fn plane(axes: &str) -> String {
    format!("@PLANE('',{axes})")
}

/// What a [`rim`] encloses, facing up or down.
pub fn disc(radius: f64, z: f64, is_up: bool) -> String {
    face(
        &plane(&at([0.0, 0.0, z])),
        is_up,
        &[bound(&[(&rim(radius, z), is_up)])],
    )
}

pub fn shell(faces: &[String]) -> String {
    format!("@CLOSED_SHELL('',{})", list(faces))
}

pub fn solid(faces: &[String]) -> String {
    format!("@MANIFOLD_SOLID_BREP('',{})", shell(faces))
}

pub fn sheet(face: &str) -> String {
    format!("@SHELL_BASED_SURFACE_MODEL('',(@OPEN_SHELL('',({face}))))")
}

/// Between two rims, each a radius and a height, on a surface that faces outward.
pub fn drum_faces(surface: &str, [r0, z0]: [f64; 2], [r1, z1]: [f64; 2]) -> Vec<String> {
    let rims = [
        bound(&[(&rim(r0, z0), true)]),
        bound(&[(&rim(r1, z1), false)]),
    ];
    vec![
        face(surface, true, &rims),
        disc(r0, z0, false),
        disc(r1, z1, true),
    ]
}

pub fn cylinder_faces(radius: f64, height: f64) -> Vec<String> {
    let surface = format!("@CYLINDRICAL_SURFACE('',{},{radius:?})", origin());
    drum_faces(&surface, [radius, 0.0], [radius, height])
}

/// The six faces of a cube, as poly loops.
pub fn cube_faces(low: f64, high: f64) -> Vec<String> {
    let corner = |i: usize| point([1, 2, 4].map(|bit| if i & bit == 0 { low } else { high }));
    let quads = [
        [0, 2, 3, 1],
        [4, 5, 7, 6],
        [0, 1, 5, 4],
        [2, 6, 7, 3],
        [0, 4, 6, 2],
        [1, 3, 7, 5],
    ];
    let face = |quad: [usize; 4]| {
        format!(
            "@FACE('',(@FACE_OUTER_BOUND('',@POLY_LOOP('',{}),.T.)))",
            list(quad.map(corner))
        )
    };
    quads.map(face).into()
}

pub fn cube(side: f64) -> String {
    format!("@FACETED_BREP('',{})", shell(&cube_faces(0.0, side)))
}

/// A style for the front and the back of an entity.
pub fn style(colour: &str) -> String {
    let fill = format!("@FILL_AREA_STYLE('',(@FILL_AREA_STYLE_COLOUR('',{colour})))");
    let side = format!("@SURFACE_SIDE_STYLE('',(@SURFACE_STYLE_FILL_AREA({fill})))");
    format!("(@PRESENTATION_STYLE_ASSIGNMENT((@SURFACE_STYLE_USAGE(.BOTH.,{side}))))")
}

pub fn named_colour(name: &str) -> String {
    style(&format!("@DRAUGHTING_PRE_DEFINED_COLOUR('{name}')"))
}

/// A part or an assembly.
#[derive(Clone)]
pub struct Part {
    pub definition: String,
    pub representation: String,
}

impl Part {
    pub fn new(name: &str, items: &str) -> Self {
        Self::in_units(name, items, &[MM, RADIAN])
    }

    pub fn in_units(name: &str, items: &str, units: &[&str]) -> Self {
        let product = format!("@PRODUCT('id','{name}','',())");
        let version = format!("@PRODUCT_DEFINITION_FORMATION('','',{product})");
        Self {
            definition: format!("@PRODUCT_DEFINITION('','',{version},$)"),
            representation: format!(
                "@SHAPE_REPRESENTATION('{name}',({items}),{})",
                context(units)
            ),
        }
    }

    pub fn empty(name: &str) -> Self {
        Self::new(name, &origin())
    }

    pub fn entities(&self) -> String {
        let shape = format!("@PRODUCT_DEFINITION_SHAPE('','',{})", self.definition);
        format!(
            "@SHAPE_DEFINITION_REPRESENTATION({shape},{})",
            self.representation
        )
    }

    /// Of a component, with an id.
    pub fn usage(&self, id: &str, other: &Self) -> String {
        let [whole, part] = [&self.definition, &other.definition];
        format!("@NEXT_ASSEMBLY_USAGE_OCCURRENCE('{id}','','',{whole},{part},$)")
    }

    /// Places the origin of a component at some axes.
    pub fn holds(&self, id: &str, other: &Self, axes: &str) -> String {
        let ends = [(other, origin()), (self, axes.into())];
        placement(&self.usage(id, other), ends)
    }

    pub fn text(&self) -> String {
        file(&[self.entities()])
    }
}

pub fn placement(usage: &str, [(first, from), (second, to)]: [(&Part, String); 2]) -> String {
    format!(
        "@CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(@(REPRESENTATION_RELATIONSHIP('','',{},{})\
         REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(@ITEM_DEFINED_TRANSFORMATION('','',{from},{to}))\
         SHAPE_REPRESENTATION_RELATIONSHIP()),@PRODUCT_DEFINITION_SHAPE('','',{usage}))",
        first.representation, second.representation
    )
}

pub fn file(entities: &[String]) -> String {
    crate::fixture::exchange_file("AUTOMOTIVE_DESIGN", &entities.concat())
}

pub fn model(items: &str) -> Model {
    open("a.stp", Part::new("A", items).text()).unwrap()
}

/// With segments that turn by at most so many degrees.
pub fn scene_at(model: &Model, degrees: f64) -> Scene {
    let mut options = MeshOptions::default();
    options.resolution = Resolution::new(1.0, degrees.to_radians()).unwrap();
    model.scene(&options).unwrap()
}

#[track_caller]
pub fn measure(items: &str) -> Measured {
    Measured::new(scene_at(&model(items), 2.0), 2f64.to_radians().powi(2))
}

#[track_caller]
pub fn scene(text: &str) -> Scene {
    crate::fixture::scene_of("a.stp", text)
}

/// The name of each product, and its box in whole millimetres.
pub fn boxes(scene: &Scene) -> Vec<(&str, [i32; 6])> {
    let each = scene.products().map(|product| {
        let bounds = product.mesh().bounds().unwrap();
        let ends = [bounds.min(), bounds.max()];
        let rounded = std::array::from_fn(|i| (ends[i / 3][i % 3] * 1e3).round() as i32);
        (product.info().name().unwrap_or_default(), rounded)
    });
    each.collect()
}

/// The id of the first record of a type.
pub fn id_of(text: &str, keyword: &str) -> u64 {
    let record = text
        .lines()
        .find(|line| line.contains(&format!("={keyword}(")));
    record.unwrap()[1..]
        .split('=')
        .next()
        .unwrap()
        .parse()
        .unwrap()
}
