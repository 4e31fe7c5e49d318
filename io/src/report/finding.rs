//! One fault, located in its file.

use brepsmith_kernel::{Element, Face, Finding, Point, Rule, Severity, Shell, Size};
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
    #[serde(default, with = "json::size", skip_serializing_if = "Option::is_none")]
    pub(crate) size: Option<Size>,
    /// Reports of the first release do not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) changes_shape: Option<bool>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) positions: Vec<Position>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) mendable: Option<bool>,
    #[serde(skip)]
    pub(crate) elements: Vec<(usize, Element)>,
}

/// Where a fault is in one of the products that have it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Position {
    pub(crate) guid: String,
    #[serde(with = "json::point")]
    pub(crate) at: Point,
}

impl Position {
    /// The product's GlobalId.
    pub fn guid(&self) -> &str {
        &self.guid
    }

    /// The point in world coordinates, in metres.
    pub fn at(&self) -> Point {
        self.at
    }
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

    /// How large it is, in metres. A fault in how a shape is recorded has no size.
    pub fn size(&self) -> Option<Size> {
        self.size
    }

    /// Whether it changes how a shape looks or what it measures; see [`Rule::changes_shape`].
    pub fn changes_shape(&self) -> bool {
        self.changes_shape
            .unwrap_or_else(|| self.rule.changes_shape(self.size))
    }

    /// Where it is in each product that has it in a known place.
    pub fn positions(&self) -> &[Position] {
        &self.positions
    }

    /// Whether a repair with the default options leaves its item with no finding of its rule;
    /// `None` if that was not tried, as for an item of more than
    /// [`max_trial_faces`](brepsmith_kernel::CheckOptions::max_trial_faces).
    pub fn mendable(&self) -> Option<bool> {
        self.mendable
    }

    /// Whether [`Self::at`] means anything.
    pub(crate) fn has_point(&self) -> bool {
        ![Rule::UnreadableGeometry, Rule::EmptyShell].contains(&self.rule)
    }

    /// Orders findings by how much they matter, the most first: those that change a shape, and then
    /// by size.
    pub fn cmp_by_weight(&self, other: &Self) -> std::cmp::Ordering {
        let [own, other] = [self, other].map(Self::weight);
        other.0.cmp(&own.0).then(other.1.total_cmp(&own.1))
    }

    /// Whether it changes a shape, and its size as a length. If it does and has no size, it is
    /// taken to be the whole of its item.
    pub(crate) fn weight(&self) -> (bool, f64) {
        let is_major = self.changes_shape();
        (
            is_major,
            self.size
                .map_or(if is_major { f64::MAX } else { 0.0 }, Size::length),
        )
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
            size: None,
            changes_shape: Some(rule.changes_shape(None)),
            positions: Vec::new(),
            mendable: None,
            elements: Vec::new(),
        }
    }

    pub(crate) fn with_size(self, size: Option<Size>) -> Self {
        Self {
            size,
            changes_shape: Some(self.rule.changes_shape(size)),
            ..self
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
                .with_size(finding.size().map(|size| size.scaled(unit)))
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
