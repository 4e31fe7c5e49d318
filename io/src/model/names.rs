//! Refuses a filter that names what the model does not have. A misspelt one would otherwise give an
//! empty or a full file without a word.

use super::{Model, Source};
use crate::MeshOptions;
use crate::collections::Set;
use crate::error::{Error, Result};
use crate::ifc::IfcFile;
use crate::schema::products;

impl Model {
    pub(super) fn require_known_names(&self, options: &MeshOptions) -> Result<()> {
        let known = match &self.source {
            Source::Ifc(file) => {
                require_types(file, options)?;
                require_guids(file, &options.guids)
                    .and_then(|()| require_storeys(file, &options.storeys))
            }
            Source::Mesh(..) if options.storeys.is_empty() => Ok(()),
            Source::Mesh(..) => Err(Error::usage("a mesh file has no storeys")),
        };
        known.map_err(|error| error.in_file(&self.path))
    }
}

fn require_types(file: &IfcFile, options: &MeshOptions) -> Result<()> {
    let occurs = |name: &str| {
        file.products()
            .iter()
            .any(|own| products::is_a(&own.type_name(), name))
    };
    let mut names = options.types.iter().chain(&options.exclude_types);
    match names.find(|name| !products::is_known(name) && !occurs(name)) {
        Some(name) => Err(Error::usage(format!(
            "{name:?} is not a type of IFC product"
        ))),
        None => Ok(()),
    }
}

fn require_guids(file: &IfcFile, guids: &[String]) -> Result<()> {
    if guids.is_empty() {
        return Ok(());
    }
    let present: Set<_> = file
        .products()
        .iter()
        .filter_map(|own| own.first().raw_text())
        .collect();
    match guids.iter().find(|guid| !present.contains(guid.as_bytes())) {
        Some(guid) => Err(Error::usage(format!(
            "no product has the GlobalId {guid:?}"
        ))),
        None => Ok(()),
    }
}

fn require_storeys(file: &IfcFile, words: &[String]) -> Result<()> {
    const MOST_LISTED: usize = 20;
    let is_known = |word: &String| file.storeys().any(|own| file.is_called(own, word));
    let Some(word) = words.iter().find(|word| !is_known(word)) else {
        return Ok(());
    };
    let infos = file.storeys().map(|own| file.product_info(own));
    let mut names: Vec<String> = infos
        .map(|own| format!("{:?}", own.name.unwrap_or(own.guid)))
        .collect();
    if names.len() > MOST_LISTED {
        let more = format!("and {} more", names.split_off(MOST_LISTED).len());
        names.push(more);
    }
    let names = if names.is_empty() {
        "none".into()
    } else {
        names.join(", ")
    };
    Err(Error::usage(format!(
        "no storey has the name or GlobalId {word:?}; the model has {names}"
    )))
}
