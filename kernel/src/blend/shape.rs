//! What a chamfer or a fillet makes of an edge, and which kind of corner it takes.

use super::layout::Layout;
use super::rolling::{Ball, close_with_spheres, close_with_torus};
use super::{mitre, taper};
use crate::tolerance::angle;
use crate::{HalfEdge, Vector, Vertex};

#[derive(Clone, Copy)]
pub(super) enum Blend {
    Chamfer(f64),
    Fillet(Ball),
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
    pub fn rails(self, layout: &Layout, half: HalfEdge) -> Option<Vec<Vector>> {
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
