//! The names of IFC and STEP that the readers know. Attributes are taken by position where they are
//! read.

pub(crate) mod cad;
mod kind;
mod names;
pub(crate) mod products;

pub(crate) use kind::{Family, Kind};
pub(crate) use names::look_up;

/// The IFC schema of a file to write.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Schema {
    /// IFC2X3 TC1.
    Ifc2x3,
    /// IFC4 ADD2 TC1.
    #[default]
    Ifc4,
    /// IFC4X3 ADD2.
    Ifc4x3,
}

impl Schema {
    /// Its name in FILE_SCHEMA.
    pub(crate) fn identifier(self) -> &'static str {
        match self {
            Self::Ifc2x3 => "IFC2X3",
            Self::Ifc4 => "IFC4",
            Self::Ifc4x3 => "IFC4X3_ADD2",
        }
    }
}

impl std::str::FromStr for Schema {
    type Err = crate::Error;

    /// Reads `IFC2X3`, `IFC4` or `IFC4X3`, in any case.
    fn from_str(name: &str) -> Result<Self, crate::Error> {
        match name.to_ascii_uppercase().as_str() {
            "IFC2X3" => Ok(Self::Ifc2x3),
            "IFC4" => Ok(Self::Ifc4),
            "IFC4X3" | "IFC4X3_ADD2" => Ok(Self::Ifc4x3),
            _ => Err(crate::Error::usage(format!(
                "the schema must be IFC2X3, IFC4 or IFC4X3, not {name:?}"
            ))),
        }
    }
}
