//! A folder to run the command in, and small IFC files to run it on.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::process::Command;

use brepsmith::{Polygon, Solid};
use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_brepsmith");

/// A temporary folder that starts with the two samples in it.
pub struct Folder(tempfile::TempDir);

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.out, self.err);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("house.ifc", include_str!("../../samples/house.ifc"));
        folder.write("broken.ifc", include_str!("../../samples/broken.ifc"));
        folder
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, content);
        folder
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// `line` is split at its spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(self.root()).args(line.split(' '));
        command
    }

    pub fn run(&self, line: &str) -> Run {
        finish(&mut self.command(line))
    }

    /// The volume of each product, or NaN where it has none.
    pub fn volumes(&self, arguments: &str) -> Vec<f64> {
        let report = self
            .run(&format!("measure --json {arguments}"))
            .exits(0)
            .json();
        elements(&report["products"])
            .map(|product| product["volume"].as_f64().unwrap_or(f64::NAN))
            .collect()
    }

    /// The rule of each finding.
    pub fn rules(&self, arguments: &str) -> Vec<String> {
        let report = self.run(&format!("check --json {arguments}")).json();
        let findings = elements(&report["items"]).flat_map(|item| elements(&item["findings"]));
        findings
            .map(|finding| finding["rule"].as_str().unwrap().to_string())
            .collect()
    }

    /// The JSON chunk of a GLB file, and its buffer.
    pub fn glb(&self, name: &str) -> (Value, Vec<u8>) {
        let bytes = self.bytes(name);
        let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
        assert_eq!((&bytes[..4], word(8)), (&b"glTF"[..], bytes.len()));
        let (json, rest) = bytes[20..].split_at(word(12));
        (
            serde_json::from_slice(json).unwrap(),
            rest.get(8..).unwrap_or_default().to_vec(),
        )
    }
}

pub fn finish(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run {
        code: output.status.code().unwrap_or(-1),
        out,
        err,
    }
}

pub fn elements(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().unwrap().iter()
}

#[track_caller]
pub fn assert_near(got: &[f64], wanted: &[f64], tolerance: f64) {
    let is_near = got.len() == wanted.len()
        && got
            .iter()
            .zip(wanted)
            .all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_near, "{got:?} is not {wanted:?}");
}

/// Its bottom, its top, then its sides.
pub fn cube(low: [f64; 3], size: f64) -> Vec<Polygon> {
    Solid::cuboid(low, low.map(|x| x + size))
        .unwrap()
        .outer()
        .to_polygons()
}

/// An OBJ object with a vertex for each corner. Its indices are relative, so objects can be joined.
pub fn obj(polygons: &[Polygon]) -> String {
    let face = |polygon: &Polygon| {
        let corners = polygon.outline();
        let points = corners
            .iter()
            .map(|at| format!("v {} {} {}\n", at.x, at.y, at.z));
        let indices = (1..=corners.len()).rev().map(|back| format!(" -{back}"));
        format!(
            "{}f{}\n",
            String::from_iter(points),
            String::from_iter(indices)
        )
    };
    polygons.iter().map(face).collect()
}

pub fn list(values: impl IntoIterator<Item = impl Display>) -> String {
    format!(
        "({})",
        values
            .into_iter()
            .map(|value| value.to_string())
            .collect::<Vec<_>>()
            .join(",")
    )
}

/// An IFC4 file in metres, one record after another. #3 is the world's axes, and #4 the context.
pub struct Ifc(Vec<String>);

impl Ifc {
    pub fn new() -> Self {
        Self(
            [
                "IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)",
                "IFCCARTESIANPOINT((0.,0.,0.))",
                "IFCAXIS2PLACEMENT3D(#2,$,$)",
                "IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-6,#3,$)",
                "IFCUNITASSIGNMENT((#1))",
                "IFCPROJECT('0000000000000000000000',$,'Test',$,$,$,$,(#4),#5)",
            ]
            .map(String::from)
            .into(),
        )
    }

    pub fn add(&mut self, record: impl Display) -> String {
        self.0.push(record.to_string());
        format!("#{}", self.0.len())
    }

    pub fn point(&mut self, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("IFCCARTESIANPOINT(({x:?},{y:?},{z:?}))"))
    }

    pub fn faces(&mut self, polygons: &[Polygon]) -> Vec<String> {
        let face = |polygon: &Polygon| {
            let corners = list(
                polygon
                    .outline()
                    .iter()
                    .map(|&point| self.point(point.into())),
            );
            let ring = self.add(format!("IFCPOLYLOOP({corners})"));
            let bound = self.add(format!("IFCFACEOUTERBOUND({ring},.T.)"));
            self.add(format!("IFCFACE(({bound}))"))
        };
        polygons.iter().map(face).collect()
    }

    pub fn shell(&mut self, keyword: &str, polygons: &[Polygon]) -> String {
        let faces = list(self.faces(polygons));
        self.add(format!("{keyword}({faces})"))
    }

    pub fn brep(&mut self, polygons: &[Polygon]) -> String {
        let shell = self.shell("IFCCLOSEDSHELL", polygons);
        self.add(format!("IFCFACETEDBREP({shell})"))
    }

    /// `name` is in STEP's own spelling.
    pub fn product(&mut self, name: &str, at: [f64; 3], items: &[String]) -> &mut Self {
        let origin = self.point(at);
        let axes = self.add(format!("IFCAXIS2PLACEMENT3D({origin},$,$)"));
        let placement = self.add(format!("IFCLOCALPLACEMENT($,{axes})"));
        let body = self.add(format!(
            "IFCSHAPEREPRESENTATION(#4,'Body','Brep',{})",
            list(items)
        ));
        let shape = self.add(format!("IFCPRODUCTDEFINITIONSHAPE($,$,({body}))"));
        self.add(format!(
            "IFCBUILDINGELEMENTPROXY('{:022}',$,'{name}',$,$,{placement},{shape},$,$)",
            self.0.len()
        ));
        self
    }

    /// A file with one product, which is one IfcFacetedBrep.
    pub fn of(name: &str, polygons: &[Polygon]) -> String {
        let mut file = Self::new();
        let item = file.brep(polygons);
        file.product(name, [0.0; 3], &[item]).text()
    }

    pub fn text(&self) -> String {
        let records: String = self
            .0
            .iter()
            .zip(1..)
            .map(|(record, id)| format!("#{id}={record};\n"))
            .collect();
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n{records}ENDSEC;\nEND-ISO-10303-21;\n"
        )
    }
}
