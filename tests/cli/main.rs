//! The command line, run as users run it.

#![cfg(feature = "cli")]

mod check;
mod convert;
mod faults;
mod fixture;
mod outputs;
mod repair;
mod solids;
mod stored;
