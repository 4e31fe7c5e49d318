"""Generates the inputs of the benchmarks. Each function writes one file into a folder, and returns its path."""

import math
import random
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Ring = list[tuple[float, float]]
HEADER = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
"""


def listed(values: Iterable[object]) -> str:
    return f"({','.join(map(str, values))})"


class Ifc:
    """A file in metres, in which #2 is the world's axes and #3 the context."""

    def __init__(self) -> None:
        self.records = ["IFCCARTESIANPOINT((0.,0.,0.))", "IFCAXIS2PLACEMENT3D(#1,$,$)"]
        self.add("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-7,#2,$)")
        units = self.add(f"IFCUNITASSIGNMENT(({self.add('IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)')}))")
        self.add(f"IFCPROJECT('{0:022}',$,'Benchmark',$,$,$,$,(#3),{units})")

    def add(self, record: str) -> str:
        self.records.append(record)
        return f"#{len(self.records)}"

    def product(self, keyword: str, item: str, kind: str = "Brep") -> str:
        body = self.add(f"IFCSHAPEREPRESENTATION(#3,'Body','{kind}',({item}))")
        shape, placement = self.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({body}))"), self.add("IFCLOCALPLACEMENT($,#2)")
        return self.add(f"{keyword}('{len(self.records):022}',$,$,$,$,{placement},{shape},$,$)")

    def extrusion(self, keyword: str, ring: Ring, low: float, high: float) -> str:
        corners = [self.add(f"IFCCARTESIANPOINT({listed(corner)})") for corner in ring]
        outline = self.add(f"IFCPOLYLINE({listed([*corners, corners[0]])})")
        profile = self.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outline})")
        axes = self.add(f"IFCAXIS2PLACEMENT3D({self.points([(0.0, 0.0)], low)[0]},$,$)")
        up = self.add("IFCDIRECTION((0.,0.,1.))")
        return self.product(
            keyword, self.add(f"IFCEXTRUDEDAREASOLID({profile},{axes},{up},{high - low})"), "SweptSolid"
        )

    def cut(self, host: str, opening: str) -> None:
        self.add(f"IFCRELVOIDSELEMENT('{len(self.records):022}',$,$,$,{host},{opening})")

    def face(self, loops: Sequence[Sequence[str]]) -> str:
        bounds = [self.add(f"IFCFACEBOUND({self.add(f'IFCPOLYLOOP({listed(loop)})')},.T.)") for loop in loops]
        return self.add(f"IFCFACE({listed(bounds)})")

    def brep(self, faces: Iterable[str]) -> str:
        return self.add(f"IFCFACETEDBREP({self.add(f'IFCCLOSEDSHELL({listed(faces)})')})")

    def points(self, ring: Ring, z: float) -> list[str]:
        return [self.add(f"IFCCARTESIANPOINT({listed([x, y, z])})") for x, y in ring]

    def prism(self, rings: list[Ring], low: float, high: float) -> str:
        bottom, top = ([self.points(ring, z) for ring in rings] for z in (low, high))
        pairs = zip(bottom, top, strict=True)
        sides = [self.face([[b[i - 1], b[i], t[i], t[i - 1]]]) for b, t in pairs for i in range(len(b))]
        return self.brep([self.face([ring[::-1] for ring in bottom]), self.face(top), *sides])

    def save(self, folder: Path) -> Path:
        data = "".join(f"#{i}={record};\n" for i, record in enumerate(self.records, 1))
        (folder / "in.ifc").write_text(f"{HEADER}DATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n")
        return folder / "in.ifc"


def square(x: float, y: float, size: float) -> Ring:
    return [(x, y), (x + size, y), (x + size, y + size), (x, y + size)]


def grid(count: int) -> tuple[Ring, list[Ring]]:
    """An outline, and so many squares inside it."""
    side = math.isqrt(count - 1) + 1
    cells = [square(2.0 * (i % side) + 1, 2.0 * (i // side) + 1, 1) for i in range(count)]
    return square(0.0, 0.0, 2.0 * side + 1), cells


def star(count: int, depth: float) -> Ring:
    polar = ((100 - depth * (i % 2), math.tau * i / count) for i in range(count))
    return [(radius * math.cos(angle), radius * math.sin(angle)) for radius, angle in polar]


def holes(count: int, folder: Path) -> Path:
    file, (outline, cells) = Ifc(), grid(count)
    file.product("IFCSLAB", file.prism([outline, *(cell[::-1] for cell in cells)], 0.0, 1.0))
    return file.save(folder)


def row(count: int, folder: Path) -> Path:
    file, outline = Ifc(), [(0.0, 0.0), (float(count), 0.0), (float(count), 1.0), (0.0, 1.0)]
    cells = [[(x + 0.2, 0.2), (x + 0.2, 0.8), (x + 0.8, 0.8), (x + 0.8, 0.2)] for x in range(count)]
    file.product("IFCSLAB", file.prism([outline, *cells], 0.0, 1.0))
    return file.save(folder)


def corners(count: int, folder: Path) -> Path:
    file = Ifc()
    file.product("IFCSLAB", file.prism([star(count, 20)], 0.0, 1.0))
    return file.save(folder)


def hub(count: int, folder: Path) -> Path:
    file = Ifc()
    rim, [apex] = file.points(star(count, 0), 0.0), file.points([(0.0, 0.0)], 50.0)
    faces = [file.face([[rim[i - 1], rim[i], apex]]) for i in range(count)]
    file.product("IFCROOF", file.brep([file.face([rim[::-1]]), *faces]))
    return file.save(folder)


def openings(count: int, folder: Path) -> Path:
    file, (outline, cells) = Ifc(), grid(count)
    wall = file.product("IFCWALL", file.prism([outline], 0.0, 0.2))
    for cell in cells:
        file.cut(wall, file.product("IFCOPENINGELEMENT", file.prism([cell], 0.0, 0.2)))
    return file.save(folder)


def rounded(ring: Ring, x: float, y: float) -> Ring:
    """The ring moved, with the digits that exporters write."""
    return [(round(x + a, 6), round(y + b, 6)) for a, b in ring]


def frames(count: int, folder: Path) -> Path:
    """So many products, each a faceted frame and two mouldings. No two have one shape, so none can be reused."""
    file, sizes = Ifc(), random.Random(1)
    for i in range(count):
        x, y, size = 3.0 * (i % 100), 3.0 * (i // 100), sizes.uniform(1, 2)
        frame = [rounded(square(0, 0, size), x, y), rounded(square(0.1, 0.1, size - 0.2)[::-1], x, y)]
        moulding = [(a * size / 2000, b * size / 2000) for a, b in star(12, 30)]
        shapes = [frame, [rounded(moulding, x + 0.4, y + 0.5)], [rounded(moulding, x + 0.7, y + 0.5)]]
        file.product("IFCMEMBER", ",".join(file.prism(rings, 0.0, round(size / 10, 6)) for rings in shapes))
    return file.save(folder)


def rooms(count: int, folder: Path) -> Path:
    """So many extruded floors with a round opening, each with a turned wall that has a door and a window."""
    file, sizes = Ifc(), random.Random(1)
    for i in range(count):
        x, y, length, turn = 8.0 * (i % 40), 8.0 * (i // 40), sizes.uniform(4, 6), sizes.uniform(0, 1.5)
        floor = file.extrusion("IFCSLAB", rounded(square(0, 0, length), x, y), -0.25, 0.0)
        shaft = rounded([(a * length / 1000, b * length / 1000) for a, b in star(16, 0)], x + 2, y + 2)
        file.cut(floor, file.extrusion("IFCOPENINGELEMENT", shaft, -0.5, 0.25))
        plans = [strip(*span, turn) for span in [(0, length, 0.1), (0.5, 1.5, 0.2), (2.2, 3.4, 0.2)]]
        wall = file.extrusion("IFCWALL", [(x + a, y + b) for a, b in plans[0]], 0.0, 3.0)
        for plan, low in zip(plans[1:], [0.0, 1.0], strict=True):
            file.cut(wall, file.extrusion("IFCOPENINGELEMENT", [(x + a, y + b) for a, b in plan], low, 2.0))
    return file.save(folder)


def strip(start: float, end: float, half_width: float, turn: float) -> Ring:
    """A rectangle along a ray from the origin."""
    corners = [(start, -half_width), (end, -half_width), (end, half_width), (start, half_width)]
    return [(a * math.cos(turn) - b * math.sin(turn), a * math.sin(turn) + b * math.cos(turn)) for a, b in corners]


def torus(count: int) -> NDArray[np.float32]:
    """The corners of so many triangles."""
    across = round(math.sqrt(count / 4))
    u, v = np.meshgrid(*(np.linspace(0, math.tau, n, endpoint=False) for n in (2 * across, across)), indexing="ij")
    a = np.stack([(3 + np.cos(v)) * np.cos(u), (3 + np.cos(v)) * np.sin(u), np.sin(v)], -1).astype(np.float32)
    b, c, d = np.roll(a, -1, 0), np.roll(a, (-1, -1), (0, 1)), np.roll(a, -1, 1)
    return np.stack([a, b, c, a, c, d], 2).reshape(-1, 3, 3)


def stl(triangles: NDArray[np.float32], folder: Path) -> Path:
    facets = np.zeros(len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    facets["corners"] = triangles
    (folder / "in.stl").write_bytes(bytes(80) + len(facets).to_bytes(4, "little") + facets.tobytes())
    return folder / "in.stl"


def punctured(count: int, folder: Path) -> Path:
    """A torus without one pair of triangles in every hundred triangles."""
    triangles = torus(count)
    across = round(math.sqrt(count / 4))
    row, column = np.divmod(np.arange(len(triangles)) // 2, across)
    return stl(triangles[(row % 10 != 5) | (column % 5 != 2)], folder)
