//! Finds the edges and faces that a caller has chosen, and names those at fault.
//!
//! A key does not say which shell of a solid it belongs to, and Python walks copies of the shells.
//! So an element is known by its points.

use crate::collections::{Map, Set};
use crate::error::{Error, Result};
use crate::geometry::point_key;
use crate::{Edge, EdgeKey, Face, FaceKey, HalfEdge, Point, Shell, Solid};

type Ends = [[u64; 3]; 2];

fn ends(half: HalfEdge) -> Ends {
    half.segment().each_ref().map(point_key)
}

const FOREIGN: &str = "is not part of this solid";

impl Edge<'_> {
    pub(crate) fn error(self, reason: &'static str) -> Error {
        Error::AtEdge {
            reason,
            ends: self.first().segment(),
        }
    }
}

impl Face<'_> {
    pub(crate) fn error(self, reason: &'static str) -> Error {
        let at = self.outer_loop().first().origin().point();
        Error::AtFace {
            reason,
            id: self.source(),
            at,
        }
    }
}

impl Shell {
    fn half_edges_by_ends(&self) -> Map<Ends, HalfEdge<'_>> {
        self.half_edges().map(|half| (ends(half), half)).collect()
    }

    /// Its own edges that are where these are.
    pub(crate) fn own_edges<'a>(
        &self,
        edges: impl IntoIterator<Item = Edge<'a>>,
    ) -> Result<Set<EdgeKey>> {
        let known = self.half_edges_by_ends();
        let own = |edge: Edge| {
            let own = known.get(&ends(edge.first())).and_then(|half| half.edge());
            own.map(Edge::key).ok_or_else(|| edge.error(FOREIGN))
        };
        edges.into_iter().map(own).collect()
    }

    /// Its own faces that are where these are.
    pub(crate) fn own_faces<'a>(
        &self,
        faces: impl IntoIterator<Item = Face<'a>>,
    ) -> Result<Set<FaceKey>> {
        let known = std::cell::LazyCell::new(|| self.half_edges_by_ends());
        let own = |face: Face| {
            let outline = face.outer_loop();
            let own = known.get(&ends(outline.first()));
            own.filter(|own| own.onward().map(ends).eq(outline.half_edges().map(ends)))
                .map(|own| own.face().key())
                .ok_or_else(|| face.error(FOREIGN))
        };
        faces.into_iter().map(own).collect()
    }
}

impl Solid {
    /// An error that names the face nearest to a point.
    pub(crate) fn error_near(&self, at: Point, reason: &'static str) -> Error {
        let hit = self.spatial_index().closest_point(at);
        let (id, at) = hit.map_or((0, at), |hit| (hit.source, hit.point));
        Error::AtFace { reason, id, at }
    }
}
