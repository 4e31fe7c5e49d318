//! What brepsmith reads: IFC and STEP geometry against closed formulas, mesh files, and the limits
//! on both; and the scenes that it makes of them.

mod advanced;
mod advanced_repair;
mod alignments;
mod brep;
mod colours;
mod csg;
mod curves;
mod fixture;
mod fuzzed;
mod gltf;
mod ifcxml;
mod in_memory;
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
mod scenes;
mod sheets;
mod simplify;
mod step_in;
mod step_out;
mod sweeps;
mod syntax;
mod tapers;
mod three_mf;
mod valid;
mod variants;
