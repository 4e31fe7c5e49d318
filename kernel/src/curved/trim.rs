//! Triangulates the part of a curved surface inside some loops.
//!
//! As in Rockwood, Heaton and Davis (1989), the inside takes the points of a regular grid and the
//! loops keep their own vertices, so neighbouring faces join exactly. [`super::layout`]
//! parameterizes the loops, and a constrained Delaunay triangulation in grid coordinates joins them
//! to the grid.
//!
//! - **Needs:** loops that are on the surface, and bound a part of it.
//! - **Fails:** if a loop goes round the surface and has no partner or pole, or goes round several
//!   times.
//! - **Cost:** O(n log n) in the grid points within the outline's box, after locating each corner.

use super::grid::Grid;
use super::layout::{Layout, Node, extent};
use crate::collections::cyclic_pairs;
use crate::error::{Result, require};
use crate::geometry::distance::segment_distance;
use crate::geometry::polygon::lift;
use crate::geometry::tree::Tree;
use crate::soup::Soup;
use crate::triangulate::{delaunay, has_boundary, invalid};
use crate::{Bounds, Point2};

/// Grid points nearer to a loop than this fraction of a cell would only make slivers.
const CLEARANCE: f64 = 0.3;

/// How wide a pole may be, in multiples of the surface's negligible distance: as a rule, and if
/// that fails.
const SHARP_POLE: f64 = 10.0;
const BLUNT_POLE: f64 = 2000.0;

/// The triangles of a face, as indices into a soup, to which the inner points that they need are
/// added.
///
/// The face is to the left of its `loops`, seen against the surface's normal. Unless it
/// `has_outline`, loops that run clockwise on a closed surface are holes in the whole of it.
pub(super) fn triangulate(
    soup: &mut Soup,
    surface: &Grid,
    loops: &[Vec<u32>],
    has_outline: bool,
) -> Result<Vec<[u32; 3]>> {
    let mut with_poles = |width: f64| {
        let mut layout = Layout {
            surface,
            soup,
            pole_width: width * surface.negligible,
        };
        let rings = layout.rings(loops, has_outline)?;
        fill(&mut layout, &rings)
    };
    // Rounded coordinates blunt the tip of a cone, and then its loop seems to bound nothing.
    let mut triangles =
        with_poles(SHARP_POLE).or_else(|error| with_poles(BLUNT_POLE).map_err(|_| error))?;
    triangles.retain(|[a, b, c]| a != b && b != c && c != a);
    Ok(triangles)
}

/// Triangles over the rings and the grid points between them, as vertices of the soup.
fn fill(layout: &mut Layout, rings: &[Vec<Node>]) -> Result<Vec<[u32; 3]>> {
    let (mut flat, mut vertices): (Vec<Point2>, Vec<u32>) = rings.iter().flatten().copied().unzip();
    let mut edges = Vec::new();
    for ring in rings {
        let corners: Vec<u32> = (edges.len() as u32..).take(ring.len()).collect();
        edges.extend(cyclic_pairs(&corners));
    }
    let sides: Vec<_> = edges
        .iter()
        .map(|&(a, b)| [a, b].map(|end| lift(flat[end as usize])))
        .collect();
    let tree = Tree::new(sides.len(), |i| Bounds::around(sides[i]).grown(CLEARANCE));
    let bounds = extent(&rings[0]);
    require(
        (0..2).all(|axis| bounds.size()[axis] <= 3.0 * layout.surface.size(axis)),
        "a loop goes round its surface several times",
    )?;
    let lines = |axis: usize| {
        (bounds.min()[axis].ceil() as i64..=bounds.max()[axis].floor() as i64)
            .map(|line| line as f64)
    };
    for uv in lines(0).flat_map(|u| lines(1).map(move |v| Point2::new(u, v))) {
        let mut clear = true;
        tree.overlapping(&Bounds::around([lift(uv)]), |i| {
            clear &= segment_distance(sides[i], lift(uv)) > CLEARANCE
        });
        flat.extend(clear.then_some(uv));
    }
    let inner: Vec<u32> = (vertices.len() as u32..flat.len() as u32).collect();
    let (mut triangles, complete) =
        delaunay::triangulate_inside(&flat, &edges, &inner).unwrap_or_default();
    if !complete {
        invalid::patch(&flat, &edges, &mut triangles);
    }
    debug_assert!(has_boundary(&triangles, edges.iter().copied()));
    for &uv in &flat[vertices.len()..] {
        vertices.push(layout.node(uv).1);
    }
    Ok(triangles
        .into_iter()
        .map(|triangle| triangle.map(|corner| vertices[corner as usize]))
        .collect())
}
