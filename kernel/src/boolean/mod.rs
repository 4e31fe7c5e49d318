//! Union, difference and intersection, on `manifold-rust`.
//!
//! That crate is exact about its input, so faces that are flush but for rounding would leave skins of no thickness.
//! `flush` moves the operands by at most the tolerance so that they cannot. Most openings need none of that, and
//! take the short cuts in `blocks` and `pierce`.

mod blocks;
mod engine;
mod flush;
mod pierce;

use crate::error::{Error, Result, require};
use crate::geometry::tree::Tree;
use crate::measure::enclosed_volume;
use crate::{Bounds, Plane, Profile, Shell, Solid, Vector};

/// The default tolerance, as a share of the first operand's size.
const RELATIVE_TOLERANCE: f64 = 1e-8;

/// How to combine two solids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BooleanOp {
    /// What is in either.
    Union,
    /// What is in the first and not the second.
    Difference,
    /// What is in both.
    Intersection,
}

impl Solid {
    /// Combines it with each of `others` in turn, and returns the bodies that result, which may be none.
    ///
    /// Faces within `tolerance` of each other are taken to be flush. Each face of the result is a polygon with holes
    /// that has the [source](crate::Face::source) of the face it is part of. Passing many cutters at once is several
    /// times faster than one by one.
    ///
    /// # Errors
    /// If the tolerance is negative, or an operand is so invalid that there is no closed result. Operands whose faces
    /// cross each other give a closed result of no particular meaning.
    pub fn boolean<'a>(
        &self,
        op: BooleanOp,
        others: impl IntoIterator<Item = &'a Solid>,
        tolerance: f64,
    ) -> Result<Vec<Solid>> {
        require(tolerance >= 0.0 && tolerance.is_finite(), "a tolerance must be 0 or more")?;
        let others = others.into_iter().map(|other| other.clone().into()).collect();
        Solid::from_bodies(combine(self.clone().into(), op, others, tolerance)?)
    }

    /// [`Self::boolean`] with one other solid, at a tolerance of 1e-8 of this one's size.
    ///
    /// # Errors
    /// As for [`Self::boolean`].
    pub fn union(&self, other: &Solid) -> Result<Vec<Solid>> {
        self.boolean(BooleanOp::Union, [other], self.default_tolerance())
    }

    /// What is left when `other` is cut away; see [`Self::union`].
    ///
    /// # Errors
    /// As for [`Self::boolean`].
    pub fn difference(&self, other: &Solid) -> Result<Vec<Solid>> {
        self.boolean(BooleanOp::Difference, [other], self.default_tolerance())
    }

    /// What it has in common with `other`; see [`Self::union`].
    ///
    /// # Errors
    /// As for [`Self::boolean`].
    pub fn intersection(&self, other: &Solid) -> Result<Vec<Solid>> {
        self.boolean(BooleanOp::Intersection, [other], self.default_tolerance())
    }

    /// The bodies below a plane and those above it, closed with caps whose source is `u64::MAX`.
    ///
    /// # Errors
    /// As for [`Self::boolean`].
    pub fn split(&self, plane: &Plane) -> Result<(Vec<Solid>, Vec<Solid>)> {
        let mut above = half_space(plane, &self.bounds())?;
        above.map_sources(|_| u64::MAX);
        Ok((self.difference(&above)?, self.intersection(&above)?))
    }

    fn default_tolerance(&self) -> f64 {
        RELATIVE_TOLERANCE * self.bounds().size().norm()
    }
}

/// A box that stands for everything above the plane, as far as `near` can tell.
pub fn half_space(plane: &Plane, near: &Bounds) -> Result<Solid> {
    let (centre, reach) = (plane.project(near.center()), near.size().norm());
    let height = plane.signed_distance(near.center());
    let floor = plane.offset((height - reach).max(0.0));
    let square = Profile::rectangle(2.0 * reach, 2.0 * reach)?.translated(centre.coords)?;
    Solid::extrude(&square, Vector::z() * 2.0 * reach)?.transformed(&floor.frame())
}

/// Combines watertight, outward shells. The result is watertight too, and may have no faces.
pub fn combine(mut host: Shell, op: BooleanOp, mut others: Vec<Shell>, tolerance: f64) -> Result<Shell> {
    let Some(bounds) = host.bounds() else {
        return if op == BooleanOp::Union && !others.is_empty() {
            combine(others.remove(0), op, others, tolerance)
        } else {
            Ok(host)
        };
    };
    let tolerance = tolerance.max(8.0 * bounds.noise());
    let frame = flush::own_frame(&host);
    if let Some(inward) = frame.and_then(|frame| frame.try_inverse()) {
        others.iter_mut().chain([&mut host]).try_for_each(|shell| shell.transform(&inward))?;
    }
    host = if op == BooleanOp::Difference {
        subtract(host, others, tolerance)
    } else {
        in_general(host, op, others, tolerance)
    }?;
    frame.map_or(Ok(()), |frame| host.transform(&frame))?;
    if host.is_watertight() { Ok(host) } else { Err(Error::Boolean("its result is not closed".into())) }
}

fn subtract(mut host: Shell, mut tools: Vec<Shell>, tolerance: f64) -> Result<Shell> {
    if let Some((rest, used)) = blocks::subtract(&host, &tools, tolerance) {
        (host, tools) = (rest, tools.into_iter().zip(used).filter(|(_, used)| !used).map(|(tool, _)| tool).collect());
    }
    if tools.is_empty() {
        return Ok(host);
    }
    // Passages are cut last, so that the general method works on the simpler host.
    let (clean, others) = clean_cutters(&host, tools, tolerance);
    host = in_general(host, BooleanOp::Difference, others, tolerance)?;
    let (faces, mut others) = (pierce::Host::new(&host, tolerance), Vec::new());
    let passage = |tool: Shell| faces.passage(&tool).ok_or(tool).map_err(|tool| others.push(tool)).ok();
    let passages: Vec<_> = clean.into_iter().filter_map(passage).collect();
    if !passages.is_empty() {
        pierce::pierce(&mut host, &passages);
    }
    in_general(host, BooleanOp::Difference, others, tolerance)
}

/// The tools that go clean through the host and keep clear of all others, and the rest.
fn clean_cutters(host: &Shell, tools: Vec<Shell>, tolerance: f64) -> (Vec<Shell>, Vec<Shell>) {
    let boxes: Vec<Bounds> = tools.iter().map(|tool| tool.bounds().unwrap_or(Bounds::EMPTY).grown(tolerance)).collect();
    let (tree, faces, mut place) = (Tree::new(boxes.len(), |i| boxes[i]), pierce::Host::new(host, tolerance), 0);
    tools.into_iter().partition(|tool| {
        let mut is_alone = true;
        tree.overlapping(&boxes[place], |other| is_alone &= other == place);
        place += 1;
        is_alone && faces.passage(tool).is_some()
    })
}

fn in_general(mut host: Shell, op: BooleanOp, tools: Vec<Shell>, tolerance: f64) -> Result<Shell> {
    for mut tool in batches(tools, &host, op, tolerance) {
        let mut growth = flush::settle(&mut host, &mut tool, op, tolerance);
        let mut result = engine::run(&host, &tool, op)?;
        if flush::has_skin(&result) {
            growth = flush::push_all_faces(&host, &mut tool, op, tolerance);
            result = engine::run(&host, &tool, op)?;
        }
        host = result;
        tidy(&mut host, growth, tolerance);
        if !host.is_watertight() {
            host = crate::repair::unglued(&host);
        }
    }
    Ok(host)
}

/// Joins tools whose boxes are apart, since one pass with many costs little more than one with one.
fn batches(tools: Vec<Shell>, host: &Shell, op: BooleanOp, tolerance: f64) -> Vec<Shell> {
    if op == BooleanOp::Intersection {
        return tools;
    }
    let mut batches = Vec::<(Vec<Bounds>, Vec<Shell>)>::new();
    let reach = host.bounds();
    for (bounds, tool) in tools.into_iter().filter_map(|tool| Some((tool.bounds()?.grown(2.0 * tolerance), tool))) {
        if op == BooleanOp::Difference && !reach.is_some_and(|reach| reach.intersects(&bounds)) {
            continue;
        }
        match batches.iter_mut().find(|(boxes, _)| !boxes.iter().any(|other| other.intersects(&bounds))) {
            Some((boxes, shells)) => {
                boxes.push(bounds);
                shells.push(tool);
            }
            None => batches.push((vec![bounds], vec![tool])),
        }
    }
    let joined = |(_, mut shells): (_, Vec<Shell>)| {
        if shells.len() == 1 { shells.remove(0) } else { crate::shell::join(&shells, false) }
    };
    batches.into_iter().map(joined).collect()
}

/// Removes the steps that growing a tool left, vertices on straight edges, and crumbs with no thickness.
fn tidy(shell: &mut Shell, growth: f64, tolerance: f64) {
    let negligible = (8.0 * growth).max(tolerance / 100.0).max(8.0 * shell.noise());
    if shell.edges().any(|edge| edge.length() < negligible) {
        let mut smoothed = shell.clone();
        crate::repair::remove_repeated_points(&mut smoothed, negligible);
        if smoothed.is_watertight() {
            *shell = smoothed;
        }
    }
    crate::merge::dissolve_straight_vertices(shell, negligible);
    let parts = shell.components();
    let is_solid = |faces: &&Vec<crate::Face>| {
        2.0 * enclosed_volume(faces.iter().copied()).abs()
            > 0.5 * tolerance * faces.iter().map(|face| face.area()).sum::<f64>()
    };
    if !parts.iter().all(|faces| is_solid(&faces)) {
        *shell = Shell::of_faces(parts.iter().filter(is_solid).flatten().copied());
    }
}
