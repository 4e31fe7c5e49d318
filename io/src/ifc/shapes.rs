//! Builds the shells of planned shapes, and cuts their openings.

use std::sync::atomic::{AtomicU64, Ordering};

use brepsmith_kernel::internal::{Criteria, building, find_film};
use brepsmith_kernel::{BooleanOp, Resolution, Shell};
use rayon::prelude::*;

use super::IfcFile;
use super::geometry::Reader;
use super::plan::{CutShape, Shape};
use super::representations::{Instance, Tree};
use crate::error::{Result, place};
use crate::fault::Fault;
use crate::scene::{Piece, triangle_count};
use crate::schema::Kind;
use crate::step::{Blame, Entity};

/// A representation with more items than this has them read on all threads.
const MANY_ITEMS: usize = 32;

/// One representation may generate twice the triangles of a surface that is at the limit on samples.
const TRIANGLES_PER_SAMPLE: u64 = 4;

/// The source of every face of an opening. A reveal takes the colour of its host, whatever face made it.
const REVEAL: u64 = u64::MAX;

/// Builds the shapes of one plan, on any thread.
pub(crate) struct Builder<'a> {
    file: &'a IfcFile,
    resolution: Resolution,
    rounding: f64,
    /// Past the limit on triangles nothing more is built, since the model will be refused.
    triangles: AtomicU64,
}

impl<'a> Builder<'a> {
    pub fn new(file: &'a IfcFile, resolution: Resolution) -> Self {
        let [finest, coarsest] = building::CORNER_ROUNDING.map(|metres| metres / file.unit);
        let rounding = file.finest_precision().clamp(finest, coarsest);
        Self { file, resolution, rounding, triangles: AtomicU64::new(0) }
    }

    /// Fails if shapes were left out for the limit on triangles.
    pub fn finish(self) -> Result<()> {
        if self.is_past_limit() { Err(self.file.limits.too_many_triangles("its shapes have")) } else { Ok(()) }
    }

    fn is_past_limit(&self) -> bool {
        self.triangles.load(Ordering::Relaxed) > self.file.limits.max_triangles
    }

    /// A shape's pieces in the file's unit, and what went wrong.
    pub fn build(&self, shape: &Shape<'a>) -> (Vec<Piece<'a>>, Vec<Fault>) {
        match shape {
            _ if self.is_past_limit() => Default::default(),
            Shape::Shared(shared) => self.representation(&shared.0),
            Shape::Cut(shape) => {
                let mut reader = self.reader(shape.hosts.first().map(|host| &*host.tree));
                let pieces = cut(&mut reader, shape);
                self.triangles.fetch_add(triangle_count(&pieces), Ordering::Relaxed);
                (pieces, reader.faults)
            }
        }
    }

    fn reader(&self, tree: Option<&Tree<'a>>) -> Reader<'a> {
        tree.iter().fold(Reader::new(self.file, &self.resolution), |reader, tree| reader.within(tree.representation))
    }

    /// A shape's shells are all in memory at once, so a few lines of a file must not make them as large as they like.
    fn representation(&self, tree: &Tree<'a>) -> (Vec<Piece<'a>>, Vec<Fault>) {
        let most = (self.resolution.max_samples() as u64).saturating_mul(TRIANGLES_PER_SAMPLE);
        let generated = AtomicU64::new(0);
        let run = |items: &[Entity<'a>]| self.items(self.reader(Some(tree)), items, &generated, most);
        let built = if tree.items.len() <= MANY_ITEMS {
            run(&tree.items)
        } else {
            let (pieces, faults): (Vec<_>, Vec<_>) = tree.items.par_chunks(MANY_ITEMS / 4).map(run).unzip();
            (pieces.into_iter().flatten().collect(), faults.concat())
        };
        if generated.into_inner() <= most {
            self.triangles.fetch_add(triangle_count(&built.0), Ordering::Relaxed);
            return built;
        }
        let cause = format!("its curved and swept items need more than the limit of {most} triangles (--max-samples)");
        (Vec::new(), vec![tree.representation.fault(cause)])
    }

    /// `generated` counts the triangles that the file does not list face by face. Past `most`, no more are made.
    fn items(
        &self,
        mut reader: Reader<'a>,
        items: &[Entity<'a>],
        generated: &AtomicU64,
        most: u64,
    ) -> (Vec<Piece<'a>>, Vec<Fault>) {
        let mut pieces = Vec::with_capacity(items.len());
        for &item in items.iter().take_while(|_| generated.load(Ordering::Relaxed) <= most) {
            let mut own = reader.pieces(item);
            if item.kind().is_face_set() || item.kind() == Kind::FacetedBrep {
                // Some exporters compute a corner anew for each face, so that its copies differ in their last digits.
                own.iter_mut().for_each(|piece| piece.close_cracks(self.rounding));
            }
            if !item.kind().has_faces() || item.kind().is_advanced_brep() {
                generated.fetch_add(triangle_count(&own), Ordering::Relaxed);
            }
            pieces.append(&mut own);
        }
        (pieces, reader.faults)
    }
}

/// The pieces of each item of some instances, in the product's coordinates.
fn placed_items<'a>(reader: &mut Reader<'a>, instances: &[Instance<'a>]) -> Vec<(Entity<'a>, Vec<Piece<'a>>)> {
    let mut items = Vec::new();
    for (instance, &item) in
        instances.iter().flat_map(|instance| instance.tree.items.iter().map(move |item| (instance, item)))
    {
        let mut pieces = reader.pieces(item);
        pieces.retain_mut(|piece| {
            piece.painting.base = piece.painting.base.or(instance.paint);
            piece
                .shell
                .to_mut()
                .transform(&instance.transform)
                .blame(item)
                .map_err(|fault| reader.faults.push(fault))
                .is_ok()
        });
        items.extend((!pieces.is_empty()).then_some((item, pieces)));
    }
    items
}

fn cut<'a>(reader: &mut Reader<'a>, shape: &CutShape<'a>) -> Vec<Piece<'a>> {
    let mut cutters = Vec::new();
    for (opening, instances) in &shape.openings {
        let earlier = reader.faults.len();
        for (item, pieces) in placed_items(reader, instances) {
            match reader.solid_bodies(pieces.into_iter().map(|piece| piece.shell.into_owned()).collect()) {
                Some(bodies) => cutters.extend(bodies),
                None => reader.faults.push(item.fault("it is not a closed solid").as_warning()),
            }
        }
        let own: Vec<Fault> = reader.faults.drain(earlier..).collect();
        reader.faults.extend(own.into_iter().map(|fault| fault.so(&format!("{opening} is not cut in full"))));
    }
    cutters.iter_mut().for_each(|cutter| cutter.map_sources(|_| REVEAL));
    let boxes: Vec<_> = cutters.iter().map(Shell::bounds).collect();

    let mut result = Vec::new();
    for (item, pieces) in placed_items(reader, &shape.hosts) {
        let reach = pieces.iter().filter_map(|piece| piece.shell.bounds()).reduce(|a, b| a.union(&b));
        let near = cutters
            .iter()
            .zip(&boxes)
            .filter(|(_, own)| own.zip(reach).is_some_and(|(own, reach)| own.intersects(&reach)));
        let near: Vec<Shell> = near.map(|(cutter, _)| cutter.clone()).collect();
        let bodies = (!near.is_empty())
            .then(|| reader.solid_bodies(pieces.iter().map(|piece| Shell::clone(&piece.shell)).collect()));
        let Some(Some(bodies)) = bodies else {
            reader.faults.extend(
                bodies.map(|_| item.fault("it is not a closed solid").so("its openings are not cut").as_warning()),
            );
            result.extend(pieces);
            continue;
        };
        let mut painting = pieces[0].painting.clone();
        painting.by_source.extend(pieces[1..].iter().flat_map(|piece| piece.painting.by_source.clone()));
        let rests: Vec<Shell> = bodies.into_iter().flat_map(|body| cut_body(reader, body, &near, item)).collect();
        let may_have_gaps = reader.has_arranged;
        result.extend(
            rests.into_iter().map(|rest| Piece { may_have_gaps, ..Piece::new(rest, painting.clone(), item.id) }),
        );
    }
    result
}

/// What is left of a body of an item. A film that could not be cleared gets a warning.
fn cut_body(reader: &mut Reader, mut body: Shell, cutters: &[Shell], item: Entity) -> Vec<Shell> {
    let film = building::film_of_opening(reader.precision, reader.file.unit);
    let rests = reader.combined(&mut body, BooleanOp::Difference, cutters, film, item);
    if let Some((at, thickness)) = rests.iter().find_map(|rest| find_film(rest, &body, film, |source| source == REVEAL))
    {
        let thickness = Criteria::new(None, reader.precision, reader.file.unit).describe(thickness);
        reader
            .faults
            .push(item.fault(format!("its openings leave a film of {thickness} at {}", place(at))).as_warning());
    }
    rests
}
