//! Writes IFC files from nested text, and measures what brepsmith makes of them.
//!
//! `IfcLine(IfcCartesianPoint((0.,0.)),…)` becomes one record for each entity, and equal text is
//! one shared record. Typed values are written in capitals, and stay in place.

use std::collections::BTreeSet;

use brepsmith::{
    MeshOptions, Model, Product, ReadOptions, RepairReport, Resolution, Scene, Severity,
};

pub const METRE: &str = "IfcSIUnit(*,.LENGTHUNIT.,$,.METRE.)";
pub const RADIAN: &str = "IfcSIUnit(*,.PLANEANGLEUNIT.,$,.RADIAN.)";
pub const ORIGIN: &str = "IfcAxis2Placement3D(IfcCartesianPoint((0.,0.,0.)),$,$)";
pub const X: [f64; 3] = [1.0, 0.0, 0.0];
pub const Y: [f64; 3] = [0.0, 1.0, 0.0];
pub const Z: [f64; 3] = [0.0, 0.0, 1.0];

pub fn list(elements: impl IntoIterator<Item = impl ToString>) -> String {
    format!(
        "({})",
        elements
            .into_iter()
            .map(|element| element.to_string())
            .collect::<Vec<_>>()
            .join(",")
    )
}

pub fn reals(values: &[f64]) -> String {
    list(values.iter().map(|value| format!("{:.12}", value + 0.0)))
}

pub fn point<const N: usize>(at: [f64; N]) -> String {
    format!("IfcCartesianPoint({})", reals(&at))
}

pub fn direction<const N: usize>(along: [f64; N]) -> String {
    format!("IfcDirection({})", reals(&along))
}

pub fn axes(origin: [f64; 3], z: [f64; 3], x: [f64; 3]) -> String {
    format!(
        "IfcAxis2Placement3D({},{},{})",
        point(origin),
        direction(z),
        direction(x)
    )
}

pub fn at(origin: [f64; 3]) -> String {
    axes(origin, Z, X)
}

pub fn at_2d(origin: [f64; 2]) -> String {
    format!("IfcAxis2Placement2D({},$)", point(origin))
}

pub fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

pub fn polyline<const N: usize>(points: &[[f64; N]]) -> String {
    format!("IfcPolyline({})", list(points.iter().copied().map(point)))
}

pub fn trimmed(curve: &str, from: f64, to: f64, sense: bool) -> String {
    let [from, to] = [from, to].map(|value| format!("(IFCPARAMETERVALUE{})", reals(&[value])));
    format!(
        "IfcTrimmedCurve({curve},{from},{to},{},.PARAMETER.)",
        flag(sense)
    )
}

pub fn composite(segments: &[(&str, bool)]) -> String {
    let segment = |&(curve, sense): &(&str, bool)| {
        format!(
            "IfcCompositeCurveSegment(.CONTINUOUS.,{},{curve})",
            flag(sense)
        )
    };
    format!(
        "IfcCompositeCurve({},.F.)",
        list(segments.iter().map(segment))
    )
}

pub fn rectangle(centre: [f64; 2], width: f64, height: f64) -> String {
    format!(
        "IfcRectangleProfileDef(.AREA.,$,{},{width:?},{height:?})",
        at_2d(centre)
    )
}

/// The profile inside a polygon.
pub fn outlined<const N: usize>(corners: &[[f64; N]]) -> String {
    format!(
        "IfcArbitraryClosedProfileDef(.AREA.,$,{})",
        polyline(&[corners, &corners[..1]].concat())
    )
}

/// The prism of height 1 over a profile.
pub fn prism(profile: &str) -> String {
    format!(
        "IfcExtrudedAreaSolid({profile},{ORIGIN},{},1.)",
        direction(Z)
    )
}

pub fn block(corner: [f64; 3], [x, y, z]: [f64; 3]) -> String {
    format!("IfcBlock({},{x:?},{y:?},{z:?})", at(corner))
}

pub fn converted_unit(kind: &str, name: &str, size: f64, base: &str) -> String {
    let measure = format!("IfcMeasureWithUnit(IFCRATIOMEASURE({size:?}),{base})");
    format!(
        "IfcConversionBasedUnit(IfcDimensionalExponents(0,0,0,0,0,0,0),.{kind}.,'{name}',{measure})"
    )
}

/// Rounded as exporters round it.
pub fn degree() -> String {
    converted_unit("PLANEANGLEUNIT", "DEGREE", 0.01745, RADIAN)
}

pub fn context() -> String {
    format!("IfcGeometricRepresentationContext($,'Model',3,1.E-05,{ORIGIN},$)")
}

pub fn representation(context: &str, identifier: &str, items: &str) -> String {
    format!("IfcShapeRepresentation({context},'{identifier}','SolidModel',({items}))")
}

/// A product at the origin. Its name is its GlobalId too.
pub fn element(kind: &str, name: &str, representations: &[String]) -> String {
    let shape = match representations {
        [] => "$".into(),
        all => format!("IfcProductDefinitionShape($,$,{})", list(all)),
    };
    format!("Ifc{kind}('{name:_<22}',$,'{name}',$,$,IfcLocalPlacement($,{ORIGIN}),{shape},$,$)")
}

pub fn relation(kind: &str, relating: &str, related: &str) -> String {
    format!("IfcRel{kind}('0000000000000000000003',$,$,$,{relating},{related})")
}

pub fn body(items: &str) -> String {
    representation(&context(), "Body", items)
}

/// Shows the items through an IfcMappedItem.
pub fn mapped(items: &str, operator: &str) -> String {
    format!(
        "IfcMappedItem(IfcRepresentationMap({ORIGIN},{}),{operator})",
        body(items)
    )
}

pub fn shift(by: [f64; 3]) -> String {
    format!(
        "IfcCartesianTransformationOperator3D($,$,{},$,$)",
        point(by)
    )
}

/// A file with one product.
pub struct Ifc {
    pub schema: &'static str,
    pub length: String,
    pub angle: String,
    pub placement: String,
    pub items: String,
    /// Further entities, such as styles and relations.
    pub others: Vec<String>,
}

impl Ifc {
    pub fn of(items: &str) -> Self {
        let placement = format!("IfcLocalPlacement($,{ORIGIN})");
        let (length, angle) = (METRE.into(), RADIAN.into());
        Self {
            schema: "IFC4",
            length,
            angle,
            placement,
            items: items.into(),
            others: Vec::new(),
        }
    }

    pub fn in_degrees(self) -> Self {
        Self {
            angle: degree(),
            ..self
        }
    }

    pub fn with(mut self, entity: String) -> Self {
        self.others.push(entity);
        self
    }

    pub fn product(&self) -> String {
        let shape = format!("IfcProductDefinitionShape($,$,({}))", body(&self.items));
        format!(
            "IfcBuildingElementProxy('0000000000000000000002',$,'Part',$,$,{},{shape},$,$)",
            self.placement
        )
    }

    pub fn project(&self) -> String {
        let units = format!("IfcUnitAssignment(({},{}))", self.length, self.angle);
        format!(
            "IfcProject('0000000000000000000001',$,'Test',$,$,$,$,({}),{units})",
            context()
        )
    }

    pub fn text(&self) -> String {
        let all = [self.project(), self.product(), self.others.concat()];
        exchange_file(self.schema, &all.concat())
    }

    pub fn model(&self) -> Model {
        Model::from_bytes("test.ifc", self.text(), &ReadOptions::default()).unwrap()
    }

    /// The report of a repair, and the file's text after it. Asserts that `check` foresaw what is
    /// mended.
    #[track_caller]
    pub fn repaired(&self) -> (RepairReport, String) {
        let (mut model, folder) = (self.model(), tempfile::tempdir().unwrap());
        let foreseen = model.check(&Default::default());
        let path = folder.path().join("a.ifc");
        let report = model.repair_to(&path, &Default::default()).unwrap();
        let done = report.items().iter().flat_map(|item| item.before());
        assert!(done.eq(foreseen.findings().map(|(_, finding)| finding)));
        (report, std::fs::read_to_string(path).unwrap())
    }

    /// Meshes it with segments that turn by at most `degrees`.
    #[track_caller]
    pub fn measure_at(&self, degrees: f64) -> Measured {
        Measured::new(self.scene_at(degrees), shortfall(degrees))
    }

    /// Measures it although it gives one warning, which has these words.
    #[track_caller]
    pub fn measure_despite(&self, words: &str) -> Measured {
        let scene = self.scene_at(2.0);
        let [warning] = scene.diagnostics() else {
            panic!("not one warning: {}", list(scene.diagnostics()))
        };
        assert!(
            warning.severity() == Severity::Warning && warning.message().contains(words),
            "{warning}"
        );
        Measured {
            scene,
            tolerance: shortfall(2.0),
        }
    }

    /// Measures it, and asserts that it gives warnings of just these kinds of guess.
    #[track_caller]
    pub fn measure_guessing(&self, kinds: &[&str]) -> Measured {
        Measured::guessing(self.scene_at(2.0), shortfall(2.0), kinds)
    }

    /// The same file with some of its text replaced.
    #[track_caller]
    pub fn edited(&self, from: &str, to: &str) -> String {
        let text = self.text();
        assert!(text.contains(from), "{from:?} is not in {text}");
        text.replace(from, to)
    }

    pub fn scene_at(&self, degrees: f64) -> Scene {
        let mut options = MeshOptions::default();
        options.resolution = Resolution::new(1.0, degrees.to_radians()).unwrap();
        self.model().scene(&options).unwrap()
    }

    #[track_caller]
    pub fn measure(&self) -> Measured {
        self.measure_at(2.0)
    }

    /// Everything that meshing it reports.
    pub fn complaints(&self) -> String {
        list(
            self.model()
                .scene(&MeshOptions::default())
                .unwrap()
                .diagnostics(),
        )
    }
}

/// Chords fall short of their arcs by less than the square of their angle.
fn shortfall(degrees: f64) -> f64 {
    degrees.to_radians().powi(2)
}

pub fn exchange_file(schema: &str, nested: &str) -> String {
    let records = flatten(nested);
    let data: String = records
        .iter()
        .zip(1..)
        .map(|(record, id)| format!("#{id}={record};\n"))
        .collect();
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
             FILE_SCHEMA(('{}'));\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n",
        schema
    )
}

/// An entity starts with `Ifc`, or with `@` before a name of STEP.
fn flatten(nested: &str) -> Vec<String> {
    let (mut records, mut text, mut open) = (Vec::<String>::new(), String::new(), Vec::new());
    for character in nested.chars() {
        if character == '(' {
            open.push(
                text.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || "_@".contains(c))
                    .len(),
            );
        }
        text.push(character);
        if character == ')'
            && let Some(start) = open
                .pop()
                .filter(|&start| text[start..].starts_with("Ifc") || text[start..].starts_with('@'))
        {
            let mut record = text.split_off(start).replace('@', "");
            let name_length = record.find('(').unwrap();
            record[..name_length].make_ascii_uppercase();
            let place = records
                .iter()
                .position(|known| *known == record)
                .unwrap_or_else(|| {
                    records.push(record);
                    records.len() - 1
                });
            text += &format!("#{} ", place + 1);
        }
    }
    assert!(open.is_empty(), "a bracket of the fixture is not closed");
    records
        .iter()
        .map(|record| record.replace(" ,", ",").replace(" )", ")"))
        .collect()
}

#[track_caller]
pub fn measure(items: &str) -> Measured {
    Ifc::of(items).measure()
}

/// Opens the content of a file, whose name gives only a hint of its format.
pub fn open(name: &str, content: impl AsRef<[u8]>) -> Result<Model, brepsmith::Error> {
    Model::from_bytes(name, content.as_ref(), &ReadOptions::default())
}

/// The only product of a file that is read with no complaint.
#[track_caller]
pub fn read(name: &str, content: impl AsRef<[u8]>) -> Measured {
    read_guessing(name, content, &[])
}

#[track_caller]
pub fn read_guessing(name: &str, content: impl AsRef<[u8]>, kinds: &[&str]) -> Measured {
    Measured::guessing(scene_of(name, content), 1e-6, kinds)
}

#[track_caller]
pub fn assert_refused(name: &str, content: impl AsRef<[u8]>, words: &str) {
    let message = open(name, content).unwrap_err().to_string();
    assert!(
        message.starts_with(name) && message.contains(words),
        "{message}"
    );
}

/// The kind of each guess, and the message of each other diagnostic, sorted and without repeats.
pub fn guesses(scene: &Scene) -> Vec<&str> {
    let all = scene.diagnostics().iter();
    let kinds: BTreeSet<&str> = all
        .map(|own| own.guess().unwrap_or(own.message()))
        .collect();
    kinds.into_iter().collect()
}

#[track_caller]
pub fn scene_of(name: &str, content: impl AsRef<[u8]>) -> Scene {
    open(name, content)
        .unwrap()
        .scene(&MeshOptions::default())
        .unwrap()
}

/// The only product of a scene that has no diagnostics.
pub struct Measured {
    scene: Scene,
    tolerance: f64,
}

impl Measured {
    /// `tolerance` is relative.
    #[track_caller]
    pub fn new(scene: Scene, tolerance: f64) -> Self {
        Self::guessing(scene, tolerance, &[])
    }

    /// For a scene whose only diagnostics are some kinds of guess, in alphabetical order.
    #[track_caller]
    pub fn guessing(scene: Scene, tolerance: f64, kinds: &[&str]) -> Self {
        assert_eq!(guesses(&scene), kinds, "{}", list(scene.diagnostics()));
        assert_eq!(scene.products().len(), 1);
        Self { scene, tolerance }
    }

    pub fn product(&self) -> Product<'_> {
        self.scene.product(0).unwrap()
    }

    /// Only a watertight product has a volume.
    #[track_caller]
    pub fn has_volume(&self, expected: f64) -> &Self {
        let volume = self.product().volume().expect("it is not watertight");
        assert!(
            (volume / expected - 1.0).abs() <= self.tolerance,
            "the volume is {volume}, not {expected}"
        );
        self
    }

    #[track_caller]
    pub fn has_area(&self, expected: f64) -> &Self {
        let area = self.product().mesh().area();
        assert!(
            (area / expected - 1.0).abs() <= self.tolerance,
            "the area is {area}, not {expected}"
        );
        self
    }

    #[track_caller]
    pub fn has_box(&self, min: [f64; 3], max: [f64; 3]) -> &Self {
        let bounds = self.product().mesh().bounds().unwrap();
        let miss = (bounds.min() - brepsmith::Point::from(min))
            .amax()
            .max((bounds.max() - brepsmith::Point::from(max)).amax());
        assert!(
            miss <= self.tolerance * bounds.size().amax(),
            "the box is {bounds:?}, not {min:?} to {max:?}"
        );
        self
    }

    #[track_caller]
    pub fn has_corner(&self, expected: [f64; 3]) -> &Self {
        let mesh = self.product().mesh();
        let miss = mesh
            .points()
            .iter()
            .map(|point| (point - brepsmith::Point::from(expected)).norm())
            .fold(f64::MAX, f64::min);
        assert!(
            miss < 1e-6,
            "the nearest corner is {miss} from {expected:?}"
        );
        self
    }
}
