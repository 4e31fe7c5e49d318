//! The node tree: a root that turns Z up into Y up and holds the model's offset, and under it a
//! node for each product, flat or as they nest.
//!
//! A node with products below it has no transform, so each is placed as it is in a flat file.

use std::f64::consts::FRAC_1_SQRT_2;

use brepsmith_kernel::{Bounds, Point, Vector};

use super::encoded::Encoded;
use super::json::{Document, Extras, Node};
use super::merge::Batch;
use super::placement::{add_nodes, node_count, unless_all};
use crate::ProductInfo;
use crate::collections::Map;
use crate::scene::{Assembly, Instance, Outline};

/// The root, a product, or a merged mesh. Its own node is followed by those of its instances.
#[derive(Default)]
struct Member<'a> {
    info: Option<&'a ProductInfo>,
    instances: &'a [Instance],
    number: usize,
    first_instance: usize,
}

pub(super) struct Tree<'a> {
    pub shapes: &'a [Encoded],
    outline: &'a Outline,
    /// The root, then the products, and then all others.
    members: Vec<Member<'a>>,
    /// Of each member that has any.
    children: Map<usize, Vec<usize>>,
}

impl<'a> Tree<'a> {
    /// With `batches`, those show the products, whose own nodes are empty.
    pub fn new(
        assembly: &'a Assembly<Encoded>,
        outline: &'a Outline,
        batches: Option<&'a [Batch]>,
    ) -> Self {
        let mut tree = Self {
            shapes: &assembly.shapes,
            outline,
            members: Vec::with_capacity(1 + assembly.products.len()),
            children: Map::default(),
        };
        tree.add(None, &[]);
        for product in &assembly.products {
            tree.add(
                Some(&product.info),
                batches.map_or(&product.instances, |_| &[]),
            );
        }
        let mut index_of: Map<u64, usize> = Map::default();
        if !outline.parents.is_empty() {
            index_of.extend(assembly.products.iter().map(|own| own.info.id).zip(1..));
        }
        // Parents with no shape join the list as it is gone through.
        let mut child = 1;
        while let Some(info) = tree.members.get(child).and_then(|own| own.info) {
            let parent = outline.parents.get(&info.id).map_or(0, |parent| {
                *index_of
                    .entry(parent.id)
                    .or_insert_with(|| tree.add(Some(parent), &[]))
            });
            tree.children.entry(parent).or_default().push(child);
            child += 1;
        }
        for batch in batches.unwrap_or_default() {
            let child = tree.add(None, std::slice::from_ref(&batch.instance));
            let parent = batch.storey.map_or(0, |id| index_of[&id]);
            tree.children.entry(parent).or_default().push(child);
        }
        tree.number();
        tree
    }

    fn add(&mut self, info: Option<&'a ProductInfo>, instances: &'a [Instance]) -> usize {
        self.members.push(Member {
            info,
            instances,
            ..Member::default()
        });
        self.members.len() - 1
    }

    fn number(&mut self) {
        let (mut node, mut instance) = (0, 0);
        for index in 0..self.members.len() {
            let is_group = self.is_group(index);
            let member = &mut self.members[index];
            (member.number, member.first_instance) = (node, instance);
            let placed = member
                .instances
                .iter()
                .map(|own| node_count(&own.transform));
            node += usize::from(is_group) + placed.sum::<usize>();
            instance += member.instances.len();
        }
    }

    /// Whether a member's own node holds others, and not its only mesh.
    fn is_group(&self, index: usize) -> bool {
        self.members[index].instances.len() != 1 || self.children.contains_key(&index)
    }

    /// The number of the node of the product with an index.
    pub fn node_of(&self, product: usize) -> usize {
        self.members[1 + product].number
    }

    pub fn instances(&self) -> impl Iterator<Item = &'a Instance> {
        self.members.iter().flat_map(|member| member.instances)
    }

    fn position(&self, instance: &Instance) -> Point {
        instance.transform * Point::from(self.shapes[instance.shape].origin)
    }

    pub fn write(&self, document: &mut Document, mesh_of_instance: &[usize]) {
        let positions = self.instances().map(|own| self.position(own));
        let offset = Bounds::from_points(positions)
            .map(|bounds| bounds.center().coords)
            .filter(|centre| centre.amax() > 1000.0)
            .map_or(Vector::zeros(), |centre| centre.map(f64::round));
        let indices: Vec<usize> = (0..self.members.len()).collect();
        document.array("nodes", &indices, |&index| {
            self.nodes(index, offset, mesh_of_instance)
        });
    }

    fn nodes(&self, index: usize, offset: Vector, mesh_of_instance: &[usize]) -> Vec<Node<'a>> {
        let (member, is_group) = (&self.members[index], self.is_group(index));
        let mut nodes = Vec::with_capacity(1);
        nodes.extend(is_group.then(Node::default));
        for (instance, &mesh) in member
            .instances
            .iter()
            .zip(&mesh_of_instance[member.first_instance..])
        {
            let (number, position) = (
                member.number + nodes.len(),
                self.position(instance).coords - offset,
            );
            add_nodes(&mut nodes, number, mesh, &instance.transform, position);
            nodes[0].children.extend(is_group.then_some(number));
        }
        let (own, below) = (
            &mut nodes[0],
            self.children.get(&index).into_iter().flatten(),
        );
        own.children
            .extend(below.map(|&child| self.members[child].number));
        match member.info {
            Some(info) => {
                own.name = Some(
                    info.name
                        .as_deref()
                        .filter(|name| !name.is_empty())
                        .unwrap_or(&info.guid),
                );
                own.extras = Some(Extras {
                    type_name: &info.type_name,
                    guid: &info.guid,
                    properties: self.outline.properties.get(&info.id),
                });
            }
            None if index > 0 => own.name = Some("Merged"),
            None => {
                own.name = Some("Model");
                own.translation = unless_all(Vector::new(offset.x, offset.z, -offset.y), 0.0);
                own.rotation = Some([-FRAC_1_SQRT_2, 0.0, 0.0, FRAC_1_SQRT_2]);
            }
        }
        nodes
    }
}
