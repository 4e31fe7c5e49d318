//! Checks items: the kernel's rules with entity ids added, and the rules that only make sense in IFC.

use brepsmith_kernel::internal::{Body, BodyKind, Criteria, Map, Set, check_body, near_points, new_finding};
use brepsmith_kernel::{CheckOptions, Element, Finding, Point, Rule, Shell};

use super::advanced::{self, SKELETON_PARTS};
use super::faces::{self, Faceted, bound};
use super::tessellation::FaceSet;
use super::{IfcFile, placement};
use crate::fault::Fault;
use crate::report::{FindingReport, ItemReport, ShellReport};
use crate::schema::Kind;
use crate::step::{Entity, Parsed};

/// What the skeleton of a curved item can answer. The other rules are about flat faces.
const TOPOLOGICAL: [Rule; 9] = [
    Rule::EmptyShell,
    Rule::BoundaryEdge,
    Rule::NonManifoldEdge,
    Rule::NonOrientable,
    Rule::MisorientedEdge,
    Rule::NonManifoldVertex,
    Rule::DisconnectedShell,
    Rule::EulerEquation,
    Rule::OpenShellIsClosed,
];

impl IfcFile {
    fn criteria<'a>(&self, item: Entity, options: &'a CheckOptions) -> Criteria<'a> {
        Criteria {
            ignore: &options.ignore,
            ..Criteria::new(options.tolerance, self.usage().precision(item.id), self.unit)
        }
    }

    fn blank_report(&self, item: Entity) -> ItemReport {
        let products = self.usage().products(item.id);
        ItemReport {
            id: item.id,
            type_name: item.type_name().into_owned(),
            products,
            shells: Vec::new(),
            findings: Vec::new(),
        }
    }

    /// An item's shells as polygons, curved faces included.
    pub fn polygons<'a>(&'a self, item: Entity<'a>) -> Parsed<Faceted<'a>> {
        let read = faces::read(item)?;
        if read.curved { advanced::within_budget(self, item, advanced::mesh) } else { Ok(read) }
    }

    pub fn check_item(&self, item: Entity, options: &CheckOptions) -> ItemReport {
        let (mut report, criteria) = (self.blank_report(item), self.criteria(item, options));
        let checked = self.polygons(item).and_then(|read| {
            report.findings.extend(read.faults.iter().take(100).map(|fault| unreadable(item, fault)));
            if read.curved {
                self.check_curved(item, &read, criteria, &mut report)
            } else {
                self.check_flat(item, &read, criteria, &mut report);
                Ok(())
            }
        });
        report.findings.extend(checked.err().map(|fault| unreadable(item, &fault)));
        report.findings.retain(|finding| !options.ignore.contains(&finding.rule));
        report.findings.sort_by_key(|finding| finding.rule);
        report
    }

    fn check_flat(&self, item: Entity, read: &Faceted, criteria: Criteria, report: &mut ItemReport) {
        let (mut findings, topologies) = check_body(&read.body, criteria);
        let shells = read.shells.iter().zip(read.body.iter()).zip(topologies);
        report.shells = shells
            .map(|((entity, shell), topology)| ShellReport::new(entity.id, shell, &topology, self.unit))
            .collect();
        if !item.kind().is_face_set() {
            labels(item, read, &mut findings);
        }
        report.findings.extend(self.located(item, read, findings));
    }

    /// Counts come from the item's own edges and vertices, and measures from its mesh.
    fn check_curved(&self, item: Entity, meshed: &Faceted, criteria: Criteria, report: &mut ItemReport) -> Parsed<()> {
        let skeleton = advanced::within_budget(self, item, advanced::skeleton)?;
        let only = |rules: &[Rule], body: &Body| {
            let ignore: Vec<Rule> = Rule::ALL.iter().copied().filter(|rule| !rules.contains(rule)).collect();
            check_body(body, Criteria { ignore: &ignore, ..criteria })
        };
        let (findings, topologies) = only(&TOPOLOGICAL, &skeleton.body);
        for mut finding in self.located(item, &skeleton, findings) {
            let parts = std::mem::take(&mut finding.elements).len();
            let edges = match parts {
                SKELETON_PARTS => "1 edge".to_string(),
                _ => format!("{} edges", parts.div_ceil(SKELETON_PARTS)),
            };
            finding.message = finding.message.replace(&format!(" {parts} edges"), &format!(" {edges}"));
            report.findings.push(finding);
        }
        for ((entity, shell), topology) in skeleton.shells.iter().zip(meshed.body.iter()).zip(topologies) {
            let mut own = ShellReport::new(entity.id, shell, &topology, self.unit);
            for count in
                [&mut own.edges, &mut own.boundary_edges, &mut own.non_manifold_edges, &mut own.misoriented_edges]
            {
                *count /= SKELETON_PARTS;
            }
            own.vertices = own.vertices.saturating_sub((SKELETON_PARTS - 1) * own.edges);
            report.shells.push(own);
        }
        let (findings, _) = only(&[Rule::InsideOut, Rule::ZeroVolume, Rule::MisplacedVoid], &meshed.body);
        report.findings.extend(self.located(item, meshed, findings));
        Ok(())
    }

    fn located(&self, item: Entity, read: &Faceted, findings: Vec<Finding>) -> Vec<FindingReport> {
        let is_set = item.kind().is_face_set();
        let indexed_faces = match item.kind() {
            Kind::PolygonalFaceSet if !findings.is_empty() => FaceSet::of(item).faces.list().unwrap_or_default(),
            _ => Vec::new(),
        };
        let report = |finding: Finding| {
            let mut listed = Set::default();
            let shells = finding
                .elements()
                .iter()
                .map(|(shell, _)| read.shells[*shell].id)
                .chain(finding.elements().is_empty().then_some(item.id));
            let shells: Vec<u64> = shells.filter(|id| listed.insert(*id)).collect();
            let (mut report, sources) = FindingReport::new(finding, |shell| &read.body.shells[shell].0, self.unit);
            let faces = sources
                .iter()
                .filter_map(|&source| if is_set { indexed_faces.get(source as usize)?.id() } else { Some(source) });
            report.entities = shells.into_iter().chain(faces).collect();
            report.faces = sources.iter().filter(|_| is_set).map(|source| source + 1).collect();
            report
        };
        findings.into_iter().map(report).collect()
    }

    /// The points of the IfcPolyline with an id, in metres.
    pub fn polyline(&self, id: u64) -> Option<Vec<Point>> {
        let polyline = self.document.find(id).filter(|entity| entity.kind() == Kind::Polyline)?;
        let corners = polyline.first().entities().ok()?;
        corners.into_iter().map(|corner| Some(placement::point(corner).ok()? * self.unit)).collect()
    }

    /// A polyline's report, if two of its points are too near.
    pub fn check_polyline(&self, polyline: Entity, options: &CheckOptions) -> Option<ItemReport> {
        let mut corners =
            polyline.first().entities().ok().filter(|_| !options.ignore.contains(&Rule::DuplicatePoint))?;
        if matches!(corners[..], [first, _, .., last] if first.id == last.id) {
            corners.pop();
        }
        let points: Vec<Point> = corners.iter().map(|corner| placement::point(*corner).ok()).collect::<Option<_>>()?;
        let criteria = self.criteria(polyline, options);
        let (a, b) = near_points(&points, criteria.tolerance.length())?;
        let message = match (points[a] - points[b]).norm() {
            0.0 if a == 0 && b + 1 == points.len() && b > 1 => {
                "a closed polyline ends on a copy of its first point, not on that point".into()
            }
            0.0 => "a polyline holds the same point twice".into(),
            gap => format!("two points of a polyline are only {} apart", criteria.describe(gap)),
        };
        let finding = FindingReport::plain(
            Rule::DuplicatePoint,
            message,
            vec![polyline.id, corners[a].id, corners[b].id],
            points[a] * self.unit,
        );
        Some(ItemReport { findings: vec![finding], ..self.blank_report(polyline) })
    }
}

fn unreadable(item: Entity, fault: &Fault) -> FindingReport {
    let entities = [item.id].into_iter().chain(fault.entity.filter(|id| *id != item.id)).collect();
    FindingReport::plain(Rule::UnreadableGeometry, fault.message.clone(), entities, Point::origin())
}

/// The bounds of a face, each with its loop.
fn bounds_of<'a>(shell: Entity<'a>, face: u64) -> Vec<(Entity<'a>, Entity<'a>)> {
    let bounds = shell.document.find(face).into_iter().flat_map(|face| face.first().existing());
    bounds.filter_map(|each| Some((each, bound(each).ok()?.0))).collect()
}

/// Whether a face is bounded by poly loops alone.
pub(super) fn has_only_poly_loops(shell: Entity, face: u64) -> bool {
    bounds_of(shell, face).iter().all(|(_, ring)| ring.kind() == Kind::PolyLoop)
}

/// The rules about which entities a file chose, which the kernel cannot see.
fn labels(item: Entity, read: &Faceted, findings: &mut Vec<Finding>) {
    let mut first_listed = Map::default();
    for (index, (&entity, shell)) in read.shells.iter().zip(read.body.iter()).enumerate() {
        let mut report = |rule, message: &str, elements: Vec<Element>| {
            findings.push(new_finding(
                rule,
                message,
                some_point(shell, elements[0]),
                elements.into_iter().map(|element| (index, element)).collect(),
            ));
        };
        if *first_listed.entry(entity.id).or_insert(index) != index {
            report(Rule::DuplicateShell, "the item lists this shell more than once", vec![Element::Shell]);
        }
        let (mut others, mut has_poly_loop) = (Vec::new(), false);
        for face in shell.faces() {
            let bounds = bounds_of(entity, face.source());
            has_poly_loop |= bounds.iter().any(|(_, ring)| ring.kind() == Kind::PolyLoop);
            others.extend(
                bounds.iter().any(|(_, ring)| ring.kind() != Kind::PolyLoop).then_some(Element::Face(face.key())),
            );
            // Loops get their keys in the order of the bounds.
            let outline = face.loops().filter(|ring| ring.key() < face.outer_loop().key()).count();
            if bounds.iter().enumerate().any(|(i, (bound, _))| i != outline && bound.kind() == Kind::FaceOuterBound) {
                report(
                    Rule::WrongOuterBound,
                    "a bound is labelled as outer, but is not the outline of its face",
                    vec![Element::Face(face.key())],
                );
            }
        }
        if !others.is_empty() && has_poly_loop {
            report(Rule::MixedLoopTypes, "the shell mixes poly loops with other loops", others);
        } else if !others.is_empty() && read.body.kind == BodyKind::Solid && !item.kind().is_advanced_brep() {
            report(Rule::WrongLoopType, "a faceted solid must be bounded by poly loops", others);
        }
    }
}

fn some_point(shell: &Shell, element: Element) -> Point {
    let on_face =
        if let Element::Face(key) = element { shell.face(key).and_then(|face| face.vertices().next()) } else { None };
    on_face.or(shell.vertices().next()).map_or(Point::origin(), |vertex| vertex.point())
}
