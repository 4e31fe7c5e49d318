//! Which products go into which file.

use std::path::{Path, PathBuf};

use super::{Model, Source};
use crate::collections::{Map, Set, group_by_key};
use crate::ifc::outline::storeys_of;
use crate::scene::PlacedProduct;
use crate::{ProductInfo, Split};

/// So many bytes of a label go into a file's name, which may have 255 in all.
const LONGEST_LABEL: usize = 100;

impl Model {
    /// Each file, in the order of its first product.
    pub(super) fn split(
        &self,
        products: Vec<PlacedProduct>,
        by: Split,
        path: &Path,
    ) -> Vec<(PathBuf, Vec<PlacedProduct>)> {
        let labels: Vec<(Option<u64>, String)> = match (&self.source, by) {
            (Source::Ifc(file), Split::Storey) => {
                let label = |storey: Option<ProductInfo>| match storey {
                    Some(own) => (
                        Some(own.id),
                        own.name
                            .filter(|name| !name.trim().is_empty())
                            .unwrap_or(own.guid),
                    ),
                    None => (None, "no-storey".into()),
                };
                storeys_of(file, &products).into_iter().map(label).collect()
            }
            _ => products
                .iter()
                .map(|own| (Some(own.info.id), own.info.guid.clone()))
                .collect(),
        };
        let labelled = labels.into_iter().zip(products);
        let mut names = Names::default();
        let file = |members: Vec<(String, PlacedProduct)>| {
            let path = with_suffix(path, &names.unique(&members[0].0));
            (
                path,
                members.into_iter().map(|(_, product)| product).collect(),
            )
        };
        let groups = group_by_key(labelled.map(|((key, label), product)| (key, (label, product))));
        groups.into_iter().map(file).collect()
    }
}

/// Names that differ on any file system, also one that ignores case.
#[derive(Default)]
struct Names {
    taken: Set<String>,
    /// How often each has been asked for.
    counts: Map<String, usize>,
}

impl Names {
    fn unique(&mut self, label: &str) -> String {
        let mut safe = String::new();
        for own in label.trim().chars() {
            if safe.len() < LONGEST_LABEL {
                safe.push(if own.is_alphanumeric() || "-$".contains(own) {
                    own
                } else {
                    '_'
                });
            }
        }
        let count = self.counts.entry(safe.to_lowercase()).or_default();
        loop {
            *count += 1;
            let name = if *count == 1 {
                safe.clone()
            } else {
                format!("{safe}-{count}")
            };
            if self.taken.insert(name.to_lowercase()) {
                return name;
            }
        }
    }
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{suffix}."));
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}
