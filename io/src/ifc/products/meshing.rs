//! Builds the shells of planned shapes.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use brepsmith_kernel::Resolution;
use brepsmith_kernel::internal::body::Precision;
use rayon::prelude::*;

use super::plan::Shape;
use super::representations::Tree;
use super::{forecast, openings};
use crate::error::Result;
use crate::fault::Fault;
use crate::ifc::IfcFile;
use crate::ifc::geometry::Reader;
use crate::scene::{Piece, triangle_count};
use crate::schema::Kind;
use crate::step::{Entity, Parsed};

/// A representation with more items than this has them read on all threads.
const MANY_ITEMS: usize = 32;

/// A shape's pieces in the file's unit, and what went wrong.
type Built<'a> = (Vec<Piece<'a>>, Vec<Fault>);

/// Builds the shapes of one plan, on any thread.
pub(crate) struct Builder<'p, 'a> {
    file: &'a IfcFile,
    shapes: &'p [Shape<'a>],
    resolution: Resolution,
    /// The finest of the file, for all its items.
    precision: Option<f64>,
    /// Past the limit on triangles nothing more is built, since the model will be refused.
    triangles: AtomicU64,
    has_forecast: AtomicBool,
}

impl<'p, 'a> Builder<'p, 'a> {
    pub fn new(file: &'a IfcFile, shapes: &'p [Shape<'a>], resolution: Resolution) -> Self {
        Self {
            file,
            shapes,
            resolution,
            precision: file.finest_precision(),
            triangles: AtomicU64::new(0),
            has_forecast: AtomicBool::new(false),
        }
    }

    /// Fails if shapes were left out for the limit on triangles.
    pub fn finish(self) -> Result<()> {
        if self.is_past_limit() {
            Err(self.file.limits.too_many_triangles("its shapes have"))
        } else {
            Ok(())
        }
    }

    fn is_past_limit(&self) -> bool {
        self.triangles.load(Ordering::Relaxed) > self.file.limits.max_triangles
    }

    pub fn build(&self, shape: &Shape<'a>) -> Built<'a> {
        let built = match shape {
            _ if self.is_past_limit() => return Built::default(),
            Shape::Shared(shared) => self.representation(&shared.0),
            Shape::Cut(shape) => {
                let mut reader = self.reader(shape.hosts.first().map(|host| &*host.tree));
                openings::cut(&mut reader, shape)
                    .map(|pieces| ((pieces, reader.faults), reader.generated))
            }
        };
        let (built, generated) = built.unwrap_or_else(|fault| ((Vec::new(), vec![fault]), 0));
        let mut triangles = triangle_count(&built.0);
        if forecast::is_called_for(generated, &self.resolution)
            && !self.has_forecast.swap(true, Ordering::Relaxed)
            && forecast::exceeds_limit(self.file, self.shapes, &self.resolution)
        {
            triangles = self.file.limits.max_triangles.saturating_add(1);
        }
        self.triangles.fetch_add(triangles, Ordering::Relaxed);
        built
    }

    fn reader(&self, tree: Option<&Tree<'a>>) -> Reader<'a> {
        Reader::new(
            self.file,
            tree.map(|tree| tree.representation),
            &self.resolution,
        )
    }

    /// Also returns how many triangles were [generated](Reader::generated).
    fn representation(&self, tree: &Tree<'a>) -> Parsed<(Built<'a>, u64)> {
        let (reader, generated) = (self.reader(Some(tree)), AtomicU64::new(0));
        let afford = || reader.afford(generated.load(Ordering::Relaxed), tree.representation);
        let run = |items: &[Entity<'a>]| {
            let (mut reader, mut pieces) =
                (self.reader(Some(tree)), Vec::with_capacity(items.len()));
            for &item in items.iter().take_while(|_| afford().is_ok()) {
                pieces.append(&mut self.item(&mut reader, item));
                generated.fetch_add(std::mem::take(&mut reader.generated), Ordering::Relaxed);
            }
            (pieces, reader.faults)
        };
        let built = if tree.items.len() <= MANY_ITEMS {
            run(&tree.items)
        } else {
            let (pieces, faults): (Vec<_>, Vec<_>) =
                tree.items.par_chunks(MANY_ITEMS / 4).map(run).unzip();
            (pieces.into_iter().flatten().collect(), faults.concat())
        };
        afford().map(|()| (built, generated.load(Ordering::Relaxed)))
    }

    fn item(&self, reader: &mut Reader<'a>, item: Entity<'a>) -> Vec<Piece<'a>> {
        let mut pieces = reader.pieces(item);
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
