//! A shape as valid bodies at one precision, in the little memory that index lists take.

use brepsmith_kernel::internal::body::{Body, BodyKind, Facets, Precision};
use brepsmith_kernel::internal::math::ratio;
use brepsmith_kernel::internal::soup::Soup;
use brepsmith_kernel::{Bounds, Error, Shell, Transform, Vector};
use nalgebra::Translation3;
use rayon::prelude::*;

use crate::Unit;
use crate::mesh::write::facets::Departure;
use crate::scene::{Painted, Painting, Piece, Place};

/// Whose the faces of a shape are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Faces {
    /// Those of a mesh file, which merge where they are coplanar.
    Mesh,
    /// Those of items, each of which may be several pieces.
    Items,
    /// Those of bodies that were built in code, one in each piece.
    Bodies,
}

/// Bodies with one painting.
pub(super) struct Item {
    pub bodies: Vec<Body<Soup>>,
    pub painting: Painting,
}

pub(crate) struct Brep {
    pub(super) items: Vec<Item>,
    pub(super) precision: Precision,
    /// What its points count from. Readers lose the detail of a shape that is far from its origin.
    pub(super) origin: Vector,
    /// Whether some face has no colour, and so takes that of an instance.
    pub(super) takes_paint: bool,
    pub(super) departures: Vec<Departure>,
}

impl Brep {
    pub fn new(pieces: &[Piece], faces: Faces, unit: Unit) -> Self {
        let boxes = pieces.iter().filter_map(|piece| piece.shell.bounds());
        let whole = boxes.reduce(|a, b| a.union(&b));
        let precision = match faces {
            Faces::Mesh => Precision::of_meshes(whole.as_slice(), unit.metres()),
            _ => {
                let stated = pieces
                    .iter()
                    .map(|own| (&*own.shell, own.provenance.precision));
                Precision::keeping_faces(stated, unit.metres())
            }
        };
        let place = Place {
            unit: Some(unit),
            ..Place::default()
        };
        let origin = whole.and_then(|whole| place.far_origin(&whole));
        let items = pieces.chunk_by(|a, b| a.item == b.item && faces != Faces::Bodies);
        let mut items = Vec::from_iter(items.map(|own| Painted::of_pieces(own.iter().cloned())));
        if let Some(by) = origin {
            let shift = nalgebra::convert(Translation3::from(-by));
            for shell in items.iter_mut().flat_map(|item| &mut item.shells) {
                // It cannot fail: each point comes nearer to the origin.
                _ = shell.transform(&shift);
            }
        }
        Self {
            origin: origin.unwrap_or_default(),
            ..Self::faceted(items, precision, faces == Faces::Mesh)
        }
    }

    fn faceted(items: Vec<Painted>, precision: Precision, merge: bool) -> Self {
        let facet = |Painted { shells, painting }| {
            let varies = painting.corners.is_some();
            let painting = match varies {
                true => Painting::default(),
                false => Painting {
                    texturing: None,
                    ..painting
                },
            };
            let alike = |a, b| painting.of(a) == painting.of(b);
            let facets = Facets::manifold(&shells, precision, merge.then_some(&alike));
            let is_open = facets.bodies.iter().any(|own| own.kind != BodyKind::Solid);
            let kept = facets.bodies.iter().flat_map(Body::iter).map(Shell::area);
            let lost = 1.0 - kept.sum::<f64>() / shells.iter().map(Shell::area).sum::<f64>();
            let is_lost = lost > ratio::PIXEL && facets.untangled.is_none();
            let departures = [
                Departure::of(&facets),
                is_lost.then_some(Departure::Lost(lost)),
                varies.then_some(Departure::CornerColours),
                is_open.then_some(Departure::Surface),
            ];
            let shells = facets.bodies.iter().flat_map(Body::iter);
            let mut faces = shells.flat_map(Shell::faces);
            let takes_paint = faces.any(|face| painting.of(face.source()).is_none());
            let bodies = facets.bodies.iter().map(packed).collect();
            ((Item { bodies, painting }, takes_paint), departures)
        };
        let ((items, takes_paint), departures): ((_, Vec<bool>), Vec<_>) =
            items.into_par_iter().map(facet).collect();
        Self {
            items,
            precision,
            origin: Vector::zeros(),
            takes_paint: takes_paint.contains(&true),
            departures: departures.into_iter().flatten().flatten().collect(),
        }
    }

    /// A copy under a linear map. It is faceted anew, since a stretch can warp a face and a
    /// squeeze can close a gap.
    pub(super) fn deformed(&self, linear: &Transform) -> Result<Self, Error> {
        let mut items = Vec::new();
        for (body, painting) in self.bodies() {
            let mut shells = Vec::from_iter(body.shells.iter().map(|(soup, _)| soup.stitch()));
            for shell in &mut shells {
                shell.set_tolerance(self.precision.length())?;
                shell.transform(linear)?;
            }
            let painting = painting.clone();
            items.push(Painted { shells, painting });
        }
        let shells = items.iter().flat_map(|item| &item.shells);
        let stated = shells.map(|shell| (shell, Some(shell.tolerance())));
        let precision = Precision::keeping_faces(stated, self.precision.unit());
        let mut copy = Self::faceted(items, precision, false);
        copy.departures
            .extend(self.departures.iter().filter_map(|own| match *own {
                Departure::Untangled(at) => Some(Departure::Untangled(linear * at)),
                Departure::Lost(_) | Departure::CornerColours => Some(*own),
                Departure::Invalid(..) | Departure::Surface => None,
            }));
        Ok(copy)
    }

    /// What stands for a copy that could not be made.
    pub(super) fn emptied(&self) -> Self {
        Self::faceted(Vec::new(), self.precision, false)
    }

    pub(super) fn bodies(&self) -> impl Iterator<Item = (&Body<Soup>, &Painting)> + Clone {
        let items = self.items.iter();
        items.flat_map(|item| item.bodies.iter().map(|body| (body, &item.painting)))
    }

    pub fn is_empty(&self) -> bool {
        self.bodies().next().is_none()
    }

    pub fn box_at(&self, transform: &Transform) -> Option<Bounds> {
        let shells = self.bodies().flat_map(|(body, _)| &body.shells);
        let points = shells.flat_map(|(soup, _)| &soup.points);
        Bounds::from_points(points.map(|point| transform * (point + self.origin)))
    }
}

fn packed(body: &Body) -> Body<Soup> {
    let shells = body.shells.iter();
    Body {
        kind: body.kind,
        shells: shells
            .map(|(own, closure)| (own.into(), *closure))
            .collect(),
    }
}
