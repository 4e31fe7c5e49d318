//! Slices a flanged bush from the top down, into the contours that a mill would follow at each
//! depth.
//!
//! `cargo run --example slice`

use std::f64::consts::TAU;

use brepsmith::{Plane, Point2, Profile, Resolution, Solid};

fn perimeter(contour: &[Point2]) -> f64 {
    contour
        .iter()
        .zip(contour.iter().cycle().skip(1))
        .map(|(from, to)| (to - from).norm())
        .sum()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Half of its cross-section as radius and height, in millimetres: a flange, a tapered boss and
    // a bore.
    let half = Profile::new([
        [6.0, 0.0],
        [25.0, 0.0],
        [25.0, 5.0],
        [14.0, 5.0],
        [10.0, 20.0],
        [6.0, 20.0],
    ])?;
    let bush = Solid::revolve(
        &half.mapped(|point| point / 1e3)?,
        TAU,
        &Resolution::new(0.01e-3, 0.1)?,
    )?;

    // Some of these planes lie in faces of the part, which is fine.
    let heights: Vec<f64> = (0..=8)
        .rev()
        .map(|step| f64::from(step) * 2.5 / 1e3)
        .collect();
    println!("  z mm  area mm²  outside mm  bore mm");
    for (z, section) in heights
        .iter()
        .zip(bush.slices(&Plane::horizontal(0.0)?, &heights))
    {
        assert_eq!(
            section.regions().len(),
            1,
            "the bush is one ring at every height"
        );
        for region in section.regions() {
            // Outlines run counter-clockwise and holes clockwise, so the material is always on the
            // left.
            let (outside, bore) = (
                perimeter(region.outline()),
                region.holes().map(perimeter).sum::<f64>(),
            );
            println!(
                "{:6.1} {:9.1} {:11.1} {:8.1}",
                z * 1e3,
                region.area() * 1e6,
                outside * 1e3,
                bore * 1e3
            );
        }
    }
    Ok(())
}
