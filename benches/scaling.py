"""Times the command on hard shapes at two sizes, ten times apart, to show how time and memory grow.

Needs numpy, GNU time and `cargo build --release`. Name cases to run only those.
"""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from inputs import corners, frames, holes, hub, openings, punctured, row, stl, torus
from timing import BINARY, medians

CASES: dict[str, tuple[Callable[[int, Path], Path], int, list[str]]] = {
    "frames": (frames, 140_000, ["convert"]),
    "triangles": (lambda count, folder: stl(torus(count), folder), 10_000_000, ["check", "convert"]),
    "holes": (holes, 10_000, ["check", "convert"]),
    "row": (row, 10_000, ["check", "convert"]),
    "corners": (corners, 100_000, ["check", "convert"]),
    "hub": (hub, 100_000, ["check", "convert"]),
    "openings": (openings, 500, ["convert"]),
    "punctured": (punctured, 1_000_000, ["repair"]),
}


def timed(job: str, path: Path) -> str:
    """The median of three runs."""
    output = {"check": [], "convert": [path.with_name("out.glb")], "repair": [path.with_stem("out")]}[job]
    [run] = medians([[BINARY, job, path, *output]], 3)
    return f"{run}, exit code {run.exit_code}" if run.exit_code else str(run)


def main() -> None:
    for name in sys.argv[1:] or CASES:
        make, size, jobs = CASES[name]
        for count in (size // 10, size):
            with tempfile.TemporaryDirectory() as folder:
                path = make(count, Path(folder))
                print(f"{name} {count}:", "; ".join(f"{job} {timed(job, path)}" for job in jobs), flush=True)


if __name__ == "__main__":
    main()
