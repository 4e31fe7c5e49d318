//! Builds an angle bracket with bolt holes, and writes it as IFC and STL.
//!
//! `cargo run --example bracket [FOLDER]`. Without a folder, the files go to a temporary one.

use std::f64::consts::FRAC_PI_2;
use std::path::PathBuf;

use brepsmith::nalgebra::{Isometry3, convert};
use brepsmith::{BooleanOp, CheckOptions, Profile, Resolution, Solid, Vector};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let resolution = Resolution::new(0.05e-3, 10f64.to_radians())?;

    // An L of 80 × 80 × 8 mm with a fillet in its corner, 60 mm tall. Each corner has its radius.
    let (leg, wall) = (0.08, 0.008);
    let corners = [
        [0.0, 0.0],
        [leg, 0.0],
        [leg, wall],
        [wall, wall],
        [wall, leg],
        [0.0, leg],
    ];
    let radii = [0.0, 0.0, 0.003, 0.01, 0.003, 0.0];
    let blank = Solid::extrude(
        &Profile::rounded(corners.into_iter().zip(radii), &resolution)?,
        [0.0, 0.0, 0.06],
    )?;

    // A cylinder stands along z, so each drill is turned to point through its leg.
    let drill = Solid::cylinder(0.0045, wall, &resolution)?;
    let mut drills = Vec::new();
    for z in [0.015, 0.045] {
        let along_y = Isometry3::new([0.055, 0.0, z].into(), Vector::x() * -FRAC_PI_2);
        let along_x = Isometry3::new([0.0, 0.055, z].into(), Vector::y() * FRAC_PI_2);
        for placement in [along_y, along_x] {
            drills.push(drill.clone().transformed(&convert(placement))?);
        }
    }
    let bracket = blank
        .boolean(BooleanOp::Difference, &drills, 1e-6)?
        .pop()
        .ok_or("nothing is left")?;

    assert_eq!(
        bracket.outer().genus(),
        Some(4),
        "each hole goes right through"
    );
    assert_eq!(bracket.check(&CheckOptions::default()), []);
    println!(
        "{} faces, {:.0} g in steel",
        bracket.outer().faces().len(),
        bracket.volume() * 7850e3
    );

    let temporary = tempfile::tempdir()?;
    let folder = std::env::args_os()
        .nth(1)
        .map_or(temporary.path().to_owned(), PathBuf::from);
    for path in ["bracket.ifc", "bracket.stl"].map(|name| folder.join(name)) {
        brepsmith::write(&path, &bracket)?;
        println!(
            "wrote {} bytes to {}",
            path.metadata()?.len(),
            path.display()
        );
    }
    Ok(())
}
