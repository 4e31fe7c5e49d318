//! The rules about which entities a file chose, which the kernel cannot see.

use brepsmith_kernel::internal::body::{BodyKind, new_finding};
use brepsmith_kernel::{Element, Finding, Point, Rule, Shell};

use crate::collections::Map;
use crate::geometry::brep::Faceted;
use crate::geometry::brep::topology::bounds_of;
use crate::schema::Kind;
use crate::step::Entity;

pub(super) fn check(item: Entity, read: &Faceted, findings: &mut Vec<Finding>) {
    let mut first_listed = Map::default();
    for (index, (&entity, shell)) in read.shells.iter().zip(read.body.iter()).enumerate() {
        let mut report = |rule, message: &str, elements: Vec<Element>| {
            findings.push(new_finding(
                rule,
                message,
                some_point(shell, elements[0]),
                elements
                    .into_iter()
                    .map(|element| (index, element))
                    .collect(),
            ));
        };
        if *first_listed.entry(entity.id).or_insert(index) != index {
            report(
                Rule::DuplicateShell,
                "the item lists this shell more than once",
                vec![Element::Shell],
            );
        }
        let (mut others, mut has_poly_loop) = (Vec::new(), false);
        for face in shell.faces() {
            let bounds = bounds_of(entity, face.source());
            has_poly_loop |= bounds.iter().any(|(_, ring)| ring.kind() == Kind::PolyLoop);
            others.extend(
                bounds
                    .iter()
                    .any(|(_, ring)| ring.kind() != Kind::PolyLoop)
                    .then_some(Element::Face(face.key())),
            );
            // Loops get their keys in the order of the bounds.
            let outline = face
                .loops()
                .filter(|ring| ring.key() < face.outer_loop().key())
                .count();
            if bounds
                .iter()
                .enumerate()
                .any(|(i, (bound, _))| i != outline && bound.kind() == Kind::FaceOuterBound)
            {
                report(
                    Rule::WrongOuterBound,
                    "a bound is labelled as outer, but is not the outline of its face",
                    vec![Element::Face(face.key())],
                );
            }
        }
        if !others.is_empty() && has_poly_loop {
            report(
                Rule::MixedLoopTypes,
                "the shell mixes poly loops with other loops",
                others,
            );
        } else if !others.is_empty()
            && read.body.kind == BodyKind::Solid
            && !item.kind().is_advanced_brep()
        {
            report(
                Rule::WrongLoopType,
                "a faceted solid must be bounded by poly loops",
                others,
            );
        }
    }
}

fn some_point(shell: &Shell, element: Element) -> Point {
    let on_face = if let Element::Face(key) = element {
        shell.face(key).and_then(|face| face.vertices().next())
    } else {
        None
    };
    on_face
        .or(shell.vertices().next())
        .map_or(Point::origin(), |vertex| vertex.point())
}
