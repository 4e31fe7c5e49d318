//! The `Solid` class: builders, measures and booleans.

use brepsmith::{BooleanOp, ClosedShell, GeometryError};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::arrays::{self, Any, Rows};
use crate::bodies::{bodies, operands};
use crate::elements::{Edge, Face, Owner, brief};
use crate::error::Result;
use crate::options::{self, Names, Resolution, fineness};
use crate::pickle::{self, Reduced};
use crate::plane::Plane;
use crate::pool::run;
use crate::profile::Profile;
use crate::query::SpatialIndex;
use crate::records::{self, record};
use crate::shell::{Shell, new_sources};

type Outcome<T> = std::result::Result<T, GeometryError>;

/// A volume of material: an outer shell that faces outward, and voids that face into their
/// cavities.
///
/// `Solid(shell)` copies a watertight shell that holds one body, perhaps with cavities; or give
/// those as `voids`. Anything else raises `GeometryError`. That faces keep clear of each other is
/// not proved: `check` does that.
#[pyclass(module = "brepsmith")]
pub struct Solid(pub brepsmith::Solid);

impl Solid {
    pub fn build(
        py: Python<'_>,
        builder: impl FnOnce() -> Outcome<brepsmith::Solid> + Send,
    ) -> Result<Self> {
        Ok(Self(run(py, builder)??))
    }

    fn from_shells(py: Python<'_>, outer: &Shell, voids: &[PyRef<'_, Shell>]) -> Result<Self> {
        let voids: Vec<_> = voids.iter().map(|void| &void.inner).collect();
        let closed = |shell: &brepsmith::Shell| ClosedShell::try_from(shell.clone());
        Self::build(py, || {
            brepsmith::Solid::new(
                closed(&outer.inner)?,
                voids.into_iter().map(closed).collect::<Outcome<Vec<_>>>()?,
            )
        })
    }

    /// Copies of its shells, for elements to belong to.
    fn owners(&self, py: Python<'_>) -> Result<Vec<Owner>> {
        self.shells(py)
            .into_iter()
            .map(|shell| Owner::of(&Bound::new(py, shell)?))
            .collect()
    }

    fn boolean<'py>(
        &self,
        op: BooleanOp,
        others: &Any<'py>,
        tolerance: Option<f64>,
    ) -> Result<Any<'py>> {
        let (py, others) = (others.py(), operands(others)?);
        let others: Vec<_> = others.iter().map(|other| &other.0).collect();
        let usual = || self.0.tolerance();
        bodies(
            py,
            run(py, || {
                self.0.boolean(op, others, tolerance.unwrap_or_else(usual))
            })??,
        )
    }
}

#[pymethods]
impl Solid {
    #[new]
    #[pyo3(signature = (shell, *, voids=None))]
    fn new(py: Python<'_>, shell: &Shell, voids: Option<Vec<PyRef<'_, Shell>>>) -> Result<Self> {
        match voids.filter(|voids| !voids.is_empty()) {
            Some(voids) => Self::from_shells(py, shell, &voids),
            None => Self::build(py, || shell.inner.clone().try_into()),
        }
    }

    /// The solids of a watertight shell with any number of bodies. Each part that faces inward
    /// becomes a void.
    #[staticmethod]
    fn from_bodies<'py>(py: Python<'py>, shell: &Shell) -> Result<Any<'py>> {
        bodies(
            py,
            run(py, || brepsmith::Solid::from_bodies(shell.inner.clone()))??,
        )
    }

    /// The box along the axes between two opposite corners.
    #[staticmethod]
    fn cuboid(py: Python<'_>, corner: &Any<'_>, opposite: &Any<'_>) -> Result<Self> {
        let (corner, opposite) = (
            arrays::point::<3>(corner, "corner")?,
            arrays::point::<3>(opposite, "opposite")?,
        );
        Self::build(py, || brepsmith::Solid::cuboid(corner, opposite))
    }

    /// A cylinder that stands on the origin, along z.
    #[staticmethod]
    #[pyo3(signature = (radius, height, *, resolution=None))]
    fn cylinder(
        py: Python<'_>,
        radius: f64,
        height: f64,
        resolution: Option<Resolution>,
    ) -> Result<Self> {
        Self::build(py, || {
            brepsmith::Solid::cylinder(radius, height, &fineness(resolution))
        })
    }

    /// A cone that stands on the origin, along z. With a `top_radius` of 0 it comes to a point.
    #[staticmethod]
    #[pyo3(signature = (bottom_radius, top_radius, height, *, resolution=None))]
    fn cone(
        py: Python<'_>,
        bottom_radius: f64,
        top_radius: f64,
        height: f64,
        resolution: Option<Resolution>,
    ) -> Result<Self> {
        Self::build(py, || {
            brepsmith::Solid::cone(bottom_radius, top_radius, height, &fineness(resolution))
        })
    }

    /// A sphere around the origin, with its poles on z.
    #[staticmethod]
    #[pyo3(signature = (radius, *, resolution=None))]
    fn sphere(py: Python<'_>, radius: f64, resolution: Option<Resolution>) -> Result<Self> {
        Self::build(py, || {
            brepsmith::Solid::sphere(radius, &fineness(resolution))
        })
    }

    /// A ring around z, whose tube of `minor_radius` is centred `major_radius` from the origin.
    #[staticmethod]
    #[pyo3(signature = (major_radius, minor_radius, *, resolution=None))]
    fn torus(
        py: Python<'_>,
        major_radius: f64,
        minor_radius: f64,
        resolution: Option<Resolution>,
    ) -> Result<Self> {
        Self::build(py, || {
            brepsmith::Solid::torus(major_radius, minor_radius, &fineness(resolution))
        })
    }

    /// The prism from a profile in the plane z = 0 to its copy at an (x, y, z) offset. The caps
    /// have sources 0 and 1.
    #[staticmethod]
    fn extrude(py: Python<'_>, profile: &Profile, offset: &Any<'_>) -> Result<Self> {
        let offset = arrays::point::<3>(offset, "offset")?;
        Self::build(py, || brepsmith::Solid::extrude(&profile.0, offset))
    }

    /// Turns a profile about the z axis by `angle` radians, up to a whole turn. Its x is the radius
    /// and its y the height.
    #[staticmethod]
    #[pyo3(signature = (profile, angle, *, resolution=None))]
    fn revolve(
        py: Python<'_>,
        profile: &Profile,
        angle: f64,
        resolution: Option<Resolution>,
    ) -> Result<Self> {
        Self::build(py, || {
            brepsmith::Solid::revolve(&profile.0, angle, &fineness(resolution))
        })
    }

    /// Moves a profile along an (n, 3) path, square to it, mitred at each bend and with no twist.
    ///
    /// A path that ends where it starts makes a ring. At the start the profile's x is level and its
    /// y points up.
    #[staticmethod]
    fn sweep(py: Python<'_>, profile: &Profile, path: &Any<'_>) -> Result<Self> {
        let path = arrays::points::<3>(path, "path")?;
        Self::build(py, || brepsmith::Solid::sweep(&profile.0, path))
    }

    /// Joins profiles with straight sides. Each section is a profile and the (4, 4) matrix that
    /// places it in space.
    #[staticmethod]
    fn loft(py: Python<'_>, sections: &Any<'_>) -> Result<Self> {
        let mut placed = Vec::new();
        for (index, section) in sections.try_iter()?.enumerate() {
            let [profile, matrix]: [Any<'_>; 2] = section?.extract()?;
            let profile = profile
                .cast_into::<Profile>()
                .map_err(PyErr::from)?
                .unbind();
            placed.push((
                profile,
                arrays::transform(&matrix, &format!("the matrix of sections[{index}]"))?,
            ));
        }
        Self::build(py, || {
            brepsmith::Solid::loft(
                placed
                    .iter()
                    .map(|(profile, placement)| (&profile.get().0, *placement)),
            )
        })
    }

    /// Copies of its outer shell, then its voids.
    #[getter]
    fn shells(&self, py: Python<'_>) -> Vec<Shell> {
        py.detach(|| self.0.shells().cloned().map(Shell::from).collect())
    }

    /// A new list of the faces of all its shells, to look at and to choose from. They belong to
    /// copies of the shells.
    #[getter]
    fn faces(&self, py: Python<'_>) -> Result<Vec<Face>> {
        let each = self.owners(py)?.into_iter().zip(self.0.shells());
        Ok(each
            .flat_map(|(owner, shell)| owner.elements(py, shell.faces().map(|own| own.key())))
            .collect())
    }

    /// The same of its edges.
    #[getter]
    fn edges(&self, py: Python<'_>) -> Result<Vec<Edge>> {
        let each = self.owners(py)?.into_iter().zip(self.0.shells());
        Ok(each
            .flat_map(|(owner, shell)| owner.elements(py, shell.edges().map(|own| own.key())))
            .collect())
    }

    /// One new shell with the faces of the outer shell and the voids.
    fn to_shell(&self, py: Python<'_>) -> PyResult<Shell> {
        run(py, || brepsmith::Shell::from(self.0.clone()).into())
    }

    /// All its shells as one watertight `TriangleMesh`, which unpacks as `vertices, triangles`.
    fn triangulate<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        records::mesh(py, &run(py, || self.0.triangulate())?)
    }

    /// The volume of its material.
    #[getter]
    fn volume(&self, py: Python<'_>) -> PyResult<f64> {
        run(py, || self.0.volume())
    }

    /// The area of all its shells.
    #[getter]
    fn area(&self, py: Python<'_>) -> PyResult<f64> {
        run(py, || self.0.area())
    }

    /// The distance within which two of its points are one: see `Shell.tolerance`.
    #[getter]
    fn tolerance(&self, py: Python<'_>) -> PyResult<f64> {
        run(py, || self.0.tolerance())
    }

    /// The least and the greatest corner of the box around it, as a (2, 3) array.
    #[getter]
    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<Rows<'py>> {
        arrays::corners(py, run(py, || self.0.bounds())?)
    }

    /// Its centroid and inertia, at a density of 1.
    #[getter]
    fn mass_properties<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        let mass = run(py, || self.0.mass_properties())?;
        let principal = mass.principal_axes();
        Ok(record!(
            py,
            MassProperties {
                centroid: arrays::row::<3>(py, mass.centroid()),
                inertia: arrays::table(
                    py,
                    <[[f64; 3]; 3]>::from(mass.inertia().transpose()).to_vec()
                )?,
                principal_moments: arrays::row::<3>(py, principal.map(|(moment, _)| moment)),
                principal_axes: arrays::table(
                    py,
                    principal.map(|(_, axis)| <[f64; 3]>::from(axis)).to_vec()
                )?,
            }
        ))
    }

    /// Everything that is wrong with its faces, its shells and the nesting of its voids, worst rule
    /// first.
    ///
    /// The options are those of `Shell.check`. The elements at fault belong to copies of its
    /// shells.
    #[pyo3(signature = (*, tolerance=None, ignore=None, min_size=0.0))]
    fn check<'py>(
        &self,
        py: Python<'py>,
        tolerance: Option<f64>,
        ignore: Option<Names>,
        min_size: f64,
    ) -> Result<Vec<Any<'py>>> {
        let options = options::checking(tolerance, ignore, min_size, None)?;
        let findings = run(py, || self.0.check(&options))?;
        let owners = if findings.is_empty() {
            Vec::new()
        } else {
            self.owners(py)?
        };
        Ok(records::findings(py, &findings, &owners)?)
    }

    /// A copy moved by a (4, 4) matrix. It faces outward under a mirror too.
    fn transformed(&self, py: Python<'_>, matrix: &Any<'_>) -> Result<Self> {
        let transform = arrays::transform(matrix, "matrix")?;
        Self::build(py, || self.0.clone().transformed(&transform))
    }

    /// A copy moved by an (x, y, z) offset.
    fn translated(&self, py: Python<'_>, offset: &Any<'_>) -> Result<Self> {
        let offset = arrays::point::<3>(offset, "offset")?;
        Self::build(py, || self.0.clone().translated(offset))
    }

    /// A copy turned by `angle` radians about an (x, y, z) axis through the origin.
    fn rotated(&self, py: Python<'_>, axis: &Any<'_>, angle: f64) -> Result<Self> {
        let axis = arrays::point::<3>(axis, "axis")?;
        Self::build(py, || self.0.clone().rotated(axis, angle))
    }

    /// A copy stretched from the origin by one factor, or by one for each axis.
    fn scaled(&self, py: Python<'_>, factors: &Any<'_>) -> Result<Self> {
        let factors = match factors.len() {
            Ok(_) => arrays::point::<3>(factors, "factors")?,
            Err(_) => [factors.extract()?; 3],
        };
        Self::build(py, || self.0.clone().scaled(factors))
    }

    /// A copy reflected in a plane. It still faces outward.
    fn mirrored(&self, py: Python<'_>, plane: &Plane) -> Result<Self> {
        Self::build(py, || self.0.clone().mirrored(&plane.0))
    }

    /// Gives each face the source that the function `change` makes of its present one, to tell
    /// operands apart.
    fn map_sources(slf: &Bound<'_, Self>, change: &Any<'_>) -> Result<()> {
        let old = slf
            .try_borrow()?
            .0
            .shells()
            .flat_map(|shell| shell.faces())
            .map(|face| face.source())
            .collect();
        let new = new_sources(old, change)?;
        slf.try_borrow_mut()?
            .0
            .map_sources(|source| new.get(&source).copied().unwrap_or(source));
        Ok(())
    }

    /// The bodies of what is in it or in `others`, which is one solid or many.
    ///
    /// If the operands pass `check`, so does each body, or `GeometryError` names the position. One
    /// that would touch itself is cut through the contact. Faces within `tolerance` of each other
    /// are flush; by default that is this solid's own. Each face of the result has the source of
    /// the face that it is part of.
    #[pyo3(signature = (others, *, tolerance=None))]
    fn union<'py>(&self, others: &Any<'py>, tolerance: Option<f64>) -> Result<Any<'py>> {
        self.boolean(BooleanOp::Union, others, tolerance)
    }

    /// The bodies that are left when `others` are cut away; see `union`. Many at once is faster
    /// than one by one.
    #[pyo3(signature = (others, *, tolerance=None))]
    fn difference<'py>(&self, others: &Any<'py>, tolerance: Option<f64>) -> Result<Any<'py>> {
        self.boolean(BooleanOp::Difference, others, tolerance)
    }

    /// The bodies of what it has in common with all `others`; see `union`.
    #[pyo3(signature = (others, *, tolerance=None))]
    fn intersection<'py>(&self, others: &Any<'py>, tolerance: Option<f64>) -> Result<Any<'py>> {
        self.boolean(BooleanOp::Intersection, others, tolerance)
    }

    /// The bodies below a plane and those above it, closed with caps whose source is 2**64 - 1.
    fn split<'py>(&self, py: Python<'py>, plane: &Plane) -> Result<(Any<'py>, Any<'py>)> {
        let (below, above) = run(py, || self.0.split(&plane.0))??;
        Ok((bodies(py, below)?, bodies(py, above)?))
    }

    /// Its section by a plane. A face in the plane is part of it; a mere edge or vertex is not.
    ///
    /// The first section prepares the solid, and later ones look only at the faces near their
    /// plane.
    fn section<'py>(&self, py: Python<'py>, plane: &Plane) -> PyResult<Any<'py>> {
        records::section(py, &run(py, || self.0.section(&plane.0))?)
    }

    /// Its sections at these heights above a plane, on all threads.
    fn slices<'py>(
        &self,
        py: Python<'py>,
        plane: &Plane,
        heights: &Any<'py>,
    ) -> PyResult<Vec<Any<'py>>> {
        let heights = arrays::numbers(heights, "heights", &[None])?;
        run(py, || self.0.slices(&plane.0, &heights))?
            .iter()
            .map(|cut| records::section(py, cut))
            .collect()
    }

    /// Builds an index to ask about points, rays and clashes. The faces that it finds belong to
    /// copies of the shells.
    fn spatial_index(&self, py: Python<'_>) -> Result<SpatialIndex> {
        Ok(SpatialIndex {
            inner: run(py, || self.0.spatial_index())?,
            owners: self.owners(py)?,
        })
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let faces: usize = self.0.shells().map(|shell| shell.faces().len()).sum();
        Ok(format!(
            "<Solid faces={faces} voids={} volume={}>",
            self.0.voids().len(),
            brief(self.volume(py)?)
        ))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        let mut voids = self.shells(py);
        pickle::reduce::<Self>(py, (voids.remove(0), voids))
    }

    #[classmethod]
    fn _restore(class: &Bound<'_, PyType>, version: u32, state: Any<'_>) -> Result<Self> {
        let (outer, voids): (PyRef<'_, Shell>, Vec<PyRef<'_, Shell>>) =
            pickle::state(version, &state)?;
        Self::from_shells(class.py(), &outer, &voids)
    }
}
