//! Joins a row of cross-sections into a solid.

use crate::error::{Error, Result};
use crate::geometry::checked;
use crate::geometry::distance::cross_of;
use crate::measure::enclosed_volume;
use crate::soup::Soup;
use crate::{Bounds, Point, Profile, Solid};

/// `points` holds the sections one after another, each laid out like `profile`. A `closed` row goes on from the last
/// to the first; any other gets caps. Points that stay put from one section to the next, as on an axis, are one vertex.
///
/// Sources count the caps, then the side faces.
pub(super) fn skin(profile: &Profile, points: Vec<Point>, closed: bool) -> Result<Solid> {
    points.iter().try_for_each(|point| checked(*point).map(drop))?;
    let size: usize = profile.rings.iter().map(Vec::len).sum();
    let (sections, flatness) = (points.len() / size, 8.0 * Bounds::around(points.iter().copied()).noise());
    let spans = profile.rings.iter().scan(0, |start, ring| Some(std::mem::replace(start, *start + ring.len())..*start));
    let mut vertex: Vec<u32> = (0..points.len() as u32).collect();
    let mut starts_ring = vec![false; size];
    spans.clone().for_each(|span| starts_ring[span.start] = true);
    for i in 1..points.len() {
        if let Some(earlier) = [i.wrapping_sub(size), i - 1]
            .into_iter()
            .find(|&j| j < i && points[j] == points[i] && (j + size == i || !starts_ring[i % size]))
        {
            vertex[i] = vertex[earlier];
        }
    }
    let at = |section: usize, corner: usize| vertex[section % sections * size + corner];

    let mut soup = Soup::with_points(points);
    soup.reserve(sections * size);
    if !closed {
        spans.clone().for_each(|span| _ = soup.add_tidy_loop(span.rev().map(|corner| at(0, corner))));
        soup.end_face(0);
        spans.clone().for_each(|span| _ = soup.add_tidy_loop(span.map(|corner| at(sections - 1, corner))));
        soup.end_face(1);
    }
    let mut source = 2;
    for section in 0..sections - usize::from(!closed) {
        for (from, to) in spans
            .clone()
            .flat_map(|span| span.clone().map(move |i| (i, if i + 1 == span.end { span.start } else { i + 1 })))
        {
            let quad = [at(section, from), at(section, to), at(section + 1, to), at(section + 1, from)];
            let [a, b, c, d] = quad.map(|corner| soup.points[corner as usize]);
            let normal = cross_of(&[a, b, c]) + cross_of(&[a, c, d]);
            let pieces: &[&[u32]] = if (b - a).dot(&normal).abs() <= flatness * normal.norm() {
                &[&quad]
            } else {
                &[&quad[..3], &[quad[0], quad[2], quad[3]]]
            };
            for piece in pieces {
                soup.add_tidy_loop(piece.iter().copied());
                soup.end_face(source);
            }
            source += 1;
        }
    }
    let mut shell = crate::shell::stitch(&soup);
    let volume = enclosed_volume(shell.faces());
    if volume < 0.0 {
        shell.reverse();
    }
    match (volume != 0.0, closed && profile.rings.len() > 1) {
        (false, _) => Err(Error::NotSolid("it encloses nothing")),
        (true, true) => Solid::try_from(shell),
        (true, false) => Solid::new(shell.try_into()?, []),
    }
}
