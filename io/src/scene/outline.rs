//! What a model says of its products besides their shapes. Each part is read only if it is asked
//! for.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;
use serde_json::Value;

use crate::ProductInfo;
use crate::collections::Map;

/// All by the ids of entities.
#[derive(Default)]
pub(crate) struct Outline {
    /// What each product hangs below, up to the project. There is no cycle.
    pub parents: Map<u64, ProductInfo>,
    /// With an entry for every product and parent, if properties are written.
    pub properties: Map<u64, Properties>,
}

/// A property or quantity set.
pub(crate) struct PropertySet {
    pub name: String,
    pub values: Vec<(String, Value)>,
}

/// The sets of a product, which others may share. A later value overrides one of the same name.
#[derive(Default)]
pub(crate) struct Properties(pub Vec<Arc<PropertySet>>);

impl Serialize for Properties {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut sets = BTreeMap::<&str, BTreeMap<&str, &Value>>::new();
        for set in &self.0 {
            let values = set.values.iter().map(|(name, value)| (&name[..], value));
            sets.entry(&set.name).or_default().extend(values);
        }
        sets.serialize(serializer)
    }
}
