//! Images, and where they lie on faces.

use std::sync::Arc;

use brepsmith_kernel::internal::math::ratio;
use brepsmith_kernel::{Point, Vector};
use nalgebra::{Matrix2, Matrix2x3, Vector2};

use crate::collections::Map;

/// A place in an image, from (0, 0) at its top left to (1, 1).
pub(crate) type Uv = Vector2<f64>;

/// By source, in the unit of the shell.
pub(crate) type Texturing = Map<u64, TexturedFace>;

#[derive(Clone)]
pub(crate) struct TexturedFace {
    /// The id of its IfcSurfaceTexture.
    pub texture: u64,
    pub corners: Box<[(Point, Uv)]>,
}

pub(crate) struct Texture {
    pub image: Arc<Image>,
    /// Whether it repeats across, and down.
    pub repeats: [bool; 2],
}

/// A file of one of the two formats that glTF allows.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Image {
    pub bytes: Vec<u8>,
    pub media_type: &'static str,
    pub has_alpha: bool,
}

impl Image {
    /// `None` unless it is PNG or JPEG.
    pub fn new(bytes: Vec<u8>) -> Option<Self> {
        let (media_type, has_alpha) = if bytes.starts_with(b"\xff\xd8\xff") {
            ("image/jpeg", false)
        } else {
            let header = png::Decoder::new(std::io::Cursor::new(&bytes)).read_info();
            let header = header.ok()?;
            let has_channel = header.info().color_type.samples() % 2 == 0;
            ("image/png", has_channel || header.info().trns.is_some())
        };
        Some(Self {
            bytes,
            media_type,
            has_alpha,
        })
    }
}

/// Gives the place in the image of any point of a face, since a cut leaves it with new corners.
pub(crate) struct Unwrapping {
    /// In the order of their [`rank`]s.
    corners: Vec<(Point, Uv)>,
    /// A corner, and how the place changes from there, by the widest triangle that was found.
    start: (Point, Uv),
    gradient: Matrix2x3<f64>,
    /// A point that is this near to a corner is that corner, rounded.
    reach: f64,
}

/// How far a point lies along a direction that no edge is likely to be square to.
fn rank(point: &Point) -> f64 {
    point
        .coords
        .dot(&Vector::new(1.0, 2f64.sqrt(), 3f64.sqrt()))
}

impl Unwrapping {
    /// `None` for a face with no corner.
    pub fn of(face: &TexturedFace) -> Option<Self> {
        let start = *face.corners.first()?;
        let furthest = |measure: &dyn Fn(Vector) -> f64| {
            let steps = face
                .corners
                .iter()
                .map(|own| (own.0 - start.0, own.1 - start.1));
            steps.max_by(|a, b| measure(a.0).total_cmp(&measure(b.0)))
        };
        let along = furthest(&|step| step.norm_squared())?;
        let across = furthest(&|step| step.cross(&along.0).norm_squared())?;
        let sides = Matrix2x3::from_rows(&[along.0.transpose(), across.0.transpose()]);
        let inverse = (sides * sides.transpose()).try_inverse();
        let mut corners = face.corners.to_vec();
        corners.sort_by(|a, b| rank(&a.0).total_cmp(&rank(&b.0)));
        Some(Self {
            corners,
            start,
            gradient: Matrix2::from_columns(&[along.1, across.1])
                * inverse.unwrap_or_default()
                * sides,
            reach: along.0.norm() * ratio::TYPED,
        })
    }

    pub fn at(&self, point: Point) -> Uv {
        let next = self
            .corners
            .partition_point(|own| rank(&own.0) < rank(&point));
        let beside = self.corners.iter().skip(next.saturating_sub(1)).take(2);
        let nearest = beside
            .map(|(corner, uv)| ((corner - point).norm(), uv))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        match nearest {
            Some((distance, uv)) if distance <= self.reach => *uv,
            _ => self.start.1 + self.gradient * (point - self.start.0),
        }
    }
}
