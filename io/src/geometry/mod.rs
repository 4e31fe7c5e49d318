//! The representation items of IFC and STEP as kernel shells, in the file's unit.
//!
//! Both take their curves, surfaces and B-reps from ISO 10303-42, so one reader serves them:
//! [`Kind`] gives an entity of either the same kind, and [`Entity::attributes`] the same
//! attributes.
//!
//! | Room | Job |
//! |---|---|
//! | [`coordinates`] | Points, directions, axes and transformation operators |
//! | [`brep`] | Items that list their faces, read as written |
//! | [`Reader`] | Any item: curves, profiles, surfaces, sweeps, booleans and [`advanced`] B-reps |
//! | [`alignment`] | What the reader needs for curves with stations, and the shapes along them |
//! | [`Subject`], [`check`] | One item as polygons, and its findings with the entities at fault |

pub(crate) mod advanced;
mod alignment;
pub(crate) mod brep;
pub(crate) mod check;
mod composite;
pub(crate) mod coordinates;
mod csg;
mod curves;
mod directrix;
mod profiles;
mod sections;
mod sheets;
mod splines;
mod standard_profiles;
mod subject;
mod surfaces;
mod sweeps;
mod textures;
mod trims;
pub(crate) mod units;

use alignment::LAYER_DEPTH;
pub(crate) use alignment::{Routes, layers_of};
use brep::Faceted;
use brepsmith_kernel::internal::body::Precision;
use brepsmith_kernel::internal::modelling::{Finished, Modeller};
use brepsmith_kernel::{Resolution, Shell, Transform};
use coordinates::{axes, optional_axes};
pub(crate) use subject::Subject;

use crate::Limits;
use crate::collections::{Map, Set};
use crate::fault::{Cause, Fault};
use crate::guess::Guess;
use crate::message::format_point;
use crate::scene::{Paint, Painted, Painting, Piece, triangles_in};
use crate::schema::{Family, Kind};
use crate::step::{Entity, Parsed, Value};

/// One shape may generate twice the triangles of a surface that is at the limit on samples.
const TRIANGLES_PER_SAMPLE: u64 = 4;

/// What a reader asks of the file that holds its items.
pub(crate) trait GeometryFile: Sync {
    fn limits(&self) -> &Limits;

    /// The colour that an entity is given itself.
    fn paint_of(&self, id: u64) -> Option<Paint>;

    /// The colours of a shell's faces, where `sources` are theirs.
    fn painting(&self, shell: Entity, sources: &mut dyn Iterator<Item = u64>) -> Painting {
        // The triangles of a curved face follow each other.
        let mut last = None;
        let faces = sources.filter(|&face| last.replace(face) != Some(face));
        let painted = faces.filter_map(|face| Some((face, self.paint_of(face)?)));
        Painting {
            by_source: painted.collect(),
            ..Painting::all_over(self.paint_of(shell.id))
        }
    }

    /// How far apart things may be that are meant to meet. A part may have detail far below what
    /// that is in a building.
    fn gap(&self, precision: Precision) -> f64 {
        precision.joint().min(precision.length())
    }

    /// The map of each face set or face that has a texture, and that texture; `None` if none has.
    fn texture_maps(&self) -> Option<&Map<u64, (u64, u64)>> {
        None
    }

    /// Where its readers keep the alignments that they have read, if it can have any.
    fn routes(&self) -> Option<&Routes> {
        None
    }
}

/// What the context of a representation says of its items.
#[derive(Clone, Copy)]
pub(crate) struct Context {
    /// With the unit of length.
    pub precision: Precision,
    /// Radians in the unit of angle.
    pub angle_unit: f64,
}

/// Turns items into shells, one after another.
pub(crate) struct Reader<'a> {
    file: &'a dyn GeometryFile,
    pub modeller: Modeller,
    /// Radians in the unit of angle.
    angle_unit: f64,
    /// Copies of an edge that are this near are one.
    gap: f64,
    /// How many triangles it has made that the file does not list face by face.
    pub generated: u64,
    /// The samples of the solids and sheets that its modeller has
    /// [deferred](Modeller::defer_above).
    pub deferred: u64,
    /// Whether it has cut faces along each other for any shell so far.
    pub has_arranged: bool,
    /// What went wrong without stopping its item, and the guesses made.
    pub faults: Vec<Fault>,
    /// The nested entities being read, outermost first.
    path: Vec<u64>,
    seen: Set<u64>,
    visits: usize,
    /// The curves being read as routes, outermost first, each with its layers so far.
    open_routes: Vec<(Entity<'a>, usize)>,
}

impl<'a> Reader<'a> {
    /// `resolution` is in metres.
    pub fn new(file: &'a dyn GeometryFile, context: Context, resolution: &Resolution) -> Self {
        let modeller = Modeller::new(context.precision, resolution);
        Self::with(file, modeller, context.angle_unit)
    }

    /// One with the same settings, inside the same routes, that has read nothing.
    fn fresh(&self) -> Self {
        Self {
            open_routes: self.open_routes.clone(),
            ..Self::with(self.file, self.modeller, self.angle_unit)
        }
    }

    fn with(file: &'a dyn GeometryFile, modeller: Modeller, angle_unit: f64) -> Self {
        Self {
            file,
            modeller,
            angle_unit,
            gap: file.gap(modeller.precision),
            generated: 0,
            deferred: 0,
            has_arranged: false,
            faults: Vec::new(),
            path: Vec::new(),
            seen: Set::default(),
            visits: 0,
            open_routes: Vec::new(),
        }
    }

    /// A shape's shells are all in memory at once, so a few lines of a file must not make them as
    /// large as they like. Fails for a shape that has `generated` too many triangles.
    pub fn afford(&self, generated: u64, shape: Entity) -> Parsed<()> {
        let most =
            (self.modeller.resolution.max_samples() as u64).saturating_mul(TRIANGLES_PER_SAMPLE);
        if generated <= most {
            return Ok(());
        }
        let cause = format!(
            "its curved and swept items need more than the limit of {most} triangles (--max-samples)"
        );
        Err(shape.fault(cause))
    }

    /// Warns that something is `written` in an entity, and a guess is made.
    fn guess(&mut self, entity: Entity, written: impl std::fmt::Display, guess: Guess) {
        self.faults.push(entity.guess(written, guess));
    }

    /// A flag that says which way something runs, or on which side it is.
    pub fn sense(&mut self, value: Value) -> bool {
        value.flag().unwrap_or_else(|| {
            let written = "its flag of sense or agreement is neither true nor false";
            self.guess(value.owner, written, Guess::NoSense);
            true
        })
    }

    /// 1 if its [sense](Self::sense) is true, and else -1.
    fn way_of(&mut self, value: Value) -> f64 {
        if self.sense(value) { 1.0 } else { -1.0 }
    }

    fn axes(&mut self, value: Value) -> Parsed<Transform> {
        axes(value.entity()?, &mut self.faults)
    }

    fn optional_axes(&mut self, value: Value) -> Parsed<Transform> {
        optional_axes(value, &mut self.faults)
    }

    /// The shells of an item as operands of a boolean; `None` if they cannot be closed.
    pub fn solids(&mut self, shells: Vec<Shell>, item: Entity) -> Option<Vec<Shell>> {
        let operands = self.modeller.operands(shells)?;
        if operands.is_patched {
            self.guess(item, "it is not a closed solid", Guess::ClosedOperand);
        }
        Some(operands.bodies)
    }

    /// The bodies that were made for an item, with a warning if one of them is not valid.
    pub fn accept(&mut self, finished: Finished, item: Entity) -> Vec<Shell> {
        if let Some(fault) = finished.fault {
            let cause = format!(
                "its solid could not be made valid, and fails the rule {} at {}",
                fault.rule(),
                format_point(fault.at())
            );
            self.faults.push(item.fault(cause).as_warning());
        }
        self.has_arranged |= finished.is_arranged;
        finished.bodies
    }

    /// Runs `read` one level down. It refuses cycles, deep nesting, and trees that share their
    /// branches so heavily that reading them would take exponential time.
    fn nested<T>(
        &mut self,
        entity: Entity,
        read: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        if self.path.is_empty() {
            (self.seen, self.visits) = Default::default();
        }
        self.visit(entity)?;
        if self.path.contains(&entity.id) {
            return Err(entity.fault("it is defined by itself, in a cycle"));
        }
        if self.path.len() >= self.file.limits().depth() {
            return Err(entity
                .fault(self.file.limits().too_deep())
                .because(Cause::TooTangled));
        }
        if !self.open_routes.is_empty() && self.path.len() >= LAYER_DEPTH {
            let cause = format!("it nests more than {LAYER_DEPTH} deep in an alignment");
            return Err(entity.fault(cause).because(Cause::TooTangled));
        }
        self.path.push(entity.id);
        let result = read(self);
        self.path.pop();
        result
    }

    fn visit(&mut self, entity: Entity) -> Parsed<()> {
        self.visits += 1;
        if self.visits > 256 {
            self.seen.insert(entity.id);
        }
        match self.visits <= 1024 + 64 * self.seen.len() {
            true => Ok(()),
            false => Err(entity
                .fault("it is in a cycle, or its item uses each of its parts more than the limit of 64 times")
                .because(Cause::TooTangled)),
        }
    }

    /// The shells of an item with their colours, or else with an `outer` one. What cannot be read
    /// goes to [`Self::faults`].
    pub fn pieces(&mut self, item: Entity<'a>, outer: Option<Paint>) -> Vec<Piece<'static>> {
        let pieces = self.try_pieces(item);
        let pieces = pieces.map_err(|fault| self.faults.push(fault));
        self.of_item(pieces.unwrap_or_default(), item, outer)
    }

    /// The same for shells that stand in for those of an item.
    pub fn pieces_of(
        &mut self,
        item: Entity,
        read: Faceted<'a>,
        outer: Option<Paint>,
    ) -> Vec<Piece<'static>> {
        let pieces = self.painted(item, read);
        self.of_item(pieces, item, outer)
    }

    fn of_item<'p>(
        &self,
        mut pieces: Vec<Piece<'p>>,
        item: Entity,
        outer: Option<Paint>,
    ) -> Vec<Piece<'p>> {
        let paint = self.file.paint_of(item.id).or(outer);
        for piece in &mut pieces {
            piece.provenance.may_have_gaps = self.has_arranged;
            (piece.item, piece.painting.base) = (item.id, piece.painting.base.or(paint));
        }
        pieces
    }

    /// Each shell with the colours of itself and its faces.
    fn painted(&mut self, item: Entity, read: Faceted<'a>) -> Vec<Piece<'static>> {
        self.faults.extend(read.faults);
        let painted = |((shell, _), entity): ((Shell, _), Entity<'a>)| {
            let sources = || shell.faces().map(|face| face.source());
            let mut painting = self.file.painting(entity, &mut sources());
            painting.texturing = self.texturing(entity, sources());
            let mut piece = Piece::new(shell, painting, item.id);
            piece.provenance.precision = Some(self.modeller.precision.length());
            piece
        };
        let shells = read.body.shells.into_iter().zip(read.shells);
        shells.map(painted).collect()
    }

    fn try_pieces(&mut self, item: Entity<'a>) -> Parsed<Vec<Piece<'static>>> {
        if item.kind().has_faces() {
            let read = self.faceted(item)?;
            return Ok(self.painted(item, read));
        }
        if item.kind().family() == Family::Linework {
            let fault =
                item.fault("it is a point, curve or annotation, and has no surface to mesh");
            return Err(fault.as_warning().of_type(item.type_name().into_owned()));
        }
        if item.kind() == Kind::GeometricSet {
            return self.nested(item, |reader| {
                Ok(item
                    .first()
                    .entities()?
                    .into_iter()
                    .flat_map(|member| reader.pieces(member, None))
                    .collect())
            });
        }
        Ok(self.shells(item, None)?.into_pieces(item.id))
    }

    /// The shells of an item made of faces.
    fn faceted(&mut self, item: Entity<'a>) -> Parsed<Faceted<'a>> {
        let mut read = brep::read_shown(item)?;
        if read.curved {
            self.afford(self.generated, item)?;
            read = advanced::mesh(self, item)?;
            self.generated += read.body.iter().map(triangles_in).sum::<u64>();
        }
        // The flat solids of STEP are written by the programs that write the curved ones.
        if (read.curved || item.kind().is_advanced_brep()) && read.body.face_outward() {
            self.guess(
                item,
                "some of its faces or holes run the wrong way",
                Guess::TurnedFaces,
            );
        }
        Ok(read)
    }

    /// Any solid or surface. The style of a boolean result, its `overriding` paint, counts for more
    /// than those of its operands, but not of their shells and faces.
    fn shells(&mut self, item: Entity<'a>, overriding: Option<Paint>) -> Parsed<Painted> {
        let paint = overriding.or_else(|| self.file.paint_of(item.id));
        if item.kind().has_faces() {
            let mut pieces = self.try_pieces(item)?;
            for piece in &mut pieces {
                // A face set is its own shell.
                let of_shell = piece.painting.base.filter(|_| !item.kind().is_face_set());
                piece.painting.base = of_shell.or(paint);
            }
            return Ok(Painted::of_pieces(pieces));
        }
        let painted = |shells| Painted::all_over(shells, paint);
        self.afford(self.generated, item)?;
        let before = self.generated;
        let shells = match item.kind().family() {
            Family::SweptSolid => self.swept(item).map(painted),
            Family::Sectioned => self.sectioned(item).map(painted),
            Family::Csg | Family::HalfSpace => {
                self.nested(item, |reader| reader.constructed(item, paint))
            }
            _ if item.kind().is_face() => {
                advanced::mesh_lone_face(self, item).map(|face| painted(vec![face]))
            }
            _ => self.sheet(item).map(|sheet| painted(vec![sheet])),
        };
        let wanted = shells.as_ref().err().and_then(Fault::samples);
        // An operand is counted where it fails, and a face may use little of its surface.
        let is_counted = || !item.kind().is_face() && !csg::has_operands(item);
        if let Some(samples) = wanted.filter(|_| is_counted())
            && samples < self.modeller.resolution.max_samples()
        {
            self.deferred += samples as u64;
        }
        let painted = shells?;
        // Its operands are gone by now.
        self.generated = before + painted.shells.iter().map(triangles_in).sum::<u64>();
        Ok(painted)
    }
}
