//! Merges coplanar faces into polygons with holes.
//!
//! Greedy region growing: the largest free face is a seed, and takes in neighbours while they lie
//! in the plane of what it has so far.
//!
//! - **Needs:** nothing. Only regular edges are crossed.
//! - **Fails:** by leaving the faces of a region apart, if its polygon would not be planar or its
//!   border not simple.
//! - **Cost:** O(n log n) as a rule. The shell is stitched anew.

mod straight;

pub(crate) use straight::{continues, dissolve_straight_vertices, runs};

use crate::collections::{Map, NONE, simple_cycles};
use crate::geometry::polygon::{Projection, nest_rings, vector_area, width};
use crate::geometry::{point_key, unit};
use crate::soup::Soup;
use crate::tolerance::{angle, ratio};
use crate::{Face, HalfEdge, Point, Point2, Shell, Vector};

impl Shell {
    /// Merges neighbouring faces into polygons with holes that are planar within `tolerance`, and
    /// removes the vertices left on straight edges. Returns how many fewer faces there are. All
    /// keys are void afterwards, and a merged face has the source of its largest piece. If one is
    /// further off its plane than the shell's [tolerance](Self::tolerance), that grows to allow for
    /// it.
    pub fn merge_coplanar_faces(&mut self, tolerance: f64) -> usize {
        self.merge_alike_faces(tolerance, |_, _| true)
    }

    /// The same, but only of faces whose sources are `alike`.
    pub(crate) fn merge_alike_faces(
        &mut self,
        tolerance: f64,
        alike: impl Fn(u64, u64) -> bool,
    ) -> usize {
        let (before, may_join) = (self.faces.len(), |a: Face, b: Face| {
            alike(a.source(), b.source())
        });
        *self = merge_regions(self, tolerance.max(self.noise()), may_join).0;
        dissolve_straight_vertices(self, tolerance / 4.0, |_| true);
        let warps = self
            .faces()
            .filter_map(|face| Some(face.warp(&face.normal()?).0));
        let needed =
            warps.filter(|warp| *warp <= tolerance).fold(0.0, f64::max) + 2.0 * self.noise();
        if needed > self.tolerance() && self.faces.len() < before {
            self.tolerance = Some(needed);
        }
        before.saturating_sub(self.faces.len())
    }
}

/// Grows a region from each face in turn, largest first, over the faces that `may_join` it. Also
/// returns the slot of the seed of each face's region.
pub(crate) fn merge_regions(
    shell: &Shell,
    tolerance: f64,
    may_join: impl Fn(Face, Face) -> bool,
) -> (Shell, Vec<u32>) {
    let mut seeds: Vec<(f64, Face)> = shell.faces().map(|face| (face.area(), face)).collect();
    seeds.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut merger = Merger {
        region_of: vec![NONE; shell.faces.slots()],
        soup: shell.blank_soup(),
        tolerance,
    };
    let mut pending: Vec<Face> = seeds.into_iter().rev().map(|(_, face)| face).collect();
    while let Some(seed) = pending.pop() {
        if merger.region_of[seed.slot() as usize] != NONE {
            continue;
        }
        // A region that drifts out of plane is grown again more strictly, and in the end not at
        // all.
        let merged = [1.0, 0.25, ratio::SLIGHT].into_iter().any(|strictness| {
            let mut region = merger.grow(seed, tolerance * strictness, &may_join);
            let done =
                merger.unpinch(seed, &mut region, &mut pending) && merger.emit(seed, &region);
            if !done {
                region
                    .iter()
                    .for_each(|face| merger.region_of[face.slot() as usize] = NONE);
            }
            done
        });
        if !merged {
            merger.region_of[seed.slot() as usize] = seed.slot();
            merger.soup.copy_face(seed);
        }
    }
    (merger.soup.stitch(), merger.region_of)
}

struct Merger {
    /// The slot of the seed of each face's region.
    region_of: Vec<u32>,
    soup: Soup,
    tolerance: f64,
}

impl Merger {
    fn grow<'a>(
        &mut self,
        seed: Face<'a>,
        tolerance: f64,
        may_join: impl Fn(Face, Face) -> bool,
    ) -> Vec<Face<'a>> {
        let (mut region, mut visited) = (vec![seed], 0);
        let (origin, mut area) = (
            seed.outer_loop().first().origin().point(),
            seed.outer_loop().vector_area(),
        );
        self.region_of[seed.slot() as usize] = seed.slot();
        while let Some(&face) = region.get(visited) {
            visited += 1;
            for other in face
                .half_edges()
                .filter_map(HalfEdge::twin)
                .map(HalfEdge::face)
            {
                if self.region_of[other.slot() as usize] != NONE || !may_join(seed, other) {
                    continue;
                }
                let own = other.outer_loop().vector_area();
                let fits = |normal: Vector| {
                    other
                        .points()
                        .all(|point| (point - origin).dot(&normal).abs() <= tolerance)
                        && (own.dot(&normal) > angle::ALIKE * own.norm()
                            || width(&other.points().collect::<Vec<_>>()) <= tolerance)
                };
                if unit(area).is_some_and(fits) {
                    self.region_of[other.slot() as usize] = seed.slot();
                    region.push(other);
                    area += own;
                }
            }
        }
        region
    }

    fn border<'a>(&self, seed: Face, region: &[Face<'a>]) -> impl Iterator<Item = HalfEdge<'a>> {
        let inside =
            move |half: HalfEdge| self.region_of[half.face().slot() as usize] == seed.slot();
        region
            .iter()
            .flat_map(|face| face.half_edges())
            .filter(move |half| half.edge().is_some() && !half.twin().is_some_and(inside))
    }

    /// A border that passes a vertex twice would be an invalid loop. Releases faces there, back to
    /// `pending`, until it does not.
    fn unpinch<'a>(
        &mut self,
        seed: Face,
        region: &mut Vec<Face<'a>>,
        pending: &mut Vec<Face<'a>>,
    ) -> bool {
        for _ in 0..16 {
            if region.len() == 1 {
                return true;
            }
            let mut passed = Map::default();
            let again = |half: HalfEdge<'a>| {
                passed
                    .insert(half.origin().key(), half.face())
                    .map(|before| [half.face(), before])
            };
            let pinches: Vec<[Face; 2]> = self.border(seed, region).filter_map(again).collect();
            if pinches.is_empty() {
                return true;
            }
            for face in pinches
                .into_iter()
                .filter_map(|faces| faces.into_iter().find(|face| face.key() != seed.key()))
            {
                self.region_of[face.slot() as usize] = NONE;
                pending.push(face);
            }
            region.retain(|face| self.region_of[face.slot() as usize] != NONE);
        }
        false
    }

    /// Adds the region's polygons, unless they would not be planar.
    fn emit(&mut self, seed: Face, region: &[Face]) -> bool {
        if region.len() == 1 {
            self.soup.copy_face(seed);
            return true;
        }
        let border: Vec<(u32, u32)> = self
            .border(seed, region)
            .map(|half| (half.origin().slot(), half.target().slot()))
            .collect();
        let rings = simple_cycles(&border);
        let points = |ring: usize| {
            rings[ring]
                .iter()
                .map(|&corner| self.soup.points[corner as usize])
        };
        let polygons = if rings.len() == 1 {
            vec![vec![0]]
        } else {
            let projection =
                Projection::along(&(0..rings.len()).map(|ring| vector_area(points(ring))).sum());
            nest_rings(
                &(0..rings.len())
                    .map(|ring| points(ring).map(|p| projection.apply(&p)).collect())
                    .collect::<Vec<Vec<Point2>>>(),
            )
        };
        let planar = |polygon: &Vec<usize>| {
            let (origin, normal) = (
                points(polygon[0]).next()?,
                unit(vector_area(points(polygon[0])))?,
            );
            let height = |point: Point| (point - origin).dot(&normal);
            let mean = points(polygon[0]).map(height).sum::<f64>() / rings[polygon[0]].len() as f64;
            Some(
                polygon
                    .iter()
                    .flat_map(|&ring| points(ring))
                    .all(|point| (height(point) - mean).abs() <= 0.7 * self.tolerance),
            )
        };
        if rings.is_empty() || !polygons.iter().all(|polygon| planar(polygon) == Some(true)) {
            return false;
        }
        for polygon in polygons {
            polygon
                .into_iter()
                .for_each(|ring| _ = self.soup.add_loop(rings[ring].iter().copied()));
            self.soup.end_face(seed.source());
        }
        true
    }
}

/// Adds triangles over a soup's points to it, merged into polygons that are planar within
/// `tolerance`.
pub(crate) fn add_planar_pieces(
    soup: &mut Soup,
    triangles: &[[u32; 3]],
    tolerance: f64,
    source: u64,
) {
    let (mut own, mut numbers, mut corners) = (Soup::default(), Map::default(), Map::default());
    for triangle in triangles {
        let number = |corner: u32| {
            let point = soup.points[corner as usize];
            corners.insert(point_key(&point), corner);
            *numbers
                .entry(corner)
                .or_insert_with(|| own.add_point(point))
        };
        let triangle = triangle.map(number);
        own.add_face(triangle, source);
    }
    let mut pieces = own.stitch();
    pieces = merge_regions(&pieces, tolerance, |_, _| true).0;
    for piece in pieces.faces() {
        piece.loops().for_each(|ring| {
            _ = soup.add_loop(ring.points().map(|point| corners[&point_key(&point)]))
        });
        soup.end_face(source);
    }
}
