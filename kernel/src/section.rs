//! Plane sections.
//!
//! A vertex on the plane counts as below it, which gives the section just above. Adding the faces
//! that lie in the plane and face up makes that the whole of what the plane has in common with the
//! solid.
//!
//! Each triangle that spans the plane gives a segment. Segments are linked by the edges that their
//! ends are on, and not by coordinates, and the cycles are nested into regions.
//!
//! - **Needs:** nothing.
//! - **Fails:** never. What does not close is returned as open paths.
//! - **Cost:** O(n log h + k) for h heights and k segments, with the heights on all threads.

use rayon::prelude::*;

use crate::collections::{Map, cancel_opposites, cyclic_pairs, simple_cycles};
use crate::geometry::distance::{along, cross_of, segment_distance};
use crate::geometry::polygon::{enclosing_rings, lift, signed_area};
use crate::{Plane, Point2, Profile, Shell, Solid, TriangleMesh};

/// What a plane has in common with a shape, in the plane's own coordinates.
#[derive(Clone, Debug)]
pub struct Section {
    plane: Plane,
    regions: Vec<Profile>,
    open_paths: Vec<Vec<Point2>>,
}

impl Section {
    /// The plane, whose [`Plane::point_at`] takes the contours back into space.
    pub fn plane(&self) -> Plane {
        self.plane
    }

    /// The areas of material: outlines counter-clockwise seen from above, each with its holes
    /// clockwise.
    pub fn regions(&self) -> &[Profile] {
        &self.regions
    }

    /// The lines that do not close, where the shape is not watertight.
    pub fn open_paths(&self) -> impl ExactSizeIterator<Item = &[Point2]> {
        self.open_paths.iter().map(Vec::as_slice)
    }

    /// The summed area of its regions.
    pub fn area(&self) -> f64 {
        self.regions
            .iter()
            .fold(0.0, |sum, region| sum + region.area())
    }
}

macro_rules! sections {
    ($Shape:ty) => {
        impl $Shape {
            /// Its section by a plane. A face in the plane is part of it; a mere edge or vertex is
            /// not.
            pub fn section(&self, plane: &Plane) -> Section {
                self.slices(plane, &[0.0]).remove(0)
            }

            /// Its sections at these heights above a plane, in the order given, in one pass over
            /// the faces.
            pub fn slices(&self, plane: &Plane, heights: &[f64]) -> Vec<Section> {
                slice(&self.triangulate(), plane, heights)
            }
        }
    };
}

sections!(Shell);
sections!(Solid);

impl TriangleMesh {
    /// Its section by a plane. Outlines close where triangles share their points' indices.
    pub fn section(&self, plane: &Plane) -> Section {
        slice(self, plane, &[0.0]).remove(0)
    }
}

/// The sections of a mesh at heights above a plane.
fn slice(mesh: &TriangleMesh, plane: &Plane, levels: &[f64]) -> Vec<Section> {
    let noise = mesh
        .bounds()
        .map_or(0.0, |bounds| bounds.including(plane.origin()).noise());
    let heights: Vec<f64> = mesh
        .points()
        .iter()
        .map(|point| plane.signed_distance(*point))
        .collect();
    let mut order: Vec<usize> = (0..levels.len())
        .filter(|&i| levels[i].is_finite())
        .collect();
    order.sort_by(|&a, &b| levels[a].total_cmp(&levels[b]));
    let mut reached = vec![Vec::new(); levels.len()];
    for (triangle, corners) in mesh.triangles().iter().enumerate() {
        let [a, b, c] = corners.map(|corner| heights[corner as usize]);
        let first = order.partition_point(|&i| levels[i] < a.min(b).min(c) - noise);
        let spanned = order[first..]
            .iter()
            .take_while(|&&i| levels[i] <= a.max(b).max(c) + noise);
        spanned.for_each(|&i| reached[i].push(triangle));
    }
    let section = |(triangles, &level): (Vec<usize>, &f64)| {
        let height = |corner: u32| {
            Some(heights[corner as usize] - level)
                .filter(|h| h.abs() > noise)
                .unwrap_or(0.0)
        };
        let (points, segments) = segments(mesh, plane, &triangles, height);
        assemble(plane.offset(level), &points, &segments, 4.0 * noise)
    };
    reached.into_par_iter().zip(levels).map(section).collect()
}

/// Points are known by the edge or vertex that they are on, so segments join up exactly.
fn segments(
    mesh: &TriangleMesh,
    plane: &Plane,
    triangles: &[usize],
    height: impl Fn(u32) -> f64,
) -> (Vec<Point2>, Vec<(u32, u32)>) {
    let (mut points, mut known, mut segments) = (Vec::new(), Map::default(), Vec::new());
    let mut node = |low: u32, high: u32| {
        let high = if height(low) == 0.0 { low } else { high };
        *known.entry((low, high)).or_insert_with(|| {
            let fraction = if low == high {
                0.0
            } else {
                height(low) / (height(low) - height(high))
            };
            points.push(plane.project(along(
                [low, high].map(|end| mesh.points()[end as usize]),
                fraction,
            )));
            points.len() as u32 - 1
        })
    };
    for &triangle in triangles {
        let corners = &mesh.triangles()[triangle];
        let descent =
            cyclic_pairs(corners).find(|&(from, to)| height(from) > 0.0 && height(to) <= 0.0);
        let ascent =
            cyclic_pairs(corners).find(|&(from, to)| height(from) <= 0.0 && height(to) > 0.0);
        if let (Some((top, start)), Some((end, peak))) = (descent, ascent) {
            segments.push((node(start, top), node(end, peak)));
        } else if corners.iter().all(|&corner| height(corner) == 0.0)
            && cross_of(&mesh.corners(triangle)).dot(&plane.normal()) >= 0.0
        {
            segments
                .extend(cyclic_pairs(corners).map(|(from, to)| (node(from, from), node(to, to))));
        }
    }
    (points, cancel_opposites(segments))
}

fn assemble(plane: Plane, points: &[Point2], segments: &[(u32, u32)], noise: f64) -> Section {
    let cycles = simple_cycles(segments);
    let in_cycles = cycles
        .iter()
        .flat_map(|cycle| cyclic_pairs(cycle))
        .map(|(from, to)| (to, from));
    let loose = cancel_opposites(segments.iter().copied().chain(in_cycles));
    let placed = |nodes: &Vec<u32>| {
        nodes
            .iter()
            .map(|&node| points[node as usize])
            .collect::<Vec<_>>()
    };
    let mut rings: Vec<Vec<Point2>> = cycles
        .iter()
        .map(|cycle| straightened(placed(cycle), true, noise))
        .collect();
    rings.retain(|ring| ring.len() >= 3 && signed_area(ring) != 0.0);

    let (parents, mut holes) = (enclosing_rings(&rings), vec![Vec::new(); rings.len()]);
    let counter_clockwise: Vec<bool> = rings.iter().map(|ring| signed_area(ring) > 0.0).collect();
    // A ring is a hole if it runs against the ring around it, unless that is a hole itself.
    let is_hole = |ring: usize| {
        let chain = std::iter::successors(Some(ring), |&inner| {
            parents[inner].filter(|&up| counter_clockwise[up] != counter_clockwise[inner])
        });
        chain.count() % 2 == 0
    };
    let (inner, outer): (Vec<usize>, Vec<usize>) =
        (0..rings.len()).partition(|&ring| is_hole(ring));
    inner
        .into_iter()
        .for_each(|ring| holes[parents[ring].unwrap_or(ring)].push(ring));
    let region = |&ring: &usize| {
        Profile::from_rings(
            [ring]
                .iter()
                .chain(&holes[ring])
                .map(|&i| std::mem::take(&mut rings[i]))
                .collect(),
        )
    };
    let open_paths = paths(&loose)
        .iter()
        .map(|path| straightened(placed(path), false, noise))
        .collect();
    Section {
        plane,
        regions: outer.iter().map(region).collect(),
        open_paths,
    }
}

/// Links edges that form no cycle into paths.
fn paths(edges: &[(u32, u32)]) -> Vec<Vec<u32>> {
    let (mut exits, mut entries) = (
        Map::<u32, Vec<u32>>::default(),
        Map::<u32, usize>::default(),
    );
    for &(from, to) in edges {
        exits.entry(from).or_default().push(to);
        *entries.entry(to).or_default() += 1;
    }
    let starts = edges
        .iter()
        .map(|edge| edge.0)
        .filter(|from| !entries.contains_key(from));
    let follow = |start| {
        std::iter::successors(Some(start), |at| exits.get_mut(at)?.pop()).collect::<Vec<u32>>()
    };
    starts
        .chain(edges.iter().map(|edge| edge.0))
        .map(follow)
        .filter(|path| path.len() > 1)
        .collect()
}

/// Drops the points that the diagonals of triangulation put on straight sides.
fn straightened(points: Vec<Point2>, closed: bool, noise: f64) -> Vec<Point2> {
    let between = |a: Point2, point: Point2, b: Point2| {
        segment_distance([lift(a), lift(b)], lift(point)) <= noise
    };
    let mut kept = Vec::<Point2>::with_capacity(points.len());
    for point in points {
        if matches!(kept[..], [.., a, b] if between(a, b, point)) {
            kept.pop();
        }
        kept.push(point);
    }
    if closed && matches!(kept[..], [first, .., a, b] if between(a, b, first)) {
        kept.pop();
    }
    if closed && matches!(kept[..], [first, second, .., last] if between(last, first, second)) {
        kept.remove(0);
    }
    kept
}
