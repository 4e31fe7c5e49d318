//! The colours that mesh files give to faces and to their corners.

use std::path::Path;
use std::sync::Arc;

use brepsmith_kernel::Point;

use super::text::{Words, parse};
use crate::ReadOptions;
use crate::collections::Map;
use crate::input::beside;
use crate::scene::{Corners, Paint, Painting, Rgba, mean};

/// The colours of an object's faces, by source, as they are read.
#[derive(Default)]
pub(super) struct Colours {
    faces: Vec<(u64, Paint)>,
    /// Of the faces whose corners differ.
    corners: Corners,
}

impl Colours {
    pub fn add_face(&mut self, source: u64, paint: Paint) {
        // It is what a face with no colour was written with.
        self.faces
            .extend((paint.rgba != Paint::PLAIN.rgba).then_some((source, paint)));
    }

    /// For a face with a colour at each corner. Formats that have none there get their mean.
    pub fn add_corners(
        &mut self,
        source: u64,
        corners: impl Iterator<Item = (Point, Rgba)> + Clone,
    ) {
        let colour = mean(corners.clone().map(|(_, colour)| (1.0, colour)));
        if corners.clone().any(|(_, own)| own != colour) {
            self.corners.insert(source, corners.collect());
        }
        self.add_face(source, Paint::of(colour));
    }

    /// Adds those of another object, whose sources are now greater by an offset.
    pub fn append(&mut self, other: Self, offset: u64) {
        self.faces.extend(
            other
                .faces
                .into_iter()
                .map(|(source, paint)| (source + offset, paint)),
        );
        self.corners.extend(
            other
                .corners
                .into_iter()
                .map(|(source, own)| (source + offset, own)),
        );
    }

    /// For an object with so many faces.
    pub fn into_painting(self, count: usize) -> Painting {
        let is_uniform =
            self.faces.len() == count && self.faces.windows(2).all(|pair| pair[0].1 == pair[1].1);
        Painting {
            base: self
                .faces
                .first()
                .map(|(_, paint)| *paint)
                .filter(|_| is_uniform),
            by_source: self.faces.into_iter().filter(|_| !is_uniform).collect(),
            corners: (!self.corners.is_empty()).then(|| Arc::new(self.corners)),
            texturing: None,
        }
    }
}

/// Three channels and perhaps the opacity, each from 0 to `full`.
pub(super) fn rgba(channels: &[f64], full: f64) -> Option<Rgba> {
    let channel = |i: usize| {
        channels
            .get(i)
            .map_or(255, |value| (value / full * 255.0).round() as u8)
    };
    matches!(channels.len(), 3 | 4).then(|| std::array::from_fn(channel))
}

/// The colour on the rest of a line: fractions, or whole numbers up to 255 if any is above 1.
pub(super) fn on_line(words: &mut Words) -> Option<Rgba> {
    let (mut channels, mut count) = ([0.0; 4], 0);
    while let Some(word) = words.on_line() {
        *channels.get_mut(count)? = parse(word)?;
        count += 1;
    }
    rgba(
        &channels[..count],
        if channels.iter().any(|value| *value > 1.0) {
            255.0
        } else {
            1.0
        },
    )
}

/// The diffuse colour and the opacity of each material in an OBJ file's library, by name.
/// `None` if it is not a file in or below the model's folder.
pub(super) fn library(
    name: &str,
    model: &Path,
    options: &ReadOptions,
) -> Option<Map<Vec<u8>, Rgba>> {
    let bytes = beside(model, &name.replace('\\', "/"), options)?.ok()?;
    let (mut words, mut materials, mut current) = (
        Words::new(&bytes),
        Map::<Vec<u8>, Rgba>::default(),
        Vec::new(),
    );
    while let Some(keyword) = words.next() {
        let keyword = keyword.to_ascii_lowercase();
        if keyword == b"newmtl" {
            current = words.rest_of_line().to_vec();
            continue;
        }
        let numbers: Vec<f64> = std::iter::from_fn(|| words.on_line())
            .map_while(parse)
            .collect();
        let byte = |fraction: f64| (fraction * 255.0).round() as u8;
        let own = materials
            .entry(current.clone())
            .or_insert(Paint::PLAIN.rgba);
        match (&keyword[..], &numbers[..]) {
            (b"kd", &[red, green, blue]) => *own = [byte(red), byte(green), byte(blue), own[3]],
            (b"kd", &[grey]) => own[..3].fill(byte(grey)),
            (b"d", &[opacity]) => own[3] = byte(opacity),
            _ => {}
        }
        words.rest_of_line();
    }
    Some(materials)
}
