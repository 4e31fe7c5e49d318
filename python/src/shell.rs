//! The `Shell` class: making, describing, measuring and mending one. Its edits are in `edit.rs`.

use std::collections::{BTreeSet, HashMap};
use std::sync::OnceLock;

use brepsmith::Polygon;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyType};

use crate::arrays::{self, Any, Rows};
use crate::bodies::bodies;
use crate::elements::{Edge, Face, HalfEdge, Loop, Owner, Vertex, keys};
use crate::error::{Result, damaged};
use crate::options::{self, Names, not_negative};
use crate::pickle::{self, Numbering, Reduced};
use crate::plane::Plane;
use crate::pool::run;
use crate::query::SpatialIndex;
use crate::records::{self, record};

/// Polygon faces joined along their edges, as a half-edge structure. It holds any soup, valid or
/// not.
///
/// `Shell()` has no faces. Walk a shell from `faces`, `edges` or `vertices`, and pass those
/// elements to the methods that edit it. An element of another shell, or one that has been removed,
/// raises `InvalidKeyError`; an edit that is not possible raises `GeometryError` and changes
/// nothing.
#[pyclass(module = "brepsmith")]
pub struct Shell {
    pub inner: brepsmith::Shell,
    /// Rises when the shell is stitched anew, after which an old key could name some other element.
    pub generation: u64,
    numbering: OnceLock<Numbering>,
}

impl From<brepsmith::Shell> for Shell {
    fn from(inner: brepsmith::Shell) -> Self {
        Self {
            inner,
            generation: 0,
            numbering: OnceLock::new(),
        }
    }
}

impl Shell {
    pub fn numbering(&self) -> &Numbering {
        self.numbering.get_or_init(|| Numbering::of(&self.inner))
    }

    /// For an edit under which surviving elements keep their keys.
    pub fn edit(&mut self) -> &mut brepsmith::Shell {
        self.numbering.take();
        &mut self.inner
    }

    /// For an edit that voids all keys.
    fn restitch<T: Send>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(&mut brepsmith::Shell) -> T + Send,
    ) -> Result<T> {
        self.generation += 1;
        Ok(run(py, || work(self.edit()))?)
    }

    fn read<T: Send>(
        shell: &Bound<'_, Self>,
        work: impl FnOnce(&brepsmith::Shell) -> T + Send,
    ) -> Result<(Owner, T)> {
        let (owner, borrowed) = (Owner::of(shell)?, shell.try_borrow()?);
        let inner = &borrowed.inner;
        Ok((owner, run(shell.py(), || work(inner))?))
    }
}

/// What a Python function makes of each source. It is called before any face changes, so it may
/// fail.
pub fn new_sources(sources: BTreeSet<u64>, change: &Any<'_>) -> PyResult<HashMap<u64, u64>> {
    sources
        .into_iter()
        .map(|source| Ok((source, change.call1((source,))?.extract()?)))
        .collect()
}

fn polygon(value: &Any<'_>, class: &Any<'_>, index: usize) -> PyResult<Polygon> {
    let name = format!("polygons[{index}]");
    if !value.is_instance(class)? {
        return Ok(Polygon::new(arrays::points::<3>(value, &name)?));
    }
    let mut polygon = Polygon::new(arrays::points::<3>(&value.getattr("outline")?, &name)?);
    for hole in value.getattr("holes")?.try_iter()? {
        polygon = polygon.with_hole(arrays::points::<3>(&hole?, &name)?);
    }
    Ok(polygon.with_source(
        value
            .getattr("source")?
            .extract::<Option<u64>>()?
            .unwrap_or(index as u64),
    ))
}

#[pymethods]
impl Shell {
    #[new]
    fn new() -> Self {
        brepsmith::Shell::new().into()
    }

    /// Stitches faces that list indices, from 0, into an (n, 3) array of vertices.
    ///
    /// `faces` is an (m, 3) array of triangles, an (m, k) array, or lists of any lengths. Indices
    /// alone decide what is joined: call `weld` to join equal points too. Unused vertices are left
    /// out. A face's source is its index.
    #[staticmethod]
    fn from_arrays(py: Python<'_>, vertices: &Any<'_>, faces: &Any<'_>) -> Result<Self> {
        let points = arrays::points::<3>(vertices, "vertices")?;
        let (corners, sizes) = arrays::faces(faces, points.len())?;
        let mut rest = corners.as_slice();
        let faces = sizes
            .iter()
            .map(move |&size| rest.split_off(..size).unwrap_or_default().iter().copied());
        Ok(run(py, || brepsmith::Shell::from_indexed(points, faces))??.into())
    }

    /// Stitches polygons, making one vertex of points with equal coordinates.
    ///
    /// Each is an (n, 3) array of corners, counter-clockwise seen from the front, or a `Polygon`,
    /// which can have holes.
    #[staticmethod]
    fn from_polygons(py: Python<'_>, polygons: &Any<'_>) -> Result<Self> {
        let class = py.import("brepsmith")?.getattr("Polygon")?;
        let polygons = polygons
            .try_iter()?
            .enumerate()
            .map(|(index, value)| polygon(&value?, &class, index));
        let polygons = polygons.collect::<PyResult<Vec<_>>>()?;
        Ok(run(py, || brepsmith::Shell::from_polygons(polygons))??.into())
    }

    /// Its faces as polygons, with their sources.
    fn to_polygons<'py>(&self, py: Python<'py>) -> PyResult<Vec<Any<'py>>> {
        self.inner
            .faces()
            .map(|face| records::polygon(py, &face.to_polygon()))
            .collect()
    }

    /// Its faces as a `TriangleMesh`, which unpacks as `vertices, triangles`.
    ///
    /// The points are in the order of `vertices`. A watertight shell gives a watertight mesh.
    fn triangulate<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        records::mesh(py, &run(py, || self.inner.triangulate())?)
    }

    /// An equal shell, with elements of its own.
    fn copy(&self, py: Python<'_>) -> Self {
        py.detach(|| self.inner.clone()).into()
    }

    /// A new list of its vertices.
    #[getter]
    fn vertices(slf: &Bound<'_, Self>) -> Result<Vec<Vertex>> {
        Ok(Owner::of(slf)?.elements(slf.py(), keys!(slf.try_borrow()?.inner.vertices())))
    }

    /// A new list of its half-edges.
    #[getter]
    fn half_edges(slf: &Bound<'_, Self>) -> Result<Vec<HalfEdge>> {
        Ok(Owner::of(slf)?.elements(slf.py(), keys!(slf.try_borrow()?.inner.half_edges())))
    }

    /// A new list of its edges.
    #[getter]
    fn edges(slf: &Bound<'_, Self>) -> Result<Vec<Edge>> {
        Ok(Owner::of(slf)?.elements(slf.py(), keys!(slf.try_borrow()?.inner.edges())))
    }

    /// A new list of its loops.
    #[getter]
    fn loops(slf: &Bound<'_, Self>) -> Result<Vec<Loop>> {
        Ok(Owner::of(slf)?.elements(slf.py(), keys!(slf.try_borrow()?.inner.loops())))
    }

    /// A new list of its faces.
    #[getter]
    fn faces(slf: &Bound<'_, Self>) -> Result<Vec<Face>> {
        Ok(Owner::of(slf)?.elements(slf.py(), keys!(slf.try_borrow()?.inner.faces())))
    }

    /// The edge that joins two vertices, or None.
    fn edge_between(slf: &Bound<'_, Self>, a: &Vertex, b: &Vertex) -> Result<Option<Edge>> {
        let (a, b, owner) = (a.key_in(slf)?, b.key_in(slf)?, Owner::of(slf)?);
        Ok(slf
            .try_borrow()?
            .inner
            .edge_between(a, b)
            .map(|edge| owner.element(slf.py(), edge.key())))
    }

    /// The rims of its holes. Each boundary edge is in exactly one.
    #[getter]
    fn boundary_loops<'py>(slf: &Bound<'py, Self>) -> Result<Vec<Any<'py>>> {
        let py = slf.py();
        let (owner, rims) = Self::read(slf, |shell| {
            let rims = shell.boundary_loops().map(|rim| {
                let points: Vec<_> = rim.points().collect();
                (
                    keys!(rim.half_edges()),
                    keys!(rim.vertices()),
                    points,
                    rim.is_cycle(),
                    rim.length(),
                )
            });
            rims.collect::<Vec<_>>()
        })?;
        let mut records = Vec::new();
        for (half_edges, vertices, points, is_cycle, length) in rims {
            records.push(record!(
                py,
                BoundaryLoop {
                    half_edges: owner.elements(py, half_edges),
                    vertices: owner.elements(py, vertices),
                    points: arrays::rows(py, &points)?,
                    is_cycle: is_cycle,
                    length: length,
                }
            ));
        }
        Ok(records)
    }

    /// The groups of faces that are connected through edges.
    #[getter]
    fn components(slf: &Bound<'_, Self>) -> Result<Vec<Vec<Face>>> {
        let groups = |shell: &brepsmith::Shell| {
            shell
                .components()
                .into_iter()
                .map(|faces| keys!(faces))
                .collect()
        };
        let (owner, groups): (_, Vec<_>) = Self::read(slf, groups)?;
        Ok(groups
            .into_iter()
            .map(|faces| owner.elements(slf.py(), faces))
            .collect())
    }

    /// A new shell for each of its `components`.
    fn to_components(&self, py: Python<'_>) -> PyResult<Vec<Self>> {
        run(py, || {
            self.inner
                .clone()
                .into_components()
                .into_iter()
                .map(Self::from)
                .collect()
        })
    }

    /// The regular edges where the surface bends, either way, by more than `angle` radians.
    fn sharp_edges(slf: &Bound<'_, Self>, angle: f64) -> Result<Vec<Edge>> {
        let angle = not_negative(angle, "angle")?;
        let (owner, edges) = Self::read(slf, |shell| keys!(shell.sharp_edges(angle)))?;
        Ok(owner.elements(slf.py(), edges))
    }

    /// All its counts, found together in linear time.
    #[getter]
    fn topology<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        let counts = run(py, || self.inner.topology())?;
        Ok(record!(
            py,
            Topology {
                faces: counts.faces(),
                loops: counts.loops(),
                edges: counts.edges(),
                vertices: counts.vertices(),
                components: counts.components(),
                boundary_edges: counts.boundary_edges(),
                non_manifold_edges: counts.non_manifold_edges(),
                misoriented_edges: counts.misoriented_edges(),
                non_manifold_vertices: counts.non_manifold_vertices(),
                boundary_loops: counts.boundary_loops(),
                genus: counts.genus(),
                euler_characteristic: counts.euler_characteristic(),
            }
        ))
    }

    /// Its number of handles, whether closed or open; None unless it is manifold with no
    /// misoriented edge.
    #[getter]
    fn genus(&self, py: Python<'_>) -> PyResult<Option<usize>> {
        run(py, || self.inner.genus())
    }

    /// Whether no edge is used only once.
    #[getter]
    fn is_closed(&self, py: Python<'_>) -> PyResult<bool> {
        run(py, || self.inner.is_closed())
    }

    /// Whether no edge is used more than twice, and one fan of faces meets at each vertex.
    #[getter]
    fn is_manifold(&self, py: Python<'_>) -> PyResult<bool> {
        run(py, || self.inner.is_manifold())
    }

    /// Whether each edge is used once in each direction, so that it has a volume.
    #[getter]
    fn is_watertight(&self, py: Python<'_>) -> PyResult<bool> {
        run(py, || self.inner.is_watertight())
    }

    /// Whether some choice of face directions leaves no edge misoriented.
    #[getter]
    fn is_orientable(&self, py: Python<'_>) -> PyResult<bool> {
        run(py, || self.inner.is_orientable())
    }

    /// The summed area of its faces.
    #[getter]
    fn area(&self, py: Python<'_>) -> PyResult<f64> {
        run(py, || self.inner.area())
    }

    /// The volume that it encloses, negative if it faces inward; None unless it is watertight.
    #[getter]
    fn signed_volume(&self, py: Python<'_>) -> PyResult<Option<f64>> {
        run(py, || self.inner.signed_volume())
    }

    /// The least and the greatest corner of the box around it, as a (2, 3) array; None if it is
    /// empty.
    #[getter]
    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<Option<Rows<'py>>> {
        run(py, || self.inner.bounds())?
            .map(|bounds| arrays::corners(py, bounds))
            .transpose()
    }

    /// Its section by a plane. A face in the plane is part of it; a mere edge or vertex is not.
    fn section<'py>(&self, py: Python<'py>, plane: &Plane) -> PyResult<Any<'py>> {
        records::section(py, &run(py, || self.inner.section(&plane.0))?)
    }

    /// Its sections at these heights above a plane, in one pass over the faces.
    fn slices<'py>(
        &self,
        py: Python<'py>,
        plane: &Plane,
        heights: &Any<'py>,
    ) -> PyResult<Vec<Any<'py>>> {
        let heights = arrays::numbers(heights, "heights", &[None])?;
        run(py, || self.inner.slices(&plane.0, &heights))?
            .iter()
            .map(|cut| records::section(py, cut))
            .collect()
    }

    /// Builds an index to ask about points, rays and clashes.
    fn spatial_index(slf: &Bound<'_, Self>) -> Result<SpatialIndex> {
        let (owner, inner) = Self::read(slf, brepsmith::Shell::spatial_index)?;
        Ok(SpatialIndex {
            inner,
            owners: vec![owner],
        })
    }

    /// The distance within which two of its points are one, for `check`, repairs and booleans
    /// alike.
    ///
    /// It is 1e-8 of the diagonal of its box. What a builder or a boolean made keeps the tolerance
    /// that it was made at, and a shell from a file has the file's precision; a transform scales
    /// those.
    #[getter]
    fn tolerance(&self, py: Python<'_>) -> PyResult<f64> {
        run(py, || self.inner.tolerance())
    }

    /// States its `tolerance`, as for points that were rounded. Nothing moves, and it stays at
    /// least 1e-9 of its size.
    fn set_tolerance(&mut self, tolerance: f64) -> Result<()> {
        Ok(self.inner.set_tolerance(tolerance)?)
    }

    /// Everything that is wrong with it, worst rule first, with the elements at fault.
    ///
    /// `closure` is what it is meant to be: "closed", "open", or "unstated", for which neither a
    /// hole nor the lack of one is a fault. `tolerance` is how near is too near, by default its
    /// own. `ignore` names `RULES` to leave out, and `min_size` leaves out smaller findings.
    #[pyo3(signature = (*, closure="closed", tolerance=None, ignore=None, min_size=0.0))]
    fn check<'py>(
        slf: &Bound<'py, Self>,
        closure: &str,
        tolerance: Option<f64>,
        ignore: Option<Names>,
        min_size: f64,
    ) -> Result<Vec<Any<'py>>> {
        let (closure, options) = (
            options::closure(closure)?,
            options::checking(tolerance, ignore, min_size, None)?,
        );
        let (owner, findings) = Self::read(slf, |shell| shell.check(closure, &options))?;
        Ok(records::findings(slf.py(), &findings, &[owner])?)
    }

    /// Makes solids of a shell that is meant to be closed, by all the repair steps. The shell
    /// itself is not changed.
    ///
    /// The result is checked: if it would be no better, it holds the shell as it was. The options
    /// are those of `Model.repair`.
    #[pyo3(signature = (*, tolerance=None, max_gap=1e-4, close_sheets=false, max_crossings=None))]
    fn repair<'py>(
        &self,
        py: Python<'py>,
        tolerance: Option<f64>,
        max_gap: f64,
        close_sheets: bool,
        max_crossings: Option<usize>,
    ) -> Result<Any<'py>> {
        let options = options::repairing(tolerance, max_gap, close_sheets, max_crossings)?;
        let repaired = run(py, || self.inner.repair(&options))?;
        Ok(record!(
            py,
            Repaired {
                solids: bodies(py, repaired.solids().to_vec())?,
                rest: repaired
                    .rest()
                    .iter()
                    .cloned()
                    .map(Self::from)
                    .collect::<Vec<_>>(),
                actions: repaired
                    .actions()
                    .iter()
                    .map(|(step, count)| (step.name(), count))
                    .into_py_dict(py)?,
                remaining: records::findings(py, repaired.remaining(), &[])?,
                moved: repaired.moved(),
                area_added: repaired.area_added(),
                area_removed: repaired.area_removed(),
                reached_limit: repaired.reached_limit(),
            }
        ))
    }

    /// Runs one of `ALL_REPAIR_STEPS` on the shell, without checking the result, and returns how
    /// much it changed.
    ///
    /// Elements that were taken before no longer exist; faces keep their sources. The options are
    /// those of `Model.repair`.
    #[pyo3(signature = (step, *, tolerance=None, max_gap=1e-4, close_sheets=false, max_crossings=None))]
    fn apply_repair(
        &mut self,
        py: Python<'_>,
        step: &str,
        tolerance: Option<f64>,
        max_gap: f64,
        close_sheets: bool,
        max_crossings: Option<usize>,
    ) -> Result<usize> {
        let (step, options) = (
            options::step(step)?,
            options::repairing(tolerance, max_gap, close_sheets, max_crossings)?,
        );
        self.restitch(py, |shell| shell.apply_repair(step, &options))
    }

    /// Merges vertices that are at most `tolerance` apart, and returns how many fewer there are.
    ///
    /// Elements that were taken before no longer exist.
    #[pyo3(signature = (*, tolerance=0.0))]
    fn weld(&mut self, py: Python<'_>, tolerance: f64) -> Result<usize> {
        let tolerance = not_negative(tolerance, "tolerance")?;
        self.restitch(py, |shell| shell.weld(tolerance))
    }

    /// Merges neighbouring faces into polygons that are planar within `tolerance`. Returns how many
    /// fewer there are.
    ///
    /// Elements that were taken before no longer exist. A merged face has the source of its largest
    /// piece.
    #[pyo3(signature = (*, tolerance=1e-5))]
    fn merge_coplanar_faces(&mut self, py: Python<'_>, tolerance: f64) -> Result<usize> {
        let tolerance = not_negative(tolerance, "tolerance")?;
        self.restitch(py, |shell| shell.merge_coplanar_faces(tolerance))
    }

    /// Turns every face over.
    fn reverse(&mut self, py: Python<'_>) -> PyResult<()> {
        run(py, || self.edit().reverse())
    }

    /// Moves every vertex by a (4, 4) matrix. Under a mirror the faces are turned over, so that
    /// outward stays outward.
    fn transform(&mut self, py: Python<'_>, matrix: &Any<'_>) -> Result<()> {
        let transform = arrays::transform(matrix, "matrix")?;
        Ok(run(py, || self.edit().transform(&transform))??)
    }

    /// Gives each face the source that the function `change` makes of its present one.
    fn map_sources(slf: &Bound<'_, Self>, change: &Any<'_>) -> Result<()> {
        let old = slf
            .try_borrow()?
            .inner
            .faces()
            .map(|face| face.source())
            .collect();
        let new = new_sources(old, change)?;
        slf.try_borrow_mut()?
            .edit()
            .map_sources(|source| new.get(&source).copied().unwrap_or(source));
        Ok(())
    }

    fn __repr__(&self) -> String {
        let shell = &self.inner;
        format!(
            "<Shell faces={} edges={} vertices={}>",
            shell.faces().len(),
            shell.edges().len(),
            shell.vertices().len()
        )
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py>> {
        pickle::reduce::<Self>(
            py,
            py.detach(|| (pickle::encode(&self.inner), self.inner.tolerance())),
        )
    }

    #[classmethod]
    fn _restore(class: &Bound<'_, PyType>, version: u32, state: Any<'_>) -> Result<Self> {
        // The first release stored the bytes alone.
        let (bytes, tolerance): (Bound<'_, PyBytes>, Option<f64>) =
            match state.is_instance_of::<PyBytes>() {
                true => (pickle::state(version, &state)?, None),
                false => pickle::state(version, &state)?,
            };
        let bytes = bytes.as_bytes();
        let restore = || {
            let mut shell = pickle::decode(bytes)?;
            tolerance
                .map_or(Ok(()), |tolerance| shell.set_tolerance(tolerance))
                .ok()
                .map(|()| shell)
        };
        Ok(class
            .py()
            .detach(restore)
            .ok_or_else(|| damaged("the pickled shell is damaged"))?
            .into())
    }
}
