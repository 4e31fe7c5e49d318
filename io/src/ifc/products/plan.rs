//! Which shapes each product shows, and where. No geometry is read yet.
//!
//! A product that is chosen ends here in one of three ways: with instances, with a diagnostic, or
//! with nothing because it has no shape in space.

use std::sync::Arc;

use brepsmith_kernel::Transform;
use rayon::prelude::*;

use super::bodies::{body_of, fallback_of, has_body};
use super::choice::{Chooser, Named};
use super::colouring::{Colouring, ItemPaints};
use super::drafts::{BodyOf, Draft, Feature, Planner};
use super::relations::Relations;
use super::representations::{Occurrence, Tree, expand};
use super::type_colours::TypeColour;
use crate::collections::{Map, Set};
use crate::fault::Fault;
use crate::guess::Guess;
use crate::ifc::IfcFile;
use crate::scene::{Instance, Paint, PlacedProduct, condensed};
use crate::step::Entity;
use crate::{Diagnostic, MeshOptions, ProductInfo};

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

/// The chosen products, with transforms in metres.
#[derive(Default)]
pub(crate) struct Plan<'a> {
    pub products: Vec<PlacedProduct>,
    pub shapes: Vec<Shape<'a>>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Plans every product that the options choose.
pub(crate) fn plan<'a>(file: &'a IfcFile, options: &MeshOptions) -> Plan<'a> {
    plan_some(file, options, || file.products(), body_of)
}

/// Plans some products with their Body-FallBack for a body; `None` if none has one.
pub(super) fn plan_fallbacks<'a>(
    file: &'a IfcFile,
    options: &MeshOptions,
    mut products: Vec<Entity<'a>>,
) -> Option<Plan<'a>> {
    products.retain(|product| fallback_of(*product).is_some());
    let body = |product, _: &mut _| Ok(fallback_of(product).into_iter().collect());
    (!products.is_empty()).then(|| plan_some(file, options, || products, body))
}

fn plan_some<'a>(
    file: &'a IfcFile,
    options: &MeshOptions,
    products: impl FnOnce() -> Vec<Entity<'a>> + Send,
    body_of: BodyOf<'a>,
) -> Plan<'a> {
    let ((relations, products), paints) = rayon::join(
        || (Relations::new(file), products()),
        || {
            // Every thread will need them at once, and would wait for the first to ask.
            file.styles();
            file.material_paints()
        },
    );
    let named = Named::new(file, options);
    let draft_some = |products: &[Entity<'a>]| {
        let mut chooser = Chooser::new(options, &named, &relations);
        let mut planner = Planner::new(file);
        let mut ledger = Ledger::default();
        let draft_one = |&product: &Entity<'a>| {
            let (mut said, mut draft) = (Vec::new(), None);
            if chooser.shows(product) {
                let [openings, projections] = chooser.features(product);
                let features = [(&openings[..], true), (&projections[..], false)];
                let drafted = planner.draft(product, body_of, features, &mut said);
                if !matches!(drafted, Ok(None)) {
                    ledger.taken.extend(openings.iter().map(|own| own.id));
                }
                draft = drafted.map_err(|fault| said.push(fault)).ok().flatten();
            } else if chooser.expects_cut_by(product) {
                ledger.openings.push(product);
            }
            (draft.is_some() || !said.is_empty())
                .then(|| (product, file.product_info(product), draft, said))
        };
        let drafts: Vec<_> = products.iter().filter_map(draft_one).collect();
        (drafts, ledger)
    };
    let (drafts, ledgers): (Vec<_>, Vec<_>) = products.par_chunks(64).map(draft_some).unzip();

    let mut plan = Plan::default();
    plan.diagnostics
        .extend(relations.faults.iter().cloned().map(Diagnostic::from));
    let colouring = |product: Entity, by_type| Colouring {
        file,
        material: paints.get(&product.id).map(|own| &**own),
        by_type,
    };
    let mut type_colours = Map::default();
    let mut type_colour = |product: Entity<'a>| {
        let whole = relations.wholes(product).nth(1).map(Entity::type_name);
        *type_colours
            .entry((product.type_name(), whole))
            .or_insert_with_key(|(name, whole)| TypeColour::of(name, whole.as_deref()))
    };
    let (mut shape_of, mut budget) = (Map::default(), file.limits.max_instances);
    for (product, info, draft, mut said) in drafts.into_iter().flatten() {
        let instances = match draft.map(|draft| (budget.checked_sub(draft.size()), draft)) {
            Some((Some(left), draft)) => {
                budget = left;
                let by_type = options.type_colours.then(|| type_colour(product)).flatten();
                let colouring =
                    |own: Entity| colouring(own, by_type.filter(|_| own.id == product.id));
                Some(plan.add(file, product, draft, colouring, &mut shape_of, &mut said))
            }
            Some((None, _)) => {
                said.push(product.fault(file.limits.too_many_instances()));
                None
            }
            None => None,
        };
        plan.record(info, instances, said);
    }
    for opening in Ledger::idle_openings(&ledgers) {
        let said = opening.guess("it has no host that shows a body", Guess::IdleOpening);
        plan.record(file.product_info(opening), None, vec![said]);
    }
    plan
}

/// Accounts for the openings among some products.
#[derive(Default)]
struct Ledger<'a> {
    openings: Vec<Entity<'a>>,
    /// The ids of those that a product has taken on: it is cut by them, or is reported.
    taken: Vec<u64>,
}

impl<'a> Ledger<'a> {
    /// The openings with a body that no product has taken on.
    fn idle_openings(all: &[Self]) -> impl Iterator<Item = Entity<'a>> {
        let taken: Set<u64> = all.iter().flat_map(|own| &own.taken).copied().collect();
        let openings = all.iter().flat_map(|own| &own.openings).copied();
        openings.filter(move |own| !taken.contains(&own.id) && has_body(*own))
    }
}

impl<'a> Plan<'a> {
    fn record(&mut self, info: ProductInfo, instances: Option<Vec<Instance>>, said: Vec<Fault>) {
        let said = condensed(said, "entities of this shape");
        self.diagnostics
            .extend(said.iter().map(|fault| fault.affecting(&info)));
        self.products
            .extend(instances.map(|instances| PlacedProduct { info, instances }));
    }

    /// Adds the shapes of a product, and returns its instances. `shape_of` has the index in
    /// `shapes` of each representation so far.
    fn add<'c>(
        &mut self,
        file: &IfcFile,
        product: Entity<'a>,
        draft: Draft<'a>,
        colouring: impl Fn(Entity) -> Colouring<'c>,
        shape_of: &mut Map<(u64, ItemPaints), usize>,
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
                let ((paint, paints), tree) = (own.of(&occurrence), occurrence.tree);
                let key = (tree.representation.id, paints.clone());
                let shape = *shape_of.entry(key).or_insert_with(|| {
                    self.shapes
                        .push(Shape::Shared(SharedShape { tree, paints }));
                    self.shapes.len() - 1
                });
                instance(shape, draft.world * occurrence.transform, paint)
            };
            return hosts.into_iter().map(shared).collect();
        }
        let paint = own.usual();
        let cut_parts = |all: Vec<Occurrence<'a>>, colouring: Colouring| {
            let part = |occurrence| {
                let (usual, differing) = colouring.of(&occurrence);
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
        self.shapes.push(Shape::Cut(Box::new(CutShape {
            product,
            body: draft
                .bodies
                .iter()
                .map(|tree| tree.representation)
                .collect(),
            hosts: cut_parts(hosts, own),
            features: draft.features.into_iter().map(expanded).collect(),
        })));
        vec![instance(self.shapes.len() - 1, draft.world, paint)]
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
