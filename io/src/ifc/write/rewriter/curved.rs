//! Rewrites items with curved faces. Their curves and surfaces stay: only the links between them,
//! and the senses of those, change.

use brepsmith_kernel::internal::body::BodyKind;
use brepsmith_kernel::internal::math::perpendicular;
use brepsmith_kernel::internal::repair::MendedBody;
use brepsmith_kernel::{Point, Vector};

use super::Rewriter;
use super::fit::require_fit;
use crate::collections::{Map, Set};
use crate::geometry::brep::Faceted;
use crate::geometry::brep::topology::{bound, oriented_edge};
use crate::ifc::write::records::{FacetWriter, shell_keyword};
use crate::schema::Kind;
use crate::step::write::{Coordinates, Ref, list};
use crate::step::{Entity, Parsed, Value};

/// Which edges, vertices and faces go, by id.
#[derive(Default)]
pub(crate) struct Sewing {
    /// The edge that replaces each, and whether it runs the same way; `None` if none does.
    pub edges: Map<u64, Option<(u64, bool)>>,
    /// The vertex that replaces each.
    pub vertices: Map<u64, u64>,
    pub faces: Set<u64>,
}

/// The id of each edge of a loop, and whether it is followed forward.
pub(crate) type EdgeLoop = Vec<(u64, bool)>;

/// What a face of a mended shell is.
pub(crate) enum FaceEdit<'a> {
    Old {
        face: Entity<'a>,
        /// The indices of the bounds that must run the other way.
        turned: Vec<usize>,
        /// Its SameSense, if that is to be set.
        sense: Option<bool>,
        new_holes: Vec<EdgeLoop>,
    },
    /// A new one on the plane with a point and a normal: its outline, and then its holes.
    Planar(Point, Vector, Vec<EdgeLoop>),
}

impl FaceEdit<'_> {
    pub fn is_change(&self) -> bool {
        match self {
            Self::Old {
                turned,
                sense,
                new_holes,
                ..
            } => !turned.is_empty() || sense.is_some() || !new_holes.is_empty(),
            Self::Planar(..) => true,
        }
    }
}

fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

impl<'a> Rewriter<'a> {
    /// Sews the shells of an item.
    pub fn sew_curved(
        &mut self,
        item: Entity<'a>,
        shells: &[Entity<'a>],
        sewing: &Sewing,
    ) -> Parsed<()> {
        let (mut edges, mut new_shells) = (Map::default(), Vec::new());
        for &shell in shells {
            let (is_own, mut faces) = (self.users(shell) <= 1, Vec::new());
            for face in shell
                .first()
                .entities()?
                .into_iter()
                .filter(|face| !sewing.faces.contains(&face.id))
            {
                let bounds = face
                    .first()
                    .entities()?
                    .into_iter()
                    .map(|each| self.sewn_bound(each, sewing, &mut edges));
                let bounds: Vec<Ref> = bounds
                    .collect::<Parsed<Vec<_>>>()?
                    .into_iter()
                    .flatten()
                    .collect();
                faces.push(self.altered(face, is_own, [(face.first(), list(bounds))]));
            }
            new_shells.push(self.altered(shell, true, [(shell.first(), list(faces))]));
        }
        if !item.kind().is_shell()
            && !new_shells
                .iter()
                .map(|new| new.0)
                .eq(shells.iter().map(|old| old.id))
        {
            let is_solid = !matches!(
                item.kind(),
                Kind::ShellBasedSurfaceModel | Kind::FaceBasedSurfaceModel
            );
            self.edits
                .redefine(item, curved_record(item, is_solid, &new_shells));
        }
        Ok(())
    }

    /// The bound itself if nothing in it changes, and `None` if it is left with no edge. `edges`
    /// has the record that now stands for each edge.
    fn sewn_bound(
        &mut self,
        each: Entity<'a>,
        sewing: &Sewing,
        edges: &mut Map<u64, Ref>,
    ) -> Parsed<Option<Ref>> {
        let (ring, _) = bound(each)?;
        if ring.kind() != Kind::EdgeLoop {
            return Ok(Some(Ref(each.id)));
        }
        let mut uses = Vec::new();
        for oriented in ring.first().entities()? {
            let (old, forward) = oriented_edge(oriented)?;
            let Some((id, agrees)) = sewing
                .edges
                .get(&old.id)
                .copied()
                .unwrap_or(Some((old.id, true)))
            else {
                continue;
            };
            let edge = ring.document.resolve(id, ring)?;
            let edge = *edges.entry(id).or_insert_with(|| {
                let moved = |end: Value<'a>| {
                    Some((end, Ref(*sewing.vertices.get(&end.id()?)?).to_string()))
                };
                self.altered(
                    edge,
                    false,
                    edge.attributes::<2>().into_iter().filter_map(moved),
                )
            });
            uses.push(if edge.0 == old.id {
                Ref(oriented.id)
            } else {
                self.oriented(edge, forward == agrees)
            });
        }
        if uses.is_empty() {
            return Ok(None);
        }
        let ring = self.altered(ring, false, [(ring.first(), list(uses))]);
        Ok(Some(self.altered(
            each,
            false,
            [(each.first(), ring.to_string())],
        )))
    }

    /// Replaces an item by some bodies. `faces` has the faces of each shell of the first `curved`,
    /// and the rest are written as polygons. The first keeps its id, and the ids of the others are
    /// returned.
    pub fn replace_curved(
        &mut self,
        item: Entity<'a>,
        old: &Faceted<'a>,
        bodies: &[MendedBody],
        curved: usize,
        faces: Vec<Vec<FaceEdit<'a>>>,
    ) -> Parsed<Vec<u64>> {
        require_fit(self.file, item, old.body.kind, bodies)?;
        let own: Vec<bool> = old
            .shells
            .iter()
            .map(|shell| self.users(*shell) <= 1)
            .collect();
        let (mut faces, mut taken, mut added) = (faces.into_iter(), Set::default(), Vec::new());
        for (number, mended) in bodies[..curved].iter().enumerate() {
            let mut shells = Vec::new();
            for (((_, closure), &origin), faces) in mended
                .body
                .shells
                .iter()
                .zip(&mended.origins)
                .zip(&mut faces)
            {
                let faces = list(Vec::from_iter(
                    faces
                        .into_iter()
                        .map(|face| self.curved_face(face, own[origin])),
                ));
                let old = old.shells[origin];
                shells.push(
                    if taken.insert(origin)
                        && shell_keyword(*closure).eq_ignore_ascii_case(&old.type_name())
                    {
                        self.altered(old, true, [(old.first(), faces)])
                    } else {
                        let new = self
                            .edits
                            .records
                            .add(format_args!("{}({faces})", shell_keyword(*closure)));
                        self.dress_like(new, old.id);
                        new
                    },
                );
            }
            let record = curved_record(item, mended.body.kind == BodyKind::Solid, &shells);
            if item.kind().is_shell() {
                continue;
            } else if number > 0 {
                added.push(self.edits.records.add(record));
                self.dress_like(added[number - 1], item.id);
            } else if !shells
                .iter()
                .map(|new| new.0)
                .eq(old.shells.iter().map(|old| old.id))
            {
                self.edits.redefine(item, record);
            }
            self.is_solid.insert(
                added.last().map_or(item.id, |new| new.0),
                mended.body.kind == BodyKind::Solid,
            );
        }
        for mended in &bodies[curved..] {
            let mut faces = Vec::new();
            let written = |_: &mut _, source, face| faces.push((face, source));
            let new = FacetWriter::default().item(&mut self.edits.records, &mended.body, written);
            for (new, old) in faces.into_iter().chain([(new, item.id)]) {
                self.dress_like(new, old);
            }
            self.is_solid.insert(new.0, true);
            added.push(new);
        }
        self.fit_in(item, old.body.kind, bodies, &added)?;
        Ok(added.into_iter().map(|record| record.0).collect())
    }

    fn curved_face(&mut self, face: FaceEdit<'a>, is_own: bool) -> Ref {
        match face {
            FaceEdit::Old {
                face,
                turned,
                sense: same_sense,
                new_holes,
            } => {
                let [bounds, _, sense] = face.attributes();
                let is_own_face = is_own && self.users(face) <= 1;
                let turn = |(index, each): (usize, Entity<'a>)| {
                    let orientation = each.attributes::<2>()[1];
                    let change = turned
                        .contains(&index)
                        .then(|| (orientation, flag(orientation.flag() == Some(false)).into()));
                    self.altered(each, is_own_face, change)
                };
                let mut new = Vec::from_iter(bounds.existing().enumerate().map(turn));
                new.extend(
                    new_holes
                        .into_iter()
                        .map(|ring| self.new_bound(ring, false)),
                );
                let sense = same_sense
                    .filter(|_| sense.flag().is_some())
                    .map(|same| (sense, flag(same).into()));
                self.altered(face, is_own, [(bounds, list(new))].into_iter().chain(sense))
            }
            FaceEdit::Planar(origin, normal, loops) => {
                let bounds = Vec::from_iter(
                    loops
                        .into_iter()
                        .enumerate()
                        .map(|(index, ring)| self.new_bound(ring, index == 0)),
                );
                let records = &mut self.edits.records;
                let origin =
                    records.add(format_args!("IFCCARTESIANPOINT({})", Coordinates(origin)));
                let [z, x] = [normal, perpendicular(&normal)].map(|axis| {
                    records.add(format_args!("IFCDIRECTION({})", Coordinates(axis.into())))
                });
                let position = records.add(format_args!("IFCAXIS2PLACEMENT3D({origin},{z},{x})"));
                let plane = records.add(format_args!("IFCPLANE({position})"));
                let keyword = if self.file.schema == crate::Schema::Ifc2x3 {
                    "IFCFACESURFACE"
                } else {
                    "IFCADVANCEDFACE"
                };
                records.add(format_args!("{keyword}({},{plane},.T.)", list(bounds)))
            }
        }
    }

    fn new_bound(&mut self, ring: EdgeLoop, is_outer: bool) -> Ref {
        let uses: Vec<Ref> = ring
            .into_iter()
            .map(|(edge, forward)| self.oriented(Ref(edge), forward))
            .collect();
        let ring = self
            .edits
            .records
            .add(format_args!("IFCEDGELOOP({})", list(uses)));
        let keyword = if is_outer {
            "IFCFACEOUTERBOUND"
        } else {
            "IFCFACEBOUND"
        };
        self.edits
            .records
            .add(format_args!("{keyword}({ring},.T.)"))
    }

    fn oriented(&mut self, edge: Ref, forward: bool) -> Ref {
        self.edits.records.add(format_args!(
            "IFCORIENTEDEDGE(*,*,{edge},{})",
            flag(forward)
        ))
    }

    /// An entity with other values for some attributes, which are in order. It is changed in place
    /// if its one user `is_own`, and is otherwise copied.
    fn altered(
        &mut self,
        entity: Entity<'a>,
        is_own: bool,
        changes: impl IntoIterator<Item = (Value<'a>, String)>,
    ) -> Ref {
        let bytes = &entity.document.bytes;
        let differs = |(old, new): &(Value, String)| {
            !bytes[old.span()]
                .iter()
                .filter(|byte| !byte.is_ascii_whitespace())
                .eq(new.as_bytes())
        };
        let changes: Vec<_> = changes.into_iter().filter(differs).collect();
        if changes.is_empty() || (is_own && self.users(entity) <= 1) {
            changes
                .into_iter()
                .for_each(|(old, new)| self.edits.set(old, new));
            return Ref(entity.id);
        }
        let (mut record, mut from) = (String::new(), entity.name_span().start);
        for (old, new) in changes {
            record += &(String::from_utf8_lossy(&bytes[from..old.span().start]) + new.as_str());
            from = old.span().end;
        }
        record += &String::from_utf8_lossy(&bytes[from..entity.arguments_end()]);
        let new = self.edits.records.add(record);
        self.dress_like(new, entity.id);
        new
    }
}

/// An item of the same family as an old one.
fn curved_record(old: Entity, is_solid: bool, shells: &[Ref]) -> String {
    let solid = if old.kind().is_advanced_brep() {
        "IFCADVANCEDBREP"
    } else {
        "IFCFACETEDBREP"
    };
    match shells {
        [outer] if is_solid => format!("{solid}({outer})"),
        [outer, voids @ ..] if is_solid => format!("{solid}WITHVOIDS({outer},{})", list(voids)),
        _ if old.kind() == Kind::FaceBasedSurfaceModel => {
            format!("IFCFACEBASEDSURFACEMODEL({})", list(shells))
        }
        _ => format!("IFCSHELLBASEDSURFACEMODEL({})", list(shells)),
    }
}
