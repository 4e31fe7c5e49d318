//! Offsets of solids and of one [`face`], and hollows.
//!
//! The layer within a distance of a surface is a union of plain [`pieces`], one for each face and
//! for each edge and corner that opens up. An offset adds that layer to the solid or takes it away,
//! and a hollow keeps what the solid has of it. So parts that run into each other or vanish need no
//! case of their own. [`convex`] builds the same faces directly where nothing can collide.
//!
//! - **Needs:** a valid solid, which is tested: on a tangle the exact engine could take minutes.
//! - **Fails:** with the nearest face, if the result cannot be made valid.
//! - **Cost:** a boolean for each piece, O(n log² n) as a rule, on all threads. O(n log n) for a
//!   convex solid.

mod convex;
mod face;
mod normals;
mod pieces;

use normals::Normals;

use crate::collections::Set;
use crate::draft::Sources;
use crate::error::{Error, Result, require};
use crate::finish::{Contacts, Goal, Tangles, finish_draft};
use crate::geometry::checked;
use crate::tolerance::Tolerance;
use crate::{BooleanOp, Face, FaceKey, Resolution, Shell, Solid, arrangement};

impl Solid {
    /// The bodies within `distance` of it; or, if that is negative, what is further than that from
    /// its outside, which may be nothing. Edges and corners that open up are round, and have the
    /// source of a face there.
    ///
    /// # Errors
    /// If the distance is not finite, or the round parts need too many samples; or
    /// [`Error::AtFace`] if it fails [`Self::check`], or there is no valid result.
    pub fn offset(&self, distance: f64, resolution: &Resolution) -> Result<Vec<Solid>> {
        require(distance.is_finite(), "a distance must be finite")?;
        self.require_valid()?;
        if distance.abs() <= self.tolerance() {
            return Ok(vec![self.clone()]);
        }
        if 2.0 * distance + self.bounds().size().min() <= 0.0 {
            return Ok(Vec::new());
        }
        let op = if distance > 0.0 {
            BooleanOp::Union
        } else {
            BooleanOp::Difference
        };
        self.with_layer(op, distance, [], resolution)
    }

    /// The wall that is left when all is taken out that is further than `thickness` from its faces.
    /// The `open` faces get no wall, so the cavity comes out through them. What is too thin for a
    /// cavity stays solid.
    ///
    /// # Errors
    /// Unless the thickness is positive and the open faces are its own; or as for [`Self::offset`].
    pub fn hollowed<'a>(
        &self,
        thickness: f64,
        open: impl IntoIterator<Item = Face<'a>>,
        resolution: &Resolution,
    ) -> Result<Vec<Solid>> {
        require(
            thickness > self.tolerance() && thickness.is_finite(),
            "a thickness must be finite, and more than the solid's tolerance",
        )?;
        let mut open = open.into_iter().peekable();
        if open.peek().is_none() {
            let cavities = self.offset(-thickness, resolution)?;
            return self.boolean(BooleanOp::Difference, &cavities, self.tolerance());
        }
        self.require_valid()?;
        let thickness = thickness.min(2.0 * self.bounds().size().norm());
        self.with_layer(BooleanOp::Intersection, -thickness, open, resolution)
    }

    /// Combines it with the layer on one side of the faces that are not `open`.
    fn with_layer<'a>(
        &self,
        op: BooleanOp,
        distance: f64,
        open: impl IntoIterator<Item = Face<'a>>,
        resolution: &Resolution,
    ) -> Result<Vec<Solid>> {
        let bounds = self.bounds().grown(distance.max(0.0));
        checked(bounds.min).and(checked(bounds.max))?;
        let tolerance = Tolerance::of_shape(&bounds, Some(self.tolerance()));
        let (mut host, mut sources) = (Shell::from(self.clone()), Sources::default());
        let open: Set<FaceKey> = host.own_faces(open)?;
        if open.len() == host.faces.len() {
            return Ok(Vec::new());
        }
        sources.tag(&mut host, false);
        let step = resolution.step(distance)?;
        let direct = open
            .is_empty()
            .then(|| convex::offset(&host, distance, step, tolerance));
        let draft = direct.flatten().map(Ok).unwrap_or_else(|| {
            // An inward offset is an outward one of the space around the solid.
            let mut side = host.clone();
            if distance < 0.0 {
                side.reverse();
            }
            let pieces = pieces::of(&side, &Normals::of(&side), &open, distance.abs(), step);
            arrangement::combine_heap(&host, op, &pieces)
        });
        let goal = Goal {
            tangles: Tangles::KeepPositive,
            ..Goal::new(tolerance, Contacts::Cut)
        };
        let solids = draft.and_then(|draft| finish_draft(draft, &sources, goal).into_solids());
        solids.map_err(|error| match error {
            Error::Invalid { at, .. } => self.error_near(at, "has no valid offset"),
            other => other,
        })
    }
}
