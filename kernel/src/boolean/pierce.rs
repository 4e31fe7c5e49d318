//! The short cut for the commonest difference: a prism that goes clean through a wall or slab,
//! clear of its edges.
//!
//! That is a hole in each of two faces and a row of quads between them, which takes no general
//! boolean.
//!
//! - **Needs:** a prism along an axis that meets just two faces of the host, both square to it.
//! - **Fails:** by declining that tool.
//! - **Cost:** a glance at the host's faces for each tool, and the product of its corners and
//!   theirs at the two.

use crate::check::face_findings;
use crate::collections::{cyclic_pairs, group_by_key};
use crate::edit::Patch;
use crate::geometry::distance::between_segments;
use crate::geometry::polygon::{Projection, lift, winding_number};
use crate::tolerance::{Tolerance, angle};
use crate::{Bounds, Face, FaceKey, HalfEdge, Point, Point2, Shell, Vector};

/// A face with its box and its normal.
type Described<'a> = (Face<'a>, Bounds, Vector);

/// A host's faces, with what each tool is tested against.
pub(super) struct Host<'a> {
    faces: Vec<Described<'a>>,
    tolerance: f64,
    /// How far from square a face or a tool may be.
    squareness: f64,
}

/// A way through a host.
pub(super) struct Passage {
    /// The faces where it enters and leaves, each with the corners of its hole, counter-clockwise
    /// seen from the first.
    ends: [(FaceKey, Vec<Point>); 2],
    /// The source of the side that follows each corner.
    sources: Vec<u64>,
}

/// The lower cap of a shell that is a prism along an axis.
fn cap<'a>(tool: &'a Shell, bounds: &Bounds, axis: usize, tolerance: f64) -> Option<Face<'a>> {
    let lies_at = |face: &Face, level: f64| {
        face.points()
            .all(|point| (point[axis] - level).abs() <= tolerance)
    };
    let is_half =
        |face: &Face| !face.has_holes() && 2 * face.half_edges().count() == tool.vertices.len();
    let find = |level: f64| {
        tool.faces()
            .find(|face| is_half(face) && lies_at(face, level))
    };
    let across = Vector::ith(axis, bounds.size()[axis]);
    let rises = |corner: crate::Vertex| {
        corner
            .neighbors()
            .any(|other| (other.point() - corner.point() - across).amax() <= tolerance)
    };
    find(bounds.max[axis])
        .and(find(bounds.min[axis]))
        .filter(|cap| cap.vertices().all(rises))
}

impl<'a> Host<'a> {
    pub fn new(shell: &'a Shell, tolerance: Tolerance) -> Self {
        let described = |face: Face<'a>| {
            (
                face,
                Bounds::around(face.points()),
                face.normal().unwrap_or_default(),
            )
        };
        Self {
            faces: shell.faces().map(described).collect(),
            tolerance: tolerance.length(),
            squareness: tolerance.straightness(),
        }
    }

    /// The way that a tool takes through the host, if it meets just two faces, and those well
    /// inside their borders.
    pub fn passage(&self, tool: &Shell) -> Option<Passage> {
        let bounds = tool.bounds()?;
        let near = self.faces.iter().filter(|(face, own, normal)| {
            own.intersects(&bounds.grown(self.tolerance)) && !self.is_beside(tool, *face, normal)
        });
        let near: Vec<_> = near.collect();
        let axis = near.first()?.2.iamax();
        let (cap, flat) = (
            cap(tool, &bounds, axis, self.squareness)?,
            Projection::along(&Vector::ith(axis, 1.0)),
        );
        let footprint: Vec<Point2> = cap.points().map(|point| flat.apply(&point)).collect();
        let mut pierced = Vec::<&Described>::new();
        for entry @ (face, own, normal) in near {
            if own.size()[axis] > self.squareness || normal[axis].abs() < angle::SQUARE {
                return None;
            }
            pierced.extend(self.surrounds(*face, flat, &footprint)?.then_some(entry));
        }
        pierced.sort_by(|a, b| a.1.min[axis].total_cmp(&b.1.min[axis]));
        let [entry, exit] = <[_; 2]>::try_from(pierced).ok()?;
        if entry.2[axis] > 0.0
            || exit.2[axis] < 0.0
            || exit.1.min[axis] - entry.1.max[axis] <= self.tolerance
        {
            return None;
        }
        let goes_through = bounds.min[axis] <= entry.1.min[axis] + self.tolerance
            && bounds.max[axis] >= exit.1.max[axis] - self.tolerance;
        (goes_through && face_findings(&[cap], Tolerance::new(self.tolerance)).is_empty())
            .then_some(())?;
        let ends = [entry, exit].map(|(face, _, normal)| {
            let anchor = face.outer_loop().first().origin().point();
            let onto_face = |mut point: Point| {
                point[axis] = anchor[axis];
                point[axis] -= (point - anchor).dot(normal) / normal[axis];
                point
            };
            (face.key(), cap.points().map(onto_face).collect())
        });
        let source = |half: HalfEdge| Some(half.twin()?.face().source());
        Some(Passage {
            ends,
            sources: cap.half_edges().map(source).collect::<Option<_>>()?,
        })
    }

    /// Whether the whole tool keeps to one side of a face's plane.
    fn is_beside(&self, tool: &Shell, face: Face, normal: &Vector) -> bool {
        let anchor = face.outer_loop().first().origin().point();
        let margin = self.tolerance + 2.0 * face.warp(normal).0;
        let heights = tool
            .vertices()
            .map(|vertex| (vertex.point() - anchor).dot(normal));
        heights.clone().all(|height| height > margin)
            || heights.clone().all(|height| height < -margin)
    }

    /// Whether a footprint is within a face; `None` if it is neither clearly within nor clearly
    /// without.
    fn surrounds(&self, face: Face, flat: Projection, footprint: &[Point2]) -> Option<bool> {
        let (reach, mut winding) = (
            Bounds::around(footprint.iter().copied().map(lift)).grown(self.tolerance),
            0,
        );
        for ring in face.loops() {
            let ring: Vec<Point2> = ring.points().map(|point| flat.apply(&point)).collect();
            let sides = cyclic_pairs(&ring).map(|(a, b)| [lift(a), lift(b)]);
            let meets = |side: [Point; 2]| {
                cyclic_pairs(footprint)
                    .any(|(a, b)| between_segments(side, [lift(a), lift(b)]).0 <= self.tolerance)
            };
            let is_met = sides
                .filter(|side| Bounds::around(*side).intersects(&reach))
                .any(meets);
            if is_met || winding_number(footprint, ring[0]) != 0 {
                return None;
            }
            winding += winding_number(&ring, footprint[0]);
        }
        Some(winding != 0)
    }
}

/// Opens passages that were found in the host, and keep clear of each other.
pub(super) fn pierce(host: &Shell, passages: &[Passage]) -> Patch {
    let (mut patch, mut holes) = (Patch::on(host), Vec::new());
    for Passage { ends, sources } in passages {
        let [mut entry, exit]: [Vec<u32>; 2] = ends.each_ref().map(|(_, points)| {
            points
                .iter()
                .map(|point| patch.soup.add_point(*point))
                .collect()
        });
        let quads = cyclic_pairs(&entry)
            .zip(cyclic_pairs(&exit))
            .map(|((a, b), (c, d))| [a, b, d, c]);
        quads
            .zip(sources)
            .for_each(|(quad, source)| _ = patch.soup.add_face(quad, *source));
        entry.reverse();
        holes.extend(
            ends.iter()
                .zip([entry, exit])
                .map(|((face, _), hole)| (*face, (*face, hole))),
        );
    }
    for own in group_by_key(holes) {
        let face = Face {
            shell: host,
            key: own[0].0,
        };
        patch.replace(face, |soup| {
            face.loops()
                .for_each(|ring| _ = soup.add_loop(ring.slots()));
            own.into_iter()
                .for_each(|(_, hole)| _ = soup.add_loop(hole));
            soup.end_face(face.source());
        });
    }
    patch
}
