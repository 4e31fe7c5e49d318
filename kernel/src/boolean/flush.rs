//! Makes nearly flush faces of two operands unambiguous.
//!
//! In the host's own frame most faces are square to the axes, and those can be made exactly coplanar. A slanted face
//! cannot be, so the tool's is moved a hair to the side that leaves no skin. So are square ones, in the rare case
//! that the engine breaks a tie between coplanar faces the wrong way.

use nalgebra::Matrix3;

use super::BooleanOp;
use crate::collections::Map;
use crate::geometry::tree::Tree;
use crate::geometry::{frame, perpendicular, unit};
use crate::{Bounds, Face, Point, Shell, Transform, Vector};

/// The frame of the shell's largest face and the largest one square to it; `None` if the coordinate axes serve.
pub(super) fn own_frame(shell: &Shell) -> Option<Transform> {
    let areas: Vec<Vector> = shell.faces().map(|face| face.outer_loop().vector_area()).collect();
    let larger = |a: &Vector, b: &Vector| a.norm_squared().total_cmp(&b.norm_squared());
    let z = unit(areas.iter().copied().max_by(larger)?)?;
    let square = areas.iter().copied().filter(|area| area.dot(&z).abs() < 1e-6 * area.norm()).max_by(larger);
    let x = square.and_then(|area| unit(area - z * area.dot(&z))).unwrap_or_else(|| perpendicular(&z));
    let (bounds, along_axis) = (shell.bounds()?, |v: &Vector| v.abs().sum() - v.amax() < 1e-12);
    let far = bounds.center().coords.amax() > 100.0 * bounds.size().amax();
    let origin = shell.vertices().next()?.point();
    match along_axis(&x) && along_axis(&z) {
        true => far.then(|| frame(origin, [Vector::x(), Vector::y(), Vector::z()])),
        false => Some(frame(origin, [x, z.cross(&x), z])),
    }
}

/// Returns how far past flush any slanted face was moved.
pub(super) fn settle(host: &mut Shell, tool: &mut Shell, op: BooleanOp, tolerance: f64) -> f64 {
    let mut levels = Levels::default();
    levels.add(host, tolerance);
    levels.snap(host, tolerance, false);
    levels.add(tool, tolerance);
    levels.snap(tool, tolerance, true);
    let growth = push_faces(host, tool, op, tolerance, false);
    if growth > 0.0 {
        levels.snap(tool, growth / 8.0, true);
    }
    growth
}

/// Grows the tool by a hair at each flush face, or for an intersection shrinks it, whichever way the host faces there.
pub(super) fn push_all_faces(host: &Shell, tool: &mut Shell, op: BooleanOp, tolerance: f64) -> f64 {
    push_faces(host, tool, op, tolerance, true)
}

/// Whether two neighbouring faces lie back to back.
pub(super) fn has_skin(shell: &Shell) -> bool {
    let mut normals = vec![Vector::zeros(); shell.faces.capacity()];
    shell.faces().for_each(|face| normals[face.slot() as usize] = face.normal().unwrap_or_default());
    let normal = |half: crate::HalfEdge| normals[half.face().slot() as usize];
    shell.edges().any(|edge| normal(edge.first()).dot(&normal(edge.first().radial())) < -1.0 + 1e-12)
}

/// The axis that a face is square to, and its place along it.
fn level_of(face: Face, tolerance: f64) -> Option<(usize, f64)> {
    let (bounds, area) = (Bounds::around(face.points()), face.outer_loop().vector_area());
    let axis = area.iamax();
    let square = bounds.size()[axis] <= tolerance && area.abs().sum() - area.amax() < 1e-4 * area.amax();
    square.then(|| (axis, bounds.center()[axis]))
}

/// For each axis, the sorted places of faces square to it, no two within the tolerance.
#[derive(Default)]
struct Levels([Vec<f64>; 3]);

impl Levels {
    fn nearest(&self, axis: usize, value: f64, tolerance: f64) -> Option<f64> {
        let levels = &self.0[axis];
        let above = levels.partition_point(|&level| level < value);
        let near = levels[above.saturating_sub(1)..levels.len().min(above + 1)].iter().copied();
        near.filter(|level| (level - value).abs() <= tolerance)
            .min_by(|a, b| (a - value).abs().total_cmp(&(b - value).abs()))
    }

    /// Levels that are there already win.
    fn add(&mut self, shell: &Shell, tolerance: f64) {
        let mut fresh: [Vec<f64>; 3] = Default::default();
        for (axis, value) in shell.faces().filter_map(|face| level_of(face, tolerance)) {
            fresh[axis].extend(self.nearest(axis, value, tolerance).is_none().then_some(value));
        }
        for (levels, mut fresh) in self.0.iter_mut().zip(fresh) {
            fresh.sort_by(f64::total_cmp);
            fresh.dedup_by(|value, kept| *value - *kept <= tolerance);
            levels.extend(fresh);
            levels.sort_by(f64::total_cmp);
        }
    }

    /// Moves the corners of square faces onto their levels, and with `all` any other vertex near one.
    fn snap(&self, shell: &mut Shell, tolerance: f64, all: bool) {
        let mut moves = Vec::new();
        if all {
            moves.extend(shell.vertices.keys().flat_map(|key| (0..3).map(move |axis| (key, axis))));
        } else {
            for (face, (axis, _)) in shell.faces().filter_map(|face| Some((face, level_of(face, tolerance)?))) {
                moves.extend(face.vertices().map(|vertex| (vertex.key(), axis)));
            }
        }
        for (key, axis) in moves {
            let value = &mut shell.vertices[key].point[axis];
            *value = self.nearest(axis, *value, tolerance).unwrap_or(*value);
        }
    }
}

struct PlacedFace<'a> {
    face: Face<'a>,
    normal: Vector,
    anchor: Point,
    bounds: Bounds,
}

fn faces_of(shell: &Shell, all: bool) -> Vec<PlacedFace<'_>> {
    let placed = |face| {
        let bounds = Bounds::around(Face::points(face));
        (all || bounds.size().min() > 0.0).then_some(())?;
        Some(PlacedFace { face, normal: face.normal()?, anchor: face.outer_loop().first().origin().point(), bounds })
    };
    shell.faces().filter_map(placed).collect()
}

/// Moves the tool's flush faces that slant, or `all` of them, a hair past the host's.
fn push_faces(host: &Shell, tool: &mut Shell, op: BooleanOp, tolerance: f64, all: bool) -> f64 {
    let fixed = faces_of(host, all);
    let tree = Tree::new(fixed.len(), |i| fixed[i].bounds.grown(tolerance));
    let lies_on =
        |a: &PlacedFace, b: &PlacedFace| a.face.points().all(|p| (p - b.anchor).dot(&b.normal).abs() <= tolerance);
    // For each flush face of the tool: the plane to move it to, as a normal, a point, and a height over that point.
    let (mut targets, mut most) = (Map::default(), 0.0f64);
    for own in if fixed.is_empty() { Vec::new() } else { faces_of(tool, all) } {
        tree.overlapping(&own.bounds, |i| {
            let (other, cosine) = (&fixed[i], fixed[i].normal.dot(&own.normal));
            if cosine.abs() > 0.9999
                && !targets.contains_key(&own.face.key())
                && (lies_on(&own, other) || lies_on(other, &own))
            {
                let growth = (tolerance / 10.0).max(4.0 * other.face.warp(&other.normal).0).min(tolerance);
                // A cutter must break out of the host, and a part that is added must sink into it.
                let outward =
                    if all { (cosine > 0.0) != (op == BooleanOp::Intersection) } else { op != BooleanOp::Union };
                targets.insert(own.face.key(), (other.normal, other.anchor, if outward { growth } else { -growth }));
                most = most.max(growth);
            }
        });
    }
    if targets.is_empty() {
        return 0.0;
    }
    // Each vertex moves as little as it can to reach its flush planes while staying in its other faces.
    let normals: Map<_, Vector> = tool.faces().filter_map(|face| Some((face.key(), face.normal()?))).collect();
    let moved = |vertex: crate::Vertex| {
        let (mut stiffness, mut pull) = (Matrix3::identity() * 1e-4, Vector::zeros());
        for face in vertex.faces().map(Face::key) {
            if let Some(&(normal, anchor, height)) = targets.get(&face) {
                stiffness += normal * normal.transpose() * 1e4;
                pull += normal * (height - (vertex.point() - anchor).dot(&normal)) * 1e4;
            } else if let Some(normal) = normals.get(&face) {
                stiffness += normal * normal.transpose();
            }
        }
        let step = stiffness.cholesky().map_or(Vector::zeros(), |solver| solver.solve(&pull));
        vertex.point() + step.cap_magnitude(100.0 * tolerance)
    };
    let points: Vec<Point> = tool.vertices().map(moved).collect();
    tool.vertices.values_mut().zip(points).for_each(|(vertex, point)| vertex.point = point);
    most
}
