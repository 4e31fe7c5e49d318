//! Adds the parts and assemblies of one file to a graph.
//!
//! A definition has representations, and those that are related to them with no transformation. It
//! holds other definitions by usages, each placed by a relationship between the two's
//! representations, or by a mapped item in its own.

mod roots;

use brepsmith_kernel::Transform;

use super::frames::{Frames, inverse};
use super::graph::{Graph, Label, Link, Shape};
use super::links::{Links, content, is_shape, lineage, related, used};
use super::members::{is_surface, members};
use super::styles::Styles;
use super::units;
use crate::collections::{Map, Set};
use crate::fault::Fault;
use crate::geometry::Context;
use crate::product::is_global_id;
use crate::schema::Kind;
use crate::step::{Document, Entity, Names, Parsed, Value};

pub(super) struct Structure<'a, 'g> {
    document: &'a Document,
    links: &'a Links<'a>,
    names: &'a Names,
    styles: &'a Styles,
    graph: &'g mut Graph,
    file: usize,
    /// The node of each definition and representation that has one.
    nodes: Map<u64, usize>,
    /// Representations whose nodes are still empty.
    pending: Vec<Entity<'a>>,
    /// The definition that each representation is the shape of.
    owners: Map<u64, Entity<'a>>,
    /// By assembly and component, the usages that a mapped item may place, the first last.
    unplaced: Map<[u64; 2], Vec<Entity<'a>>>,
    /// The same pairs, where a relationship places the component.
    placed: Set<[u64; 2]>,
    /// With what is wrong with the file as a whole.
    frames: Frames,
}

/// A definition, its node, and its representations.
pub(super) type Part<'a> = (Entity<'a>, usize, Vec<Entity<'a>>);

/// What a file adds to a model.
pub(super) struct Added<'a> {
    /// The parts and assemblies that are in no other.
    pub roots: Vec<Link>,
    pub parts: Vec<Part<'a>>,
    /// For an item that is in no representation.
    pub context: Context,
    pub faults: Vec<Fault>,
}

impl<'a, 'g> Structure<'a, 'g> {
    pub fn read(
        document: &'a Document,
        (links, names, styles): (&'a Links<'a>, &'a Names, &'a Styles),
        graph: &'g mut Graph,
        file: usize,
    ) -> Added<'a> {
        let mut structure = Self {
            document,
            links,
            names,
            styles,
            graph,
            file,
            nodes: Map::default(),
            pending: Vec::new(),
            owners: Map::default(),
            unplaced: Map::default(),
            placed: Set::default(),
            frames: Frames::default(),
        };
        let first_node = structure.graph.0.len();
        let parts = structure.parts();
        structure.assemble(&parts);
        let mut roots = structure.roots(&parts);
        let with_units = |own: &Entity| own.is_a(units::WITH_UNITS);
        let context = match document.all(Kind::Complex).find(with_units) {
            Some(first) => units::read(first, &mut Vec::new()),
            None => units::usual(),
        };
        roots.extend(structure.loose_shapes(first_node, context));
        Added {
            roots,
            parts,
            context,
            faults: structure.frames.faults,
        }
    }

    /// Gives each definition a node, linked to those of its representations.
    fn parts(&mut self) -> Vec<Part<'a>> {
        let links = self.links;
        let is_document = |definition: &Entity| {
            let mut all = lineage(*definition).into_iter().flatten();
            all.any(|own| links.of_documents.contains(&own.id))
        };
        let definitions = links.definitions.iter().copied();
        let mut parts = Vec::new();
        for definition in definitions.filter(|own| !is_document(own)) {
            let node = self.graph.add(self.file, definition.id);
            self.nodes.insert(definition.id, node);
            let own = self.represented(links.shapes.of(definition), node);
            for representation in &own {
                self.owners.entry(representation.id).or_insert(definition);
            }
            parts.push((definition, node, own));
        }
        for (definition, node, own) in &mut parts {
            self.add_related(*definition, own);
            let has_surface = |own: &Entity| content(*own)[1].existing().any(is_surface);
            // Early files give each solid of a part as an aspect. Later ones only repeat it so.
            if !own.iter().any(has_surface) && links.usages.of(*definition).is_empty() {
                let aspects = self.represented(links.aspects.of(*definition), *node);
                own.extend(aspects.into_iter().filter(has_surface));
            }
            let mut shown = Set::default();
            for &representation in own.iter() {
                let items: Vec<_> = content(representation)[1].existing().collect();
                let is_new = |item: &&Entity| is_surface(**item) && shown.insert(item.id);
                if items.iter().filter(is_new).count() > 0 || !items.into_iter().any(is_surface) {
                    let link = Link::in_place(self.node_of(representation), None);
                    self.graph.0[*node].links.push(link);
                }
            }
        }
        parts
    }

    /// Links each assembly to its components, and reads all representations on the way.
    fn assemble(&mut self, parts: &[Part<'a>]) {
        let links = self.links;
        for (definition, node, _) in parts {
            for &usage in links.usages.of(*definition).iter().rev() {
                let pair = [definition.id, used(usage)[1].id().unwrap_or(0)];
                match links.placements.of(usage) {
                    [] => self.unplaced.entry(pair).or_default().push(usage),
                    _ => _ = self.placed.insert(pair),
                }
            }
            for &usage in links.usages.of(*definition) {
                if let Some(&placement) = links.placements.of(usage).first() {
                    let link = self.placed_usage(usage, placement);
                    self.attach(*node, link);
                }
            }
        }
        self.fill_pending();
        let waiting: Set<u64> = self.unplaced.values().flatten().map(|own| own.id).collect();
        for (definition, node, _) in parts {
            for &usage in links.usages.of(*definition) {
                if waiting.contains(&usage.id) {
                    let link = self.unplaced_usage(usage);
                    self.attach(*node, link);
                }
            }
        }
    }

    /// The representations that some links give. Those that are missing are faults of a node.
    fn represented(&mut self, shapes: &[Entity<'a>], node: usize) -> Vec<Entity<'a>> {
        let each = shapes.iter().map(|link| representation_of(*link));
        let faults = &mut self.graph.0[node].faults;
        each.filter_map(|own| own.map_err(|fault| faults.push(fault)).ok())
            .collect()
    }

    /// Adds to the representations of a definition those that are in the same coordinates.
    fn add_related(&mut self, definition: Entity<'a>, all: &mut Vec<Entity<'a>>) {
        let (mut seen, mut done) = (Set::default(), 0);
        all.retain(|own| seen.insert(own.id));
        while let Some(&representation) = all.get(done) {
            for &relationship in self.links.relationships.of(representation) {
                let [first, second, transformation] = related(relationship);
                for end in [first, second] {
                    match end.entity() {
                        _ if transformation.given().is_some() => {}
                        Ok(other) if !self.owners.contains_key(&other.id) && is_shape(other) => {
                            self.owners.insert(other.id, definition);
                            all.push(other);
                        }
                        Ok(_) => {}
                        Err(fault) => self.graph.0[self.nodes[&definition.id]].faults.push(fault),
                    }
                }
            }
            done += 1;
        }
    }

    fn attach(&mut self, node: usize, link: Parsed<Link>) {
        match link {
            Ok(link) => self.graph.0[node].links.push(link),
            Err(fault) => self.graph.0[node].faults.push(fault.so("it is left out")),
        }
    }

    fn node_of(&mut self, representation: Entity<'a>) -> usize {
        *self.nodes.entry(representation.id).or_insert_with(|| {
            self.pending.push(representation);
            self.graph.add(self.file, representation.id)
        })
    }

    fn text(&self, value: Value) -> Option<String> {
        self.names.text(value).filter(|own| !own.trim().is_empty())
    }

    /// A part has the name of its product, since few systems give a usage one that means anything.
    /// A usage that has a GlobalId is one that we wrote.
    fn label(&self, definition: Entity, usage: Option<Entity>) -> Label {
        let of = |entity: Entity, part| {
            let [id, name] = entity.written(&[part]).map(|own| self.text(own));
            Label {
                guid: id.clone().filter(|id| is_global_id(id)),
                name: name.or(id.filter(|id| !is_global_id(id))),
            }
        };
        let own = usage.map(|usage| of(usage, "PRODUCT_DEFINITION_RELATIONSHIP"));
        own.filter(|own| own.guid.is_some())
            .or_else(|| Some(of(lineage(definition)[2]?, "PRODUCT")))
            .unwrap_or_default()
    }

    /// The link to the component of a usage, before it is placed.
    fn usage(&self, usage: Entity<'a>) -> Parsed<Link> {
        let component = used(usage)[1].entity()?;
        let node = self
            .nodes
            .get(&component.id)
            .filter(|_| !is_shape(component));
        let node = *node.ok_or_else(|| component.is_not("a part"))?;
        let shapes = self.links.shapes.of(usage).iter();
        let own = shapes.filter_map(|link| Some(representation_of(*link).ok()?.id));
        Ok(Link {
            steps: own.chain([usage.id]).collect(),
            ..Link::in_place(node, Some(self.label(component, Some(usage))))
        })
    }

    fn placed_usage(&mut self, usage: Entity<'a>, placement: Entity<'a>) -> Parsed<Link> {
        let (mut link, relationship) = (self.usage(usage)?, placement.first().entity()?);
        link.steps.extend([placement.id, relationship.id]);
        link.transform = self.frames.transformation(relationship)?;
        // The component should come first, but some systems name the assembly first.
        let [first, second, _] = related(relationship);
        let owner = |end: Value| Some(self.owners.get(&end.id()?)?.id);
        let [assembly, component] = used(usage).map(Value::id);
        if owner(first) == assembly && owner(second) != assembly
            || owner(second) == component && owner(first) != component
        {
            link.transform = inverse(link.transform, relationship)?;
        }
        Ok(link)
    }

    /// A usage may have a mapped item in a representation of its own. If not, it stays in place.
    fn unplaced_usage(&mut self, usage: Entity<'a>) -> Parsed<Link> {
        let mut link = self.usage(usage)?;
        for &shape in self.links.shapes.of(usage) {
            let representation = representation_of(shape)?;
            let mut items = content(representation)[1].existing();
            if let Some(item) = items.find(|item| item.is_a("MAPPED_ITEM")) {
                link.transform = self.frames.mapping(item, representation)?.1;
            }
        }
        Ok(link)
    }

    /// Reads the representations that have been met, and those that they lead to.
    fn fill_pending(&mut self) {
        while let Some(representation) = self.pending.pop() {
            let node = self.nodes[&representation.id];
            let (mut items, mut faults) = (Vec::new(), Vec::new());
            for item in members(content(representation)[1], &mut faults) {
                if !item.is_a("MAPPED_ITEM") {
                    items.push(item.id);
                } else if let Some(link) = self.mapped(item, representation).transpose() {
                    self.attach(node, link);
                }
            }
            for &relationship in self.links.relationships.of(representation) {
                let [first, second, transformation] = related(relationship);
                if transformation.given().is_some() && second.id() == Some(representation.id) {
                    let link = self
                        .frames
                        .transformation(relationship)
                        .and_then(|transform| {
                            self.shown(first.entity()?, representation, transform, relationship)
                        });
                    link.transpose()
                        .inspect(|own| self.attach(node, own.clone()));
                }
            }
            if !items.is_empty() {
                let context = self.frames.context(representation);
                self.graph.0[node].shape = Some(Shape { items, context });
            }
            self.graph.0[node].faults.append(&mut faults);
        }
    }

    fn mapped(&mut self, item: Entity<'a>, within: Entity<'a>) -> Parsed<Option<Link>> {
        let (shown, transform) = self.frames.mapping(item, within)?;
        self.shown(shown, within, transform, item)
    }

    /// The link from one representation to another that it shows `by` some entity. The shape of
    /// another part makes that a component, unless a usage places it already.
    fn shown(
        &mut self,
        shown: Entity<'a>,
        within: Entity<'a>,
        transform: Transform,
        by: Entity,
    ) -> Parsed<Option<Link>> {
        let [outer, inner] = [within, shown].map(|own| self.owners.get(&own.id).copied());
        let mut link = match inner.filter(|inner| outer.is_none_or(|own| own.id != inner.id)) {
            None if is_shape(shown) => Link::in_place(self.node_of(shown), None),
            None => return Ok(None),
            Some(part) => {
                let pair = [outer.map_or(0, |own| own.id), part.id];
                match self.unplaced.get_mut(&pair).and_then(Vec::pop) {
                    Some(usage) => self.usage(usage)?,
                    None if self.placed.contains(&pair) => return Ok(None),
                    None => Link::in_place(self.nodes[&part.id], Some(self.label(part, None))),
                }
            }
        };
        link.steps.push(by.id);
        (link.transform, link.paint) = (transform, self.styles.of(by.id));
        Ok(Some(link))
    }
}

fn representation_of(link: Entity<'_>) -> Parsed<Entity<'_>> {
    let [_, representation] = link.written(&["PROPERTY_DEFINITION_REPRESENTATION"]);
    representation.entity()
}
