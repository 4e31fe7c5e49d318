//! Shells together with what their author claims of them: the unit that is checked and repaired.

use crate::Shell;

/// What a shell is meant to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Closure {
    /// Nothing is said, so neither a hole nor the lack of one is a fault.
    #[default]
    Unstated,
    /// A surface with a boundary.
    Open,
    /// The skin of a volume, facing outward.
    Closed,
}

/// How the shells of a body relate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BodyKind {
    /// An outer shell, then voids. Each is connected, and none touches another.
    Solid,
    /// Connected shells that may share faces, edges and vertices.
    Surface,
    /// One shell, which may hold several parts and cavities.
    Mesh,
}

/// Shells and the claims made of them. `S` is a shell or a reference to one.
#[derive(Clone, Debug)]
pub struct Body<S = Shell> {
    /// How its shells relate.
    pub kind: BodyKind,
    /// Each shell with what it is meant to be.
    pub shells: Vec<(S, Closure)>,
}

impl<S: AsRef<Shell>> Body<S> {
    /// A body of one shell.
    pub fn single(kind: BodyKind, shell: S, closure: Closure) -> Self {
        Self {
            kind,
            shells: vec![(shell, closure)],
        }
    }

    /// Its shells without their claims.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Shell> + Clone {
        self.shells.iter().map(|(shell, _)| shell.as_ref())
    }

    pub(crate) fn borrowed(&self) -> Body<&Shell> {
        Body {
            kind: self.kind,
            shells: self
                .shells
                .iter()
                .map(|(shell, closure)| (shell.as_ref(), *closure))
                .collect(),
        }
    }
}
