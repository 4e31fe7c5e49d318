//! STL, binary and text. Normals are ignored: the order of the corners says which way a facet
//! faces.

use std::hash::BuildHasher;

use brepsmith_kernel::internal::math::checked;
use brepsmith_kernel::internal::soup::Soup;
use brepsmith_kernel::{Point, Severity};
use rayon::prelude::*;

use super::text::Words;
use super::{Content, Object};
use crate::collections::Map;
use crate::error::{Error, Result};
use crate::{Diagnostic, Limits};

const HEADER: usize = 84;
const FACET: usize = 50;

/// Facets are welded in runs of this many, on all threads and within the cache, and then the runs
/// with each other.
const RUN: usize = 1 << 14;

pub(super) fn binary(bytes: &[u8], limits: &Limits) -> Result<Content> {
    let Some((&[.., a, b, c, d], body)) = bytes.split_first_chunk::<HEADER>() else {
        return Err(Error::format(
            "the file is truncated: it ends within the STL header",
        ));
    };
    let (stated, present) = (
        u32::from_le_bytes([a, b, c, d]) as usize,
        body.len() / FACET,
    );
    limits.allow_triangles(stated as u64)?;
    if stated > present {
        return Err(Error::format(format!(
            "the file is truncated: its header states {stated} triangles, but {present} follow"
        )));
    }
    // Programs that stream their output leave the count at 0. Other extra bytes are padding.
    let count = if stated == 0 && body.len() % FACET == 0 {
        present
    } else {
        stated
    };
    limits.allow_triangles(count as u64)?;
    let mut content = Content::from(weld(&body[..count * FACET])?);
    if count != stated
        || body[count * FACET..]
            .iter()
            .skip(FACET - 1)
            .any(|&byte| byte != 0)
    {
        let message = format!(
            "the header states {stated} triangles and the file has room for {present}; {count} were read"
        );
        content
            .diagnostics
            .push(Diagnostic::new(Severity::Warning, message));
    }
    Ok(content)
}

/// Numbers the distinct corners of some facets in the order that they first occur, and returns the
/// bits of each.
fn number(facets: &[u8], numbers: &mut [u32]) -> Vec<[u32; 3]> {
    let mut known = Map::with_capacity_and_hasher(facets.len() / FACET, Default::default());
    let mut distinct = Vec::new();
    for (facet, numbers) in facets.chunks_exact(FACET).zip(numbers.chunks_exact_mut(3)) {
        for (corner, number) in facet[12..48].as_chunks::<12>().0.iter().zip(numbers) {
            let bits = |i: usize| (f32::from_le_bytes(corner.as_chunks().0[i]) + 0.0).to_bits();
            let (x, y, z) = (bits(0), bits(1), bits(2));
            let key = (u64::from(x) << 32 | u64::from(y), z);
            *number = *known.entry(key).or_insert_with(|| {
                distinct.push([x, y, z]);
                distinct.len() as u32 - 1
            });
        }
    }
    distinct
}

/// For each key, the index of the first that equals it. The keys are dealt by their hashes into
/// piles that fit the cache, and each pile is searched by itself.
fn firsts(keys: &[[u32; 3]]) -> Vec<u32> {
    let count = keys.len().div_ceil(RUN).next_power_of_two();
    let mut piles = vec![Vec::new(); count];
    for (index, [x, y, z]) in (0u32..).zip(keys) {
        let hash = foldhash::fast::FixedState::with_seed(1).hash_one((x, y, z));
        piles[hash as usize & (count - 1)].push(index);
    }
    let repeats = |pile: Vec<u32>| {
        let mut known = Map::with_capacity_and_hasher(pile.len(), Default::default());
        let first = |&index: &u32| {
            let [x, y, z] = keys[index as usize];
            (index, *known.entry((x, y, z)).or_insert(index))
        };
        Vec::from_iter(
            pile.iter()
                .map(first)
                .filter(|(index, first)| index != first),
        )
    };
    let mut firsts = Vec::from_iter(0..keys.len() as u32);
    for (index, first) in Vec::from_par_iter(piles.into_par_iter().map(repeats)).concat() {
        firsts[index as usize] = first;
    }
    firsts
}

fn weld(facets: &[u8]) -> Result<Soup> {
    let mut corners = vec![0; facets.len() / FACET * 3];
    let runs = facets
        .par_chunks(RUN * FACET)
        .zip(corners.par_chunks_mut(3 * RUN));
    let runs: Vec<_> = runs.map(|(facets, own)| number(facets, own)).collect();
    let mut keys = Vec::with_capacity(runs.iter().map(Vec::len).sum());
    let starts = Vec::from_iter(runs.into_iter().map(|own| {
        keys.extend(&own);
        keys.len() - own.len()
    }));
    let (mut points, mut renumbered) = (Vec::<Point>::with_capacity(keys.len()), firsts(&keys));
    for (i, key) in keys.into_iter().enumerate() {
        renumbered[i] = match renumbered[i] as usize {
            first if first < i => renumbered[first],
            _ => {
                points.push(key.map(|bits| f32::from_bits(bits).into()).into());
                points.len() as u32 - 1
            }
        };
    }
    corners
        .par_chunks_mut(3 * RUN)
        .zip(starts)
        .for_each(|(own, start)| {
            own.iter_mut()
                .for_each(|corner| *corner = renumbered[start + *corner as usize]);
        });
    if let Some(bad) = points.iter().position(|point| checked(*point).is_err()) {
        let facet = corners
            .iter()
            .position(|&corner| corner as usize == bad)
            .unwrap_or(0)
            / 3
            + 1;
        return Err(Error::format(format!(
            "triangle {facet} has a coordinate that is not a finite number"
        )));
    }
    Ok(Soup::from_triangles(points, corners))
}

pub(super) fn text(bytes: &[u8], limits: &Limits) -> Result<Content> {
    let (mut words, mut content, mut facets) = (Words::new(bytes), Content::default(), 0);
    let mut object = Object::default();
    while let Some(word) = words.next() {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
        if is("vertex") {
            let corner = object.soup.weld_point(words.point(Words::next)?);
            object.soup.add_corner(corner);
        } else if is("endloop") || is("endfacet") || is("end") {
            if let 1 | 2 = object.soup.open_loop().len() {
                return Err(words.error("a facet has fewer than three vertices"));
            }
            facets += u64::from(object.soup.end_loop() && object.soup.end_face(facets));
            limits.allow_triangles(facets)?;
        } else if !object.soup.open_loop().is_empty() {
            return Err(words.unexpected(Some(word), "`vertex` or `endloop`"));
        } else if is("solid") || is("endsolid") {
            // A file with no line ends has its facets on the line of its name.
            let mut after = words.clone();
            let name = Some(after.rest_of_line().to_vec()).filter(|name| {
                memchr::memmem::find(&name.to_ascii_lowercase(), b"facet normal").is_none()
            });
            words = if name.is_some() { after } else { words };
            content.objects.push(std::mem::replace(
                &mut object,
                Object {
                    name,
                    ..Object::default()
                },
            ));
        } else if is("facet") && words.clone().next().is_none() {
            return Err(words.unexpected(None, "a facet"));
        }
    }
    if !object.soup.open_loop().is_empty() {
        return Err(words.unexpected(None, "`endloop`"));
    }
    if object.soup.face_count() > 0 {
        content.diagnostics.push(Diagnostic::new(
            Severity::Error,
            "the file may be truncated: it has no `endsolid`",
        ));
    }
    content.objects.push(object);
    Ok(content)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn corners_are_welded_across_runs_in_the_order_that_they_first_occur() {
        // Each run has points of its own and points of the runs before.
        let (count, distinct) = (3 * (3 * RUN + 5), 4 * RUN + 1);
        let x = |corner: usize| (corner * 7919 % distinct) as f32;
        let mut facets = Vec::new();
        for first in (0..count).step_by(3) {
            let corners = (first..first + 3).flat_map(|corner| [x(corner), 1.0, 0.0]);
            facets.extend(
                [0.0; 3]
                    .into_iter()
                    .chain(corners)
                    .flat_map(f32::to_le_bytes),
            );
            facets.extend([0; 2]);
        }
        let soup = weld(&facets).unwrap();
        assert!(
            soup.points
                .iter()
                .map(|own| own.x as f32)
                .eq((0..distinct).map(x))
        );
        let wanted = (0..count).map(|corner| (corner % distinct) as u32);
        assert!(soup.corners().iter().copied().eq(wanted));
    }
}
