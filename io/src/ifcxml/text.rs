//! Writes the records in the order of their numbers, with what inverse attributes add to them.

use std::borrow::Cow;

use super::graph::{Graph, Link, NEXT_ATTRIBUTE, REFERENCE, split_reference};
use super::notes::{Notes, Place};
use super::schema::Class;
use crate::collections::Set;

pub(super) fn write_records(graph: &Graph, numbers: &[u64], out: &mut String, notes: &mut Notes) {
    let is_written = |&node: &usize| graph.nodes[node].class.is_some() && graph.kept(node) == node;
    let mut order = Vec::from_iter((0..numbers.len()).filter(is_written));
    order.sort_by_key(|&node| numbers[node]);
    let relation = |link: &Link| numbers[graph.kept(link.relation)];
    let mut links = Vec::from_iter(&graph.links);
    links.sort_by_key(|link| relation(link));
    out.reserve(graph.text_length() + 16 * order.len());
    let (mut links, mut digits) = (&links[..], itoa::Buffer::new());
    for node in order {
        let own_number = numbers[node];
        let before = links.iter().take_while(|own| relation(own) < own_number);
        links = &links[before.count()..];
        let own = links.iter().take_while(|own| relation(own) == own_number);
        let record = match (&links[..own.count()], graph.nodes[node].class) {
            (own @ [_, ..], Some(class)) => Cow::Owned(completed(graph, node, class, own, notes)),
            _ => graph.record(node).into(),
        };
        out.extend(["#", digits.format(own_number), "="]);
        let mut rest = &record[..];
        while let Some(at) = memchr::memchr2(REFERENCE as u8, NEXT_ATTRIBUTE as u8, rest.as_bytes())
        {
            *out += &rest[..at];
            if rest[at..].starts_with(REFERENCE) {
                let (target, after) = split_reference(&rest[at + 1..]);
                out.extend(["#", digits.format(numbers[target])]);
                rest = after;
            } else {
                out.push(',');
                rest = &rest[at + 1..];
            }
        }
        out.extend([rest, ");\n"]);
    }
}

/// The record of a relation, with the entities that name it in an inverse attribute.
fn completed(
    graph: &Graph,
    node: usize,
    class: &Class,
    links: &[&Link],
    notes: &mut Notes,
) -> String {
    let (keyword, values) = graph.record(node).split_once('(').unwrap_or_default();
    let mut values = Vec::from_iter(values.split(NEXT_ATTRIBUTE).map(String::from));
    let mut held = Set::default();
    for (at, value) in values.iter().enumerate() {
        let references = value.split(REFERENCE).skip(1);
        held.extend(references.map(|text| (at, split_reference(text).0)));
    }
    for Link { inverse, owner, .. } in links {
        let owner = graph.kept(*owner);
        let at = class.position(inverse.attribute);
        let at = at.filter(|&at| at < values.len());
        if at.is_some_and(|at| class.attributes[at].is_derived || !held.insert((at, owner))) {
            continue;
        }
        match at.map(|at| (&mut values[at], class.attributes[at].ty.levels)) {
            Some((value, 0)) if value == "$" => *value = format!("{REFERENCE}{owner}"),
            Some((value, 1)) if value == "$" || value == "()" => {
                *value = format!("({REFERENCE}{owner})")
            }
            Some((value, 1)) => {
                value.pop();
                *value += &format!(",{REFERENCE}{owner})");
            }
            _ => notes.warn(
                Place {
                    line: graph.nodes[owner].line,
                    node: Some(owner),
                },
                format_args!(
                    "its {} has an entity whose {} is not this one; that is left as it is",
                    inverse.name, inverse.attribute
                ),
            ),
        }
    }
    format!("{keyword}({}", values.join(&NEXT_ATTRIBUTE.to_string()))
}
