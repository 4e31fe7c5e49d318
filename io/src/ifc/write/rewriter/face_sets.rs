//! Rewrites IfcTriangulatedFaceSet and IfcPolygonalFaceSet.

use brepsmith_kernel::internal::math::point_key;
use brepsmith_kernel::internal::repair::MendedBody;
use brepsmith_kernel::{Closure, Face, Loop, Point, Shell};

use super::Rewriter;
use crate::collections::Map;
use crate::geometry::brep::face_sets::FaceSet;
use crate::step::write::{Coordinates, Ref, list};
use crate::step::{Entity, Parsed, Value};

impl<'a> Rewriter<'a> {
    /// Returns the further items.
    pub(super) fn replace_face_set(
        &mut self,
        item: Entity<'a>,
        bodies: &[MendedBody],
    ) -> Parsed<Vec<Ref>> {
        let set = FaceSet::of(item);
        let old_points = set.points()?;
        // In the first IFC4 the last attribute indexes normals.
        let drops_last = set
            .last
            .list()
            .is_ok_and(|entries| entries.iter().any(|entry| entry.is_list()));
        let mut added = Vec::new();
        for (number, (shell, closure)) in bodies
            .iter()
            .flat_map(|mended| &mended.body.shells)
            .enumerate()
        {
            // The first keeps its points, and so its normals, if it needs no other.
            let mut indices = numbered(old_points.iter().copied());
            let keeps_points = number == 0
                && shell
                    .vertices()
                    .all(|vertex| indices.contains_key(&point_key(&vertex.point())));
            let mut coordinates = Ref(set.coordinates.entity()?.id);
            if !keeps_points {
                let points = shell.vertices().map(|vertex| vertex.point());
                let tags = if set.coordinates.entity()?.attributes::<2>()[1]
                    .span()
                    .is_empty()
                {
                    ""
                } else {
                    ",$"
                };
                coordinates = self.edits.records.add(format_args!(
                    "IFCCARTESIANPOINTLIST3D({}{tags})",
                    list(points.clone().map(Coordinates))
                ));
                indices = numbered(points);
            }
            let index = |point: Point| indices[&point_key(&point)];
            let (faces, sources) = match set.normals {
                Some(_) => indexed_triangles(shell, index),
                None => {
                    let old = if keeps_points && !drops_last {
                        set.faces.list()?
                    } else {
                        Vec::new()
                    };
                    self.indexed_faces(shell, old, index)
                }
            };
            let closed = match closure {
                Closure::Closed => ".T.",
                Closure::Open => ".F.",
                _ => set.closed.flag().map_or("$", |_| ".F."),
            };
            if number == 0 {
                self.edits.set(set.coordinates, coordinates);
                self.edits.set(set.closed, closed);
                self.edits.set_in_order(set.faces, faces);
                // Normals belong to points, and would be wrong for any face that was turned over.
                set.normals
                    .into_iter()
                    .for_each(|normals| self.edits.set(normals, "$"));
                if !keeps_points || drops_last {
                    self.edits.set(set.last, "$");
                }
                self.recolour(item, None, &sources);
                continue;
            }
            let new = self.edits.records.add(match set.normals {
                None => format!("IFCPOLYGONALFACESET({coordinates},{closed},{faces},$)"),
                Some(normals) if normals.span().start < set.closed.span().start => {
                    format!("IFCTRIANGULATEDFACESET({coordinates},$,{closed},{faces},$)")
                }
                Some(_) => format!("IFCTRIANGULATEDFACESET({coordinates},{closed},$,{faces},$)"),
            });
            self.dress_like(new, item.id);
            self.recolour(item, Some(new), &sources);
            added.push(new);
        }
        Ok(added)
    }

    /// The list of faces, and the source of each. A face that reads as its source in `old` does
    /// keeps that record.
    fn indexed_faces(
        &mut self,
        shell: &Shell,
        old: Vec<Value>,
        index: impl Fn(Point) -> usize,
    ) -> (String, Vec<u64>) {
        let mut unused: Vec<Option<Entity>> =
            old.into_iter().map(|face| face.entity().ok()).collect();
        let ring = |ring: Loop| list(ring.points().map(&index));
        let face = |face: Face| {
            let (outline, holes) = (ring(face.outer_loop()), list(face.inner_loops().map(ring)));
            let (suffix, attributes) = if holes == "()" {
                ("", format!("({outline})"))
            } else {
                ("WITHVOIDS", format!("({outline},{holes})"))
            };
            let is_same = |old: &mut Entity| {
                let written = old
                    .cursor()
                    .rest()
                    .iter()
                    .filter(|byte| !byte.is_ascii_whitespace());
                written.take(attributes.len()).eq(attributes.as_bytes())
            };
            match unused
                .get_mut(face.source() as usize)
                .and_then(|old| old.take_if(is_same))
            {
                Some(old) => Ref(old.id),
                None => self
                    .edits
                    .records
                    .add(format_args!("IFCINDEXEDPOLYGONALFACE{suffix}{attributes}")),
            }
        };
        (
            list(shell.faces().map(face)),
            shell.faces().map(Face::source).collect(),
        )
    }

    /// Gives each face the colour of the old face that is its source, in the item or in a `new`
    /// one.
    fn recolour(&mut self, item: Entity, new: Option<Ref>, sources: &[u64]) {
        let Some([_, opacity, colours, indices]) =
            self.file.colour_map(item.id).map(Entity::attributes)
        else {
            return;
        };
        let old = indices.map(|index| index.natural()).unwrap_or_default();
        let recoloured = list(
            sources
                .iter()
                .map(|&source| old.get(source as usize).unwrap_or(&1)),
        );
        let text =
            |value: Value| String::from_utf8_lossy(&item.document.bytes[value.span()]).into_owned();
        match new {
            None => self.edits.set(indices, recoloured),
            Some(new) => {
                _ = self.edits.records.add(format_args!(
                    "IFCINDEXEDCOLOURMAP({new},{},{},{recoloured})",
                    text(opacity),
                    text(colours)
                ))
            }
        }
    }
}

/// The list of triangles, and the source of each.
fn indexed_triangles(shell: &Shell, index: impl Fn(Point) -> usize) -> (String, Vec<u64>) {
    // Triangles are written as they are, since meshing would drop those that repeat a corner.
    if shell.faces().all(|face| face.half_edges().count() == 3) {
        let triangle = |face: Face| list(face.outer_loop().points().map(&index));
        return (
            list(shell.faces().map(triangle)),
            shell.faces().map(Face::source).collect(),
        );
    }
    let mesh = shell.triangulate();
    let triangle =
        |corners: &[u32; 3]| list(corners.map(|corner| index(mesh.points()[corner as usize])));
    (
        list(mesh.triangles().iter().map(triangle)),
        mesh.sources().to_vec(),
    )
}

/// The index, from 1, of the first point at each position.
fn numbered(points: impl Iterator<Item = Point>) -> Map<[u64; 3], usize> {
    let mut indices = Map::default();
    points
        .zip(1..)
        .for_each(|(point, index)| _ = indices.entry(point_key(&point)).or_insert(index));
    indices
}
