//! Makes valid solids of closed ones that cross or touch themselves, or overlap each other.
//!
//! Solids that share material are gathered, and each such group goes through [`crate::finish`] as
//! one. Those that only touch stay apart, so no face of theirs changes.
//!
//! - **Needs:** solids that face outward, in which each edge is used as often one way as the other.
//! - **Fails:** by leaving a group as it is.
//! - **Cost:** a search for meetings, and that of [`crate::finish`] for each group.

use std::cell::OnceCell;

use rayon::prelude::*;

use crate::check::{Meeting, meetings};
use crate::collections::{DisjointSets, Map, Set, group_by_key};
use crate::finish::{Form, Goal, Tangles, finish_faults};
use crate::geometry::distance::segment_distance;
use crate::geometry::point_key;
use crate::measure::enclosed_volume;
use crate::merge::{continues, runs};
use crate::repair::options::{Allowance, Storage};
use crate::shell::join;
use crate::{HalfEdge, Point, Shell, SpatialIndex};

/// What became of a group of solids.
pub(crate) enum Resolution {
    Resolved {
        shells: Vec<Shell>,
        /// What enclosed nothing, and is no part of them.
        skins: Vec<Shell>,
        /// How many faces were at fault.
        count: usize,
    },
    /// It has more than [`Allowance::max_crossings`].
    TooTangled,
    Failed {
        /// Whether it was several solids.
        were_several: bool,
    },
}

/// The indices of the solids in each group that shares material. A solid that lies inside another
/// and meets it nowhere, like a bolt in a beam, is a group of its own.
pub(crate) fn overlapping(solids: &[Vec<&Shell>], allowance: Allowance) -> Vec<Vec<usize>> {
    let mut groups = DisjointSets::new(solids.len());
    let mut all = if solids.len() > 1 {
        join(solids.concat(), false)
    } else {
        Shell::new()
    };
    let counts = solids
        .iter()
        .map(|shells| shells.iter().map(|shell| shell.faces.len()).sum());
    let owners = (0..)
        .zip(counts)
        .flat_map(|(solid, count)| std::iter::repeat_n(solid, count));
    all.faces
        .values_mut()
        .zip(owners)
        .for_each(|(face, solid)| face.source = solid);

    let (tolerance, enough) = (
        allowance.criteria.tolerance,
        allowance.max_crossings.saturating_mul(2),
    );
    let mut hits = meetings(
        &all,
        all.faces().collect(),
        |_| true,
        tolerance,
        all.noise(),
        enough,
    );
    hits.sort_by_key(|(_, how, _)| std::cmp::Reverse(*how));
    let (indices, mut tried) = (vec![OnceCell::new(); solids.len()], Set::default());
    let index = |solid: usize| {
        indices[solid].get_or_init(|| SpatialIndex::of_shells(solids[solid].iter().copied()))
    };
    for (faces, how, _) in hits {
        let [a, b] = faces.map(|face| face.source() as usize);
        if groups.root(a) != groups.root(b)
            && tried.insert([a.min(b), a.max(b)])
            && (how == Meeting::Cross || index(a).clashes_with(index(b), tolerance.thinness()))
        {
            groups.join(a, b);
        }
    }
    group_by_key((0..solids.len()).map(|solid| (groups.root(solid), solid)))
}

/// Resolves each group, given as all its shells.
pub(crate) fn resolve_all(groups: &[Vec<&Shell>], allowance: Allowance) -> Vec<Resolution> {
    groups
        .par_iter()
        .map(|group| resolve(group, allowance))
        .collect()
}

fn resolve(shells: &[&Shell], allowance: Allowance) -> Resolution {
    let mut whole = join(shells.iter().copied(), true);
    // A shell that makes no claim may face either way, and stays so.
    let is_inverted = shells.len() == 1 && enclosed_volume(whole.faces()) < 0.0;
    if is_inverted {
        whole.reverse();
    }
    let Some(bounds) = whole.bounds() else {
        return Resolution::Failed {
            were_several: false,
        };
    };
    // Where a cavity reaches out of its body, or into another cavity, there is no material. What a
    // lone surface winds around backwards can be seen, and is.
    let cavities = shells[1..]
        .iter()
        .filter(|shell| enclosed_volume(shell.faces()) < 0.0)
        .count();
    let goal = Goal {
        unites: shells.len() - cavities > 1 || (shells.len() == 1 && whole.components().len() > 1),
        tangles: if cavities > 0 {
            Tangles::KeepPositive
        } else {
            Tangles::KeepAll
        },
        leeway: Some(allowance.unseen(shells.iter().copied())),
        ..allowance.goal(&bounds)
    };
    let old = (allowance.storage == Storage::MeshFile).then(|| whole.point_table());
    let straight = if goal.form == Form::Polygons {
        straight_runs(&whole, goal.tolerance.straightness())
    } else {
        Runs::default()
    };
    match finish_faults(whole, goal) {
        (finished, _) if finished.is_too_tangled => Resolution::TooTangled,
        (finished, _) if finished.fault.is_some() => Resolution::Failed {
            were_several: goal.unites,
        },
        (mut finished, count) => {
            finished
                .bodies
                .iter_mut()
                .filter(|_| is_inverted)
                .for_each(Shell::reverse);
            finished
                .bodies
                .iter_mut()
                .for_each(|body| restore_corners(body, &straight));
            if let Some(old) = old {
                round_new_coordinates(&mut finished.bodies, &old, goal.tolerance.grid());
            }
            let shells = finished
                .bodies
                .into_iter()
                .flat_map(Shell::into_components)
                .collect();
            Resolution::Resolved {
                shells,
                skins: Vec::from_iter(finished.skins),
                count,
            }
        }
    }
}

/// By the points at its ends, the corners along each run of edges between the same two faces.
type Runs = Map<[[u64; 3]; 2], Vec<Point>>;

fn straight_runs(shell: &Shell, tolerance: f64) -> Runs {
    let entry = |(start, run): (HalfEdge, Vec<HalfEdge>)| {
        let (ends, points) = (
            [start.origin().point(), run[run.len() - 1].target().point()],
            run.iter().map(|half| half.origin().point()),
        );
        let is_straight = points
            .clone()
            .all(|point| segment_distance(ends, point) <= tolerance);
        is_straight.then(|| (ends.map(|end| point_key(&end)), points.collect()))
    };
    runs(shell.half_edges(), continues)
        .filter_map(entry)
        .collect()
}

/// The engine drops such corners wherever they are, and a face that it did not cut must stay as it
/// was.
fn restore_corners(body: &mut Shell, straight: &Runs) {
    let lost = body.edges().filter_map(|edge| {
        Some((
            edge.key(),
            straight.get(&edge.first().segment().map(|end| point_key(&end)))?,
        ))
    });
    let splits: Vec<_> = lost
        .flat_map(|(edge, points)| points.iter().map(move |point| (edge, *point)))
        .collect();
    let splits: Vec<_> = splits
        .into_iter()
        .map(|(edge, point)| (edge, body.new_vertex(point)))
        .collect();
    body.split_edges(splits);
}

/// Rounds each coordinate that no old point has. Pieces of one triangle would otherwise be coplanar
/// but for their last bits, which programs that test in floating point take for a crossing.
fn round_new_coordinates(bodies: &mut [Shell], old: &[Point], step: f64) {
    let known: Set<u64> = old
        .iter()
        .flat_map(|point| point.iter())
        .map(|x| x.abs().to_bits())
        .collect();
    let round = |x: f64| {
        if known.contains(&x.abs().to_bits()) {
            x
        } else {
            (x / step).round() * step
        }
    };
    let vertices = bodies
        .iter_mut()
        .flat_map(|body| body.vertices.values_mut());
    vertices.for_each(|vertex| vertex.point = { vertex.point }.map(round));
}

/// The step on a lone shell, which must be closed.
pub(super) fn resolve_in_place(shell: &mut Shell, allowance: Allowance) -> usize {
    match shell.is_balanced().then(|| resolve(&[shell], allowance)) {
        Some(Resolution::Resolved {
            shells,
            skins,
            count: count @ 1..,
        }) => {
            *shell = join(shells.iter().chain(&skins), false);
            count
        }
        _ => 0,
    }
}
