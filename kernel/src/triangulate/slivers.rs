//! Triangulates faces without slivers, for files in which each triangle is checked as a face.
//!
//! Delaunay's triangles are the best that a face's own corners allow, but every way to triangulate
//! a finely divided circle has flat ears. As in Delaunay refinement, a point towards the centre of
//! a sliver's circumcircle does away with it.
//!
//! The idea is that of Ruppert (1995), without splitting any edge, since the neighbours must keep
//! theirs.
//!
//! - **Needs:** a valid, planar face. Others are left as they are.
//! - **Fails:** by leaving slivers whose short sides are edges of the face.
//! - **Cost:** a few triangulations of each face that has a sliver.

use rayon::prelude::*;

use super::{Triangulator, delaunay, is_worth_threads};
use crate::edit::Patch;
use crate::geometry::distance::segment_distance;
use crate::geometry::polygon::{lift, width};
use crate::geometry::predicates::crossing;
use crate::geometry::tree::Tree;
use crate::{Bounds, Face, Plane, Point, Point2, Shell};

/// New points seldom make new slivers, so a few rounds do all that can be done.
const MOST_ROUNDS: usize = 4;

/// Each point that is added is tested against those before it, and the search for it may look at
/// every side. So a round tries no more slivers than this, spread over the face: one point does
/// away with all those of an arc.
const MOST_POINTS: usize = 2000;

/// Better triangles for each planar face whose usual ones include one no wider than `least`, where
/// there are any. The shape and the edges stay. `None` if no face is replaced.
pub(crate) fn replace_slivers(shell: &Shell, least: f64) -> Option<Patch> {
    let polygons = shell
        .faces()
        .filter(|face| face.half_edges().nth(3).is_some());
    if !is_worth_threads(shell) {
        return replace_slivers_in(shell, polygons.map(|face| (face, least)));
    }
    let polygons = Vec::from_iter(polygons);
    let each = polygons
        .par_iter()
        .map_init(Triangulator::default, |usual, &face| {
            better(usual, face, least)
        });
    patch_of(shell, each.flatten().collect::<Vec<_>>())
}

/// As [`replace_slivers`], for some faces with a width each.
pub(crate) fn replace_slivers_in<'a>(
    shell: &'a Shell,
    faces: impl Iterator<Item = (Face<'a>, f64)>,
) -> Option<Patch> {
    let mut usual = Triangulator::default();
    patch_of(
        shell,
        faces.filter_map(|(face, least)| better(&mut usual, face, least)),
    )
}

/// A face, its corners followed by points inside it, and triangles over those.
type Replacement<'a> = (Face<'a>, Vec<Point>, Vec<[u32; 3]>);

fn better<'a>(usual: &mut Triangulator, face: Face<'a>, least: f64) -> Option<Replacement<'a>> {
    usual.run(face);
    let slivers = count(&usual.triangles, &usual.points, least);
    (slivers > 0 && usual.points.len() > 3).then_some(())?;
    let (points, triangles) = refined(face, least)?;
    (count(&triangles, &points, least) < slivers).then_some((face, points, triangles))
}

fn patch_of<'a>(shell: &Shell, all: impl IntoIterator<Item = Replacement<'a>>) -> Option<Patch> {
    let mut patch = None;
    for (face, points, triangles) in all {
        let patch = patch.get_or_insert_with(|| Patch::on(shell));
        patch.replace(face, |soup| {
            let mut indices: Vec<u32> = face.vertices().map(|vertex| vertex.slot()).collect();
            let inner = &points[indices.len()..];
            indices.extend(inner.iter().map(|point| soup.add_point(*point)));
            for own in &triangles {
                soup.add_face(own.map(|i| indices[i as usize]), face.source());
            }
        });
    }
    patch
}

fn count(triangles: &[[u32; 3]], points: &[Point], least: f64) -> usize {
    triangles
        .iter()
        .filter(|triangle| width(&triangle.map(|corner| points[corner as usize])) <= least)
        .count()
}

/// The face's corners followed by points inside it, and triangles over them; `None` if it is warped
/// or invalid.
fn refined(face: Face, least: f64) -> Option<(Vec<Point>, Vec<[u32; 3]>)> {
    let mut points: Vec<Point> = face.points().collect();
    let plane = Plane::new(points[0], face.normal()?)
        .ok()
        .filter(|plane| face.warp(&plane.normal()).0 <= least)?;
    let (mut flat, mut edges): (Vec<Point2>, Vec<_>) = (
        points.iter().map(|point| plane.project(*point)).collect(),
        Vec::new(),
    );
    for size in face.loops().map(|ring| ring.half_edges().count() as u32) {
        let first = edges.len() as u32;
        edges.extend((0..size).map(|i| (first + i, first + (i + 1) % size)));
    }
    let border = Border::new(
        edges
            .iter()
            .map(|&(a, b)| [a, b].map(|end| lift(flat[end as usize])))
            .collect(),
    );
    let triangulate = |flat: &[Point2]| {
        let inner: Vec<u32> = (edges.len() as u32..flat.len() as u32).collect();
        delaunay::triangulate_inside(flat, &edges, &inner)
            .and_then(|(triangles, is_complete)| is_complete.then_some(triangles))
    };
    let mut triangles = triangulate(&flat)?;
    for _ in 0..MOST_ROUNDS {
        let before = flat.len();
        let shapes = triangles
            .iter()
            .map(|triangle| triangle.map(|corner| lift(flat[corner as usize])));
        let slivers: Vec<[Point; 3]> = shapes.filter(|corners| width(corners) <= least).collect();
        for &corners in slivers.iter().step_by(slivers.len() / MOST_POINTS + 1) {
            let room = border.room_beside(corners);
            let inner = &flat[edges.len()..];
            let is_new = |(point, radius): &(Point, f64)| {
                inner
                    .iter()
                    .all(|other| (point.xy() - other).norm() > *radius)
            };
            let chosen = room
                .filter(|room| room.1 > 2.0 * least && inner.len() < MOST_POINTS && is_new(room));
            flat.extend(chosen.map(|(point, _)| point.xy()));
        }
        if flat.len() == before {
            break;
        }
        triangles = triangulate(&flat)?;
    }
    points.extend(
        flat[edges.len()..]
            .iter()
            .map(|point| plane.point_at(*point)),
    );
    Some((points, triangles))
}

/// The sides of a face, in the plane z = 0.
struct Border {
    sides: Vec<[Point; 2]>,
    tree: Tree,
    size: f64,
}

impl Border {
    fn new(sides: Vec<[Point; 2]>) -> Self {
        let size = Bounds::around(sides.iter().map(|side| side[0]))
            .size()
            .norm();
        Self {
            tree: Tree::new(sides.len(), |i| Bounds::around(sides[i])),
            sides,
            size,
        }
    }

    /// A point of the face on the way from a flat triangle to its circumcentre, and a radius that
    /// is clear around it.
    fn room_beside(&self, corners: [Point; 3]) -> Option<(Point, f64)> {
        let opposite = |tip: usize| (corners[(tip + 1) % 3] - corners[(tip + 2) % 3]).norm();
        let tip = (0..3).max_by(|&a, &b| opposite(a).total_cmp(&opposite(b)))?;
        let [apex, from, to] = [0, 1, 2].map(|step| corners[(tip + step) % 3]);
        let (start, along) = (nalgebra::center(&from, &to), (to - from) / opposite(tip));
        let away = crate::Vector::new(along.y, -along.x, 0.0);
        let radius = (from - apex).norm() * (to - apex).norm() / (2.0 * width(&corners));
        let distances =
            std::iter::successors(Some(radius.min(self.size)), |distance| Some(distance / 2.0));
        let is_clear = |(centre, distance): &(Point, f64)| {
            let (way, span) = ([start.xy(), centre.xy()], Bounds::around([start, *centre]));
            let is_on_way = |bounds: &Bounds| {
                let reach = bounds.size().dot(&along.abs()) / 2.0;
                bounds.intersects(&span)
                    && (bounds.center() - start).dot(&along).abs() <= reach + bounds.noise()
            };
            let bars = |i: usize| {
                self.sides[i] == [from, to]
                    || crossing(way, self.sides[i].map(|end| end.xy())).is_some()
            };
            let crowds = |i: usize| segment_distance(self.sides[i], *centre) < distance / 2.0;
            !self
                .tree
                .any(|bounds| bounds.distance_to(centre) < distance / 2.0, crowds)
                && !self.tree.any(is_on_way, bars)
        };
        let candidates = distances
            .take_while(|distance| *distance > width(&corners))
            .take(f64::MANTISSA_DIGITS as usize);
        candidates
            .map(|distance| (start + away * distance, distance))
            .find(is_clear)
            .map(|(centre, distance)| (centre, distance / 2.0))
    }
}
