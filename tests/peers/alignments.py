"""Compares brepsmith with IfcOpenShell on curved, graded and canted alignments that IfcOpenShell lays out.

    python tests/peers/alignments.py target/debug/brepsmith

It needs ifcopenshell, numpy, trimesh and rtree. It prints the largest differences for each kind of transition, and
exits with 1 if one is beyond its bar. Where IfcOpenShell 0.9 departs from the standard, less is compared:

- It leaves the cant out of a linear placement's axes, turns the frame sideways by the slope of a cant's lift, and gives
  an offset curve the tangent of the curve under it. On those curves only points are compared.
- It mirrors the profile of a fixed reference sweep along an alignment, so that profile is symmetric.
- Its solids are not watertight, so the surfaces are compared and not the volumes.
"""

import contextlib
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import ifcopenshell
import ifcopenshell.api.alignment as layouts
import ifcopenshell.api.context
import ifcopenshell.api.unit
import ifcopenshell.geom
import numpy as np
import trimesh

# Each kind of transition in plan, with the cant that goes with it.
TRANSITIONS = {
    "CLOTHOID": "LINEARTRANSITION",
    "CUBIC": "LINEARTRANSITION",
    "HELMERTCURVE": "HELMERTCURVE",
    "BLOSSCURVE": "BLOSSCURVE",
    "COSINECURVE": "COSINECURVE",
    "SINECURVE": "SINECURVE",
    "VIENNESEBEND": "VIENNESEBEND",
}
# The length of each stretch, and its radius and cant at its start and its end. A radius of 0 is straight.
PLAN = [
    (60, 0, 0, 0.0, 0.0),
    (80, 0, 300, 0.0, 0.12),
    (90, 300, 300, 0.12, 0.12),
    (80, 300, 0, 0.12, 0.0),
    (40, 0, 0, 0.0, 0.0),
    (70, 0, -250, 0.0, -0.15),
    (100, -250, -250, -0.15, -0.15),
]
# The length of each grade, with its gradients.
GRADES = [
    ("CONSTANTGRADIENT", 90, 0.04, 0.04),
    ("PARABOLICARC", 120, 0.04, -0.03),
    ("CONSTANTGRADIENT", 70, -0.03, -0.03),
    ("CIRCULARARC", 140, -0.03, 0.05),
    ("CONSTANTGRADIENT", 100, 0.05, 0.05),
]
LENGTH = sum(stretch[0] for stretch in PLAN)
# In metres. Our sides may be the chord tolerance from the true surface for its bend, and as much for its twist.
BARS = {"placements": 1e-5, "origins": 1e-5, "corners": 1e-3, "sides": 1e-2}


class Model:
    def __init__(self, transition):
        self.file = file = ifcopenshell.file(schema="IFC4X3_ADD2")
        file.createIfcProject(ifcopenshell.guid.new(), Name=transition)
        units = [ifcopenshell.api.unit.add_si_unit(file, kind) for kind in ("LENGTHUNIT", "PLANEANGLEUNIT")]
        ifcopenshell.api.unit.assign_unit(file, units)
        self.context = ifcopenshell.api.context.add_context(file, "Model")
        self.alignment = layouts.create(file, "Line", include_vertical=True, include_cant=True)
        self.lay_cant(TRANSITIONS[transition])
        self.lay_plan(transition)
        self.lay_grades()
        self.canted = layouts.get_curve(self.alignment)
        self.graded = self.canted.BaseCurve

    def lay_cant(self, transition):
        layout, station = layouts.get_cant_layout(self.alignment), 0.0
        layout.RailHeadDistance = 1.5
        for length, _, _, start, end in PLAN:
            # The outer rail rises, and the inner one stays.
            rails = [max(-start, 0.0), max(-end, 0.0), max(start, 0.0), max(end, 0.0)]
            kind = "CONSTANTCANT" if start == end else transition
            segment = self.file.createIfcAlignmentCantSegment(None, None, station, float(length), *rails, kind)
            layouts.create_layout_segment(self.file, layout, segment)
            station += length

    def lay_plan(self, transition):
        layout, at, heading = layouts.get_horizontal_layout(self.alignment), (1000.0, 2000.0), 0.7
        for length, start, end, _, _ in PLAN:
            kind = transition if start != end else "CIRCULARARC" if start else "LINE"
            point = self.file.createIfcCartesianPoint(at)
            sizes = [float(start), float(end), float(length)]
            segment = self.file.createIfcAlignmentHorizontalSegment(None, None, point, heading, *sizes, 1.8, kind)
            frame = layouts.create_layout_segment(self.file, layout, segment)
            at, heading = (float(frame[0, 3]), float(frame[1, 3])), math.atan2(frame[1, 0], frame[0, 0])

    def lay_grades(self):
        layout, station, height = layouts.get_vertical_layout(self.alignment), 0.0, 50.0
        for kind, length, start, end in GRADES:
            sizes = [station, float(length), height, start, end]
            segment = self.file.createIfcAlignmentVerticalSegment(None, None, *sizes, None, kind)
            frame = layouts.create_layout_segment(self.file, layout, segment)
            station, height = station + length, float(frame[1, 3])

    def point(self, curve, station, left=None, up=None, forward=None):
        distance = self.file.createIfcLengthMeasure(float(station))
        return self.file.createIfcPointByDistanceExpression(distance, left, up, forward, curve)

    def position(self, *place, axis=None):
        return self.file.createIfcAxis2PlacementLinear(self.point(*place), axis and self.file.createIfcDirection(axis))

    def outline(self, corners):
        points = [self.file.createIfcCartesianPoint(tuple(map(float, corner))) for corner in corners]
        return self.file.createIfcArbitraryClosedProfileDef(
            "AREA", None, self.file.createIfcPolyline(points + points[:1])
        )

    def add(self, name, item, placement=None):
        file = self.file
        shape = file.createIfcProductDefinitionShape(
            None, None, [file.createIfcShapeRepresentation(self.context, "Body", "SolidModel", [item])]
        )
        guid = ifcopenshell.guid.new()
        file.createIfcBuildingElementProxy(guid, Name=name, ObjectPlacement=placement, Representation=shape)

    def add_markers(self):
        file, random = self.file, np.random.default_rng(0)
        corners = file.createIfcCartesianPointList3D(
            [(0.0, 0.0, 0.0), (1.0, 0.0, 0.0), (0.0, 2.0, 0.0), (0.0, 0.0, 3.0)]
        )
        marker = file.createIfcTriangulatedFaceSet(corners, CoordIndex=[(1, 3, 2), (1, 2, 4), (2, 3, 4), (3, 1, 4)])
        offsets = [self.point(self.graded, 0, 3.0, 0.5), self.point(self.graded, LENGTH, 3.0, 0.5)]
        curves = {
            "plan": self.graded.BaseCurve,
            "graded": self.graded,
            "canted": self.canted,
            "offset": file.createIfcOffsetCurveByDistances(self.graded, offsets),
        }
        for name, curve in curves.items():
            for index, station in enumerate(random.uniform(0, LENGTH, 40)):
                axis = (0.0, 0.0, 1.0) if index % 4 == 0 else None
                kind, shifts = ("placements", 3) if name in ("plan", "graded") else ("origins", 0)
                position = self.position(curve, station, *map(float, random.uniform(-3, 3, shifts)), axis=axis)
                self.add(f"{kind} {name} {station:.0f}", marker, file.createIfcLinearPlacement(None, position))

    def add_lofts(self):
        file = self.file
        narrow = self.outline([(-2, 0), (-3, -1), (4, -1), (3, 0)])
        wide = self.outline([(-4, 0), (-5, -1), (5, -1), (4, 0)])
        for name, curve in {"graded": self.graded, "canted": self.canted}.items():
            positions = [self.position(curve, station) for station in (20, 250, 500)]
            self.add(f"solid {name}", file.createIfcSectionedSolidHorizontal(curve, [narrow, wide, narrow], positions))
            slopes = [math.pi - 0.03, math.pi + 0.03]
            crowns = [
                file.createIfcOpenCrossProfileDef(
                    "CURVE", None, True, [width] * 2, slopes, None, file.createIfcCartesianPoint((width, 0.0))
                )
                for width in (3.0, 5.0, 3.0)
            ]
            self.add(f"sheet {name}", file.createIfcSectionedSurface(curve, positions, crowns))
        up = file.createIfcDirection((0.0, 0.0, 1.0))
        rail = self.outline([(0, -2), (1, -1), (1, 1), (0, 2)])
        self.add("solid swept", file.createIfcFixedReferenceSweptAreaSolid(rail, None, self.graded, None, None, up))


@contextlib.contextmanager
def hushed():
    """IfcOpenShell prints each section that it lofts."""
    sys.stdout.flush()
    kept = os.dup(1)
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


def their_mesh(product):
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    with hushed():
        shape = ifcopenshell.geom.create_shape(settings, product)
    return trimesh.Trimesh(np.reshape(shape.geometry.verts, (-1, 3)), np.reshape(shape.geometry.faces, (-1, 3)))


def our_meshes(binary, file):
    """The mesh of each product by its GlobalId."""
    with tempfile.TemporaryDirectory() as folder:
        given, made = Path(folder, "a.ifc"), Path(folder, "a.obj")
        file.write(given)
        done = subprocess.run([binary, "convert", given, made], capture_output=True, text=True, check=True)
        assert "warning" not in done.stderr, done.stderr
        lines = [line.split() for line in made.read_text().splitlines() if line]
    points, faces = [], {}
    for kind, *words in lines:
        if kind == "v":
            points.append([float(word) for word in words[:3]])
        elif kind == "o":
            own = faces[words[0]] = []
        elif kind == "f":
            own.append([int(word.split("/")[0]) - 1 for word in words])
    meshes = {guid: trimesh.Trimesh(points, own) for guid, own in faces.items()}
    for mesh in meshes.values():
        mesh.remove_unreferenced_vertices()
    return meshes


def right_angle_of(marker):
    return marker.vertices[np.linalg.norm(marker.vertices[:, None] - marker.vertices, axis=2).sum(axis=1).argmin()]


def differences(binary, transition):
    model = Model(transition)
    model.add_markers()
    model.add_lofts()
    ours, worst = our_meshes(binary, model.file), dict.fromkeys(BARS, (0.0, ""))
    for product in model.file.by_type("IfcBuildingElementProxy"):
        own, other, kind = ours[product.GlobalId], their_mesh(product), product.Name.split()[0]
        if kind == "placements":
            found = {kind: np.linalg.norm(own.vertices[:, None] - other.vertices, axis=2).min(axis=1).max()}
        elif kind == "origins":
            found = {kind: np.linalg.norm(right_angle_of(own) - right_angle_of(other))}
        else:
            assert own.is_watertight == (kind == "solid"), product.Name
            pairs = {"corners": (other, own.vertices), "sides": (own, other.vertices)}
            found = {key: trimesh.proximity.closest_point(*pair)[1].max() for key, pair in pairs.items()}
        for key, value in found.items():
            worst[key] = max(worst[key], (value, product.Name))
    return worst


if __name__ == "__main__":
    misses = 0
    for transition in TRANSITIONS:
        worst = differences(sys.argv[1], transition)
        print(f"{transition}: " + ", ".join(f"{key} {value:.1e} ({name})" for key, (value, name) in worst.items()))
        misses += any(value > BARS[key] for key, (value, _) in worst.items())
    sys.exit(misses > 0)
