//! The sizes of faults in a shell's links.
//!
//! - **Needs:** nothing.
//! - **Fails:** never. A warped hole is measured by its area as seen from where it looks largest.
//! - **Cost:** O(b log b) for b boundary edges, and O(n) if faces disagree.

use super::Size;
use crate::collections::Set;
use crate::geometry::distance::segment_distance;
use crate::geometry::polygon::vector_area;
use crate::geometry::tree::Tree;
use crate::tolerance::{building, ratio};
use crate::topology::components::Components;
use crate::{BoundaryLoop, Bounds, Edge, EdgeKind, Face, Shell};

/// The boundary edges of a shell, to tell its cracks from its holes.
pub(super) struct Rims<'a> {
    edges: Vec<Edge<'a>>,
    tree: Tree,
    widest_crack: f64,
}

impl<'a> Rims<'a> {
    /// For a shell in a unit of `unit` metres.
    pub fn of(shell: &'a Shell, unit: f64) -> Self {
        let edges: Vec<Edge> = shell.edges_of_kind(EdgeKind::Boundary).collect();
        let tree = Tree::new(edges.len(), |i| Bounds::around(edges[i].first().segment()));
        Self {
            edges,
            tree,
            widest_crack: building::WIDEST_CRACK / unit,
        }
    }

    /// The gap of a crack, along all of which another face has its border; or the area of a hole.
    pub fn size(&self, rim: &BoundaryLoop) -> Size {
        let gap = |edge: Edge| {
            let (middle, own) = (edge.middle(), edge.first().face());
            let reach = (ratio::SLIGHT * edge.length()).max(self.widest_crack);
            let floor = |bounds: &Bounds| {
                Some(bounds.distance_to(&middle))
                    .filter(|gap| *gap <= reach)
                    .unwrap_or(f64::INFINITY)
            };
            let distance = |i: usize| match self.edges[i].first() {
                other if other.face() == own => f64::INFINITY,
                other => segment_distance(other.segment(), middle),
            };
            self.tree
                .least(floor, distance)
                .map(|(_, gap)| gap)
                .filter(|gap| *gap <= reach)
        };
        let mut gaps = rim.half_edges().filter_map(|half| half.edge()).map(gap);
        match gaps.try_fold(0.0, |widest: f64, gap| Some(widest.max(gap?))) {
            Some(gap) => Size::Gap(gap),
            None => Size::Area(vector_area(rim.points()).norm()),
        }
    }
}

/// The regions of a shell within which faces agree, with their areas.
pub(super) struct Regions(Components, Vec<f64>);

impl Regions {
    pub fn of(shell: &Shell) -> Self {
        let regions = Components::through(shell, |edge| edge.kind() == EdgeKind::Regular);
        let mut areas = vec![0.0; regions.count];
        shell
            .faces()
            .for_each(|face| areas[regions.of(face)] += face.area());
        Self(regions, areas)
    }

    /// The area of the smallest region at each of some edges: what is to be turned, or is surplus.
    pub fn least_at<'a>(&self, edges: impl IntoIterator<Item = &'a Edge<'a>>) -> Size {
        let least = |edge: &Edge| {
            let regions = edge.faces().map(|face: Face| self.0.of(face));
            regions.min_by(|&a, &b| self.1[a].total_cmp(&self.1[b]).then(a.cmp(&b)))
        };
        let mut seen = Set::default();
        let regions = edges
            .into_iter()
            .filter_map(least)
            .filter(|region| seen.insert(*region));
        Size::Area(regions.map(|region| self.1[region]).sum())
    }
}
