//! What brepsmith reads: IFC geometry against closed formulas, mesh files, and the limits on both.

mod advanced;
mod advanced_repair;
mod brep;
mod colours;
mod csg;
mod curves;
mod fixture;
mod fuzzed;
mod gltf;
mod limits;
mod meshes;
mod placements;
mod polylines;
mod profiles;
mod rules;
mod sweeps;
mod valid;
mod variants;
