//! Any curve as a route, and the memory of those that products share.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use brepsmith_kernel::internal::modelling::Route;

use super::positions::Position;
use crate::collections::{Map, cached};
use crate::fault::{Cause, Fault};
use crate::geometry::Reader;
use crate::guess::Guess;
use crate::schema::Kind;
use crate::step::{Blame, Document, Entity, Parsed};

/// A plan, its heights, its cant and an offset from that are four.
const MOST_LAYERS: usize = 8;

/// How deep the curves of one layer may nest. Each layer is read afresh, and all share the stack.
pub(in crate::geometry) const LAYER_DEPTH: usize = 32;

/// Whether a curve has the stations of another under it, and not its own lengths.
pub(in crate::geometry) fn is_layered(curve: Entity) -> bool {
    base_of(curve).is_some()
}

/// Whether a curve is one of those that IFC4X3 has for alignments.
pub(in crate::geometry) fn is_alignment(curve: Entity) -> bool {
    let starts_with_segment = || {
        let first = curve.references().next();
        first.is_some_and(|first| first.kind() == Kind::CurveSegment)
    };
    is_layered(curve) || curve.kind().is_composite_curve() && starts_with_segment()
}

fn base_of(curve: Entity<'_>) -> Option<Parsed<Entity<'_>>> {
    match curve.kind() {
        Kind::GradientCurve | Kind::SegmentedReferenceCurve => {
            Some(curve.attributes::<3>()[2].entity())
        }
        Kind::OffsetCurveByDistances => Some(curve.first().entity()),
        _ => None,
    }
}

/// A curve, and each one under it. The lengths of the last are the stations of all.
pub(crate) fn layers_of(curve: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    std::iter::successors(Some(curve), |&own| base_of(own)?.ok()).take(MOST_LAYERS)
}

/// A route with all that reading it gave, so that no result depends on who read it first.
struct Known {
    route: Parsed<Route>,
    said: Vec<Fault>,
    /// How many routes deep it goes.
    layers: usize,
}

/// The routes of a file that have been read. Thousands of products may lie along one that has
/// hundreds of segments.
#[derive(Default)]
pub(crate) struct Routes {
    /// By the id of the curve, and all settings of the reader.
    known: Mutex<Map<[u64; 7], Arc<Known>>>,
    guides: OnceLock<Map<String, u64>>,
}

impl Routes {
    /// The id of an offset curve with a tag.
    pub(super) fn guide(&self, document: &Document, tag: &str) -> Option<u64> {
        let guides = cached(&self.guides, || {
            let tagged = |curve: Entity| {
                let tag = curve.attributes::<3>()[2].raw_text()?;
                Some((String::from_utf8_lossy(&tag).into_owned(), curve.id))
            };
            let all = document.all(Kind::OffsetCurveByDistances);
            all.filter_map(tagged).collect()
        });
        guides.get(tag).copied().filter(|_| !tag.is_empty())
    }
}

impl<'a> Reader<'a> {
    /// Any curve with its stations.
    pub(in crate::geometry) fn route(&mut self, curve: Entity<'a>) -> Parsed<Route> {
        let (precision, resolution) = (self.modeller.precision, self.modeller.resolution);
        let key = [
            curve.id,
            resolution.max_samples() as u64,
            resolution.chord().to_bits(),
            resolution.angle().to_bits(),
            precision.length().to_bits(),
            precision.unit().to_bits(),
            self.angle_unit.to_bits(),
        ];
        let routes = self.file.routes();
        let memory = || Some(routes?.known.lock().unwrap_or_else(PoisonError::into_inner));
        let is_outermost = self.open_routes.is_empty();
        let remembered = memory().and_then(|all| all.get(&key).cloned());
        // Why an inner route fails may depend on those around it.
        let remembered = remembered.filter(|known| is_outermost || known.route.is_ok());

        let layers = remembered.as_ref().map_or(1, |known| known.layers);
        if let Some((outermost, _)) = self.open_routes.first()
            && self.open_routes.len() + layers > MOST_LAYERS
        {
            let cause = format!(
                "it is derived from itself, or through more than {MOST_LAYERS} curves in a row"
            );
            return Err(outermost.fault(cause).because(Cause::TooTangled));
        }
        let known = remembered.unwrap_or_else(|| {
            let known = Arc::new(self.read_alone(curve));
            let failure = known.route.as_ref().err();
            if failure.is_none_or(|fault| is_outermost && fault.samples().is_none()) {
                memory().map(|mut all| all.insert(key, known.clone()));
            }
            known
        });
        if let Some((_, layers)) = self.open_routes.last_mut() {
            *layers = (known.layers + 1).max(*layers);
        }
        self.faults.extend(known.said.iter().cloned());
        known.route.clone()
    }

    /// Reads a route with a reader of its own, which knows nothing of the item that asks for it.
    fn read_alone(&self, curve: Entity<'a>) -> Known {
        let mut reader = self.fresh();
        reader.open_routes.push((curve, 1));
        let route = reader.read_route(curve);
        Known {
            route,
            layers: reader.open_routes.pop().map_or(1, |(_, layers)| layers),
            said: reader.faults,
        }
    }

    /// Warns if a position that is for one curve is measured along an unrelated one.
    pub(super) fn say_other_basis(
        &mut self,
        owner: Entity,
        position: &Position<'a>,
        curve: Entity<'a>,
    ) {
        let plan_of = |curve| layers_of(curve).last().map(|plan| plan.id);
        if plan_of(position.basis) != plan_of(curve) {
            let written = format_args!(
                "a position is measured along {}, not {curve}",
                position.basis
            );
            self.guess(owner, written, Guess::OtherBasis);
        }
    }

    fn read_route(&mut self, curve: Entity<'a>) -> Parsed<Route> {
        let Some(base) = base_of(curve).transpose()? else {
            let plan = match is_alignment(curve) {
                true => self.curve_segments(curve)?,
                false => self.curve(curve)?,
            };
            return Route::along(plan).blame(curve);
        };
        let route = self.route(base)?;
        match curve.kind() {
            Kind::GradientCurve => route.graded(&self.curve_segments(curve)?),
            Kind::SegmentedReferenceCurve => route.canted(self.cants(curve)?),
            _ => {
                let shift = |point| {
                    let position = Position::read(point)?;
                    self.say_other_basis(curve, &position, base);
                    Ok((position.station(&route), position.stance.shift))
                };
                let points = curve.attributes::<2>()[1].entities()?;
                route.offset(points.into_iter().map(shift).collect::<Parsed<_>>()?)
            }
        }
        .blame(curve)
    }
}
