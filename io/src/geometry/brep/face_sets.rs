//! IfcTriangulatedFaceSet and IfcPolygonalFaceSet.

use brepsmith_kernel::internal::soup::Soup;
use brepsmith_kernel::{Closure, Point, Shell};

use crate::fault::Fault;
use crate::geometry::coordinates::{index, point_list};
use crate::schema::Kind;
use crate::step::{Cursor, Entity, Parsed, Value};

/// A face set's attributes, whose order differs between the two types and between drafts of IFC4X3.
pub(crate) struct FaceSet<'a> {
    pub coordinates: Value<'a>,
    pub closed: Value<'a>,
    pub normals: Option<Value<'a>>,
    pub faces: Value<'a>,
    /// PnIndex, or in the first IFC4 an index of normals.
    pub last: Value<'a>,
}

impl<'a> FaceSet<'a> {
    pub fn of(item: Entity<'a>) -> Self {
        let [coordinates, second, third, fourth, fifth] = item.attributes();
        if item.kind() == Kind::PolygonalFaceSet {
            return Self {
                coordinates,
                closed: second,
                normals: None,
                faces: third,
                last: fourth,
            };
        }
        let (closed, normals) = if second.flag().is_some() || third.is_list() {
            (second, third)
        } else {
            (third, second)
        };
        Self {
            coordinates,
            closed,
            normals: Some(normals),
            faces: fourth,
            last: fifth,
        }
    }

    /// The points that the faces' indices count through, from 1.
    pub fn points(&self) -> Parsed<Vec<Point>> {
        let points = point_list(self.coordinates.entity()?)?;
        let mut cursor = self.last.cursor();
        if self.last.given().is_none()
            || cursor.eat(b'(') && matches!(cursor.peek(), Some(b'(' | b')'))
        {
            return Ok(points);
        }
        let (item, mut chosen) = (self.last.owner, Vec::new());
        item.each(&mut self.last.cursor(), |cursor| {
            index(item, cursor, points.len()).map(|i| chosen.push(points[i]))
        })?;
        Ok(chosen)
    }
}

/// Faces that cannot be read go to `faults`, and are left out, as are those that are `hidden`.
pub(super) fn read(
    item: Entity,
    hidden: &[bool],
    faults: &mut Vec<Fault>,
) -> Parsed<(Shell, Closure)> {
    let set = FaceSet::of(item);
    let points = set.points()?;
    let mut soup = Soup::default();
    soup.reset(points.len());
    let welded: Vec<u32> = points
        .into_iter()
        .map(|point| soup.weld_point(point))
        .collect();
    soup.reserve(welded.len());

    let mut source = 0;
    item.each(&mut set.faces.cursor(), |cursor| {
        let start = *cursor;
        let read = if set.normals.is_some() {
            ring(item, cursor, &welded, &mut soup)
        } else {
            polygon(item.follow(cursor), &welded, &mut soup)
        };
        if let Err(fault) = read {
            soup.abandon_face();
            faults.push(fault);
            *cursor = start;
            cursor.skip_value();
        }
        if hidden.get(source as usize) == Some(&true) {
            soup.abandon_face();
        }
        soup.end_face(source);
        source += 1;
        Ok(())
    })?;
    Ok((
        soup.stitch(),
        if set.closed.flag() == Some(true) {
            Closure::Closed
        } else {
            Closure::Unstated
        },
    ))
}

#[inline]
fn ring<'a>(
    owner: Entity<'a>,
    cursor: &mut Cursor<'a>,
    welded: &[u32],
    soup: &mut Soup,
) -> Parsed<()> {
    owner.each(cursor, |cursor| {
        index(owner, cursor, welded.len()).map(|i| soup.add_corner(welded[i]))
    })?;
    if soup.end_loop() {
        Ok(())
    } else {
        Err(owner.fault("a face has no corner"))
    }
}

fn polygon(face: Parsed<Entity>, welded: &[u32], soup: &mut Soup) -> Parsed<()> {
    let face = face?;
    if !matches!(
        face.kind(),
        Kind::IndexedPolygonalFace | Kind::IndexedPolygonalFaceWithVoids
    ) {
        return Err(face.is_not("an indexed face"));
    }
    let mut cursor = face.first().cursor();
    ring(face, &mut cursor, welded, soup)?;
    face.end_value(&mut cursor)?;
    if cursor.eat(b',') && cursor.peek() == Some(b'(') {
        face.each(&mut cursor, |cursor| ring(face, cursor, welded, soup))
    } else {
        Ok(())
    }
}
