//! Sorts any shell into what a B-rep with shared edges can hold: manifold shells of planar faces.
//!
//! It starts from [`super::facets`], whose sheets and faulty solids may be any soup of polygons.
//! Those get planar faces, and are taken apart where they are not manifold.
//!
//! - **Needs:** nothing.
//! - **Fails:** by keeping a body that does not pass `check`, with its fault.
//! - **Cost:** that of [`super::facets`], and a few checks of each sheet.

use super::assemble::{Component, surfaces};
use super::facets::Facets;
use super::options::{Allowance, RepairOptions};
use super::steps::{Actions, RepairStep, sheets};
use crate::body::{Body, BodyKind, Closure};
use crate::check::equal_faces;
use crate::collections::{Map, group_by_key};
use crate::finish::{Contacts, Goal, finish_sheet};
use crate::geometry::polygon::spanning_triangle;
use crate::geometry::{perpendicular, unit};
use crate::shell::join_item;
use crate::tolerance::{Precision, Tolerance};
use crate::topology::wedges::unglued;
use crate::{Bounds, Face, Point, Shell, Vector};

impl Facets {
    /// For the shells of one item, in a new file that will state a precision and link faces by
    /// their edges. There may be several surfaces, so that the shells of each do not cross. `merge`
    /// is as for [`Self::for_new_file`].
    pub fn manifold(
        shells: &[Shell],
        precision: Precision,
        merge: Option<&dyn Fn(u64, u64) -> bool>,
    ) -> Self {
        let whole = join_item(shells.iter());
        let allowance = Allowance {
            max_gap: precision.length(),
            ..Allowance::new(&RepairOptions::default(), precision)
        }
        .for_shell(&whole);
        let mut facets = Self::for_new_file(whole, precision, merge);
        let mut open = Vec::new();
        for mut body in std::mem::take(&mut facets.bodies) {
            if body.kind == BodyKind::Solid
                && (facets.fault.is_none() || make_manifold(&mut body, allowance))
            {
                facets.bodies.push(body);
            } else {
                let shells = body.shells.into_iter();
                open.extend(shells.flat_map(|(shell, _)| pieces(shell, allowance)));
            }
        }
        for mended in surfaces(open, allowance, &mut Actions::default()) {
            facets.bodies.push(mended.body);
        }
        facets.with_surfaces_checked(precision)
    }
}

/// Gives a solid that may be faulty planar faces and manifold links. Returns whether it has them.
fn make_manifold(solid: &mut Body, allowance: Allowance) -> bool {
    let is_sound = |shell: &Shell| shell.is_watertight() && shell.is_manifold();
    for (shell, _) in &mut solid.shells {
        RepairStep::SplitWarpedFaces.run(shell, allowance);
        if !is_sound(shell) && shell.is_balanced() {
            *shell = unglued(shell);
        }
    }
    let is_connected = |shell: &Shell| shell.components().len() == 1;
    let has_polygons = |shell: &Shell| shell.loops().all(|ring| ring.points().nth(2).is_some());
    solid
        .iter()
        .all(|own| is_sound(own) && is_connected(own) && has_polygons(own))
}

/// Connected, manifold shells with the faces of a sheet that have an area.
fn pieces(mut sheet: Shell, allowance: Allowance) -> impl Iterator<Item = Component> {
    let goal = Goal::new(allowance.criteria.tolerance, Contacts::Notch);
    RepairStep::SplitCrossingLoops.run(&mut sheet, allowance);
    finish_sheet(&mut sheet, goal);
    RepairStep::RemoveSlivers.run(&mut sheet, allowance);
    RepairStep::SplitWarpedFaces.run(&mut sheet, allowance);
    let encloses = move |shell: &Shell| {
        let volume = shell.signed_volume();
        volume.is_some_and(|volume| !goal.tolerance.is_flat(volume, shell.area()))
    };
    let parts = layers(sheet).into_iter().flat_map(Shell::into_components);
    let pieces = parts.flat_map(move |part| sheets::divide(part, allowance));
    pieces
        .filter(|shell| !shell.faces.is_empty())
        .map(move |shell| Component {
            closure: match encloses(&shell) {
                true => Closure::Closed,
                false => Closure::Open,
            },
            shell,
            origin: 0,
        })
}

/// The sheet with each further copy of a face, such as its back, in a further shell.
fn layers(sheet: Shell) -> Vec<Shell> {
    let copies = equal_faces(&sheet).into_iter();
    let ranks = Map::from_iter(copies.flat_map(|own| own.into_iter().map(Face::key).zip(0..)));
    if ranks.is_empty() {
        return vec![sheet];
    }
    let ranked = |face: Face| ranks.get(&face.key()).copied().unwrap_or(0);
    let layers = group_by_key(sheet.faces().map(|face| (ranked(face), face)));
    layers.into_iter().map(Shell::of_faces).collect()
}

/// A point near a face's first corner and the normal of the plane that `check` holds it to. A face
/// with no area gets some plane through its corners.
pub fn plane_of(face: Face) -> (Point, Vector) {
    let first = face.outer_loop().first().origin().point();
    let offsets = face.outer_loop().points().map(|point| point - first);
    let normal = face.normal().unwrap_or_else(|| {
        let corners = Vec::from_iter(face.outer_loop().points());
        let [a, b, c] = spanning_triangle(&corners);
        let along = unit(b - a).unwrap_or(Vector::x());
        unit(along.cross(&(c - a))).unwrap_or_else(|| perpendicular(&along))
    });
    let count = offsets.clone().count();
    let height = offsets.map(|own| own.dot(&normal)).sum::<f64>() / count as f64;
    (
        first + normal * if count > 3 { height } else { 0.0 },
        normal,
    )
}

impl Precision {
    /// What to state for some shells, each with what its own file stated, if it came from one. It
    /// is the finest of theirs, so that no detail is lost, but as much coarser as it takes for
    /// their faces to stay planar.
    pub fn keeping_faces<'a>(
        shells: impl IntoIterator<Item = (&'a Shell, Option<f64>)>,
        unit: f64,
    ) -> Self {
        let (mut finest, mut needed, mut whole) = (f64::INFINITY, 0.0, None::<Bounds>);
        for (shell, stated) in shells {
            let Some(bounds) = shell.bounds() else {
                continue;
            };
            let [least, most] = match stated.map(|_| Self::new(stated, unit)) {
                Some(own) => [own.thinness(), own.for_modelling(&bounds).length()],
                None => [shell.tolerance(); 2],
            };
            let polygons = shell
                .faces()
                .filter(|face| face.half_edges().nth(3).is_some());
            let warps = polygons.filter_map(|face: Face| Some(face.warp(&face.normal()?).0));
            let worst = warps.filter(|warp| *warp <= most).fold(0.0, f64::max);
            // The margin is the one that finishing keeps.
            needed = (2.0 * worst).min(most).max(needed);
            finest = finest.min(least);
            whole = Some(whole.map_or(bounds, |whole| whole.union(&bounds)));
        }
        let tolerance = whole.map(|whole| Tolerance::of_shape(&whole, Some(finest.max(needed))));
        Self::finest(tolerance.map(Tolerance::length), unit)
    }
}
