//! The formats that a model is written in.

use std::path::Path;

use crate::Unit;
use crate::error::{Error, Result};
use crate::input::Format;
use crate::output::extension;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Ifc { zipped: bool },
    Glb,
    Gltf,
    Obj,
    Stl,
    Ply,
    Off,
    ThreeMf,
    Step,
}

impl Target {
    pub(super) fn of(path: &Path) -> Result<Self> {
        Ok(match extension(path).as_str() {
            "ifc" => Self::Ifc { zipped: false },
            "ifczip" => Self::Ifc { zipped: true },
            "glb" => Self::Glb,
            "gltf" => Self::Gltf,
            "obj" => Self::Obj,
            "stl" => Self::Stl,
            "ply" => Self::Ply,
            "off" => Self::Off,
            "3mf" => Self::ThreeMf,
            "step" | "stp" => Self::Step,
            "ifcxml" => {
                let advice = "brepsmith reads ifcXML but does not write it; name a file that ends in .ifc or .ifczip";
                return Err(Error::usage(advice).in_file(path));
            }
            _ => {
                return Err(Error::usage(
                    "the name must end in .glb, .gltf, .obj, .stl, .ply, .off, .3mf, .step, .stp, .ifc or .ifczip",
                )
                .in_file(path));
            }
        })
    }

    /// Whether it keeps products apart.
    pub(super) fn has_objects(self) -> bool {
        !matches!(self, Self::Stl | Self::Ply | Self::Off)
    }

    /// Whether what has a hole is written as a surface, in which that is no fault.
    pub(super) fn hides_holes(self) -> bool {
        matches!(self, Self::ThreeMf | Self::Step)
    }

    /// Whether the unit of its coordinates can be chosen.
    pub(super) fn takes_unit(self) -> bool {
        !matches!(self, Self::Glb | Self::Gltf | Self::Ifc { .. })
    }

    /// Whether its files always say which that is. It is then millimetres by default.
    pub(super) fn states_unit(self) -> bool {
        matches!(self, Self::ThreeMf | Self::Step)
    }

    /// The unit that its writer is given.
    pub(super) fn unit(self, asked: Option<Unit>) -> Unit {
        match asked.filter(|_| self.takes_unit()) {
            None if self.states_unit() => Unit::Millimetre,
            asked => asked.unwrap_or_default(),
        }
    }

    pub(super) fn is_gltf(self) -> bool {
        matches!(self, Self::Glb | Self::Gltf)
    }

    pub(super) fn holds(self, format: Format) -> bool {
        use Format as F;
        matches!(
            (self, format),
            (Self::Glb, F::Glb)
                | (Self::Obj, F::Obj)
                | (Self::Stl, F::BinaryStl | F::TextStl)
                | (Self::Ply, F::Ply)
                | (Self::Off, F::Off)
                | (Self::ThreeMf, F::ThreeMf)
        )
    }
}
