//! Texture maps: the place in an image of each corner of a face.

use std::sync::Arc;

use brepsmith_kernel::{Point, Transform};

use super::Reader;
use crate::collections::Map;
use crate::geometry::brep::face_sets::FaceSet;
use crate::geometry::coordinates::{index, operator, point};
use crate::scene::{TexturedFace, Texturing, Uv};
use crate::schema::Kind;
use crate::step::{Cursor, Entity, Parsed, Value};

/// The points of a face, and for each its place in the image as the file gives it.
type Corners = (Vec<Point>, Vec<Point>);

impl<'a> Reader<'a> {
    /// Of a face set, or of a shell whose faces have some `sources`. A map that does not fit is
    /// left out, with a warning.
    pub(super) fn texturing(
        &mut self,
        shell: Entity<'a>,
        sources: impl Iterator<Item = u64>,
    ) -> Option<Arc<Texturing>> {
        let (maps, document) = (self.file.texture_maps()?, shell.document);
        let mut targets: Vec<u64> = match shell.kind().is_face_set() {
            true => vec![shell.id],
            false => sources.filter(|face| maps.contains_key(face)).collect(),
        };
        targets.dedup();
        let mut texturing = Texturing::default();
        for target in targets {
            let &(map, texture) = maps.get(&target)?;
            let [target, map, texture] = [target, map, texture].map(|id| document.find(id));
            match self.mapped_faces(target?, map?, texture?) {
                Ok(faces) => texturing.extend(faces),
                Err(fault) => self
                    .faults
                    .push(fault.so("its texture is left out").as_warning()),
            }
        }
        (!texturing.is_empty()).then(|| Arc::new(texturing))
    }

    fn mapped_faces(&mut self, target: Entity, map: Entity, texture: Entity) -> Parsed<Texturing> {
        let transform = match texture.attributes::<4>()[3].optional_entity()? {
            Some(given) => operator(given, &mut self.faults)?,
            None => Transform::identity(),
        };
        let faces = match (map.kind(), target.kind()) {
            (Kind::TextureMap, kind) if kind.is_face() => vec![(target.id, of_face(target, map)?)],
            (Kind::IndexedPolygonalTextureMap, Kind::PolygonalFaceSet) => of_polygons(target, map)?,
            (
                Kind::IndexedTriangleTextureMap,
                Kind::TriangulatedFaceSet | Kind::TriangulatedIrregularNetwork,
            ) => of_triangles(target, map)?,
            _ => return Err(map.fault(format_args!("it is not a map for {target}"))),
        };
        let textured = |(source, (points, places)): (u64, Corners)| {
            if points.len() != places.len() {
                let (given, needed) = (places.len(), points.len());
                return Err(map.fault(format_args!(
                    "it gives {given} corners for a face of {needed}"
                )));
            }
            // IFC counts from the bottom of an image.
            let places = places.into_iter().map(|own| transform * own);
            let corners = points
                .into_iter()
                .zip(places.map(|own| Uv::new(own.x, 1.0 - own.y)));
            let (texture, corners) = (texture.id, corners.collect());
            Ok((source, TexturedFace { texture, corners }))
        };
        faces.into_iter().map(textured).collect()
    }
}

fn place(value: Value) -> Parsed<Point> {
    let read = value.owner.token(
        &mut value.cursor(),
        "two finite numbers",
        Cursor::coordinates,
    );
    read.map(Point::from)
}

/// The IfcTextureVertexList of an indexed map.
fn places_of(map: Entity) -> Parsed<Vec<Point>> {
    map.attributes::<3>()[2].entity()?.first().map(place)
}

/// What a list of indices picks.
fn picked(indices: Value, all: &[Point]) -> Parsed<Vec<Point>> {
    indices.map(|own| Ok(all[index(own.owner, &mut own.cursor(), all.len())?]))
}

/// The same for an outer ring and any inner ones.
fn picked_rings([outer, inner]: [Value; 2], all: &[Point]) -> Parsed<Vec<Point>> {
    let inner = inner.given().map_or(Ok(Vec::new()), Value::list)?;
    let rings = [outer]
        .into_iter()
        .chain(inner)
        .map(|ring| picked(ring, all));
    Ok(rings.collect::<Parsed<Vec<_>>>()?.concat())
}

fn of_triangles(item: Entity, map: Entity) -> Parsed<Vec<(u64, Corners)>> {
    let set = FaceSet::of(item);
    let (points, places) = (set.points()?, places_of(map)?);
    // With no indices of its own, each point has the place of the same number.
    let indices = map.attributes::<4>()[3]
        .given()
        .unwrap_or(set.faces)
        .list()?;
    let faces = set.faces.list()?;
    if indices.len() != faces.len() {
        let (given, needed) = (indices.len(), faces.len());
        return Err(map.fault(format_args!(
            "it has {given} triangles, and {item} has {needed}"
        )));
    }
    let corners = |(source, (face, indices))| {
        Ok((source, (picked(face, &points)?, picked(indices, &places)?)))
    };
    (0..)
        .zip(faces.into_iter().zip(indices))
        .map(corners)
        .collect()
}

fn of_polygons(item: Entity, map: Entity) -> Parsed<Vec<(u64, Corners)>> {
    let set = FaceSet::of(item);
    let (points, places) = (set.points()?, places_of(map)?);
    let sources: Map<_, u64> = set
        .faces
        .list()?
        .iter()
        .map(|own| own.id())
        .zip(0..)
        .collect();
    map.attributes::<4>()[3].map(|indices| {
        let [outer, face, inner] = indices.entity()?.attributes();
        let source = sources.get(&face.id());
        let source =
            source.ok_or_else(|| face.owner.fault(format_args!("its face is not in {item}")))?;
        let own = picked_rings(face.entity()?.attributes(), &points)?;
        Ok((*source, (own, picked_rings([outer, inner], &places)?)))
    })
}

/// Its outer bound comes first. The map may leave out the others.
fn of_face(face: Entity, map: Entity) -> Parsed<Corners> {
    let places = map.attributes::<2>()[1].map(|vertex| place(vertex.entity()?.first()))?;
    let (mut bounds, mut points) = (face.first().entities()?, Vec::new());
    bounds.sort_by_key(|bound| bound.kind() != Kind::FaceOuterBound);
    for bound in bounds {
        if points.len() < places.len() {
            points.extend(
                bound
                    .first()
                    .entity()?
                    .first()
                    .map(|own| point(own.entity()?))?,
            );
        }
    }
    Ok((points, places))
}
