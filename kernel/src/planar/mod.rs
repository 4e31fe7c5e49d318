//! Booleans and offsets of profiles and sections, and the silhouette of a solid.
//!
//! Each ends in an [overlay](crate::geometry::overlay) of rings by their winding numbers. Sides
//! within the tolerance of each other are first made to share their corners, so flush ones leave no
//! crack.
//!
//! - **Needs:** profiles whose own rings do not cross.
//! - **Fails:** with the rule and a point, if they do.
//! - **Cost:** O((n + k) log n) for n sides and k crossings.

pub(crate) mod contacts;
mod cover;
mod offset;
mod silhouette;

use std::slice;

use contacts::Contacts;
pub(crate) use cover::profiles;
use cover::{tidied, tolerance_of};
use offset::Corners;

use crate::error::{Error, Result};
use crate::geometry::overlay::{self, OverlayRule, Region};
use crate::{Profile, Resolution, Rule, Section};

impl Profile {
    /// The regions within `distance` of it; or, if that is negative, those further than that from
    /// its outside. Corners that open up are round.
    ///
    /// # Errors
    /// If its rings cross, the distance is not finite, or the arcs need too many samples.
    pub fn offset(&self, distance: f64, resolution: &Resolution) -> Result<Vec<Profile>> {
        offset(slice::from_ref(self), distance, Corners::Round(resolution))
    }

    /// As [`Self::offset`], with the sides extended to meet. A corner sharper than 23° is cut off
    /// at five times the distance.
    ///
    /// # Errors
    /// If its rings cross, or the distance is not finite.
    pub fn offset_mitred(&self, distance: f64) -> Result<Vec<Profile>> {
        offset(slice::from_ref(self), distance, Corners::Mitred)
    }

    /// The regions that are in it or in any of `others`.
    ///
    /// # Errors
    /// If the rings of an operand cross.
    pub fn union<'a>(&self, others: impl IntoIterator<Item = &'a Profile>) -> Result<Vec<Profile>> {
        combine(slice::from_ref(self), OverlayRule::Union, others)
    }

    /// The regions that are in it and in none of `others`.
    ///
    /// # Errors
    /// As for [`Self::union`].
    pub fn difference<'a>(
        &self,
        others: impl IntoIterator<Item = &'a Profile>,
    ) -> Result<Vec<Profile>> {
        combine(slice::from_ref(self), OverlayRule::Difference, others)
    }

    /// The regions that it has in common with all `others`.
    ///
    /// # Errors
    /// As for [`Self::union`].
    pub fn intersection<'a>(
        &self,
        others: impl IntoIterator<Item = &'a Profile>,
    ) -> Result<Vec<Profile>> {
        let common = |rest: Vec<Profile>, other| combine(&rest, OverlayRule::Intersect, [other]);
        others.into_iter().try_fold(vec![self.clone()], common)
    }
}

/// These take all its regions as one shape, in the plane's own coordinates, and keep its open paths
/// as they are. They fail as the methods of [`Profile`] do.
impl Section {
    /// The section that consists of some regions of a plane.
    pub fn new(plane: crate::Plane, regions: impl IntoIterator<Item = Profile>) -> Self {
        Self {
            plane,
            regions: regions.into_iter().collect(),
            open_paths: Vec::new(),
        }
    }

    /// See [`Profile::offset`].
    pub fn offset(&self, distance: f64, resolution: &Resolution) -> Result<Self> {
        self.with(offset(&self.regions, distance, Corners::Round(resolution)))
    }

    /// See [`Profile::offset_mitred`].
    pub fn offset_mitred(&self, distance: f64) -> Result<Self> {
        self.with(offset(&self.regions, distance, Corners::Mitred))
    }

    /// See [`Profile::union`]. For another section, give its [`Self::regions`].
    pub fn union<'a>(&self, others: impl IntoIterator<Item = &'a Profile>) -> Result<Self> {
        self.with(combine(&self.regions, OverlayRule::Union, others))
    }

    /// See [`Profile::difference`].
    pub fn difference<'a>(&self, others: impl IntoIterator<Item = &'a Profile>) -> Result<Self> {
        self.with(combine(&self.regions, OverlayRule::Difference, others))
    }

    /// What is both in it and in some of `others`.
    pub fn intersection<'a>(&self, others: impl IntoIterator<Item = &'a Profile>) -> Result<Self> {
        self.with(combine(&self.regions, OverlayRule::Intersect, others))
    }

    fn with(&self, regions: Result<Vec<Profile>>) -> Result<Self> {
        Ok(Self {
            plane: self.plane,
            regions: regions?,
            open_paths: self.open_paths.clone(),
        })
    }
}

fn combine<'a>(
    subject: &[Profile],
    rule: OverlayRule,
    tools: impl IntoIterator<Item = &'a Profile>,
) -> Result<Vec<Profile>> {
    let mut operands: Vec<&Profile> = subject.iter().collect();
    tools.into_iter().for_each(|tool| operands.push(tool));
    let (regions, tolerance) = flush_regions(&operands)?;
    let (subject, tools) = regions.split_at(subject.len());
    Ok(tidied(overlay::boolean(subject, rule, tools), tolerance))
}

fn offset(subject: &[Profile], distance: f64, corners: Corners) -> Result<Vec<Profile>> {
    // The side that two regions share is no border to shrink from.
    offset::of(combine(subject, OverlayRule::Union, [])?, distance, corners)
}

/// The rings of each operand, sharing their corners where they touch, and the tolerance of them
/// all.
fn flush_regions(operands: &[&Profile]) -> Result<(Vec<Region>, f64)> {
    let owned = operands.iter().enumerate();
    let (owners, rings): (Vec<usize>, Region) = owned
        .flat_map(|(i, operand)| operand.rings.iter().map(move |ring| (i, ring.clone())))
        .unzip();
    let tolerance = tolerance_of(&rings);
    let contacts = Contacts::new(&rings, tolerance, |_| true);
    if let Some(([a, b], at)) = contacts
        .overlaps()
        .find(|([a, b], _)| owners[*a] == owners[*b])
    {
        let rule = if a == b {
            Rule::SelfIntersectingLoop
        } else {
            Rule::MisplacedHole
        };
        return Err(Error::Invalid { rule, at });
    }
    let mut regions = vec![Region::new(); operands.len()];
    for (ring, owner) in contacts.snapped().into_iter().zip(owners) {
        regions[owner].push(ring);
    }
    Ok((regions, tolerance))
}
