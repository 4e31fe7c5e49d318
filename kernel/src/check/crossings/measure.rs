//! How large the meeting of two triangles is.

use super::surface::Surface;
use super::{Hit, Meeting};
use crate::body::Body;
use crate::collections::Set;
use crate::geometry::distance::{cross_of, sides};
use crate::geometry::pairs::Shapes;
use crate::geometry::polygon::{clip, vector_area, width};
use crate::geometry::unit;
use crate::{Point, Shell};

/// Leaves out the hits that sampling curved faces at a chord and an angle could have caused.
///
/// Near its own border the triangles of a face follow its trim rather than its surface, and may
/// stray further. So a face is not compared with itself or with those that share an edge with it.
pub(super) fn drop_artefacts(
    hits: &mut Vec<Hit>,
    surface: &Surface,
    body: &Body<&Shell>,
    sampling: [f64; 2],
) {
    let halves = body
        .iter()
        .flat_map(Shell::half_edges)
        .take_while(|_| !hits.is_empty());
    let neighbours: Set<[u64; 2]> = halves
        .filter_map(|half| Some([half, half.mate()?].map(|own| own.face().source())))
        .collect();
    hits.retain(|hit| {
        let sources = hit.faces.map(|index| surface.face(index).1.source());
        !neighbours.contains(&sources) && hit.is_beyond_sampling(surface, sampling)
    });
}

impl Hit {
    fn corners(&self, surface: &Surface) -> [[Point; 3]; 2] {
        self.triangles
            .map(|triangle| surface.corners(triangle as usize))
    }

    /// The least that one of its triangles must move, along the normal of the other, to clear it.
    pub(super) fn depth(&self, surface: &Surface) -> f64 {
        let [a, b] = self.corners(surface);
        let through = |own: &[Point; 3], other: &[Point; 3]| {
            let normal = unit(cross_of(other)).unwrap_or_default();
            let heights = own.map(|corner| (corner - other[0]).dot(&normal));
            let [below, above] = [-1.0, 1.0].map(|way| {
                heights
                    .iter()
                    .fold(0.0, |most: f64, height| most.max(way * height))
            });
            below.min(above)
        };
        through(&a, &b).min(through(&b, &a))
    }

    /// The polygon that its triangles share, if they lie in one plane.
    fn common(&self, surface: &Surface) -> Vec<Point> {
        let [a, b] = self.corners(surface);
        sides(&b).into_iter().fold(a.to_vec(), |ring, [from, to]| {
            let inward = cross_of(&b).cross(&(to - from));
            clip(&ring, |point| (point - from).dot(&inward))
        })
    }

    pub(super) fn area(&self, surface: &Surface) -> f64 {
        vector_area(self.common(surface)).norm()
    }

    /// Whether it is too large to come from triangles that each stray from a curved face. One that
    /// turns by an angle over some width strays by an eighth of their product, and at most by the
    /// chord.
    fn is_beyond_sampling(&self, surface: &Surface, [chord, angle]: [f64; 2]) -> bool {
        let stray = |corners: [Point; 3]| (width(&corners) * angle / 8.0).min(chord);
        let allowed = 2.0 * self.corners(surface).into_iter().map(stray).sum::<f64>();
        match self.how {
            Meeting::Cross => self.depth(surface) > allowed,
            Meeting::Overlap => Some(self.common(surface))
                .is_some_and(|ring| ring.len() >= 3 && width(&ring) > allowed),
            Meeting::Touch => false,
        }
    }
}
