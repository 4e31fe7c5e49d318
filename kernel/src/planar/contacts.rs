//! Where the sides of rings in a plane meet, within a tolerance.
//!
//! - **Needs:** finite points.
//! - **Fails:** by giving up, if there are very many contacts.
//! - **Cost:** about O(n log n).

use crate::collections::cyclic_pairs;
use crate::geometry::distance::{along, segment_distance, segment_parameter};
use crate::geometry::pairs::near_pairs;
use crate::geometry::polygon::lift;
use crate::geometry::predicates::crossing;
use crate::soup::weld::cluster;
use crate::{Point, Point2};

/// The search for contacts stops at this many more than there are sides. Any ring may then be among
/// them.
const MANY: usize = 10_000;

pub(crate) struct Contacts<'a> {
    rings: &'a [Vec<Point2>],
    tolerance: f64,
    /// The sides of all rings in a row, each as a triangle with its end twice.
    sides: Vec<[Point; 3]>,
    /// The ring of each side.
    owners: Vec<usize>,
    /// `None` if there are too many.
    found: Option<Vec<Contact>>,
}

struct Contact {
    sides: [usize; 2],
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// At a point.
    Touch,
    /// They run along each other, in opposite directions.
    Slit,
    /// They cross, or run along each other in the same direction.
    Overlap,
}

impl<'a> Contacts<'a> {
    /// `is_wanted` is given the numbers of two rings.
    pub fn new(
        rings: &'a [Vec<Point2>],
        tolerance: f64,
        is_wanted: fn([usize; 2]) -> bool,
    ) -> Self {
        let numbered = rings.iter().enumerate();
        let sides = numbered
            .flat_map(|(i, ring)| cyclic_pairs(ring).map(move |(a, b)| (i, [a, b, b].map(lift))));
        let (owners, sides): (Vec<usize>, Vec<[Point; 3]>) = sides.unzip();
        let contact = |i: usize, j: usize| {
            is_wanted([owners[i], owners[j]]).then_some(())?;
            let [a, b] = [i, j].map(|side| [sides[side][0], sides[side][1]]);
            let ends = [(a[0], b), (a[1], b), (b[0], a), (b[1], a)].into_iter();
            let mut touching = ends
                .filter(|(end, other)| segment_distance(*other, *end) <= tolerance)
                .map(|(end, _)| end);
            let kind = match touching.next() {
                None => {
                    crossing(a.map(|end| end.xy()), b.map(|end| end.xy())).map(|_| Kind::Overlap)?
                }
                Some(first) if touching.all(|other| (other - first).norm() <= 2.0 * tolerance) => {
                    Kind::Touch
                }
                _ if (a[1] - a[0]).dot(&(b[1] - b[0])) < 0.0 => Kind::Slit,
                _ => Kind::Overlap,
            };
            let are_neighbours =
                owners[i] == owners[j] && [1, rings[owners[i]].len() - 1].contains(&i.abs_diff(j));
            (kind != Kind::Touch || !are_neighbours).then_some(Contact {
                sides: [i, j],
                kind,
            })
        };
        let most = MANY + 4 * sides.len();
        let found = Some(near_pairs(&sides, 2.0 * tolerance, most, contact))
            .filter(|found| found.len() < most);
        Self {
            rings,
            tolerance,
            sides,
            owners,
            found,
        }
    }

    /// How many there are; `None` if too many to find.
    pub fn count(&self) -> Option<usize> {
        self.found.as_ref().map(Vec::len)
    }

    /// Whether some sides cross, or run the same way along each other.
    pub fn has_overlap(&self) -> bool {
        self.overlaps().next().is_some()
    }

    /// The numbers of each two rings that do so, and a corner of one side that does.
    pub fn overlaps(&self) -> impl Iterator<Item = ([usize; 2], Point)> {
        let all = self.found.iter().flatten();
        all.filter(|contact| contact.kind == Kind::Overlap)
            .map(|Contact { sides, .. }| (sides.map(|i| self.owners[i]), self.sides[sides[0]][0]))
    }

    /// For each ring, whether it crosses another or runs along it.
    pub fn tangled(&self) -> Vec<bool> {
        let mut tangled = vec![self.found.is_none(); self.rings.len()];
        let tangles = self
            .found
            .iter()
            .flatten()
            .filter(|contact| contact.kind != Kind::Touch);
        tangles
            .flat_map(|contact| contact.sides)
            .for_each(|side| tangled[self.owners[side]] = true);
        tangled
    }

    /// The rings with corners that are near each other made one, and each corner that touches a
    /// side put into that.
    pub fn snapped(&self) -> Vec<Vec<Point2>> {
        let corners: Vec<Point> = self.sides.iter().map(|side| side[0]).collect();
        let (leaders, mut places) = (cluster(&corners, self.tolerance), corners.clone());
        let mut stops: Vec<(usize, f64, usize)> =
            (0..corners.len()).map(|side| (side, 0.0, side)).collect();
        for &Contact { sides: [i, j], .. } in self.found.iter().flatten() {
            for (side, corner) in [(i, j), (j, i)] {
                let ends = [self.sides[side][0], self.sides[side][1]];
                let is_inside = ends
                    .iter()
                    .all(|end| (end - corners[corner]).norm() > self.tolerance);
                if segment_distance(ends, corners[corner]) <= self.tolerance {
                    let fraction = segment_parameter(ends, corners[corner]);
                    stops.push((side, fraction, corner));
                    // A side that bent to meet the corner would be two nearly flush faces.
                    if is_inside {
                        places[leaders[corner] as usize] = along(ends, fraction);
                    }
                }
            }
        }
        stops.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));
        let mut rings = vec![Vec::new(); self.rings.len()];
        for (side, _, corner) in stops {
            rings[self.owners[side]].push(places[leaders[corner] as usize].xy());
        }
        rings
    }
}
