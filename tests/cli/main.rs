//! The command line, run as users run it.

#![cfg(feature = "cli")]

mod check;
mod convert;
mod faults;
mod findings;
mod fixture;
mod ifcxml;
mod mesh_repair;
mod outputs;
mod repair;
mod reshape;
mod scenes;
mod simplify;
mod solids;
mod step;
mod stored;
mod three_mf;
mod units;
