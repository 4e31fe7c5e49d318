//! Items whose faces are all flat.

use brepsmith_kernel::internal::body::{Body, BodyKind};
use brepsmith_kernel::internal::repair::{Mended, Storage};
use brepsmith_kernel::{RepairOptions, Rule};
use rayon::prelude::*;

use super::{Pass, apply};
use crate::collections::{Set, group_by_key};
use crate::error::Result;
use crate::geometry::GeometryFile;
use crate::geometry::brep::topology::has_only_poly_loops;
use crate::geometry::brep::{self, Faceted};
use crate::ifc::IfcFile;
use crate::ifc::write::rewriter::{Rewriter, require_fit};
use crate::message::too_tangled;
use crate::options::checking;
use crate::report::Change;
use crate::schema::Kind;
use crate::step::{Entity, Parsed};

/// An item and those that are sewn to it, as they were read, and what is to replace them.
pub(super) struct Plan<'a> {
    items: Vec<Entity<'a>>,
    reads: Vec<Faceted<'a>>,
    mended: Mended,
}

pub(super) fn plan<'a>(
    file: &IfcFile,
    item: Entity<'a>,
    options: &RepairOptions,
) -> Parsed<Option<Plan<'a>>> {
    let Some(mut read) = writable(item) else {
        return Ok(None);
    };
    // Writing a sound item again is all it takes to mend what only its records get wrong.
    let is_misrecorded = drop_repeated_shells(&mut read) || has_wrong_loops(&read);
    // A shell that no item uses has no item to become a solid.
    let mut options = options.clone();
    options.promote &= !item.kind().is_shell();
    let mended = read
        .body
        .repair(file.precision_of(item.id), storage_of(item), &options);
    let mended = mended.map_err(|_| item.fault(too_tangled(&options)))?;
    let Some(mended) = mended.or_else(|| is_misrecorded.then(|| read.body.clone().into())) else {
        return Ok(None);
    };
    require_fit(file, item, read.body.kind, &mended.bodies)?;
    Ok(Some(Plan {
        items: vec![item],
        reads: vec![read],
        mended,
    }))
}

impl<'a> Plan<'a> {
    pub fn write(self, rewriter: &mut Rewriter<'a>) -> Parsed<Change> {
        let (item, absorbed) = (
            self.items[0],
            Vec::from_iter(self.items[1..].iter().map(|own| own.id)),
        );
        let added = rewriter.replace_item(item, &self.reads, &self.mended.bodies)?;
        rewriter.absorb(item, &absorbed);
        Ok(Change {
            added,
            absorbed,
            ..Change::of(item.id, &self.reads[0].body, &self.mended)
        })
    }

    /// The rules that the new bodies break.
    pub fn remaining(&self, file: &IfcFile, options: &RepairOptions) -> Vec<Rule> {
        let checking = checking(options);
        let precision = file.precision_of(self.items[0].id);
        let findings = self
            .mended
            .bodies
            .iter()
            .flat_map(|own| own.body.check(precision, &checking).0);
        findings.map(|finding| finding.rule()).collect()
    }
}

/// Only what was read whole, and is flat, can be written back as polygons.
fn writable(item: Entity<'_>) -> Option<Faceted<'_>> {
    brep::read(item)
        .ok()
        .filter(|read| !read.curved && read.faults.is_empty())
}

fn storage_of(item: Entity) -> Storage {
    if item.kind() == Kind::TriangulatedFaceSet {
        Storage::Triangles
    } else {
        Storage::Polygons
    }
}

/// Returns whether it listed any shell again. The entities stay, as what the item listed.
fn drop_repeated_shells(read: &mut Faceted) -> bool {
    let (mut seen, mut repeats) = (Set::default(), Vec::new());
    for (entity, shell) in std::mem::take(&mut read.shells)
        .into_iter()
        .zip(std::mem::take(&mut read.body.shells))
    {
        if seen.insert(entity.id) {
            read.shells.push(entity);
            read.body.shells.push(shell);
        } else {
            repeats.push(entity);
        }
    }
    read.shells.extend(&repeats);
    !repeats.is_empty()
}

/// Whether a solid has any loop but poly loops, or a shell has both sorts.
fn has_wrong_loops(read: &Faceted) -> bool {
    read.body.kind != BodyKind::Mesh
        && read
            .shells
            .iter()
            .zip(read.body.iter())
            .any(|(&entity, shell)| {
                let sorts = shell
                    .faces()
                    .map(|face| has_only_poly_loops(entity, face.source()));
                sorts.clone().any(|is_poly| !is_poly)
                    && (read.body.kind == BodyKind::Solid || sorts.clone().any(|is_poly| is_poly))
            })
}

/// Sews together the open shells of each representation that look alike.
pub(crate) fn sew_representations(file: &IfcFile, options: &RepairOptions) -> Result<Pass> {
    let usage = file.usage();
    let items = usage
        .items
        .iter()
        .filter_map(|&id| file.document.find(id))
        .filter(|item| !item.kind().is_shell());
    // Items join only if they are listed alike, look alike, and are the same sort of thing.
    let likeness = |item: Entity| {
        let apart = usage.representations(item.id).is_empty() || file.colour_map(item.id).is_some();
        (
            apart.then_some(item.id),
            usage.representations(item.id),
            file.paint_of(item.id),
            item.kind().is_face_set().then_some(item.kind()),
        )
    };
    let groups = group_by_key(items.map(|item| (likeness(item), item)));
    let plans = groups
        .into_par_iter()
        .filter_map(|group| sew_group(file, group, options))
        .map(Ok);
    apply(file, plans.collect(), Plan::write)
}

fn sew_group<'a>(
    file: &IfcFile,
    group: Vec<Entity<'a>>,
    options: &RepairOptions,
) -> Option<Plan<'a>> {
    let is_open = |read: &Faceted| read.body.iter().all(|shell| !shell.is_closed());
    let (items, reads): (Vec<Entity>, Vec<Faceted>) = group
        .into_iter()
        .filter_map(|item| Some((item, writable(item).filter(is_open)?)))
        .unzip();
    let (first, bodies) = (
        *items.first()?,
        Vec::from_iter(reads.iter().map(|read| &read.body)),
    );
    let mended = Body::sew(
        &bodies,
        file.precision_of(first.id),
        storage_of(first),
        options,
    )?;
    Some(Plan {
        items,
        reads,
        mended,
    })
}
