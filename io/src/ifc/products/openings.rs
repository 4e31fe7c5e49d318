//! Joins a product's projections to its body, and cuts its openings out.

use brepsmith_kernel::{BooleanOp, Bounds, Shell};

use super::drafts::Feature;
use super::placed::{Placed, placed_items};
use super::plan::CutShape;
use super::representations::Occurrence;
use crate::ifc::geometry::Reader;
use crate::message::format_point;
use crate::scene::Piece;
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed};

/// The source of every face of an opening. A reveal takes the colour of its host, whatever face
/// made it.
const REVEAL: u64 = u64::MAX;

/// The same for a projection.
const ADDED: u64 = u64::MAX - 1;

/// An opening's or a projection's solid, with its box.
type Tool = (Shell, Option<Bounds>);

fn meet(a: Option<Bounds>, b: Option<Bounds>) -> bool {
    a.zip(b).is_some_and(|(a, b)| a.intersects(&b))
}

/// The pieces of a product's body, with its projections and less its openings.
pub(super) fn cut<'a>(reader: &mut Reader<'a>, shape: &CutShape<'a>) -> Parsed<Vec<Piece<'a>>> {
    let (mut cutters, mut additions, mut loose) = (Vec::new(), Vec::new(), Vec::new());
    for feature in &shape.features {
        let (list, source) = if feature.is_opening {
            (&mut cutters, REVEAL)
        } else {
            (&mut additions, ADDED)
        };
        for mut solid in solids_of(reader, feature, &mut loose) {
            solid.map_sources(|_| source);
            let bounds = solid.bounds();
            list.push((solid, bounds));
        }
    }
    let hosts = placed_items(reader, &shape.hosts);
    reader.afford(reader.generated, shape.product)?;

    let mut result = Vec::new();
    for host in hosts.into_iter().chain(loose) {
        result.extend(shaped(reader, host, &mut additions, &cutters));
    }
    // A projection that reaches no solid of its host stands by itself.
    for (solid, _) in additions {
        let (item, pieces) = (
            shape.product,
            vec![Piece::new(solid, Default::default(), shape.product.id)],
        );
        result.extend(shaped(
            reader,
            Placed { item, pieces },
            &mut Vec::new(),
            &cutters,
        ));
    }
    Ok(result)
}

/// The closed bodies of a feature. A projection's other items go to `loose`.
fn solids_of<'a>(
    reader: &mut Reader<'a>,
    feature: &Feature<'a, Occurrence<'a>>,
    loose: &mut Vec<Placed<'a>>,
) -> Vec<Shell> {
    let (mut solids, earlier) = (Vec::new(), reader.faults.len());
    for placed in placed_items(reader, &feature.parts) {
        match reader.solids(placed.shells(), placed.item) {
            Some(bodies) => solids.extend(bodies),
            None if feature.is_opening => reader
                .faults
                .push(placed.item.fault("it is not a closed solid").as_warning()),
            None => loose.push(placed),
        }
    }
    let mut own = reader.faults.split_off(earlier);
    if feature.is_opening && solids.is_empty() && own.iter().all(|fault| fault.guess().is_some()) {
        own.push(
            feature
                .product
                .fault("its body encloses nothing")
                .as_warning(),
        );
    }
    reader
        .faults
        .extend(own.into_iter().map(|fault| feature.spoilt_by(fault)));
    solids
}

/// An item with the `additions` that reach it, which are taken, and less the `cutters`.
fn shaped<'a>(
    reader: &mut Reader<'a>,
    host: Placed<'a>,
    additions: &mut Vec<Tool>,
    cutters: &[Tool],
) -> Vec<Piece<'a>> {
    let near = |bounds: Option<Bounds>| {
        let near = cutters.iter().filter(|(_, own)| meet(*own, bounds));
        near.map(|(cutter, _)| cutter.clone()).collect::<Vec<_>>()
    };
    let (item, reach) = (host.item, host.bounds());
    if !additions
        .iter()
        .chain(cutters)
        .any(|(_, own)| meet(*own, reach))
    {
        return host.pieces;
    }
    let Some(bodies) = reader.solids(host.shells(), item) else {
        return cut_sheets(reader, host, &near(reach));
    };
    let mut painting = host.pieces[0].painting.clone();
    for piece in &host.pieces[1..] {
        painting.by_source.extend(&piece.painting.by_source);
    }
    let mut rests = Vec::new();
    for body in bodies {
        let reach = body.bounds();
        let own = additions.extract_if(.., |(_, own)| meet(*own, reach));
        let own: Vec<Shell> = own.map(|(solid, _)| solid).collect();
        let grown = match own.is_empty() {
            true => vec![body],
            false => reader.accept_cut(
                reader.modeller.combine(&body, BooleanOp::Union, &own),
                body,
                item,
            ),
        };
        for body in grown {
            let near = near(body.bounds());
            rests.extend(cut_body(reader, body, &near, item));
        }
    }
    let piece = |rest| {
        let mut piece = Piece::new(rest, painting.clone(), item.id);
        piece.provenance.may_have_gaps = reader.has_arranged;
        piece
    };
    rests.into_iter().map(piece).collect()
}

/// Cuts the faces of an item that encloses nothing.
fn cut_sheets<'a>(reader: &mut Reader, mut host: Placed<'a>, cutters: &[Shell]) -> Vec<Piece<'a>> {
    let item = host.item;
    if item.kind().is_advanced_brep()
        || matches!(item.kind(), Kind::FacetedBrep | Kind::FacetedBrepWithVoids)
    {
        let fault = item.fault("it is not a closed solid");
        reader.faults.push(
            fault
                .so("its openings are cut from its faces, and have no reveals")
                .as_warning(),
        );
    }
    for piece in &mut host.pieces {
        match reader.modeller.cut_sheet(&piece.shell, cutters).blame(item) {
            Ok(rest) => *piece.shell.to_mut() = rest,
            Err(fault) => reader
                .faults
                .push(fault.so("its openings are not cut").as_warning()),
        }
    }
    host.pieces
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
