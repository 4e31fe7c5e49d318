"""Does one peer's job on a file, with its default settings, and says what came of it: MODULE FILE.

The IFC engines mesh every product on all cores, and write nothing. MeshLab does the checks that it has of ours.
"""

import importlib
import os
import sys
from types import ModuleType


def ifc_lite(module: ModuleType, path: str) -> str:
    # Not pathlib, whose import would add a sixth to the peer's time on a small file.
    with open(path, "rb") as source:
        products = module.geometry_data_buffers(source.read())["elements"]
    # An index takes four bytes.
    return f"{sum(len(product['faces']) for product in products.values()) // 12} triangles"


def ifc_open_shell(module: ModuleType, path: str) -> str:
    geometry, model = importlib.import_module("ifcopenshell.geom"), module.open(path)
    hidden = ["IfcOpeningElement", "IfcSpace"]
    shapes = geometry.iterate(geometry.settings(), model, os.cpu_count(), exclude=hidden)
    return f"{sum(len(shape.geometry.faces_buffer) for shape in shapes) // 12} triangles"


def mesh_lab(module: ModuleType, path: str) -> str:
    session = module.MeshSet()
    session.load_new_mesh(path)
    genus = session.get_topological_measures()["genus"]
    session.get_geometric_measures()
    session.compute_selection_by_self_intersections_per_face()
    return f"genus {genus}, {session.current_mesh().selected_face_number()} crossing faces"


if __name__ == "__main__":
    name, file = sys.argv[1:]
    job = {"ifclite_geom": ifc_lite, "ifcopenshell": ifc_open_shell, "pymeshlab": mesh_lab}[name]
    print(job(importlib.import_module(name), file))
