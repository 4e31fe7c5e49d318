//! The surfaces that a ball leaves where all the edges of a corner are blended (Rossignac and
//! Requicha 1984).
//!
//! Where they all bend one way, the ball comes to rest against three faces, and leaves a patch of a
//! sphere. Among more faces it rests in several places, and rolls from one to the next. Where one
//! of three edges bends the other way, the ball rolls around that edge's blend, and leaves a patch
//! of a torus; a chamfer has a facet there.
//!
//! - **Needs:** rails that [`Ball::rails`] made, for a fillet.
//! - **Fails:** if the faces hold the ball in no one place.
//! - **Cost:** O(k²) for k edges, and the size of the patches.

use nalgebra::Matrix3;

use super::layout::{Layout, facets_beside};
use crate::geometry::distance::meeting;
use crate::geometry::sphere::{arc_of, patch, steps_between};
use crate::tolerance::angle;
use crate::{HalfEdge, Point, Vector};

#[derive(Clone, Copy)]
pub(super) struct Ball {
    /// Negative if it rolls outside the material, along concave edges.
    pub radius: f64,
    /// The angle between two rails.
    pub step: f64,
}

impl Ball {
    /// On the side that a sign stands for.
    pub fn towards(self, sign: f64) -> Self {
        Self {
            radius: self.radius.copysign(sign),
            ..self
        }
    }

    /// Where its centre is, from an edge between faces with these normals.
    fn centre(self, [a, b]: [Vector; 2]) -> Vector {
        (a + b) * (-self.radius / (1.0 + a.dot(&b)))
    }

    /// How many strips it needs between faces with these normals.
    pub fn strips(self, [a, b]: [Vector; 2]) -> usize {
        steps_between(&a, &b, self.step)
    }

    /// Where it touches faces with these normals, around a centre.
    fn section(self, centre: Vector, normals: &[Vector]) -> Vec<Vector> {
        normals
            .iter()
            .map(|normal| centre + normal * self.radius)
            .collect()
    }

    pub fn rails(self, normals: [Vector; 2], strips: usize) -> Vec<Vector> {
        self.section(self.centre(normals), &arc_of(strips, normals))
    }

    /// Where its centre is, from a corner, when it touches three faces.
    fn rest(self, normals: [Vector; 3]) -> Option<Vector> {
        let planes = Matrix3::from_columns(&normals).transpose();
        planes.lu().solve(&Vector::repeat(-self.radius))
    }
}

/// A place of rest that is still to be found: against two faces of the ring, and one between them.
struct Gap {
    faces: [usize; 2],
    /// The ends of the rails that lead to it, unless those of the corner's last edge do.
    entry: Option<Vec<u32>>,
}

/// Closes a corner whose edges, which are listed clockwise, all bend one way.
pub(super) fn close_with_spheres(layout: &mut Layout, arms: &[HalfEdge], ball: Ball) -> Option<()> {
    let (vertex, last) = (arms[0].origin().point(), arms.len() - 1);
    let facets = Vec::from_iter(arms.iter().map(|arm| facets_beside(*arm)[0]));
    let normals = Vec::from_iter(facets.iter().map(|&facet| layout.normal(facet)));
    let mut gaps = vec![Gap {
        faces: [0, last],
        entry: None,
    }];
    while let Some(Gap {
        faces: [first, third],
        entry,
    }) = gaps.pop()
    {
        let rest =
            |other: usize| Some((other, ball.rest([first, other, third].map(|i| normals[i]))?));
        let blocks = |face: usize, centre: Vector| normals[face].dot(&centre) / ball.radius > -1.0;
        let (second, centre) = (first + 1..third)
            .filter_map(rest)
            .reduce(|best, next| if blocks(next.0, best.1) { next } else { best })?;

        let mut rim = Vec::new();
        for [from, to] in [[first, second], [second, third], [third, first]] {
            let (ends, is_arm) = ([normals[from], normals[to]], to == (from + 1) % arms.len());
            let arc = arc_of(
                if is_arm {
                    layout.strips(arms[from])
                } else {
                    ball.strips(ends)
                },
                ends,
            );
            let section = add_all(layout, vertex, ball.section(centre, &arc));
            rim.extend(&arc[1..]);
            if is_arm {
                layout.start_at(arms[from], section);
            } else if from < to {
                gaps.push(Gap {
                    faces: [from, to],
                    entry: Some(section),
                });
            } else {
                let entry = entry.as_deref()?;
                add_band(layout, [facets[from], facets[to]], section, entry);
            }
        }
        rim.reverse();
        let (points, triangles) = patch(rim, ball.step);
        let corners = add_all(
            layout,
            vertex,
            points.iter().map(|own| centre + own * ball.radius),
        );
        for triangle in triangles {
            layout.add_triangle(triangle.map(|i| corners[i as usize]), facets[first]);
        }
    }
    Some(())
}

/// Adds the strips between two faces, from one section to another that is listed the other way.
fn add_band(layout: &mut Layout, faces: [usize; 2], near: Vec<u32>, far: &[u32]) {
    let mut facets = layout.add_strips(faces, near.len());
    for (pair, (&from, &to)) in facets.windows(2).zip(near.iter().zip(far.iter().rev())) {
        layout.add_edge([pair[0], pair[1]], (from, to));
    }
    layout.end_strips(&facets, &near);
    facets.reverse();
    layout.end_strips(&facets, far);
}

/// Closes a corner of three edges, listed clockwise from the one that bends unlike the others. The
/// ball is that of the others; a chamfer has none.
pub(super) fn close_with_torus(
    layout: &mut Layout,
    arms: [HalfEdge; 3],
    ball: Option<Ball>,
) -> Option<()> {
    let ([odd, after, before], vertex) = (arms, arms[0].origin().point());
    let (floor, along) = (facets_beside(after)[1], odd.direction());
    // Each leads from a rail of the odd edge to the face that the others share.
    let sections: Vec<Vec<Vector>> = match ball {
        Some(ball) => {
            let (walls, up) = (layout.normals_beside(odd), layout.normal(floor));
            (along.dot(&up).abs() > angle::PARALLEL).then_some(())?;
            let last = layout.strips(odd);
            let section = |(rail, normal): (usize, Vector)| {
                let centre = -ball.centre(walls) - normal * (2.0 * ball.radius);
                let shift = (-ball.radius - centre.dot(&up)) / along.dot(&up);
                let strips = match rail {
                    0 => layout.strips(before),
                    _ if rail == last => layout.strips(after),
                    _ => ball.strips([normal, up]),
                };
                ball.section(centre + along * shift, &arc_of(strips, [normal, up]))
            };
            arc_of(last, walls)
                .into_iter()
                .enumerate()
                .map(section)
                .collect()
        }
        None => {
            let section = |(rail, other): (Vector, HalfEdge), [near, far]: [usize; 2]| {
                let rails = layout.band(other).rails;
                let [shift, _] = meeting([(rail, along), (rails[near], other.direction())])?;
                let start = rail + along * shift;
                Some(vec![start, start + rails[far] - rails[near]])
            };
            let rails = layout.band(odd).rails;
            vec![
                section((rails[0], before), [1, 0])?,
                section((rails[1], after), [0, 1])?,
            ]
        }
    };
    let sections = Vec::from_iter(sections.into_iter().map(|own| add_all(layout, vertex, own)));
    layout.start_at(odd, sections.iter().map(|section| section[0]).collect());
    layout.start_at(after, sections.last()?.clone());
    layout.start_at(before, sections[0].iter().rev().copied().collect());
    for pair in sections.windows(2) {
        let (a, b, (mut i, mut j)) = (&pair[0], &pair[1], (0, 0));
        while i + 1 < a.len() || j + 1 < b.len() {
            // The section that is less far along takes the next step.
            if (i + 1) * (b.len() - 1) <= (j + 1) * (a.len() - 1) {
                layout.add_triangle([b[j], a[i], a[i + 1]], floor);
                i += 1;
            } else {
                layout.add_triangle([b[j + 1], b[j], a[i]], floor);
                j += 1;
            }
        }
        layout.add_side(floor, (b[j], a[i]));
    }
    Some(())
}

fn add_all(
    layout: &mut Layout,
    vertex: Point,
    offsets: impl IntoIterator<Item = Vector>,
) -> Vec<u32> {
    offsets
        .into_iter()
        .map(|offset| layout.add_point(vertex + offset))
        .collect()
}
