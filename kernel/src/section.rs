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
//! - **Cost:** O(n log h + k) for h heights and k segments, with the heights on all threads. A
//!   solid keeps its triangles in a tree, so that after the first of its sections each costs about
//!   O(k).

use rayon::prelude::*;

use crate::collections::{Map, cancel_opposites, cyclic_pairs, simple_cycles};
use crate::geometry::distance::{along, cross_of, segment_distance};
use crate::geometry::polygon::{enclosing_rings, signed_area, thinned};
use crate::{Bounds, Plane, Point2, Profile, Shell, Solid, TriangleMesh};

/// What a plane has in common with a shape, in the plane's own coordinates.
#[derive(Clone, Debug)]
pub struct Section {
    pub(crate) plane: Plane,
    pub(crate) regions: Vec<Profile>,
    pub(crate) open_paths: Vec<Vec<Point2>>,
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

impl Shell {
    /// Its section by a plane. A face in the plane is part of it; a mere edge or vertex is not.
    pub fn section(&self, plane: &Plane) -> Section {
        self.triangulate().section(plane)
    }

    /// Its sections at these heights above a plane, in the order given, in one pass over the faces.
    pub fn slices(&self, plane: &Plane, heights: &[f64]) -> Vec<Section> {
        slice(&self.triangulate(), plane, heights)
    }
}

impl Solid {
    /// Its section by a plane. A face in the plane is part of it; a mere edge or vertex is not.
    ///
    /// The first section prepares the solid, and later ones look only at the faces near their
    /// plane.
    pub fn section(&self, plane: &Plane) -> Section {
        self.section_at(plane, 0.0)
    }

    /// Its sections at these heights above a plane, in the order given, on all threads.
    pub fn slices(&self, plane: &Plane, heights: &[f64]) -> Vec<Section> {
        // Or each thread would prepare it.
        self.indexed_mesh();
        let section = |&height: &f64| self.section_at(plane, height);
        heights.par_iter().map(section).collect()
    }

    fn section_at(&self, plane: &Plane, level: f64) -> Section {
        let indexed = self.indexed_mesh();
        let (mesh, noise) = (&indexed.mesh, noise(Some(indexed.bounds), plane));
        let is_near = |bounds: &Bounds| {
            let reach = bounds.size().dot(&plane.normal().abs()) / 2.0;
            (plane.signed_distance(bounds.center()) - level).abs() <= reach + 4.0 * noise
        };
        let mut triangles = Vec::new();
        indexed.tree.any(is_near, |triangle| {
            let [low, high] = span(mesh, triangle, plane);
            if low - noise <= level && level <= high + noise {
                triangles.push(triangle);
            }
            false
        });
        triangles.sort_unstable();
        section_of(mesh, &triangles, plane, level, noise)
    }
}

impl TriangleMesh {
    /// Its section by a plane. Outlines close where triangles share their points' indices.
    pub fn section(&self, plane: &Plane) -> Section {
        slice(self, plane, &[0.0]).remove(0)
    }
}

/// How near a plane a point in a box may be, and count as on it.
fn noise(bounds: Option<Bounds>, plane: &Plane) -> f64 {
    bounds.map_or(0.0, |bounds| bounds.including(plane.origin()).noise())
}

/// The least and the greatest height of a triangle.
fn span(mesh: &TriangleMesh, triangle: usize, plane: &Plane) -> [f64; 2] {
    let [a, b, c] = mesh.corners(triangle).map(|own| plane.signed_distance(own));
    [a.min(b).min(c), a.max(b).max(c)]
}

/// The sections of a mesh at heights above a plane.
fn slice(mesh: &TriangleMesh, plane: &Plane, levels: &[f64]) -> Vec<Section> {
    let noise = noise(mesh.bounds(), plane);
    let mut order: Vec<usize> = (0..levels.len())
        .filter(|&i| levels[i].is_finite())
        .collect();
    order.sort_by(|&a, &b| levels[a].total_cmp(&levels[b]));
    let mut reached = vec![Vec::new(); levels.len()];
    for triangle in 0..mesh.triangles().len() {
        let [low, high] = span(mesh, triangle, plane);
        let first = order.partition_point(|&i| levels[i] < low - noise);
        let spanned = order[first..]
            .iter()
            .take_while(|&&i| levels[i] <= high + noise);
        spanned.for_each(|&i| reached[i].push(triangle));
    }
    let section = |(own, &level): (Vec<usize>, &f64)| section_of(mesh, &own, plane, level, noise);
    reached.into_par_iter().zip(levels).map(section).collect()
}

/// The section of the `triangles` that reach a level.
fn section_of(
    mesh: &TriangleMesh,
    triangles: &[usize],
    plane: &Plane,
    level: f64,
    noise: f64,
) -> Section {
    let height = |corner: u32| {
        Some(plane.signed_distance(mesh.points()[corner as usize]) - level)
            .filter(|h| h.abs() > noise)
            .unwrap_or(0.0)
    };
    let (points, segments) = segments(mesh, plane, triangles, height);
    assemble(plane.offset(level), &points, &segments, 4.0 * noise)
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
    thinned(points, closed, |[a, point, b]| {
        segment_distance([a, b], point) <= noise
    })
}
