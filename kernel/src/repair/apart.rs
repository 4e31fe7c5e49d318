//! Puts shells that meet into different bodies, and as many as can be into each.
//!
//! It is a greedy colouring of the graph of meetings, in the order of the shells. A search for
//! meetings may stop short, so each group is searched again.
//!
//! - **Needs:** shells that are connected, or else whole solids.
//! - **Fails:** never. No shape changes.
//! - **Cost:** a search for meetings at each of at most [`MOST_SEARCHES`] levels.

use super::options::Allowance;
use crate::Shell;
use crate::body::{Body, BodyKind, Closure};
use crate::check::shells_that_meet;
use crate::collections::{Map, group_by_key};
use crate::geometry::point_key;

/// In a heap of shells that still meet after this many searches, each is a group of its own.
const MOST_SEARCHES: usize = 4;

/// The indices of the shells that can be together in a surface model, or in one mesh. The first
/// shell is in the first group.
pub(super) fn groups(
    shells: &[(&Shell, Closure)],
    kind: BodyKind,
    allowance: Allowance,
) -> Vec<Vec<usize>> {
    let (mut pending, mut done) = (vec![(Vec::from_iter(0..shells.len()), 0)], Vec::new());
    while let Some((members, searches)) = pending.pop() {
        if members.len() == 1 || searches == MOST_SEARCHES {
            done.extend(members.into_iter().map(|member| vec![member]));
            continue;
        }
        let own: Vec<_> = members.iter().map(|&member| shells[member]).collect();
        let groups = group_by_key(colours(own, kind, allowance).into_iter().zip(members));
        if groups.len() == 1 {
            done.extend(groups);
        } else {
            pending.extend(groups.into_iter().map(|group| (group, searches + 1)));
        }
    }
    done.sort_unstable();
    done
}

fn colours(shells: Vec<(&Shell, Closure)>, kind: BodyKind, allowance: Allowance) -> Vec<usize> {
    // In a mesh they become one shell, so they may touch no more than the shells of a solid.
    let is_mesh = kind == BodyKind::Mesh;
    let body = Body {
        kind: if is_mesh { BodyKind::Solid } else { kind },
        shells,
    };
    let mut earlier = vec![Vec::new(); body.shells.len()];
    for [a, b] in shells_that_meet(&body, allowance.criteria.tolerance) {
        earlier[a.max(b)].push(a.min(b));
    }
    let (mut colours, mut colours_at) = (Vec::new(), Map::<_, Vec<usize>>::default());
    for (shell, earlier) in body.iter().zip(earlier) {
        let points = shell
            .vertices()
            .take_while(|_| is_mesh)
            .map(|vertex| point_key(&vertex.point()));
        let mut taken: Vec<usize> = earlier.into_iter().map(|other| colours[other]).collect();
        taken.extend(
            points
                .clone()
                .filter_map(|point| colours_at.get(&point))
                .flatten(),
        );
        taken.sort_unstable();
        taken.dedup();
        let colour = (0..)
            .zip(&taken)
            .take_while(|(free, taken)| free == *taken)
            .count();
        points.for_each(|point| colours_at.entry(point).or_default().push(colour));
        colours.push(colour);
    }
    colours
}
