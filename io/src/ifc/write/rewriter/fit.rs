//! Whether new bodies can take an item's place in what uses it, and putting them there.

use brepsmith_kernel::Shell;
use brepsmith_kernel::internal::body::BodyKind;
use brepsmith_kernel::internal::repair::MendedBody;

use super::{Rewriter, items_of};
use crate::ifc::IfcFile;
use crate::schema::Kind;
use crate::step::write::Ref;
use crate::step::{Entity, Parsed, Value};

fn is_representation(entity: &Entity) -> bool {
    matches!(
        entity.kind(),
        Kind::ShapeRepresentation | Kind::TopologyRepresentation
    )
}

fn is_boolean(entity: &Entity) -> bool {
    matches!(
        entity.kind(),
        Kind::BooleanResult | Kind::BooleanClippingResult
    )
}

/// Whether one item of the old kind no longer does.
fn is_reshaped(old: BodyKind, bodies: &[MendedBody]) -> bool {
    !matches!(bodies, [only] if only.body.kind == old)
}

/// Says why an item of some kind cannot become these bodies, if it cannot.
pub(crate) fn require_fit(
    file: &IfcFile,
    item: Entity,
    old: BodyKind,
    bodies: &[MendedBody],
) -> Parsed<()> {
    let maps = [
        Kind::IndexedTriangleTextureMap,
        Kind::IndexedPolygonalTextureMap,
    ];
    let is_textured = || {
        maps.iter()
            .any(|&kind| file.document.all(kind).next().is_some())
            && file
                .referrers(item.id)
                .any(|user| maps.contains(&user.kind()))
    };
    if item.kind() == Kind::TriangulatedIrregularNetwork
        || (item.kind().is_face_set() && is_textured())
    {
        return Err(item.fault("its texture map or flags would no longer match its faces"));
    }
    let splits_shell = item.kind().is_shell() && bodies.iter().any(|own| own.body.shells.len() > 1);
    if !is_reshaped(old, bodies) && !splits_shell {
        return Ok(());
    }
    let is_solid = |own: &MendedBody| {
        own.body.kind != BodyKind::Surface && own.body.iter().all(Shell::is_closed)
    };
    let allows = |user: &Entity| match bodies {
        [] => {
            is_representation(user) && items_of(*user).existing().any(|other| other.id != item.id)
        }
        _ if item.kind().is_shell() => false,
        _ => is_representation(user) || (is_boolean(user) && bodies.iter().all(is_solid)),
    };
    match (file.users_of(item.id).find(|user| !allows(user)), bodies) {
        (None, _) => Ok(()),
        (Some(user), []) => Err(item.fault(format_args!(
            "it has no area, but {user} cannot do without it"
        ))),
        (Some(user), _) => Err(item.fault(format_args!(
            "it would become several items or another type, which {user} does not allow"
        ))),
    }
}

impl<'a> Rewriter<'a> {
    /// Makes what uses an item use those that were `added` too; or, if there are no bodies,
    /// nothing.
    pub(super) fn fit_in(
        &mut self,
        item: Entity<'a>,
        old: BodyKind,
        bodies: &[MendedBody],
        added: &[Ref],
    ) -> Parsed<()> {
        if !is_reshaped(old, bodies) {
            return Ok(());
        }
        let users: Vec<Entity> = self.file.users_of(item.id).collect();
        if bodies.is_empty() {
            return self.unlist(item, Vec::from_iter(users.into_iter().map(items_of)));
        }
        let all = [&[Ref(item.id)], added].concat();
        for user in users {
            if is_boolean(&user) {
                self.add_operands(user, item, added);
                continue;
            }
            self.relist(items_of(user), item.id, &all);
            if old != BodyKind::Mesh && bodies.iter().any(|own| own.body.kind != old) {
                self.retype(user);
            }
        }
        Ok(())
    }

    /// Takes an entity out of some lists, unless that would leave one empty.
    pub(super) fn unlist(&mut self, entity: Entity, lists: Vec<Value>) -> Parsed<()> {
        if lists
            .iter()
            .any(|own| self.edits.ids_in(*own).iter().all(|&id| id == entity.id))
        {
            return Err(entity.fault("it is empty, but is all that is left in its list"));
        }
        for own in lists {
            self.relist(own, entity.id, &[]);
        }
        self.edits.release(entity);
        Ok(())
    }

    /// Makes a boolean treat further solids as it does an operand.
    fn add_operands(&mut self, boolean: Entity, operand: Entity, further: &[Ref]) {
        let [operator, first, second] = boolean.attributes();
        let mut chain = |start: u64, operator: &str| {
            further.iter().fold(Ref(start), |so_far, solid| {
                self.edits.records.add(format_args!(
                    "IFCBOOLEANRESULT(.{operator}.,{so_far},{solid})"
                ))
            })
        };
        // Engines cut with one tool after another better than with tools that touch. But a host
        // that has faces may itself be about to become several.
        let host = first
            .entity()
            .ok()
            .filter(|host| operator.is("DIFFERENCE") && !host.kind().has_faces());
        let (whole, places) = match host {
            Some(host) => (chain(host.id, "DIFFERENCE"), vec![first]),
            None => (
                chain(operand.id, "UNION"),
                [first, second]
                    .into_iter()
                    .filter(|own| own.id() == Some(operand.id))
                    .collect(),
            ),
        };
        places
            .into_iter()
            .for_each(|place| self.edits.set(place, whole));
    }
}
