//! What a chamfer or a fillet makes of an edge, and which kind of corner it takes.

use super::layout::Layout;
use super::rolling::{Ball, close_with_spheres, close_with_torus};
use super::{mitre, taper};
use crate::collections::{DisjointSets, Map};
use crate::tolerance::angle;
use crate::{Edge, HalfEdge, Vector, Vertex};

#[derive(Clone, Copy)]
pub(super) enum Blend {
    Chamfer(f64),
    Fillet(Ball),
}

/// The sine of the bend at a half-edge, which is negative if it is concave.
pub(super) fn convexity(layout: &Layout, half: HalfEdge) -> f64 {
    let [own, other] = layout.normals_beside(half);
    own.cross(&other).dot(&half.direction())
}

impl Blend {
    /// The ball that rolls along a half-edge.
    fn ball(self, layout: &Layout, half: HalfEdge) -> Option<Ball> {
        match self {
            Self::Chamfer(_) => None,
            Self::Fillet(ball) => Some(ball.towards(convexity(layout, half))),
        }
    }

    /// Puts rails in the place of some edges, none of which is flat.
    pub fn lay_rails(self, layout: &mut Layout, edges: &[Edge]) {
        // The facets of edges that run on into each other must match, or their mitre would zigzag.
        let (mut runs, mut arriving) =
            (DisjointSets::new(edges.len()), Map::<_, Vec<_>>::default());
        for (index, edge) in edges.iter().enumerate() {
            for half in edge.half_edges() {
                let others = arriving.entry(half.origin().key()).or_default();
                let goes_on =
                    |(_, way): &&(usize, Vector)| !angle::is_sharp(way.dot(&half.direction()));
                others
                    .iter()
                    .filter(goes_on)
                    .for_each(|(other, _)| _ = runs.join(index, *other));
                others.push((index, -half.direction()));
            }
        }
        let mut strips = vec![1; edges.len()];
        for (index, half) in edges.iter().map(|edge| edge.first()).enumerate() {
            let own = self
                .ball(layout, half)
                .map_or(1, |ball| ball.strips(layout.normals_beside(half)));
            strips[runs.root(index)] = own.max(strips[runs.root(index)]);
        }
        for (index, half) in edges.iter().map(|edge| edge.first()).enumerate() {
            let (normals @ [own, other], along) = (layout.normals_beside(half), half.direction());
            let rails = match self {
                Self::Chamfer(distance) => {
                    vec![own.cross(&along) * distance, along.cross(&other) * distance]
                }
                Self::Fillet(ball) => ball
                    .towards(convexity(layout, half))
                    .rails(normals, strips[runs.root(index)]),
            };
            layout.set_rails(edges[index], rails);
        }
    }

    /// `None` if a ball finds no place there.
    pub fn close(self, layout: &mut Layout, vertex: Vertex) -> Option<()> {
        let mut arms = Vec::from_iter(vertex.first().clockwise());
        let chosen = arms.iter().filter(|arm| layout.has_rails(**arm));
        let bends = Vec::from_iter(chosen.map(|arm| convexity(layout, *arm) > 0.0));
        let (are_alike, are_all) = (!bends.contains(&!bends[0]), bends.len() == arms.len());
        if are_alike
            && are_all
            && let Some(ball) = self.ball(layout, arms[0])
        {
            return close_with_spheres(layout, &arms, ball);
        }
        if !are_alike && are_all && arms.len() == 3 {
            arms.rotate_left((0..3).find(|i| bends[(i + 1) % 3] == bends[(i + 2) % 3])?);
            let ball = self.ball(layout, arms[1]);
            return close_with_torus(layout, [arms[0], arms[1], arms[2]], ball);
        }
        if !are_alike || mitre::close(layout, vertex).is_none() {
            taper::close(layout, &arms);
        }
        Some(())
    }
}
