//! Triangulates the part of a curved surface inside some loops.
//!
//! As in Rockwood, Heaton and Davis (1989), the inside takes the points of a regular grid and the
//! loops keep their own vertices, so neighbouring faces join exactly. [`super::layout`]
//! parameterizes the loops, and a constrained Delaunay triangulation in grid coordinates joins them
//! to the grid. [`super::net`] then looks at the triangles in space.
//!
//! - **Needs:** loops that are on the surface, and bound a part of it.
//! - **Fails:** if a loop goes round the surface and has no partner or pole, or goes round more
//!   than [`MOST_TURNS`] times.
//! - **Cost:** O(n log n) in the grid points within the outline, after locating each corner.

use super::grid::Grid;
use super::layout::{Layout, Node, extent};
use super::net::{Diagonal, Net};
use super::untangle::untangle;
use crate::collections::cyclic_pairs;
use crate::error::{Result, require};
use crate::geometry::distance::segment_distance;
use crate::geometry::polygon::lift;
use crate::geometry::tree::Tree;
use crate::triangulate::{delaunay, has_boundary, invalid, strip};
use crate::{Bounds, Point, Point2, Resolution};

/// Grid points nearer to a loop than this fraction of a cell would only make slivers.
const CLEARANCE: f64 = 0.3;

/// A thread is one face that winds round its cylinder, but none has more turns than this.
const MOST_TURNS: f64 = 1000.0;

/// How wide a pole may be, in multiples of the surface's negligible distance: as a rule, and if
/// that fails.
const SHARP_POLE: f64 = 10.0;
const BLUNT_POLE: f64 = 2000.0;

/// How often points are added where triangles stray from the surface.
const REFINEMENTS: usize = 3;

/// A face as triangles, ready to be added to the builder that its loops are in.
pub struct Trimmed {
    /// How many vertices were known. The indices from there on are of `points`.
    pub(super) known: u32,
    pub(super) points: Vec<Point>,
    pub(super) triangles: Vec<[u32; 3]>,
    pub(super) diagonals: Vec<Diagonal>,
}

impl Trimmed {
    /// How many triangles it has.
    pub fn size(&self) -> usize {
        self.triangles.len()
    }
}

/// The face is to the left of its `loops`, seen against the surface's normal. Unless it
/// `has_outline`, loops that run clockwise on a closed surface are holes in the whole of it.
pub(super) fn triangulate(
    known: &[Point],
    surface: &Grid,
    loops: &[Vec<u32>],
    has_outline: bool,
    resolution: &Resolution,
) -> Result<Trimmed> {
    let with_poles = |width: f64| {
        let mut layout = Layout {
            surface,
            known,
            added: Vec::new(),
            pole_width: width * surface.negligible,
        };
        let rings = layout.rings(loops, has_outline)?;
        fill(layout, &rings, resolution)
    };
    // Rounded coordinates blunt the tip of a cone, and then its loop seems to bound nothing.
    with_poles(SHARP_POLE).or_else(|error| with_poles(BLUNT_POLE).map_err(|_| error))
}

/// Triangles over the rings and the grid points between them.
fn fill(mut layout: Layout, rings: &[Vec<Node>], resolution: &Resolution) -> Result<Trimmed> {
    let mut nodes = rings.concat();
    let mut edges = Vec::new();
    for ring in rings {
        let corners: Vec<u32> = (edges.len() as u32..).take(ring.len()).collect();
        edges.extend(cyclic_pairs(&corners));
    }
    let inner = inner_points(layout.surface, rings, resolution)?;
    nodes.extend(inner.into_iter().map(|uv| layout.node(uv)));
    let mut net = Net::new(edges);
    for round in 0..=REFINEMENTS {
        net.extend(&nodes, &layout);
        let mut flat: Vec<Point2> = net.nodes.iter().map(|node| node.0).collect();
        let mut is_complete;
        (net.triangles, is_complete) = connect(&flat, &net.edges, rings.len());
        if !is_complete && untangle(&mut flat, &net.edges, CLEARANCE) {
            (net.triangles, is_complete) = connect(&flat, &net.edges, rings.len());
            net.nodes
                .iter_mut()
                .zip(&flat)
                .for_each(|(node, uv)| node.0 = *uv);
        }
        if !is_complete {
            invalid::patch(&flat, &net.edges, &mut net.triangles);
            break;
        }
        let tilted = net.flip_tilted();
        let wanted = net.strays(&tilted, resolution);
        if wanted.is_empty() || round == REFINEMENTS {
            break;
        }
        resolution.allow((net.nodes.len() + wanted.len()) as f64)?;
        nodes = wanted.into_iter().map(|uv| layout.node(uv)).collect();
    }
    debug_assert!(has_boundary(&net.triangles, net.edges.iter().copied()));
    let (triangles, diagonals) = net.finish(&layout);
    Ok(Trimmed {
        known: layout.known.len() as u32,
        points: layout.added,
        triangles,
        diagonals,
    })
}

/// Triangles over some points, of which the first are the corners of so many rings, and whether
/// their boundary is just the `edges` of those.
fn connect(flat: &[Point2], edges: &[(u32, u32)], rings: usize) -> (Vec<[u32; 3]>, bool) {
    let inner: Vec<u32> = (edges.len() as u32..flat.len() as u32).collect();
    let zipped = (rings == 1 && inner.is_empty()).then(|| strip::zip(flat));
    match zipped.flatten() {
        Some(triangles) => (triangles, true),
        None => delaunay::triangulate_inside(flat, edges, &inner).unwrap_or_default(),
    }
}

/// The grid points that are inside some rings, and clear of them.
fn inner_points(
    surface: &Grid,
    rings: &[Vec<Node>],
    resolution: &Resolution,
) -> Result<Vec<Point2>> {
    let bounds = extent(&rings[0]);
    require(
        (0..2).all(|axis| bounds.size()[axis] <= MOST_TURNS * surface.size(axis)),
        "a loop goes round its surface too many times",
    )?;
    let lines = |low: f64, high: f64| (low.ceil() as i64..=high.floor() as i64).map(|at| at as f64);
    let sides = rings.iter().flat_map(|ring| cyclic_pairs(ring));
    let sides: Vec<[Point2; 2]> = sides.map(|(a, b)| [a.0, b.0]).collect();
    // Where each side crosses a line of constant v, and which way.
    let mut crossings = Vec::new();
    for [a, b] in &sides {
        let (low, high) = (a.y.min(b.y), a.y.max(b.y));
        for v in lines(low, high).filter(|v| *v < high) {
            let u = a.x + (b.x - a.x) * ((v - a.y) / (b.y - a.y));
            crossings.push((v, u, if a.y < b.y { 1 } else { -1 }));
        }
        resolution.allow(crossings.len() as f64 / 2.0)?;
    }
    crossings.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let (mut points, mut winding) = (Vec::new(), 0);
    for pair in crossings.windows(2) {
        let [(v, from, step), (_, to, _)] = [pair[0], pair[1]];
        winding += step;
        points.extend(
            lines(from, to)
                .take_while(|_| winding != 0)
                .map(|u| Point2::new(u, v)),
        );
        resolution.allow(points.len() as f64)?;
    }
    if !points.is_empty() {
        let side = |i: usize| sides[i].map(lift);
        let tree = Tree::new(sides.len(), |i| Bounds::around(side(i)).grown(CLEARANCE));
        points.retain(|&uv| {
            let mut clear = true;
            tree.overlapping(&Bounds::around([lift(uv)]), |i| {
                clear &= segment_distance(side(i), lift(uv)) > CLEARANCE
            });
            clear
        });
    }
    Ok(points)
}
