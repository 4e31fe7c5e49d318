//! Shells that are known to be open, or to be closed.

use std::ops::Deref;

use crate::error::{Error, Result};
use crate::measure::enclosed_volume;
use crate::{EdgeKind, Shell};

/// A shell whose faces agree in direction, with a boundary and no edge used more than twice.
#[derive(Clone, Debug)]
pub struct OpenShell(Shell);

/// A shell with faces, in which each edge is used once in each direction.
#[derive(Clone, Debug)]
pub struct ClosedShell(pub(super) Shell);

macro_rules! wraps_shell {
    ($Wrapper:ident) => {
        impl Deref for $Wrapper {
            type Target = Shell;

            fn deref(&self) -> &Shell {
                &self.0
            }
        }

        impl AsRef<Shell> for $Wrapper {
            fn as_ref(&self) -> &Shell {
                &self.0
            }
        }

        impl From<$Wrapper> for Shell {
            fn from(wrapper: $Wrapper) -> Shell {
                wrapper.0
            }
        }
    };
}

wraps_shell!(OpenShell);
wraps_shell!(ClosedShell);

impl TryFrom<Shell> for OpenShell {
    type Error = Error;

    fn try_from(shell: Shell) -> Result<Self> {
        let has = |kind| shell.edges_of_kind(kind).next().is_some();
        if has(EdgeKind::NonManifold) {
            Err(Error::NotOpen("an edge is used more than twice"))
        } else if has(EdgeKind::Misoriented) {
            Err(Error::NotOpen("an edge is used twice in one direction"))
        } else if !has(EdgeKind::Boundary) {
            Err(Error::NotOpen("it has no boundary"))
        } else {
            Ok(Self(shell))
        }
    }
}

pub(super) fn require_watertight(shell: &Shell) -> Result<()> {
    let Some(edge) = shell.irregular_edge() else {
        return Ok(());
    };
    let reason = match edge.kind() {
        EdgeKind::Misoriented => "an edge is used twice in one direction",
        EdgeKind::NonManifold => "an edge is used more than twice",
        _ => "an edge is used once",
    };
    Err(Error::NotClosed {
        reason,
        at: edge.middle(),
    })
}

impl TryFrom<Shell> for ClosedShell {
    type Error = Error;

    fn try_from(shell: Shell) -> Result<Self> {
        require_watertight(&shell)?;
        if shell.faces.is_empty() {
            Err(Error::NotSolid("it has no face"))
        } else {
            Ok(Self(shell))
        }
    }
}

impl ClosedShell {
    /// The volume that it encloses, negative if it faces inward.
    pub fn signed_volume(&self) -> f64 {
        enclosed_volume(self.faces())
    }
}
