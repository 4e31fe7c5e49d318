//! Alignments: their curves, what is placed along them, and the solids and sheets that follow them.

mod bad_input;
mod curves;
mod fixture;
mod placements;
mod sections;
mod sweeps;
