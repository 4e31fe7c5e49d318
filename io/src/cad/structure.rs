//! Adds the parts and assemblies of one file to a graph.
//!
//! A definition has representations, and those that are related to them with no transformation. It
//! holds other definitions by usages, each placed by a relationship between the two's
//! representations, or by a mapped item in its own.

use brepsmith_kernel::Transform;
use brepsmith_kernel::internal::math::checked;

use super::graph::{Graph, Label, Link, Shape};
use super::links::{Links, content, is_shape, lineage, related, used};
use super::members::{is_surface, members};
use super::styles::Styles;
use super::units;
use crate::collections::{Map, Set};
use crate::fault::Fault;
use crate::geometry::Context;
use crate::geometry::coordinates::{axes, operator};
use crate::guess::Guess;
use crate::product::is_global_id;
use crate::schema::Kind;
use crate::step::{Blame, Document, Entity, Names, Parsed, Value};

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
    contexts: Map<u64, Context>,
    /// What is wrong with the file as a whole.
    faults: Vec<Fault>,
}

/// What a file adds to a model.
pub(super) struct Added<'a> {
    /// The parts and assemblies that are in no other.
    pub roots: Vec<Link>,
    /// Each definition with its node and its representations.
    pub parts: Vec<(Entity<'a>, usize, Vec<Entity<'a>>)>,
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
            contexts: Map::default(),
            faults: Vec::new(),
        };
        let first_node = structure.graph.0.len();
        let parts = structure.parts();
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
            faults: structure.faults,
        }
    }

    fn parts(&mut self) -> Vec<(Entity<'a>, usize, Vec<Entity<'a>>)> {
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
        for (definition, node, _) in &parts {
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
        for (definition, node, _) in &parts {
            for &usage in links.usages.of(*definition) {
                if waiting.contains(&usage.id) {
                    let link = self.unplaced_usage(usage);
                    self.attach(*node, link);
                }
            }
        }
        parts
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
        link.transform = self.transformation(relationship)?;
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
                link.transform = self.mapping(item, representation)?.1;
            }
        }
        Ok(link)
    }

    /// From the first representation of a relationship to the second.
    fn transformation(&mut self, relationship: Entity<'a>) -> Parsed<Transform> {
        let [first, second, transformation] = related(relationship);
        let Some(transformation) = transformation.optional_entity()? else {
            return Ok(Transform::identity());
        };
        let ends = [first.entity()?, second.entity()?];
        if !transformation.is_a("ITEM_DEFINED_TRANSFORMATION") {
            return self.frame(transformation, ends[1]);
        }
        let [_, _, from, to] = transformation.written(&["ITEM_DEFINED_TRANSFORMATION"]);
        let mut items = [from.entity()?, to.entity()?];
        let holds = |end: usize, item: usize| {
            let mut listed = content(ends[end])[1].existing();
            listed.any(|own| own.id == items[item].id)
        };
        // Each belongs to the representation that lists it, in whichever order they are given.
        if !holds(0, 0) && holds(0, 1) && holds(1, 0) && !holds(1, 1) {
            items.reverse();
        }
        let from = inverse(self.frame(items[0], ends[0])?, items[0])?;
        Ok(self.frame(items[1], ends[1])? * from)
    }

    /// What a mapped item of a representation shows, and where.
    fn mapping(&mut self, item: Entity<'a>, within: Entity<'a>) -> Parsed<(Entity<'a>, Transform)> {
        let [_, source, target] = item.written(&["REPRESENTATION_ITEM", "MAPPED_ITEM"]);
        let [origin, shown] = source.entity()?.written(&["REPRESENTATION_MAP"]);
        let (origin, shown) = (origin.entity()?, shown.entity()?);
        let from = inverse(self.frame(origin, shown)?, origin)?;
        Ok((shown, self.frame(target.entity()?, within)? * from))
    }

    /// A placement or an operator of a representation, in metres.
    fn frame(&mut self, entity: Entity, representation: Entity) -> Parsed<Transform> {
        let mut frame = match entity.kind() {
            Kind::CartesianTransformationOperator3D => operator(entity, &mut self.faults),
            _ => axes(entity, &mut self.faults),
        }?;
        let unit = self.context(representation).precision.unit();
        let mut shift = frame.matrix_mut_unchecked().fixed_view_mut::<3, 1>(0, 3);
        shift *= unit;
        checked(frame * brepsmith_kernel::Point::origin()).blame(entity)?;
        Ok(frame)
    }

    fn context(&mut self, representation: Entity) -> Context {
        match content(representation)[2].entity() {
            Ok(context) => *self
                .contexts
                .entry(context.id)
                .or_insert_with(|| units::read(context, &mut self.faults)),
            Err(fault) => *self.contexts.entry(representation.id).or_insert_with(|| {
                self.faults.push(fault.so("millimetres are assumed"));
                units::usual()
            }),
        }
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
                    let link = self.transformation(relationship).and_then(|transform| {
                        self.shown(first.entity()?, representation, transform, relationship)
                    });
                    link.transpose()
                        .inspect(|own| self.attach(node, own.clone()));
                }
            }
            if !items.is_empty() {
                let context = self.context(representation);
                self.graph.0[node].shape = Some(Shape { items, context });
            }
            self.graph.0[node].faults.append(&mut faults);
        }
    }

    fn mapped(&mut self, item: Entity<'a>, within: Entity<'a>) -> Parsed<Option<Link>> {
        let (shown, transform) = self.mapping(item, within)?;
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

    /// The definitions that no other holds, and one of each cycle that none of those leads to.
    fn roots(&self, parts: &[(Entity<'a>, usize, Vec<Entity<'a>>)]) -> Vec<Link> {
        let nodes = self.nodes.values().map(|&node| &self.graph.0[node]);
        let mut held: Set<usize> = nodes
            .flat_map(|own| &own.links)
            .map(|own| own.node)
            .collect();
        // One whose placement cannot be read does not belong at the origin.
        let usages = parts.iter().flat_map(|part| self.links.usages.of(part.0));
        let components = usages.filter_map(|usage| self.nodes.get(&used(*usage)[1].id()?));
        let misplaced: Set<usize> = components
            .filter(|own| held.insert(**own))
            .copied()
            .collect();
        let (mut reached, mut roots) = (Set::default(), Vec::new());
        let free = parts.iter().filter(|part| !held.contains(&part.1));
        let lost = parts.iter().filter(|part| misplaced.contains(&part.1));
        for (definition, node, _) in free.chain(lost).chain(parts) {
            if !reached.contains(node) && !misplaced.contains(node) {
                roots.push(Link::in_place(*node, Some(self.label(*definition, None))));
            }
            let mut pending = vec![*node];
            while let Some(next) = pending.pop() {
                let links = reached.insert(next).then(|| &self.graph.0[next].links);
                pending.extend(links.into_iter().flatten().map(|link| link.node));
            }
        }
        roots
    }

    /// Solids that no part has are shown if damage may have cut them off, or if there is nothing
    /// else to show. In a sound file they are tools and stock, and get a warning.
    fn loose_shapes(&mut self, first_node: usize, context: Context) -> Vec<Link> {
        let listed = |graph: &Graph| -> Set<u64> {
            let shapes = graph.0[first_node..].iter().flat_map(|own| &own.shape);
            shapes.flat_map(|shape| &shape.items).copied().collect()
        };
        let mut shown = listed(self.graph);
        let is_damaged = crate::diagnostic::any_error(&self.document.diagnostics);
        let (is_wanted, mut roots) = (shown.is_empty() || is_damaged, Vec::new());
        for &representation in self.links.representations.iter().filter(|_| is_wanted) {
            let [name, items, _] = content(representation);
            let is_new = |item: &Entity| is_surface(*item) && shown.insert(item.id);
            if !self.nodes.contains_key(&representation.id)
                && items.existing().filter(is_new).count() > 0
            {
                let (node, name) = (self.node_of(representation), self.text(name));
                roots.push((representation, node, name));
                self.fill_pending();
            }
        }
        let shown = listed(self.graph);
        let solids = SOLIDS.into_iter().flat_map(|kind| self.document.all(kind));
        for solid in solids.filter(|own| !shown.contains(&own.id)) {
            if is_wanted {
                let (node, items) = (self.graph.add(self.file, solid.id), vec![solid.id]);
                self.graph.0[node].shape = Some(Shape { items, context });
                let [name] = solid.written(&["REPRESENTATION_ITEM"]);
                roots.push((solid, node, self.text(name)));
            } else {
                let fault = solid.fault("it is in the shape of no part, and is not meshed");
                self.faults.push(fault.as_warning());
            }
        }
        let root = |(entity, node, name): (Entity, _, _)| {
            let written = "it is the shape of no part";
            self.faults.push(entity.guess(written, Guess::LooseShape));
            Link::in_place(node, Some(Label { name, guid: None }))
        };
        roots.into_iter().map(root).collect()
    }
}

const SOLIDS: [Kind; 3] = [
    Kind::AdvancedBrep,
    Kind::AdvancedBrepWithVoids,
    Kind::FacetedBrep,
];

fn representation_of(link: Entity<'_>) -> Parsed<Entity<'_>> {
    let [_, representation] = link.written(&["PROPERTY_DEFINITION_REPRESENTATION"]);
    representation.entity()
}

fn inverse(transform: Transform, owner: Entity) -> Parsed<Transform> {
    let inverse = transform.try_inverse();
    inverse.ok_or_else(|| owner.fault("its scale is too small to undo"))
}
