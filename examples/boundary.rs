//! Walks the boundary of an open shell, first by its loops and then by hand, and caps it.
//!
//! `cargo run --example boundary`

use brepsmith::{HalfEdge, Shell, Solid};

/// The boundary half-edge that follows another: turn about its target, across regular edges, until
/// there is no twin.
fn next_on_boundary(half_edge: HalfEdge) -> HalfEdge {
    let mut next = half_edge.next();
    while let Some(twin) = next.twin() {
        next = twin.next();
    }
    next
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A duct: four walls, open at both ends.
    let points = [0.0, 2.0]
        .into_iter()
        .flat_map(|z| [[0.0, 0.0, z], [0.4, 0.0, z], [0.4, 0.3, z], [0.0, 0.3, z]]);
    let mut duct = Shell::from_indexed(
        points,
        [[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]],
    )?;

    let mut caps = Vec::new();
    for rim in duct.boundary_loops() {
        println!("a rim of {:.1} m:", rim.length());
        let mut by_hand = rim.half_edges().next().ok_or("a rim has edges")?;
        for half_edge in rim.half_edges() {
            let (from, to) = (half_edge.origin().point(), half_edge.target().point());
            println!("  {from} to {to}, along face {}", half_edge.face().source());
            assert_eq!(half_edge, by_hand);
            by_hand = next_on_boundary(by_hand);
        }
        // A cap uses each edge in the other direction. Views borrow the shell, so keep keys to edit
        // with.
        let mut corners: Vec<_> = rim.vertices().map(|vertex| vertex.key()).collect();
        corners.reverse();
        caps.push(corners);
    }

    for (source, corners) in (100..).zip(caps) {
        duct.add_face(&[corners], source)?;
    }
    println!("capped, it holds {:.2} m³", Solid::try_from(duct)?.volume());
    Ok(())
}
