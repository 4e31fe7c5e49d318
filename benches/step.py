"""STEP to GLB beside OpenCascade, at the same tolerance: step.py PART.stp...

Ours is the whole process. The peer's is one call of `cascadio`, without Python's start. Needs `cargo build --release`
and peers/requirements.txt.
"""

import json
import math
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import cascadio
from timing import BINARY

RUNS = 9
DEGREES = 5
# The chord tolerance, as a share of the longest side of the model.
CHORD = 1 / 5000
TRIANGLES = 4


def chord_of(part: Path) -> float:
    """In metres."""
    measured = subprocess.run([BINARY, "measure", part, "--json"], capture_output=True, check=True).stdout
    products = json.loads(measured)["products"]
    sides = (max(own["max"][i] for own in products) - min(own["min"][i] for own in products) for i in range(3))
    return CHORD * float(max(sides))


def triangles_in(glb: Path) -> int:
    """Those of a part that is repeated count once."""
    data = glb.read_bytes()
    gltf = json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]])
    primitives = (own for mesh in gltf["meshes"] for own in mesh["primitives"])
    used = {own["indices"] for own in primitives if own.get("mode", TRIANGLES) == TRIANGLES}
    return sum(int(gltf["accessors"][index]["count"]) // 3 for index in used)


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def speed_up(part: Path, folder: Path) -> float:
    chord, ours, theirs = chord_of(part), folder / "ours.glb", folder / "theirs.glb"
    command = [str(BINARY), "convert", str(part), str(ours), "--chord", str(chord), "--angle", str(DEGREES)]
    # OpenCascade counts in millimetres, and divides a circle into steps of half the angle that it is given.
    tolerances = {"tol_linear": 1000 * chord, "tol_angular": 2 * math.radians(DEGREES)}
    jobs: list[Callable[[], object]] = [
        lambda: subprocess.run(command, capture_output=True, check=True),
        lambda: cascadio.step_to_glb(str(part), str(theirs), **tolerances),
    ]
    # They take turns, so that a slow moment falls on both alike.
    rounds = [[seconds(job) for job in jobs] for _ in range(RUNS)]
    own, peer = (statistics.median(times) for times in zip(*rounds, strict=True))
    print(
        f"{part.name}: {peer / own:.1f} times as fast ({own:.3f} s and {peer:.3f} s; "
        f"{triangles_in(ours)} and {triangles_in(theirs)} triangles)"
    )
    return float(peer / own)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        ratios = [speed_up(Path(name), Path(folder)) for name in sys.argv[1:] or sys.exit(__doc__)]
    print(f"median: {statistics.median(ratios):.1f} times as fast")


if __name__ == "__main__":
    main()
