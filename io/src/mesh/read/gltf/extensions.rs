//! What the extensions of a file mean for its geometry.

use brepsmith_kernel::Severity;
use serde_json::Value;

use super::elements;
use crate::Diagnostic;
use crate::error::{Error, Result};
use crate::guess::Guess;

pub(super) const VISIBILITY: &str = "KHR_node_visibility";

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

/// What is lost with the extensions that are not read. Fails if the meshes themselves need one.
pub(super) fn unread(json: &Value) -> Result<Vec<Diagnostic>> {
    let mut said = Vec::new();
    for name in elements(&json["extensionsRequired"])
        .iter()
        .filter_map(Value::as_str)
    {
        let needs = format!("it needs the extension {name:?}, which brepsmith does not read");
        if name.contains("compression") || name.contains("instancing") {
            return Err(Error::format(format!("{needs}; export it without")));
        } else if !HARMLESS.iter().any(|word| name.contains(word)) {
            said.push(Guess::UnknownExtension.because(needs));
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
