"""Times the command on hard shapes at two sizes, ten times apart, to show how time and memory grow.

Needs numpy, Linux and `cargo build --release`. Name cases to run only those.
"""

import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

BINARY = Path(__file__).parent.parent / "target" / "release" / "brepsmith"
Ring = list[tuple[float, float]]


def listed(values: Iterable[object]) -> str:
    return f"({','.join(map(str, values))})"


class Ifc:
    """A file in metres, in which #2 is the world's axes and #3 the context."""

    def __init__(self) -> None:
        self.records = ["IFCCARTESIANPOINT((0.,0.,0.))", "IFCAXIS2PLACEMENT3D(#1,$,$)"]
        self.add("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-7,#2,$)")

    def add(self, record: str) -> str:
        self.records.append(record)
        return f"#{len(self.records)}"

    def product(self, keyword: str, item: str) -> str:
        body = self.add(f"IFCSHAPEREPRESENTATION(#3,'Body','',({item}))")
        shape, place = self.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({body}))"), self.add("IFCLOCALPLACEMENT($,#2)")
        return self.add(f"{keyword}('{len(self.records):022}',$,$,$,$,{place},{shape},$,$)")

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
        head = "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n"
        (folder / "in.ifc").write_text(f"{head}{data}ENDSEC;\nEND-ISO-10303-21;\n")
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
    for i, cell in enumerate(cells):
        opening = file.product("IFCOPENINGELEMENT", file.prism([cell], 0.0, 0.2))
        file.add(f"IFCRELVOIDSELEMENT('1{i:021}',$,$,$,{wall},{opening})")
    return file.save(folder)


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


CASES: dict[str, tuple[Callable[[int, Path], Path], int, list[str]]] = {
    "triangles": (lambda count, folder: stl(torus(count), folder), 10_000_000, ["check", "convert"]),
    "holes": (holes, 10_000, ["check", "convert"]),
    "row": (row, 10_000, ["check", "convert"]),
    "corners": (corners, 100_000, ["check", "convert"]),
    "hub": (hub, 100_000, ["check", "convert"]),
    "openings": (openings, 500, ["convert"]),
    "punctured": (punctured, 1_000_000, ["repair"]),
}


def timed(job: str, path: Path) -> str:
    """The best of three runs."""
    output = {"check": [], "convert": [path.with_name("out.glb")], "repair": [path.with_stem("out")]}[job]
    runs = []
    for _ in range(3):
        start = time.perf_counter()
        done = subprocess.run(["time", "-f", "%M", BINARY, job, path, *output], capture_output=True, check=False)
        runs.append((time.perf_counter() - start, int(done.stderr.split()[-1]) / 1024, done.returncode))
    seconds, megabytes, code = min(runs)
    return f"{seconds:.3f} s, {megabytes:.0f} MB" + (f", exit code {code}" if code else "")


def main() -> None:
    for name in sys.argv[1:] or CASES:
        make, size, jobs = CASES[name]
        for count in (size // 10, size):
            with tempfile.TemporaryDirectory() as folder:
                path = make(count, Path(folder))
                print(f"{name} {count}:", "; ".join(f"{job} {timed(job, path)}" for job in jobs), flush=True)


if __name__ == "__main__":
    main()
