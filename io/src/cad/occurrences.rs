//! The graph unfolded: each part once for each place that it is in.

use brepsmith_kernel::Transform;

use super::file::CadFile;
use super::graph::{Graph, Label, Link};
use crate::ProductInfo;
use crate::collections::{Map, Set};
use crate::product::global_id;
use crate::scene::{Instance, Paint};

/// The shape of a node, with the colours that some occurrences give it in place of its own.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Look {
    pub node: usize,
    pub overrides: Vec<(u64, Paint)>,
}

/// A part or an assembly in one place. Its id is its index, counted from 1.
pub(super) struct Occurrence {
    pub info: ProductInfo,
    /// The index of the assembly that it is in.
    pub parent: Option<usize>,
    /// The shape of each is the index of a look. They are in metres.
    pub instances: Vec<Instance>,
    /// The nodes in it that have faults.
    pub faulty: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Occurrences {
    /// An assembly comes before what it holds.
    pub all: Vec<Occurrence>,
    pub looks: Vec<Look>,
}

struct Walk<'a> {
    graph: &'a Graph,
    files: &'a [CadFile],
    found: Occurrences,
    looks: Map<Look, usize>,
    guids: Set<String>,
    /// How often each name has occurred in the present assembly.
    counts: Map<Option<String>, usize>,
    /// The file and the id of each entity on the way to the present node.
    path: Vec<(usize, u64)>,
}

impl Occurrences {
    /// The graph must have been pruned.
    pub fn new(graph: &Graph, files: &[CadFile]) -> Self {
        let mut walk = Walk {
            graph,
            files,
            found: Self::default(),
            looks: Map::default(),
            guids: Set::default(),
            counts: Map::default(),
            path: Vec::new(),
        };
        for root in &graph.0[0].links {
            walk.follow(root, 0, None, Transform::identity(), None);
        }
        walk.found
    }
}

impl Walk<'_> {
    /// `link` is in a `file`, and `product` is the occurrence that it is in.
    fn follow(
        &mut self,
        link: &Link,
        file: usize,
        mut product: Option<usize>,
        outer: Transform,
        paint: Option<Paint>,
    ) {
        let (node, before) = (&self.graph.0[link.node], self.path.len());
        let (transform, paint) = (outer * link.transform, link.paint.or(paint));
        self.path.extend(link.steps.iter().map(|&id| (file, id)));
        self.path.push((node.file, node.id));
        let outer_counts = link.label.as_ref().map(|label| {
            product = Some(self.start(label, product));
            std::mem::take(&mut self.counts)
        });
        let shape = node.shape.is_some().then(|| self.look(link.node));
        if let Some(own) = product.map(|index| &mut self.found.all[index]) {
            // Nearly all have one, and there may be millions.
            if own.instances.is_empty() && shape.is_some() {
                own.instances.reserve_exact(1);
            }
            own.instances.extend(shape.map(|shape| Instance {
                shape,
                transform,
                paint,
            }));
            own.faulty.extend(node.faults.first().map(|_| link.node));
        }
        for inner in &node.links {
            self.follow(inner, node.file, product, transform, paint);
        }
        self.path.truncate(before);
        if let Some(counts) = outer_counts {
            self.counts = counts;
        }
    }

    /// Adds an occurrence. Its GlobalId follows from the names on the way to it, so that it stays
    /// when the file is numbered anew.
    fn start(&mut self, label: &Label, parent: Option<usize>) -> usize {
        let count = self.counts.entry(label.name.clone()).or_default();
        *count += 1;
        let around = parent.map(|index| &mut self.found.all[index].info);
        let within = around.map_or("", |around| {
            around.type_name = "Assembly".into();
            &around.guid
        });
        let given = label
            .guid
            .clone()
            .filter(|own| self.guids.insert(own.clone()));
        let name = label.name.as_deref().unwrap_or_default();
        let guid = given.unwrap_or_else(|| global_id(&format!("{within} {count} {name}")));
        self.found.all.push(Occurrence {
            info: ProductInfo {
                id: self.found.all.len() as u64 + 1,
                guid,
                type_name: "Part".into(),
                name: label.name.clone(),
            },
            parent,
            instances: Vec::new(),
            faulty: Vec::new(),
        });
        self.found.all.len() - 1
    }

    /// The index of the look that a node has at the end of the present path.
    fn look(&mut self, index: usize) -> usize {
        let node = &self.graph.0[index];
        let items = node.shape.as_ref().map_or(&[][..], |own| &own.items);
        let mut overrides = Vec::new();
        // An outer assembly has the last word.
        for &(file, step) in self.path.iter().rev() {
            let CadFile {
                styles, document, ..
            } = &self.files[file];
            let is_met = |id: &u64| self.path.contains(&(file, *id));
            let all = styles.overrides.get(&step).into_iter().flatten();
            for own in all.filter(|own| own.context.iter().all(is_met)) {
                let Some(kind) = document.find(own.target).map(|target| target.kind()) else {
                    continue;
                };
                let is_within = kind.is_face() || kind.is_shell() || items.contains(&own.target);
                if is_within && file == node.file {
                    overrides.push((own.target, own.paint));
                } else if !kind.is_face() && !kind.has_faces() {
                    overrides.extend(items.iter().map(|&item| (item, own.paint)));
                }
            }
        }
        let look = Look {
            node: index,
            overrides,
        };
        *self.looks.entry(look).or_insert_with_key(|look| {
            self.found.looks.push(look.clone());
            self.found.looks.len() - 1
        })
    }
}
