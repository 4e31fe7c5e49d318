//! One pass of repair over a file's items.

use brepsmith_kernel::internal::body::{Body, BodyKind, Mended, MendedBody};
use brepsmith_kernel::{Closure, RepairOptions};
use rayon::prelude::*;

use super::rewriter::{Rewriter, items_of};
use crate::collections::group_by_key;
use crate::error::Result;
use crate::ifc::IfcFile;
use crate::ifc::brep::topology::has_only_poly_loops;
use crate::ifc::brep::{self, Faceted};
use crate::report::Change;
use crate::schema::Kind;
use crate::step::Entity;
use crate::{Diagnostic, Progress};

#[derive(Default)]
pub(crate) struct Pass {
    /// The new file, if anything changed.
    pub text: Option<Vec<u8>>,
    pub changes: Vec<Change>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Items as they were read, and what is to replace them.
type Job<'a> = (Vec<Entity<'a>>, Vec<Faceted<'a>>, Mended);

pub(crate) fn mend(
    file: &IfcFile,
    ids: &[u64],
    options: &RepairOptions,
    progress: &Progress,
) -> Result<Pass> {
    let items: Vec<Entity> = ids
        .iter()
        .filter_map(|&id| file.document.find(id))
        .collect();
    progress.start(items.len());
    let alone = |&item| {
        progress.advance();
        mend_item(file, item, options)
    };
    apply(file, items.par_iter().filter_map(alone).collect())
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
    apply(
        file,
        groups
            .into_par_iter()
            .filter_map(|group| sew_group(file, group, options))
            .collect(),
    )
}

/// Only what was read whole, and is flat, can be written back.
fn writable(item: Entity<'_>) -> Option<Faceted<'_>> {
    brep::read(item)
        .ok()
        .filter(|read| !read.curved && read.faults.is_empty())
}

/// A shell that no item uses has no item to become a solid.
fn options_for(item: Entity, options: &RepairOptions) -> RepairOptions {
    let mut options = options.clone();
    options.promote &= !item.kind().is_shell();
    options
}

fn mend_item<'a>(file: &IfcFile, item: Entity<'a>, options: &RepairOptions) -> Option<Job<'a>> {
    let read = writable(item)?;
    // Writing a sound solid again is all it takes to turn its edge loops into poly loops.
    let has_other_loops = || {
        let mut shells = read.shells.iter().zip(read.body.iter());
        shells.any(|(&entity, shell)| {
            shell
                .faces()
                .any(|face| !has_only_poly_loops(entity, face.source()))
        })
    };
    let rewritten = || {
        (read.body.kind == BodyKind::Solid && has_other_loops()).then(|| read.body.clone().into())
    };
    let mended = read
        .body
        .repair_once(file.precision_of(item.id), &options_for(item, options))
        .or_else(rewritten)?;
    Some((vec![item], vec![read], mended))
}

fn sew_group<'a>(
    file: &IfcFile,
    group: Vec<Entity<'a>>,
    options: &RepairOptions,
) -> Option<Job<'a>> {
    let is_open = |read: &Faceted| read.body.iter().all(|shell| !shell.is_closed());
    let (items, reads): (Vec<Entity>, Vec<Faceted>) = group
        .into_iter()
        .filter_map(|item| Some((item, writable(item).filter(is_open)?)))
        .unzip();
    let bodies: Vec<&Body> = reads.iter().map(|read| &read.body).collect();
    let mended = Body::sew(&bodies, file.precision_of(items.first()?.id), options)?;
    Some((items, reads, mended))
}

fn apply<'a>(file: &'a IfcFile, jobs: Vec<Job<'a>>) -> Result<Pass> {
    let mut pass = Pass::default();
    if jobs.is_empty() {
        return Ok(pass);
    }
    let mut rewriter = Rewriter::new(file)?;
    for (items, reads, mended) in jobs {
        match rewriter.replace_item(items[0], &reads, &mended.bodies) {
            Ok(added) => {
                let absorbed: Vec<u64> = items[1..].iter().map(|item| item.id).collect();
                let listings = file
                    .usage()
                    .representations(items[0].id)
                    .iter()
                    .filter_map(|&id| file.document.find(id));
                for representation in listings
                    .filter(|own| !absorbed.is_empty() && own.kind() == Kind::ShapeRepresentation)
                {
                    absorbed
                        .iter()
                        .for_each(|&gone| _ = rewriter.relist(items_of(representation), gone, &[]));
                    rewriter.retype(representation);
                }
                let opened =
                    |mended: &MendedBody| {
                        let was_closed =
                            |origin: &usize| reads[0].body.shells[*origin].1 == Closure::Closed;
                        mended.body.shells.iter().zip(&mended.origins).any(
                            |((_, closure), origin)| {
                                *closure == Closure::Open && was_closed(origin)
                            },
                        )
                    };
                let marked_open = mended.bodies.iter().any(opened);
                pass.changes.push(Change {
                    item: items[0].id,
                    actions: mended.actions,
                    added,
                    absorbed,
                    marked_open,
                });
            }
            Err(fault) => pass
                .diagnostics
                .push(fault.so("it is left as it was").as_warning().into()),
        }
    }
    pass.text = (!pass.changes.is_empty()).then(|| rewriter.finish());
    Ok(pass)
}
