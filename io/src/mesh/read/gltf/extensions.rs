//! What the extensions of a file mean for its geometry.

use brepsmith_kernel::Severity;
use serde_json::Value;

use super::elements;
use crate::Diagnostic;
use crate::error::{Error, Result};
use crate::guess::Guess;

pub(super) const VISIBILITY: &str = "KHR_node_visibility";

pub(super) const MESHOPT: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];

/// Words in the names of those that are read, or that say nothing of geometry.
const HARMLESS: [&str; 8] = [
    VISIBILITY,
    "KHR_mesh_quantization",
    "_materials_",
    "_texture_",
    "_lights_",
    "_techniques_",
    "_animation_",
    "_xmp",
];

fn needs(name: &str) -> String {
    format!("it needs the extension {name:?}, which brepsmith does not read")
}

fn refusal(name: &str) -> Error {
    Error::format(format!("{}; export it without", needs(name)))
}

/// Fails if a primitive's `positions` are stored only in a compressed form, though the file does
/// not say that it requires that.
pub(super) fn require_plain(primitive: &Value, positions: &Value) -> Result<()> {
    const DRACO: &str = "KHR_draco_mesh_compression";
    if primitive["extensions"][DRACO].is_null() || !positions["bufferView"].is_null() {
        Ok(())
    } else {
        Err(refusal(DRACO))
    }
}

/// What is lost with the extensions that are not read. Fails if the meshes themselves need one.
pub(super) fn unread(json: &Value) -> Result<Vec<Diagnostic>> {
    let mut said = Vec::new();
    for name in elements(&json["extensionsRequired"])
        .iter()
        .filter_map(Value::as_str)
    {
        if MESHOPT.contains(&name) {
            continue;
        } else if name.contains("compression") || name.contains("instancing") {
            return Err(refusal(name));
        } else if !HARMLESS.iter().any(|word| name.contains(word)) {
            said.push(Guess::UnknownExtension.because(needs(name)));
        }
    }
    if elements(&json["extensionsUsed"])
        .iter()
        .any(|name| name == "EXT_mesh_gpu_instancing")
    {
        let message =
            "the copies that EXT_mesh_gpu_instancing places are not read; export it without";
        said.push(Diagnostic::new(Severity::Error, message));
    }
    Ok(said)
}
