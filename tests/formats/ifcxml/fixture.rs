//! Small ifcXML files, and the STEP text that they become.

use brepsmith::{Model, Severity};

use crate::fixture::open;

/// The entities start on line 2.
pub fn ifc4(entities: &str) -> String {
    format!(
        "<ifcXML xmlns='http://www.buildingsmart-tech.org/ifcXML/IFC4/Add2'>\n{entities}\n</ifcXML>"
    )
}

pub fn ifc2x3(entities: &str) -> String {
    format!(
        "<ex:iso_10303_28><uos xmlns='http://www.iai-tech.org/ifcXML/IFC2x3/FINAL'>\n{entities}\n</uos></ex:iso_10303_28>"
    )
}

pub const PROJECT: &str = "<IfcProject GlobalId='0000000000000000000001'><UnitsInContext><Units>\
    <IfcSIUnit UnitType='lengthunit' Name='metre'/></Units></UnitsInContext></IfcProject>";

/// The attribute that gives a product some items as its body.
pub fn body(items: &str) -> String {
    format!(
        "<Representation xsi:type='IfcProductDefinitionShape'><Representations>\
         <IfcShapeRepresentation RepresentationIdentifier='Body'><Items>{items}</Items>\
         </IfcShapeRepresentation></Representations></Representation>"
    )
}

/// A product whose name is its GlobalId too.
pub fn wall(name: &str, attributes: &str) -> String {
    format!("<IfcWall GlobalId='{name:_<22}' Name='{name}'>{attributes}</IfcWall>")
}

pub fn block(corner: &str, [x, y, z]: [&str; 3]) -> String {
    format!(
        "<IfcBlock XLength='{x}' YLength='{y}' ZLength='{z}'>\
         <Position><Location Coordinates='{corner}'/></Position></IfcBlock>"
    )
}

pub fn saved(model: &Model) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ifc");
    model.save(&path).unwrap();
    std::fs::read_to_string(path).unwrap()
}

/// What was made of a file.
pub struct Read {
    pub text: String,
    /// Each diagnostic about the XML, after its severity.
    pub said: Vec<String>,
}

impl Read {
    #[track_caller]
    pub fn of(xml: impl AsRef<[u8]>) -> Self {
        let model = open("a.ifcxml", xml).unwrap();
        let diagnostics = model.diagnostics();
        let said = diagnostics
            .iter()
            .filter(|own| own.guess() != Some("no-unit"));
        let said = said.map(|own| match own.severity() {
            Severity::Error => format!("error: {own}"),
            _ => format!("warning: {own}"),
        });
        Self {
            text: saved(&model),
            said: said.collect(),
        }
    }

    pub fn records(&self) -> Vec<&str> {
        let lines = self.text.lines().filter(|line| line.starts_with('#'));
        lines.map(|line| line.trim_end_matches(';')).collect()
    }

    #[track_caller]
    pub fn has(&self, text: &str) -> &Self {
        assert!(self.text.contains(text), "no {text} in {}", self.text);
        self
    }

    /// Asserts that there is one diagnostic for each of some beginnings.
    #[track_caller]
    pub fn says(&self, beginnings: &[&str]) -> &Self {
        let mut pairs = self.said.iter().zip(beginnings);
        let is_right = pairs.all(|(said, beginning)| said.starts_with(beginning));
        assert!(
            is_right && self.said.len() == beginnings.len(),
            "{:#?}",
            self.said
        );
        self
    }
}

/// Asserts the first record of some entities of IFC4, less its number, and that nothing is said.
#[track_caller]
pub fn assert_record(entities: &str, expected: &str) {
    let read = Read::of(ifc4(entities));
    let records = read.says(&[]).records();
    assert_eq!(records[0].split_once('=').unwrap().1, expected);
}
