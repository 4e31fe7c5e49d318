//! Joins a row of cross-sections into a solid.
//!
//! Corresponding sides of two sections bound a quad, which is split in two if it is not planar.
//!
//! - **Needs:** sections with the same rings and equally many corners.
//! - **Fails:** if a point is not finite, or nothing is enclosed.
//! - **Cost:** O(n); then finishing, unless it is a prism whose cap is valid.

use crate::check::face_findings;
use crate::error::{Error, Result};
use crate::finish::{Contacts, Finished, Goal, Tangles, finish};
use crate::geometry::distance::cross_of;
use crate::geometry::{checked, unit};
use crate::measure::enclosed_volume;
use crate::soup::Soup;
use crate::tolerance::{Tolerance, drift};
use crate::{Bounds, Point, Profile, Resolution, Rule, Shell, Solid, Transform};

/// The closed, outward surface that a builder made. It may still cross itself.
pub(crate) struct Skin {
    pub shell: Shell,
    /// Whether it is one section and a moved copy, so that its first face tells whether it crosses
    /// itself.
    pub(super) is_prism: bool,
    /// Whether what is inside out is meant, as are both lobes of a profile that crosses itself. The
    /// inside of too tight a bend is not.
    pub keeps_lobes: bool,
}

impl Skin {
    /// The surface of some faces that close up, turned outward.
    pub fn around(soup: Soup) -> Result<Self> {
        let mut shell = soup.stitch();
        debug_assert!(shell.is_balanced());
        let volume = enclosed_volume(shell.faces());
        if volume == 0.0 {
            return Err(Error::NotSolid("it encloses nothing"));
        } else if volume < 0.0 {
            shell.reverse();
        }
        Ok(Self {
            shell,
            is_prism: false,
            keeps_lobes: false,
        })
    }

    /// The surface moved by a transform.
    ///
    /// # Errors
    /// As for [`Shell::transform`].
    pub fn transformed(mut self, transform: &Transform) -> Result<Self> {
        self.shell.transform(transform).map(|()| self)
    }

    /// The bodies that it encloses, valid at a tolerance. A shape that is too thin for that stays
    /// as it is.
    pub fn finish(mut self, tolerance: Tolerance) -> Finished {
        let is_sound_prism = self.is_prism && self.is_sound_prism(tolerance);
        if is_sound_prism
            || tolerance.is_too_coarse_for(enclosed_volume(self.shell.faces()), self.shell.area())
        {
            self.shell.tolerance = Some(tolerance.length());
            return Finished {
                bodies: vec![self.shell],
                ..Finished::default()
            };
        }
        self.shell.weld_equal_points();
        let tangles = if self.keeps_lobes {
            Tangles::KeepAll
        } else {
            Tangles::KeepPositive
        };
        finish(
            self.shell,
            Goal {
                tangles,
                ..Goal::new(tolerance, Contacts::Notch)
            },
        )
    }

    /// The sides of a prism keep as far apart as those of its cap, less what a slant takes from
    /// that.
    fn is_sound_prism(&self, tolerance: Tolerance) -> bool {
        let Some((cap, normal)) = self
            .shell
            .faces()
            .next()
            .and_then(|cap| Some((cap, cap.normal()?)))
        else {
            return false;
        };
        let Some(twin) = cap.outer_loop().first().twin() else {
            return false;
        };
        let [from, to] = twin.next().segment();
        let height = (to - from).dot(&normal).abs();
        let slanted = Tolerance::new(tolerance.length() * (to - from).norm() / height);
        height > slanted.length() && face_findings(&[cap], slanted).is_empty()
    }

    /// The one valid solid that it encloses.
    pub(super) fn into_solid(self) -> Result<Solid> {
        let tolerance = Tolerance::new(self.shell.tolerance());
        let finished = self.finish(tolerance);
        let mended = finished.mended.clone();
        match <[Solid; 1]>::try_from(finished.into_solids()?) {
            Ok([solid]) => Ok(solid),
            Err(solids) => Err(match (mended, solids.get(1)) {
                (_, None) => Error::NotSolid("it encloses nothing"),
                (Some(fault), _) => Error::Invalid {
                    rule: fault.rule,
                    at: fault.at,
                },
                (None, Some(stray)) => Error::Invalid {
                    rule: Rule::DisconnectedShell,
                    at: stray.bounds().center(),
                },
            }),
        }
    }

    /// The solid of a primitive, which cannot cross itself.
    pub(super) fn into_plain_solid(mut self) -> Result<Solid> {
        self.shell.tolerance = Some(self.shell.tolerance());
        Solid::new(self.shell.try_into()?, [])
    }
}

/// `points` holds the sections one after another, each laid out like `profile`. A `closed` row goes
/// on from the last to the first; any other gets caps. Points that stay put from one section to the
/// next, as on an axis, are one vertex.
///
/// Sources count the caps, then the side faces.
pub(super) fn skin(profile: &Profile, points: Vec<Point>, closed: bool) -> Result<Skin> {
    points
        .iter()
        .try_for_each(|point| checked(*point).map(drop))?;
    let size: usize = profile.rings.iter().map(Vec::len).sum();
    debug_assert!(points.len().is_multiple_of(size));
    let (sections, flatness) = (
        points.len() / size,
        drift(&Bounds::around(points.iter().copied())) / 2.0,
    );
    let spans = profile.rings.iter().scan(0, |start, ring| {
        Some(std::mem::replace(start, *start + ring.len())..*start)
    });
    let mut vertex: Vec<u32> = (0..points.len() as u32).collect();
    let mut starts_ring = vec![false; size];
    spans
        .clone()
        .for_each(|span| starts_ring[span.start] = true);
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
        spans
            .clone()
            .for_each(|span| _ = soup.add_tidy_loop(span.rev().map(|corner| at(0, corner))));
        soup.end_face(0);
        spans
            .clone()
            .for_each(|span| _ = soup.add_tidy_loop(span.map(|corner| at(sections - 1, corner))));
        soup.end_face(1);
    }
    let mut source = 2;
    for section in 0..sections - usize::from(!closed) {
        for (from, to) in spans.clone().flat_map(|span| {
            span.clone()
                .map(move |i| (i, if i + 1 == span.end { span.start } else { i + 1 }))
        }) {
            let quad = [
                at(section, from),
                at(section, to),
                at(section + 1, to),
                at(section + 1, from),
            ];
            add_side(&mut soup, quad, flatness, source);
            source += 1;
        }
    }
    Skin::around(soup)
}

/// Adds a quad; or if it is further than `flatness` from a plane, the two triangles at its first
/// corner.
pub(crate) fn add_side(soup: &mut Soup, quad: [u32; 4], flatness: f64, source: u64) {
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
}

/// Into how many rows some quads must be divided, from their first side to their third, for their
/// triangles to meet a resolution.
pub(crate) fn rows_for_twist(
    quads: impl Iterator<Item = [Point; 4]>,
    resolution: &Resolution,
) -> f64 {
    let twist = |[a, b, c, d]: [Point; 4]| Some((b - a).dot(&unit((c - a).cross(&(d - b)))?).abs());
    let worst = quads.filter_map(twist).fold(0.0, f64::max);
    // The diagonal of a twisted quad strays from it by half of what its corners do.
    (worst / (2.0 * resolution.chord())).ceil().max(1.0)
}
