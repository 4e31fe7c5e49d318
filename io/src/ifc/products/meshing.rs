//! Builds the shells of planned shapes.
//!
//! A few lines of a file can ask for a million triangles, and a thousand such would fill the memory
//! long before they reach a limit. But a surface counts its samples before it makes them. So shapes
//! with large surfaces wait for a second round, by when it is known whether they can all be made.

use std::sync::atomic::{AtomicU64, Ordering};

use brepsmith_kernel::Resolution;
use brepsmith_kernel::internal::body::Precision;
use rayon::prelude::*;

use super::openings;
use super::representations::Tree;
use super::shapes::{Shape, SharedShape};
use crate::Progress;
use crate::error::Result;
use crate::fault::Fault;
use crate::geometry::Reader;
use crate::ifc::IfcFile;
use crate::scene::{Paint, Piece, triangle_count};
use crate::schema::Kind;
use crate::step::{Entity, Parsed};

/// A representation with more items than this has them read on all threads.
const MANY_ITEMS: usize = 32;

/// A surface with more than this share of the limit on samples is large. Real ones are not.
const LARGE: usize = 64;

/// A shape's pieces in the file's unit, and what went wrong.
#[derive(Default)]
pub(crate) struct Built<'a> {
    pub pieces: Vec<Piece<'a>>,
    pub faults: Vec<Fault>,
    /// As [`Reader::deferred`].
    deferred: u64,
}

/// What `finish` makes of each shape, given its index, on any thread. Fails past the limit on
/// triangles.
pub(crate) fn build<'a, T: Send>(
    file: &'a IfcFile,
    shapes: &[Shape<'a>],
    resolution: Resolution,
    progress: &Progress,
    finish: impl Fn(usize, Built<'a>) -> T + Sync,
) -> Result<Vec<T>> {
    progress.start(shapes.len());
    let (precision, triangles) = (file.finest_precision(), AtomicU64::new(0));
    let fits = |more: u64| {
        triangles.load(Ordering::Relaxed).saturating_add(more) <= file.limits.max_triangles
    };
    let mut done: Vec<Option<T>> = shapes.iter().map(|_| None).collect();
    for deferred_above in [Some(resolution.max_samples() / LARGE), None] {
        let round = Round {
            file,
            resolution,
            precision,
            deferred_above,
        };
        // Past the limit nothing more is built, since the model will be refused.
        let waiting = done
            .par_iter_mut()
            .zip(shapes.par_iter().enumerate())
            .with_max_len(16)
            .filter(|(done, _)| done.is_none() && fits(0));
        let still_needed = waiting.map(|(done, (index, shape))| match round.attempt(shape) {
            Ok(built) => {
                triangles.fetch_add(triangle_count(&built.pieces), Ordering::Relaxed);
                *done = Some(finish(index, built));
                progress.advance();
                0
            }
            Err(least) => least,
        });
        if !fits(still_needed.reduce(|| 0, u64::saturating_add)) {
            return Err(file.limits.too_many_triangles("its shapes have"));
        } else if done.iter().all(Option::is_some) {
            break;
        }
    }
    Ok(done.into_iter().flatten().collect())
}

struct Round<'a> {
    file: &'a IfcFile,
    resolution: Resolution,
    /// The finest of the file, for all its items.
    precision: Option<f64>,
    /// How many samples one curve or surface may have for now.
    deferred_above: Option<usize>,
}

impl<'a> Round<'a> {
    /// If the shape must wait for the second round, fails with the fewest triangles that it can
    /// have.
    fn attempt(&self, shape: &Shape<'a>) -> Result<Built<'a>, u64> {
        let built = match shape {
            Shape::Shared(shared) => self.representation(shared),
            Shape::Cut(shape) => {
                let mut reader =
                    self.reader(shape.hosts.first().map(|host| &*host.occurrence.tree));
                openings::cut(&mut reader, shape).map(|pieces| Built::by(reader, pieces))
            }
        };
        let built = built.unwrap_or_else(Built::failed);
        if self.deferred_above.is_none()
            || built.faults.iter().all(|fault| fault.samples().is_none())
        {
            return Ok(built);
        }
        // A sample gives two triangles.
        let least = built.deferred.saturating_mul(2);
        match self.reader(None).afford(least, shape.representation()) {
            Ok(()) => Err(least),
            Err(fault) => Ok(Built::failed(fault)),
        }
    }

    fn reader(&self, tree: Option<&Tree<'a>>) -> Reader<'a> {
        let mut reader = self
            .file
            .reader(tree.map(|tree| tree.representation), &self.resolution);
        reader
            .modeller
            .defer_above(self.deferred_above.unwrap_or(usize::MAX));
        reader
    }

    fn representation(&self, shape: &SharedShape<'a>) -> Parsed<Built<'a>> {
        let tree = &*shape.tree;
        let (reader, generated) = (self.reader(Some(tree)), AtomicU64::new(0));
        let afford = || reader.afford(generated.load(Ordering::Relaxed), tree.representation);
        let run = |items: &[Entity<'a>]| {
            let (mut reader, mut pieces) =
                (self.reader(Some(tree)), Vec::with_capacity(items.len()));
            for &item in items.iter().take_while(|_| afford().is_ok()) {
                pieces.append(&mut self.item(&mut reader, item, shape.paints.of(item.id)));
                generated.fetch_add(std::mem::take(&mut reader.generated), Ordering::Relaxed);
            }
            Built::by(reader, pieces)
        };
        let built = if tree.items.len() <= MANY_ITEMS {
            run(&tree.items)
        } else {
            tree.items
                .par_chunks(MANY_ITEMS / 4)
                .map(run)
                .reduce(Built::default, Built::and)
        };
        afford().map(|()| built)
    }

    fn item(
        &self,
        reader: &mut Reader<'a>,
        item: Entity<'a>,
        paint: Option<Paint>,
    ) -> Vec<Piece<'a>> {
        let mut pieces = reader.pieces(item, paint);
        if item.kind().is_face_set() || item.kind() == Kind::FacetedBrep {
            // Some exporters compute a corner anew for each face, so that its copies differ in
            // their last digits.
            let precision = Precision::new(self.precision, reader.modeller.precision.unit());
            pieces
                .iter_mut()
                .for_each(|piece| piece.close_cracks(Some(precision)));
        }
        pieces
    }
}

impl<'a> Built<'a> {
    fn by(reader: Reader, pieces: Vec<Piece<'a>>) -> Self {
        Self {
            pieces,
            faults: reader.faults,
            deferred: reader.deferred,
        }
    }

    fn failed(fault: Fault) -> Self {
        Self {
            faults: vec![fault],
            ..Self::default()
        }
    }

    fn and(mut self, mut other: Self) -> Self {
        self.pieces.append(&mut other.pieces);
        self.faults.append(&mut other.faults);
        self.deferred += other.deferred;
        self
    }
}
