//! Shells under construction, whose faces remember whether they have changed.
//!
//! In a draft the source of each face is a [`Tag`]. Everything that keeps a face's source so keeps
//! its state too, and [`Sources`] gives the true ones back at the end.

use crate::collections::{Map, cancel_opposites, cyclic_pairs, simple_cycles};
use crate::geometry::polygon::{Projection, nest_rings, vector_area};
use crate::soup::Soup;
use crate::{Face, Point2, Shell, Vector};

/// An index in [`Sources`], and two flags.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Tag(pub u64);

const CHANGED: u64 = 1;
const SUSPECT: u64 = 2;
const FLAGS: u32 = 2;

impl Tag {
    pub fn of(face: Face) -> Self {
        Self(face.source())
    }

    /// Whether the face is not known to be valid.
    pub fn is_changed(self) -> bool {
        self.0 & CHANGED != 0
    }

    pub fn changed(self) -> Self {
        Self(self.0 | CHANGED)
    }

    pub fn trusted(self) -> Self {
        Self(self.0 & !CHANGED)
    }

    /// Whether the last inspection found the face at fault.
    pub fn is_suspect(self) -> bool {
        self.0 & SUSPECT != 0
    }

    pub fn suspect(self, is: bool) -> Self {
        Self(self.0 & !SUSPECT | if is { SUSPECT } else { 0 })
    }

    pub fn has_source_of(self, other: Self) -> bool {
        self.0 >> FLAGS == other.0 >> FLAGS
    }
}

/// The true sources of the faces of some drafts.
#[derive(Default)]
pub(crate) struct Sources {
    sources: Vec<u64>,
    indices: Map<u64, u64>,
}

impl Sources {
    /// Makes a draft of a shell. Unless it `is_trusted` to be valid, all its faces count as
    /// changed.
    pub fn tag(&mut self, shell: &mut Shell, is_trusted: bool) {
        self.indices.reserve(shell.faces.len());
        shell.map_sources(|source| {
            let index = *self.indices.entry(source).or_insert_with(|| {
                self.sources.push(source);
                self.sources.len() as u64 - 1
            });
            index << FLAGS | if is_trusted { 0 } else { CHANGED }
        });
    }

    pub fn restore(&self, shell: &mut Shell) {
        shell.map_sources(|tag| self.sources[(tag >> FLAGS) as usize]);
    }
}

/// A directed edge between two points of a soup.
pub(crate) type Side = (u32, u32);

/// The sides of all loops of a face, between vertex slots.
pub(crate) fn sides_of(face: Face) -> impl Iterator<Item = Side> {
    face.half_edges()
        .map(|half| (half.origin().slot(), half.target().slot()))
}

/// The sides of a triangle.
pub(crate) fn sides_around([a, b, c]: [u32; 3]) -> [Side; 3] {
    [(a, b), (b, c), (c, a)]
}

impl Soup {
    /// Adds the faces that some sides in one plane bound, which may be none, and marks them as
    /// changed.
    ///
    /// Sides that run back over each other cancel, and all others are used. So whatever is done to
    /// the sides of a closed draft, it stays closed as long as each change is made to both uses of
    /// an edge.
    pub(crate) fn add_region(&mut self, sides: impl IntoIterator<Item = Side>, tag: Tag) {
        let rings = simple_cycles(&cancel_opposites(sides));
        debug_assert!(rings.iter().all(|ring| cyclic_pairs(ring).count() >= 3));
        let points = |ring: &Vec<u32>| {
            ring.iter()
                .map(|&corner| self.points[corner as usize])
                .collect::<Vec<_>>()
        };
        let faces = if rings.len() == 1 {
            vec![vec![0]]
        } else {
            let areas = rings.iter().map(|ring| vector_area(points(ring)));
            let largest =
                areas.max_by(|a: &Vector, b| a.norm_squared().total_cmp(&b.norm_squared()));
            let projection = Projection::along(&largest.unwrap_or_default());
            let flat = |ring| {
                points(ring)
                    .iter()
                    .map(|point| projection.apply(point))
                    .collect::<Vec<Point2>>()
            };
            nest_rings(&rings.iter().map(flat).collect::<Vec<_>>())
        };
        for face in faces {
            face.into_iter()
                .for_each(|ring| _ = self.add_loop(rings[ring].iter().copied()));
            self.end_face(tag.changed().0);
        }
    }
}
