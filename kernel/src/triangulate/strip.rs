//! A polygon between two rows of corners, as most of a cylinder is in its own coordinates.
//!
//! The rows are merged by their x. Triangles that all turn one way and have the polygon's sides as
//! their boundary cover it once, which proves the result.
//!
//! - **Needs:** coordinates in which a step along a row is about 1.
//! - **Fails:** by giving nothing, for any other polygon, or if a triangle would be a sliver.
//! - **Cost:** O(n).

use crate::Point2;
use crate::geometry::polygon::signed_area;
use crate::tolerance::ratio;

/// Triangles that turn as the polygon does.
pub(crate) fn zip(ring: &[Point2]) -> Option<Vec<[u32; 3]>> {
    let (count, way) = (ring.len(), signed_area(ring).signum());
    let start = (0..count).min_by(|&a, &b| ring[a].x.total_cmp(&ring[b].x))?;
    let corner = |step: usize| (start + step) % count;
    // The last corner that has been reached along the ring, and against it.
    let (mut ahead, mut behind) = (0, count);
    let mut triangles = Vec::with_capacity(count);
    while behind - ahead > 1 {
        let (base, next) = ([corner(behind), corner(ahead)], [ahead + 1, behind - 1]);
        let is_ahead = ring[corner(next[0])].x <= ring[corner(next[1])].x;
        (ahead, behind) = if is_ahead {
            (next[0], behind)
        } else {
            (ahead, next[1])
        };
        if base[0] != base[1] {
            let triangle = [
                base[0],
                base[1],
                corner(if is_ahead { ahead } else { behind }),
            ];
            let points = triangle.map(|own| ring[own]);
            let longest = (0..3).map(|i| (points[i] - points[(i + 1) % 3]).norm_squared());
            let longest = longest.fold(0.0, f64::max);
            (way * signed_area(&points) > ratio::SLIGHT * longest).then_some(())?;
            triangles.push(triangle.map(|own| own as u32));
        }
    }
    Some(triangles).filter(|all| !all.is_empty())
}
