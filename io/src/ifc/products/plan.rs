//! Which shapes each product shows, and where. No geometry is read yet.
//!
//! A product that is chosen ends here in one of three ways: with instances, with a diagnostic, or
//! with nothing because it has no shape in space.

use rayon::prelude::*;

use super::bodies::{body_of, fallback_of, has_body};
use super::choice::{Chooser, Named};
use super::colouring::Colouring;
use super::drafts::{BodyOf, Planner};
use super::relations::Relations;
use super::shapes::{Shape, Shapes};
use super::type_colours::TypeColour;
use crate::collections::{Map, Set};
use crate::fault::Fault;
use crate::guess::Guess;
use crate::ifc::IfcFile;
use crate::scene::{Instance, PlacedProduct, condensed};
use crate::step::Entity;
use crate::{Diagnostic, MeshOptions, ProductInfo};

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
    let (mut shapes, mut budget) = (Shapes::default(), file.limits.max_instances);
    for (product, info, draft, mut said) in drafts.into_iter().flatten() {
        let instances = match draft.map(|draft| (budget.checked_sub(draft.size()), draft)) {
            Some((Some(left), draft)) => {
                budget = left;
                let by_type = options.type_colours.then(|| type_colour(product)).flatten();
                let colouring =
                    |own: Entity| colouring(own, by_type.filter(|_| own.id == product.id));
                Some(shapes.add(file, product, draft, colouring, &mut said))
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
    plan.shapes = shapes.all;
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

impl Plan<'_> {
    fn record(&mut self, info: ProductInfo, instances: Option<Vec<Instance>>, said: Vec<Fault>) {
        let said = condensed(said, "entities of this shape");
        self.diagnostics
            .extend(said.iter().map(|fault| fault.affecting(&info)));
        self.products
            .extend(instances.map(|instances| PlacedProduct { info, instances }));
    }
}
