use crate::collections::Set;
use brepsmith_kernel::internal::body::area_and_volume;
use brepsmith_kernel::{Element, Face, Finding, Point, Rule, Severity, Shell, Topology};
use serde::{Deserialize, Serialize};

use super::json;
use crate::diagnostic::any_error;
use crate::error::Result;
use crate::{Diagnostic, ProductInfo};

/// What is wrong with a file. Lengths are metres, in each item's own coordinates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CheckReport {
    pub(crate) file: String,
    pub(crate) items: Vec<ItemReport>,
    #[serde(default)]
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl CheckReport {
    /// The file's path, as it was given.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Every item that is made of faces, and each polyline that has a finding, in the order of ids.
    pub fn items(&self) -> &[ItemReport] {
        &self.items
    }

    /// Problems with the file as a whole.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The report of a file that could not be opened: no items, and the error as its diagnostic.
    pub fn of_unreadable(error: &crate::Error) -> Self {
        let file = error
            .path()
            .map(|path| path.display().to_string())
            .unwrap_or_default();
        Self {
            file,
            items: Vec::new(),
            diagnostics: vec![Diagnostic::new(Severity::Error, error.to_string())],
        }
    }

    /// Each finding with its item.
    pub fn findings(&self) -> impl Iterator<Item = (&ItemReport, &FindingReport)> + Clone {
        self.items
            .iter()
            .flat_map(|item| item.findings.iter().map(move |finding| (item, finding)))
    }

    /// Whether any finding or diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.items.iter().any(ItemReport::has_errors) || any_error(&self.diagnostics)
    }

    /// The report as one line of JSON.
    pub fn to_json(&self) -> String {
        json::write(self)
    }

    /// Reads what [`Self::to_json`] of this or any earlier release wrote.
    ///
    /// # Errors
    /// If the text is not such a report.
    pub fn from_json(text: &str) -> Result<Self> {
        json::read(text)
    }
}

/// One item's topology and findings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ItemReport {
    pub(crate) id: u64,
    #[serde(rename = "type")]
    pub(crate) type_name: String,
    pub(crate) products: Vec<ProductInfo>,
    pub(crate) shells: Vec<ShellReport>,
    pub(crate) findings: Vec<FindingReport>,
}

impl ItemReport {
    /// Its entity id; in a mesh file, the number of its object.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Its type, such as `IfcFacetedBrep`; `Mesh` in a mesh file.
    pub fn type_name(&self) -> &str {
        &self.type_name
    }

    /// The products that use it.
    pub fn products(&self) -> &[ProductInfo] {
        &self.products
    }

    /// Its shells, a solid's outer one first.
    pub fn shells(&self) -> &[ShellReport] {
        &self.shells
    }

    /// Its faults, worst rule first.
    pub fn findings(&self) -> &[FindingReport] {
        &self.findings
    }

    /// Whether any finding is an error.
    pub fn has_errors(&self) -> bool {
        self.findings
            .iter()
            .any(|finding| finding.severity == Severity::Error)
    }
}

/// A shell as it is written. The counts are those of [`Topology`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ShellReport {
    pub(crate) id: u64,
    pub(crate) faces: usize,
    pub(crate) loops: usize,
    pub(crate) edges: usize,
    pub(crate) vertices: usize,
    pub(crate) components: usize,
    pub(crate) boundary_edges: usize,
    pub(crate) non_manifold_edges: usize,
    pub(crate) misoriented_edges: usize,
    pub(crate) closed: bool,
    pub(crate) manifold: bool,
    pub(crate) boundary_loops: Option<usize>,
    pub(crate) genus: Option<usize>,
    pub(crate) area: f64,
    pub(crate) volume: Option<f64>,
}

impl ShellReport {
    /// Its entity id; for a face set or mesh, that of the item.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// How many faces it has.
    pub fn faces(&self) -> usize {
        self.faces
    }

    /// How many loops, outer and inner.
    pub fn loops(&self) -> usize {
        self.loops
    }

    /// How many edges.
    pub fn edges(&self) -> usize {
        self.edges
    }

    /// How many vertices.
    pub fn vertices(&self) -> usize {
        self.vertices
    }

    /// Groups of faces that are connected through edges.
    pub fn components(&self) -> usize {
        self.components
    }

    /// Edges that are used once.
    pub fn boundary_edges(&self) -> usize {
        self.boundary_edges
    }

    /// Edges that are used more than twice.
    pub fn non_manifold_edges(&self) -> usize {
        self.non_manifold_edges
    }

    /// Edges that are used twice in the same direction.
    pub fn misoriented_edges(&self) -> usize {
        self.misoriented_edges
    }

    /// Whether it has no boundary edge.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// Whether it has no non-manifold edge or vertex.
    pub fn is_manifold(&self) -> bool {
        self.manifold
    }

    /// Cycles of boundary edges, if it is manifold with no misoriented edge.
    pub fn boundary_loops(&self) -> Option<usize> {
        self.boundary_loops
    }

    /// Handles, under the same condition.
    pub fn genus(&self) -> Option<usize> {
        self.genus
    }

    /// In m².
    pub fn area(&self) -> f64 {
        self.area
    }

    /// In m³ and signed, if each edge is used once each way.
    pub fn volume(&self) -> Option<f64> {
        self.volume
    }

    pub(crate) fn new(id: u64, shell: &Shell, topology: &Topology, unit: f64) -> Self {
        let (area, volume) = area_and_volume(&shell.faces().collect::<Vec<_>>());
        Self {
            id,
            faces: topology.faces(),
            loops: topology.loops(),
            edges: topology.edges(),
            vertices: topology.vertices(),
            components: topology.components(),
            boundary_edges: topology.boundary_edges(),
            non_manifold_edges: topology.non_manifold_edges(),
            misoriented_edges: topology.misoriented_edges(),
            closed: topology.is_closed(),
            manifold: topology.is_manifold(),
            boundary_loops: topology.boundary_loops(),
            genus: topology.genus(),
            area: area * unit * unit,
            volume: topology
                .is_watertight()
                .then_some(volume * unit.powi(3) + 0.0),
        }
    }
}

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

    /// The elements at fault, as keys into [`Item::shells`](crate::Item::shells). They are not part of the JSON.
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
