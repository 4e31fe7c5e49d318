//! Refuses a filter that names what the model does not have. A misspelt one would otherwise give an
//! empty or a full file without a word.

use std::borrow::Cow;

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
                let all = || file.products().into_iter();
                let present = || all().filter_map(|own| own.first().raw_text()).collect();
                require_guids(&options.guids, present)
                    .and_then(|()| require_storeys(file, &options.storeys))
            }
            _ if !options.storeys.is_empty() => Err(self.no_storeys()),
            Source::Cad(model) => require_guids(&options.guids, || {
                let all = model.product_infos();
                all.map(|own| own.guid.as_bytes().into()).collect()
            }),
            Source::Mesh(..) => Ok(()),
        };
        known.map_err(|error| error.in_file(&self.path))
    }

    pub(super) fn no_storeys(&self) -> Error {
        let sort = if self.is_step() { "STEP" } else { "mesh" };
        Error::usage(format!("a {sort} file has no storeys"))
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

fn require_guids<'a>(guids: &[String], present: impl FnOnce() -> Set<Cow<'a, [u8]>>) -> Result<()> {
    if guids.is_empty() {
        return Ok(());
    }
    let present = present();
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
