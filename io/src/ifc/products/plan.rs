//! Which shapes each product shows, and where. No geometry is read yet.
//!
//! A product that is chosen ends here in one of three ways: with instances, with a diagnostic, or
//! with nothing because it has no shape in space.

use std::sync::Arc;

use brepsmith_kernel::Transform;
use rayon::prelude::*;

use super::bodies::{body_of, fallback_of, has_body};
use super::choice::Chooser;
use super::drafts::{BodyOf, Draft, Feature, Planner};
use super::relations::Relations;
use super::representations::{Occurrence, Tree, expand};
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

pub(crate) struct SharedShape<'a>(pub Arc<Tree<'a>>);

/// A product's whole body with its openings and projections, which is its alone.
pub(crate) struct CutShape<'a> {
    pub product: Entity<'a>,
    /// The representations that make its body.
    pub body: Vec<Entity<'a>>,
    pub hosts: Vec<Occurrence<'a>>,
    pub features: Vec<Feature<'a, Occurrence<'a>>>,
}

impl<'a> Shape<'a> {
    /// The representation whose context it is in.
    pub fn representation(&self) -> Entity<'a> {
        match self {
            Self::Shared(shared) => shared.0.representation,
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
    let guids: Set<_> = options.guids.iter().map(String::as_bytes).collect();
    let draft_some = |products: &[Entity<'a>]| {
        let mut chooser = Chooser::new(options, &guids, &relations);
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
        .extend(relations.faults.into_iter().map(Diagnostic::from));
    let (mut shape_of, mut budget) = (Map::default(), file.limits.max_instances);
    for (product, info, draft, mut said) in drafts.into_iter().flatten() {
        let instances = match draft.map(|draft| (budget.checked_sub(draft.size()), draft)) {
            Some((Some(left), draft)) => {
                budget = left;
                let paint = paints.get(&product.id).copied();
                Some(plan.add(file, product, draft, paint, &mut shape_of, &mut said))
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
        self.diagnostics
            .extend(condensed(said).iter().map(|fault| fault.affecting(&info)));
        self.products
            .extend(instances.map(|instances| PlacedProduct { info, instances }));
    }

    /// Adds the shapes of a product, and returns its instances. `shape_of` has the index in
    /// `shapes` of each representation so far.
    fn add(
        &mut self,
        file: &IfcFile,
        product: Entity<'a>,
        draft: Draft<'a>,
        paint: Option<Paint>,
        shape_of: &mut Map<u64, usize>,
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
        if draft.features.is_empty() {
            let shared = |occurrence: Occurrence<'a>| {
                let shape = *shape_of
                    .entry(occurrence.tree.representation.id)
                    .or_insert(self.shapes.len());
                self.shapes.extend(
                    (shape == self.shapes.len())
                        .then_some(Shape::Shared(SharedShape(occurrence.tree))),
                );
                instance(
                    shape,
                    draft.world * occurrence.transform,
                    occurrence.paint.or(paint),
                )
            };
            return hosts.into_iter().map(shared).collect();
        }
        let expanded = |Feature {
                            product,
                            is_opening,
                            parts,
                        }: Feature<'a, _>| {
            let mut own = Vec::new();
            let feature = Feature {
                product,
                is_opening,
                parts: occurrences(parts, &mut own),
            };
            said.extend(own.into_iter().map(|fault| feature.spoilt_by(fault)));
            feature
        };
        self.shapes.push(Shape::Cut(Box::new(CutShape {
            product,
            body: draft
                .bodies
                .iter()
                .map(|tree| tree.representation)
                .collect(),
            hosts,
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
                paint: None,
            },
            &mut all,
            said,
            &mut seen,
        );
    }
    all
}
