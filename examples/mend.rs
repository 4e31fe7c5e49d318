//! Mends a soup of polygons into a solid, and says what was wrong and what was done.
//!
//! `cargo run --example mend`

use brepsmith::{CheckOptions, Closure, RepairOptions, Shell};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [a, b, c, d] = [
        [0.0, 0.0, 0.0],
        [1.0, 0.0, 0.0],
        [1.0, 1.0, 0.0],
        [0.0, 1.0, 0.0],
    ];
    let [e, f, g, h] = [a, b, c, d].map(|[x, y, _]| [x, y, 1.0]);
    let near_b = [1.0, 0.0, 0.00003];

    // A unit cube as a careless exporter might write it. The top is missing.
    let soup = Shell::from_polygons([
        [a, d, c, b],
        [a, d, c, b],      // the bottom again
        [a, near_b, f, e], // leaves a crack
        [b, c, g, f],
        [g, h, d, c], // faces inward
        [d, a, e, h],
    ])?;
    for finding in soup.check(Closure::Closed, &CheckOptions::default()) {
        println!("found {finding}");
    }

    let repaired = soup.repair(&RepairOptions::default());
    for (step, count) in repaired.actions() {
        println!("{step}: {count}");
    }
    assert!(repaired.remaining().is_empty() && repaired.solids().len() == 1);
    println!("now a solid of {:.4} m³", repaired.solids()[0].volume());
    Ok(())
}
