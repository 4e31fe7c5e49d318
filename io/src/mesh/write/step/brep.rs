//! The representations of a shape: its solids and surface models, down to their vertices.

use std::io;

use brepsmith_kernel::internal::body::{Body, BodyKind, plane_of};
use brepsmith_kernel::internal::math::{perpendicular, unit};
use brepsmith_kernel::internal::soup::Soup;
use brepsmith_kernel::{Closure, Edge, EdgeKey, Face, Loop, Transform, Vector, Vertex, VertexKey};

use super::file::File;
use super::shape::Brep;
use super::styles::Styles;
use crate::collections::Map;
use crate::scene::Paint;
use crate::step::write::{Ref, list};

/// A shape in the file.
pub(super) struct Written {
    /// That of its solids and that of its surfaces, if it has any.
    pub representations: Vec<Ref>,
    /// The axes at its origin, which each of those lists.
    pub axes: Ref,
    pub context: Ref,
}

/// `paint` is for the faces that have no colour.
pub(super) fn write(
    file: &mut File,
    styles: &mut Styles,
    shape: &Brep,
    paint: Option<Paint>,
) -> io::Result<Written> {
    let context = file.context(shape.precision.length());
    let axes = file.placement(&Transform::identity());
    let (mut solids, mut surfaces, mut styled) = (Vec::new(), Vec::new(), Vec::new());
    for (body, painting) in shape.bodies() {
        let (item, faces) = write_body(file, body)?;
        let faces = faces.into_iter();
        let faces = faces.map(|(face, source)| (face, painting.of(source).or(paint)));
        styled.extend(styles.apply(file, item, &Vec::from_iter(faces))?);
        match body.kind {
            BodyKind::Solid => solids.push(item),
            _ => surfaces.push(item),
        }
    }
    let kinds = [("ADVANCED_BREP", solids), ("MANIFOLD_SURFACE", surfaces)];
    let kinds = kinds.into_iter().filter(|(_, items)| !items.is_empty());
    let representations = Vec::from_iter(kinds.map(|(kind, items)| {
        let items = list([axes].into_iter().chain(items));
        file.add(format_args!(
            "{kind}_SHAPE_REPRESENTATION('',{items},{context})"
        ))
    }));
    if !styled.is_empty() {
        file.add(format_args!(
            "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{},{context})",
            list(styled)
        ));
    }
    Ok(Written {
        representations,
        axes,
        context,
    })
}

/// The item, and each face with its source.
fn write_body(file: &mut File, body: &Body<Soup>) -> io::Result<(Ref, Vec<(Ref, u64)>)> {
    let (mut shells, mut faces) = (Vec::new(), Vec::new());
    for (soup, closure) in &body.shells {
        let mut shell = soup.stitch();
        // Every closed shell faces away from what it encloses, and a solid turns its voids over.
        let is_void = body.kind == BodyKind::Solid && !shells.is_empty();
        if is_void {
            shell.reverse();
        }
        let (mut links, first) = (Links::default(), faces.len());
        for face in shell.faces() {
            faces.push((links.face(file, face), face.source()));
            file.drain()?;
        }
        let kind = match closure {
            Closure::Closed => "CLOSED",
            _ => "OPEN",
        };
        let own = list(faces[first..].iter().map(|(face, _)| face));
        let own = file.add(format_args!("{kind}_SHELL('',{own})"));
        shells.push(match is_void {
            true => file.add(format_args!("ORIENTED_CLOSED_SHELL('',*,{own},.F.)")),
            false => own,
        });
    }
    let item = file.add(match (body.kind, &shells[..]) {
        (BodyKind::Solid, [outer]) => format!("MANIFOLD_SOLID_BREP('',{outer})"),
        (BodyKind::Solid, [outer, voids @ ..]) => {
            format!("BREP_WITH_VOIDS('',{outer},{})", list(voids))
        }
        _ => format!("SHELL_BASED_SURFACE_MODEL('',{})", list(&shells)),
    });
    Ok((item, faces))
}

/// The vertices and edges of a shell that have been written.
#[derive(Default)]
struct Links {
    /// The point of each, and the vertex itself.
    vertices: Map<VertexKey, [Ref; 2]>,
    edges: Map<EdgeKey, Ref>,
}

impl Links {
    fn vertex(&mut self, file: &mut File, vertex: Vertex) -> [Ref; 2] {
        *self.vertices.entry(vertex.key()).or_insert_with(|| {
            let point = file.point(vertex.point());
            [point, file.add(format_args!("VERTEX_POINT('',{point})"))]
        })
    }

    fn edge(&mut self, file: &mut File, edge: Edge) -> Ref {
        let ends = edge.vertices();
        let [[point, start], [_, end]] = ends.map(|vertex| self.vertex(file, vertex));
        *self.edges.entry(edge.key()).or_insert_with(|| {
            let along = unit(ends[1].point() - ends[0].point());
            let direction = file.direction(along.unwrap_or(Vector::x()));
            let vector = file.add(format_args!("VECTOR('',{direction},1.)"));
            let line = file.add(format_args!("LINE('',{point},{vector})"));
            file.add(format_args!("EDGE_CURVE('',{start},{end},{line},.T.)"))
        })
    }

    fn bound(&mut self, file: &mut File, ring: Loop) -> Ref {
        let uses = list(ring.half_edges().filter_map(|half| {
            let edge = half.edge()?;
            let sense = match half.origin() == edge.vertices()[0] {
                true => "T",
                false => "F",
            };
            let edge = self.edge(file, edge);
            Some(file.add(format_args!("ORIENTED_EDGE('',*,*,{edge},.{sense}.)")))
        }));
        let kind = if ring.is_outer() { "OUTER_" } else { "" };
        let ring = file.add(format_args!("EDGE_LOOP('',{uses})"));
        file.add(format_args!("FACE_{kind}BOUND('',{ring},.T.)"))
    }

    fn face(&mut self, file: &mut File, face: Face) -> Ref {
        let bounds = list(face.loops().map(|ring| self.bound(file, ring)));
        let (origin, normal) = plane_of(face);
        let corner = face.vertices().next().filter(|own| own.point() == origin);
        let origin = match corner {
            Some(corner) => self.vertex(file, corner)[0],
            None => file.point(origin),
        };
        let axes = file.axes(origin, normal, perpendicular(&normal));
        let plane = file.add(format_args!("PLANE('',{axes})"));
        file.add(format_args!("ADVANCED_FACE('',{bounds},{plane},.T.)"))
    }
}
