//! Shells that claim no material.

use super::triangulate_all;
use crate::{Shell, TriangleMesh};

/// Shells, open or closed, that describe a surface and claim no material.
#[derive(Clone, Debug, Default)]
pub struct SurfaceModel {
    shells: Vec<Shell>,
}

impl SurfaceModel {
    /// A model of [`Shell`]s, [`OpenShell`](crate::OpenShell)s or
    /// [`ClosedShell`](crate::ClosedShell)s.
    pub fn new(shells: impl IntoIterator<Item = impl Into<Shell>>) -> Self {
        Self {
            shells: shells.into_iter().map(Into::into).collect(),
        }
    }

    /// Its shells.
    pub fn shells(&self) -> impl ExactSizeIterator<Item = &Shell> + Clone {
        self.shells.iter()
    }

    /// The area of all its shells.
    pub fn area(&self) -> f64 {
        self.shells().fold(0.0, |sum, shell| sum + shell.area())
    }

    /// All its shells as one mesh.
    pub fn triangulate(&self) -> TriangleMesh {
        triangulate_all(self.shells())
    }
}
