//! Union, difference and intersection.
//!
//! ```text
//! operands ─ flush ─ arrangement ─ finish ─ valid bodies
//! ```
//!
//! [`flush`] puts the faces of the tools onto the planes that they are meant to share,
//! [`crate::arrangement`] cuts and keeps by winding number, and [`crate::finish`] makes the faces
//! that changed valid. [`shortcuts`] stand in for the arrangement where a tool is a box or a prism.
//!
//! The tolerance decides what is flush, and what finishing joins. The arrangement knows nothing of
//! it: its signs are exact. Finishing may move a point by several tolerances, and the short cuts
//! also use fixed angles to tell which way a face points.
//!
//! - **Needs:** watertight operands that face outward. The result is sure to be valid only if they
//!   are.
//! - **Fails:** with an error from the arrangement, or a fault that finishing could not mend.
//! - **Cost:** for each batch of tools that are apart, cutting and finishing of the faces that they
//!   touch, and a glance at the rest.

mod blocks;
mod bodies;
mod films;
mod flush;
mod pierce;
mod shortcuts;

pub use bodies::Bodies;
pub(crate) use films::find_film;

use crate::arrangement::cutters::half_space;
use crate::draft::Sources;
use crate::error::{Result, require};
use crate::finish::{Contacts, Finished, Goal, Tangles, finish_draft, make_operand};
use crate::tolerance::Tolerance;
use crate::{BooleanOp, Bounds, Plane, Shell, Solid, arrangement};

impl Solid {
    /// Combines it with each of `others` in turn, and returns the bodies that result, which may be
    /// none.
    ///
    /// If the operands pass [`Self::check`], so does each body. One that would touch itself is cut
    /// through the contact, into several. Each face is a polygon with holes that has the
    /// [source](crate::Face::source) of the face it is part of. Passing many cutters at once is
    /// several times faster than one by one.
    ///
    /// Faces within `tolerance` of each other are taken to be flush. The bodies have this solid's
    /// [tolerance](Self::tolerance), or the given one if that is finer.
    ///
    /// # Errors
    /// If the tolerance is negative; or [`Error::Invalid`](crate::Error::Invalid), with the
    /// position, if there is no valid result.
    pub fn boolean<'a>(
        &self,
        op: BooleanOp,
        others: impl IntoIterator<Item = &'a Solid>,
        tolerance: f64,
    ) -> Result<Vec<Solid>> {
        require(
            tolerance >= 0.0 && tolerance.is_finite(),
            "a tolerance must be 0 or more",
        )?;
        let others: Vec<&Solid> = others.into_iter().collect();
        let added = others.iter().filter(|_| op == BooleanOp::Union);
        let bounds = added.fold(self.bounds(), |all, other| all.union(&other.bounds()));
        let shared = Tolerance::of_shape(&bounds, Some(self.tolerance().min(tolerance)));
        let boolean = Boolean {
            flush: tolerance.max(shared.length()),
            ..Boolean::new(op, shared, Contacts::Cut)
        };
        boolean
            .apply(
                self.clone().into(),
                others
                    .into_iter()
                    .map(|other| other.clone().into())
                    .collect(),
            )?
            .into_solids()
    }

    /// [`Self::boolean`] with one other solid, at this one's [tolerance](Self::tolerance).
    ///
    /// # Errors
    /// As for [`Self::boolean`].
    pub fn union(&self, other: &Solid) -> Result<Vec<Solid>> {
        self.boolean(BooleanOp::Union, [other], self.tolerance())
    }

    /// What is left when `other` is cut away; see [`Self::union`].
    ///
    /// # Errors
    /// As for [`Self::boolean`].
    pub fn difference(&self, other: &Solid) -> Result<Vec<Solid>> {
        self.boolean(BooleanOp::Difference, [other], self.tolerance())
    }

    /// What it has in common with `other`; see [`Self::union`].
    ///
    /// # Errors
    /// As for [`Self::boolean`].
    pub fn intersection(&self, other: &Solid) -> Result<Vec<Solid>> {
        self.boolean(BooleanOp::Intersection, [other], self.tolerance())
    }

    /// The bodies below a plane and those above it, closed with caps whose source is `u64::MAX`.
    ///
    /// # Errors
    /// As for [`Self::boolean`].
    pub fn split(&self, plane: &Plane) -> Result<(Vec<Solid>, Vec<Solid>)> {
        let mut above = Solid::try_from(half_space(plane, &self.bounds())?)?;
        above.map_sources(|_| u64::MAX);
        Ok((self.difference(&above)?, self.intersection(&above)?))
    }
}

/// An operation with all its lengths.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Boolean {
    op: BooleanOp,
    goal: Goal,
    /// Faces this near are made one plane.
    flush: f64,
    /// A difference takes away what it would leave thinner than this.
    film: f64,
}

impl Boolean {
    /// Faces within the tolerance are flush.
    pub fn new(op: BooleanOp, tolerance: Tolerance, contacts: Contacts) -> Self {
        let goal = Goal {
            tangles: Tangles::KeepPositive,
            ..Goal::new(tolerance, contacts)
        };
        Self {
            op,
            goal,
            flush: tolerance.length(),
            film: 0.0,
        }
    }

    /// With the tools of a difference grown where they would leave no more than `film`.
    pub fn clearing(self, film: f64) -> Self {
        Self {
            film: if self.op == BooleanOp::Difference {
                film
            } else {
                0.0
            },
            ..self
        }
    }

    /// Combines watertight, outward shells. A host that has this tolerance is trusted to be valid
    /// where it is not cut.
    ///
    /// # Errors
    /// If an operand is not watertight.
    pub fn apply(&self, mut host: Shell, mut tools: Vec<Shell>) -> Result<Finished> {
        if self.op == BooleanOp::Difference {
            let reach = host.bounds().unwrap_or(Bounds::EMPTY);
            tools.retain(|tool| {
                tool.bounds()
                    .is_some_and(|bounds| bounds.intersects(&reach))
            });
        }
        let is_trusted = Tolerance::new(host.tolerance()).is_like(self.goal.tolerance);
        flush::settle(&host, &mut tools, self.flush, self.film);
        if self.op == BooleanOp::Difference
            && let Some(rest) = shortcuts::subtract(&host, &mut tools, self.goal.tolerance)
        {
            host = rest;
        }
        self.arrange(host, is_trusted, tools)
    }

    /// The general path.
    fn arrange(
        &self,
        mut host: Shell,
        is_trusted: bool,
        mut tools: Vec<Shell>,
    ) -> Result<Finished> {
        let mut sources = Sources::default();
        sources.tag(&mut host, is_trusted);
        tools.iter_mut().for_each(|tool| sources.tag(tool, false));
        let is_arranged = !tools.is_empty();
        for (step, tool) in self.batches(tools).iter().enumerate() {
            if step > 0 {
                host = make_operand(host, self.goal);
            }
            host = arrangement::combine(host, self.op, tool)?;
        }
        Ok(Finished {
            is_arranged,
            ..finish_draft(host, &sources, self.goal)
        })
    }

    /// Joins tools whose boxes are apart, since one pass with many costs little more than one with
    /// one.
    fn batches(&self, tools: Vec<Shell>) -> Vec<Shell> {
        if self.op == BooleanOp::Intersection {
            return tools;
        }
        let mut batches = Vec::<(Vec<Bounds>, Vec<Shell>)>::new();
        for (bounds, tool) in tools
            .into_iter()
            .filter_map(|tool| Some((tool.bounds()?.grown(self.flush), tool)))
        {
            match batches
                .iter_mut()
                .find(|(boxes, _)| !boxes.iter().any(|other| other.intersects(&bounds)))
            {
                Some((boxes, shells)) => {
                    boxes.push(bounds);
                    shells.push(tool);
                }
                None => batches.push((vec![bounds], vec![tool])),
            }
        }
        let joined = |(_, mut shells): (_, Vec<Shell>)| {
            if shells.len() == 1 {
                shells.remove(0)
            } else {
                crate::shell::join(&shells, false)
            }
        };
        batches.into_iter().map(joined).collect()
    }
}
