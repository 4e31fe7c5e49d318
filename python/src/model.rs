//! Files: opening, checking, repairing and writing them.

use std::path::PathBuf;
use std::sync::{PoisonError, RwLock};

use brepsmith::{SurfaceModel, WriteOptions};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::arrays::Any;
use crate::error::{Failure, Result, invalid_key, unreadable};
use crate::item::Item;
use crate::options::{self, Names, Resolution};
use crate::pool::{self, run};
use crate::records;
use crate::scene::Scene;
use crate::shell::Shell;
use crate::solid::Solid;

/// Reads IFC, ifcXML, ifcZIP, STEP, STL, OBJ, PLY, OFF, 3MF, GLB or glTF into a `Model`. The
/// content decides which, not the name.
///
/// `unit` is that of a mesh file: "m", "cm", "mm", "ft" or "in". `encoding` is that of names which
/// are not UTF-8, such as "shift_jis"; by default it is guessed. `groups` makes each group of an
/// OBJ file an object of its own. The other options raise or lower the limits beyond which a file
/// is refused.
///
/// Only a file that is unusable as a whole raises an error. Damage to a part shows in `diagnostics`
/// and in the reports.
#[pyfunction]
#[pyo3(signature = (
    path, *, unit="m", encoding=None, groups=false,
    max_depth=None, max_instances=None, max_triangles=None, max_unzipped_bytes=None
))]
pub fn open(
    py: Python<'_>,
    path: PathBuf,
    unit: &str,
    encoding: Option<String>,
    groups: bool,
    max_depth: Option<usize>,
    max_instances: Option<u64>,
    max_triangles: Option<u64>,
    max_unzipped_bytes: Option<u64>,
) -> Result<Model> {
    let options = options::reading(
        unit,
        encoding,
        groups,
        max_depth,
        max_instances,
        max_triangles,
        max_unzipped_bytes,
    )?;
    Ok(run(py, || brepsmith::Model::open_with(path, &options))?
        .map_err(unreadable)?
        .into())
}

/// Writes a shell, a solid or an iterable of those as one product, in the format of the path's
/// extension.
///
/// In IFC, each closed body is an IfcFacetedBrep with the same faces, and the rest an
/// IfcShellBasedSurfaceModel. The options are those of `Model.convert`.
#[pyfunction]
#[pyo3(signature = (
    path, geometry, *, unit=None, ascii=false, schema="IFC4", ifc_unit="m", name=None, product_type=None,
    edges=false, compress=false, centre=false
))]
pub fn write<'py>(
    py: Python<'py>,
    path: PathBuf,
    geometry: &Any<'py>,
    unit: Option<&str>,
    ascii: bool,
    schema: &str,
    ifc_unit: &str,
    name: Option<String>,
    product_type: Option<String>,
    edges: bool,
    compress: bool,
    centre: bool,
) -> Result<Any<'py>> {
    let mut options = writing(unit, ascii, schema, ifc_unit, name, product_type)?;
    (options.edges, options.compress, options.centre) = (edges, compress, centre);
    // 3MF and STEP keep a solid's voids with it, and apart from the next solid.
    let bodies = Vec::from_iter(shells_of(geometry)?.into_iter().map(SurfaceModel::new));
    records::written(
        py,
        &run(py, || brepsmith::write_with(path, &bodies, &options))??,
    )
}

fn writing(
    unit: Option<&str>,
    ascii: bool,
    schema: &str,
    ifc_unit: &str,
    name: Option<String>,
    product_type: Option<String>,
) -> Result<WriteOptions> {
    let mut options = WriteOptions::default();
    (options.ascii, options.schema, options.ifc_unit) = (ascii, schema.parse()?, ifc_unit.parse()?);
    (options.name, options.product_type) = (name, product_type);
    options.unit = unit.map(str::parse).transpose()?;
    Ok(options)
}

/// Copies of the shells of a shell, a solid, or an iterable of those, with a list for each.
pub fn shells_of(geometry: &Any<'_>) -> Result<Vec<Vec<brepsmith::Shell>>> {
    let is_single = geometry.is_instance_of::<Shell>() || geometry.is_instance_of::<Solid>();
    let parts = if is_single {
        vec![geometry.clone()]
    } else {
        geometry.try_iter()?.collect::<PyResult<_>>()?
    };
    let mut shells = Vec::new();
    for part in parts {
        if let Ok(shell) = part.cast::<Shell>() {
            shells.push(vec![shell.try_borrow()?.inner.clone()]);
        } else if let Ok(solid) = part.cast::<Solid>() {
            shells.push(solid.try_borrow()?.0.shells().cloned().collect());
        } else {
            return Err(PyTypeError::new_err(format!(
                "expected a Shell or a Solid, not {}",
                part.get_type().name()?
            ))
            .into());
        }
    }
    Ok(shells)
}

/// An IFC, STEP or mesh file in memory, to check, repair, mesh and save. `brepsmith.open` reads
/// one.
///
/// Threads may share a model. It does not pickle: send its path to other processes.
#[pyclass(module = "brepsmith", frozen)]
pub struct Model {
    inner: RwLock<brepsmith::Model>,
    path: PathBuf,
    is_ifc: bool,
    is_step: bool,
}

impl From<brepsmith::Model> for Model {
    fn from(model: brepsmith::Model) -> Self {
        Self {
            path: model.path().to_owned(),
            is_ifc: model.is_ifc(),
            is_step: model.is_step(),
            inner: RwLock::new(model),
        }
    }
}

// The lock is taken outside the pool. A worker that held it could steal a job that waits for it.
impl Model {
    pub fn read<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&brepsmith::Model) -> T + Send,
    ) -> PyResult<T> {
        let pool = pool::current(py)?;
        Ok(py.detach(|| {
            let model = &*self.inner.read().unwrap_or_else(PoisonError::into_inner);
            pool.install(|| work(model))
        }))
    }

    pub fn change<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut brepsmith::Model) -> T + Send,
    ) -> PyResult<T> {
        let pool = pool::current(py)?;
        Ok(py.detach(|| {
            let model = &mut *self.inner.write().unwrap_or_else(PoisonError::into_inner);
            pool.install(|| work(model))
        }))
    }

    pub fn no_item(&self, id: u64) -> Failure {
        invalid_key(format!("{}: there is no item #{id}", self.path.display()))
    }
}

#[pymethods]
impl Model {
    /// Reads a file's content. `name` stands for its path in reports. The options are those of
    /// `brepsmith.open`.
    #[staticmethod]
    #[pyo3(signature = (
        name, data, *,
        unit="m", encoding=None, groups=false,
        max_depth=None, max_instances=None, max_triangles=None, max_unzipped_bytes=None
    ))]
    fn from_bytes(
        py: Python<'_>,
        name: PathBuf,
        data: PyBackedBytes,
        unit: &str,
        encoding: Option<String>,
        groups: bool,
        max_depth: Option<usize>,
        max_instances: Option<u64>,
        max_triangles: Option<u64>,
        max_unzipped_bytes: Option<u64>,
    ) -> Result<Self> {
        let options = options::reading(
            unit,
            encoding,
            groups,
            max_depth,
            max_instances,
            max_triangles,
            max_unzipped_bytes,
        )?;
        Ok(run(py, || brepsmith::Model::from_bytes(name, &*data, &options))??.into())
    }

    /// The path that it was read from.
    #[getter]
    fn path(&self) -> &PathBuf {
        &self.path
    }

    /// Whether it was read from IFC, rather than from STEP or a mesh format.
    #[getter]
    fn is_ifc(&self) -> bool {
        self.is_ifc
    }

    /// Whether it was read from STEP.
    #[getter]
    fn is_step(&self) -> bool {
        self.is_step
    }

    /// What is wrong with the file as a whole, such as a truncation or a malformed record. Reports
    /// repeat these.
    #[getter]
    fn diagnostics<'py>(&self, py: Python<'py>) -> Result<Any<'py>> {
        records::reports(
            py,
            "Diagnostic",
            &self.read(py, brepsmith::Model::diagnostics)?,
        )
    }

    /// A new list of every item that is made of faces, whether or not a product uses it, in the
    /// order of ids.
    #[getter]
    fn items(slf: &Bound<'_, Self>) -> PyResult<Vec<Item>> {
        let ids: Vec<u64> = slf.get().read(slf.py(), |model| {
            model.items().map(|item| item.id()).collect()
        })?;
        Ok(ids
            .into_iter()
            .map(|id| Item {
                model: slf.clone().unbind(),
                id,
            })
            .collect())
    }

    /// The item with an id. Raises `InvalidKeyError` if there is none.
    fn item(slf: &Bound<'_, Self>, id: u64) -> Result<Item> {
        let item = Item {
            model: slf.clone().unbind(),
            id,
        };
        item.read(slf.py(), |_| ()).map(|()| item)
    }

    /// The topology and findings of every item, as it is written.
    ///
    /// `tolerance` is how near is too near, in metres; by default the precision that the file
    /// states. `ignore` names `RULES` to leave out, and `min_size` leaves out findings with a
    /// smaller gap or depth, or a smaller area than its square. To tell what is `mendable`, faulty
    /// items of up to `max_trial_faces` faces (50,000) are repaired on trial.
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
        records::report(
            py,
            "CheckReport",
            self.read(py, |model| model.check(&options))?,
        )
    }

    /// Mends every item that has an error, in memory; `save` writes the result. What cannot be
    /// improved stays as it is.
    ///
    /// `tolerance` is as for `check`, and `max_gap` the widest crack to weld, in metres.
    /// `close_sheets` closes a sheet that claims to be closed, however large the new surface,
    /// instead of marking it open. `sew` joins the open shells of each representation. `promote`
    /// makes solids of surface models that are closed. An item in which more than `max_crossings`
    /// pairs of triangles cross (100,000) stays as it is.
    #[pyo3(signature = (*, tolerance=None, max_gap=1e-4, close_sheets=false, sew=false, promote=false, max_crossings=None))]
    fn repair<'py>(
        &self,
        py: Python<'py>,
        tolerance: Option<f64>,
        max_gap: f64,
        close_sheets: bool,
        sew: bool,
        promote: bool,
        max_crossings: Option<usize>,
    ) -> Result<Any<'py>> {
        let mut options = options::repairing(tolerance, max_gap, close_sheets, max_crossings)?;
        (options.sew, options.promote) = (sew, promote);
        records::report(
            py,
            "RepairReport",
            self.change(py, |model| model.repair(&options))??,
        )
    }

    /// Repairs and saves the model, and then checks the file, so that the report is about what was
    /// written. The options are those of `repair`.
    #[pyo3(signature = (
        path, *, tolerance=None, max_gap=1e-4, close_sheets=false, sew=false, promote=false, max_crossings=None
    ))]
    fn repair_to<'py>(
        &self,
        py: Python<'py>,
        path: PathBuf,
        tolerance: Option<f64>,
        max_gap: f64,
        close_sheets: bool,
        sew: bool,
        promote: bool,
        max_crossings: Option<usize>,
    ) -> Result<Any<'py>> {
        let mut options = options::repairing(tolerance, max_gap, close_sheets, max_crossings)?;
        (options.sew, options.promote) = (sew, promote);
        records::report(
            py,
            "RepairReport",
            self.change(py, |model| model.repair_to(path, &options))??,
        )
    }

    /// Meshes the products, with their openings cut. One that fails is named in the scene's
    /// `diagnostics`.
    ///
    /// `types` and `exclude_types` choose by type, such as "IfcWall", with subtypes; `guids` by
    /// GlobalId, with parts and with the contents of a storey or building; `storeys` by name or
    /// GlobalId. `include_hidden` adds openings, spaces, zones and virtual elements.
    /// `ignore_openings` leaves hosts whole. `type_colours` colours what has no colour by its type.
    #[pyo3(signature = (
        *, types=None, exclude_types=None, guids=None, storeys=None,
        include_hidden=false, ignore_openings=false, type_colours=false, resolution=None
    ))]
    fn scene(
        &self,
        py: Python<'_>,
        types: Option<Names>,
        exclude_types: Option<Names>,
        guids: Option<Names>,
        storeys: Option<Names>,
        include_hidden: bool,
        ignore_openings: bool,
        type_colours: bool,
        resolution: Option<Resolution>,
    ) -> Result<Scene> {
        let options = options::meshing(
            types,
            exclude_types,
            guids,
            storeys,
            include_hidden,
            ignore_openings,
            type_colours,
            resolution,
        )?;
        Ok(Scene(self.read(py, |model| model.scene(&options))??))
    }

    /// Writes the model as it now is, in the format of the path's extension. A failure leaves an
    /// older file untouched.
    ///
    /// IFC to IFC keeps every byte that no repair or edit changed, and a mesh to a mesh keeps its
    /// unit. Anything else is `convert` with the default options.
    fn save<'py>(&self, py: Python<'py>, path: PathBuf) -> Result<Any<'py>> {
        records::written(py, &self.read(py, |model| model.save(path))??)
    }

    /// Writes the products' geometry as .glb, .gltf, .obj, .stl, .ply, .off, .3mf, .step, .stp,
    /// .ifc or .ifczip.
    ///
    /// `unit` is that of STL, OBJ, PLY, OFF, 3MF and STEP: "m", "cm", "mm", "ft" or "in". By
    /// default it is metres, and millimetres in 3MF and STEP. `simplify` takes out vertices as
    /// `Solid.simplified` does, within that many metres.
    ///
    /// From IFC to IFC, each body becomes IfcFacetedBrep solids with its openings cut. The first
    /// options are those of `scene`. `ascii` writes STL and PLY as text. A new IFC file, made from
    /// a mesh, gets the `schema` ("IFC2X3", "IFC4" or "IFC4X3"), the length unit `ifc_unit`, and a
    /// product with this `name` and `product_type`.
    ///
    /// In glTF, `tree` nests the nodes as the model does, `properties` puts property and quantity
    /// sets into their extras in SI units, `edges` adds creases and boundaries as lines, `merge`
    /// makes one primitive of each material, and `compress` uses meshopt, which moves no point by
    /// more than 0.25 mm. In any mesh format, `map_conversion` applies the IfcMapConversion,
    /// `centre` brings the middle of the box in plan to x = y = 0, and `split` writes a file for
    /// each "storey" or "product". The report has the `offset` and the `files`.
    #[pyo3(signature = (
        path, *, types=None, exclude_types=None, guids=None, storeys=None,
        include_hidden=false, ignore_openings=false, type_colours=false, resolution=None,
        simplify=None, unit=None, ascii=false, schema="IFC4", ifc_unit="m", name=None, product_type=None,
        tree=false, properties=false, edges=false, merge=false, compress=false,
        map_conversion=false, centre=false, split=None
    ))]
    fn convert<'py>(
        &self,
        py: Python<'py>,
        path: PathBuf,
        types: Option<Names>,
        exclude_types: Option<Names>,
        guids: Option<Names>,
        storeys: Option<Names>,
        include_hidden: bool,
        ignore_openings: bool,
        type_colours: bool,
        resolution: Option<Resolution>,
        simplify: Option<f64>,
        unit: Option<&str>,
        ascii: bool,
        schema: &str,
        ifc_unit: &str,
        name: Option<String>,
        product_type: Option<String>,
        tree: bool,
        properties: bool,
        edges: bool,
        merge: bool,
        compress: bool,
        map_conversion: bool,
        centre: bool,
        split: Option<&str>,
    ) -> Result<Any<'py>> {
        let mut options = writing(unit, ascii, schema, ifc_unit, name, product_type)?;
        (options.tree, options.properties) = (tree, properties);
        (options.edges, options.merge, options.compress) = (edges, merge, compress);
        (options.map_conversion, options.centre) = (map_conversion, centre);
        options.split = split.map(str::parse).transpose()?;
        options.mesh = options::meshing(
            types,
            exclude_types,
            guids,
            storeys,
            include_hidden,
            ignore_openings,
            type_colours,
            resolution,
        )?;
        options.mesh.simplify = simplify;
        records::written(py, &self.read(py, |model| model.convert(path, &options))??)
    }

    fn __repr__(&self) -> String {
        format!("<Model {:?}>", self.path)
    }
}
