//! Items made of faces, read as written into kernel shells.

pub(crate) mod face_sets;
mod shells;
mod tessellated;
pub(crate) mod topology;

use brepsmith_kernel::internal::body::{Body, BodyKind};
use brepsmith_kernel::{Closure, Shell};

pub(crate) use shells::read_lone;
pub(crate) use tessellated::exact_twin;
use topology::oriented;

use crate::fault::Fault;
use crate::schema::Kind;
use crate::step::{Entity, Parsed};

/// An item's shells in the file's unit. A face's source is its id, or in a face set its index in
/// the list.
pub(crate) struct Faceted<'a> {
    pub body: Body,
    /// The entity of each shell; a face set is its own.
    pub shells: Vec<Entity<'a>>,
    /// Faces that could not be read, and are left out.
    pub faults: Vec<Fault>,
    /// Whether some face or edge is curved, so that the shells do not show the shape.
    pub curved: bool,
}

impl<'a> Faceted<'a> {
    /// An item that has shells, each as `read` makes it.
    #[inline]
    pub(super) fn of_shells(
        item: Entity<'a>,
        mut read: impl FnMut(Entity<'a>, &mut Vec<Fault>) -> Parsed<Shell>,
    ) -> Parsed<Self> {
        let ((kind, used), mut faults) = (shells_of(item)?, Vec::new());
        let mut shells = Vec::with_capacity(used.len());
        for &(entity, is_kept) in &used {
            let mut shell = read(entity, &mut faults)?;
            if !is_kept {
                shell.reverse();
            }
            shells.push((shell, closure_of(entity, kind)));
        }
        Ok(Self {
            body: Body { kind, shells },
            shells: used.into_iter().map(|(entity, _)| entity).collect(),
            faults,
            curved: false,
        })
    }

    fn of_mesh(item: Entity<'a>, shell: Shell, closure: Closure, faults: Vec<Fault>) -> Self {
        Self {
            body: Body::single(BodyKind::Mesh, shell, closure),
            shells: vec![item],
            faults,
            curved: false,
        }
    }
}

/// A shell's entity, and whether its item keeps the direction of its faces.
type UsedShell<'a> = (Entity<'a>, bool);

/// How an item's shells relate, and what they are.
fn shells_of(item: Entity<'_>) -> Parsed<(BodyKind, Vec<UsedShell<'_>>)> {
    let (kind, shells) = match item.kind() {
        Kind::FacetedBrep | Kind::AdvancedBrep => (BodyKind::Solid, vec![item.first().entity()?]),
        Kind::FacetedBrepWithVoids | Kind::AdvancedBrepWithVoids => {
            let [outer, voids] = item.attributes();
            (
                BodyKind::Solid,
                [
                    vec![outer.entity()?],
                    voids
                        .given()
                        .map_or(Ok(Vec::new()), |voids| voids.entities())?,
                ]
                .concat(),
            )
        }
        Kind::ShellBasedSurfaceModel | Kind::FaceBasedSurfaceModel => {
            (BodyKind::Surface, item.first().entities()?)
        }
        _ => (BodyKind::Surface, vec![item]),
    };
    let used = shells.into_iter().map(|shell| match oriented(shell)? {
        (other, _) if !other.kind().is_shell() => Err(other.is_not("a shell")),
        used => Ok(used),
    });
    Ok((kind, used.collect::<Parsed<_>>()?))
}

fn closure_of(shell: Entity, kind: BodyKind) -> Closure {
    match shell.kind() {
        _ if kind == BodyKind::Solid => Closure::Closed,
        Kind::ClosedShell => Closure::Closed,
        Kind::OpenShell => Closure::Open,
        _ => Closure::Unstated,
    }
}

fn read_face_set<'a>(item: Entity<'a>, hidden: &[bool]) -> Parsed<Faceted<'a>> {
    let mut faults = Vec::new();
    let (shell, closure) = face_sets::read(item, hidden, &mut faults)?;
    Ok(Faceted::of_mesh(item, shell, closure, faults))
}

/// As [`read`], without the triangles of a terrain whose negative flag marks a void or a hole.
pub(crate) fn read_shown(item: Entity<'_>) -> Parsed<Faceted<'_>> {
    if item.kind() != Kind::TriangulatedIrregularNetwork {
        return read(item);
    }
    let flags = item.attributes::<6>()[5].given();
    let hidden = flags.map(|flags| flags.map(|flag| Ok(flag.real()? < 0.0)));
    read_face_set(item, &hidden.transpose()?.unwrap_or_default())
}

/// Reads an entity for which [`Kind::has_faces`] holds.
pub(crate) fn read(item: Entity<'_>) -> Parsed<Faceted<'_>> {
    if item.kind().is_face_set() {
        return read_face_set(item, &[]);
    } else if item.kind().is_tessellated() {
        let mut faults = Vec::new();
        let (shell, closure) = tessellated::read(item, &mut faults)?;
        return Ok(Faceted::of_mesh(item, shell, closure, faults));
    }
    // STEP has one type for solids with and without curves.
    let mut curved = item.kind().is_advanced_brep() && !item.document.is_cad;
    let read = Faceted::of_shells(item, |shell, faults| {
        shells::read(shell, faults, &mut curved)
    })?;
    Ok(Faceted { curved, ..read })
}
