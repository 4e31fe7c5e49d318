//! Builds the shells of planned shapes, and cuts their openings.

use brepsmith_kernel::{BooleanOp, Resolution, Shell};
use rayon::prelude::*;

use super::IfcFile;
use super::geometry::Reader;
use super::plan::{CutShape, Instance, Shape};
use crate::error::Fault;
use crate::scene::Piece;
use crate::schema::Kind;
use crate::step::{Blame, Entity};

/// A representation with more items than this has them read on all threads.
const MANY_ITEMS: usize = 32;

/// Corners this near, in metres, differ by rounding alone.
const ROUNDING: f64 = 1e-7;

/// A shape's pieces in the file's unit, and what went wrong.
pub(crate) fn build<'a>(file: &'a IfcFile, shape: &Shape<'a>, resolution: &Resolution) -> (Vec<Piece>, Vec<Fault>) {
    let some = |items: &[Entity<'a>]| {
        let mut reader = Reader::new(file, resolution);
        let mut pieces = Vec::with_capacity(items.len());
        for &item in items {
            let first = pieces.len();
            pieces.extend(reader.pieces(item));
            if item.kind().is_face_set() || item.kind() == Kind::FacetedBrep {
                pieces[first..].iter_mut().for_each(|piece| close_if_only_rounded(&mut piece.shell, file.unit));
            }
        }
        (pieces, reader.faults)
    };
    match shape {
        Shape::Shared(shared) if shared.0.items.len() <= MANY_ITEMS => some(&shared.0.items),
        Shape::Shared(shared) => {
            let (pieces, faults): (Vec<_>, Vec<_>) = shared.0.items.par_chunks(MANY_ITEMS / 4).map(some).unzip();
            (pieces.into_iter().flatten().collect(), faults.concat())
        }
        Shape::Cut(shape) => {
            let mut reader = Reader::new(file, resolution);
            (cut(&mut reader, shape), reader.faults)
        }
    }
}

/// Some exporters compute a corner anew for each face, so that its copies differ in their last digits. They are joined
/// if that is all that keeps the shell from being watertight.
fn close_if_only_rounded(shell: &mut Shell, unit: f64) {
    if 2 * shell.edges().len() > shell.half_edges().len() && shell.faces().len() >= 4 {
        brepsmith_kernel::internal::close_by_welding(shell, ROUNDING / unit);
    }
}

/// The pieces of each item of some instances, in the product's coordinates.
fn placed_items<'a>(reader: &mut Reader<'a>, instances: &[Instance<'a>]) -> Vec<(Entity<'a>, Vec<Piece>)> {
    let mut items = Vec::new();
    for (instance, &item) in
        instances.iter().flat_map(|instance| instance.tree.items.iter().map(move |item| (instance, item)))
    {
        let mut pieces = reader.pieces(item);
        pieces.retain_mut(|piece| {
            piece.painting.base = piece.painting.base.or(instance.paint);
            piece.shell.transform(&instance.transform).blame(item).map_err(|fault| reader.faults.push(fault)).is_ok()
        });
        items.extend((!pieces.is_empty()).then_some((item, pieces)));
    }
    items
}

fn cut<'a>(reader: &mut Reader<'a>, shape: &CutShape<'a>) -> Vec<Piece> {
    let mut cutters = Vec::new();
    for (opening, instances) in &shape.openings {
        let earlier = reader.faults.len();
        for (item, pieces) in placed_items(reader, instances) {
            match reader.solid_bodies(pieces.into_iter().map(|piece| piece.shell).collect()) {
                Some(bodies) => cutters.extend(bodies),
                None => reader.faults.push(item.fault("it is not a closed solid").as_warning()),
            }
        }
        let own: Vec<Fault> = reader.faults.drain(earlier..).collect();
        reader.faults.extend(own.into_iter().map(|fault| fault.so(&format!("{opening} is not cut in full"))));
    }
    // A reveal takes the colour of its host, whatever face of the opening made it.
    cutters.iter_mut().for_each(|cutter| cutter.map_sources(|_| u64::MAX));
    let boxes: Vec<_> = cutters.iter().map(Shell::bounds).collect();

    let mut result = Vec::new();
    for (item, pieces) in placed_items(reader, &shape.hosts) {
        let reach = pieces.iter().filter_map(|piece| piece.shell.bounds()).reduce(|a, b| a.union(&b));
        let near = cutters
            .iter()
            .zip(&boxes)
            .filter(|(_, own)| own.zip(reach).is_some_and(|(own, reach)| own.intersects(&reach)));
        let near: Vec<Shell> = near.map(|(cutter, _)| cutter.clone()).collect();
        let bodies =
            (!near.is_empty()).then(|| reader.solid_bodies(pieces.iter().map(|piece| piece.shell.clone()).collect()));
        let Some(Some(bodies)) = bodies else {
            reader.faults.extend(
                bodies.map(|_| item.fault("it is not a closed solid").so("its openings are not cut").as_warning()),
            );
            result.extend(pieces);
            continue;
        };
        let mut painting = pieces[0].painting.clone();
        painting.by_source.extend(pieces[1..].iter().flat_map(|piece| piece.painting.by_source.clone()));
        for body in bodies {
            result.push(Piece {
                shell: reader.combined(body, BooleanOp::Difference, &near, item),
                painting: painting.clone(),
                item: item.id,
            });
        }
    }
    result
}
