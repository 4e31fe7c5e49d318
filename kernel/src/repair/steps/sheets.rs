//! Steps for surfaces that stay open.
//!
//! A sheet has no inside to tell which of two crossing faces to keep, so both are kept, in
//! different pieces. Each piece grows from a face through regular edges, and leaves out the faces
//! that conflict with one that it has. No shape changes.
//!
//! - **Needs:** faces that agree in direction wherever they can.
//! - **Fails:** by leaving a piece that [`MOST_DIVISIONS`] do not make valid.
//! - **Cost:** a check of each piece, for each division.

use std::collections::VecDeque;

use crate::check::conflicts_in_sheet;
use crate::collections::{Map, NONE};
use crate::geometry::unit;
use crate::repair::options::Allowance;
use crate::shell::join;
use crate::soup::Soup;
use crate::{EdgeKind, Face, FaceKey, Shell, Vector};

/// A piece can have a new pinch where it closes round what it left out, and is divided again. That
/// seldom happens more than a few times over.
const MOST_DIVISIONS: usize = 32;

/// A thickened sheet is at least this many times as thick as finishing reaches, so that it is not
/// taken for a skin.
const THICKNESS: f64 = 8.0;

/// Connected pieces that neither cross nor pinch themselves, and whose faces agree.
pub(crate) fn divide(sheet: Shell, allowance: Allowance) -> Vec<Shell> {
    let (mut pending, mut pieces) = (VecDeque::from([(sheet, 0)]), Vec::new());
    while let Some((sheet, depth)) = pending.pop_front() {
        let conflicts = if depth < MOST_DIVISIONS {
            conflicts(&sheet, allowance)
        } else {
            Vec::new()
        };
        if conflicts.is_empty() {
            pieces.push(sheet);
        } else {
            pending.extend(
                grow(&sheet, &conflicts)
                    .into_iter()
                    .map(|piece| (piece, depth + 1)),
            );
        }
    }
    pieces
}

/// Pairs of faces that cannot be in one valid shell. Of those at one edge or vertex, only enough
/// are named to divide them.
fn conflicts(sheet: &Shell, allowance: Allowance) -> Vec<[FaceKey; 2]> {
    let mut pairs = conflicts_in_sheet(sheet, allowance.criteria.tolerance);
    for edge in sheet
        .edges()
        .filter(|edge| !matches!(edge.kind(), EdgeKind::Regular | EdgeKind::Boundary))
    {
        for is_forward in [true, false] {
            let alike = edge
                .half_edges()
                .filter(|half| (half.origin() == edge.first().origin()) == is_forward);
            let faces: Vec<FaceKey> = alike.map(|half| half.face().key()).collect();
            pairs.extend(faces.windows(2).map(|pair| [pair[0], pair[1]]));
        }
    }
    for vertex in sheet.vertices().filter(|vertex| vertex.fan_count() > 1) {
        let fans = vertex.fans();
        for pair in fans.windows(2) {
            let all = pair[0]
                .iter()
                .flat_map(|a| pair[1].iter().map(move |b| [a, b]));
            pairs.extend(
                all.take(MOST_PAIRS)
                    .map(|halves| halves.map(|half| half.face().key())),
            );
        }
    }
    pairs.retain(|[a, b]| a != b);
    pairs
}

/// How many pairs of faces are named for two fans at a vertex.
const MOST_PAIRS: usize = 256;

/// The largest face starts the first piece.
fn grow(sheet: &Shell, conflicts: &[[FaceKey; 2]]) -> Vec<Shell> {
    let mut rivals = Map::<FaceKey, Vec<u32>>::default();
    for [own, rival] in conflicts.iter().flat_map(|&[a, b]| [[a, b], [b, a]]) {
        rivals.entry(own).or_default().push(
            Face {
                shell: sheet,
                key: rival,
            }
            .slot(),
        );
    }
    let mut seeds: Vec<(f64, Face)> = sheet.faces().map(|face| (face.area(), face)).collect();
    seeds.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut piece_of, mut pieces) = (vec![NONE; sheet.faces.slots()], Vec::new());
    for (_, seed) in seeds {
        let (number, mut faces, mut pending) =
            (pieces.len() as u32, Vec::new(), VecDeque::from([seed]));
        while let Some(face) = pending.pop_front() {
            let has_rival = || {
                rivals
                    .get(&face.key())
                    .is_some_and(|own| own.iter().any(|&rival| piece_of[rival as usize] == number))
            };
            if piece_of[face.slot() as usize] == NONE && !has_rival() {
                piece_of[face.slot() as usize] = number;
                pending.extend(
                    face.half_edges()
                        .filter_map(|half| Some(half.twin()?.face())),
                );
                faces.push(face);
            }
        }
        faces.sort_by_key(|face| face.slot());
        pieces.extend((!faces.is_empty()).then(|| Shell::of_faces(faces)));
    }
    pieces
}

/// The closed shell between a valid sheet and a copy just behind it. It may cross itself where the
/// sheet bends sharply.
pub(crate) fn thickened(sheet: &Shell, allowance: Allowance) -> Option<Shell> {
    let bounds = sheet.bounds()?;
    let reach = allowance
        .goal(&bounds)
        .tolerance
        .first_reach(crate::tolerance::single_step(&bounds));
    // Nor may a reader that welds cracks flatten it.
    let thickness = (THICKNESS * reach).max(allowance.max_gap);
    let mut soup = Soup::from(sheet);
    let mut behind = vec![0; sheet.vertices.slots()];
    for vertex in sheet.vertices() {
        let normal: Vector = vertex.faces().filter_map(Face::normal).sum();
        behind[vertex.slot() as usize] = soup.add_point(vertex.point() - unit(normal)? * thickness);
    }
    for face in sheet.faces() {
        for ring in face.loops() {
            let corners: Vec<u32> = ring.slots().map(|slot| behind[slot as usize]).collect();
            soup.add_loop(corners.into_iter().rev());
        }
        soup.end_face(face.source());
        for half in face.half_edges().filter(|half| half.twin().is_none()) {
            let [from, to] = [half.origin().slot(), half.target().slot()];
            soup.add_face([to, from, behind[from as usize]], face.source());
            soup.add_face(
                [to, behind[from as usize], behind[to as usize]],
                face.source(),
            );
        }
    }
    Some(soup.stitch())
}

/// Replaces each open component of a lone shell by what `change` makes of it, and counts what it
/// says that it did.
fn change_sheets(shell: &mut Shell, change: impl Fn(Shell) -> (Vec<Shell>, usize)) -> usize {
    let each = |part: Shell| {
        if part.is_closed() {
            (vec![part], 0)
        } else {
            change(part)
        }
    };
    let (parts, counts): (Vec<_>, Vec<usize>) = shell
        .clone()
        .into_components()
        .into_iter()
        .map(each)
        .unzip();
    let count = counts.iter().sum();
    if count > 0 {
        *shell = join(parts.iter().flatten(), false);
    }
    count
}

pub(super) fn divide_in_place(shell: &mut Shell, allowance: Allowance) -> usize {
    change_sheets(shell, |sheet| {
        let pieces = divide(sheet, allowance);
        let further = pieces.len() - 1;
        (pieces, further)
    })
}

pub(super) fn thicken_in_place(shell: &mut Shell, allowance: Allowance) -> usize {
    change_sheets(shell, |sheet| match thickened(&sheet, allowance) {
        Some(solid) => (vec![solid], 1),
        None => (vec![sheet], 0),
    })
}
