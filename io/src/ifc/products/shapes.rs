//! The shapes that products show. One that many map is listed once.

use std::sync::Arc;

use brepsmith_kernel::Transform;

use super::colouring::{Colouring, ItemPaints};
use super::drafts::{Draft, Feature};
use super::representations::{Inherited, Occurrence, Tree, expand};
use crate::collections::{Map, Set};
use crate::fault::Fault;
use crate::ifc::IfcFile;
use crate::scene::{Instance, Paint};
use crate::step::Entity;

/// The colours of a representation with more items than this are found once, and not for each of
/// what may be millions of instances.
const MANY_ITEMS: usize = 8;

/// What to mesh once, for all the instances that show it.
pub(crate) enum Shape<'a> {
    Shared(SharedShape<'a>),
    Cut(Box<CutShape<'a>>),
}

/// A representation's own items. It is built again only for a product that colours them otherwise.
pub(crate) struct SharedShape<'a> {
    pub tree: Arc<Tree<'a>>,
    pub paints: ItemPaints,
}

/// A part of a product that is cut, or of a feature.
pub(crate) struct CutPart<'a> {
    pub occurrence: Occurrence<'a>,
    /// The colour of its items, unless that is their product's, and of those that differ.
    pub paints: (Option<Paint>, ItemPaints),
}

/// A product's whole body with its openings and projections, which is its alone.
pub(crate) struct CutShape<'a> {
    pub product: Entity<'a>,
    /// The representations that make its body.
    pub body: Vec<Entity<'a>>,
    pub hosts: Vec<CutPart<'a>>,
    pub features: Vec<Feature<'a, CutPart<'a>>>,
}

impl<'a> Shape<'a> {
    /// The representation whose context it is in.
    pub fn representation(&self) -> Entity<'a> {
        match self {
            Self::Shared(shared) => shared.tree.representation,
            Self::Cut(shape) => shape.body[0],
        }
    }
}

#[derive(Default)]
pub(super) struct Shapes<'a, 'c> {
    pub all: Vec<Shape<'a>>,
    /// The index of each representation, as it is coloured.
    indices: Map<(u64, ItemPaints), usize>,
    /// What [`Self::shared`] has found for representations with many items.
    known: Map<(u64, Inherited, Colouring<'c>), (usize, Option<Paint>)>,
}

impl<'a, 'c> Shapes<'a, 'c> {
    /// The shape of an occurrence, and the colour of its instance.
    fn shared(
        &mut self,
        file: &IfcFile,
        occurrence: Occurrence<'a>,
        colouring: Colouring<'c>,
    ) -> (usize, Option<Paint>) {
        let id = occurrence.tree.representation.id;
        let key = (id, occurrence.inherited, colouring);
        let is_long = occurrence.tree.items.len() > MANY_ITEMS;
        let find = || {
            let ((paint, paints), tree) = (colouring.of(file, &occurrence), occurrence.tree);
            let index = *self.indices.entry((id, paints.clone())).or_insert_with(|| {
                self.all.push(Shape::Shared(SharedShape { tree, paints }));
                self.all.len() - 1
            });
            (index, paint)
        };
        match is_long {
            true => *self.known.entry(key).or_insert_with(find),
            false => find(),
        }
    }

    /// Adds the shapes of a product, and returns its instances.
    pub fn add(
        &mut self,
        file: &IfcFile,
        product: Entity<'a>,
        draft: Draft<'a>,
        colouring: impl Fn(Entity) -> Colouring<'c>,
        said: &mut Vec<Fault>,
    ) -> Vec<Instance> {
        let unit = file.units_in(Some(draft.bodies[0].representation)).length;
        let instance = |shape: usize, mut transform: Transform, paint: Option<Paint>| {
            let matrix = transform.matrix_mut_unchecked();
            matrix.fixed_view_mut::<3, 1>(0, 3).scale_mut(unit);
            Instance {
                shape,
                transform,
                paint,
            }
        };
        let bodies = draft
            .bodies
            .iter()
            .map(|tree| (tree.clone(), Transform::identity()));
        let hosts = occurrences(bodies, said);
        let own = colouring(product);
        if draft.features.is_empty() {
            let shared = |occurrence: Occurrence<'a>| {
                let transform = draft.world * occurrence.transform;
                let (shape, paint) = self.shared(file, occurrence, own);
                instance(shape, transform, paint)
            };
            return hosts.into_iter().map(shared).collect();
        }
        let paint = own.usual();
        let cut_parts = |all: Vec<Occurrence<'a>>, colouring: Colouring| {
            let part = |occurrence| {
                let (usual, differing) = colouring.of(file, &occurrence);
                let usual = (usual != paint && colouring.usual().or(usual).is_some())
                    .then(|| usual.unwrap_or(Paint::PLAIN));
                CutPart {
                    occurrence,
                    paints: (usual, differing),
                }
            };
            all.into_iter().map(part).collect()
        };
        let expanded = |feature: Feature<'a, _>| {
            let mut faults = Vec::new();
            let parts = occurrences(feature.parts, &mut faults);
            let feature = Feature {
                parts: cut_parts(parts, colouring(feature.product)),
                product: feature.product,
                is_opening: feature.is_opening,
            };
            said.extend(faults.into_iter().map(|fault| feature.spoilt_by(fault)));
            feature
        };
        self.all.push(Shape::Cut(Box::new(CutShape {
            product,
            body: draft
                .bodies
                .iter()
                .map(|tree| tree.representation)
                .collect(),
            hosts: cut_parts(hosts, own),
            features: draft.features.into_iter().map(expanded).collect(),
        })));
        vec![instance(self.all.len() - 1, draft.world, paint)]
    }
}

fn occurrences<'a>(
    trees: impl IntoIterator<Item = (Arc<Tree<'a>>, Transform)>,
    said: &mut Vec<Fault>,
) -> Vec<Occurrence<'a>> {
    let (mut all, mut seen) = (Vec::new(), Set::default());
    for (tree, transform) in trees {
        expand(
            Occurrence {
                tree,
                transform,
                inherited: Default::default(),
            },
            &mut all,
            said,
            &mut seen,
        );
    }
    all
}
