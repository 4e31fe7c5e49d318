//! The commands and their flags.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

use crate::{
    CheckOptions, Limits, MeshOptions, ReadOptions, RepairOptions, Resolution, Rule, Schema, Split,
    Unit, WriteOptions,
};

const AFTER_HELP: &str = "\
Examples:
  brepsmith convert house.ifc house.glb
  brepsmith convert house.ifc house.glb --tree --properties --edges --centre --compress
  brepsmith check house.ifc --html report.html
  brepsmith repair house.ifc mended.ifc
  brepsmith repair house.ifcxml house.ifc
  brepsmith convert part.stl part.ifc --unit mm
  brepsmith convert part.ifc part.stl --output-unit mm

Exit codes:
  0  Done, with warnings at most
  1  Done and written, but an error was found or left, or some product could not be meshed
  2  Nothing done: wrong usage, or a file that is unusable as a whole";

/// Meshes, checks and repairs IFC models, STEP parts and meshes. It reads IFC, ifcXML, ifcZIP,
/// STEP, STL, OBJ, PLY, OFF, 3MF, GLB and glTF.
#[derive(Parser)]
#[command(name = "brepsmith", bin_name = "brepsmith", version, after_help = AFTER_HELP, max_term_width = 110)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write a model's geometry in another format
    Convert(Convert),
    /// Say what is wrong with each shell: which face, where and why
    Check(Check),
    /// Mend the shells, and write the file back otherwise untouched
    Repair(Repair),
    /// Draw a horizontal section, such as a floor plan, as SVG or DXF
    Section(Section),
    /// List each product's volume, area and box, and whether it is watertight
    Measure(Measure),
}

#[derive(Args)]
pub struct Convert {
    /// The model to read
    pub input: PathBuf,
    /// The file to write: .glb, .gltf, .obj, .stl, .ply, .off, .3mf, .step, .stp, .ifc or .ifczip
    pub output: PathBuf,
    /// Mend the shells first, as `repair` does
    #[arg(long)]
    pub repair: bool,
    /// Write STL and PLY as text
    #[arg(long)]
    ascii: bool,
    /// The unit to write STL, OBJ, PLY, OFF, 3MF and STEP in: m, cm, mm, ft or in [default: m, and
    /// mm for 3MF and STEP]
    #[arg(long, value_name = "UNIT")]
    output_unit: Option<Unit>,
    /// Take out vertices, moving no surface further than this
    #[arg(long, value_name = "METRES", value_parser = length)]
    simplify: Option<f64>,
    #[command(flatten)]
    meshing: Meshing,
    #[command(flatten)]
    scene: Scene,
    /// IFC2X3, IFC4 or IFC4X3
    #[arg(long, default_value = "IFC4", help_heading = "From a mesh to IFC")]
    schema: Schema,
    /// The new file's unit of length: m, cm, mm, ft or in
    #[arg(
        long,
        default_value = "m",
        value_name = "UNIT",
        help_heading = "From a mesh to IFC"
    )]
    ifc_unit: Unit,
    /// The product's name [default: the mesh's own]
    #[arg(long, help_heading = "From a mesh to IFC")]
    name: Option<String>,
    /// The product's type [default: IfcBuildingElementProxy]
    #[arg(long, value_name = "TYPE", help_heading = "From a mesh to IFC")]
    product_type: Option<String>,
    #[command(flatten)]
    pub mending: Mending,
}

#[derive(Args)]
pub struct Check {
    /// The models to check
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    /// Print one line of JSON for each file
    #[arg(long)]
    pub json: bool,
    /// Also write a report that shows each fault in 3D, and works offline
    #[arg(long, value_name = "OUT.html")]
    pub html: Option<PathBuf>,
    /// Also write a BCF 2.1 file, with a topic for each faulty product
    #[arg(long, value_name = "OUT.bcf")]
    pub bcf: Option<PathBuf>,
    /// Leave out findings with a smaller gap or depth, or a smaller area than its square
    #[arg(long, value_name = "METRES", default_value_t = 0.0, value_parser = length)]
    min_size: f64,
    /// Try whether `repair` mends an item only if it has up to this many faces
    #[arg(long, value_name = "N", default_value_t = CheckOptions::default().max_trial_faces)]
    max_trial_faces: usize,
    /// List every finding, not only the largest
    #[arg(long)]
    pub all: bool,
    /// Apply only these rules
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = rule_parser())]
    only: Vec<Rule>,
    /// Leave out these rules
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = rule_parser(), hide_possible_values = true)]
    ignore: Vec<Rule>,
    /// How near is too near [default: the file's precision]
    #[arg(long, value_name = "METRES", value_parser = length)]
    tolerance: Option<f64>,
}

#[derive(Args)]
pub struct Repair {
    /// The model to read
    pub input: PathBuf,
    /// The file to write, which may be the same unless that is ifcXML
    #[arg(required_unless_present = "dry_run")]
    pub output: Option<PathBuf>,
    /// Print the report as one line of JSON
    #[arg(long)]
    pub json: bool,
    /// Say what would be done, and write nothing
    #[arg(long)]
    pub dry_run: bool,
    #[command(flatten)]
    pub mending: Mending,
}

#[derive(Args)]
pub struct Section {
    /// The model to read
    pub input: PathBuf,
    /// The drawing to write: .svg or .dxf
    pub output: PathBuf,
    /// The height of the plane, in metres
    #[arg(long, value_name = "HEIGHT", allow_negative_numbers = true)]
    pub z: f64,
    #[command(flatten)]
    pub meshing: Meshing,
}

#[derive(Args)]
pub struct Measure {
    /// The model to read
    pub file: PathBuf,
    /// Print one line of JSON
    #[arg(long, conflicts_with = "csv")]
    pub json: bool,
    /// Print CSV that is safe to open in a spreadsheet
    #[arg(long)]
    pub csv: bool,
    #[command(flatten)]
    pub meshing: Meshing,
}

#[derive(Args)]
#[command(next_help_heading = "Products and curves")]
pub struct Meshing {
    /// Only these types and their subtypes, such as IfcWall,IfcSlab
    #[arg(long = "type", value_name = "TYPE", value_delimiter = ',')]
    types: Vec<String>,
    /// Not these types and their subtypes
    #[arg(long = "exclude-type", value_name = "TYPE", value_delimiter = ',')]
    exclude_types: Vec<String>,
    /// Only the products with these GlobalIds, and their parts; of a storey or building, its
    /// contents
    #[arg(long = "guid", value_name = "GLOBALID", value_delimiter = ',')]
    guids: Vec<String>,
    /// Only what is on the storey with this name or GlobalId; repeat it for several
    #[arg(
        long = "storey",
        value_name = "NAME_OR_GUID",
        allow_negative_numbers = true
    )]
    storeys: Vec<String>,
    /// Also openings, spaces, zones and virtual elements
    #[arg(long)]
    include_hidden: bool,
    /// Do not subtract openings from their hosts
    #[arg(long)]
    ignore_openings: bool,
    /// The furthest that a segment may stray from its curve [default: 0.005; in STEP at most a
    /// thousandth of the part's size]
    #[arg(long, value_name = "METRES", value_parser = positive)]
    chord: Option<f64>,
    /// The most that a curve may turn within one segment
    #[arg(long, value_name = "DEGREES", default_value_t = Resolution::default().angle().to_degrees().round(), value_parser = positive)]
    angle: f64,
    /// The most points that one curve, surface or sweep may have
    #[arg(long, value_name = "N", default_value_t = Resolution::default().max_samples())]
    max_samples: usize,
}

#[derive(Args)]
#[command(next_help_heading = "Scenes")]
struct Scene {
    /// Nest glTF nodes as the model does: site, building, storey, space, element, part
    #[arg(long)]
    tree: bool,
    /// Put property and quantity sets into the extras of glTF nodes, in SI units
    #[arg(long)]
    properties: bool,
    /// Add creases and boundaries to glTF, as lines
    #[arg(long)]
    edges: bool,
    /// Merge glTF meshes by material, for few draw calls; with --tree, in each storey
    #[arg(long)]
    merge: bool,
    /// Quantise and compress glTF with meshopt; no point moves by more than 0.25 mm
    #[arg(long)]
    compress: bool,
    /// Colour products that have no colour by their type, with see-through glass
    #[arg(long, alias = "type-colors")]
    type_colours: bool,
    /// Move the model into map coordinates, as its IfcMapConversion says
    #[arg(long)]
    map_conversion: bool,
    /// Bring the middle of the model's box in plan to x = y = 0, and report the shift
    #[arg(long, alias = "center")]
    centre: bool,
    /// Write a file for each `storey` or `product`, with its name or GlobalId added to OUTPUT
    #[arg(long, value_name = "BY")]
    split: Option<Split>,
}

#[derive(Args)]
#[command(next_help_heading = "Repair")]
pub struct Mending {
    /// The widest crack to weld
    #[arg(long, value_name = "METRES", default_value_t = RepairOptions::default().max_gap, value_parser = length)]
    max_gap: f64,
    /// How near is too near [default: the file's precision]
    #[arg(long, value_name = "METRES", value_parser = length)]
    tolerance: Option<f64>,
    /// Close a sheet that claims to be closed, instead of marking it open
    #[arg(long)]
    close_sheets: bool,
    /// Sew together the open shells of each representation
    #[arg(long)]
    sew: bool,
    /// Make solids of surface models that are closed
    #[arg(long)]
    promote: bool,
    /// Leave an item as it is if more pairs of its triangles cross
    #[arg(long, value_name = "N", default_value_t = RepairOptions::default().max_crossings)]
    max_crossings: usize,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Common {
    /// The unit of a mesh file that is read: m, cm, mm, ft or in. 3MF and STEP state their own
    #[arg(long, global = true, default_value = "m")]
    unit: Unit,
    /// The encoding of names that are not UTF-8, such as shift_jis [default: a guess]
    #[arg(long, global = true, value_name = "LABEL")]
    encoding: Option<String>,
    /// Make each group of an OBJ file an object of its own
    #[arg(long, global = true)]
    groups: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// How deeply mapped items, booleans, curves, assemblies and 3MF components may nest. The elements
    /// of ifcXML may nest 20 times as deep
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().max_depth as u16, value_parser = clap::value_parser!(u16).range(..=500))]
    max_depth: u16,
    /// How many placed shapes a model may expand to, and how many property values may be written
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().max_instances)]
    max_instances: u64,
    /// How many triangles a model may have
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().max_triangles)]
    max_triangles: u64,
    /// How many bytes a zipped file or compressed glTF may unpack to. The entities of a DTD in ifcXML
    /// may add 1/256 of it
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().max_unzipped_bytes)]
    max_unzipped_bytes: u64,
}

fn rule_parser() -> impl TypedValueParser<Value = Rule> {
    PossibleValuesParser::new(Rule::ALL.iter().map(|rule| rule.name()))
        .try_map(|name| name.parse::<Rule>())
}

fn length(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value >= 0.0)
        .ok_or("expected a number of 0 or more, such as 0.001")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    length(text)
        .ok()
        .filter(|value| *value > 1e-300)
        .ok_or("expected a number above 0")
}

impl Common {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.unit, options.encoding) = (self.unit, self.encoding.clone());
        options.groups = self.groups;
        options.limits.max_depth = self.max_depth.into();
        options.limits.max_instances = self.max_instances;
        options.limits.max_triangles = self.max_triangles;
        options.limits.max_unzipped_bytes = self.max_unzipped_bytes;
        options
    }
}

impl Meshing {
    pub fn options(&self) -> MeshOptions {
        let mut options = MeshOptions::default();
        (options.types, options.exclude_types, options.guids) = (
            self.types.clone(),
            self.exclude_types.clone(),
            self.guids.clone(),
        );
        options.storeys = self.storeys.clone();
        (options.include_hidden, options.ignore_openings) =
            (self.include_hidden, self.ignore_openings);
        let angle = self.angle.to_radians();
        let resolution = self.chord.map(|chord| Resolution::new(chord, angle));
        options.resolution = resolution
            .unwrap_or_else(|| Resolution::of_angle(angle))
            .unwrap_or_default()
            .with_max_samples(self.max_samples);
        options
    }
}

impl Mending {
    pub fn options(&self) -> RepairOptions {
        let mut options = RepairOptions::default();
        (options.max_gap, options.tolerance) = (self.max_gap, self.tolerance);
        (options.close_sheets, options.sew, options.promote) =
            (self.close_sheets, self.sew, self.promote);
        options.max_crossings = self.max_crossings;
        options
    }
}

impl Convert {
    pub fn options(&self) -> WriteOptions {
        let mut options = WriteOptions::default();
        (
            options.mesh,
            options.ascii,
            options.schema,
            options.ifc_unit,
        ) = (
            self.meshing.options(),
            self.ascii,
            self.schema,
            self.ifc_unit,
        );
        (options.name, options.product_type) = (self.name.clone(), self.product_type.clone());
        (options.unit, options.mesh.simplify) = (self.output_unit, self.simplify);
        let scene = &self.scene;
        (options.tree, options.properties) = (scene.tree, scene.properties);
        (options.edges, options.merge, options.compress) =
            (scene.edges, scene.merge, scene.compress);
        (options.map_conversion, options.centre) = (scene.map_conversion, scene.centre);
        (options.mesh.type_colours, options.split) = (scene.type_colours, scene.split);
        options
    }
}

impl Check {
    pub fn options(&self) -> CheckOptions {
        let unchosen = Rule::ALL
            .iter()
            .filter(|rule| !self.only.is_empty() && !self.only.contains(rule));
        let mut options = CheckOptions::default().ignoring(unchosen.chain(&self.ignore).copied());
        options.tolerance = self.tolerance;
        (options.min_size, options.max_trial_faces) = (self.min_size, self.max_trial_faces);
        options
    }
}
