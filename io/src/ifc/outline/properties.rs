//! Which property and quantity sets each product has: its type's, and then its own.

use std::sync::Arc;

use rayon::prelude::*;

use super::values::SetReader;
use crate::Diagnostic;
use crate::collections::{Map, Set};
use crate::error::{Error, ErrorKind, Result};
use crate::ifc::IfcFile;
use crate::scene::{Properties, condensed};
use crate::schema::Kind;
use crate::step::{Entity, Parsed, Value};

/// Fails if the products have more values in all than the limit on instances, since a few lines can
/// give a large set to every one.
pub(super) fn of(
    file: &IfcFile,
    products: Set<u64>,
    said: &mut Vec<Diagnostic>,
) -> Result<Map<u64, Properties>> {
    let too_many = || {
        let limit = file.limits.max_instances;
        let message = format!(
            "its products have more than the limit of {limit} property values (--max-instances)"
        );
        Error::new(ErrorKind::Limit, message)
    };
    let mut own: Vec<Entity> = file
        .document
        .of_kinds(|kind| kind == Kind::RelDefinesByProperties)
        .collect();
    own.sort_by_key(|relation| relation.id);

    let (mut sets_of, mut faults) = (Map::<u64, Vec<u64>>::default(), Vec::new());
    let mut left = file.limits.max_instances;
    for relation in file.document.all(Kind::RelDefinesByType).chain(own) {
        let [.., users, source] = relation.attributes::<6>();
        let users: Vec<Entity> = users
            .existing()
            .filter(|own| products.contains(&own.id))
            .collect();
        if users.is_empty() {
            continue;
        }
        let listed = match relation.kind() {
            Kind::RelDefinesByType => source
                .entity()
                .and_then(|kind| listed(kind.attributes::<6>()[5])),
            _ => listed(source),
        };
        let mut sets = Vec::new();
        for set in listed.map_or_else(
            |fault| vec![Err(fault)],
            |all| all.into_iter().map(Value::entity).collect(),
        ) {
            match set {
                Ok(set) => sets.push(set.id),
                Err(fault) => faults.push(fault),
            }
        }
        left = left
            .checked_sub((users.len() * sets.len()) as u64)
            .ok_or_else(too_many)?;
        users
            .iter()
            .for_each(|user| sets_of.entry(user.id).or_default().extend(&sets));
    }

    let mut wanted: Vec<u64> = sets_of.values().flatten().copied().collect();
    wanted.sort_unstable();
    wanted.dedup();
    let reader = SetReader::new(file);
    let read = wanted
        .par_iter()
        .filter_map(|&id| Some((id, reader.read(file.document.find(id)?)?)));
    let mut sets = Map::default();
    for (id, mut own) in read.collect::<Vec<_>>() {
        faults.append(&mut own.faults);
        sets.insert(id, (Arc::new(own.set), own.weight));
    }
    let uses = sets_of.values().flatten().filter_map(|id| sets.get(id));
    if uses.fold(0u64, |sum, (_, weight)| sum.saturating_add(*weight)) > file.limits.max_instances {
        return Err(too_many());
    }
    let faults = faults
        .into_iter()
        .map(|own| own.so("a property is left out").as_warning());
    said.extend(
        condensed(faults.collect(), "entities of properties")
            .into_iter()
            .map(Diagnostic::from),
    );

    let properties = |id: u64| {
        let own = sets_of
            .get(&id)
            .into_iter()
            .flatten()
            .filter_map(|set| sets.get(set));
        (id, Properties(own.map(|(set, _)| set.clone()).collect()))
    };
    Ok(products.into_iter().map(properties).collect())
}

/// One reference, a list of them, or none.
fn listed(value: Value<'_>) -> Parsed<Vec<Value<'_>>> {
    match value.typed().1.given() {
        Some(list) if list.is_list() => list.list(),
        one => Ok(one.into_iter().collect()),
    }
}
