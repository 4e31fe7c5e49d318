//! Reads a file and those that it refers to, each once, into one graph.
//!
//! A part with no shape of its own takes the whole of the file that is its document.

use std::path::Path;

use super::file::CadFile;
use super::graph::{Graph, Link};
use super::links::{Links, lineage};
use super::structure::{Added, Structure};
use super::styles::Styles;
use crate::collections::{Map, Set};
use crate::error::{Error, Result};
use crate::fault::Fault;
use crate::geometry::Context;
use crate::input::{self, Companions, Format};
use crate::message::one_line;
use crate::step::{Document, Entity, Names};
use crate::{Diagnostic, ReadOptions};

/// The files of a model, the first being the one that was opened.
pub(super) struct Files {
    pub files: Vec<CadFile>,
    /// For each, the context of an item that is in no representation.
    pub contexts: Vec<Context>,
    pub graph: Graph,
    pub diagnostics: Vec<Diagnostic>,
    /// For each, the node of all that it shows, as another file refers to it.
    wholes: Vec<usize>,
    pending: Vec<Reference>,
}

/// A document of a part.
struct Reference {
    node: usize,
    /// What the file may be called, the likeliest first. There is at least one.
    names: Vec<String>,
    /// Names the document and its file, for the rest of a sentence to follow.
    subject: Fault,
}

impl Files {
    pub fn read(
        document: Document,
        mut companions: Companions,
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut all = Self {
            files: Vec::new(),
            contexts: Vec::new(),
            graph: Graph::new(),
            diagnostics: Vec::new(),
            wholes: Vec::new(),
            pending: Vec::new(),
        };
        all.add(document, None, options)?;
        // By its path, the index of each file, or why it cannot be read.
        let mut known = Map::from_iter(companions.own_path().map(|path| (path, Ok(0))));
        let mut done = 0;
        while let Some(Reference {
            node,
            names,
            subject,
        }) = all.pending.get(done)
        {
            let (node, subject) = (*node, subject.clone());
            let referrer = all.files[all.graph.0[node].file].path.as_deref();
            let mut found = names.iter().map(|name| companions.find(name, referrer));
            let first = found.clone().find(Result::is_ok).or_else(|| found.next());
            let file = first
                .unwrap_or_else(|| Err(String::new()))
                .and_then(|path| {
                    let read = || all.follow(&path, &mut companions, options);
                    known.entry(path.clone()).or_insert_with(read).clone()
                });
            match file {
                Ok(file) => {
                    let link = Link::in_place(all.wholes[file], None);
                    all.graph.0[node].links.push(link);
                }
                Err(cause) => all.graph.0[node].faults.push(completed(subject, &cause)),
            }
            done += 1;
        }
        Ok(all)
    }

    fn add_whole(&mut self, file: usize, mut roots: Vec<Link>) {
        if file == 0 {
            self.graph.0[0].links = roots.clone();
        }
        // The only part of a file is the part that refers to it.
        if let [only] = &mut roots[..] {
            only.label = None;
        }
        let id = roots.first().map_or(0, |first| self.graph.0[first.node].id);
        let whole = self.graph.add(file, id);
        self.graph.0[whole].links = roots;
        self.wholes.push(whole);
    }

    /// Adds the file at a path. Fails with the rest of a sentence about it.
    fn follow(
        &mut self,
        path: &str,
        companions: &mut Companions,
        options: &ReadOptions,
    ) -> std::result::Result<usize, String> {
        let content = companions.read(path)?;
        let add = || {
            let (bytes, _) = input::unwrap(content.into(), &options.limits)?;
            let is_step = input::sniff(&bytes, "").is_ok_and(|format| format == Format::Step);
            match is_step.then(|| Document::index(bytes)) {
                Some(document) if document.is_cad => self.add(document, Some(path), options),
                _ => Err(Error::format("it is not a STEP file of parts")),
            }
        };
        add().map_err(|error| format!("cannot be read: {error}"))
    }

    fn add(
        &mut self,
        document: Document,
        path: Option<&str>,
        options: &ReadOptions,
    ) -> Result<usize> {
        let (names, mut styles) = (Names::new(options.encoding.as_deref())?, Styles::default());
        let (links, index) = (Links::new(&document, &mut styles), self.files.len());
        let Added {
            roots,
            parts,
            context,
            faults,
        } = Structure::read(&document, (&links, &names, &styles), &mut self.graph, index);
        let mut managed = Map::<u64, Vec<Entity>>::default();
        for &definition in &links.definitions {
            for own in lineage(definition).into_iter().flatten() {
                let files = links.documents.of(definition);
                managed.entry(own.id).or_default().extend(files);
            }
        }
        for (definition, node, representations) in parts {
            let users = [definition].into_iter().chain(representations);
            let direct = users.flat_map(|user| links.documents.of(user)).copied();
            let equivalents = direct.clone().flat_map(|own| links.equivalents.of(own));
            let indirect = equivalents.filter_map(|own| managed.get(&own.id)).flatten();
            let documents = direct.chain(indirect.copied());
            let documents =
                Vec::from_iter(documents.map(|own| (own, names_of(own, &links, &names))));
            let is_step = |names: &[String]| names.first().is_some_and(|own| may_be_step(own));
            // Drawings and the files of CAD systems may be listed beside the one with the shape.
            let has_step = documents.iter().any(|(_, names)| is_step(names));
            let (is_empty, mut seen) = (self.graph.is_empty(node), Set::default());
            for (file, names) in documents {
                let Some(name) = names.first().filter(|name| seen.insert((*name).clone())) else {
                    continue;
                };
                let subject = file.fault(format_args!("\"{}\"", one_line(name)));
                if is_empty && (is_step(&names) || !has_step) {
                    self.pending.push(Reference {
                        node,
                        names,
                        subject,
                    });
                } else {
                    let unread =
                        completed(subject, "is not read, as the part has a shape without it");
                    self.graph.0[node].faults.push(unread.as_warning());
                }
            }
        }
        let file = CadFile {
            document,
            names,
            styles,
            limits: options.limits,
            path: path.map(String::from),
        };
        let faults = faults.into_iter().map(|fault| file.own(fault).into());
        self.diagnostics
            .extend(Vec::<Diagnostic>::from_iter(faults));
        self.add_whole(index, roots);
        self.contexts.push(context);
        self.files.push(file);
        Ok(index)
    }
}

fn completed(subject: Fault, rest: &str) -> Fault {
    let message = format!("{} {rest}", subject.message);
    subject.worded(message)
}

fn may_be_step(name: &str) -> bool {
    let extension = crate::output::extension(Path::new(name));
    ["stp", "step", "stpz", "p21"].contains(&&extension[..])
}

/// What the file of a document may be called. Systems differ in where they put the name, and the
/// folder.
fn names_of(file: Entity, links: &Links, names: &Names) -> Vec<String> {
    let text = |value| names.text(value).filter(|own| !own.trim().is_empty());
    let mut all = Vec::new();
    for location in links.locations.of(file) {
        let [name, _, source] = location.written(&[]);
        let source = source.entity().ok().and_then(|own| text(own.first()));
        let (name, folder) = (
            text(name),
            source.as_deref().filter(|own| !may_be_step(own)),
        );
        let joined = folder.zip(name.as_ref());
        all.extend(joined.map(|(folder, name)| format!("{folder}/{name}")));
        all.extend(name.into_iter().chain(source));
    }
    if file.is_a("DOCUMENT_FILE") {
        all.extend(
            file.written::<2>(&["DOCUMENT"])
                .into_iter()
                .filter_map(text),
        );
    }
    all.sort_by_key(|name| !may_be_step(name));
    all
}
