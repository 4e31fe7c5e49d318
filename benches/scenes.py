"""What each option for viewers costs, as ratios to a plain conversion to GLB in the same run: scenes.py MODEL.ifc...

Needs GNU time and `cargo build --release`.
"""

import statistics
import struct
import sys
import tempfile
from pathlib import Path

from timing import BINARY, medians

OPTIONS = ["", "--tree --properties", "--edges", "--compress", "--merge", "--merge --compress"]
FIGURES = ["time", "memory", "file", "binary part"]


def figures(model: Path, folder: Path) -> list[list[float]]:
    """For each option. Time and memory are the medians of five runs."""
    outputs = [folder / f"{index}.glb" for index in range(len(OPTIONS))]
    runs = medians(
        [[BINARY, "convert", model, out, *own.split()] for own, out in zip(OPTIONS, outputs, strict=True)], 5
    )
    files = [out.read_bytes() for out in outputs]
    return [
        [run.seconds, run.megabytes, len(data), len(data) - struct.unpack_from("<I", data, 12)[0]]
        for run, data in zip(runs, files, strict=True)
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        models = [figures(Path(name), Path(folder)) for name in sys.argv[1:] or sys.exit(__doc__)]
    for row, option in enumerate(OPTIONS[1:], 1):
        cells = []
        for column, name in enumerate(FIGURES):
            ratios = [own[row][column] / own[0][column] for own in models]
            cells.append(f"{name} {statistics.median(ratios):.2f} (at most {max(ratios):.2f})")
        print(f"{option}:", ", ".join(cells))


if __name__ == "__main__":
    main()
