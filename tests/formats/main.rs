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
mod off;
mod openings;
mod outlines;
mod placements;
mod ply;
mod polylines;
mod products;
mod profiles;
mod rules;
mod sheets;
mod sweeps;
mod syntax;
mod tapers;
mod valid;
mod variants;
