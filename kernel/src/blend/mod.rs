//! Chamfers and fillets.
//!
//! ```text
//! solid ─ merge flat regions ─ rails for each edge ─ close each corner ─ finish ─ solid
//! ```
//!
//! A chosen edge becomes two or more *rails*, which are lines parallel to it, with a flat strip
//! between each two. Where they end is a matter of one corner alone: [`mitre`] extends all the
//! planes there until they meet, [`rolling`] makes the round corners of fillets, and [`taper`] lets
//! blends run out where neither can. [`layout`] holds the result.
//!
//! - **Needs:** a valid solid.
//! - **Fails:** with the edge, if a rail would run backwards or its corner cannot be closed. So no
//!   edge is ever used up, except exactly.
//! - **Cost:** O(n log n), and O(k²) for a corner with k rails.

mod layout;
mod mitre;
mod rolling;
mod shape;
mod taper;

use layout::Layout;
use rolling::Ball;
use shape::{Blend, convexity};

use crate::draft::Sources;
use crate::error::{Error, Result, require};
use crate::geometry::distance::segment_distance;
use crate::geometry::tree::Tree;
use crate::merge::{dissolve_straight_vertices, merge_regions};
use crate::tolerance::{Tolerance, angle};
use crate::topology::components::Components;
use crate::{Bounds, Edge, Face, Point, Resolution, Shell, Solid, Vertex};

impl Solid {
    /// [`Self::chamfered_at`] every sharp edge, which is one that bends by more than 31°.
    ///
    /// # Errors
    /// As for [`Self::chamfered_at`].
    pub fn chamfered(&self, distance: f64) -> Result<Solid> {
        self.chamfered_at(self.sharp_edges(), distance)
    }

    /// The solid with a flat strip in place of some of its edges, which reaches `distance` into
    /// both faces. It takes material from a convex edge, and adds it in a concave one.
    ///
    /// A strip has the source of a face beside it. Faces in one plane that reach the edges become
    /// one, with the source of the largest, and so do the edges in one line between them.
    ///
    /// # Errors
    /// Unless the distance is positive; [`Error::AtFace`] if it fails [`Self::check`]; or
    /// [`Error::AtEdge`] if an edge is not its own, is flat, or has no room for the strip.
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

    /// As [`Self::chamfered_at`], with the surface that a ball leaves as it rolls along the edges.
    /// A corner is round if all its edges are chosen, and mitred otherwise.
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
        self.require_valid()?;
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
        let whole = |edge: &Edge| match nearest(edge.middle()) {
            Some((own, gap))
                if gap <= tolerance && convexity(&layout, own.first()).abs() > angle::PARALLEL =>
            {
                Ok(own)
            }
            _ => Err(edge.error("is flat")),
        };
        let mut wholes = chosen.iter().map(whole).collect::<Result<Vec<Edge>>>()?;
        wholes.sort_by_key(|edge| edge.key());
        wholes.dedup();
        blend.lay_rails(&mut layout, &wholes);
        let blame = |at: Point, reason| match nearest_of(&chosen)(at) {
            Some((edge, _)) => edge.error(reason),
            None => Error::BadPoint(at),
        };
        for vertex in layout.corners() {
            let unclosed = || blame(vertex.point(), "ends in a corner that cannot be blended so");
            blend.close(&mut layout, vertex).ok_or_else(unclosed)?;
        }
        let finished = layout.finish(&sources)?;
        let at = (finished.fault.iter().chain(&finished.mended).next())
            .map_or(chosen[0].middle(), |fault| fault.at);
        match finished.into_solids().map(<[Solid; 1]>::try_from) {
            // A blend that covers a hole is valid, but does not fit.
            Ok(Ok([solid])) if genera(&solid) == genera(self) => Ok(solid),
            _ => Err(blame(at, "has no room for that size")),
        }
    }
}

fn genera(solid: &Solid) -> Vec<Option<usize>> {
    let mut genera = Vec::from_iter(solid.shells().map(Shell::genus));
    genera.sort_unstable();
    genera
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

/// The shell with each flat region at some vertices as one face, since a rail may cross the edges
/// within it, and with no vertex in the middle of a straight edge.
fn with_whole_faces<'a>(shell: &'a Shell, at: impl Iterator<Item = Vertex<'a>>) -> Shell {
    let tolerance = Tolerance::new(shell.tolerance());
    let is_flat = |edge: Edge| {
        edge.bend()
            .is_none_or(|cosine| cosine > angle::NEARLY_PARALLEL)
    };
    let regions = Components::through(shell, is_flat);
    let mut is_reached = vec![false; regions.count];
    at.flat_map(Vertex::faces)
        .for_each(|face| is_reached[regions.of(face)] = true);
    let may_join = |seed: Face, face: Face| {
        is_reached[regions.of(seed)] && regions.of(seed) == regions.of(face)
    };
    let mut merged = merge_regions(shell, tolerance.length(), may_join).0;
    dissolve_straight_vertices(&mut merged, tolerance.flatness(), |_| true);
    merged
}
