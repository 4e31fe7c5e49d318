//! The kernel through its public API. Property tests are seeded, so a failure always comes back.

mod blends;
mod booleans;
mod building;
mod chaining;
mod checking;
mod closure;
mod curved;
mod editing;
mod hostile;
mod hulls;
mod offsets;
mod planar;
mod pushing;
mod queries;
mod repairing;
mod sections;
mod shapes;
mod simplifying;
mod sizes;
mod topology;
mod triangulation;
mod untangling;
