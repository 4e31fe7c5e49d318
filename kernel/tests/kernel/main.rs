//! The kernel through its public API. Property tests are seeded, so a failure always comes back.

mod booleans;
mod building;
mod checking;
mod closure;
mod curved;
mod editing;
mod queries;
mod repairing;
mod sections;
mod shapes;
mod sizes;
mod topology;
mod triangulation;
mod untangling;
