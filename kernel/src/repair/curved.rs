//! What a repair can do for faces that must keep their curves: join them along edges, turn them,
//! close planar holes, and sort them into bodies.
//!
//! It works on the samples of their edges and on their triangles, and a writer carries the result
//! over to the faces themselves.
//!
//! - **Needs:** edges that were sampled once for all their faces.
//! - **Fails:** by leaving edges that do not run between the same ends, holes that are not planar,
//!   and faces that cross.
//! - **Cost:** O(n log n).

use super::assemble::{Component, Mended, MendedBody};
use super::options::{Allowance, RepairOptions, Storage};
use super::sequence::Mender;
use super::steps::{RepairStep, sheets};
use crate::body::{Body, BodyKind, Closure};
use crate::check::{Meeting, meetings};
use crate::collections::{Map, Set, group_by_key};
use crate::edit::Patch;
use crate::geometry::distance::segment_distance;
use crate::geometry::polygon::{Projection, winding_number};
use crate::geometry::tree::Tree;
use crate::tolerance::Precision;
use crate::{Bounds, Face, Point, Shell};

/// What becomes of an edge when a curved shell is sewn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgeFate {
    /// It stays.
    Kept,
    /// It has no length, so its ends become one.
    Collapsed,
    /// The edge with this index takes its place, running the same way or not.
    Replaced(usize, bool),
}

/// The fate of each edge, given by its samples, and the indices of the faces that are left with no
/// area. Each face is given by the indices of the edges that it uses.
pub fn sew_edges(
    lines: &[Vec<Point>],
    faces: &[Vec<usize>],
    precision: Precision,
    options: &RepairOptions,
) -> (Vec<EdgeFate>, Vec<usize>) {
    let allowance = Allowance::new(options, precision);
    let is_point = |line: &[Point]| {
        line.iter()
            .all(|point| (point - line[0]).norm() <= allowance.negligible())
    };
    let fate = |line: &Vec<Point>| {
        if is_point(line) {
            EdgeFate::Collapsed
        } else {
            EdgeFate::Kept
        }
    };
    let mut fates: Vec<EdgeFate> = lines.iter().map(fate).collect();

    let (mut slivers, mut uses) = (Vec::new(), vec![0; lines.len()]);
    for (face, edges) in faces.iter().enumerate() {
        let left: Vec<usize> = edges
            .iter()
            .copied()
            .filter(|&edge| fates[edge] == EdgeFate::Kept)
            .collect();
        match left[..] {
            [] if !edges.is_empty() => slivers.push(face),
            [a, b]
                if a != b && runs_along(&lines[a], &lines[b], allowance.negligible()).is_some() =>
            {
                slivers.push(face)
            }
            _ => left.into_iter().for_each(|edge| uses[edge] += 1),
        }
    }

    let loose: Vec<usize> = (0..lines.len()).filter(|&edge| uses[edge] == 1).collect();
    let (tree, mut is_sewn) = (
        Tree::new(2 * loose.len(), |i| {
            Bounds::around([ends(&lines[loose[i / 2]])[i % 2]])
        }),
        Set::default(),
    );
    for gap in allowance.gaps() {
        for &edge in &loose {
            tree.overlapping(&Bounds::around([lines[edge][0]]).grown(gap), |i| {
                let other = loose[i / 2];
                if other != edge
                    && !is_sewn.contains(&edge)
                    && !is_sewn.contains(&other)
                    && let Some(is_forward) = runs_along(&lines[other], &lines[edge], gap)
                {
                    fates[other] = EdgeFate::Replaced(edge, is_forward);
                    is_sewn.extend([edge, other]);
                }
            });
        }
    }
    (fates, slivers)
}

fn ends(line: &[Point]) -> [Point; 2] {
    [line[0], line[line.len() - 1]]
}

/// If two sampled curves are within `gap` of each other, whether they run the same way.
fn runs_along(a: &[Point], b: &[Point], gap: f64) -> Option<bool> {
    // A curve strays from a side by a quarter of what a corner does from its neighbours' chord.
    let sag = |line: &[Point]| {
        line.windows(3)
            .map(|own| segment_distance([own[0], own[2]], own[1]))
            .fold(0.0, f64::max)
            / 2.0
    };
    let follows = |own: &[Point], other: &[Point]| {
        let reach = gap + sag(other);
        let mut probes = own.iter().step_by(own.len().div_ceil(PROBES));
        probes.all(|point| {
            other
                .windows(2)
                .any(|side| segment_distance([side[0], side[1]], *point) <= reach)
        })
    };
    let ([from, to], [start, end]) = (ends(a), ends(b));
    let meets = |p: Point, q: Point| (p - q).norm() <= gap;
    let is_forward = match (
        meets(from, start) && meets(to, end),
        meets(from, end) && meets(to, start),
    ) {
        (false, false) => return None,
        (true, true) => (a[1] - from).dot(&(b[1] - start)) > 0.0,
        (is_forward, _) => is_forward,
    };
    (follows(a, b) && follows(b, a)).then_some(is_forward)
}

/// How many samples of an edge are compared with another.
const PROBES: usize = 32;

impl Body {
    /// The source of a face that [`Self::sort_curved`] adds.
    pub const NEW_FACE: u64 = u64::MAX;

    /// The triangles of curved faces, turned and sorted into bodies, with a polygon in each planar
    /// hole, and a hole where a planar face lies within the back of another. No other face changes,
    /// and nothing is checked.
    ///
    /// Also returns how many of the bodies are made of those faces. The others are the lids of the
    /// new holes, as thin solids of polygons.
    pub fn sort_curved(&self, precision: Precision, options: &RepairOptions) -> (Mended, usize) {
        let allowance = Allowance {
            storage: Storage::Curved,
            ..Allowance::new(options, precision)
        };
        let allowance = self.iter().fold(allowance, Allowance::for_shell);
        let mut mender = Mender::new(self.clone(), |_| true, allowance);
        mender.orient();
        let keys = |mender: &Mender| -> Vec<Set<_>> {
            mender
                .components
                .iter()
                .map(|own| own.shell.faces.keys().collect())
                .collect()
        };
        let old = keys(&mender);
        mender.run_on_closed(RepairStep::FillHoles);
        for (component, old) in mender.components.iter_mut().zip(old) {
            let added = component
                .shell
                .faces
                .iter_mut()
                .filter(|(key, _)| !old.contains(key));
            added.for_each(|(_, face)| face.source = Self::NEW_FACE);
        }
        let mut lids = Vec::new();
        for Component { shell, origin, .. } in mender
            .components
            .iter_mut()
            .filter(|own| own.shell.is_watertight())
        {
            let own = open_lids(shell, allowance).into_iter();
            let thin = own.filter_map(|lid| sheets::thickened(&lid, allowance));
            lids.extend(thin.map(|shell| MendedBody {
                body: Body {
                    kind: BodyKind::Solid,
                    shells: vec![(shell, Closure::Closed)],
                },
                origins: vec![*origin],
            }));
        }
        let mut mended = mender.assemble();
        let curved = mended.bodies.len();
        mended.bodies.extend(lids);
        (
            mended.measured_from(&Vec::from_iter(self.iter()), allowance),
            curved,
        )
    }
}

/// Takes out each planar face that lies within the back of another, and gives that one a hole
/// there. Some exporters write the holes of a face so. Returns them, since they can be seen.
fn open_lids(shell: &mut Shell, allowance: Allowance) -> Vec<Shell> {
    let mut pieces = Map::<u64, usize>::default();
    shell
        .faces()
        .for_each(|face| *pieces.entry(face.source()).or_default() += 1);
    let is_whole = |face: &Face| pieces[&face.source()] == 1;
    let lies_within = |lid: Face, host: Face| {
        let (Some(normal), Some(own)) = (host.normal(), lid.normal()) else {
            return false;
        };
        let projection = Projection::along(&normal);
        let rings: Vec<Vec<_>> = host
            .loops()
            .map(|ring| ring.points().map(|p| projection.apply(&p)).collect())
            .collect();
        let is_inside = |point: Point| {
            rings
                .iter()
                .map(|ring| winding_number(ring, projection.apply(&point)))
                .sum::<i32>()
                == 1
        };
        own.dot(&normal) < 0.0 && !lid.has_holes() && lid.points().all(is_inside)
    };
    let found = meetings(
        shell,
        shell.faces().collect(),
        |_| true,
        allowance.criteria.tolerance,
        shell.noise(),
        allowance.max_crossings,
    );
    let overlaps = found
        .into_iter()
        .filter(|(faces, how, _)| *how == Meeting::Overlap && faces.iter().all(is_whole));
    let (mut tried, mut used, mut pairs) = (Set::default(), Map::default(), Vec::new());
    for [lid, host] in overlaps.flat_map(|([a, b], ..)| [[a, b], [b, a]]) {
        if tried.insert([lid.key(), host.key()])
            && !used.contains_key(&lid.key())
            && used.get(&host.key()) != Some(&true)
            && lies_within(lid, host)
        {
            used.extend([(lid.key(), true), (host.key(), false)]);
            pairs.push((host.key(), [lid, host]));
        }
    }
    let (mut patch, mut lids) = (Patch::on(shell), Vec::new());
    for own in group_by_key(pairs) {
        let (host, holes) = (own[0][1], own.iter().map(|[lid, _]| lid.outer_loop()));
        patch.replace(host, |soup| {
            host.loops()
                .chain(holes)
                .for_each(|ring| _ = soup.add_loop(ring.slots()));
            soup.end_face(host.source());
        });
        for [lid, _] in own {
            patch.replace(lid, |_| {});
            lids.push(Shell::of_faces([lid]));
        }
    }
    patch.apply(shell);
    lids
}
