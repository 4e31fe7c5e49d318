//! The edges that a drawing shows: boundaries and creases.
//!
//! A shell does not remember its curves, so an edge between two faces is told by how they bend.
//! Faces in one plane make a region, and the edges within it are diagonals. A bend that sampling at
//! the resolution could have made is the seam of a curve. So is a coarser one that still shades as
//! smooth, if it is one of a run: facets come in rows, and a ridge stands alone.
//!
//! - **Needs:** lengths in metres.
//! - **Fails:** by missing a crease that is as slight as a seam, and by drawing the facets of a
//!   curve that a file lists with under twelve to the turn.
//! - **Cost:** nearly O(n).

use crate::collections::{DisjointSets, NONE};
use crate::geometry::unit;
use crate::tolerance::{UNSTATED_PRECISION, angle, building, numeric};
use crate::{Edge, Face, HalfEdge, Point, Resolution, Shell, Vector};

#[derive(Clone, Copy, PartialEq)]
enum Bend {
    Flat,
    Sampled,
    Gentle,
    Sharp,
}

/// The bend at an edge, and the slots of the two faces that make it, unless it is sharp.
type Joint = (Bend, [usize; 2]);

/// What the bends at a face depend on.
#[derive(Clone, Copy, Default)]
struct Facet {
    normal: Option<Vector>,
    /// Twice its area over its perimeter, which for a strip is its width.
    width: f64,
}

/// The ends of each boundary edge, crease, and edge at which more than two faces meet.
pub fn feature_edges(shell: &Shell, resolution: &Resolution) -> Vec<[Point; 2]> {
    let facets = facets(shell);
    let joints: Vec<Joint> = shell
        .edges()
        .map(|edge| joint(edge, &facets, resolution))
        .collect();
    let with = |bends: &'static [Bend]| {
        let chosen = joints.iter().filter(|(bend, _)| bends.contains(bend));
        chosen.map(|(_, faces)| *faces)
    };

    let mut regions = DisjointSets::new(facets.len());
    with(&[Bend::Flat]).for_each(|[a, b]| _ = regions.join(a, b));
    // For each region, one that it bends softly into, and whether there is another.
    let (mut neighbour, mut is_in_run) = (vec![NONE; facets.len()], vec![false; facets.len()]);
    for pair in with(&[Bend::Sampled, Bend::Gentle]) {
        let [a, b] = pair.map(|slot| regions.root(slot));
        for (own, other) in [(a, b as u32), (b, a as u32)] {
            is_in_run[own] |= ![NONE, other].contains(&neighbour[own]);
            neighbour[own] = other;
        }
    }

    let drawn = shell
        .edges()
        .zip(&joints)
        .filter(|(_, (bend, faces))| match bend {
            Bend::Flat | Bend::Sampled => false,
            Bend::Gentle => !faces.iter().any(|&own| is_in_run[regions.root(own)]),
            Bend::Sharp => true,
        });
    drawn.map(|(edge, _)| edge.first().segment()).collect()
}

/// By slot. The normal of a sliver is noise, so it takes that of the face along its longest side.
fn facets(shell: &Shell) -> Vec<Facet> {
    let length = |half: &HalfEdge| (half.target().point() - half.origin().point()).norm();
    let mut facets = vec![Facet::default(); shell.faces.slots()];
    for face in shell.faces() {
        let width = 2.0 * face.area() / face.half_edges().map(|half| length(&half)).sum::<f64>();
        let normal = face.normal().filter(|_| width > UNSTATED_PRECISION);
        facets[face.slot() as usize] = Facet { normal, width };
    }
    let is_sliver = |face: &Face| facets[face.slot() as usize].normal.is_none();
    for sliver in shell.faces().filter(is_sliver).collect::<Vec<_>>() {
        let sides = sliver.half_edges();
        let longest = sides.max_by(|a, b| length(a).total_cmp(&length(b)));
        if let Some(twin) = longest.and_then(HalfEdge::twin) {
            facets[sliver.slot() as usize] = facets[twin.face().slot() as usize];
        }
    }
    facets
}

/// Faces that lie on each other count once, as when a file gives each a copy for its back.
fn joint(edge: Edge, facets: &[Facet], resolution: &Resolution) -> Joint {
    let differ = |a: &Wing, b: &Wing| a.inward.dot(&b.inward) <= angle::NEARLY_PARALLEL;
    let mut wings = edge.half_edges().filter_map(|half| Wing::of(half, facets));
    let Some(first) = wings.next() else {
        return (Bend::Flat, [0; 2]);
    };
    match wings.find(|own| differ(own, &first)) {
        Some(second) if !wings.any(|own| differ(&own, &first) && differ(&own, &second)) => {
            let turn = first.inward.angle(&-second.inward);
            (
                bend(turn, first.width.min(second.width), resolution),
                [first.slot, second.slot],
            )
        }
        _ => (Bend::Sharp, [0; 2]),
    }
}

/// A face as it leaves an edge.
struct Wing {
    slot: usize,
    /// The way into it, which is the same whichever way it faces.
    inward: Vector,
    /// How far it reaches that way, at least.
    width: f64,
}

impl Wing {
    fn of(half: HalfEdge, facets: &[Facet]) -> Option<Self> {
        let ([from, to], slot) = (half.segment(), half.face().slot() as usize);
        let inward = unit(facets[slot].normal?.cross(&(to - from)))?;
        let beside = [half.prev().origin(), half.next().target()];
        let [a, b] = beside.map(|corner| (corner.point() - from).dot(&inward));
        let width = facets[slot].width.max(a).max(b);
        Some(Self {
            slot,
            inward,
            width,
        })
    }
}

/// `width` is that of the narrower face, which is the facet if one is.
fn bend(turn: f64, width: f64, resolution: &Resolution) -> Bend {
    // An arc over a chord w that turns by θ sags by wθ/8.
    let (sag, cosine) = (width * turn / 8.0, turn.cos());
    let is_sampled = turn <= resolution.angle() * numeric::SAMPLING_MARGIN
        && sag <= resolution.chord() * numeric::SAMPLING_MARGIN;
    if cosine > angle::NEARLY_PARALLEL && width * turn <= UNSTATED_PRECISION {
        Bend::Flat
    } else if is_sampled {
        Bend::Sampled
    } else if cosine > f64::from(angle::SMOOTH) && sag <= building::SEAM_SAG {
        Bend::Gentle
    } else {
        Bend::Sharp
    }
}
