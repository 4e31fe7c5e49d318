//! Sorts out a profile whose holes are not simply inside its outline and apart.
//!
//! Rings that do not cross are only nested. Others become prisms, go through booleans, and come
//! back as the tops of what is left.
//!
//! - **Needs:** rings that are each simple.
//! - **Fails:** as a boolean does.
//! - **Cost:** about O(n log n), and a boolean for each region if rings cross.

use crate::boolean::Boolean;
use crate::build::Skin;
use crate::collections::cyclic_pairs;
use crate::error::Result;
use crate::finish::Contacts;
use crate::geometry::distance::segment_distance;
use crate::geometry::pairs::near_pairs;
use crate::geometry::polygon::{enclosing_rings, lift, nest_rings, signed_area};
use crate::geometry::predicates::crossing;
use crate::tolerance::Tolerance;
use crate::{BooleanOp, Bounds, Face, Point, Point2, Profile, Shell, Vector};

/// The search for crossings stops at this many, and then any ring may be among them.
const MANY: usize = 10_000;

/// The regions that a profile's rings stand for, whichever is called its outline.
///
/// A ring outside the others, or inside a hole, starts a region of its own. Holes that overlap or
/// share a side become one, and those that reach over the outline become notches.
pub(super) fn sound_regions(profile: &Profile, tolerance: f64) -> Result<Vec<Profile>> {
    let rings = &profile.rings;
    let (mut regions, tangled) = (nest_rings(rings), tangled(rings, tolerance));
    if !tangled.contains(&true) {
        let profile = |region: Vec<usize>| {
            Profile::from_rings(region.iter().map(|&i| rings[i].clone()).collect())
        };
        return Ok(regions.into_iter().map(profile).collect());
    }
    let height = Bounds::around(rings.iter().flatten().copied().map(lift))
        .size()
        .amax();
    let prism = |ring: usize| -> Result<Shell> {
        Ok(Skin::extrude(
            &Profile::from_rings(vec![rings[ring].clone()]),
            Vector::z() * height,
        )?
        .shell)
    };
    let combine = |host: Shell, op: BooleanOp, tools: Vec<Shell>| -> Result<Vec<Shell>> {
        Ok(Boolean::new(op, Tolerance::new(tolerance), Contacts::Notch)
            .apply(host, tools)?
            .bodies)
    };
    regions.sort_by(|a, b| {
        signed_area(&rings[b[0]])
            .abs()
            .total_cmp(&signed_area(&rings[a[0]]).abs())
    });
    let (parents, outline) = (enclosing_rings(rings), prism(regions[0][0])?);
    let mut kept = vec![regions.remove(0)];
    for region in regions {
        // Nesting says little about a ring that crosses others: it is a hole unless it is outside
        // the outline.
        let common = || {
            combine(
                outline.clone(),
                BooleanOp::Intersection,
                vec![prism(region[0])?],
            )
        };
        let is_hole = tangled[region[0]] && (parents[region[0]].is_some() || !common()?.is_empty());
        if is_hole {
            kept[0].extend(region)
        } else {
            kept.push(region)
        }
    }
    let mut profiles = Vec::new();
    for region in kept {
        let holes = region[1..]
            .iter()
            .map(|&hole| prism(hole))
            .collect::<Result<_>>()?;
        for mut rest in combine(prism(region[0])?, BooleanOp::Difference, holes)? {
            rest.merge_coplanar_faces(tolerance);
            let tops = rest
                .faces()
                .filter(|face| face.normal().is_some_and(|normal| normal.z > 0.5));
            profiles.extend(tops.map(seen_from_above));
        }
    }
    Ok(profiles)
}

fn seen_from_above(face: Face) -> Profile {
    Profile::from_rings(
        face.loops()
            .map(|ring| ring.points().map(|point| point.xy()).collect())
            .collect(),
    )
}

/// For each ring, whether it crosses another or runs along it. Touching at a point does no harm.
fn tangled(rings: &[Vec<Point2>], tolerance: f64) -> Vec<bool> {
    let sides = rings
        .iter()
        .enumerate()
        .flat_map(|(i, ring)| cyclic_pairs(ring).map(move |(a, b)| (i, [a, b, b])));
    let (owners, sides): (Vec<usize>, Vec<[Point; 3]>) =
        sides.map(|(ring, side)| (ring, side.map(lift))).unzip();
    let tangle = |i: usize, j: usize| {
        (owners[i] != owners[j]).then_some(())?;
        let [a, b] = [i, j].map(|side| [sides[side][0], sides[side][1]]);
        let ends = [(a[0], b), (a[1], b), (b[0], a), (b[1], a)].into_iter();
        let mut touching = ends
            .filter(|(end, other)| segment_distance(*other, *end) <= tolerance)
            .map(|(end, _)| end);
        match touching.next() {
            Some(first) => touching
                .find(|other| (other - first).norm() > 2.0 * tolerance)
                .map(drop),
            None => crossing(a.map(|end| end.xy()), b.map(|end| end.xy())).map(drop),
        }
    };
    let pairs = near_pairs(&sides, 2.0 * tolerance, MANY, |i, j| {
        tangle(i, j).map(|()| [owners[i], owners[j]])
    });
    let mut tangled = vec![pairs.len() >= MANY; rings.len()];
    pairs
        .into_iter()
        .flatten()
        .for_each(|ring| tangled[ring] = true);
    tangled
}
