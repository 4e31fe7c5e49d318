"""Through trimesh and IfcOpenShell, and back."""

import ifcopenshell.api.context
import ifcopenshell.api.geometry
import ifcopenshell.api.project
import ifcopenshell.api.root
import ifcopenshell.api.unit
import numpy as np
import pytest
import trimesh
from peers import mesh_of, valid_ifc
from pytest import approx
from shapes import GUID, frame

import brepsmith
from brepsmith import Model, Shell, Solid


def test_trimesh_arrays_come_back_unchanged_and_measure_the_same():
    torus = trimesh.creation.torus(2, 0.5).apply_transform(trimesh.transformations.rotation_matrix(1, (1, 2, 3)))
    shell = Shell.from_arrays(torus.vertices, torus.faces)
    vertices, triangles = shell.triangulate()
    assert np.array_equal(vertices, torus.vertices) and np.array_equal(triangles, torus.faces)
    assert (shell.genus, shell.area, shell.signed_volume) == approx((1, torus.area, torus.volume))
    assert Solid(shell).mass_properties.inertia == approx(torus.moment_inertia)


def test_a_damaged_trimesh_comes_back_as_a_volume():
    ball = trimesh.creation.icosphere(2)
    faces = ball.faces[1:].copy()
    faces[::7] = faces[::7, ::-1]
    [solid] = Shell.from_arrays(ball.vertices, faces).repair().solids
    mended = trimesh.Trimesh(*solid.triangulate(), process=False)
    assert mended.is_volume and mended.volume == approx(ball.volume)


@pytest.mark.parametrize("suffix", ["stl", "obj", "ply", "off", "glb"])
def test_mesh_files_pass_both_ways(tmp_path, suffix):
    ours, theirs = tmp_path / f"ours.{suffix}", tmp_path / f"theirs.{suffix}"
    assert brepsmith.write(ours, frame()).triangles == 32
    [mesh] = trimesh.load_scene(ours).geometry.values()
    mesh.merge_vertices(merge_norm=True)
    assert mesh.is_volume and mesh.volume == approx(12)
    mesh.export(theirs)
    [shell] = brepsmith.open(theirs).items[0].shells
    assert (shell.genus, shell.signed_volume) == approx((1, 12))


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
def test_ifcopenshell_reads_a_built_solid(tmp_path, schema):
    brepsmith.write(tmp_path / "a.ifc", frame(), schema=schema, ifc_unit="mm", name="Röhre's", product_type="IfcSlab")
    file = valid_ifc(tmp_path / "a.ifc")
    [slab] = file.by_type("IfcSlab")
    assert (file.schema, slab.Name) == (schema, "Röhre's") and mesh_of(slab).volume == approx(12)


def test_ifcopenshell_reads_a_repaired_file(holed, tmp_path):
    model = brepsmith.open(holed)
    model.repair()
    model.save(tmp_path / "mended.ifc")
    file = valid_ifc(tmp_path / "mended.ifc")
    assert mesh_of(file.by_guid(GUID)).is_volume and len(file.by_id(model.items[0].id).Outer.CfsFaces) == 6


def test_a_wall_from_ifcopenshell_is_meshed_as_it_meshes_it():
    api = ifcopenshell.api
    file = api.project.create_file()
    api.root.create_entity(file, ifc_class="IfcProject")
    api.unit.assign_unit(file)
    parent = api.context.add_context(file, "Model")
    body = api.context.add_context(file, "Model", "Body", "MODEL_VIEW", parent=parent)
    wall = api.root.create_entity(file, ifc_class="IfcWall")
    shape = api.geometry.add_wall_representation(file, body, length=5, height=3, thickness=0.2)
    api.geometry.assign_representation(file, wall, shape)
    api.geometry.edit_object_placement(file, wall, trimesh.transformations.rotation_matrix(1, (0, 0, 1), (4, 5, 6)))

    [product] = Model.from_bytes("wall.ifc", file.to_string().encode()).scene().products
    assert (product.id, product.guid) == (wall.id(), wall.GlobalId) and product.volume == approx(3)
    assert trimesh.Trimesh(*product.mesh).bounds == approx(mesh_of(wall).bounds)
