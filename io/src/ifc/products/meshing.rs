//! Builds the shells of planned shapes.

use std::sync::atomic::{AtomicU64, Ordering};

use brepsmith_kernel::Resolution;
use brepsmith_kernel::internal::body::Precision;
use rayon::prelude::*;

use super::openings;
use super::plan::Shape;
use super::representations::Tree;
use crate::error::Result;
use crate::fault::Fault;
use crate::ifc::IfcFile;
use crate::ifc::geometry::Reader;
use crate::scene::{Piece, triangle_count};
use crate::schema::Kind;
use crate::step::Entity;

/// A representation with more items than this has them read on all threads.
const MANY_ITEMS: usize = 32;

/// One representation may generate twice the triangles of a surface that is at the limit on
/// samples.
const TRIANGLES_PER_SAMPLE: u64 = 4;

/// Builds the shapes of one plan, on any thread.
pub(crate) struct Builder<'a> {
    file: &'a IfcFile,
    resolution: Resolution,
    /// The finest of the file, for all its items.
    precision: Precision,
    /// Past the limit on triangles nothing more is built, since the model will be refused.
    triangles: AtomicU64,
}

impl<'a> Builder<'a> {
    pub fn new(file: &'a IfcFile, resolution: Resolution) -> Self {
        Self {
            file,
            resolution,
            precision: file.finest_precision(),
            triangles: AtomicU64::new(0),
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

    /// A shape's pieces in the file's unit, and what went wrong.
    pub fn build(&self, shape: &Shape<'a>) -> (Vec<Piece<'a>>, Vec<Fault>) {
        match shape {
            _ if self.is_past_limit() => Default::default(),
            Shape::Shared(shared) => self.representation(&shared.0),
            Shape::Cut(shape) => {
                let mut reader = self.reader(shape.hosts.first().map(|host| &*host.tree));
                let pieces = openings::cut(&mut reader, shape);
                self.triangles
                    .fetch_add(triangle_count(&pieces), Ordering::Relaxed);
                (pieces, reader.faults)
            }
        }
    }

    fn reader(&self, tree: Option<&Tree<'a>>) -> Reader<'a> {
        Reader::new(
            self.file,
            tree.map(|tree| tree.representation),
            &self.resolution,
        )
    }

    /// A shape's shells are all in memory at once, so a few lines of a file must not make them as
    /// large as they like.
    fn representation(&self, tree: &Tree<'a>) -> (Vec<Piece<'a>>, Vec<Fault>) {
        let most = (self.resolution.max_samples() as u64).saturating_mul(TRIANGLES_PER_SAMPLE);
        let generated = AtomicU64::new(0);
        let run =
            |items: &[Entity<'a>]| self.items(self.reader(Some(tree)), items, &generated, most);
        let built = if tree.items.len() <= MANY_ITEMS {
            run(&tree.items)
        } else {
            let (pieces, faults): (Vec<_>, Vec<_>) =
                tree.items.par_chunks(MANY_ITEMS / 4).map(run).unzip();
            (pieces.into_iter().flatten().collect(), faults.concat())
        };
        if generated.into_inner() <= most {
            self.triangles
                .fetch_add(triangle_count(&built.0), Ordering::Relaxed);
            return built;
        }
        let cause = format!(
            "its curved and swept items need more than the limit of {most} triangles (--max-samples)"
        );
        (Vec::new(), vec![tree.representation.fault(cause)])
    }

    /// `generated` counts the triangles that the file does not list face by face. Past `most`, no
    /// more are made.
    fn items(
        &self,
        mut reader: Reader<'a>,
        items: &[Entity<'a>],
        generated: &AtomicU64,
        most: u64,
    ) -> (Vec<Piece<'a>>, Vec<Fault>) {
        let mut pieces = Vec::with_capacity(items.len());
        for &item in items
            .iter()
            .take_while(|_| generated.load(Ordering::Relaxed) <= most)
        {
            let mut own = reader.pieces(item);
            if item.kind().is_face_set() || item.kind() == Kind::FacetedBrep {
                // Some exporters compute a corner anew for each face, so that its copies differ in
                // their last digits.
                own.iter_mut()
                    .for_each(|piece| piece.close_cracks(Some(self.precision)));
            }
            if !item.kind().has_faces() || item.kind().is_advanced_brep() {
                generated.fetch_add(triangle_count(&own), Ordering::Relaxed);
            }
            pieces.append(&mut own);
        }
        (pieces, reader.faults)
    }
}
