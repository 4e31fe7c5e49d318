//! The `Item` class: one piece of a model's geometry, read and replaced through its model.

use pyo3::prelude::*;

use crate::arrays::Any;
use crate::error::{Result, usage};
use crate::model::{Model, shells_of};
use crate::options::{self, Names};
use crate::records;
use crate::shell::Shell;

/// Geometry of a model that is made of faces: a B-rep, a surface model, a face set, or an object of
/// a mesh file.
///
/// It follows its model through repairs and edits.
#[pyclass(module = "brepsmith", frozen)]
pub struct Item {
    pub model: Py<Model>,
    /// Its entity id; in a mesh file, the number of its object, from 1.
    #[pyo3(get)]
    pub id: u64,
}

impl Item {
    pub fn read<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(brepsmith::Item<'_>) -> T + Send,
    ) -> Result<T> {
        let model = self.model.get();
        model
            .read(py, |model| model.item(self.id).map(work))?
            .ok_or_else(|| model.no_item(self.id))
    }
}

#[pymethods]
impl Item {
    /// Its type, such as "IfcFacetedBrep"; "Mesh" in a mesh file.
    #[getter]
    fn type_name(&self, py: Python<'_>) -> Result<String> {
        self.read(py, |item| item.type_name())
    }

    /// The products that use it, directly or through mapped items and booleans.
    #[getter]
    fn products<'py>(&self, py: Python<'py>) -> Result<Any<'py>> {
        records::reports(py, "ProductInfo", &self.read(py, |item| item.products())?)
    }

    /// New copies of its shells as written, a solid's outer one first, in metres and its own
    /// coordinates.
    ///
    /// Editing them changes the model only through `set_shells`. A face's source is the id of its
    /// IfcFace, or in a face set or mesh its index from 0. Curved faces come as triangles. What
    /// cannot be read is left out, so the list can be empty; `check` says why.
    #[getter]
    fn shells(&self, py: Python<'_>) -> Result<Vec<Shell>> {
        Ok(match self.read(py, |item| item.shells())? {
            Ok(shells) => shells.into_iter().map(Shell::from).collect(),
            // One unreadable item must not end a loop over all of them.
            Err(error) if error.kind() == brepsmith::ErrorKind::Format => Vec::new(),
            Err(error) => return Err(error.into()),
        })
    }

    /// Gives it other shells, in the form of `shells`, or those of a solid. They need not be valid.
    ///
    /// It keeps its id, style and layer, and so does each IfcFace that did not change. In a B-rep,
    /// every shell after the first is a void. An item with curved faces or a texture is refused.
    /// Each call indexes the file again.
    fn set_shells(&self, py: Python<'_>, shells: &Any<'_>) -> Result<()> {
        let shells = Vec::from_iter(shells_of(shells)?.into_iter().flatten());
        if shells
            .iter()
            .flat_map(|shell| shell.loops())
            .any(|ring| ring.vertices().nth(2).is_none())
        {
            return Err(usage(
                "a file cannot hold a loop with fewer than three corners; \"remove-slivers\" removes those",
            ));
        }
        self.read(py, |_| ())?;
        Ok(self
            .model
            .get()
            .change(py, |model| model.set_shells(self.id, &shells))??)
    }

    /// A list of its findings, worst rule first. The options are those of `Model.check`.
    #[pyo3(signature = (*, tolerance=None, ignore=None, min_size=0.0, max_trial_faces=None))]
    fn check<'py>(
        &self,
        py: Python<'py>,
        tolerance: Option<f64>,
        ignore: Option<Names>,
        min_size: f64,
        max_trial_faces: Option<usize>,
    ) -> Result<Any<'py>> {
        let options = options::checking(tolerance, ignore, min_size, max_trial_faces)?;
        records::reports(
            py,
            "FindingReport",
            self.read(py, |item| item.check(&options))?.findings(),
        )
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.id == other.id && self.model.is(&other.model)
    }

    fn __hash__(&self) -> u64 {
        self.id
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        format!(
            "<Item #{} {}>",
            self.id,
            self.type_name(py)
                .unwrap_or_else(|_| "that no longer exists".into())
        )
    }
}
