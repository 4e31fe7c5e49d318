//! The entities of the file, by the ids that name them.
//!
//! An entity's number is only known at the end, when all ids have been seen. Until then each is a
//! node, and a record refers to a node by its index after [`REFERENCE`].

use std::ops::Range;

use super::notes::{Notes, Place, Weight};
use super::schema::{Class, Inverse};
use crate::collections::Map;
use crate::step::Origins;

/// Strings have their control characters escaped, so neither of these is ever a part of a value.
pub(super) const REFERENCE: char = '\u{1}';
pub(super) const NEXT_ATTRIBUTE: char = '\u{2}';

#[derive(Default)]
pub(super) struct Node {
    /// `None` until its element closes.
    pub class: Option<&'static Class>,
    /// Its keyword, an opening bracket and its attributes, in the text of the graph.
    record: Range<usize>,
    /// Of its definition, or until there is one, of the first reference.
    pub line: u32,
    /// The 12 of an id `i12`, or 0.
    number: u32,
    has_id: bool,
    is_defined: bool,
    is_referred_to: bool,
}

/// What an inverse attribute says: that an attribute of a relation holds the owner.
pub(super) struct Link {
    pub relation: usize,
    pub inverse: &'static Inverse,
    pub owner: usize,
}

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    text: String,
    by_number: Map<u32, usize>,
    by_name: Map<Box<str>, usize>,
    /// For a node with an id that was taken: the first with it, and the id.
    repeats: Map<usize, (usize, Box<str>)>,
    /// For a node that says the same as an earlier one, and is dropped: that one.
    aliases: Map<usize, usize>,
}

/// The number in an id such as `i12`, if other programs can take it for that of a record.
fn number_in(id: &str) -> Option<u32> {
    let digits = id.strip_prefix('i')?;
    let is_plain = digits.len() <= 9 && digits.starts_with(|first| matches!(first, '1'..='9'));
    digits.parse().ok().filter(|_| is_plain)
}

/// The node that the text after a [`REFERENCE`] starts with, and the rest of that text.
pub(super) fn split_reference(text: &str) -> (usize, &str) {
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    (digits.parse().unwrap_or(0), rest)
}

impl Graph {
    fn add(&mut self, line: u32) -> usize {
        self.nodes.push(Node {
            line,
            ..Node::default()
        });
        self.nodes.len() - 1
    }

    fn with_id(&mut self, id: &str, line: u32) -> usize {
        let (next, number) = (self.nodes.len(), number_in(id));
        let node = match number {
            Some(number) => *self.by_number.entry(number).or_insert(next),
            None => *self.by_name.entry(id.into()).or_insert(next),
        };
        if node == next {
            self.add(line);
            (self.nodes[node].number, self.nodes[node].has_id) = (number.unwrap_or(0), true);
        }
        node
    }

    /// The node that `ref` or `href` names. One in another file is never found.
    pub fn refer(&mut self, reference: &str, line: u32) -> usize {
        let id = reference.trim_ascii();
        let node = self.with_id(id.strip_prefix('#').unwrap_or(id), line);
        self.nodes[node].is_referred_to = true;
        node
    }

    /// The node of an entity whose element opens.
    pub fn define(&mut self, id: Option<&str>, line: u32) -> usize {
        let id = id.map(|id| id.trim_ascii().trim_start_matches('#'));
        let mut node = match id {
            Some(id) => self.with_id(id, line),
            None => self.add(line),
        };
        if let Some(id) = id.filter(|_| self.nodes[node].is_defined) {
            let first = std::mem::replace(&mut node, self.add(line));
            self.nodes[node].has_id = true;
            self.repeats.insert(node, (first, id.into()));
        }
        (self.nodes[node].is_defined, self.nodes[node].line) = (true, line);
        node
    }

    /// Gives a node its record, and returns the node that stands for it from now on.
    pub fn finish(
        &mut self,
        node: usize,
        class: &'static Class,
        write: impl FnOnce(&mut String),
    ) -> usize {
        let start = self.text.len();
        write(&mut self.text);
        (self.nodes[node].class, self.nodes[node].record) = (Some(class), start..self.text.len());
        let first = self.repeats.get(&node).map(|(first, _)| *first);
        if let Some(pairs) = first.and_then(|first| self.likeness(node, first)) {
            self.repeats.remove(&node);
            self.aliases.extend(pairs);
        }
        self.kept(node)
    }

    /// If two nodes say the same: they, and each pair of nameless entities in them.
    fn likeness(&self, repeat: usize, first: usize) -> Option<Vec<(usize, usize)>> {
        let (mut pairs, mut done) = (vec![(repeat, first)], 0);
        while let Some(&(a, b)) = pairs.get(done) {
            // The first may be huge and be repeated often, so it is only read as far as it agrees.
            let mut pieces = self.record(a).split(REFERENCE);
            let mut rest = self.record(b).strip_prefix(pieces.next()?)?;
            for (a, after) in pieces.map(split_reference) {
                let b;
                (b, rest) = split_reference(rest.strip_prefix(REFERENCE)?);
                rest = rest.strip_prefix(after)?;
                (a == b || !self.nodes[a].has_id && !self.nodes[b].has_id).then_some(())?;
                pairs.extend((a != b).then_some((a, b)));
            }
            rest.is_empty().then_some(())?;
            done += 1;
        }
        Some(pairs)
    }

    /// The node itself, unless it only repeats another.
    pub fn kept(&self, node: usize) -> usize {
        self.aliases.get(&node).copied().unwrap_or(node)
    }

    pub fn record(&self, node: usize) -> &str {
        &self.text[self.nodes[node].record.clone()]
    }

    pub fn text_length(&self) -> usize {
        self.text.len()
    }

    /// The number of each node in STEP text. Those with none in their id follow the highest, in the
    /// order of the file.
    pub fn numbers(&self) -> Vec<u64> {
        let highest = self.nodes.iter().map(|node| node.number).max();
        let mut last = u64::from(highest.unwrap_or(0));
        let number = |node: &Node| {
            last += u64::from(node.number == 0);
            if node.number == 0 {
                last
            } else {
                node.number.into()
            }
        };
        self.nodes.iter().map(number).collect()
    }

    /// Where each number comes from, with all that is wrong with the file.
    pub fn into_origins(self, numbers: &[u64], mut notes: Notes) -> Origins {
        let named = self.by_name.into_iter().map(|(id, node)| (node, id));
        let repeats = self
            .repeats
            .iter()
            .map(|(node, own)| (*node, own.1.clone()));
        let origins = Origins::new(
            (numbers.iter().copied()).zip(self.nodes.iter().map(|node| node.line)),
            self.by_number.into_keys().max().unwrap_or(0).into(),
            named.chain(repeats).map(|(node, id)| (numbers[node], id)),
        );
        for (index, node) in self.nodes.iter().enumerate() {
            let place = Place {
                line: node.line,
                node: Some(index),
            };
            if !node.is_defined {
                let cause = format_args!("the id is referred to, but no entity in the file has it");
                notes.warn(place, cause);
            } else if let Some((first, _)) = self.repeats.get(&index) {
                let (weight, so) = match self.nodes[*first].is_referred_to {
                    true => (Weight::Error, "references are taken to mean the first"),
                    false => (Weight::Warning, "nothing refers to it, and both are read"),
                };
                let cause = format_args!("the id is defined twice, differently; {so}");
                notes.add(weight, place, None, cause);
            }
        }
        let said = notes.into_diagnostics(|node| (numbers[node], origins.id(numbers[node])));
        origins.with_diagnostics(said)
    }
}
