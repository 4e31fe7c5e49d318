//! Joins a product's projections to its body, and cuts its openings out.

use brepsmith_kernel::{BooleanOp, Bounds, Shell};

use super::drafts::Feature;
use super::placed::{Placed, placed_items};
use super::shapes::{CutPart, CutShape};
use crate::geometry::Reader;
use crate::message::format_point;
use crate::scene::{ADDED, CUT, Painted, Piece};
use crate::schema::Kind;
use crate::step::{Blame, Entity, Parsed};

/// An opening's solid, with its box.
type Cutter = (Shell, Option<Bounds>);

/// A projection's solid, with its box.
type Addition = (Painted, Option<Bounds>);

fn meet(a: Option<Bounds>, b: Option<Bounds>) -> bool {
    a.zip(b).is_some_and(|(a, b)| a.intersects(&b))
}

/// The pieces of a product's body, with its projections and less its openings.
pub(super) fn cut<'a>(reader: &mut Reader<'a>, shape: &CutShape<'a>) -> Parsed<Vec<Piece<'a>>> {
    let (mut cutters, mut additions, mut loose) = (Vec::new(), Vec::new(), Vec::new());
    for feature in &shape.features {
        let solids = solids_of(reader, feature, &mut loose);
        for (mut solid, painting) in solids.into_iter().flat_map(Painted::into_each) {
            let bounds = solid.bounds();
            if feature.is_opening {
                solid.map_sources(|_| CUT);
                cutters.push((solid, bounds));
            } else {
                let shells = vec![solid];
                additions.push((Painted { shells, painting }, bounds));
            }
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
        let (item, pieces) = (shape.product, solid.into_pieces(shape.product.id));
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
    feature: &Feature<'a, CutPart<'a>>,
    loose: &mut Vec<Placed<'a>>,
) -> Vec<Painted> {
    let (mut solids, earlier) = (Vec::new(), reader.faults.len());
    for placed in placed_items(reader, &feature.parts) {
        let Painted { shells, painting } = placed.painted();
        match reader.solids(shells, placed.item) {
            Some(shells) if shells.is_empty() => {}
            Some(shells) => solids.push(Painted { shells, painting }),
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
    additions: &mut Vec<Addition>,
    cutters: &[Cutter],
) -> Vec<Piece<'a>> {
    let near = |bounds: Option<Bounds>| {
        let near = cutters.iter().filter(|(_, own)| meet(*own, bounds));
        near.map(|(cutter, _)| cutter.clone()).collect::<Vec<_>>()
    };
    let (item, reach) = (host.item, host.bounds());
    let (added, cut) = (
        additions.iter().map(|own| own.1),
        cutters.iter().map(|own| own.1),
    );
    if !added.chain(cut).any(|own| meet(own, reach)) {
        return host.pieces;
    }
    let Painted { shells, painting } = host.painted();
    let Some(bodies) = reader.solids(shells, item) else {
        return cut_sheets(reader, host, &near(reach));
    };
    let mut rest = Painted {
        shells: bodies,
        painting,
    };
    let mut added = take_additions(&mut rest, additions);
    for (index, body) in std::mem::take(&mut rest.shells).into_iter().enumerate() {
        let own = added.extract_if(.., |(host, _)| *host == index);
        let own: Vec<Shell> = own.map(|(_, solid)| solid).collect();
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
            rest.shells.extend(cut_body(reader, body, &near, item));
        }
    }
    rest.paint_cuts();
    let mut pieces = rest.into_pieces(item.id);
    for piece in &mut pieces {
        piece.provenance.may_have_gaps = reader.has_arranged;
    }
    pieces
}

/// The additions that reach a host, each with the first of its shells that it reaches. Their
/// colours go into its painting, and one that has none will take the host's.
fn take_additions(host: &mut Painted, additions: &mut Vec<Addition>) -> Vec<(usize, Shell)> {
    let (mut added, mut coloured, mut indices) = (Vec::new(), Vec::new(), Vec::new());
    for (index, reach) in host.shells.iter().map(Shell::bounds).enumerate() {
        for (solid, _) in additions.extract_if(.., |(_, own)| meet(*own, reach)) {
            if solid.has_colour() {
                coloured.push(solid);
                indices.push(index);
                continue;
            }
            for mut shell in solid.shells {
                shell.map_sources(|_| ADDED);
                added.push((index, shell));
            }
        }
    }
    host.adopt(&mut coloured);
    for (index, solid) in indices.into_iter().zip(coloured) {
        added.extend(solid.shells.into_iter().map(|shell| (index, shell)));
    }
    added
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
    let outcome = reader.modeller.cut_openings(&body, cutters, CUT);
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
