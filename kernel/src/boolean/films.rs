//! Finds the films that a cut has left.
//!
//! Each cut face is searched for one that lies back to back with it.
//!
//! - **Needs:** a result with planar faces.
//! - **Fails:** never. It gives the first film only.
//! - **Cost:** about O(n log n).

use super::flush::extent;
use crate::geometry::contact::{Contact, Nearness, contact};
use crate::geometry::tree::Tree;
use crate::tolerance::{angle, building};
use crate::triangulate::triangles_of;
use crate::{Bounds, Face, Point, Shell};

/// A point where no more than `film` of material lies between a face that `is_cut` and another, and
/// how much does.
///
/// A `host` that is itself hardly thicker is a foil, and what is left of it is meant.
pub(crate) fn find_film(
    rest: &Shell,
    host: &Shell,
    film: f64,
    is_cut: impl Fn(u64) -> bool,
) -> Option<(Point, f64)> {
    let described = |face| {
        Some((
            face,
            Face::normal(face)?,
            Bounds::around(face.outer_loop().points()),
        ))
    };
    let faces: Vec<_> = rest.faces().filter_map(described).collect();
    let tree = Tree::new(faces.len(), |i| faces[i].2);
    faces
        .iter()
        .filter(|(face, ..)| is_cut(face.source()))
        .find_map(|&(face, normal, bounds)| {
            let mut found = None;
            tree.overlapping(&bounds.grown(film), |i| {
                let (other, back, _) = faces[i];
                if found.is_none() && normal.dot(&back) < -angle::NEARLY_PARALLEL {
                    let depth = |face: Face, at: Point| {
                        (face.outer_loop().first().origin().point() - at)
                            .dot(&face.normal().unwrap_or_default())
                    };
                    let measured = overlap([face, other], film)
                        .map(|at| (at, depth(face, at) + depth(other, at)));
                    found = measured.filter(|(_, thickness)| {
                        (0.0..=building::FILM_FRACTION * extent(host, &normal)).contains(thickness)
                    });
                }
            });
            found
        })
}

/// A point where two faces overlap, within `film`.
fn overlap(faces: [Face; 2], film: f64) -> Option<Point> {
    let [front, back] = faces.map(|face| triangles_of(face).collect::<Vec<_>>());
    let (tree, near) = (
        Tree::new(back.len(), |i| Bounds::around(back[i])),
        Nearness {
            tolerance: film,
            noise: 0.0,
        },
    );
    front.iter().find_map(|triangle| {
        let mut found = None;
        tree.overlapping(&Bounds::around(*triangle).grown(film), |i| {
            if let Some(Contact::Overlap(at)) = contact(triangle, &back[i], [[false; 3]; 2], near) {
                found.get_or_insert(at);
            }
        });
        found
    })
}
