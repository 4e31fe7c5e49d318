//! Builds the half-edge structure from a soup, in linear time and with no allocation for each face.
//!
//! Each edge is found in a short list at one of its ends, so no hash table is needed. Listing it at
//! the end with fewer corners keeps the sum of the searches linear for any mesh of bounded genus.
//!
//! - **Needs:** indices in range, and no empty loop or face, which [`Soup`] does not let in.
//! - **Fails:** never. Any soup is a shell.
//! - **Cost:** O(n) in the corners, on two threads if they are many.

use std::cell::Cell;

use slotmap::{Key, SlotMap};

use super::{
    EdgeData, EdgeKey, FaceData, FaceKey, HalfEdgeData, HalfEdgeKey, LoopData, LoopKey, Shell,
    Slot, VertexData, VertexKey,
};
use crate::collections::{NONE, PARALLEL_THRESHOLD, both, cyclic_pairs};
use crate::soup::Soup;

thread_local! {
    /// A model is a stream of tiny shells, so the tables are kept from one to the next.
    static TABLES: Cell<(Pairing, VertexRings)> = Cell::default();
}

impl Soup {
    /// Its shell. Faces, loops and half-edges keep the soup's order, as do the points in use.
    pub fn stitch(&self) -> Shell {
        debug_assert!(
            self.corners
                .iter()
                .all(|&corner| (corner as usize) < self.points.len())
        );
        debug_assert_eq!(self.sources.len(), self.face_ends.len());
        let large = self.corners.len().max(self.points.len()) >= 4 * PARALLEL_THRESHOLD;
        let (mut pairing, mut rings) = TABLES.take();
        both(large, || pairing.fill(self), || rings.fill(self));
        let (half_edges, (vertices, edges, (loops, faces))) = both(
            large,
            || half_edges(self, &rings, &pairing),
            || {
                let edges = pairing.edges.iter().map(|edge| EdgeData {
                    first: HalfEdgeKey::fresh(edge.first as usize),
                });
                (
                    rings.vertices(self),
                    filled(edges.len(), edges),
                    loops_and_faces(self),
                )
            },
        );
        if !large {
            TABLES.set((pairing, rings));
        }
        let shell = Shell {
            vertices,
            half_edges,
            edges,
            loops,
            faces,
            tolerance: self.tolerance,
        };
        debug_assert_eq!(shell.broken_link(), None);
        shell
    }
}

/// Empties a table, and makes room in it.
fn cleared<T>(table: &mut Vec<T>, room: usize) -> &mut Vec<T> {
    table.clear();
    table.reserve(room);
    table
}

fn filled<K: Key, V>(capacity: usize, values: impl Iterator<Item = V>) -> SlotMap<K, V> {
    let mut map = SlotMap::with_capacity_and_key(capacity);
    values.for_each(|value| _ = map.insert(value));
    map
}

/// The corners at each point, as rings.
#[derive(Default)]
struct VertexRings {
    /// For each point: its first corner, and its number among the points in use.
    points: Vec<(u32, u32)>,
    sibling: Vec<u32>,
    used: u32,
}

impl VertexRings {
    fn fill(&mut self, soup: &Soup) {
        cleared(&mut self.points, 0).resize(soup.points.len(), (NONE, 0));
        let (points, sibling) = (
            &mut self.points[..],
            cleared(&mut self.sibling, soup.corners.len()),
        );
        for (corner, &point) in (0..).zip(&soup.corners) {
            let first = &mut points[point as usize].0;
            let after = if *first == NONE {
                *first = corner;
                corner
            } else {
                std::mem::replace(&mut sibling[*first as usize], corner)
            };
            sibling.push(after);
        }
        let mut used = 0;
        for (first, number) in points {
            *number = used;
            used += u32::from(*first != NONE);
        }
        self.used = used;
    }

    fn vertices(&self, soup: &Soup) -> SlotMap<VertexKey, VertexData> {
        let used = soup
            .points
            .iter()
            .zip(&self.points)
            .filter(|(_, (first, _))| *first != NONE);
        let vertex = |(&point, &(first, _)): (_, &(u32, u32))| VertexData {
            point,
            first: Slot::fresh(first as usize),
        };
        filled(self.used as usize, used.map(vertex))
    }
}

struct PairedEdge {
    /// The end that does not list it.
    far_end: u32,
    /// The next edge that the same point lists.
    further: u32,
    first: u32,
}

/// The edge of each corner, and the rings of corners on each edge.
#[derive(Default)]
struct Pairing {
    /// For each point: how many corners it has, and the first edge that it lists.
    points: Vec<(u32, u32)>,
    edges: Vec<PairedEdge>,
    /// For each corner: its edge, and the next corner on that edge.
    corners: Vec<(u32, u32)>,
}

impl Pairing {
    /// Each edge is listed at the end with fewer corners, so lists stay short even at a vertex in
    /// 100,000 faces.
    fn fill(&mut self, soup: &Soup) {
        cleared(&mut self.points, 0).resize(soup.points.len(), (0, NONE));
        let points = &mut self.points[..];
        soup.corners
            .iter()
            .for_each(|&point| points[point as usize].0 += 1);
        let edges = cleared(&mut self.edges, soup.corners.len() / 2 + 4);
        let corners = cleared(&mut self.corners, soup.corners.len());
        for index in 0..soup.loop_ends.len() {
            for (a, b) in cyclic_pairs(&soup.corners[soup.loop_span(index)]) {
                let corner = corners.len() as u32;
                if a == b {
                    corners.push((NONE, corner));
                    continue;
                }
                let rank =
                    |point: u32| u64::from(points[point as usize].0) << 32 | u64::from(point);
                let (near_end, far_end) = if rank(a) < rank(b) { (a, b) } else { (b, a) };
                let listed = &mut points[near_end as usize].1;
                let mut edge = *listed;
                while edge != NONE && edges[edge as usize].far_end != far_end {
                    edge = edges[edge as usize].further;
                }
                let radial = if edge == NONE {
                    edge = edges.len() as u32;
                    edges.push(PairedEdge {
                        far_end,
                        further: std::mem::replace(listed, edge),
                        first: corner,
                    });
                    corner
                } else {
                    std::mem::replace(&mut corners[edges[edge as usize].first as usize].1, corner)
                };
                corners.push((edge, radial));
            }
        }
    }
}

fn half_edges(
    soup: &Soup,
    rings: &VertexRings,
    pairing: &Pairing,
) -> SlotMap<HalfEdgeKey, HalfEdgeData> {
    let mut half_edges = SlotMap::with_capacity_and_key(soup.corners.len());
    for index in 0..soup.loop_ends.len() {
        let span = soup.loop_span(index);
        for corner in span.clone() {
            let (edge, radial) = pairing.corners[corner];
            half_edges.insert(HalfEdgeData {
                origin: Slot::fresh(rings.points[soup.corners[corner] as usize].1 as usize),
                next: Slot::fresh(if corner + 1 == span.end {
                    span.start
                } else {
                    corner + 1
                }),
                prev: Slot::fresh(if corner == span.start {
                    span.end - 1
                } else {
                    corner - 1
                }),
                radial: Slot::fresh(radial as usize),
                sibling: Slot::fresh(rings.sibling[corner] as usize),
                edge: if edge == NONE {
                    EdgeKey::null()
                } else {
                    Slot::fresh(edge as usize)
                },
                owner: Slot::fresh(index),
            });
        }
    }
    half_edges
}

fn loops_and_faces(soup: &Soup) -> (SlotMap<LoopKey, LoopData>, SlotMap<FaceKey, FaceData>) {
    let mut loops = SlotMap::with_capacity_and_key(soup.loop_ends.len());
    let mut faces = SlotMap::with_capacity_and_key(soup.face_count());
    for (face, &source) in soup.sources.iter().enumerate() {
        let span = soup.face_span(face);
        for index in span.clone() {
            let next = Slot::fresh(if index + 1 == span.end {
                span.start
            } else {
                index + 1
            });
            loops.insert(LoopData {
                first: Slot::fresh(soup.loop_span(index).start),
                face: Slot::fresh(face),
                next,
            });
        }
        faces.insert(FaceData {
            outer: Slot::fresh(soup.outline_of(face)),
            source,
        });
    }
    (loops, faces)
}
