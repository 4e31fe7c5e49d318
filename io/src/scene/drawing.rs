//! Horizontal sections as SVG and DXF.

use std::fmt::Write;
use std::io::Write as _;
use std::path::Path;

use brepsmith_kernel::internal::math::lift;
use brepsmith_kernel::{Bounds, Plane, Point2, Profile, Section};
use rayon::prelude::*;

use super::{Product, ProductInfo, Scene};
use crate::error::{Error, Result};
use crate::output::{Destination, extension};

impl Scene {
    /// Writes the section at a height as `.svg`, or as `.dxf` with closed polylines in metres and a
    /// layer for each type. Returns how many products the plane cuts.
    ///
    /// # Errors
    /// If the extension is neither, the height is not finite, or the file cannot be written.
    pub fn write_section(&self, path: impl AsRef<Path>, z: f64) -> Result<usize> {
        let path = path.as_ref();
        let (bytes, count) = self.drawing(path, z)?;
        Destination::on_disk(path).write(|sink| sink.write_all(&bytes))?;
        Ok(count)
    }

    /// What [`Self::write_section`] would write to a file of this `name`, and what it returns.
    ///
    /// # Errors
    /// If the extension is neither `.svg` nor `.dxf`, or the height is not finite.
    pub fn section_to_bytes(&self, name: &str, z: f64) -> Result<(Vec<u8>, usize)> {
        self.drawing(Path::new(name), z)
    }

    fn drawing(&self, path: &Path, z: f64) -> Result<(Vec<u8>, usize)> {
        let plane =
            Plane::horizontal(z).map_err(|_| Error::usage("the height must be a finite number"))?;
        let draw = match extension(path).as_str() {
            "svg" => svg,
            "dxf" => dxf,
            _ => return Err(Error::usage("a section is written as .svg or .dxf").in_file(path)),
        };
        let products: Vec<Product> = self.products().collect();
        let mut cuts: Vec<Cut> = products
            .par_iter()
            .map(|product| (product.info(), product.section(&plane)))
            .collect();
        cuts.retain(|(_, section)| lines(section).next().is_some());
        Ok((draw(&cuts).into_bytes(), cuts.len()))
    }
}

type Cut<'a> = (&'a ProductInfo, Section);

fn rings(region: &Profile) -> impl Iterator<Item = &[Point2]> {
    [region.outline()].into_iter().chain(region.holes())
}

/// Each line of a section, and whether it is closed.
fn lines(section: &Section) -> impl Iterator<Item = (&[Point2], bool)> {
    section
        .regions()
        .iter()
        .flat_map(rings)
        .map(|ring| (ring, true))
        .chain(section.open_paths().map(|path| (path, false)))
}

fn xml_text(text: &str) -> String {
    let escape = |c: char| match c {
        '<' | '>' | '&' | '"' | '\'' => format!("&#{};", c as u32),
        _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => " ".into(),
        _ => c.into(),
    };
    text.chars().map(escape).collect()
}

/// Viewers draw in `f32`, so coordinates are millimetres from the drawing's top left corner, which
/// it records.
fn svg(cuts: &[Cut]) -> String {
    let points = cuts
        .iter()
        .flat_map(|(_, section)| lines(section))
        .flat_map(|(line, _)| line)
        .copied()
        .map(lift);
    let (low, high) = Bounds::from_points(points)
        .map_or((Point2::origin(), Point2::new(1.0, 1.0)), |b| {
            (b.min().xy(), b.max().xy())
        });
    let size = (high - low) * 1000.0;
    let (margin, decimals) = (
        size.amax() / 50.0,
        (7.0 - size.amax().log10()).clamp(0.0, 15.0) as usize,
    );
    let mut out = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{0:.decimals$} {0:.decimals$} {1:.decimals$} {2:.decimals$}\" \
         data-left=\"{3}\" data-top=\"{4}\" fill=\"#c8ccd2\" fill-rule=\"evenodd\" stroke=\"#1c2128\" stroke-width=\"{5:.decimals$}\" stroke-linejoin=\"round\">\n",
        -margin,
        size.x + 2.0 * margin,
        size.y + 2.0 * margin,
        low.x,
        high.y,
        margin / 20.0
    );
    let data = |line: &[Point2]| {
        let point = |point: &Point2| {
            format!(
                "{:.decimals$} {:.decimals$}",
                (point.x - low.x) * 1000.0,
                (high.y - point.y) * 1000.0
            )
        };
        format!("M{}", line.iter().map(point).collect::<Vec<_>>().join("L"))
    };
    for (product, section) in cuts {
        let [class, guid, title] =
            [&product.type_name, &product.guid, &product.to_string()].map(|text| xml_text(text));
        _ = writeln!(
            out,
            "<g class=\"{class}\" data-guid=\"{guid}\"><title>{title}</title>"
        );
        for region in section.regions() {
            _ = writeln!(
                out,
                "<path d=\"{}\"/>",
                rings(region)
                    .map(|ring| data(ring) + "Z")
                    .collect::<String>()
            );
        }
        section
            .open_paths()
            .for_each(|path| _ = writeln!(out, "<path fill=\"none\" d=\"{}\"/>", data(path)));
        out += "</g>\n";
    }
    out + "</svg>\n"
}

/// DXF R12, which every program reads and which needs no handles.
fn dxf(cuts: &[Cut]) -> String {
    let mut out = String::from(
        "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n6\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n",
    );
    for (product, section) in cuts {
        let layer: String = product
            .type_name
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .collect();
        for (line, closed) in lines(section) {
            _ = write!(
                out,
                "0\nPOLYLINE\n8\n{layer}\n66\n1\n10\n0\n20\n0\n30\n0\n70\n{}\n",
                u8::from(closed)
            );
            line.iter().for_each(|point| {
                _ = write!(
                    out,
                    "0\nVERTEX\n8\n{layer}\n10\n{:?}\n20\n{:?}\n30\n0\n",
                    point.x, point.y
                )
            });
            _ = write!(out, "0\nSEQEND\n8\n{layer}\n");
        }
    }
    out + "0\nENDSEC\n0\nEOF\n"
}
