//! The short cut for a plain wall or slab less boxes: doors, niches and openings that overlap.
//!
//! The planes of the boxes divide the host into cells that are each kept or removed, so flush faces
//! are exact. Faces of the host that no box comes near may slant, as mitred ends and sloping tops
//! do.
//!
//! - **Needs:** a host of six quads, and tools that are boxes along its axes.
//! - **Fails:** by declining, also where the result would touch itself.
//! - **Cost:** linear in the cells, of which there are at most [`MOST_CELLS`], for each box.

use crate::collections::{Set, cyclic_pairs, group_by_key, simple_cycles};
use crate::geometry::polygon::nest_rings;
use crate::soup::Soup;
use crate::tolerance::{Tolerance, angle};
use crate::{Bounds, Face, Point, Point2, Shell};

/// Beyond this many cells the general method is quicker.
const MOST_CELLS: usize = 20_000;

/// A shell of six quads, one towards each end of each axis.
struct Block<'a> {
    /// The lower and the upper face along each axis, and whether it is square to that axis.
    faces: [[(Face<'a>, bool); 2]; 3],
    bounds: Bounds,
}

impl<'a> Block<'a> {
    fn of(shell: &'a Shell, flatness: f64) -> Option<Self> {
        let is_quad = |face: Face| face.half_edges().count() == 4;
        (shell.faces.len() == 6 && shell.vertices.len() == 8 && shell.faces().all(is_quad))
            .then_some(())?;
        let described = |face: Face<'a>| {
            let normal = face.normal()?;
            Some((
                face,
                normal,
                Bounds::around(face.points()).size()[normal.iamax()] <= flatness,
            ))
        };
        let mut all: Vec<_> = shell.faces().map(described).collect::<Option<_>>()?;
        // A mitre is as near to one direction as to another, so the square faces choose first.
        all.sort_by_key(|(_, _, is_square)| !is_square);
        let mut faces = [[None; 2]; 3];
        for (face, normal, is_square) in all {
            let free =
                (0..3).filter(|&axis| faces[axis][usize::from(normal[axis] > 0.0)].is_none());
            let axis = free.max_by(|&a, &b| normal[a].abs().total_cmp(&normal[b].abs()))?;
            (normal[axis].abs()
                > if is_square {
                    angle::SQUARE
                } else {
                    2.0 * angle::SHALLOW
                })
            .then_some(())?;
            faces[axis][usize::from(normal[axis] > 0.0)] = Some((face, is_square));
        }
        let [x, y, z] = faces.map(|[low, high]| Some([low?, high?]));
        Some(Self {
            faces: [x?, y?, z?],
            bounds: shell.bounds()?,
        })
    }

    fn is_box(&self) -> bool {
        self.faces
            .as_flattened()
            .iter()
            .all(|(_, is_square)| *is_square)
    }

    /// Whether the part of a box that is within its bounds keeps clear of its slanted faces.
    fn is_square_around(&self, other: &Bounds, tolerance: f64) -> bool {
        let ends = [
            other.min.sup(&self.bounds.min),
            other.max.inf(&self.bounds.max),
        ];
        let is_clear = |axis: usize, side: usize, face: Face| {
            let (normal, anchor) = (
                face.normal().unwrap_or_default(),
                face.outer_loop().first().origin().point(),
            );
            let nearest = Point::from([0, 1, 2].map(|i| ends[usize::from(normal[i] > 0.0)][i]));
            (anchor - nearest).dot(&normal) > tolerance + 2.0 * face.warp(&normal).0
                && (ends[side][axis] - [self.bounds.min, self.bounds.max][side][axis]).abs()
                    > tolerance
        };
        (0..3).all(|axis| {
            (0..2).all(|side| {
                self.faces[axis][side].1 || is_clear(axis, side, self.faces[axis][side].0)
            })
        })
    }

    /// The corner where the lower or upper faces meet.
    fn corner(&self, sides: [usize; 3]) -> Option<Point> {
        let [x, y, z] = [0, 1, 2].map(|axis| self.faces[axis][sides[axis]].0);
        let is_common = |vertex: &crate::Vertex| {
            [y, z]
                .iter()
                .all(|face| vertex.faces().any(|own| own == *face))
        };
        x.vertices().find(is_common).map(|vertex| vertex.point())
    }
}

/// The host less those of the tools that suit this method, and for each tool whether it did.
pub(super) fn subtract(
    host: &Shell,
    tools: &[Shell],
    tolerance: Tolerance,
) -> Option<(Shell, Vec<bool>)> {
    let (flatness, tolerance) = (tolerance.straightness(), tolerance.length());
    let block =
        Block::of(host, flatness).filter(|block| block.bounds.size().min() > 2.0 * tolerance)?;
    let suits = |tool: &Block| tool.is_box() && block.is_square_around(&tool.bounds, tolerance);
    let boxes: Vec<Option<Block>> = tools
        .iter()
        .map(|tool| Block::of(tool, flatness).filter(suits))
        .collect();
    let used: Vec<bool> = boxes.iter().map(Option::is_some).collect();
    let boxes: Vec<Block> = boxes.into_iter().flatten().collect();
    let shell = Grid::new(block, boxes, tolerance)?.shell()?;
    // Boxes that meet only along an edge would leave the host touching itself.
    (shell.is_watertight() && shell.is_manifold()).then_some((shell, used))
}

struct Grid<'a> {
    host: Block<'a>,
    boxes: Vec<Block<'a>>,
    /// The coordinates of the planes along each axis.
    levels: [Vec<f64>; 3],
    /// For the cell above each node, the box that removed it.
    removed_by: Vec<Option<u32>>,
}

/// A piece of the surface: whether it faces up its axis, and its source.
type Label = (bool, u64);

impl<'a> Grid<'a> {
    fn new(host: Block<'a>, boxes: Vec<Block<'a>>, tolerance: f64) -> Option<Self> {
        let levels = [0, 1, 2].map(|axis| {
            let (low, high) = (host.bounds.min[axis], host.bounds.max[axis]);
            let ends = boxes
                .iter()
                .flat_map(|tool| [tool.bounds.min[axis], tool.bounds.max[axis]]);
            let within = ends.filter(|&level| level > low + tolerance && level < high - tolerance);
            let mut levels: Vec<f64> = within.chain([low, high]).collect();
            levels.sort_by(f64::total_cmp);
            levels.dedup_by(|level, kept| *level - *kept <= tolerance);
            levels
        });
        let nodes = levels
            .iter()
            .fold(1usize, |nodes, own| nodes.saturating_mul(own.len()));
        (!boxes.is_empty() && nodes <= MOST_CELLS).then_some(())?;
        let mut grid = Self {
            host,
            boxes,
            levels,
            removed_by: vec![None; nodes],
        };
        for (number, tool) in (0..).zip(&grid.boxes) {
            let [xs, ys, zs] = [0, 1, 2].map(|axis| {
                let inner = &grid.levels[axis][..grid.levels[axis].len() - 1];
                let cell_at =
                    |end: Point| inner.partition_point(|level| *level < end[axis] - tolerance);
                cell_at(tool.bounds.min)..cell_at(tool.bounds.max)
            });
            for (x, y) in xs.flat_map(|x| ys.clone().map(move |y| (x, y))) {
                let column = grid.node([x, y, 0]);
                grid.removed_by[column..][zs.clone()].fill(Some(number));
            }
        }
        Some(grid)
    }

    fn node(&self, [x, y, z]: [usize; 3]) -> usize {
        (x * self.levels[1].len() + y) * self.levels[2].len() + z
    }

    fn indices(&self, node: u32) -> [usize; 3] {
        let (node, depth, height) = (node as usize, self.levels[1].len(), self.levels[2].len());
        [node / height / depth, node / height % depth, node % height]
    }

    fn point(&self, node: u32) -> Option<Point> {
        let at = self.indices(node);
        match (0..3).all(|axis| at[axis] == 0 || at[axis] + 1 == self.levels[axis].len()) {
            true => self.host.corner(at.map(|index| usize::from(index > 0))),
            false => Some([0, 1, 2].map(|axis| self.levels[axis][at[axis]]).into()),
        }
    }

    /// The surface between a cell and the one below it along an axis, if only one of them is
    /// material.
    fn label(&self, axis: usize, cell: [usize; 3]) -> Option<Label> {
        let source_of_gap = |index: usize, side: usize| {
            let mut own = cell;
            own[axis] = index;
            match index < self.levels[axis].len() - 1 {
                true => self.removed_by[self.node(own)]
                    .map(|tool| self.boxes[tool as usize].faces[axis][1 - side].0),
                false => Some(self.host.faces[axis][side].0),
            }
        };
        match (
            source_of_gap(cell[axis].wrapping_sub(1), 0),
            source_of_gap(cell[axis], 1),
        ) {
            (None, Some(face)) => Some((true, face.source())),
            (Some(face), None) => Some((false, face.source())),
            _ => None,
        }
    }

    /// The borders of the surfaces in one plane, as edges between nodes.
    fn borders(&self, axis: usize, level: usize) -> Vec<(Label, (u32, u32))> {
        let [columns, rows] = [1, 2].map(|step| self.levels[(axis + step) % 3].len() - 1);
        let at = |(u, v): (usize, usize)| [0, 1, 2].map(|own| [level, u, v][(own + 3 - axis) % 3]);
        let label = |(u, v)| {
            (u < columns && v < rows)
                .then(|| self.label(axis, at((u, v))))
                .flatten()
        };
        let mut edges = Vec::new();
        for (u, v) in (0..columns).flat_map(|u| (0..rows).map(move |v| (u, v))) {
            let Some(own) = label((u, v)) else { continue };
            let corners = [(u, v), (u + 1, v), (u + 1, v + 1), (u, v + 1)]
                .map(|corner| self.node(at(corner)) as u32);
            let beside = [
                (u, v.wrapping_sub(1)),
                (u + 1, v),
                (u, v + 1),
                (u.wrapping_sub(1), v),
            ];
            let sides = cyclic_pairs(&corners)
                .zip(beside)
                .filter(|(_, other)| label(*other) != Some(own));
            edges.extend(sides.map(|((a, b), _)| (own, if own.0 { (a, b) } else { (b, a) })));
        }
        edges
    }

    fn shell(&self) -> Option<Shell> {
        let (mut surfaces, mut turns) = (Vec::new(), Set::default());
        for (axis, level) in
            (0..3).flat_map(|axis| (0..self.levels[axis].len()).map(move |level| (axis, level)))
        {
            for alike in group_by_key(
                self.borders(axis, level)
                    .into_iter()
                    .map(|entry| (entry.0, entry)),
            ) {
                let rings = simple_cycles(&alike.iter().map(|(_, edge)| *edge).collect::<Vec<_>>());
                for ring in &rings {
                    let bends = |i: &usize| {
                        ring[(i + ring.len() - 1) % ring.len()] + ring[(i + 1) % ring.len()]
                            != 2 * ring[*i]
                    };
                    turns.extend((0..ring.len()).filter(bends).map(|i| ring[i]));
                }
                surfaces.push((axis, alike[0].0.1, rings));
            }
        }
        let mut nodes: Vec<u32> = turns.into_iter().collect();
        nodes.sort_unstable();
        let mut soup = Soup::with_points(
            nodes
                .iter()
                .map(|&node| self.point(node))
                .collect::<Option<_>>()?,
        );
        for (axis, source, rings) in surfaces {
            let flat = |node: &u32| {
                Point2::from([1, 2].map(|step| self.indices(*node)[(axis + step) % 3] as f64))
            };
            for face in nest_rings(
                &rings
                    .iter()
                    .map(|ring| ring.iter().map(flat).collect())
                    .collect::<Vec<_>>(),
            ) {
                // A hole that touches another loop is for the general path to sort out.
                let mut passed = Set::default();
                (face.len() == 1
                    || face
                        .iter()
                        .flat_map(|&ring| &rings[ring])
                        .all(|node| passed.insert(node)))
                .then_some(())?;
                for ring in face {
                    soup.add_loop(
                        rings[ring]
                            .iter()
                            .filter_map(|node| Some(nodes.binary_search(node).ok()? as u32)),
                    );
                }
                soup.end_face(source);
            }
        }
        Some(soup.stitch())
    }
}
