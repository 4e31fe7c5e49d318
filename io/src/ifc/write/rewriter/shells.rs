//! Rewrites items that are made of IfcFace.

use brepsmith_kernel::internal::body::BodyKind;
use brepsmith_kernel::internal::math::point_key;
use brepsmith_kernel::internal::repair::MendedBody;
use brepsmith_kernel::{Closure, Face, Loop, Point, Shell};

use super::Rewriter;
use crate::collections::{Map, Set, group_by_key};
use crate::geometry::brep::Faceted;
use crate::geometry::brep::topology::{bound, has_only_poly_loops};
use crate::geometry::coordinates::point;
use crate::ifc::write::records::{FacetWriter, item_record, shell_keyword};
use crate::schema::Kind;
use crate::step::Entity;
use crate::step::write::{Coordinates, Ref, list};

type PointKey = [u64; 3];

/// What the old item offers for reuse.
#[derive(Default)]
struct Inheritance<'s> {
    writer: FacetWriter,
    /// Each old face by id, if it can stay as it is.
    faces: Map<u64, Face<'s>>,
    /// Faces and shells that nothing else uses, and that nothing new has taken yet.
    free: Set<u64>,
    /// The old faces that have been reused as they are.
    taken: Set<u64>,
    /// Where the points that were given new coordinates now are.
    moved: Map<PointKey, PointKey>,
}

impl Inheritance<'_> {
    /// Whether a face has the same loops as its source, running the same way.
    fn already_has(&self, face: Face) -> bool {
        let canonical = |face: Face| {
            let ring = |ring: Loop| {
                let keys = ring.points().map(|point| point_key(&point));
                let mut points: Vec<_> = keys
                    .map(|key| self.moved.get(&key).copied().unwrap_or(key))
                    .collect();
                let least = (0..points.len()).min_by_key(|&i| points[i]).unwrap_or(0);
                points.rotate_left(least);
                points
            };
            let mut rings: Vec<_> = face.loops().map(ring).collect();
            rings.sort_unstable();
            rings
        };
        self.alike(face)
            .is_some_and(|old| canonical(old) == canonical(face))
    }

    /// A face's source, if that has as many corners.
    fn alike(&self, face: Face) -> Option<Face<'_>> {
        // A source may have been split into thousands of faces, so it is not walked further than
        // need be.
        let corners = face.half_edges().count();
        self.faces
            .get(&face.source())
            .copied()
            .filter(|old| old.half_edges().take(corners + 1).count() == corners)
    }
}

impl<'a> Rewriter<'a> {
    /// Returns the further items.
    pub(super) fn replace_shells(
        &mut self,
        item: Entity<'a>,
        old: &[Faceted<'a>],
        bodies: &[MendedBody],
    ) -> Vec<Ref> {
        let mut heritage = self.inheritance(old, bodies);
        let mut added = Vec::new();
        for (number, mended) in bodies.iter().enumerate() {
            let shell = |((shell, closure), origin): (&(Shell, Closure), &usize)| {
                self.write_shell(
                    shell,
                    *closure,
                    old[0].shells.get(*origin).copied(),
                    &mut heritage,
                )
            };
            let shells: Vec<Ref> = mended
                .body
                .shells
                .iter()
                .zip(&mended.origins)
                .map(shell)
                .collect();
            let is_solid = mended.body.kind == BodyKind::Solid;
            let record = match item.kind() {
                kind if kind.is_shell() => continue,
                Kind::FaceBasedSurfaceModel if !is_solid => {
                    format!("IFCFACEBASEDSURFACEMODEL({})", list(&shells))
                }
                _ => item_record(mended.body.kind, &shells),
            };
            if number > 0 {
                added.push(self.edits.records.add(record));
                self.dress_like(added[number - 1], item.id);
            } else if mended.body.kind != old[0].body.kind
                || !shells
                    .iter()
                    .map(|shell| shell.0)
                    .eq(old[0].shells.iter().map(|shell| shell.id))
            {
                self.edits.redefine(item, record);
            }
            self.is_solid
                .insert(added.last().map_or(item.id, |new| new.0), is_solid);
        }
        added
    }

    fn inheritance<'s>(
        &mut self,
        old: &'s [Faceted<'a>],
        bodies: &[MendedBody],
    ) -> Inheritance<'s> {
        let (mut heritage, mut corners_at) = (
            Inheritance::default(),
            Map::<PointKey, Vec<Option<Entity>>>::default(),
        );
        for (&entity, shell) in old
            .iter()
            .flat_map(|read| read.shells.iter().zip(read.body.iter()))
        {
            let shell_is_free = self.users(entity) <= 1;
            heritage.free.extend(shell_is_free.then_some(entity.id));
            for (face, record) in shell
                .faces()
                .filter_map(|face| Some((face, entity.document.find(face.source())?)))
            {
                heritage
                    .faces
                    .extend(has_only_poly_loops(entity, record.id).then_some((record.id, face)));
                let is_free =
                    shell_is_free && record.kind() == Kind::Face && self.users(record) <= 1;
                heritage.free.extend(is_free.then_some(record.id));
                for (each, (ring, _)) in record
                    .first()
                    .existing()
                    .filter_map(|each| Some((each, bound(each).ok()?)))
                {
                    let is_own = is_free && self.users(each) <= 1 && self.users(ring) <= 1;
                    for (corner, at) in ring
                        .references()
                        .filter_map(|corner| Some((corner, point(corner).ok()?)))
                    {
                        heritage
                            .writer
                            .points
                            .entry(point_key(&at))
                            .or_insert(Ref(corner.id));
                        corners_at
                            .entry(point_key(&at))
                            .or_default()
                            .push(is_own.then_some(corner));
                    }
                }
            }
        }
        let faces: Vec<Face> = bodies
            .iter()
            .flat_map(|mended| mended.body.iter())
            .flat_map(Shell::faces)
            .collect();
        self.move_points(&faces, corners_at, &mut heritage);
        // A face that survives as it is must not be overwritten by a new face that merely borrows
        // its source.
        for face in faces {
            if heritage.already_has(face) {
                heritage.free.remove(&face.source());
            }
        }
        heritage
    }

    /// Gives new coordinates to the points that moved and that only this item uses, so that their
    /// loops can stay. `corners_at` has the point of each old corner, or `None` if the corner's
    /// loop is shared.
    fn move_points(
        &mut self,
        faces: &[Face],
        mut corners_at: Map<PointKey, Vec<Option<Entity>>>,
        heritage: &mut Inheritance,
    ) {
        let pairs = faces
            .iter()
            .filter_map(|face| Some(heritage.alike(*face)?.vertices().zip(face.vertices())));
        let moves = pairs.flatten().map(|(old, new)| (old.point(), new.point()));
        let moves: Vec<(Point, Point)> = moves.filter(|(from, to)| from != to).collect();
        for vertex in faces
            .iter()
            .flat_map(|face| face.vertices())
            .take_while(|_| !moves.is_empty())
        {
            corners_at.remove(&point_key(&vertex.point()));
        }
        for (from, to) in moves {
            let [from, key] = [from, to].map(|point| point_key(&point));
            let corners = (!heritage.writer.points.contains_key(&key))
                .then(|| corners_at.remove(&from))
                .flatten();
            let Some(corners) =
                corners.and_then(|corners| corners.into_iter().collect::<Option<Vec<_>>>())
            else {
                continue;
            };
            let records = group_by_key(corners.into_iter().map(|corner| (corner.id, corner)));
            if records.iter().all(|uses| self.users(uses[0]) == uses.len()) {
                records
                    .iter()
                    .for_each(|uses| self.edits.set(uses[0].first(), Coordinates(to)));
                heritage.writer.points.insert(key, Ref(records[0][0].id));
                heritage.moved.insert(from, key);
            }
        }
    }

    fn write_shell(
        &mut self,
        shell: &Shell,
        closure: Closure,
        old: Option<Entity<'a>>,
        heritage: &mut Inheritance,
    ) -> Ref {
        let faces: Vec<Ref> = shell
            .faces()
            .map(|face| self.write_face(face, heritage))
            .collect();
        let record = format!("{}({})", shell_keyword(closure), list(&faces));
        let Some(old) = old else {
            return self.edits.records.add(record);
        };
        let is_free = heritage.free.remove(&old.id);
        if shell_keyword(closure).eq_ignore_ascii_case(&old.type_name())
            && faces
                .iter()
                .map(|face| face.0)
                .eq(old.cursor().references())
        {
            return Ref(old.id);
        }
        if is_free {
            self.edits.redefine(old, record);
            return Ref(old.id);
        }
        let new = self.edits.records.add(record);
        self.dress_like(new, old.id);
        new
    }

    fn write_face(&mut self, face: Face, heritage: &mut Inheritance) -> Ref {
        let source = face.source();
        if heritage.already_has(face) && heritage.taken.insert(source) {
            return Ref(source);
        }
        let record = heritage.writer.face(&mut self.edits.records, face);
        match self
            .file
            .document
            .find(source)
            .filter(|old| old.kind() == Kind::Face)
        {
            Some(old) if heritage.free.remove(&source) => {
                self.edits.redefine(old, record);
                Ref(source)
            }
            old => {
                let new = self.edits.records.add(record);
                old.into_iter().for_each(|old| self.dress_like(new, old.id));
                new
            }
        }
    }
}
