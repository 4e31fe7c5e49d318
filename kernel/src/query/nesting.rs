//! Which closed surfaces lie inside which.
//!
//! A few corners of each are tested against the larger ones whose boxes hold it, smallest first.
//!
//! - **Needs:** closed surfaces that do not cross. They may touch.
//! - **Fails:** by giving no parent to a surface that crosses another.
//! - **Cost:** O(n), and O(n log n) for each surface that is tested against.

use std::cell::OnceCell;

use super::{Containment, SpatialIndex};
use crate::geometry::tree::Tree;
use crate::measure::{area_and_volume, measures};
use crate::tolerance::ratio;
use crate::{Bounds, Face, Shell};

/// How many corners of a part are tested. Parts are taken not to cross, so a few are enough.
const PROBES: usize = 16;

pub(crate) struct Nesting {
    /// The area and the signed volume of each part.
    pub areas: Vec<f64>,
    pub volumes: Vec<f64>,
    /// The smallest part around each, whichever way either faces.
    pub parents: Vec<Option<usize>>,
}

impl Nesting {
    pub fn of<S: AsRef<Shell>>(parts: &[S]) -> Self {
        if let [only] = parts {
            let (area, volume) = measures(only.as_ref());
            return Self {
                areas: vec![area],
                volumes: vec![volume],
                parents: vec![None],
            };
        }
        Self::of_faces(
            &parts
                .iter()
                .map(|part| part.as_ref().faces().collect())
                .collect::<Vec<_>>(),
        )
    }

    pub fn of_faces(parts: &[Vec<Face>]) -> Self {
        let (areas, volumes): (Vec<f64>, Vec<f64>) =
            parts.iter().map(|part| area_and_volume(part)).unzip();
        if parts.len() < 2 {
            return Self {
                parents: vec![None; parts.len()],
                areas,
                volumes,
            };
        }
        let boxes: Vec<Bounds> = parts
            .iter()
            .map(|part| Bounds::around(part.iter().flat_map(|f| f.points())))
            .collect();
        let tree = Tree::new(parts.len(), |i| boxes[i]);
        let indices = vec![OnceCell::new(); parts.len()];
        let encloses = |outer: usize, inner: usize| {
            let index = indices[outer]
                .get_or_init(|| SpatialIndex::of_faces(parts[outer].iter().map(|face| (0, *face))));
            let faces = parts[inner]
                .iter()
                .step_by(parts[inner].len().div_ceil(PROBES).max(1));
            let probes: Vec<Containment> = (faces.flat_map(|face| face.points().take(3)))
                .map(|point| index.classify_within(point, ratio::SAME * boxes[outer].size().amax()))
                .collect();
            probes.contains(&Containment::Inside) && !probes.contains(&Containment::Outside)
        };
        let parent = |inner: usize| {
            let mut larger = Vec::new();
            tree.overlapping(&boxes[inner], |i| {
                if volumes[i].abs() > volumes[inner].abs()
                    && boxes[i].grown(boxes[i].noise()).encloses(&boxes[inner])
                {
                    larger.push(i);
                }
            });
            larger.sort_by(|&a, &b| {
                volumes[a]
                    .abs()
                    .total_cmp(&volumes[b].abs())
                    .then(a.cmp(&b))
            });
            larger.into_iter().find(|&outer| encloses(outer, inner))
        };
        Self {
            parents: (0..parts.len()).map(parent).collect(),
            areas,
            volumes,
        }
    }

    /// The parts around one, from the inside out.
    pub fn ancestors(&self, part: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.parents[part], |&outer| self.parents[outer])
    }
}
