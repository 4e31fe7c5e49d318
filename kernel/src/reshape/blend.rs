//! Chamfers and fillets.

use super::layout::Layout;
use super::rolling::{Ball, close_with_spheres, close_with_torus};
use super::{mitre, with_whole_faces};
use crate::draft::Sources;
use crate::error::{Error, Result, require};
use crate::finish::Tangles;
use crate::geometry::distance::segment_distance;
use crate::geometry::tree::Tree;
use crate::tolerance::angle;
use crate::{Bounds, Edge, HalfEdge, Point, Resolution, Shell, Solid, Vertex};

#[derive(Clone, Copy)]
enum Blend {
    Chamfer(f64),
    Fillet(Ball),
}

impl Solid {
    /// [`Self::chamfered_at`] every sharp edge, which is one that bends by more than 31°.
    ///
    /// # Errors
    /// As for [`Self::chamfered_at`].
    pub fn chamfered(&self, distance: f64) -> Result<Solid> {
        self.chamfered_at(self.sharp_edges(), distance)
    }

    /// The solid with a flat strip in place of some of its edges, which reaches `distance` into both
    /// faces. It takes material from a convex edge, and adds it in a concave one.
    ///
    /// A strip has the source of a face beside it. Faces in one plane that reach the edges become one,
    /// with the source of the largest, and so do the edges in one line between them.
    ///
    /// # Errors
    /// Unless the distance is positive; or [`Error::AtEdge`] if an edge is not its own, is flat, or has
    /// no room for the strip.
    pub fn chamfered_at<'a>(
        &self,
        edges: impl IntoIterator<Item = Edge<'a>>,
        distance: f64,
    ) -> Result<Solid> {
        require(
            distance > 0.0 && distance.is_finite(),
            "a distance must be positive and finite",
        )?;
        self.blended(edges, Blend::Chamfer(distance))
    }

    /// [`Self::filleted_at`] every sharp edge, which is one that bends by more than 31°.
    ///
    /// # Errors
    /// As for [`Self::filleted_at`].
    pub fn filleted(&self, radius: f64, resolution: &Resolution) -> Result<Solid> {
        self.filleted_at(self.sharp_edges(), radius, resolution)
    }

    /// As [`Self::chamfered_at`], with the surface that a ball leaves as it rolls along the edges. A
    /// corner is round if all its edges are chosen, and mitred otherwise.
    ///
    /// # Errors
    /// As for [`Self::chamfered_at`], or if the round parts need too many samples.
    pub fn filleted_at<'a>(
        &self,
        edges: impl IntoIterator<Item = Edge<'a>>,
        radius: f64,
        resolution: &Resolution,
    ) -> Result<Solid> {
        require(
            radius > 0.0 && radius.is_finite(),
            "a radius must be positive and finite",
        )?;
        self.blended(
            edges,
            Blend::Fillet(Ball {
                radius,
                step: resolution.step(radius)?,
            }),
        )
    }

    fn sharp_edges(&self) -> impl Iterator<Item = Edge<'_>> {
        self.edges()
            .filter(|edge| edge.bend().is_some_and(angle::is_sharp))
    }

    fn blended<'a>(
        &self,
        edges: impl IntoIterator<Item = Edge<'a>>,
        blend: Blend,
    ) -> Result<Solid> {
        let given = Shell::from(self.clone());
        let chosen = given.own_edges(edges)?;
        let chosen = Vec::from_iter(given.edges().filter(|edge| chosen.contains(&edge.key())));
        if chosen.is_empty() {
            return Ok(self.clone());
        }
        let mut shell = with_whole_faces(&given, chosen.iter().flat_map(|edge| edge.vertices()));
        let mut sources = Sources::default();
        sources.tag(&mut shell, true);

        let (mut layout, edges) = (Layout::of(&shell), Vec::from_iter(shell.edges()));
        let (nearest, tolerance) = (nearest_of(&edges), layout.tolerance.length());
        for edge in &chosen {
            let on_edge = nearest(edge.middle()).filter(|(_, gap)| *gap <= tolerance);
            let half = on_edge.ok_or_else(|| edge.error("is flat"))?.0.first();
            if !layout.has_rails(half) {
                layout.set_rails(
                    half,
                    blend
                        .rails(&layout, half)
                        .ok_or_else(|| edge.error("is flat"))?,
                );
            }
        }
        let blame = |at: Point, reason| match nearest_of(&chosen)(at) {
            Some((edge, _)) => edge.error(reason),
            None => Error::BadPoint(at),
        };
        for vertex in layout.corners() {
            let unclosed = || blame(vertex.point(), "ends in a corner that cannot be blended so");
            blend.close(&mut layout, vertex).ok_or_else(unclosed)?;
        }
        let finished = layout.finish(&sources, Tangles::Refuse)?;
        let at = (finished.fault.iter().chain(&finished.mended).next())
            .map_or(chosen[0].middle(), |fault| fault.at);
        match finished.into_solids().map(<[Solid; 1]>::try_from) {
            Ok(Ok([solid])) => Ok(solid),
            _ => Err(blame(at, "has no room for that size")),
        }
    }
}

/// Finds which of some edges is nearest to a point, and how near.
fn nearest_of<'a>(edges: &'a [Edge<'a>]) -> impl Fn(Point) -> Option<(Edge<'a>, f64)> {
    let tree = Tree::new(edges.len(), |i| Bounds::around(edges[i].first().segment()));
    move |point| {
        let gap = |i: usize| segment_distance(edges[i].first().segment(), point);
        let (nearest, gap) = tree.least(|bounds| bounds.distance_to(&point), gap)?;
        Some((edges[nearest], gap))
    }
}

/// The sine of the bend at a half-edge, which is negative if it is concave.
fn convexity(layout: &Layout, half: HalfEdge) -> f64 {
    let [own, other] = layout.normals_beside(half);
    own.cross(&other).dot(&half.direction())
}

impl Blend {
    /// The ball that rolls along a half-edge.
    fn ball(self, layout: &Layout, half: HalfEdge) -> Option<Ball> {
        let Self::Fillet(ball) = self else {
            return None;
        };
        Some(Ball {
            radius: ball.radius.copysign(convexity(layout, half)),
            ..ball
        })
    }

    /// `None` if the edge is flat.
    fn rails(self, layout: &Layout, half: HalfEdge) -> Option<Vec<crate::Vector>> {
        (convexity(layout, half).abs() > angle::PARALLEL).then_some(())?;
        let (normals @ [own, other], along) = (layout.normals_beside(half), half.direction());
        match self {
            Self::Chamfer(distance) => Some(vec![
                own.cross(&along) * distance,
                along.cross(&other) * distance,
            ]),
            Self::Fillet(_) => Some(self.ball(layout, half)?.rails(normals)),
        }
    }

    fn close(self, layout: &mut Layout, vertex: Vertex) -> Option<()> {
        let mut arms = Vec::from_iter(vertex.first().clockwise());
        if arms.len() < 3 || !arms.iter().all(|arm| layout.has_rails(*arm)) {
            return mitre::close(layout, vertex);
        }
        let bends = Vec::from_iter(arms.iter().map(|arm| convexity(layout, *arm) > 0.0));
        let is_alone = |bend: &bool| bends.iter().filter(|other| *other == bend).count() == 1;
        if let Some(odd) = bends.iter().position(is_alone).filter(|_| arms.len() == 3) {
            arms.rotate_left(odd);
            let ball = self.ball(layout, arms[1]);
            return close_with_torus(layout, [arms[0], arms[1], arms[2]], ball);
        }
        match self
            .ball(layout, arms[0])
            .filter(|_| !bends.contains(&!bends[0]))
        {
            Some(ball) => close_with_spheres(layout, &arms, ball),
            None => mitre::close(layout, vertex),
        }
    }
}
