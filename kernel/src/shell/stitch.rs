//! Builds the half-edge structure from a soup, in linear time and with no allocation for each face.
//!
//! Each edge is found in a short list at one of its ends, so no hash table is needed. Listing it at
//! the end with fewer corners keeps the sum of the searches linear for any mesh of bounded genus.
//!
//! - **Needs:** indices in range, and no empty loop or face, which [`Soup`] does not let in.
//! - **Fails:** never. Any soup is a shell.
//! - **Cost:** O(n) in the corners, on two threads if they are many.

use std::cell::Cell;

use super::{
    EdgeData, EdgeKey, FaceData, FaceKey, HalfEdgeData, HalfEdgeKey, Link, LoopData, LoopKey,
    Shell, Store, VertexData, VertexKey,
};
use crate::collections::{NONE, PARALLEL_THRESHOLD, both};
use crate::soup::Soup;

/// From so many corners on, it is worth a second thread, and the tables are not kept.
const LARGE: usize = 4 * PARALLEL_THRESHOLD;

type LoopsAndFaces = (Store<LoopKey, LoopData>, Store<FaceKey, FaceData>);
type Unlinked = (Store<VertexKey, VertexData>, LoopsAndFaces);

thread_local! {
    /// A model is a stream of tiny shells, so the tables are kept from one to the next.
    static TABLES: Cell<Tables> = Cell::default();
}

#[derive(Default)]
struct Tables {
    points: Vec<Usage>,
    /// For each edge, the end that does not list it, and the next edge that the other end lists.
    lists: Vec<(u32, u32)>,
}

/// What the corners make of a point.
#[derive(Clone, Copy)]
struct Usage {
    corners: u32,
    vertex: Link<VertexKey>,
    /// Its first corner; and once it has a vertex, the first edge that it lists.
    first: u32,
}

impl Soup {
    /// Its shell. Faces, loops and half-edges keep the soup's order, as do the points in use.
    pub fn stitch(&self) -> Shell {
        let mut tables = TABLES.take();
        let unlinked = tables.without_edges(self);
        tables.with_edges(self, unlinked)
    }

    /// As [`Self::stitch`], but frees what it has used before the largest tables are made.
    pub fn into_shell(mut self) -> Shell {
        let mut tables = TABLES.take();
        let unlinked = tables.without_edges(&self);
        (self.points, self.face_ends, self.sources) = Default::default();
        tables.with_edges(&self, unlinked)
    }
}

impl Tables {
    fn without_edges(&mut self, soup: &Soup) -> Unlinked {
        debug_assert_eq!(soup.sources.len(), soup.face_ends.len());
        let large = soup.corners.len().max(soup.points.len()) >= LARGE;
        both(large, || self.vertices(soup), || loops_and_faces(soup))
    }

    /// Needs only the corners and the loops of the soup.
    fn with_edges(mut self, soup: &Soup, (vertices, (loops, faces)): Unlinked) -> Shell {
        let (half_edges, edges) = self.edges(soup);
        if soup.corners.len().max(self.points.len()) < LARGE {
            TABLES.set(self);
        }
        let shell = Shell {
            vertices,
            half_edges,
            edges,
            loops,
            faces,
            siblings: Default::default(),
            tolerance: soup.tolerance,
        };
        debug_assert_eq!(shell.broken_link(), None);
        shell
    }

    fn vertices(&mut self, soup: &Soup) -> Store<VertexKey, VertexData> {
        let unused = Usage {
            corners: 0,
            vertex: Link::NULL,
            first: NONE,
        };
        self.points.clear();
        self.points.resize(soup.points.len(), unused);
        for (corner, &point) in soup.corners.iter().enumerate().rev() {
            let usage = &mut self.points[point as usize];
            (usage.corners, usage.first) = (usage.corners + 1, corner as u32);
        }
        let is_used = |usage: &Usage| usage.corners > 0;
        let mut vertices =
            Store::with_capacity(self.points.iter().filter(|own| is_used(own)).count());
        for (usage, &point) in self.points.iter_mut().zip(&soup.points) {
            if is_used(usage) {
                let first = Link::to_slot(std::mem::replace(&mut usage.first, NONE) as usize);
                usage.vertex = Link::from(vertices.insert(VertexData { point, first }));
            }
        }
        vertices
    }

    fn edges(
        &mut self,
        soup: &Soup,
    ) -> (Store<HalfEdgeKey, HalfEdgeData>, Store<EdgeKey, EdgeData>) {
        let mut half_edges = Store::<_, HalfEdgeData>::with_capacity(soup.corners.len());
        let mut edges = Store::with_capacity(soup.corners.len() / 2 + 4);
        let (points, lists) = (&mut self.points[..], &mut self.lists);
        lists.clear();
        lists.reserve(soup.corners.len() / 2 + 4);
        for ring in 0..soup.loop_ends.len() {
            let span = soup.loop_span(ring);
            let mut prev = span.end - 1;
            for corner in span.clone() {
                let next = if corner + 1 == span.end {
                    span.start
                } else {
                    corner + 1
                };
                let (a, b, own) = (
                    soup.corners[corner],
                    soup.corners[next],
                    Link::to_slot(corner),
                );
                let (mut edge, mut radial) = (Link::NULL, own);
                if a != b {
                    let found = find_or_list(points, lists, [a, b]);
                    edge = Link::to_slot(found);
                    if found == edges.len() {
                        edges.insert(EdgeData { first: own });
                    } else {
                        radial = std::mem::replace(&mut half_edges[edges[edge].first].radial, own);
                    }
                }
                half_edges.insert(HalfEdgeData {
                    origin: points[a as usize].vertex,
                    next: Link::to_slot(next),
                    prev: Link::to_slot(std::mem::replace(&mut prev, corner)),
                    radial,
                    edge,
                    owner: Link::to_slot(ring),
                });
            }
        }
        (half_edges, edges)
    }
}

/// The number of the edge between two points. It is listed at the end with fewer corners, so lists
/// stay short even at a vertex in 100,000 faces.
#[inline(always)]
fn find_or_list(points: &mut [Usage], lists: &mut Vec<(u32, u32)>, [a, b]: [u32; 2]) -> usize {
    let rank = |point: u32| u64::from(points[point as usize].corners) << 32 | u64::from(point);
    let (near_end, far_end) = (rank(a).min(rank(b)) as u32, rank(a).max(rank(b)) as u32);
    let listed = &mut points[near_end as usize].first;
    let mut edge = *listed as usize;
    while let Some(&(end, further)) = lists.get(edge) {
        if end == far_end {
            return edge;
        }
        edge = further as usize;
    }
    lists.push((far_end, std::mem::replace(listed, lists.len() as u32)));
    lists.len() - 1
}

fn loops_and_faces(soup: &Soup) -> LoopsAndFaces {
    let mut loops = Store::with_capacity(soup.loop_ends.len());
    let mut faces = Store::with_capacity(soup.face_count());
    for (face, &source) in soup.sources.iter().enumerate() {
        let span = soup.face_span(face);
        for index in span.clone() {
            let next = Link::to_slot(if index + 1 == span.end {
                span.start
            } else {
                index + 1
            });
            loops.insert(LoopData {
                first: Link::to_slot(soup.loop_span(index).start),
                face: Link::to_slot(face),
                next,
            });
        }
        faces.insert(FaceData {
            outer: Link::to_slot(soup.outline_of(face)),
            source,
        });
    }
    (loops, faces)
}
