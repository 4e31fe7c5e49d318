//! Closes holes: a planar rim with one face, any other with triangles of least area.
//!
//! Planar rims that lie within each other become one face with holes.
//! [`crate::triangulate::least_area`] spans the rest.
//!
//! - **Needs:** faces that agree in direction along each rim.
//! - **Fails:** by leaving a sheet open. New faces are not tested for crossing the old.
//! - **Cost:** O(n), and that of spanning each rim that is not planar.

use rayon::prelude::*;

use crate::collections::{
    DisjointSets, Map, Set, cancel_opposites, cyclic_pairs, group_by_key, simple_cycles,
};
use crate::edit::Patch;
use crate::geometry::polygon::{Projection, nest_rings, vector_area};
use crate::geometry::tree::Tree;
use crate::geometry::unit;
use crate::repair::options::{Allowance, Storage};
use crate::topology::components::Components;
use crate::triangulate::least_area::span;
use crate::{Bounds, Face, Point, Point2, Shell, Vector};

/// Triangles across warped rims may add this fraction of a part's area. Closing a sheet would take
/// about all of it.
const LARGEST_WARPED_FRACTION: f64 = 0.55;

/// In a mesh file a sheet stays an error, so only what is nearly all invention is left open.
const LARGEST_WARPED_FRACTION_OF_MESH: f64 = 0.8;

/// The loops of one new face, or the loop that several triangles will span.
struct Cap {
    rims: Vec<Vec<u32>>,
    triangles: Option<Vec<[u32; 3]>>,
}

/// A new face takes the source of a face at its rim.
pub(super) fn fill_holes(shell: &mut Shell, allowance: Allowance) -> usize {
    let unpaired: Vec<_> = shell
        .half_edges()
        .filter(|half| half.twin().is_none())
        .collect();
    let rims = simple_cycles(&cancel_opposites(
        unpaired
            .iter()
            .map(|half| (half.target().slot(), half.origin().slot())),
    ));
    if rims.is_empty() {
        return 0;
    }
    let mut patch = Patch::on(shell);
    let soup = &mut patch.soup;
    let beside: Map<(u32, u32), Face> = unpaired
        .iter()
        .map(|h| ((h.target().slot(), h.origin().slot()), h.face()))
        .collect();
    let on_rim: Set<u32> = rims.iter().flatten().copied().collect();
    let chords = shell
        .vertices()
        .filter(|vertex| on_rim.contains(&vertex.slot()));
    let taken: Set<(u32, u32)> = chords
        .flat_map(|a| a.neighbors().map(move |b| (a.slot(), b.slot())))
        .collect();

    let mut caps = plan(
        rims,
        &soup.points,
        allowance.max_gap.max(allowance.criteria.tolerance.length()),
        &taken,
    );
    caps.retain(|cap| cap.triangles.is_none() || allowance.storage != Storage::Curved);
    keep_modest(&mut caps, shell, &beside, &soup.points, allowance);
    if caps.is_empty() {
        return 0;
    }
    for cap in &caps {
        let source = beside[&(cap.rims[0][0], cap.rims[0][1])].source();
        match &cap.triangles {
            Some(triangles) => triangles
                .iter()
                .for_each(|triangle| _ = soup.add_face(*triangle, source)),
            None => {
                cap.rims
                    .iter()
                    .for_each(|rim| _ = soup.add_loop(rim.iter().copied()));
                soup.end_face(source);
            }
        }
    }
    patch.apply(shell);
    caps.iter().map(|cap| cap.rims.len()).sum()
}

fn positions<'a>(rim: &'a [u32], points: &'a [Point]) -> impl Iterator<Item = Point> + Clone + 'a {
    rim.iter().map(|&corner| points[corner as usize])
}

fn plan(rims: Vec<Vec<u32>>, points: &[Point], flatness: f64, taken: &Set<(u32, u32)>) -> Vec<Cap> {
    let lies_in = |rim: &[u32], normal: &Vector, origin: u32| {
        positions(rim, points)
            .all(|point| (point - points[origin as usize]).dot(normal).abs() <= flatness)
    };
    let normal = |rim: &Vec<u32>| {
        unit(vector_area(positions(rim, points))).filter(|normal| lies_in(rim, normal, rim[0]))
    };
    let normals: Vec<Option<Vector>> = rims.iter().map(normal).collect();
    let boxes: Vec<Bounds> = rims
        .iter()
        .map(|rim| Bounds::around(positions(rim, points)))
        .collect();
    let (tree, mut planes) = (
        Tree::new(rims.len(), |i| boxes[i]),
        DisjointSets::new(rims.len()),
    );
    for (outer, normal) in normals
        .iter()
        .enumerate()
        .filter_map(|(i, normal)| Some((i, (*normal)?)))
    {
        tree.overlapping(&boxes[outer], |inner| {
            let against = normals[inner].is_some_and(|own| own.dot(&normal) < 0.0);
            if against
                && boxes[outer].grown(flatness).encloses(&boxes[inner])
                && lies_in(&rims[inner], &normal, rims[outer][0])
            {
                planes.join(outer, inner);
            }
        });
    }
    let caps = |group: Vec<usize>| {
        let Some(normal) = normals[group[0]] else {
            let mut triangles = Vec::new();
            span(&rims[group[0]], points, taken, &mut triangles);
            return vec![Cap {
                rims: vec![rims[group[0]].clone()],
                triangles: Some(triangles),
            }];
        };
        let projection = Projection::along(&normal);
        let flat: Vec<Vec<Point2>> = group
            .iter()
            .map(|&i| {
                positions(&rims[i], points)
                    .map(|p| projection.apply(&p))
                    .collect()
            })
            .collect();
        let face = |region: Vec<usize>| Cap {
            rims: region.iter().map(|&i| rims[group[i]].clone()).collect(),
            triangles: None,
        };
        nest_rings(&flat).into_iter().map(face).collect()
    };
    group_by_key((0..rims.len()).map(|rim| (planes.root(rim), rim)))
        .into_par_iter()
        .flat_map_iter(caps)
        .collect()
}

/// Drops the caps of parts that are sheets: closed, they would be flat, or mostly invention.
fn keep_modest(
    caps: &mut Vec<Cap>,
    shell: &Shell,
    beside: &Map<(u32, u32), Face>,
    points: &[Point],
    allowance: Allowance,
) {
    let components = Components::through_edges(shell);
    let mut parts = DisjointSets::new(components.count);
    let component = |cap: &Cap| components.of(beside[&(cap.rims[0][0], cap.rims[0][1])]);
    for cap in caps.iter() {
        let sides = cap.rims.iter().flat_map(|rim| cyclic_pairs(rim));
        sides.for_each(|side| _ = parts.join(component(cap), components.of(beside[&side])));
    }
    #[derive(Clone, Default)]
    struct Tally {
        apex: Option<Point>,
        area: f64,
        added_area: f64,
        warped_area: f64,
        volume: f64,
    }
    let mut tallies = vec![Tally::default(); components.count];
    for face in shell.faces() {
        let tally = &mut tallies[parts.root(components.of(face))];
        tally.volume += face.cone_volume(
            *tally
                .apex
                .get_or_insert(face.outer_loop().first().origin().point()),
        );
        tally.area += face.area();
    }
    for cap in caps.iter() {
        let tally = &mut tallies[parts.root(component(cap))];
        let rings: Vec<&[u32]> = match &cap.triangles {
            Some(triangles) => triangles.iter().map(|triangle| &triangle[..]).collect(),
            None => cap.rims.iter().map(|rim| &rim[..]).collect(),
        };
        let areas = rings
            .iter()
            .map(|ring| vector_area(positions(ring, points)));
        for (ring, area) in rings.iter().zip(areas.clone()) {
            tally.volume +=
                area.dot(&(points[ring[0] as usize] - tally.apex.unwrap_or_default())) / 3.0;
        }
        let warped: Option<f64> = cap
            .triangles
            .as_ref()
            .map(|_| areas.clone().map(|area| area.norm()).sum());
        tally.warped_area += warped.unwrap_or(0.0);
        tally.added_area += warped.unwrap_or_else(|| areas.sum::<Vector>().norm());
    }
    // Welding leaves a flat sheet uneven by a part of the widest crack.
    let criteria = allowance.criteria.above(allowance.max_gap / 10.0);
    let largest = match allowance.storage {
        Storage::MeshFile => LARGEST_WARPED_FRACTION_OF_MESH,
        _ => LARGEST_WARPED_FRACTION,
    };
    caps.retain(|cap| {
        let tally = &tallies[parts.root(component(cap))];
        !criteria
            .tolerance
            .is_flat(tally.volume, tally.area + tally.added_area)
            && (allowance.close_sheets || tally.warped_area <= largest * tally.area)
    });
}
