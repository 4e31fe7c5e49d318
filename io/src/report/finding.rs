//! One fault, located in its file.

use brepsmith_kernel::{Element, Face, Finding, Point, Rule, Severity, Shell};
use serde::{Deserialize, Serialize};

use super::json;
use crate::collections::Set;

/// One fault, located in its file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FindingReport {
    #[serde(with = "crate::diagnostic::named")]
    pub(crate) rule: Rule,
    #[serde(with = "crate::diagnostic::named")]
    pub(crate) severity: Severity,
    pub(crate) message: String,
    pub(crate) entities: Vec<u64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) faces: Vec<u64>,
    #[serde(with = "json::point")]
    pub(crate) at: Point,
    #[serde(skip)]
    pub(crate) elements: Vec<(usize, Element)>,
}

impl FindingReport {
    /// The rule that is broken.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// That rule's severity.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What is wrong, as a plain sentence.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The ids of the shells, and then of the faces, at fault.
    pub fn entities(&self) -> &[u64] {
        &self.entities
    }

    /// In a face set or mesh: the indices of the faces at fault, from 1.
    pub fn faces(&self) -> &[u64] {
        &self.faces
    }

    /// A point at the fault.
    pub fn at(&self) -> Point {
        self.at
    }

    /// The elements at fault, as keys into [`Item::shells`](crate::Item::shells). They are not part
    /// of the JSON.
    pub fn elements(&self) -> &[(usize, Element)] {
        &self.elements
    }

    pub(crate) fn plain(rule: Rule, message: String, entities: Vec<u64>, at: Point) -> Self {
        Self {
            rule,
            severity: rule.severity(),
            message,
            entities,
            faces: Vec::new(),
            at,
            elements: Vec::new(),
        }
    }

    /// The report without its ids, and the sources of the faces at fault to make them from.
    pub(crate) fn new<'a>(
        finding: Finding,
        shell: impl Fn(usize) -> &'a Shell,
        unit: f64,
    ) -> (Self, Vec<u64>) {
        let faces = |&(shell_index, element): &(usize, Element)| -> Vec<Face> {
            let shell = shell(shell_index);
            match element {
                Element::Face(key) => shell.face(key).into_iter().collect(),
                Element::Loop(key) => shell
                    .loop_(key)
                    .map(|ring| ring.face())
                    .into_iter()
                    .collect(),
                Element::Edge(key) => shell
                    .edge(key)
                    .into_iter()
                    .flat_map(|edge| edge.faces())
                    .collect(),
                Element::Vertex(key) => shell
                    .vertex(key)
                    .into_iter()
                    .flat_map(|vertex| vertex.faces())
                    .collect(),
                _ => Vec::new(),
            }
        };
        let mut seen = Set::default();
        let sources = finding
            .elements()
            .iter()
            .flat_map(faces)
            .map(Face::source)
            .filter(|source| seen.insert(*source))
            .collect();
        (
            Self {
                elements: finding.elements().to_vec(),
                ..Self::plain(
                    finding.rule(),
                    finding.message().to_string(),
                    Vec::new(),
                    finding.at() * unit,
                )
            },
            sources,
        )
    }
}

impl std::fmt::Display for FindingReport {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {}", self.rule, self.message)
    }
}
