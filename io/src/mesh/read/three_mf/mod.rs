//! 3MF, with the colours of its materials extension and the parts of its production extension. Each
//! mesh that the build places is an object, in world coordinates.

mod build;
mod notes;
mod objects;
mod parse;
mod resources;
mod xml;

use build::Build;
use parse::Parser;
use xml::{each_element, error_at, in_utf8};

use super::Content;
use crate::Limits;
use crate::collections::Map;
use crate::error::{Error, Result};
use crate::input::Package;
use crate::mesh::three_mf::MODEL_RELATIONSHIP;

/// So many characters of a part's name go into messages.
const LONGEST_NAME: usize = 200;

pub(super) fn read(bytes: &[u8], limits: &Limits) -> Result<Content> {
    let (mut package, mut parser) = (Package::open(bytes, limits)?, Parser::new(limits));
    let build = parts(&mut package, &mut parser, limits)?;
    if build.parts[0].build.is_empty() {
        return Err(Error::format("the 3MF file has no item in its build"));
    }
    build.allow_size()?;
    Ok(Content {
        objects: objects::objects(&build, &mut parser.notes)?,
        diagnostics: parser.notes.into_diagnostics(),
        materials: parser.materials,
        is_textured: false,
        unit: Some(build.parts[0].unit),
    })
}

/// The name and the number of the root model part.
fn root(package: &mut Package) -> Result<(String, usize)> {
    const NAME: &str = Package::RELATIONSHIPS;
    let no_model = |why| {
        Error::format(format!(
            "the zip archive is neither ifcZIP nor 3MF: {NAME} {why}"
        ))
    };
    let part = package.find(NAME).ok_or_else(|| no_model("is missing"))?;
    let mut found = None;
    each_element(NAME, &in_utf8(package.read(part)?), |element| {
        let [kind, target] = element.values(["Type", "Target"])?;
        if found.is_none() && kind.text.as_deref() == Some(MODEL_RELATIONSHIP) {
            let name = target.words().unwrap_or_default();
            let part = package
                .find(&name)
                .ok_or_else(|| element.error(missing(&name)))?;
            found = Some((name, part));
        }
        Ok(())
    })?;
    found.ok_or_else(|| no_model("names no 3D model"))
}

fn missing(part: &str) -> String {
    format!("the package has no part {part:?}")
}

/// Reads the root, and each part that a part names, once.
fn parts<'a>(package: &mut Package, parser: &mut Parser, limits: &'a Limits) -> Result<Build<'a>> {
    let mut wanted = vec![root(package)?];
    let mut indices = Map::from_iter([(wanted[0].1, 0)]);
    let mut parts = Vec::new();
    while let Some((name, number)) = wanted.get(parts.len()) {
        let name = name
            .trim_start_matches('/')
            .chars()
            .take(LONGEST_NAME)
            .collect();
        let mut part = parser.part(name, in_utf8(package.read(*number)?))?;
        // Only the root's build counts.
        if !parts.is_empty() {
            part.build.clear();
        }
        let components = part
            .objects
            .iter_mut()
            .flat_map(|object| &mut object.components);
        for reference in components.chain(&mut part.build) {
            let Some(path) = reference.path.take() else {
                continue;
            };
            let stray = || error_at(&part.name, &part.text, reference.offset, missing(&path));
            let number = package.find(&path).ok_or_else(stray)?;
            reference.part = Some(*indices.entry(number).or_insert_with(|| {
                wanted.push((path, number));
                wanted.len() - 1
            }));
        }
        parts.push(part);
    }
    Ok(Build { parts, limits })
}
