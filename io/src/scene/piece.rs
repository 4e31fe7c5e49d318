//! The shells of a shape, on their way to a writer.

use std::borrow::Cow;

use brepsmith_kernel::internal::body::{Precision, closed_by_welding, simplified};
use brepsmith_kernel::internal::rounding::Provenance;
use brepsmith_kernel::{HalfEdge, Loop, Shell, Transform};

use super::{Painting, scaling};

/// One shell of a shape.
#[derive(Clone)]
pub(crate) struct Piece<'a> {
    /// Borrowed from a mesh file, whose one shell may be huge.
    pub shell: Cow<'a, Shell>,
    pub painting: Painting,
    /// The id of the item that it came from.
    pub item: u64,
    pub provenance: Provenance,
}

impl Piece<'_> {
    pub fn new(shell: Shell, painting: Painting, item: u64) -> Self {
        Self {
            shell: Cow::Owned(shell),
            painting,
            item,
            provenance: Provenance::default(),
        }
    }

    /// Changes its unit.
    pub fn scale(&mut self, factor: f64) -> Result<(), brepsmith_kernel::Error> {
        self.provenance.precision = self
            .provenance
            .precision
            .map(|precision| precision * factor);
        self.transform(&scaling(factor))
    }

    pub fn transform(&mut self, transform: &Transform) -> Result<(), brepsmith_kernel::Error> {
        self.painting.transform(transform);
        self.shell.to_mut().transform(transform)
    }

    /// Takes out vertices, within a distance in its own unit.
    pub fn simplify(&mut self, distance: f64) {
        let painting = &self.painting;
        let is_textured = |source| {
            painting
                .texturing
                .as_ref()
                .is_some_and(|all| all.contains_key(&source))
        };
        let look_alike = |a, b| {
            a == b || (painting.of(a) == painting.of(b) && !is_textured(a) && !is_textured(b))
        };
        self.shell = Cow::Owned(simplified(
            &self.shell,
            distance,
            self.provenance.precision,
            look_alike,
        ));
        // Parts may have come nearer to each other.
        self.provenance.may_have_gaps = true;
    }

    /// Welds the copies of each corner, if that makes it watertight. Without a precision they
    /// differ as `f32` does.
    pub fn close_cracks(&mut self, precision: Option<Precision>) {
        if let Some(closed) = closed_by_welding(&self.shell, precision) {
            self.shell = Cow::Owned(closed);
        }
    }
}

/// How many triangles a shell will give.
pub(crate) fn triangles_in(shell: &Shell) -> u64 {
    // Faces of under three sides spoil the count, but it is 0 just if there are no triangles.
    let gives_some = |ring: Loop| {
        ring.half_edges()
            .filter_map(HalfEdge::edge)
            .nth(2)
            .is_some()
    };
    if !shell.loops().any(gives_some) {
        return 0;
    }
    let corners = shell.half_edges().len() + 2 * shell.loops().len();
    corners.saturating_sub(4 * shell.faces().len()).max(1) as u64
}

pub(crate) fn triangle_count(pieces: &[Piece]) -> u64 {
    pieces.iter().map(|piece| triangles_in(&piece.shell)).sum()
}
