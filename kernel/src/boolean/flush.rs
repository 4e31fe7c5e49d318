//! Moves the faces of tools that are meant to be flush with another operand's onto its planes.
//!
//! The host never moves. A tool's face moves either way by at most the flush distance, and further
//! only to cut more, so no material appears. What is then left between the two is no thicker than
//! rounding, and finishing cancels it.
//!
//! Each face of a tool is offered the nearly parallel planes within reach, takes one, and its
//! corners move to where their planes meet.
//!
//! - **Needs:** operands with planar faces.
//! - **Fails:** by leaving a corner short of a plane that it would have to slide far to reach.
//! - **Cost:** O(n log n) in the faces that come near another operand.

use crate::collections::Map;
use crate::geometry::tree::Tree;
use crate::geometry::unit;
use crate::tolerance::{angle, building};
use crate::{Bounds, Face, FaceKey, Point, Shell, Vector, Vertex, VertexKey};

/// A face of the host, which is operand 0, or of a tool.
#[derive(Clone, Copy)]
struct Placed {
    operand: usize,
    key: FaceKey,
    bounds: Bounds,
    plane: Target,
}

/// A plane, as a unit normal and a point.
#[derive(Clone, Copy)]
struct Target {
    normal: Vector,
    anchor: Point,
}

impl Target {
    fn of(face: Face) -> Option<Self> {
        Some(Self {
            normal: face.normal()?,
            anchor: face.outer_loop().first().origin().point(),
        })
    }

    /// How far it is ahead of a point, along its normal.
    fn ahead_of(&self, point: Point) -> f64 {
        (self.anchor - point).dot(&self.normal)
    }
}

/// Faces within `flush` of each other are made one plane. Where a tool would leave no more than
/// `film` of the host, before the outside or before another tool, it grows to take that too.
pub(super) fn settle(host: &Shell, tools: &mut [Shell], flush: f64, film: f64) {
    let reach = flush.max(film);
    let mut faces = faces_in_reach(host, tools, reach);
    let tree = Tree::new(faces.len(), |i| faces[i].bounds);
    for tool in 0..tools.len() {
        let own = faces.partition_point(|face| face.operand <= tool)
            ..faces.partition_point(|face| face.operand <= tool + 1);
        let view = |placed: &Placed| Face {
            shell: tools.get(placed.operand.wrapping_sub(1)).unwrap_or(host),
            key: placed.key,
        };
        let mut targets = Map::default();
        for face in &faces[own.clone()] {
            let mut offers = Vec::new();
            tree.overlapping(&face.bounds.grown(reach), |i| {
                let other = &faces[i];
                if other.operand < face.operand
                    && face.plane.normal.dot(&other.plane.normal).abs() > angle::NEARLY_PARALLEL
                {
                    offers.extend(Offer::of([face, other], [view(face), view(other)], reach));
                }
            });
            let is_film = |offer: &&Offer| {
                offer.has_material_between
                    && offer.gaps[1] > flush
                    && offer.gaps[1]
                        <= film.min(building::FILM_FRACTION * extent(host, &face.plane.normal))
            };
            let thickest = offers
                .iter()
                .filter(is_film)
                .max_by(|a, b| a.gaps[1].total_cmp(&b.gaps[1]));
            let flush_with = offers.iter().filter(|offer| offer.widest() <= flush);
            let nearest = flush_with.min_by(|a, b| a.widest().total_cmp(&b.widest()));
            targets.extend(
                thickest
                    .or(nearest)
                    .map(|offer| (face.key, offer.target(face.plane, flush))),
            );
        }
        let moves = moves(&tools[tool], &targets, reach);
        if !moves.is_empty() {
            moves
                .into_iter()
                .for_each(|(key, point)| tools[tool].vertices[key].point = point);
            for face in &mut faces[own] {
                face.plane = Target::of(Face {
                    shell: &tools[tool],
                    key: face.key,
                })
                .unwrap_or(face.plane);
            }
        }
    }
}

/// The faces that come within reach of another operand's box, in the order of the operands.
fn faces_in_reach(host: &Shell, tools: &[Shell], reach: f64) -> Vec<Placed> {
    let operands = || [host].into_iter().chain(tools);
    let boxes: Vec<Bounds> = operands()
        .map(|shell| shell.bounds().unwrap_or(Bounds::EMPTY).grown(reach))
        .collect();
    let (tree, mut faces) = (Tree::new(boxes.len(), |i| boxes[i]), Vec::new());
    for (operand, face) in operands()
        .enumerate()
        .flat_map(|(i, shell)| shell.faces().map(move |face| (i, face)))
    {
        let bounds = Bounds::around(face.outer_loop().points());
        let mut is_near = operand > 0 && boxes[0].intersects(&bounds);
        if !is_near {
            tree.overlapping(&bounds, |other| is_near |= other != operand);
        }
        let plane = is_near.then(|| Target::of(face)).flatten();
        faces.extend(plane.map(|plane| Placed {
            operand,
            key: face.key(),
            bounds,
            plane,
        }));
    }
    faces
}

/// How thick a shell is along a direction.
pub(super) fn extent(shell: &Shell, direction: &Vector) -> f64 {
    let [low, high] = range(
        shell
            .vertices()
            .map(|vertex| vertex.point().coords.dot(direction)),
    );
    high - low
}

fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
        [low.min(value), high.max(value)]
    })
}

/// Another face that a tool's could be flush with.
struct Offer {
    /// Its plane, facing like the tool's face.
    plane: Target,
    /// The least and the most that it is ahead of the tool's face, where the two overlap.
    gaps: [f64; 2],
    /// Whether all of the tool's face is within reach of that plane.
    is_whole: bool,
    /// Whether a gap would be material after a difference.
    has_material_between: bool,
}

impl Offer {
    fn of([own, other]: [&Placed; 2], faces: [Face; 2], reach: f64) -> Option<Self> {
        let is_alike = own.plane.normal.dot(&other.plane.normal) > 0.0;
        let plane = Target {
            normal: other.plane.normal * if is_alike { 1.0 } else { -1.0 },
            ..other.plane
        };
        let within = |gaps: &mut dyn Iterator<Item = f64>| {
            let widen = |[low, high]: [f64; 2], gap: f64| {
                (gap.abs() <= reach).then(|| [low.min(gap), high.max(gap)])
            };
            let first = gaps.next()?;
            std::iter::once(first)
                .chain(gaps)
                .try_fold([first; 2], widen)
        };
        let whole = within(
            &mut faces[0]
                .outer_loop()
                .points()
                .map(|point| plane.ahead_of(point)),
        );
        let gaps = whole
            .or_else(|| {
                within(
                    &mut faces[1]
                        .outer_loop()
                        .points()
                        .map(|point| -own.plane.ahead_of(point)),
                )
            })
            .or_else(|| {
                within(
                    &mut clipped(faces[0], &other.bounds.grown(reach))
                        .into_iter()
                        .map(|p| plane.ahead_of(p)),
                )
            })?;
        Some(Self {
            plane,
            gaps,
            is_whole: whole.is_some(),
            has_material_between: is_alike == (other.operand == 0),
        })
    }

    fn widest(&self) -> f64 {
        self.gaps[1].max(-self.gaps[0])
    }

    /// A face that would have to tilt too far, or to give ground, keeps its direction and just
    /// closes the gap.
    fn target(&self, own: Target, flush: f64) -> Target {
        match self.is_whole && self.gaps[0] >= -flush {
            true => self.plane,
            false if self.gaps[0] == self.gaps[1] && own.normal == self.plane.normal => self.plane,
            false => Target {
                anchor: own.anchor + own.normal * self.gaps[1],
                ..own
            },
        }
    }
}

/// The corners of the part of a face's outline that is in a box.
fn clipped(face: Face, bounds: &Bounds) -> Vec<Point> {
    let mut ring: Vec<Point> = face.outer_loop().points().collect();
    for (axis, way, wall) in (0..3).flat_map(|axis| {
        [
            (axis, 1.0, bounds.min[axis]),
            (axis, -1.0, bounds.max[axis]),
        ]
    }) {
        ring = crate::geometry::polygon::clip(&ring, |point| way * (point[axis] - wall));
    }
    ring
}

/// Where the corners of the faces that have targets go.
fn moves(tool: &Shell, targets: &Map<FaceKey, Target>, reach: f64) -> Vec<(VertexKey, Point)> {
    if targets.is_empty() {
        return Vec::new();
    }
    let mut normals = Map::default();
    let mut moved = |corner: Vertex| {
        let wanted = || {
            corner
                .faces()
                .filter_map(|face| targets.get(&face.key()).copied())
        };
        wanted()
            .any(|target| target.ahead_of(corner.point()) != 0.0)
            .then_some(())?;
        let others = corner
            .faces()
            .filter(|face| !targets.contains_key(&face.key()));
        let kept =
            others.filter_map(|face| *normals.entry(face.key()).or_insert_with(|| face.normal()));
        let planes = wanted().chain(kept.map(|normal| Target {
            normal,
            anchor: corner.point(),
        }));
        Some((corner.key(), onto_planes(corner.point(), planes, reach)))
            .filter(|(_, point)| *point != corner.point())
    };
    tool.vertices().filter_map(&mut moved).collect()
}

/// The nearest point on the first three planes that are independent. Each is met exactly, by a move
/// that stays in those before it. One that would take a long slide to meet is passed over.
fn onto_planes(mut point: Point, planes: impl Iterator<Item = Target>, reach: f64) -> Point {
    let mut used = Vec::<Vector>::with_capacity(3);
    for plane in planes {
        let free = used
            .iter()
            .fold(plane.normal, |free, taken| free - taken * taken.dot(&free));
        let Some(direction) = unit(free).filter(|_| free.norm() > angle::PARALLEL) else {
            continue;
        };
        let step = plane.ahead_of(point) / direction.dot(&plane.normal);
        if step.abs() * angle::SHALLOW <= reach {
            point += direction * step;
            used.push(direction);
        }
    }
    point
}
