//! The rules that need only a shell's links.
//!
//! They follow from the kind of each edge, the fans at each vertex, the components and the
//! Euler–Poincaré formula (Mäntylä 1988).
//!
//! - **Needs:** the topology of the shell.
//! - **Fails:** never.
//! - **Cost:** nearly O(n).

use std::cell::LazyCell;

use super::extents::{Regions, Rims};
use super::{Element, Finding, Rule, Size, Subject, centre_of, plural};
use crate::body::{BodyKind, Closure};
use crate::collections::{DisjointSets, group_by_key};
use crate::topology::components::Components;
use crate::topology::orientation::Orientation;
use crate::{Edge, EdgeKind, Shell};

pub(super) fn check(subject: &Subject, kind: BodyKind, unit: f64, findings: &mut Vec<Finding>) {
    let (topology, at) = (&subject.topology, subject.some_point());
    if topology.faces == 0 {
        return findings.push(subject.finding(
            Rule::EmptyShell,
            "the shell has no face".into(),
            at,
            None,
            [Element::Shell],
        ));
    }
    if subject.closure == Closure::Closed && !topology.is_closed() {
        holes(subject, unit, findings);
    }
    if subject.closure == Closure::Open && topology.is_closed() && topology.edges > 0 {
        let message = "the shell is declared open, but has no boundary".into();
        findings.push(subject.finding(
            Rule::OpenShellIsClosed,
            message,
            at,
            None,
            [Element::Shell],
        ));
    }
    let regions = LazyCell::new(|| Regions::of(subject.shell));
    if topology.non_manifold_edges > 0 {
        for edges in connected_edges(subject.shell, EdgeKind::NonManifold) {
            let most = edges
                .iter()
                .map(|edge| edge.half_edges().count())
                .max()
                .unwrap_or(0);
            let message = format!(
                "up to {most} faces meet along {}, where only two may",
                plural(edges.len(), "edge")
            );
            // With an even number of faces, bodies only touch.
            let odd: Vec<&Edge> = edges
                .iter()
                .filter(|edge| edge.half_edges().count() % 2 == 1)
                .collect();
            let size = if odd.is_empty() {
                Size::Gap(0.0)
            } else {
                regions.least_at(odd)
            };
            findings.push(edge_finding(
                subject,
                Rule::NonManifoldEdge,
                message,
                size,
                &edges,
            ));
        }
    }
    let orientable = topology.misoriented_edges == 0 || directions(subject, &regions, findings);
    if topology.non_manifold_vertices > 0 {
        pinches(subject, findings);
    }
    if topology.components > 1 && kind != BodyKind::Mesh {
        parts(subject, findings);
    }
    // The equation is about orientable surfaces; elsewhere it would only repeat another finding.
    if orientable && topology.non_manifold_edges == 0 && topology.genus.is_none() {
        euler(subject, findings);
    }
}

fn edge_finding(
    subject: &Subject,
    rule: Rule,
    message: String,
    size: Size,
    edges: &[Edge],
) -> Finding {
    subject.finding(
        rule,
        message,
        edges[0].middle(),
        Some(size),
        edges.iter().map(|edge| Element::Edge(edge.key())),
    )
}

/// The edges of one kind, grouped where they share a vertex.
fn connected_edges(shell: &Shell, kind: EdgeKind) -> Vec<Vec<Edge<'_>>> {
    let mut sets = DisjointSets::new(shell.vertices.slots());
    let ends = |edge: Edge| edge.vertices().map(|vertex| vertex.slot() as usize);
    shell
        .edges_of_kind(kind)
        .for_each(|edge| _ = sets.join(ends(edge)[0], ends(edge)[1]));
    group_by_key(
        shell
            .edges_of_kind(kind)
            .map(|edge| (sets.root(ends(edge)[0]), edge)),
    )
}

fn holes(subject: &Subject, unit: f64, findings: &mut Vec<Finding>) {
    let rims = Rims::of(subject.shell, unit);
    for rim in subject.shell.boundary_loops() {
        let edges: Vec<Edge> = rim.half_edges().filter_map(|half| half.edge()).collect();
        let gap = if rim.is_cycle() {
            "a hole"
        } else {
            "a free border"
        };
        let message = format!("the shell has {gap} of {}", plural(edges.len(), "edge"));
        findings.push(edge_finding(
            subject,
            Rule::BoundaryEdge,
            message,
            rims.size(&rim),
            &edges,
        ));
    }
}

/// Returns whether the shell is orientable.
fn directions(subject: &Subject, regions: &Regions, findings: &mut Vec<Finding>) -> bool {
    for edges in connected_edges(subject.shell, EdgeKind::Misoriented) {
        let message = format!(
            "neighbouring faces point opposite ways along {}",
            plural(edges.len(), "edge")
        );
        findings.push(edge_finding(
            subject,
            Rule::MisorientedEdge,
            message,
            regions.least_at(&edges),
            &edges,
        ));
    }
    if subject.shell.is_orientable() {
        return true;
    }
    // A hole that runs the wrong way has its own rule, and does not make the surface one-sided.
    let backward = crate::topology::orientation::backward_holes(subject.shell);
    for (_, edge) in Orientation::with_reversed_loops(subject.shell, |half| {
        backward.contains(&half.loop_().key())
    })
    .conflicts
    {
        let message = "the surface has only one side, so its faces cannot all agree".into();
        findings.push(edge_finding(
            subject,
            Rule::NonOrientable,
            message,
            regions.least_at([&edge]),
            &[edge],
        ));
    }
    false
}

fn pinches(subject: &Subject, findings: &mut Vec<Finding>) {
    for vertex in subject.shell.vertices() {
        let fans = vertex.fan_count();
        if fans > 1 {
            let message = format!("{fans} fans of faces meet at one vertex");
            findings.push(subject.finding(
                Rule::NonManifoldVertex,
                message,
                vertex.point(),
                Some(Size::Gap(0.0)),
                [Element::Vertex(vertex.key())],
            ));
        }
    }
}

fn parts(subject: &Subject, findings: &mut Vec<Finding>) {
    let mut parts = Components::through_vertices(subject.shell).faces(subject.shell);
    if parts.len() > 1 {
        parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
        let message = format!("the shell has {} parts that share no vertex", parts.len());
        let strays = parts[1..]
            .iter()
            .flatten()
            .map(|face| Element::Face(face.key()));
        findings.push(subject.finding(
            Rule::DisconnectedShell,
            message,
            centre_of(parts[1][0]),
            Some(Size::Area(
                parts[1..].iter().flatten().map(|face| face.area()).sum(),
            )),
            strays,
        ));
    }
}

fn euler(subject: &Subject, findings: &mut Vec<Finding>) {
    let (topology, holes) = (&subject.topology, subject.shell.boundary_loops().len());
    if topology.fitting_genus(holes).is_none() {
        let message = format!(
            "V − E + 2F − L is {}, which fits no genus with {} and {}",
            topology.euler_characteristic(),
            plural(topology.components, "component"),
            plural(holes, "boundary loop")
        );
        let pinch = subject
            .shell
            .vertices()
            .find(|vertex| vertex.fan_count() > 1);
        let at = pinch.map_or(subject.some_point(), |vertex| vertex.point());
        findings.push(subject.finding(
            Rule::EulerEquation,
            message,
            at,
            Some(Size::Gap(0.0)),
            [Element::Shell],
        ));
    }
}
