//! Parts and representations, each once, and how they are placed in each other.

use brepsmith_kernel::Transform;

use crate::Limits;
use crate::fault::Fault;
use crate::geometry::Context;
use crate::scene::Paint;

/// The definition of a part or an assembly, or a representation.
pub(super) struct Node {
    /// Which of the model's files it is in, and its id there.
    pub file: usize,
    pub id: u64,
    pub shape: Option<Shape>,
    pub links: Vec<Link>,
    /// What is reported for each product that it is in.
    pub faults: Vec<Fault>,
}

/// The items of a representation that have a surface.
pub(super) struct Shape {
    pub items: Vec<u64>,
    pub context: Context,
}

/// One use of a node in another.
#[derive(Clone)]
pub(super) struct Link {
    pub node: usize,
    /// In metres.
    pub transform: Transform,
    /// Who the product is that starts here. With none, the node adds to the product that it is in.
    pub label: Option<Label>,
    /// The ids by which a style may name this use.
    pub steps: Vec<u64>,
    /// For what has no colour of its own.
    pub paint: Option<Paint>,
}

#[derive(Clone, Default)]
pub(super) struct Label {
    pub name: Option<String>,
    /// If the file gives it one.
    pub guid: Option<String>,
}

impl Link {
    pub fn in_place(node: usize, label: Option<Label>) -> Self {
        Self {
            node,
            transform: Transform::identity(),
            label,
            steps: Vec::new(),
            paint: None,
        }
    }
}

/// The first node is the model itself.
pub(super) struct Graph(pub Vec<Node>);

/// How large a node is when it is unfolded.
#[derive(Clone, Copy)]
enum Size {
    Unknown,
    /// It is being measured, so a link to it closes a cycle.
    Open,
    Known {
        nodes: u64,
        height: usize,
    },
}

impl Graph {
    pub fn new() -> Self {
        let mut graph = Self(Vec::new());
        graph.add(0, 0);
        graph
    }

    pub fn add(&mut self, file: usize, id: u64) -> usize {
        self.0.push(Node {
            file,
            id,
            shape: None,
            links: Vec::new(),
            faults: Vec::new(),
        });
        self.0.len() - 1
    }

    /// Whether a definition has no component, and nothing in its representations.
    pub fn is_empty(&self, node: usize) -> bool {
        self.0[node].links.iter().all(|link| {
            let own = &self.0[link.node];
            link.label.is_none() && own.shape.is_none() && own.links.is_empty()
        })
    }

    /// Takes out each link that closes a cycle, or takes the model past a limit, so that it can be
    /// unfolded. Returns the node that each led to, and the cause.
    pub fn prune(&mut self, limits: &Limits) -> Vec<(usize, String)> {
        let (mut sizes, mut cut) = (vec![Size::Unknown; self.0.len()], Vec::new());
        self.measure(0, 0, limits, &mut sizes, &mut cut);
        let mut room = limits.max_instances;
        let mut fits = |link: &Link| match sizes[link.node] {
            Size::Known { nodes, .. } if nodes <= room => {
                room -= nodes;
                true
            }
            _ => false,
        };
        // What is too large goes whole, but the other components of a top assembly are kept.
        for root in self.0[0].links.clone() {
            if !fits(&root) {
                self.0[root.node].links.retain(|link| {
                    let is_kept = fits(link);
                    cut.extend((!is_kept).then(|| (link.node, limits.too_many_instances())));
                    is_kept
                });
            }
        }
        cut
    }

    fn measure(
        &mut self,
        node: usize,
        depth: usize,
        limits: &Limits,
        sizes: &mut [Size],
        cut: &mut Vec<(usize, String)>,
    ) {
        sizes[node] = Size::Open;
        // An assembly counts too, or empty ones could be unfolded without end.
        let own = &self.0[node];
        let is_counted = own.shape.is_some() || own.links.len() != 1;
        let (mut total, mut highest) = (u64::from(is_counted), 0);
        let mut links = std::mem::take(&mut self.0[node].links);
        links.retain(|link| {
            if matches!(sizes[link.node], Size::Unknown) && depth <= limits.depth() {
                self.measure(link.node, depth + 1, limits, sizes, cut);
            }
            let cause = match sizes[link.node] {
                Size::Open => "it is a part of itself, in a cycle".into(),
                Size::Known { nodes, height } if depth + height <= limits.depth() => {
                    (total, highest) = (total.saturating_add(nodes), highest.max(height + 1));
                    return true;
                }
                _ => limits.too_deep(),
            };
            cut.push((link.node, cause));
            false
        });
        self.0[node].links = links;
        sizes[node] = Size::Known {
            nodes: total,
            height: highest,
        };
    }
}
