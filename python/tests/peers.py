"""What IfcOpenShell makes of the files that we write."""

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.validate
import numpy as np
import trimesh


def valid_ifc(path):
    """The file, which must satisfy its schema."""
    file, log = ifcopenshell.open(path), ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(file, log)
    assert log.statements == []
    return file


def mesh_of(product):
    """A product's triangles in world coordinates."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shape = ifcopenshell.geom.create_shape(settings, product)
    return trimesh.Trimesh(np.reshape(shape.geometry.verts, (-1, 3)), np.reshape(shape.geometry.faces, (-1, 3)))
