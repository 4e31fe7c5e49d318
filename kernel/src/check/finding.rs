//! What a check reports.

use super::Size;
use crate::{EdgeKey, FaceKey, LoopKey, Point, Rule, VertexKey};

/// A part of a shell that a finding is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Element {
    /// The shell as a whole.
    Shell,
    /// One of its faces.
    Face(FaceKey),
    /// One of its loops.
    Loop(LoopKey),
    /// One of its edges.
    Edge(EdgeKey),
    /// One of its vertices.
    Vertex(VertexKey),
}

/// One fault of a shell or solid, however many elements it involves.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub(crate) rule: Rule,
    pub(crate) message: String,
    pub(crate) at: Point,
    pub(crate) size: Option<Size>,
    pub(crate) elements: Vec<(usize, Element)>,
}

impl Finding {
    /// The rule that is broken.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// What is wrong, as a plain sentence.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// A point at the fault.
    pub fn at(&self) -> Point {
        self.at
    }

    /// How large it is. A fault in how a shape is recorded has no size.
    pub fn size(&self) -> Option<Size> {
        self.size
    }

    /// The elements at fault, each with the index of its shell in the solid or surface model; 0 for
    /// a lone shell.
    pub fn elements(&self) -> &[(usize, Element)] {
        &self.elements
    }
}

impl std::fmt::Display for Finding {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{}: {} at ({}, {}, {})",
            self.rule, self.message, self.at.x, self.at.y, self.at.z
        )
    }
}

/// A finding of a rule that a reader applies, since it is about the records of a file.
pub fn new_finding(
    rule: Rule,
    message: &str,
    at: Point,
    elements: Vec<(usize, Element)>,
) -> Finding {
    Finding {
        rule,
        message: message.into(),
        at,
        size: None,
        elements,
    }
}
