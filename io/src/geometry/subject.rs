//! An item by itself, read for a job that takes no resolution, such as checking.

use brepsmith_kernel::Resolution;
use brepsmith_kernel::internal::modelling::Modeller;

use super::brep::{self, Faceted};
use super::{Context, GeometryFile, Reader, advanced};
use crate::step::{Entity, Parsed};

/// An item that is made of faces, with all that it takes to read it.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub file: &'a dyn GeometryFile,
    pub item: Entity<'a>,
    pub context: Context,
}

impl<'a> Subject<'a> {
    /// `resolution` is in metres.
    pub fn reader(self, resolution: &Resolution) -> Reader<'a> {
        Reader::new(self.file, self.context, resolution)
    }

    /// Its shells as polygons, curved faces included.
    pub fn polygons(self) -> Parsed<Faceted<'a>> {
        let read = brep::read(self.item)?;
        if read.curved {
            Ok(self.within_budget(advanced::mesh)?.0)
        } else {
            Ok(read)
        }
    }

    /// Reads it at the default resolution. Where that would give a curve or surface a great many
    /// points, as a stray radius does, the chord tolerance is widened until it does not. Also
    /// returns the resolution that it came to.
    pub fn within_budget(
        self,
        read: fn(&mut Reader<'a>, Entity<'a>) -> Parsed<Faceted<'a>>,
    ) -> Parsed<(Faceted<'a>, Resolution)> {
        let (item, mut usual) = (self.item, Resolution::default());
        if item.document.is_cad {
            let extent = advanced::extent(&mut self.reader(&usual), item);
            let unit = self.context.precision.unit();
            usual = Modeller::fitted(&usual, || Some(extent?.size().norm() * unit));
        }
        for widening in [1.0, 1e2, 1e5, 1e9] {
            let resolution = Modeller::widened(&usual, widening).with_max_samples(50_000);
            let attempt = read(&mut self.reader(&resolution), item)?;
            if !attempt.faults.iter().any(|fault| fault.samples().is_some()) {
                return Ok((attempt, resolution));
            }
        }
        Ok((read(&mut self.reader(&usual), item)?, usual))
    }
}
