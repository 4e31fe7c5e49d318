//! The images of textures: blobs, pixels, and files that come with the model. Nothing is fetched.

use std::sync::Arc;

use brepsmith_kernel::Severity;

use super::IfcFile;
use crate::Diagnostic;
use crate::collections::{Map, Set};
use crate::input::{Companions, data_of_uri};
use crate::message::one_line;
use crate::scene::{Image, Texture};
use crate::schema::Kind;
use crate::step::{Entity, Parsed};

const KINDS: [Kind; 3] = [Kind::ImageTexture, Kind::BlobTexture, Kind::PixelTexture];

/// The textures with some ids.
pub(crate) fn textures(
    file: &IfcFile,
    ids: impl IntoIterator<Item = u64>,
    mut companions: Companions,
    said: &mut Vec<Diagnostic>,
) -> Map<u64, Texture> {
    let (mut textures, mut images) = (Map::default(), Set::<Arc<Image>>::default());
    let mut by_name = Map::default();
    for texture in ids.into_iter().filter_map(|id| file.document.find(id)) {
        let [across, down, .., source] = texture.attributes::<6>();
        let image = match texture.kind() {
            Kind::ImageTexture => by_name
                .entry(file.text(source).unwrap_or_default())
                .or_insert_with_key(|name| linked(texture, name, &mut companions))
                .clone(),
            Kind::BlobTexture => blob(texture).and_then(|bytes| decoded(texture, bytes)),
            Kind::PixelTexture => pixels(texture).and_then(|bytes| decoded(texture, bytes)),
            _ => Err(texture.is_not("a texture")),
        };
        match image {
            Ok(image) => {
                let image = images.get(&image).cloned().unwrap_or(image);
                images.insert(image.clone());
                let repeats = [across, down].map(|flag| flag.flag() != Some(false));
                textures.insert(texture.id, Texture { image, repeats });
            }
            Err(fault) => said.push(
                fault
                    .so("its faces keep their plain colour")
                    .as_warning()
                    .into(),
            ),
        }
    }
    said.extend(unmapped(file));
    textures
}

/// The warning for textures that no face shows, whatever products are chosen.
fn unmapped(file: &IfcFile) -> Option<Diagnostic> {
    let mapped: Set<u64> = file
        .styles()
        .texture_maps
        .values()
        .map(|own| own.1)
        .collect();
    let all = KINDS.into_iter().flat_map(|kind| file.document.all(kind));
    let mut unmapped = all.filter(|texture| !mapped.contains(&texture.id));
    let first = unmapped.next()?;
    let subject = match unmapped.count() {
        0 => format!("{first} is"),
        more => format!("{first} and {more} more are"),
    };
    let message = format!(
        "{subject} left out: only a colour texture with a map of coordinates on faces is read"
    );
    Some(Diagnostic {
        entity: Some(first.id),
        ..Diagnostic::new(Severity::Warning, message)
    })
}

fn decoded(texture: Entity, bytes: Vec<u8>) -> Parsed<Arc<Image>> {
    let image = Image::new(bytes).map(Arc::new);
    image.ok_or_else(|| texture.fault("its image is damaged, or is neither PNG nor JPEG"))
}

fn linked(texture: Entity, name: &str, companions: &mut Companions) -> Parsed<Arc<Image>> {
    let bytes = match data_of_uri(name) {
        Some(data) => data.map_err(|cause| texture.fault(cause))?,
        None => companions.read(name).map_err(|cause| {
            texture.fault(format_args!("its image \"{}\" {cause}", one_line(name)))
        })?,
    };
    decoded(texture, bytes)
}

fn blob(texture: Entity) -> Parsed<Vec<u8>> {
    let code = texture.attributes::<7>()[6].binary();
    code.ok_or_else(|| texture.fault("its RasterCode is not a binary of whole bytes"))
}

/// As a PNG file.
fn pixels(texture: Entity) -> Parsed<Vec<u8>> {
    use png::ColorType::{Grayscale, GrayscaleAlpha, Rgb, Rgba};
    let [.., width, height, channels, pixels] = texture.attributes::<9>();
    let [width, height, channels] = [width.natural()?, height.natural()?, channels.natural()?];
    let colours = [Grayscale, GrayscaleAlpha, Rgb, Rgba].get(channels.wrapping_sub(1));
    let colours = *colours.ok_or_else(|| texture.fault("a pixel must have 1 to 4 components"))?;
    let pixels = pixels.map(|pixel| {
        let bytes = pixel.binary().filter(|own| own.len() == channels);
        bytes.ok_or_else(|| {
            texture.fault(format_args!("a pixel is not a binary of {channels} bytes"))
        })
    })?;
    if pixels.is_empty() || width.checked_mul(height) != Some(pixels.len()) {
        let count = pixels.len();
        return Err(texture.fault(format_args!(
            "it has {count} pixels, not {width} by {height}"
        )));
    }
    // They are listed from the bottom row up.
    let rows: Vec<u8> = pixels
        .chunks(width)
        .rev()
        .flatten()
        .flatten()
        .copied()
        .collect();
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(colours);
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(&rows)?;
        writer.finish()
    });
    written.map_err(|error| texture.fault(error))?;
    Ok(bytes)
}
