//! A model's products, with their meshes.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::arrays::{self, Any, Rows};
use crate::error::Result;
use crate::plane::Plane;
use crate::pool::run;
use crate::records;

/// A model's products as triangles, in metres and world coordinates, with Z up. `Model.scene` makes
/// one.
///
/// It is a snapshot: later repairs of the model do not reach it.
#[pyclass(module = "brepsmith", frozen)]
pub struct Scene(pub brepsmith::Scene);

#[pymethods]
impl Scene {
    /// The products that have faces, in the order of their ids.
    #[getter]
    fn products(slf: &Bound<'_, Self>) -> Vec<Product> {
        (0..slf.get().0.products().len())
            .map(|index| Product {
                scene: slf.clone().unbind(),
                index,
            })
            .collect()
    }

    /// Everything that could not be meshed as written.
    #[getter]
    fn diagnostics<'py>(&self, py: Python<'py>) -> Result<Any<'py>> {
        records::reports(py, "Diagnostic", self.0.diagnostics())
    }

    /// Draws the section at the height `z` as .svg or .dxf, and returns how many products it cuts.
    fn write_section(&self, py: Python<'_>, path: PathBuf, z: f64) -> Result<usize> {
        Ok(run(py, || self.0.write_section(path, z))??)
    }

    fn __repr__(&self) -> String {
        format!(
            "<Scene products={} diagnostics={}>",
            self.0.products().len(),
            self.0.diagnostics().len()
        )
    }
}

/// One product of a `Scene`, such as a wall, with its openings cut.
#[pyclass(module = "brepsmith", frozen)]
pub struct Product {
    scene: Py<Scene>,
    index: usize,
}

impl Product {
    fn inner(&self) -> brepsmith::Product<'_> {
        self.scene
            .get()
            .0
            .product(self.index)
            .expect("a scene never changes")
    }
}

#[pymethods]
impl Product {
    /// Its entity id; in a mesh file, the number of its object.
    #[getter]
    fn id(&self) -> u64 {
        self.inner().info().id()
    }

    /// Its GlobalId. An object of a mesh file is given one.
    #[getter]
    fn guid(&self) -> &str {
        self.inner().info().guid()
    }

    /// Its type, such as "IfcWall"; "Mesh" in a mesh file.
    #[getter]
    fn type_name(&self) -> &str {
        self.inner().info().type_name()
    }

    /// Its name, or None.
    #[getter]
    fn name(&self) -> Option<&str> {
        self.inner().info().name()
    }

    /// Its `TriangleMesh`, which unpacks as `vertices, triangles`. The arrays are made anew each
    /// time.
    #[getter]
    fn mesh<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        records::mesh(py, &run(py, || self.inner().mesh())?)
    }

    /// The red, green, blue and opacity of each triangle of `mesh`, as an (m, 4) array of uint8.
    #[getter]
    fn colors<'py>(&self, py: Python<'py>) -> PyResult<Rows<'py, u8>> {
        arrays::table(py, run(py, || self.inner().colors())?)
    }

    /// The summed volume of its shapes, negative if they are inside out; None unless all are
    /// watertight.
    #[getter]
    fn volume(&self) -> Option<f64> {
        self.inner().volume()
    }

    /// Its section by a plane.
    fn section<'py>(&self, py: Python<'py>, plane: &Plane) -> PyResult<Any<'py>> {
        records::section(py, &run(py, || self.inner().section(&plane.0))?)
    }

    fn __repr__(&self) -> String {
        format!("<Product {}>", self.inner().info())
    }
}
