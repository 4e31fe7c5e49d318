//! A product's Body, as a tree of the representations that it maps.

use std::sync::Arc;

use brepsmith_kernel::Transform;

use crate::collections::{Map, Set};
use crate::fault::Fault;
use crate::geometry::GeometryFile;
use crate::geometry::coordinates::{axes, operator};
use crate::ifc::IfcFile;
use crate::scene::Paint;
use crate::schema::Kind;
use crate::step::{Entity, Parsed};

/// A representation's own items, and the representations that it maps.
pub(crate) struct Tree<'a> {
    pub representation: Entity<'a>,
    pub items: Vec<Entity<'a>>,
    mapped: Vec<(Arc<Tree<'a>>, Transform, Inherited)>,
    /// The colour of its layer.
    last_resort: Option<Paint>,
    /// Its items that are missing or cannot be placed, and the guesses that place others.
    faults: Vec<Fault>,
    /// How many representations it expands to, and how deep they go.
    pub size: u64,
    height: usize,
}

/// A representation's own items under one transform.
pub(crate) struct Occurrence<'a> {
    pub tree: Arc<Tree<'a>>,
    /// Into the coordinates of the product that is being planned.
    pub transform: Transform,
    pub inherited: Inherited,
}

/// What the mapped items and the representations around an item say of its colour.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Inherited {
    pub paint: Option<Paint>,
    /// The id of a mapped item that is in a shape aspect.
    pub in_aspect: Option<u64>,
    pub last_resort: Option<Paint>,
}

impl Inherited {
    fn of(file: &IfcFile, mapped_item: u64) -> Self {
        let styles = file.styles();
        Self {
            paint: file.paint_of(mapped_item),
            in_aspect: Some(mapped_item).filter(|id| styles.aspects.contains_key(id)),
            last_resort: styles.last_resorts.get(&mapped_item).copied(),
        }
    }

    fn within(self, outer: Self) -> Self {
        Self {
            paint: self.paint.or(outer.paint),
            in_aspect: self.in_aspect.or(outer.in_aspect),
            last_resort: self.last_resort.or(outer.last_resort),
        }
    }
}

/// Adds an occurrence and all that it maps to `all`, if they have items of their own.
pub(crate) fn expand<'a>(
    mut occurrence: Occurrence<'a>,
    all: &mut Vec<Occurrence<'a>>,
    faults: &mut Vec<Fault>,
    seen: &mut Set<u64>,
) {
    // A fault of what is mapped a million times is said once.
    if !occurrence.tree.faults.is_empty() && seen.insert(occurrence.tree.representation.id) {
        faults.extend(occurrence.tree.faults.iter().cloned());
    }
    occurrence.inherited.last_resort = occurrence
        .tree
        .last_resort
        .or(occurrence.inherited.last_resort);
    for (tree, transform, inherited) in &occurrence.tree.mapped {
        expand(
            Occurrence {
                tree: tree.clone(),
                transform: occurrence.transform * transform,
                inherited: inherited.within(occurrence.inherited),
            },
            all,
            faults,
            seen,
        );
    }
    all.extend((!occurrence.tree.items.is_empty()).then_some(occurrence));
}

/// Reads trees, and remembers those that are mapped.
pub(crate) struct Trees<'a> {
    file: &'a IfcFile,
    known: Map<u64, Arc<Tree<'a>>>,
    /// The representations being read, outermost first.
    path: Vec<u64>,
}

impl<'a> Trees<'a> {
    pub fn new(file: &'a IfcFile) -> Self {
        Self {
            file,
            known: Map::default(),
            path: Vec::new(),
        }
    }

    /// Fails only on a cycle or too deep a nesting; a bad item is a fault of the tree.
    pub fn read(&mut self, representation: Entity<'a>) -> Parsed<Arc<Tree<'a>>> {
        self.path.clear();
        self.tree(representation, representation)
    }

    fn tree(&mut self, representation: Entity<'a>, top: Entity) -> Parsed<Arc<Tree<'a>>> {
        let known = self.known.get(&representation.id);
        if self.path.len() + known.map_or(0, |tree| tree.height) > self.file.limits.depth() {
            return Err(top.fault(self.file.limits.too_deep()));
        }
        if let Some(tree) = known {
            return Ok(tree.clone());
        }
        if self.path.contains(&representation.id) {
            return Err(representation.fault("it maps itself, in a cycle"));
        }
        self.path.push(representation.id);
        let mut tree = Tree {
            representation,
            items: Vec::new(),
            mapped: Vec::new(),
            last_resort: self
                .file
                .styles()
                .last_resorts
                .get(&representation.id)
                .copied(),
            faults: Vec::new(),
            size: 1,
            height: 0,
        };
        for item in representation.attributes::<4>()[3].list()? {
            let said = &mut tree.faults;
            match item
                .entity()
                .and_then(|item| Ok((item, mapping(item, said)?)))
            {
                Ok((item, None)) => tree.items.push(item),
                Ok((item, Some((source, transform)))) => {
                    let inner = self.tree(source, top)?;
                    (tree.size, tree.height) = (
                        tree.size.saturating_add(inner.size),
                        tree.height.max(inner.height + 1),
                    );
                    tree.mapped
                        .push((inner, transform, Inherited::of(self.file, item.id)));
                }
                Err(fault) => tree.faults.push(fault),
            }
        }
        self.path.pop();
        let tree = Arc::new(tree);
        if !self.path.is_empty() {
            self.known.insert(representation.id, tree.clone());
        }
        Ok(tree)
    }
}

/// For an IfcMappedItem, the representation that it shows and where.
fn mapping<'a>(item: Entity<'a>, said: &mut Vec<Fault>) -> Parsed<Option<(Entity<'a>, Transform)>> {
    if item.kind() != Kind::MappedItem {
        return Ok(None);
    }
    let [source, target] = item.attributes();
    let [origin, representation] = source.entity()?.attributes();
    let representation = representation.entity()?;
    if !matches!(
        representation.kind(),
        Kind::ShapeRepresentation | Kind::TopologyRepresentation
    ) {
        return Err(representation.is_not("a representation"));
    }
    Ok(Some((
        representation,
        operator(target.entity()?, said)? * axes(origin.entity()?, said)?,
    )))
}
