//! Which way a shell faces, and so whether a viewer must draw the backs of its faces.
//!
//! Each component has the volume of its faces' cones. Shading has those and the links at hand, and
//! a walk of its own would add a tenth to a conversion.
//!
//! - **Needs:** the components of a watertight shell.
//! - **Fails:** by giving [`Facing::Both`] for a cavity that is not in the largest body.
//! - **Cost:** nearly O(n).

use crate::collections::DisjointSets;
use crate::shell::Link;
use crate::{Bounds, Shell};

/// Which way the faces of a shell point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Facing {
    /// Out of solids, which may have cavities. No back is seen from outside.
    Outward,
    /// Into what they enclose, as in a void or a solid that is inside out.
    Inward,
    /// It is not watertight, or its parts disagree.
    #[default]
    Both,
}

/// `components` joins the slots of the faces, and `volumes` has the cone of each.
pub(super) fn facing(shell: &Shell, mut components: DisjointSets, volumes: &mut [f64]) -> Facing {
    // A root is the first of its faces, so its sum is whole by the time that it is reached.
    let (mut largest, mut least) = (None::<usize>, f64::INFINITY);
    for face in (0..volumes.len()).rev() {
        match components.root(face) {
            root if root != face => volumes[root] += volumes[face],
            root if shell.faces.get(Link::to_slot(root)).is_some() => {
                largest = largest
                    .filter(|&own| volumes[own] > volumes[root])
                    .or(Some(root));
                least = least.min(volumes[root]);
            }
            _ => {}
        }
    }
    if least > 0.0 {
        return Facing::Outward;
    } else if largest.is_some_and(|root| volumes[root] < 0.0) {
        return Facing::Inward;
    }
    let mut box_of = |is_wanted: &dyn Fn(usize) -> bool| {
        let faces = shell
            .faces()
            .filter(|face| is_wanted(components.root(face.slot() as usize)));
        Bounds::from_points(faces.flat_map(|face| face.points()))
    };
    let body = box_of(&|root| Some(root) == largest && volumes[root] > 0.0);
    match body.zip(box_of(&|root| volumes[root] <= 0.0)) {
        Some((body, cavities)) if body.union(&cavities) == body => Facing::Outward,
        _ => Facing::Both,
    }
}
