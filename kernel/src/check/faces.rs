//! The rules about one face at a time: its area, its plane and its loops.
//!
//! The plane is Newell's, through the mean of the outline, as buildingSMART's validation takes it.
//! Sides are compared by distance, and by exact predicates for crossing.
//!
//! - **Needs:** nothing.
//! - **Fails:** never.
//! - **Cost:** O(n²) for a face of a few corners, and about O(n log n) for a large one.

use super::{Criteria, Element, Finding, Rule, Size, Subject, centre_of};
use crate::collections::{concatenated, in_runs};
use crate::geometry::distance::{along, between_segments, segment_distance};
use crate::geometry::pairs::{FEW, find_pairs, near_pairs};
use crate::geometry::polygon::{
    Projection, enclosing_rings, plane_normal, signed_area, vector_area, width,
};
use crate::geometry::predicates::crossing;
use crate::tolerance::Tolerance;
use crate::{Face, Loop, Point, Point2};

/// Loops that cross at more points than this are hopeless, and the search stops.
const MANY: usize = 10_000;

pub(super) fn check(subject: &Subject, criteria: Criteria, findings: &mut Vec<Finding>) {
    let shell = subject.shell;
    let run = |slots| examine(subject.index, shell.faces_in(slots), criteria);
    findings.extend(concatenated(in_runs(shell.faces.slots(), run)));
}

/// The findings of these rules on some faces.
pub(crate) fn face_findings(faces: &[Face], tolerance: Tolerance) -> Vec<Finding> {
    let criteria = Criteria::in_metres(tolerance);
    concatenated(in_runs(faces.len(), |run| {
        examine(0, faces[run].iter().copied(), criteria)
    }))
}

fn examine<'a>(
    shell: usize,
    faces: impl Iterator<Item = Face<'a>>,
    criteria: Criteria,
) -> Vec<Finding> {
    let mut examiner = Examiner {
        shell,
        criteria,
        points: Vec::new(),
        findings: Vec::new(),
    };
    faces.for_each(|face| examiner.face(face));
    examiner.findings
}

/// The indices of two of the points that are closer than `tolerance`, or equal, if there are any.
pub(super) fn near_points(points: &[Point], tolerance: f64) -> Option<(usize, usize)> {
    let test = |a: usize, b: usize| {
        let squared = (points[a] - points[b]).norm_squared();
        (squared < tolerance * tolerance || squared == 0.0).then_some((a, b))
    };
    if points.len() <= FEW {
        return (0..points.len()).find_map(|b| (0..b).find_map(|a| test(a, b)));
    }
    let shapes: Vec<[Point; 3]> = points.iter().map(|point| [*point; 3]).collect();
    find_pairs(&shapes[..], tolerance, 1, test).first().copied()
}

/// A side of a loop, once corners too near to the one before are left out.
struct Side {
    ring: usize,
    /// The number of the side that follows it.
    next: usize,
}

struct Examiner<'a> {
    /// The index of the faces' shell in its body.
    shell: usize,
    criteria: Criteria<'a>,
    points: Vec<Point>,
    findings: Vec<Finding>,
}

impl Examiner<'_> {
    fn report(
        &mut self,
        rule: Rule,
        message: impl Into<String>,
        at: Point,
        size: Size,
        element: Element,
    ) {
        self.findings.push(Finding {
            rule,
            message: message.into(),
            at,
            size: Some(size),
            elements: vec![(self.shell, element)],
        });
    }

    fn face(&mut self, face: Face) {
        let (tolerance, whole) = (self.criteria.tolerance.length(), Element::Face(face.key()));
        self.points.clear();
        self.points.extend(face.outer_loop().points());
        let (breadth, normal) = (
            width(&self.points),
            (self.points.len() > 3 || face.has_holes()).then(|| plane_normal(&self.points)),
        );
        if breadth > tolerance && normal.is_none() {
            return;
        }
        face.loops().for_each(|ring| self.repeated_points(ring));
        let has_area = breadth > self.criteria.tolerance.thinness();
        if has_area && normal.is_none() {
            return;
        }
        let Some(normal) = normal.flatten().filter(|_| has_area) else {
            let message = format!(
                "the face has no area: it is {} wide",
                self.criteria.describe(breadth)
            );
            return self.report(
                Rule::DegenerateFace,
                message,
                centre_of(face),
                Size::Gap(breadth),
                whole,
            );
        };
        let (warp, at) = face.warp(&normal);
        if warp > tolerance {
            let [off, allowed] = [warp, tolerance].map(|length| self.criteria.describe(length));
            self.report(
                Rule::NonPlanarFace,
                format!("a corner is {off} off the face's plane; {allowed} is allowed"),
                at,
                Size::Gap(warp),
                whole,
            );
        }
        let projection = Projection::along(&normal);
        let crossed = self.meeting_sides(face, projection, warp <= tolerance);
        if face.has_holes() {
            self.holes(face, projection, &crossed);
        }
    }

    fn repeated_points(&mut self, ring: Loop) {
        self.points.clear();
        self.points.extend(ring.points());
        if let Some((a, b)) = near_points(&self.points, self.criteria.tolerance.length()) {
            let gap = (self.points[a] - self.points[b]).norm();
            let message = match gap {
                0.0 => "a loop holds the same point twice".to_string(),
                gap => format!(
                    "two points of a loop are only {} apart",
                    self.criteria.describe(gap)
                ),
            };
            self.report(
                Rule::DuplicatePoint,
                message,
                self.points[a],
                Size::Gap(gap),
                Element::Loop(ring.key()),
            );
        }
    }

    /// Reports loops that meet themselves or each other, and returns for each whether it crosses
    /// another.
    fn meeting_sides(&mut self, face: Face, projection: Projection, planar: bool) -> Vec<bool> {
        let tolerance = self.criteria.tolerance.length();
        let (mut sides, mut shapes) = (Vec::new(), Vec::new());
        for (index, ring) in face.loops().enumerate() {
            self.points.clear();
            self.points.extend(ring.points());
            self.points
                .dedup_by(|point, kept| (*point - *kept).norm() < tolerance);
            if self.points.len() > 1
                && (self.points[self.points.len() - 1] - self.points[0]).norm() < tolerance
            {
                self.points.pop();
            }
            let (first, count) = (sides.len(), self.points.len());
            sides.extend((0..count).map(|i| Side {
                ring: index,
                next: first + (i + 1) % count,
            }));
            shapes.extend(crate::collections::cyclic_pairs(&self.points).map(|(a, b)| [a, b, b]));
        }
        let mut meetings = near_pairs(&shapes, 2.0 * tolerance, MANY, |i, j| {
            let (a, b) = ([shapes[i][0], shapes[i][1]], [shapes[j][0], shapes[j][1]]);
            let touches = |side, point| segment_distance(side, point) < tolerance;
            let (at, crosses) = if sides[i].next == j {
                (
                    (touches(a, b[1]) || touches(b, a[0])).then_some(a[1])?,
                    false,
                )
            } else if sides[j].next == i {
                (
                    (touches(b, a[1]) || touches(a, b[0])).then_some(b[1])?,
                    false,
                )
            } else {
                let through = crossing(
                    a.map(|p| projection.apply(&p)),
                    b.map(|p| projection.apply(&p)),
                );
                let clear = || {
                    !(a.iter().any(|&end| touches(b, end)) || b.iter().any(|&end| touches(a, end)))
                };
                match through.filter(|_| planar) {
                    Some(fraction) => (along(a, fraction), clear()),
                    None => (
                        Some(between_segments(a, b))
                            .filter(|(gap, _)| *gap < tolerance)?
                            .1,
                        false,
                    ),
                }
            };
            Some((sides[j].ring, sides[i].ring, crosses, at, [i, j]))
        });

        // One finding for each loop and kind, at a true crossing if there is one.
        meetings.sort_by_key(|&(ring, other, crosses, ..)| (ring, ring == other, !crosses));
        meetings.dedup_by_key(|&mut (ring, other, ..)| (ring, ring == other));
        let rings: Vec<Loop> = if meetings.is_empty() {
            Vec::new()
        } else {
            face.loops().collect()
        };
        let mut crossed = vec![false; rings.len()];
        for (ring, other, crosses, at, [i, j]) in meetings {
            let (rule, message) = match (ring == other, crosses) {
                (true, true) => (Rule::SelfIntersectingLoop, "a loop crosses itself"),
                (true, false) => (
                    Rule::SelfIntersectingLoop,
                    "a loop touches or folds back on itself",
                ),
                (false, true) if other == 0 => (
                    Rule::MisplacedHole,
                    "a hole crosses the outline of its face",
                ),
                (false, true) => (Rule::MisplacedHole, "two holes of a face cross"),
                (false, false) => (Rule::TouchingLoops, "two loops of a face touch"),
            };
            crossed[ring] |= rule == Rule::MisplacedHole;
            let whole = rings[ring].vector_area();
            let size = match rule {
                Rule::MisplacedHole => Size::Area(whole.norm()),
                _ if crosses => {
                    let lobe =
                        vector_area(shapes[i + 1..=j].iter().map(|side| side[0]).chain([at]));
                    Size::Area(lobe.norm().min((whole - lobe).norm()))
                }
                _ => Size::Gap(
                    between_segments([shapes[i][0], shapes[i][1]], [shapes[j][0], shapes[j][1]]).0,
                ),
            };
            self.report(rule, message, at, size, Element::Loop(rings[ring].key()));
        }
        crossed
    }

    fn holes(&mut self, face: Face, projection: Projection, crossed: &[bool]) {
        let flat: Vec<Vec<Point2>> = face
            .loops()
            .map(|ring| ring.points().map(|p| projection.apply(&p)).collect())
            .collect();
        let parents = enclosing_rings(&flat);
        for (index, ring) in face
            .loops()
            .enumerate()
            .skip(1)
            .filter(|(index, _)| crossed.get(*index) != Some(&true))
        {
            let (rule, message) = match parents[index] {
                None => (
                    Rule::MisplacedHole,
                    "a hole is not inside the outline of its face",
                ),
                Some(0) if signed_area(&flat[index]) <= 0.0 => continue,
                Some(0) => (
                    Rule::MisorientedHole,
                    "a hole runs the same way as the outline of its face",
                ),
                Some(_) => (Rule::MisplacedHole, "a hole lies inside another hole"),
            };
            self.report(
                rule,
                message,
                ring.first().origin().point(),
                Size::Area(ring.vector_area().norm()),
                Element::Loop(ring.key()),
            );
        }
    }
}
