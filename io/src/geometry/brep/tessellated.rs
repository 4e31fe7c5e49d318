//! AP242's tessellated solids, shells, faces and surface sets.

use brepsmith_kernel::internal::soup::Soup;
use brepsmith_kernel::{Closure, Shell};

use crate::collections::Map;
use crate::fault::Fault;
use crate::geometry::coordinates::{index, point_list};
use crate::schema::Kind;
use crate::step::{Entity, Parsed, Value};

/// What a solid or shell may hold besides its faces.
const WIRES: [&str; 3] = [
    "TESSELLATED_EDGE",
    "TESSELLATED_CONNECTING_EDGE",
    "TESSELLATED_VERTEX",
];

/// The solid, shell or face that a tessellated item says it stands for. If it names none, then the
/// face that its first face stands for.
pub(crate) fn exact_twin(item: Entity<'_>) -> Option<Entity<'_>> {
    let of_face = |face: Entity<'_>| match face.kind() {
        Kind::TriangulatedFace | Kind::ComplexTriangulatedFace => face.attributes::<4>()[3].id(),
        _ => None,
    };
    let link = match item.kind() {
        Kind::TessellatedSolid | Kind::TessellatedShell => {
            let [faces, link] = item.attributes();
            link.id().or_else(|| of_face(faces.existing().next()?))
        }
        _ => of_face(item),
    };
    item.document.find(link?)
}

/// The source of a triangle is the id of its face. Faces that cannot be read go to `faults`.
pub(super) fn read(item: Entity, faults: &mut Vec<Fault>) -> Parsed<(Shell, Closure)> {
    let mut reader = Triangles::default();
    if matches!(item.kind(), Kind::TessellatedSolid | Kind::TessellatedShell) {
        for face in item.first().list()? {
            faults.extend(face.entity().and_then(|face| reader.add(face)).err());
        }
    } else {
        reader.add(item)?;
    }
    let closure = match item.kind() {
        Kind::TessellatedSolid => Closure::Closed,
        _ => Closure::Unstated,
    };
    Ok((reader.soup.stitch(), closure))
}

#[derive(Default)]
struct Triangles {
    soup: Soup,
    /// The vertices of each list of coordinates, which many faces may share.
    lists: Map<u64, Vec<u32>>,
}

impl Triangles {
    /// Adds all the triangles of a face or a set, or none.
    fn add(&mut self, face: Entity) -> Parsed<()> {
        let [list, _, _, rest @ ..] = face.attributes::<7>();
        let [chosen, first, second] = match face.kind() {
            Kind::TriangulatedFace | Kind::ComplexTriangulatedFace => [rest[1], rest[2], rest[3]],
            Kind::TriangulatedSurfaceSet | Kind::ComplexTriangulatedSurfaceSet => {
                [rest[0], rest[1], rest[2]]
            }
            _ if WIRES.iter().any(|name| face.is_a(name)) => return Ok(()),
            _ => return Err(face.unsupported("a tessellated face")),
        };
        let list = list.entity()?;
        if !self.lists.contains_key(&list.id) {
            let points = point_list(list)?.into_iter();
            let vertices = points.map(|point| self.soup.weld_point(point)).collect();
            self.lists.insert(list.id, vertices);
        }
        let all = &self.lists[&list.id];
        let chosen = chosen.given().map(|own| picked(own, all)).transpose()?;
        let vertices = chosen.as_ref().filter(|own| !own.is_empty()).unwrap_or(all);
        let rows = |value: Value| match value.given() {
            Some(rows) => rows.map(|row| picked(row, vertices)),
            None => Ok(Vec::new()),
        };
        // A triangle is a strip of one.
        let (strips, fans) = (rows(first)?, rows(second)?);
        if strips.iter().chain(&fans).any(|row| row.len() < 3) {
            return Err(face.fault("a triangle, strip or fan has fewer than three corners"));
        }
        let of_strips = strips.iter().flat_map(|row| {
            let each = row.windows(3).enumerate();
            each.map(|(i, own)| [own[i % 2], own[1 - i % 2], own[2]])
        });
        let of_fans = fans
            .iter()
            .flat_map(|row| row[1..].windows(2).map(|own| [row[0], own[0], own[1]]));
        // Strips turn corners by repeating a vertex, and faces close at a pole in the same way.
        let is_proper = |[a, b, c]: &[u32; 3]| a != b && b != c && c != a;
        for triangle in of_strips.chain(of_fans).filter(is_proper) {
            self.soup.add_loop(triangle);
            self.soup.end_face(face.id);
        }
        Ok(())
    }
}

/// The vertices that a list of indices, from 1, picks from some.
fn picked(indices: Value, vertices: &[u32]) -> Parsed<Vec<u32>> {
    let (owner, mut picked) = (indices.owner, Vec::new());
    owner.each(&mut indices.cursor(), |cursor| {
        index(owner, cursor, vertices.len()).map(|i| picked.push(vertices[i]))
    })?;
    Ok(picked)
}
