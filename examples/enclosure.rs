//! Models an enclosure that is filleted, hollowed and drilled, and writes it for printing.
//!
//! `cargo run --example enclosure [FOLDER]`. Without a folder, the files go to a temporary one.

use std::f64::consts::FRAC_PI_2;
use std::path::PathBuf;

use brepsmith::{Bodies, CheckOptions, Edge, Resolution, Solid, Unit, WriteOptions};

const MM: f64 = 1e-3;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let fine = Resolution::new(0.02 * MM, 12f64.to_radians())?;
    let (length, width, height, wall) = (80.0 * MM, 50.0 * MM, 25.0 * MM, 2.0 * MM);

    // Every edge but those of the top, where the lid goes.
    let block = Solid::cuboid([0.0; 3], [length, width, height])?;
    let is_low = |edge: &Edge| edge.vertices().iter().any(|end| end.point().z < height);
    let rounded = block.filleted_at(block.edges().filter(is_low), 6.0 * MM, &fine)?;

    let top = rounded
        .faces()
        .find(|face| face.normal().is_some_and(|normal| normal.z > 0.999));
    let tray = rounded.hollowed(wall, top, &fine)?;

    // Four posts for a board, each with a blind hole, and a socket and a cable through the wall.
    let post = Solid::cylinder(3.5 * MM, 8.0 * MM, &fine)?.chamfered(0.5 * MM)?;
    let pilot = Solid::cylinder(1.2 * MM, 8.0 * MM, &fine)?.translated([0.0, 0.0, wall])?;
    let (post, mut posts) = ((&post - &pilot)?, Vec::new());
    for [x, y] in [[13.0, 13.0], [67.0, 13.0], [67.0, 37.0], [13.0, 37.0]] {
        posts.extend(post.translated([x * MM, y * MM, wall / 2.0])?);
    }
    let drill = |radius: f64, x: f64| {
        let along_y =
            Solid::cylinder(radius, 3.0 * wall, &fine)?.rotated([1.0, 0.0, 0.0], -FRAC_PI_2)?;
        along_y.translated([x, -wall, 15.0 * MM])
    };
    let drills = [drill(5.5 * MM, 28.0 * MM)?, drill(2.5 * MM, 55.0 * MM)?];
    let enclosure = tray.union(posts)?.difference(drills)?;

    let [body] = &enclosure[..] else {
        return Err("it is not in one piece".into());
    };
    assert_eq!(body.check(&CheckOptions::default()), []);
    println!(
        "{} faces, {:.1} g in PLA",
        body.faces().count(),
        body.volume() * 1240e3
    );

    let temporary = tempfile::tempdir()?;
    let folder = std::env::args_os()
        .nth(1)
        .map_or(temporary.path().to_owned(), PathBuf::from);
    let mut options = WriteOptions::default();
    options.unit = Some(Unit::Millimetre);
    for path in ["enclosure.3mf", "enclosure.stl"].map(|name| folder.join(name)) {
        let report = brepsmith::write_with(&path, &enclosure, &options)?;
        assert_eq!(report.diagnostics(), []);
        println!(
            "wrote {} triangles to {}",
            report.triangles(),
            path.display()
        );
    }
    Ok(())
}
