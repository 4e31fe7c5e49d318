//! Questions about where things are: inside, along a ray, nearest, clashing.
//!
//! All are searches in a tree over the triangles. Containment is the winding number along a ray,
//! with ties broken by a symbolic perturbation (Edelsbrunner and Mücke 1990).
//!
//! - **Needs:** a watertight surface, for inside and outside to have a meaning.
//! - **Fails:** by giving no answer for a point that is not finite.
//! - **Cost:** O(n log n) once, then about O(log n) for a query.

mod batch;
mod clash;
pub(crate) mod nesting;
mod ray;

use std::sync::OnceLock;

use self::ray::Ray;
use crate::geometry::distance::{cross_of, nearest_on_triangle, sides};
use crate::geometry::polygon::Projection;
use crate::geometry::predicates::{orient2d, orient3d, winding_step};
use crate::geometry::tree::Tree;
use crate::geometry::wide_tree::WideTree;
use crate::geometry::{checked, unit};
use crate::{Bounds, Face, FaceKey, Point, Shell, Vector};

/// Where a point is with respect to a solid. There can be no fourth answer, so this enum is
/// exhaustive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Containment {
    /// In the material.
    Inside,
    /// Exactly on a face, an edge or a vertex.
    Boundary,
    /// Beyond the outer shell, or in a void.
    Outside,
}

/// A point that a query found on a surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    pub(crate) point: Point,
    pub(crate) distance: f64,
    pub(crate) shell: usize,
    pub(crate) face: FaceKey,
    pub(crate) source: u64,
    pub(crate) normal: Vector,
}

impl Hit {
    /// Where it is.
    pub fn point(&self) -> Point {
        self.point
    }

    /// How far it is from the query's point.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// The index of its shell in [`Solid::shells`](crate::Solid::shells); 0 for a lone shell.
    pub fn shell(&self) -> usize {
        self.shell
    }

    /// The face that it is on.
    pub fn face(&self) -> FaceKey {
        self.face
    }

    /// The [source](Face::source) of that face.
    pub fn source(&self) -> u64 {
        self.source
    }

    /// The unit normal there, or zero on a face with no area.
    pub fn normal(&self) -> Vector {
        self.normal
    }
}

/// A bounding-volume tree over a surface, built once in O(n log n) and then asked in about O(log
/// n).
///
/// It is a snapshot: later edits of the shell do not reach it.
#[derive(Clone, Debug)]
pub struct SpatialIndex {
    triangles: Vec<[Point; 3]>,
    /// The shell, the face and the source of each triangle.
    owners: Vec<(usize, FaceKey, u64)>,
    tree: Tree,
    for_rays: OnceLock<WideTree>,
    bounds: Bounds,
}

impl Shell {
    /// An index to ask questions of. Inside and outside have a meaning only if the shell is
    /// watertight.
    pub fn spatial_index(&self) -> SpatialIndex {
        SpatialIndex::of_shells([self])
    }
}

impl SpatialIndex {
    pub(crate) fn of_shells<'a>(shells: impl IntoIterator<Item = &'a Shell>) -> Self {
        Self::of_faces(
            shells
                .into_iter()
                .enumerate()
                .flat_map(|(i, shell)| shell.faces().map(move |face| (i, face))),
        )
    }

    pub(crate) fn of_faces<'a>(faces: impl Iterator<Item = (usize, Face<'a>)>) -> Self {
        let (mut triangles, mut owners) = (Vec::new(), Vec::new());
        let mut triangulator = crate::triangulate::Triangulator::default();
        for (shell, face) in faces {
            triangulator.run(face);
            triangles.extend(
                triangulator
                    .triangles
                    .iter()
                    .map(|t| t.map(|i| triangulator.points[i as usize])),
            );
            owners.resize(triangles.len(), (shell, face.key(), face.source()));
        }
        let tree = Tree::new(triangles.len(), |i| Bounds::around(triangles[i]));
        Self {
            bounds: Bounds::around(triangles.iter().flatten().copied()),
            triangles,
            owners,
            tree,
            for_rays: OnceLock::new(),
        }
    }

    /// Whether a point is inside, outside or on the surface. The answer is exact for the
    /// triangulated faces.
    pub fn classify(&self, point: impl Into<Point>) -> Containment {
        let Ok(point) = checked(point.into()) else {
            return Containment::Outside;
        };
        // The ray runs up from the point, nudged by an infinitesimal so that it meets no edge.
        let ray = Bounds {
            min: point,
            max: Point::new(point.x, point.y, self.bounds.max.z.max(point.z)),
        };
        let (mut winding, mut touches) = (0, false);
        self.tree.overlapping(&ray, |i| {
            let triangle = &self.triangles[i];
            let side = orient3d(triangle, point);
            let facing: i32 = sides(triangle)
                .iter()
                .map(|[a, b]| winding_step(a.xy(), b.xy(), point.xy()))
                .sum();
            touches |= side == 0.0 && contains(triangle, point);
            winding += if f64::from(facing) * side < 0.0 {
                facing
            } else {
                0
            };
        });
        match (touches, winding) {
            (true, _) => Containment::Boundary,
            (false, 0) => Containment::Outside,
            (false, _) => Containment::Inside,
        }
    }

    /// The first point of the surface on a ray, from either side. No ray slips between two faces.
    pub fn cast_ray(&self, origin: impl Into<Point>, direction: impl Into<Vector>) -> Option<Hit> {
        let (origin, direction) = (checked(origin.into()).ok()?, unit(direction.into())?);
        let slack = 4.0 * self.bounds.including(origin).noise();
        let ray = Ray::new(origin, direction);
        let reach = |i: usize| ray.distance_to(&self.triangles[i]);
        let tree = self.for_rays.get_or_init(|| WideTree::new(&self.tree));
        let skipped = (self.bounds.distance_to(&origin) - slack).max(0.0);
        let (triangle, distance) = tree.first_along((origin, direction), skipped, slack, reach)?;
        Some(self.hit(triangle, origin + direction * distance, distance))
    }

    /// The point of the surface nearest to a point; `None` if there is no surface or the point is
    /// not finite.
    pub fn closest_point(&self, point: impl Into<Point>) -> Option<Hit> {
        let point = checked(point.into()).ok()?;
        let nearest = |i: usize| nearest_on_triangle(&self.triangles[i], point);
        let (triangle, distance) = self.tree.least(
            |bounds| bounds.distance_to(&point),
            |i| (nearest(i) - point).norm(),
        )?;
        Some(self.hit(triangle, nearest(triangle), distance))
    }

    fn hit(&self, triangle: usize, point: Point, distance: f64) -> Hit {
        let (shell, face, source) = self.owners[triangle];
        Hit {
            point,
            distance,
            shell,
            face,
            source,
            normal: unit(cross_of(&self.triangles[triangle])).unwrap_or_default(),
        }
    }

    /// Whether a point is within `reach` of the surface.
    pub(crate) fn is_near(&self, point: Point, reach: f64) -> bool {
        self.tree.any(
            |bounds| bounds.distance_to(&point) <= reach,
            |i| (nearest_on_triangle(&self.triangles[i], point) - point).norm() <= reach,
        )
    }

    /// As [`Self::classify`], but points within `tolerance` of the surface are on it.
    pub(crate) fn classify_within(&self, point: Point, tolerance: f64) -> Containment {
        if self.is_near(point, tolerance) {
            Containment::Boundary
        } else {
            self.classify(point)
        }
    }
}

/// Whether a point in the triangle's plane is on the triangle: it must be so seen along every axis.
fn contains(triangle: &[Point; 3], point: Point) -> bool {
    Bounds::around(*triangle).intersects(&Bounds::around([point]))
        && [Vector::x(), Vector::y(), Vector::z()]
            .iter()
            .map(Projection::along)
            .all(|flat| {
                let turns = sides(triangle)
                    .map(|[a, b]| orient2d(flat.apply(&a), flat.apply(&b), flat.apply(&point)));
                turns.iter().all(|&turn| turn >= 0.0) || turns.iter().all(|&turn| turn <= 0.0)
            })
}
