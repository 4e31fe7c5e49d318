//! Who a product is.

use serde::{Deserialize, Serialize};

use crate::message::one_line;

/// Who a product is. It prints as its type, GlobalId and name.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ProductInfo {
    #[serde(default)]
    pub(crate) id: u64,
    pub(crate) guid: String,
    #[serde(rename = "type")]
    pub(crate) type_name: String,
    pub(crate) name: Option<String>,
}

impl ProductInfo {
    /// Its entity id; in a mesh file, the number of its object, and in STEP that of its occurrence.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Its GlobalId. An object of a mesh file, or a part of a STEP file, is given one.
    pub fn guid(&self) -> &str {
        &self.guid
    }

    /// Its type, such as `IfcWall`; `Mesh` in a mesh file; `Part` or `Assembly` in STEP.
    pub fn type_name(&self) -> &str {
        &self.type_name
    }

    /// Its name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }
}

impl std::fmt::Display for ProductInfo {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", self.type_name, one_line(&self.guid))?;
        self.name
            .iter()
            .filter(|name| !name.is_empty())
            .try_for_each(|name| write!(f, " \"{}\"", one_line(name)))
    }
}

/// The bits of a version 5 UUID of some text.
fn hashed(text: &str) -> u128 {
    let digest = sha1_smol::Sha1::from(text).digest().bytes();
    let mut bytes: [u8; 16] = std::array::from_fn(|i| digest[i]);
    (bytes[6], bytes[8]) = (bytes[6] & 0x0f | 0x50, bytes[8] & 0x3f | 0x80);
    u128::from_be_bytes(bytes)
}

/// That UUID in its usual form.
pub(crate) fn uuid(text: &str) -> String {
    let digits = format!("{:032x}", hashed(text));
    [0..8, 8..12, 12..16, 16..20, 20..32]
        .map(|part| &digits[part])
        .join("-")
}

/// That UUID in IFC's base 64.
pub(crate) fn global_id(text: &str) -> String {
    const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
    let bits = hashed(text);
    (0..22)
        .rev()
        .map(|digit| char::from(DIGITS[(bits >> (6 * digit)) as usize & 63]))
        .collect()
}

pub(crate) fn is_global_id(text: &str) -> bool {
    text.len() == 22
        && text.starts_with(['0', '1', '2', '3'])
        && text
            .bytes()
            .all(|c| c.is_ascii_alphanumeric() || b"_$".contains(&c))
}
