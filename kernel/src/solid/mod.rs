//! Shells whose type proves something of them: open and closed shells, solids, and surface models.

mod indexed;
mod mass;
mod selection;
mod shells;
mod surface_model;

use indexed::SharedMesh;
pub use mass::MassProperties;
use shells::require_watertight;
pub use shells::{ClosedShell, OpenShell};
pub use surface_model::SurfaceModel;

use crate::error::{Error, Result};
use crate::geometry::unit;
use crate::query::nesting::Nesting;
use crate::{Bounds, Plane, Shell, SpatialIndex, Transform, TriangleMesh};

/// A volume of material: an outer shell that faces outward, and voids that face into their
/// cavities.
///
/// Building one proves closure and direction. It does not prove that faces or shells keep clear of
/// each other: that is [`Solid::check`].
#[derive(Clone)]
pub struct Solid {
    /// The outer shell, then the voids.
    shells: Vec<ClosedShell>,
    mesh: SharedMesh,
}

impl Solid {
    /// A solid with cavities.
    ///
    /// # Errors
    /// Unless the outer shell's volume is positive, each void's is negative, and some material is
    /// left.
    pub fn new(outer: ClosedShell, voids: impl IntoIterator<Item = ClosedShell>) -> Result<Self> {
        let solid = Self {
            shells: std::iter::once(outer).chain(voids).collect(),
            mesh: SharedMesh::default(),
        };
        debug_assert!(solid.shells().all(Shell::is_watertight));
        if solid.outer().signed_volume() < 0.0 {
            Err(Error::NotSolid("it is inside out"))
        } else if solid.voids().any(|void| void.signed_volume() >= 0.0) {
            Err(Error::NotSolid("a void does not face into its cavity"))
        } else if solid.volume() <= 0.0 {
            Err(Error::NotSolid("it encloses nothing"))
        } else {
            Ok(solid)
        }
    }

    /// The solids of a watertight shell with any number of bodies. Each inward-facing part becomes
    /// a void of the smallest body around it.
    ///
    /// # Errors
    /// If the shell is not watertight, or a part faces inward with no body around it.
    pub fn from_bodies(shell: Shell) -> Result<Vec<Self>> {
        require_watertight(&shell)?;
        let parts = shell.into_components();
        let nesting = Nesting::of(&parts);
        let mut bodies: Vec<Vec<usize>> = vec![Vec::new(); parts.len()];
        for part in 0..parts.len() {
            if nesting.volumes[part] >= 0.0 {
                bodies[part].insert(0, part);
            } else {
                let outer = nesting
                    .ancestors(part)
                    .find(|&outer| nesting.volumes[outer] > 0.0);
                bodies[outer.ok_or(Error::NotSolid("it is inside out"))?].push(part);
            }
        }
        let mut parts = parts;
        let solid = |body: &Vec<usize>| {
            let mut take = |part: &usize| ClosedShell(std::mem::take(&mut parts[*part]));
            Self::new(take(&body[0]), body[1..].iter().map(take))
        };
        bodies
            .iter()
            .filter(|body| !body.is_empty())
            .map(solid)
            .collect()
    }

    /// Its outer shell.
    pub fn outer(&self) -> &ClosedShell {
        &self.shells[0]
    }

    /// The shells of its cavities.
    pub fn voids(&self) -> impl ExactSizeIterator<Item = &ClosedShell> + Clone {
        self.shells[1..].iter()
    }

    /// Its outer shell, then its voids.
    pub fn shells(&self) -> impl ExactSizeIterator<Item = &Shell> + Clone {
        self.shells.iter().map(|shell| &shell.0)
    }

    /// The faces of all its shells.
    pub fn faces(&self) -> impl Iterator<Item = crate::Face<'_>> + Clone {
        self.shells().flat_map(Shell::faces)
    }

    /// The edges of all its shells.
    pub fn edges(&self) -> impl Iterator<Item = crate::Edge<'_>> + Clone {
        self.shells().flat_map(Shell::edges)
    }

    /// The volume of its material.
    pub fn volume(&self) -> f64 {
        self.shells.iter().map(ClosedShell::signed_volume).sum()
    }

    /// The area of all its shells.
    pub fn area(&self) -> f64 {
        self.shells().map(Shell::area).sum()
    }

    /// The box around it.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.outer().vertices().map(|vertex| vertex.point()))
    }

    /// The [tolerance](Shell::tolerance) of its outer shell, which holds for its voids too.
    pub fn tolerance(&self) -> f64 {
        self.outer().tolerance()
    }

    /// All its shells as one watertight mesh.
    pub fn triangulate(&self) -> TriangleMesh {
        triangulate_all(self.shells())
    }

    /// An index to ask questions of.
    pub fn spatial_index(&self) -> SpatialIndex {
        SpatialIndex::of_shells(self.shells())
    }

    /// The solid moved by a transform. It faces outward under a mirror too.
    ///
    /// # Errors
    /// If the transform flattens space, or takes a point out of range.
    pub fn transformed(mut self, transform: &Transform) -> Result<Self> {
        self.mesh = SharedMesh::default();
        self.shells
            .iter_mut()
            .try_for_each(|shell| shell.0.transform(transform))?;
        Ok(self)
    }

    /// The solid moved by an offset.
    ///
    /// # Errors
    /// If a point goes out of range.
    pub fn translated(self, offset: impl Into<crate::Vector>) -> Result<Self> {
        self.transformed(&nalgebra::convert(nalgebra::Translation3::from(
            offset.into(),
        )))
    }

    /// The solid turned by `angle` radians about an axis through the origin.
    ///
    /// # Errors
    /// If the axis has no length, or the angle is not finite.
    pub fn rotated(self, axis: impl Into<crate::Vector>, angle: f64) -> Result<Self> {
        let axis =
            unit(axis.into()).ok_or(Error::InvalidArgument("an axis must have a direction"))?;
        self.transformed(&nalgebra::convert(nalgebra::Rotation3::new(axis * angle)))
    }

    /// The solid stretched from the origin by a factor along each axis. A negative factor mirrors
    /// it.
    ///
    /// # Errors
    /// If a factor is 0, or a point goes out of range.
    pub fn scaled(self, factors: impl Into<crate::Vector>) -> Result<Self> {
        self.transformed(&Transform::from_matrix_unchecked(
            nalgebra::Scale3::from(factors.into()).to_homogeneous(),
        ))
    }

    /// The solid reflected in a plane. It still faces outward.
    ///
    /// # Errors
    /// If a point goes out of range.
    pub fn mirrored(self, plane: &Plane) -> Result<Self> {
        self.transformed(&plane.reflection())
    }

    /// Gives each face the source that `change` makes of its present one: use it to tell the
    /// operands of a boolean apart.
    pub fn map_sources(&mut self, mut change: impl FnMut(u64) -> u64) {
        self.shells
            .iter_mut()
            .for_each(|shell| shell.0.map_sources(&mut change));
    }
}

impl std::fmt::Debug for Solid {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solid")
            .field("shells", &self.shells)
            .finish()
    }
}

impl AsRef<[Solid]> for Solid {
    /// It as a list of one body.
    fn as_ref(&self) -> &[Solid] {
        std::slice::from_ref(self)
    }
}

impl TryFrom<Shell> for Solid {
    type Error = Error;

    /// The solid of a watertight shell that holds one body, perhaps with cavities.
    fn try_from(shell: Shell) -> Result<Self> {
        match <[Self; 1]>::try_from(Self::from_bodies(shell)?) {
            Ok([solid]) => Ok(solid),
            Err(solids) if solids.is_empty() => Err(Error::NotSolid("it has no face")),
            Err(_) => Err(Error::NotSolid(
                "it holds several bodies, which Solid::from_bodies separates",
            )),
        }
    }
}

impl From<Solid> for Shell {
    /// One shell with the faces of the outer shell and the voids. Keys stay valid if there are no
    /// voids.
    fn from(mut solid: Solid) -> Shell {
        if solid.shells.len() == 1 {
            return solid.shells.remove(0).0;
        }
        Shell {
            tolerance: solid.outer().tolerance,
            ..crate::shell::join(solid.shells(), false)
        }
    }
}

fn triangulate_all<'a>(shells: impl Iterator<Item = &'a Shell>) -> TriangleMesh {
    let merge = |mut all: TriangleMesh, mesh| {
        all.append(&mesh, &Transform::identity());
        all
    };
    shells
        .map(Shell::triangulate)
        .reduce(merge)
        .unwrap_or_default()
}
