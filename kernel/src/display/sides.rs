//! Whether the backs of some faces can be seen.
//!
//! One walk over the faces, from twin to twin, finds each component and its volume.
//!
//! - **Needs:** nothing.
//! - **Fails:** by saying that backs show, for a cavity that is not in the largest body.
//! - **Cost:** O(n).

use crate::{Bounds, Face, Shell};

/// Whether shells are the skins of solids, so that no back of a face is seen from outside.
pub fn show_only_fronts<'a>(shells: impl IntoIterator<Item = &'a Shell>) -> bool {
    let (mut largest, mut cavities) = ((0.0, Vec::new()), Vec::new());
    for shell in shells {
        let mut is_seen = vec![false; shell.faces.capacity()];
        for seed in shell.faces() {
            if is_seen[seed.slot() as usize] {
                continue;
            }
            match closed_component(shell, seed, &mut is_seen) {
                None => return false,
                Some((volume, faces)) if volume < 0.0 => cavities.extend(faces),
                Some(body) if body.0 > largest.0 => largest = body,
                Some(_) => {}
            }
        }
    }
    let box_of = |faces: &[Face]| Bounds::from_points(faces.iter().flat_map(|face| face.points()));
    box_of(&cavities)
        .is_none_or(|inner| box_of(&largest.1).is_some_and(|outer| outer.union(&inner) == outer))
}

/// The volume and the faces of a component; `None` unless it is watertight.
fn closed_component<'a>(
    shell: &'a Shell,
    seed: Face<'a>,
    is_seen: &mut [bool],
) -> Option<(f64, Vec<Face<'a>>)> {
    /// Room for a common solid. A shell may have as many components as faces.
    const USUAL: usize = 256;
    let apex = seed.outer_loop().first().origin().point();
    let mut faces = Vec::with_capacity(shell.faces.len().min(USUAL));
    let (mut volume, mut done) = (0.0, 0);
    faces.push(seed);
    is_seen[seed.slot() as usize] = true;
    while let Some(&face) = faces.get(done) {
        (volume, done) = (volume + face.cone_volume(apex), done + 1);
        for half in face.half_edges() {
            match half.twin().map(|twin| twin.face()) {
                Some(other) if !std::mem::replace(&mut is_seen[other.slot() as usize], true) => {
                    faces.push(other)
                }
                None if half.edge().is_some() => return None,
                _ => {}
            }
        }
    }
    Some((volume, faces))
}
