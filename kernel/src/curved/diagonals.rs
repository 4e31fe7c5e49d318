//! Keeps curved faces from meeting anywhere but along their loops.
//!
//! Two faces may both join the same two of their common vertices, as do the two halves of a coarse
//! cylinder. Each such diagonal is led through the point of its own surface that it passes.
//!
//! - **Needs:** the diagonals of all curved faces, with the numbers of their triangles in the soup.
//! - **Fails:** never.
//! - **Cost:** O(n log n).

use super::net::Diagonal;
use crate::collections::{Map, cyclic_pairs};
use crate::soup::Soup;

fn sorted(a: u32, b: u32) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

/// Splits each diagonal that is an edge of more than its own triangles, or could become one when a
/// polygon is triangulated.
pub(super) fn part(soup: Soup, diagonals: &[Diagonal]) -> Soup {
    if diagonals.is_empty() {
        return soup;
    }
    let mut is_end = vec![false; soup.points.len()];
    let ends = diagonals.iter().flat_map(|own| own.ends);
    ends.for_each(|end| is_end[end as usize] = true);
    let key = |own: &Diagonal| sorted(own.ends[0], own.ends[1]);
    let mut uses: Map<[u32; 2], u32> = diagonals.iter().map(|own| (key(own), 0)).collect();
    let mut polygons = Vec::new();
    for face in 0..soup.face_count() {
        for ring in soup
            .face_span(face)
            .map(|own| &soup.corners[soup.loop_span(own)])
        {
            if ring.len() == 3 && soup.face_span(face).len() == 1 {
                let sides =
                    cyclic_pairs(ring).filter(|&(a, b)| is_end[a as usize] && is_end[b as usize]);
                for (a, b) in sides {
                    uses.entry(sorted(a, b)).and_modify(|count| *count += 1);
                }
            } else {
                let corners = ring.iter().filter(|&&corner| is_end[corner as usize]);
                polygons.extend(corners.map(|&corner| (corner, face)));
            }
        }
    }
    polygons.sort_unstable();
    let is_shared = |diagonal: &&Diagonal| {
        let [a, b] = diagonal.ends;
        let from = polygons.partition_point(|own| own.0 < a);
        let mut at_a = polygons[from..].iter().take_while(|own| own.0 == a);
        uses[&key(diagonal)] > 2
            || at_a.any(|&(_, face)| polygons.binary_search(&(b, face)).is_ok())
    };
    match Vec::from_iter(diagonals.iter().filter(is_shared)) {
        shared if shared.is_empty() => soup,
        shared => split(soup, &shared),
    }
}

fn split(mut old: Soup, diagonals: &[&Diagonal]) -> Soup {
    let mut soup = Soup::with_points(std::mem::take(&mut old.points));
    let mut pieces = Map::<usize, Vec<[u32; 3]>>::default();
    let first_loop = |face: usize| &old.corners[old.loop_span(old.face_span(face).start)];
    for diagonal in diagonals {
        let (middle, [a, b]) = (soup.add_point(diagonal.middle), diagonal.ends);
        for face in diagonal.triangles {
            let whole = || vec![std::array::from_fn(|i| first_loop(face)[i])];
            let all = pieces.entry(face).or_insert_with(whole);
            if let Some(index) = all
                .iter()
                .position(|own| own.contains(&a) && own.contains(&b))
            {
                let own = all[index];
                let half = |end| own.map(|corner| if corner == end { middle } else { corner });
                all[index] = half(a);
                all.push(half(b));
            }
        }
    }
    for (face, &source) in old.sources.iter().enumerate() {
        if let Some(all) = pieces.get(&face) {
            all.iter().for_each(|&own| _ = soup.add_face(own, source));
            continue;
        }
        for ring in old.face_span(face) {
            soup.add_loop(old.corners[old.loop_span(ring)].iter().copied());
        }
        soup.end_face(source);
    }
    soup
}
