//! STEP as it is read.

mod assemblies;
mod bad_input;
mod checking;
mod fixture;
mod references;
mod round_trips;
mod solids;
mod surfaces;
