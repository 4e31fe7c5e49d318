//! Cuts a product's openings out of its body.

use brepsmith_kernel::Shell;

use super::plan::CutShape;
use super::representations::Occurrence;
use crate::fault::Fault;
use crate::ifc::geometry::Reader;
use crate::message::format_point;
use crate::scene::Piece;
use crate::step::{Blame, Entity};

/// The source of every face of an opening. A reveal takes the colour of its host, whatever face
/// made it.
const REVEAL: u64 = u64::MAX;

/// The pieces of each item of some occurrences, in the product's coordinates.
fn placed_items<'a>(
    reader: &mut Reader<'a>,
    occurrences: &[Occurrence<'a>],
) -> Vec<(Entity<'a>, Vec<Piece<'a>>)> {
    let mut items = Vec::new();
    for (occurrence, &item) in occurrences.iter().flat_map(|occurrence| {
        occurrence
            .tree
            .items
            .iter()
            .map(move |item| (occurrence, item))
    }) {
        let mut pieces = reader.pieces(item);
        pieces.retain_mut(|piece| {
            piece.painting.base = piece.painting.base.or(occurrence.paint);
            piece
                .shell
                .to_mut()
                .transform(&occurrence.transform)
                .blame(item)
                .map_err(|fault| reader.faults.push(fault))
                .is_ok()
        });
        items.extend((!pieces.is_empty()).then_some((item, pieces)));
    }
    items
}

/// The pieces of a product's body, less its openings.
pub(super) fn cut<'a>(reader: &mut Reader<'a>, shape: &CutShape<'a>) -> Vec<Piece<'a>> {
    let mut cutters = Vec::new();
    for (opening, occurrences) in &shape.openings {
        let earlier = reader.faults.len();
        for (item, pieces) in placed_items(reader, occurrences) {
            match reader.modeller.operands(
                pieces
                    .into_iter()
                    .map(|piece| piece.shell.into_owned())
                    .collect(),
            ) {
                Some(bodies) => cutters.extend(bodies),
                None => reader
                    .faults
                    .push(item.fault("it is not a closed solid").as_warning()),
            }
        }
        let own: Vec<Fault> = reader.faults.drain(earlier..).collect();
        reader.faults.extend(
            own.into_iter()
                .map(|fault| fault.so(&format!("{opening} is not cut in full"))),
        );
    }
    cutters
        .iter_mut()
        .for_each(|cutter| cutter.map_sources(|_| REVEAL));
    let boxes: Vec<_> = cutters.iter().map(Shell::bounds).collect();

    let mut result = Vec::new();
    for (item, pieces) in placed_items(reader, &shape.hosts) {
        let reach = pieces
            .iter()
            .filter_map(|piece| piece.shell.bounds())
            .reduce(|a, b| a.union(&b));
        let near = cutters.iter().zip(&boxes).filter(|(_, own)| {
            own.zip(reach)
                .is_some_and(|(own, reach)| own.intersects(&reach))
        });
        let near: Vec<Shell> = near.map(|(cutter, _)| cutter.clone()).collect();
        let bodies = (!near.is_empty()).then(|| {
            reader.modeller.operands(
                pieces
                    .iter()
                    .map(|piece| Shell::clone(&piece.shell))
                    .collect(),
            )
        });
        let Some(Some(bodies)) = bodies else {
            reader.faults.extend(bodies.map(|_| {
                item.fault("it is not a closed solid")
                    .so("its openings are not cut")
                    .as_warning()
            }));
            result.extend(pieces);
            continue;
        };
        let mut painting = pieces[0].painting.clone();
        painting.by_source.extend(
            pieces[1..]
                .iter()
                .flat_map(|piece| piece.painting.by_source.clone()),
        );
        let rests: Vec<Shell> = bodies
            .into_iter()
            .flat_map(|body| cut_body(reader, body, &near, item))
            .collect();
        for rest in rests {
            let mut piece = Piece::new(rest, painting.clone(), item.id);
            piece.provenance.may_have_gaps = reader.has_arranged;
            result.push(piece);
        }
    }
    result
}

/// What is left of a body of an item. A film that could not be cleared gets a warning.
fn cut_body(reader: &mut Reader, body: Shell, cutters: &[Shell], item: Entity) -> Vec<Shell> {
    let outcome = reader.modeller.cut_openings(&body, cutters, REVEAL);
    let film = outcome.as_ref().ok().and_then(|(_, film)| *film);
    let rests = reader.accept_cut(outcome.map(|(rest, _)| rest), body, item);
    if let Some((at, thickness)) = film {
        let (thickness, at) = (
            reader.modeller.precision.describe(thickness),
            format_point(at),
        );
        reader.faults.push(
            item.fault(format!("its openings leave a film of {thickness} at {at}"))
                .as_warning(),
        );
    }
    rests
}
