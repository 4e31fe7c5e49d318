//! The choices that reading, meshing and writing take.

use brepsmith_kernel::{CheckOptions, RepairOptions, Resolution};

use crate::{Error, ErrorKind, FileSet, Progress, Schema};

/// A unit of length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// `m`
    #[default]
    Metre,
    /// `cm`
    Centimetre,
    /// `mm`
    Millimetre,
    /// `ft`
    Foot,
    /// `in`
    Inch,
}

impl Unit {
    /// Its length in metres.
    pub fn metres(self) -> f64 {
        match self {
            Self::Metre => 1.0,
            Self::Centimetre => 0.01,
            Self::Millimetre => 0.001,
            Self::Foot => 0.3048,
            Self::Inch => 0.0254,
        }
    }

    /// The one that is so many metres long, if any is.
    pub(crate) fn of_length(metres: f64) -> Option<Self> {
        use Unit::*;
        let mut all = [Metre, Centimetre, Millimetre, Foot, Inch].into_iter();
        all.find(|unit| unit.metres() == metres)
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Metre => "m",
            Self::Centimetre => "cm",
            Self::Millimetre => "mm",
            Self::Foot => "ft",
            Self::Inch => "in",
        }
    }
}

impl std::str::FromStr for Unit {
    type Err = Error;

    /// Reads `m`, `cm`, `mm`, `ft` or `in`.
    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_ascii_lowercase().as_str() {
            "m" => Ok(Self::Metre),
            "cm" => Ok(Self::Centimetre),
            "mm" => Ok(Self::Millimetre),
            "ft" => Ok(Self::Foot),
            "in" | "inch" => Ok(Self::Inch),
            _ => Err(Error::usage(format!(
                "the unit must be m, cm, mm, ft or in, not {name:?}"
            ))),
        }
    }
}

/// The sizes beyond which a file is refused. The limit on curve samples is part of [`Resolution`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// How deeply mapped items, booleans, curves, assemblies and 3MF components may nest: 100 by
    /// default, and never more than 500. The elements of ifcXML may nest 20 times as deep.
    pub max_depth: usize,
    /// How many placed shapes a model may expand to, and how many values of properties may be
    /// written: 10 million by default.
    pub max_instances: u64,
    /// How many triangles a mesh file, or a model with its instances expanded, may have: 200
    /// million by default.
    pub max_triangles: u64,
    /// How many bytes a zipped file or compressed glTF may unpack to: 2 GiB by default. The
    /// entities of a DTD in ifcXML may add 1/256 of it.
    pub max_unzipped_bytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_depth: 100,
            max_instances: 10_000_000,
            max_triangles: 200_000_000,
            max_unzipped_bytes: 2 << 30,
        }
    }
}

impl Limits {
    /// Nesting is followed by recursion, and this much fits the smallest stack that threads
    /// commonly get.
    pub(crate) fn depth(&self) -> usize {
        self.max_depth.min(500)
    }

    pub(crate) fn too_deep(&self) -> String {
        format!(
            "it nests deeper than the limit of {} (--max-depth)",
            self.depth()
        )
    }

    pub(crate) fn too_many_instances(&self) -> String {
        format!(
            "it takes the model past the limit of {} placed shapes (--max-instances)",
            self.max_instances
        )
    }

    pub(crate) fn allow_triangles(&self, count: u64) -> Result<(), Error> {
        if count <= self.max_triangles {
            Ok(())
        } else {
            Err(self.too_many_triangles(&format!("it has {count},")))
        }
    }

    pub(crate) fn too_many_triangles(&self, subject: &str) -> Error {
        let message = format!(
            "{subject} more than the limit of {} triangles (--max-triangles)",
            self.max_triangles
        );
        Error::new(ErrorKind::Limit, message)
    }
}

/// How to read a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The unit of a mesh file's coordinates. IFC, STEP and 3MF files state their own.
    pub unit: Unit,
    /// The encoding of names that are not UTF-8, as a label such as `shift_jis`. With `None` it is
    /// guessed.
    pub encoding: Option<String>,
    /// Makes each group of an OBJ file an object of its own.
    pub groups: bool,
    /// Frees the bytes of a mesh file as soon as they are parsed.
    /// [`Model::save`](crate::Model::save) then writes the mesh anew, where it would have copied a
    /// file that has not changed.
    pub forget_bytes: bool,
    /// The files that a model may name, by their paths from its folder: glTF buffers, OBJ
    /// materials, textures, and the parts of a STEP assembly. With `None` they are looked for on
    /// the disk, and otherwise never.
    pub companions: Option<FileSet>,
    /// The sizes beyond which the file is refused.
    pub limits: Limits,
    /// Where work on the model reports how far it is.
    pub progress: Progress,
}

/// Which products to mesh, and how finely.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MeshOptions {
    /// Only products of these types, such as `IfcWall`, and their subtypes. Empty means all that
    /// are not hidden.
    pub types: Vec<String>,
    /// No products of these types and their subtypes.
    pub exclude_types: Vec<String>,
    /// Only products with these GlobalIds, and their parts. That of a storey or a building takes
    /// what it contains.
    pub guids: Vec<String>,
    /// Only what is on the storeys with these names or GlobalIds.
    pub storeys: Vec<String>,
    /// Also openings, spaces, zones and virtual elements. Naming one in `types` or `guids` shows it
    /// too.
    pub include_hidden: bool,
    /// Leaves hosts whole, without subtracting their openings.
    pub ignore_openings: bool,
    /// The tolerances for curves, in metres and radians. In STEP, a chord that was not chosen
    /// follows the size of each part.
    pub resolution: Resolution,
    /// Gives products that have no colour one by their type, with see-through glass.
    pub type_colours: bool,
    /// Takes out vertices as [`Solid::simplified`](brepsmith_kernel::Solid::simplified) does,
    /// within so many metres. Boundaries, the borders between colours, and textured faces stay.
    pub simplify: Option<f64>,
}

impl MeshOptions {
    /// How far simplifying may move a shape in some unit of so many metres.
    pub(crate) fn simplify_in(&self, unit: f64) -> Result<Option<f64>, Error> {
        match self.simplify {
            Some(metres) if !(metres >= 0.0 && metres.is_finite()) => Err(Error::usage(format!(
                "the distance to simplify within must be 0 or more, not {metres}"
            ))),
            metres => Ok(metres.map(|metres| metres / unit)),
        }
    }

    pub(crate) fn has_filter(&self) -> bool {
        let filters = [&self.types, &self.exclude_types, &self.guids, &self.storeys];
        filters.iter().any(|filter| !filter.is_empty())
    }
}

/// What gets a file of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Split {
    /// Each storey, and together all that is on none.
    Storey,
    /// Each product.
    Product,
}

impl std::str::FromStr for Split {
    type Err = Error;

    /// Reads `storey` or `product`.
    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_ascii_lowercase().as_str() {
            "storey" => Ok(Self::Storey),
            "product" => Ok(Self::Product),
            _ => Err(Error::usage(format!(
                "a model is split by storey or by product, not by {name:?}"
            ))),
        }
    }
}

/// How to write a file. An option of the scene that the format has no place for gives a warning.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Which products to write, and how finely.
    pub mesh: MeshOptions,
    /// Writes STL and PLY as text instead of binary.
    pub ascii: bool,
    /// The unit of a mesh file's coordinates. With `None` it is metres, but millimetres in 3MF and
    /// STEP. glTF is always in metres, and IFC has `ifc_unit`.
    pub unit: Option<Unit>,
    /// The schema of a new IFC file.
    pub schema: Schema,
    /// The length unit of a new IFC file.
    pub ifc_unit: Unit,
    /// The name of the product in a new IFC file. With `None` it is the mesh's own, or its file's.
    pub name: Option<String>,
    /// The type of the product in a new IFC file. With `None` it is `IfcBuildingElementProxy`.
    pub product_type: Option<String>,
    /// Nests glTF nodes as the model does: project, site, building, storey, space, element, part.
    pub tree: bool,
    /// Puts each product's property and quantity sets into the `extras` of its glTF node, in the
    /// units of SI.
    pub properties: bool,
    /// Adds the creases and boundaries of each shape to glTF, as lines.
    pub edges: bool,
    /// Merges glTF meshes into one primitive for each material; with `tree`, for each storey.
    pub merge: bool,
    /// Writes glTF with `KHR_mesh_quantization` and `EXT_meshopt_compression`. No point moves by
    /// more than 0.25 mm, or by 1/4000 of the size of its shape.
    pub compress: bool,
    /// Moves the model into the coordinates of its map, as its IfcMapConversion says.
    pub map_conversion: bool,
    /// Brings the middle of the model's box in plan to x = y = 0. See [`WriteReport::offset`].
    ///
    /// [`WriteReport::offset`]: crate::WriteReport::offset
    pub centre: bool,
    /// Writes several mesh files, whose names are the given one with a storey's name or a product's
    /// GlobalId added. See [`WriteReport::files`].
    ///
    /// [`WriteReport::files`]: crate::WriteReport::files
    pub split: Option<Split>,
}

/// What the result of a repair is checked with.
pub(crate) fn checking(options: &RepairOptions) -> CheckOptions {
    let mut checking = CheckOptions::default();
    checking.tolerance = options.tolerance;
    checking
}
