//! Finds the edges and faces that a caller has chosen, and names those at fault.
//!
//! A key does not say which shell of a solid it belongs to, and Python walks copies of the shells. So
//! an element is known by its points.

use crate::collections::{Map, Set};
use crate::error::{Error, Result};
use crate::geometry::point_key;
use crate::{Edge, EdgeKey, Face, FaceKey, HalfEdge, Point, Shell};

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
        self.error_at(self.outer_loop().first().origin().point(), reason)
    }

    fn error_at(self, at: Point, reason: &'static str) -> Error {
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

    /// An error that has only a position, as one that names the nearest face.
    pub(crate) fn blame_face(&self, error: Error, reason: &'static str) -> Error {
        let Error::Invalid { at, .. } = error else {
            return error;
        };
        let hit = self.spatial_index().closest_point(at);
        hit.map_or(error, |hit| {
            Face {
                shell: self,
                key: hit.face,
            }
            .error_at(hit.point, reason)
        })
    }
}
