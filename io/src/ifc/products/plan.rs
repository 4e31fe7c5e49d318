//! Which shapes each product shows, and where. No geometry is read yet.

use std::sync::Arc;

use brepsmith_kernel::Transform;
use rayon::prelude::*;

use super::placement::Placements;
use super::relations::Relations;
use super::representations::{Occurrence, Tree, Trees, body_representations, expand};
use crate::collections::{Map, Set};
use crate::fault::Fault;
use crate::ifc::IfcFile;
use crate::scene::{Instance, Paint, PlacedProduct};
use crate::schema::products;
use crate::step::{Entity, Parsed};
use crate::{Diagnostic, MeshOptions, ProductInfo};

/// What to mesh once, for all the instances that show it.
pub(crate) enum Shape<'a> {
    Shared(SharedShape<'a>),
    Cut(Box<CutShape<'a>>),
}

pub(crate) struct SharedShape<'a>(pub Arc<Tree<'a>>);

/// A product's whole body with its openings, which is its alone.
pub(crate) struct CutShape<'a> {
    pub product: Entity<'a>,
    pub hosts: Vec<Occurrence<'a>>,
    pub openings: Vec<(Entity<'a>, Vec<Occurrence<'a>>)>,
}

/// The chosen products, with transforms in the file's unit.
pub(crate) struct Plan<'a> {
    pub products: Vec<PlacedProduct>,
    pub shapes: Vec<Shape<'a>>,
    pub diagnostics: Vec<Diagnostic>,
}

/// A product's body and those of its openings, not yet expanded.
struct Draft<'a> {
    world: Transform,
    bodies: Vec<Arc<Tree<'a>>>,
    openings: Vec<(Entity<'a>, Transform, Vec<Arc<Tree<'a>>>)>,
    faults: Vec<Fault>,
}

pub(crate) fn plan<'a>(file: &'a IfcFile, options: &MeshOptions) -> Plan<'a> {
    let ((relations, products), paints) = rayon::join(
        || (Relations::new(file), file.products()),
        || {
            // Every thread will need them at once, and would wait for the first to ask.
            file.styles();
            file.material_paints()
        },
    );
    let guids: Set<_> = options.guids.iter().map(String::as_bytes).collect();
    let draft_some = |products: &[Entity<'a>]| {
        let mut planner = Planner {
            placements: Placements::new(file),
            trees: Trees::new(file),
        };
        let mut by_type = Map::default();
        let mut is_chosen = |product: Entity<'a>| {
            let name = product.type_name();
            let (wanted, hidden) = *by_type
                .entry(name.clone())
                .or_insert_with(|| type_choice(&name, options));
            let named = |entity: Entity| {
                entity
                    .first()
                    .raw_text()
                    .is_some_and(|guid| guids.contains(guid))
            };
            wanted
                && (!hidden || named(product))
                && (guids.is_empty() || relations.wholes(product).any(named))
        };
        let openings = |product| {
            if options.ignore_openings {
                Vec::new()
            } else {
                relations.openings(product)
            }
        };
        let chosen = products
            .iter()
            .copied()
            .filter(|product| is_chosen(*product));
        let drafts = chosen.filter_map(|product| {
            Some((
                product,
                planner.draft(product, openings(product)).transpose()?,
            ))
        });
        drafts
            .map(|(product, draft)| (product, file.product_info(product), draft))
            .collect::<Vec<_>>()
    };
    let drafts: Vec<_> = products.par_chunks(64).map(draft_some).collect();

    let mut plan = Plan {
        products: Vec::new(),
        shapes: Vec::new(),
        diagnostics: Vec::new(),
    };
    let (mut shape_of, mut budget) = (Map::default(), file.limits.max_instances);
    for (product, info, draft) in drafts.into_iter().flatten() {
        let affordable = |draft: Draft<'a>| {
            let trees = draft
                .bodies
                .iter()
                .chain(draft.openings.iter().flat_map(|opening| &opening.2));
            let left =
                budget.checked_sub(trees.fold(0u64, |size, tree| size.saturating_add(tree.size)));
            budget = left.ok_or_else(|| product.fault(file.limits.too_many_instances()))?;
            Ok(draft)
        };
        match draft.and_then(affordable) {
            Ok(draft) => plan.add(
                product,
                info,
                draft,
                paints.get(&product.id).copied(),
                &mut shape_of,
            ),
            Err(fault) => plan.diagnostics.push(fault.affecting(&info)),
        }
    }
    plan
}

/// Whether the options want a type, and whether it stays hidden unless a product is named by its
/// GlobalId.
fn type_choice(name: &str, options: &MeshOptions) -> (bool, bool) {
    let among = |types: &[String]| types.iter().any(|wanted| products::is_a(name, wanted));
    let asked_for = |wanted: &String| {
        products::is_a(name, wanted)
            && !products::is_a("Wall", wanted)
            && !products::is_a("Site", wanted)
    };
    let wanted =
        (options.types.is_empty() || among(&options.types)) && !among(&options.exclude_types);
    (
        wanted,
        products::is_hidden(name)
            && !options.include_hidden
            && !options.types.iter().any(asked_for),
    )
}

impl<'a> Plan<'a> {
    /// `shape_of` has the index in `shapes` of each representation so far.
    fn add(
        &mut self,
        product: Entity<'a>,
        info: ProductInfo,
        mut draft: Draft<'a>,
        paint: Option<Paint>,
        shape_of: &mut Map<u64, usize>,
    ) {
        let mut occurrences = |trees: &[Arc<Tree<'a>>], transform: Transform| {
            let mut all = Vec::with_capacity(trees.len());
            trees.iter().for_each(|tree| {
                expand(
                    Occurrence {
                        tree: tree.clone(),
                        transform,
                        paint: None,
                    },
                    &mut all,
                    &mut draft.faults,
                )
            });
            all
        };
        let hosts = occurrences(&draft.bodies, Transform::identity());
        let openings: Vec<_> = draft
            .openings
            .iter()
            .map(|(opening, transform, trees)| (*opening, occurrences(trees, *transform)))
            .collect();
        self.diagnostics
            .extend(draft.faults.iter().map(|fault| fault.affecting(&info)));
        let instances = if openings.is_empty() {
            let instance = |occurrence: Occurrence<'a>| {
                let shape = *shape_of
                    .entry(occurrence.tree.representation.id)
                    .or_insert(self.shapes.len());
                self.shapes.extend(
                    (shape == self.shapes.len())
                        .then_some(Shape::Shared(SharedShape(occurrence.tree))),
                );
                Instance {
                    shape,
                    transform: draft.world * occurrence.transform,
                    paint: occurrence.paint.or(paint),
                }
            };
            hosts.into_iter().map(instance).collect()
        } else {
            self.shapes.push(Shape::Cut(Box::new(CutShape {
                product,
                hosts,
                openings,
            })));
            vec![Instance {
                shape: self.shapes.len() - 1,
                transform: draft.world,
                paint,
            }]
        };
        self.products.push(PlacedProduct { info, instances });
    }
}

struct Planner<'a> {
    placements: Placements<'a>,
    trees: Trees<'a>,
}

impl<'a> Planner<'a> {
    /// `None` if the product has no body.
    fn draft(
        &mut self,
        product: Entity<'a>,
        openings: Vec<Entity<'a>>,
    ) -> Parsed<Option<Draft<'a>>> {
        let Some((world, bodies)) = self.body(product)? else {
            return Ok(None);
        };
        let mut draft = Draft {
            world,
            bodies,
            openings: Vec::new(),
            faults: Vec::new(),
        };
        for opening in openings {
            match self.body(opening) {
                Ok(body) => draft.openings.extend(body.and_then(|(placement, trees)| {
                    Some((opening, world.try_inverse()? * placement, trees))
                })),
                Err(fault) => draft
                    .faults
                    .push(fault.so(&format!("{opening} is not cut"))),
            }
        }
        Ok(Some(draft))
    }

    fn body(&mut self, product: Entity<'a>) -> Parsed<Option<(Transform, Vec<Arc<Tree<'a>>>)>> {
        let representations = body_representations(product)?;
        if representations.is_empty() {
            return Ok(None);
        }
        let trees = representations
            .into_iter()
            .map(|body| self.trees.read(body))
            .collect::<Parsed<_>>()?;
        Ok(Some((self.placements.of_product(product)?, trees)))
    }
}
