use brepsmith_kernel::internal::{Set, area_and_volume};
use brepsmith_kernel::{Element, Face, Finding, Point, Rule, Severity, Shell, Topology};
use serde::{Deserialize, Serialize};

use super::json;
use crate::error::{Result, any_error};
use crate::{Diagnostic, ProductInfo};

/// What is wrong with a file. Lengths are metres, in each item's own coordinates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CheckReport {
    /// The file's path, as it was given.
    pub file: String,
    /// Every item that is made of faces, and each polyline that has a finding, in the order of ids.
    pub items: Vec<ItemReport>,
    /// Problems with the file as a whole.
    #[serde(default)]
    pub diagnostics: Vec<Diagnostic>,
}

impl CheckReport {
    /// The report of a file that could not be opened: no items, and the error as its diagnostic.
    pub fn of_unreadable(error: &crate::Error) -> Self {
        let file = error.path().map(|path| path.display().to_string()).unwrap_or_default();
        Self { file, items: Vec::new(), diagnostics: vec![Diagnostic::new(Severity::Error, error.to_string())] }
    }

    /// Each finding with its item.
    pub fn findings(&self) -> impl Iterator<Item = (&ItemReport, &FindingReport)> + Clone {
        self.items.iter().flat_map(|item| item.findings.iter().map(move |finding| (item, finding)))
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
#[non_exhaustive]
pub struct ItemReport {
    /// Its entity id; in a mesh file, the number of its object.
    pub id: u64,
    /// Its type, such as `IfcFacetedBrep`; `Mesh` in a mesh file.
    #[serde(rename = "type")]
    pub type_name: String,
    /// The products that use it.
    pub products: Vec<ProductInfo>,
    /// Its shells, a solid's outer one first.
    pub shells: Vec<ShellReport>,
    /// Its faults, worst rule first.
    pub findings: Vec<FindingReport>,
}

impl ItemReport {
    /// Whether any finding is an error.
    pub fn has_errors(&self) -> bool {
        self.findings.iter().any(|finding| finding.severity == Severity::Error)
    }
}

/// A shell as it is written. The counts are those of [`Topology`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ShellReport {
    /// Its entity id; for a face set or mesh, that of the item.
    pub id: u64,
    /// How many faces it has.
    pub faces: usize,
    /// How many loops, outer and inner.
    pub loops: usize,
    /// How many edges.
    pub edges: usize,
    /// How many vertices.
    pub vertices: usize,
    /// Groups of faces that are connected through edges.
    pub components: usize,
    /// Edges that are used once.
    pub boundary_edges: usize,
    /// Edges that are used more than twice.
    pub non_manifold_edges: usize,
    /// Edges that are used twice in the same direction.
    pub misoriented_edges: usize,
    /// Whether it has no boundary edge.
    pub closed: bool,
    /// Whether it has no non-manifold edge or vertex.
    pub manifold: bool,
    /// Cycles of boundary edges, if it is manifold with no misoriented edge.
    pub boundary_loops: Option<usize>,
    /// Handles, under the same condition.
    pub genus: Option<usize>,
    /// In m².
    pub area: f64,
    /// In m³ and signed, if each edge is used once each way.
    pub volume: Option<f64>,
}

impl ShellReport {
    pub(crate) fn new(id: u64, shell: &Shell, topology: &Topology, unit: f64) -> Self {
        let (area, volume) = area_and_volume(&shell.faces().collect::<Vec<_>>());
        Self {
            id,
            faces: topology.faces,
            loops: topology.loops,
            edges: topology.edges,
            vertices: topology.vertices,
            components: topology.components,
            boundary_edges: topology.boundary_edges,
            non_manifold_edges: topology.non_manifold_edges,
            misoriented_edges: topology.misoriented_edges,
            closed: topology.is_closed(),
            manifold: topology.is_manifold(),
            boundary_loops: topology.boundary_loops,
            genus: topology.genus,
            area: area * unit * unit,
            volume: topology.is_watertight().then_some(volume * unit.powi(3) + 0.0),
        }
    }
}

/// One fault, located in its file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FindingReport {
    /// The rule that is broken.
    #[serde(with = "json::named")]
    pub rule: Rule,
    /// That rule's severity.
    #[serde(with = "json::named")]
    pub severity: Severity,
    /// What is wrong, as a plain sentence.
    pub message: String,
    /// The ids of the shells, and then of the faces, at fault.
    pub entities: Vec<u64>,
    /// In a face set or mesh: the places of the faces at fault, from 1.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub faces: Vec<u64>,
    /// A point at the fault.
    #[serde(with = "json::point")]
    pub at: Point,
    /// The elements at fault, as keys into [`Item::shells`](crate::Item::shells). They are not part of the JSON.
    #[serde(skip)]
    pub elements: Vec<(usize, Element)>,
}

impl FindingReport {
    pub(crate) fn plain(rule: Rule, message: String, entities: Vec<u64>, at: Point) -> Self {
        Self { rule, severity: rule.severity(), message, entities, faces: Vec::new(), at, elements: Vec::new() }
    }

    /// The report without its ids, and the sources of the faces at fault to make them from.
    pub(crate) fn new<'a>(finding: Finding, shell: impl Fn(usize) -> &'a Shell, unit: f64) -> (Self, Vec<u64>) {
        let faces = |&(place, element): &(usize, Element)| -> Vec<Face> {
            let shell = shell(place);
            match element {
                Element::Face(key) => shell.face(key).into_iter().collect(),
                Element::Loop(key) => shell.loop_(key).map(|ring| ring.face()).into_iter().collect(),
                Element::Edge(key) => shell.edge(key).into_iter().flat_map(|edge| edge.faces()).collect(),
                Element::Vertex(key) => shell.vertex(key).into_iter().flat_map(|vertex| vertex.faces()).collect(),
                _ => Vec::new(),
            }
        };
        let mut seen = Set::default();
        let sources =
            finding.elements.iter().flat_map(faces).map(Face::source).filter(|source| seen.insert(*source)).collect();
        (
            Self {
                elements: finding.elements,
                ..Self::plain(finding.rule, finding.message, Vec::new(), finding.at * unit)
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
