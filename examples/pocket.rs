//! Plans the roughing of a pocket with islands from sections and offsets, and draws it as SVG.
//!
//! `cargo run --example pocket [FOLDER]`. Without a folder, the file goes to a temporary one.

use std::fmt::Write;
use std::path::PathBuf;

use brepsmith::{Bodies, GeometryError, Plane, Point2, Profile, Resolution, Section, Solid};

const MM: f64 = 1e-3;
const CUTTER_RADIUS: f64 = 3.0 * MM;
const STEPOVER: f64 = 2.5 * MM;
/// What is left for the finishing pass.
const ALLOWANCE: f64 = 0.3 * MM;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let fine = Resolution::new(0.02 * MM, 15f64.to_radians())?;
    let stock = Solid::cuboid([0.0; 3], [120.0 * MM, 80.0 * MM, 20.0 * MM])?;
    let part = part(&stock, &fine)?;

    // Each level is a panel of 130 by 95 mm. SVG's y points down, so the panels are mirrored.
    let mut svg = String::from("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 260 95'>\n");
    svg += "<rect width='260' height='95' fill='white'/>\n";
    for (panel, z) in [15.0, 6.0].into_iter().enumerate() {
        let level = Plane::horizontal(z * MM)?;
        let material = part.section(&level);
        let waste = stock.section(&level).difference(material.regions())?;

        // The cutter's centre keeps its radius from the walls, and then steps inward.
        let mut passes = Vec::new();
        loop {
            let distance = CUTTER_RADIUS + ALLOWANCE + STEPOVER * passes.len() as f64;
            match waste.offset(-distance, &fine)? {
                pass if pass.regions().is_empty() => break,
                pass => passes.push(pass),
            }
        }
        let length: f64 = passes.iter().flat_map(rings).map(perimeter).sum();
        let caption = format!(
            "z = {z} mm: {} passes, {length:.2} m of cutting",
            passes.len()
        );
        println!("{caption}");

        let x = 130 * panel + 5;
        writeln!(
            svg,
            "<text x='{x}' y='91' font-size='4' font-family='sans-serif'>{caption}</text>"
        )?;
        writeln!(
            svg,
            "<g transform='translate({x} 85) scale(1 -1)' stroke-width='0.3'>"
        )?;
        writeln!(
            svg,
            "<path fill='#ccd2d8' stroke='#333' d='{}'/>",
            outlines(&material)
        )?;
        for pass in &passes {
            writeln!(
                svg,
                "<path fill='none' stroke='#c8401e' d='{}'/>",
                outlines(pass)
            )?;
        }
        svg += "</g>\n";
    }

    let temporary = tempfile::tempdir()?;
    let folder = std::env::args_os()
        .nth(1)
        .map_or(temporary.path().to_owned(), PathBuf::from);
    let path = folder.join("pocket.svg");
    std::fs::write(&path, svg + "</svg>\n")?;
    println!("wrote {}", path.display());
    Ok(())
}

/// A pocket whose floor is at 5 mm, with a conical island and a low bar.
fn part(stock: &Solid, fine: &Resolution) -> Result<Solid, GeometryError> {
    let corners = [
        [8.0, 8.0],
        [112.0, 8.0],
        [112.0, 50.0],
        [84.0, 72.0],
        [8.0, 72.0],
    ];
    let outline = Profile::rounded(corners.map(|[x, y]| ([x * MM, y * MM], 8.0 * MM)), fine)?;
    let pocket =
        Solid::extrude(&outline, [0.0, 0.0, 20.0 * MM])?.translated([0.0, 0.0, 5.0 * MM])?;
    let islands = [
        Solid::cone(15.0 * MM, 6.0 * MM, 20.0 * MM, fine)?.translated([
            38.0 * MM,
            42.0 * MM,
            0.0,
        ])?,
        Solid::cuboid(
            [70.0 * MM, 26.0 * MM, 0.0],
            [96.0 * MM, 36.0 * MM, 11.0 * MM],
        )?,
    ];
    Ok(stock.difference(&pocket)?.union(islands)?.remove(0))
}

fn rings(section: &Section) -> impl Iterator<Item = &[Point2]> {
    let regions = section.regions().iter();
    regions.flat_map(|region| [region.outline()].into_iter().chain(region.holes()))
}

fn perimeter(ring: &[Point2]) -> f64 {
    let next = ring.iter().cycle().skip(1);
    ring.iter().zip(next).map(|(a, b)| (b - a).norm()).sum()
}

/// The data of an SVG path, in millimetres.
fn outlines(section: &Section) -> String {
    let corner = |point: &Point2| format!("{:.2},{:.2}", point.x / MM, point.y / MM);
    let closed =
        |ring: &[Point2]| format!("M{}Z", Vec::from_iter(ring.iter().map(corner)).join(" "));
    rings(section).map(closed).collect()
}
