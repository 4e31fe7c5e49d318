//! What a file shows at its top level.

use super::{Part, Structure};
use crate::cad::graph::{Graph, Label, Link, Shape};
use crate::cad::links::{content, used};
use crate::cad::members::is_surface;
use crate::collections::Set;
use crate::diagnostic::any_error;
use crate::geometry::Context;
use crate::guess::Guess;
use crate::schema::Kind;
use crate::step::Entity;

impl<'a> Structure<'a, '_> {
    /// The definitions that no other holds, and one of each cycle that none of those leads to.
    pub(super) fn roots(&self, parts: &[Part<'a>]) -> Vec<Link> {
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
    pub(super) fn loose_shapes(&mut self, first_node: usize, context: Context) -> Vec<Link> {
        let listed = |graph: &Graph| -> Set<u64> {
            let shapes = graph.0[first_node..].iter().flat_map(|own| &own.shape);
            shapes.flat_map(|shape| &shape.items).copied().collect()
        };
        let mut shown = listed(self.graph);
        let is_damaged = any_error(&self.document.diagnostics);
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
                self.frames.faults.push(fault.as_warning());
            }
        }
        let root = |(entity, node, name): (Entity, _, _)| {
            let written = "it is the shape of no part";
            self.frames
                .faults
                .push(entity.guess(written, Guess::LooseShape));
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
