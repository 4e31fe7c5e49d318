//! A STEP file with those that it refers to.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use brepsmith_kernel::internal::body::Body;

use super::external::Files;
use super::file::CadFile;
use super::graph::Graph;
use super::occurrences::Occurrences;
use crate::collections::{Map, Set, cached};
use crate::diagnostic::any_error;
use crate::error::{Error, Result};
use crate::geometry::Context;
use crate::input::Companions;
use crate::scene::condensed;
use crate::schema::Kind;
use crate::step::{Document, Entity};
use crate::{Diagnostic, ReadOptions};

/// The items of each further file are numbered so much higher, or more if its ids need it.
const FILE_STEP: u64 = 1_000_000_000;

/// These are items whether or not a part has them.
const ITEM_KINDS: [Kind; 7] = [
    Kind::AdvancedBrep,
    Kind::AdvancedBrepWithVoids,
    Kind::FacetedBrep,
    Kind::ShellBasedSurfaceModel,
    Kind::FaceBasedSurfaceModel,
    Kind::TessellatedSolid,
    Kind::TessellatedShell,
];

pub(crate) struct CadModel {
    pub(super) files: Vec<CadFile>,
    pub(super) graph: Graph,
    /// By their ids in the model.
    pub(super) items: BTreeMap<u64, CadItem>,
    /// The id in the model of the item with an index of a file and an id in that.
    pub(super) ids: Map<(usize, u64), u64>,
    diagnostics: Vec<Diagnostic>,
    occurrences: OnceLock<Occurrences>,
    /// For each node with a shape, the index of each occurrence that has it, and of the instance.
    users: OnceLock<Map<usize, Vec<[usize; 2]>>>,
}

/// Geometry that is made of faces.
#[derive(Clone)]
pub(crate) struct CadItem {
    pub id: u64,
    pub(super) file: usize,
    pub(super) entity: u64,
    pub(super) context: Context,
    /// The nodes that list it.
    pub(super) nodes: Vec<usize>,
    /// What a repair or an edit has put in its place, with the id of each shell.
    pub(super) replaced: Option<(Body, Vec<u64>)>,
    /// The items that a repair has split from it.
    pub(super) added: Vec<u64>,
}

impl CadModel {
    pub fn new(document: Document, companions: Companions, options: &ReadOptions) -> Result<Self> {
        let Files {
            files,
            contexts,
            mut graph,
            mut diagnostics,
            ..
        } = Files::read(document, companions, options)?;
        let cut = graph.prune(&options.limits).into_iter();
        let cut = cut.filter_map(|(node, cause)| {
            let (file, id) = (&files[graph.0[node].file], graph.0[node].id);
            Some(file.own(file.document.find(id)?.fault(cause).so("it is left out")))
        });
        let cut = condensed(cut.collect(), "parts");
        diagnostics.extend(cut.into_iter().map(Diagnostic::from));
        let mut model = Self {
            files,
            graph,
            items: BTreeMap::new(),
            ids: Map::default(),
            diagnostics,
            occurrences: OnceLock::new(),
            users: OnceLock::new(),
        };
        model.list_items(&contexts);
        let main = &model.files[0].document;
        match (&main.schema, main.data_end) {
            _ if !model.graph.0[0].links.is_empty()
                || any_error(&model.diagnostics)
                || !model.items.is_empty() =>
            {
                Ok(model)
            }
            (_, None) => Err(Error::format(
                "the file is truncated: it ends before its first part or shape",
            )),
            (schema, _) => Err(Error::format(format!(
                "this STEP file with the schema {} holds no part or shape",
                schema.as_deref().unwrap_or_default()
            ))),
        }
    }

    fn list_items(&mut self, contexts: &[Context]) {
        let mut found = BTreeMap::<(usize, u64), (Context, Vec<usize>)>::new();
        for (index, node) in self.graph.0.iter().enumerate() {
            let document = &self.files[node.file].document;
            let has_faces = |id: &&u64| {
                document
                    .find(**id)
                    .is_some_and(|own| own.kind().has_faces())
            };
            let Some(shape) = &node.shape else { continue };
            for &id in shape.items.iter().filter(has_faces) {
                let entry = found.entry((node.file, id));
                entry.or_insert((shape.context, Vec::new())).1.push(index);
            }
        }
        for (index, CadFile { document, .. }) in self.files.iter().enumerate() {
            let of_kinds = |kinds: &'static [Kind]| kinds.iter().flat_map(|&own| document.all(own));
            let users = of_kinds(&ITEM_KINDS).chain(document.all(Kind::OrientedShell));
            let used: Set<u64> = users.flat_map(|own| own.cursor().references()).collect();
            let shells = of_kinds(&[Kind::ClosedShell, Kind::OpenShell]);
            for item in of_kinds(&ITEM_KINDS).chain(shells.filter(|own| !used.contains(&own.id))) {
                let entry = found.entry((index, item.id));
                entry.or_insert((contexts[index], Vec::new()));
            }
        }
        let mut last = None;
        for ((file, entity), (context, nodes)) in found {
            let wanted = FILE_STEP.saturating_mul(file as u64).saturating_add(entity);
            let id = last.map_or(wanted, |last: u64| wanted.max(last.saturating_add(1)));
            last = Some(id);
            self.ids.insert((file, entity), id);
            let item = CadItem {
                id,
                file,
                entity,
                context,
                nodes,
                replaced: None,
                added: Vec::new(),
            };
            self.items.insert(id, item);
        }
    }

    /// The file that was opened.
    pub fn document(&self) -> &Document {
        &self.files[0].document
    }

    /// Whether it refers to other files that were read.
    pub fn has_several_files(&self) -> bool {
        self.files.len() > 1
    }

    /// What is wrong with its files as a whole.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let of_syntax = self.files.iter().flat_map(CadFile::diagnostics);
        of_syntax.chain(self.diagnostics.iter().cloned()).collect()
    }

    /// In the order of their ids.
    pub fn items(&self) -> impl Iterator<Item = &CadItem> {
        self.items.values().filter(|item| !item.is_removed())
    }

    pub fn item(&self, id: u64) -> Option<&CadItem> {
        self.items.get(&id).filter(|item| !item.is_removed())
    }

    /// Metres in the unit of an item, which a repair may have removed.
    pub fn unit_of(&self, item: u64) -> f64 {
        self.items.get(&item).map_or(1.0, CadItem::unit)
    }

    pub(super) fn entity(&self, file: usize, id: u64) -> Entity<'_> {
        let found = self.files[file].document.find(id);
        found.expect("only the ids of entities are kept")
    }

    pub(super) fn occurrences(&self) -> &Occurrences {
        cached(&self.occurrences, || {
            Occurrences::new(&self.graph, &self.files)
        })
    }

    /// Each occurrence that has an item, in order, with the index of the first instance that does.
    pub(super) fn users(&self, item: &CadItem) -> Vec<[usize; 2]> {
        let Occurrences { all, looks } = self.occurrences();
        let users = cached(&self.users, || {
            let mut users = Map::<usize, Vec<[usize; 2]>>::default();
            for (index, occurrence) in all.iter().enumerate() {
                for (number, instance) in occurrence.instances.iter().enumerate() {
                    let own = users.entry(looks[instance.shape].node).or_default();
                    own.push([index, number]);
                }
            }
            users
        });
        let own = item.nodes.iter().filter_map(|node| users.get(node));
        let mut own: Vec<_> = own.flatten().copied().collect();
        own.sort_unstable();
        own.dedup_by_key(|[occurrence, _]| *occurrence);
        own
    }
}

impl CadItem {
    fn is_removed(&self) -> bool {
        matches!(&self.replaced, Some((body, _)) if body.shells.is_empty())
    }

    /// Metres in its unit.
    pub fn unit(&self) -> f64 {
        self.context.precision.unit()
    }
}
