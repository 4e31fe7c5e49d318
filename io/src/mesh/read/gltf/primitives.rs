//! The triangles of a primitive, and the objects that they belong to.

use std::ops::Range;

use brepsmith_kernel::Point;
use brepsmith_kernel::internal::math::checked;
use brepsmith_kernel::internal::soup::Soup;
use serde_json::Value;

use super::pose::Pose;
use super::{Asset, broken, elements, extensions, index};
use crate::error::Result;
use crate::mesh::read::{Object, add_strip};
use crate::scene::{Paint, Rgba};

/// The points of a primitive in the world. The next one of its mesh often has the same.
#[derive(Default)]
pub(super) struct Points<'a> {
    of: Option<[&'a Value; 2]>,
    all: Vec<Point>,
    is_mirrored: bool,
    /// For each, the last object that it was added to, and its index there.
    added: Vec<Option<(usize, u32)>>,
}

pub(super) struct Triangles {
    corners: Vec<[u32; 3]>,
    paint: Option<Paint>,
    /// The colour of each point.
    tints: Option<Vec<Rgba>>,
}

impl Asset<'_> {
    /// Its triangles, as indices in `points`, and what else it has, which is not read.
    pub(super) fn primitive<'a>(
        &self,
        primitive: &'a Value,
        pose: &Pose,
        points: &mut Points<'a>,
    ) -> Result<(Option<Triangles>, Option<&'static str>)> {
        let mode = index(&primitive["mode"]).unwrap_or(4);
        let positions = match (mode, index(&primitive["attributes"]["POSITION"])) {
            // As brepsmith writes them, they only repeat sides of the triangles.
            (1, _) if primitive["extras"]["edges"] == true => return Ok((None, None)),
            (..=3, _) => return Ok((None, Some("points or lines"))),
            (7.., _) => return Ok((None, Some("primitives of an unknown mode"))),
            (_, None) => return Ok((None, Some("primitives with no positions"))),
            (_, Some(positions)) => positions,
        };
        extensions::require_plain(primitive, &self.json["accessors"][positions])?;
        let of = Some([&primitive["attributes"], &primitive["targets"]]);
        if points.of != of {
            let (all, is_mirrored) = self.posed(primitive, positions, pose)?;
            all.iter()
                .try_for_each(|own| checked(*own).map(drop))
                .map_err(broken)?;
            *points = Points {
                of,
                added: vec![None; all.len()],
                all,
                is_mirrored,
            };
        }
        let count = points.all.len();
        let indices = match index(&primitive["indices"]) {
            Some(indices) => self.accessor(indices, 1)?,
            None => (0..count).map(|i| i as f64).collect(),
        };
        if !indices
            .iter()
            .all(|index| (0.0..count as f64).contains(index))
        {
            return Err(broken("an index is out of range"));
        }
        let indices: Vec<u32> = indices.into_iter().map(|index| index as u32).collect();
        let corners = match mode {
            4 => indices.as_chunks().0.to_vec(),
            5 => {
                let mut faces = Soup::default();
                add_strip(&mut faces, indices.iter().copied());
                faces.corners().as_chunks().0.to_vec()
            }
            _ => indices
                .windows(2)
                .skip(1)
                .map(|side| [indices[0], side[0], side[1]])
                .collect(),
        };
        let (paint, tints) = self.colours(primitive, count);
        let has_spare = mode == 4 && !indices.len().is_multiple_of(3);
        Ok((
            Some(Triangles {
                corners,
                paint,
                tints,
            }),
            has_spare.then_some("corners that make no whole triangle"),
        ))
    }
}

impl Triangles {
    /// The node and the triangles of each product that brepsmith merged into a primitive; or else
    /// all of them, with none.
    pub fn owners(&self, primitive: &Value) -> Vec<(Option<usize>, Range<usize>)> {
        let (extras, count) = (&primitive["extras"], self.corners.len());
        let stated = || {
            let nodes = elements(&extras["nodes"]).iter().map(index);
            let mut starts: Vec<usize> = elements(&extras["starts"])
                .iter()
                .map(index)
                .collect::<Option<_>>()?;
            let is_whole = starts.len() == nodes.len() && starts.first() == Some(&0);
            starts.push(count);
            let ranges = starts.windows(2).map(|ends| ends[0]..ends[1]);
            (is_whole && starts.is_sorted()).then(|| nodes.zip(ranges).collect())
        };
        stated().unwrap_or_else(|| vec![(None, 0..count)])
    }

    /// Adds some of them to the object with a number.
    pub fn add_to(
        &self,
        (number, object): (usize, &mut Object),
        range: Range<usize>,
        points: &mut Points,
    ) {
        let Object { soup, colours, .. } = object;
        for triangle in &self.corners[range] {
            let (source, corners) = (soup.face_count() as u64, triangle.map(|own| own as usize));
            match (&self.tints, self.paint) {
                (Some(tints), _) => colours.add_corners(
                    source,
                    corners.map(|i| (points.all[i], tints[i])).into_iter(),
                ),
                (None, Some(paint)) => colours.add_face(source, paint),
                (None, None) => {}
            }
            let [a, b, c] = corners.map(|i| match points.added[i] {
                Some((owner, index)) if owner == number => index,
                _ => {
                    points.added[i]
                        .insert((number, soup.add_point(points.all[i])))
                        .1
                }
            });
            soup.add_face(
                if points.is_mirrored {
                    [a, c, b]
                } else {
                    [a, b, c]
                },
                source,
            );
        }
    }
}
