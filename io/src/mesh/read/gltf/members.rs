//! Members that may be left out, but must be of their type if they are there. One that is not would
//! otherwise pass for missing, and its default would give another shape without a word.

use serde_json::Value;

use super::{broken, elements, index};
use crate::error::Result;

/// Each list of the file, with the members of its entries that are whole numbers.
const WHOLE_NUMBERS: [(&str, &[&str]); 4] = [
    ("nodes", &["mesh", "skin"]),
    ("skins", &["inverseBindMatrices"]),
    ("accessors", &["byteOffset"]),
    ("bufferViews", &["byteOffset", "byteStride"]),
];

/// The same for members that are lists.
const LISTS: [(&str, &[&str]); 3] = [
    ("scenes", &["nodes"]),
    ("nodes", &["children", "weights"]),
    ("meshes", &["primitives", "weights"]),
];

pub(super) fn require_types(json: &Value) -> Result<()> {
    for (list, members) in WHOLE_NUMBERS {
        require(&json[list], list, members, is_whole, "a whole number")?;
    }
    for (list, members) in LISTS {
        require(&json[list], list, members, Value::is_array, "a list")?;
    }
    for (number, mesh) in elements(&json["meshes"]).iter().enumerate() {
        let (list, path) = (&mesh["primitives"], format!("meshes[{number}].primitives"));
        require(
            list,
            &path,
            &["indices", "mode"],
            is_whole,
            "a whole number",
        )?;
    }
    Ok(())
}

/// Some programs write -1 for none.
fn is_whole(value: &Value) -> bool {
    index(value).is_some() || value.as_f64() == Some(-1.0)
}

fn require(
    list: &Value,
    path: &str,
    members: &[&str],
    is_right: fn(&Value) -> bool,
    wanted: &str,
) -> Result<()> {
    for (number, entry) in elements(list).iter().enumerate() {
        let is_wrong = |member: &&&str| !entry[**member].is_null() && !is_right(&entry[**member]);
        if let Some(member) = members.iter().find(is_wrong) {
            return Err(broken(format_args!(
                "{path}[{number}].{member} is not {wanted}"
            )));
        }
    }
    Ok(())
}
