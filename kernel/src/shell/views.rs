//! Borrowed views to walk a shell with.

use slotmap::Key;

use super::{
    EdgeData, EdgeKey, FaceData, FaceKey, HalfEdgeData, HalfEdgeKey, Link, LoopData, LoopKey,
    Shell, Slot, VertexData, VertexKey,
};
use crate::Point;

/// Goes once round a circular list.
#[inline]
fn ring<T: Copy + PartialEq>(
    first: T,
    step: impl Fn(T) -> T + Clone,
) -> impl Iterator<Item = T> + Clone {
    let mut upcoming = Some(first);
    std::iter::from_fn(move || {
        let current = upcoming?;
        upcoming = Some(step(current)).filter(|next| *next != first);
        Some(current)
    })
}

macro_rules! view {
    ($(#[$doc:meta])* $View:ident, $Key:ident, $Data:ident, $store:ident, $one:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $View<'a> {
            pub(crate) shell: &'a Shell,
            pub(crate) key: $Key,
        }

        impl<'a> $View<'a> {
            #[inline]
            pub(crate) fn at(shell: &'a Shell, link: Link<$Key>) -> Self {
                Self { shell, key: shell.$store.key(link) }
            }

            /// The key that names it, to edit with or to attach data to.
            #[inline]
            pub fn key(self) -> $Key {
                self.key
            }

            #[inline]
            pub(crate) fn data(self) -> &'a $Data {
                &self.shell.$store[self.key]
            }

            #[inline]
            #[allow(dead_code, reason = "not every kind of element has side tables")]
            pub(crate) fn slot(self) -> u32 {
                self.key.slot() as u32
            }
        }

        impl PartialEq for $View<'_> {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                self.key == other.key && std::ptr::eq(self.shell, other.shell)
            }
        }

        impl Eq for $View<'_> {}

        impl std::fmt::Debug for $View<'_> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}({:?})", stringify!($View), self.key.data())
            }
        }

        impl Shell {
            #[doc = concat!("The [`", stringify!($View), "`] with this key, or `None` if it has been removed.")]
            pub fn $one(&self, key: $Key) -> Option<$View<'_>> {
                self.$store.contains_key(key).then_some($View { shell: self, key })
            }

            #[doc = concat!("Every [`", stringify!($View), "`], in an order that is the same on every run.")]
            pub fn $store(&self) -> impl ExactSizeIterator<Item = $View<'_>> + Clone {
                self.$store.keys().map(|key| $View { shell: self, key })
            }
        }
    };
}

view! {
    /// A point where corners of faces meet.
    Vertex, VertexKey, VertexData, vertices, vertex
}
view! {
    /// One corner of a loop, with the side that leaves it.
    HalfEdge, HalfEdgeKey, HalfEdgeData, half_edges, half_edge
}
view! {
    /// A pair of distinct vertices that one or more half-edges run between.
    Edge, EdgeKey, EdgeData, edges, edge
}
view! {
    /// A closed run of half-edges: the outline of a face, or a hole in it.
    Loop, LoopKey, LoopData, loops, loop_
}
view! {
    /// A polygon with one outer loop and any number of inner ones.
    Face, FaceKey, FaceData, faces, face
}

/// How the faces at an edge use it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EdgeKind {
    /// Used once.
    Boundary,
    /// Used once in each direction.
    Regular,
    /// Used twice in the same direction.
    Misoriented,
    /// Used more than twice.
    NonManifold,
}

impl<'a> Vertex<'a> {
    /// Its position.
    #[inline]
    pub fn point(self) -> Point {
        self.data().point
    }

    /// Every half-edge that leaves it, those of all fans at a pinch included, in no geometric
    /// order.
    #[inline]
    pub fn half_edges(self) -> impl Iterator<Item = HalfEdge<'a>> + Clone {
        let siblings = self.shell.siblings();
        ring(self.first(), move |half| half.to(siblings[half.key.slot()]))
    }

    /// One of the half-edges that leave it.
    #[inline]
    pub(crate) fn first(self) -> HalfEdge<'a> {
        HalfEdge::at(self.shell, self.data().first)
    }

    /// Every edge that ends at it, once.
    pub fn edges(self) -> impl Iterator<Item = Edge<'a>> + Clone {
        let touching = self.half_edges().flat_map(|half| [half, half.prev()]);
        touching.filter_map(|half| half.edge().filter(|edge| edge.data().first == half.key))
    }

    /// The face of each corner at it.
    pub fn faces(self) -> impl Iterator<Item = Face<'a>> + Clone {
        self.half_edges().map(HalfEdge::face)
    }

    /// The vertex at the far end of each of its edges.
    pub fn neighbors(self) -> impl Iterator<Item = Vertex<'a>> + Clone {
        self.edges().map(move |edge| edge.far_end(self))
    }
}

impl<'a> HalfEdge<'a> {
    #[inline]
    fn to(self, link: Link<HalfEdgeKey>) -> Self {
        Self::at(self.shell, link)
    }

    /// The vertex that it leaves.
    #[inline]
    pub fn origin(self) -> Vertex<'a> {
        Vertex::at(self.shell, self.data().origin)
    }

    /// The vertex that it reaches.
    #[inline]
    pub fn target(self) -> Vertex<'a> {
        self.next().origin()
    }

    /// The half-edge after it in its loop.
    #[inline]
    pub fn next(self) -> Self {
        self.to(self.data().next)
    }

    /// The half-edge before it in its loop.
    #[inline]
    pub fn prev(self) -> Self {
        self.to(self.data().prev)
    }

    /// The half-edge that runs back along it, if its edge is [`EdgeKind::Regular`].
    #[inline]
    pub fn twin(self) -> Option<Self> {
        let own = self.data();
        let other = self.to(own.radial);
        let theirs = other.data();
        (theirs.radial == self.key && theirs.origin != own.origin).then_some(other)
    }

    /// Its edge, or `None` if it ends where it starts, as at a repeated point.
    #[inline]
    pub fn edge(self) -> Option<Edge<'a>> {
        let link = self.data().edge;
        (!link.is_null()).then(|| Edge::at(self.shell, link))
    }

    /// The loop that it is part of.
    #[inline]
    pub fn loop_(self) -> Loop<'a> {
        Loop::at(self.shell, self.data().owner)
    }

    /// The face that it bounds.
    #[inline]
    pub fn face(self) -> Face<'a> {
        self.loop_().face()
    }

    #[inline]
    pub(crate) fn radial(self) -> Self {
        self.to(self.data().radial)
    }

    /// The other half-edge of an edge that is used twice, whichever way it runs.
    #[inline]
    pub(crate) fn mate(self) -> Option<Self> {
        Some(self.radial()).filter(|other| *other != self && other.radial() == self)
    }

    #[inline]
    pub(crate) fn is_boundary(self) -> bool {
        self.radial() == self && self.edge().is_some()
    }

    #[inline]
    pub(crate) fn segment(self) -> [Point; 2] {
        [self.origin().point(), self.target().point()]
    }

    /// The half-edges that leave its origin, clockwise from this one. The edges must be regular.
    pub(crate) fn clockwise(self) -> impl Iterator<Item = Self> + Clone {
        ring(self, |half| half.radial().next())
    }

    /// Its loop's half-edges, from this one on.
    #[inline]
    pub(crate) fn onward(self) -> impl Iterator<Item = Self> + Clone {
        ring(self, Self::next)
    }
}

impl<'a> Edge<'a> {
    #[inline]
    pub(crate) fn first(self) -> HalfEdge<'a> {
        HalfEdge::at(self.shell, self.data().first)
    }

    /// Its two ends.
    #[inline]
    pub fn vertices(self) -> [Vertex<'a>; 2] {
        [self.first().origin(), self.first().target()]
    }

    /// Every half-edge that runs along it.
    #[inline]
    pub fn half_edges(self) -> impl Iterator<Item = HalfEdge<'a>> + Clone {
        ring(self.first(), HalfEdge::radial)
    }

    /// The face of each of its half-edges.
    pub fn faces(self) -> impl Iterator<Item = Face<'a>> + Clone {
        self.half_edges().map(HalfEdge::face)
    }

    /// How its faces use it.
    #[inline(always)]
    pub fn kind(self) -> EdgeKind {
        let (first, second) = (self.first(), self.first().radial());
        if second == first {
            EdgeKind::Boundary
        } else if second.radial() != first {
            EdgeKind::NonManifold
        } else if second.origin() == first.origin() {
            EdgeKind::Misoriented
        } else {
            EdgeKind::Regular
        }
    }

    pub(crate) fn far_end(self, from: Vertex) -> Vertex<'a> {
        let [a, b] = self.vertices();
        if a.key == from.key { b } else { a }
    }

    pub(crate) fn middle(self) -> Point {
        let [a, b] = self.first().segment();
        nalgebra::center(&a, &b)
    }
}

impl<'a> Loop<'a> {
    #[inline]
    pub(crate) fn first(self) -> HalfEdge<'a> {
        HalfEdge::at(self.shell, self.data().first)
    }

    /// Its half-edges, in order.
    #[inline]
    pub fn half_edges(self) -> impl Iterator<Item = HalfEdge<'a>> + Clone {
        self.first().onward()
    }

    /// The vertex at each corner, in order.
    #[inline]
    pub fn vertices(self) -> impl Iterator<Item = Vertex<'a>> + Clone {
        self.half_edges().map(HalfEdge::origin)
    }

    /// The position of each corner, in order.
    #[inline]
    pub fn points(self) -> impl Iterator<Item = Point> + Clone {
        self.vertices().map(Vertex::point)
    }

    /// The face that it bounds.
    #[inline]
    pub fn face(self) -> Face<'a> {
        Face::at(self.shell, self.data().face)
    }

    /// Whether it is its face's outline.
    pub fn is_outer(self) -> bool {
        self.face().outer_loop() == self
    }
}

impl<'a> Face<'a> {
    /// The id of what it came from, such as a record of a file. It survives edits, repairs and
    /// booleans.
    #[inline]
    pub fn source(self) -> u64 {
        self.data().source
    }

    /// Its outline.
    #[inline]
    pub fn outer_loop(self) -> Loop<'a> {
        Loop::at(self.shell, self.data().outer)
    }

    /// Its holes.
    pub fn inner_loops(self) -> impl Iterator<Item = Loop<'a>> + Clone {
        self.loops().skip(1)
    }

    /// Its outline, then its holes.
    #[inline]
    pub fn loops(self) -> impl Iterator<Item = Loop<'a>> + Clone {
        ring(self.outer_loop(), |ring| {
            Loop::at(ring.shell, ring.data().next)
        })
    }

    /// The half-edges of all its loops.
    #[inline]
    pub fn half_edges(self) -> impl Iterator<Item = HalfEdge<'a>> + Clone {
        self.loops().flat_map(Loop::half_edges)
    }

    /// The vertex at each corner of each loop.
    #[inline]
    pub fn vertices(self) -> impl Iterator<Item = Vertex<'a>> + Clone {
        self.half_edges().map(HalfEdge::origin)
    }

    #[inline]
    pub(crate) fn has_holes(self) -> bool {
        self.outer_loop().data().next != self.outer_loop().key
    }

    pub(crate) fn points(self) -> impl Iterator<Item = Point> + Clone {
        self.vertices().map(Vertex::point)
    }
}
