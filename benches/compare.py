"""Times brepsmith beside the peers that are installed, on your files or on generated ones.

An IFC file is converted to GLB, and a mesh file checked. docs/performance.md says how to install the peers.
"""

import argparse
import importlib.util
import shutil
import statistics
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import inputs
from timing import BINARY, Command, medians

PEERS = Path(__file__).parent / "peers"
# The module that each needs, and whether it takes IFC rather than meshes.
PYTHON_PEERS = {
    "ifc-lite": ("ifclite_geom", True),
    "IfcOpenShell": ("ifcopenshell", True),
    "MeshLab": ("pymeshlab", False),
}
NAMES = [*PYTHON_PEERS, "web-ifc"]
# IfcOpenShell takes minutes for each run on a generated file.
USUAL = [name for name in NAMES if name != "IfcOpenShell"]


def is_installed(peer: str) -> bool:
    if peer == "web-ifc":
        return bool(shutil.which("node")) and (PEERS / "node_modules" / "web-ifc").exists()
    return importlib.util.find_spec(PYTHON_PEERS[peer][0]) is not None


def command_of(peer: str, path: Path, is_ifc: bool) -> Command | None:
    """None if the peer does not take this kind of file."""
    if peer == "web-ifc":
        return ["node", PEERS / "web-ifc.mjs", path] if is_ifc else None
    module, takes_ifc = PYTHON_PEERS[peer]
    return [sys.executable, PEERS / "run.py", module, path] if takes_ifc == is_ifc else None


def generated(folder: Path) -> Iterator[Path]:
    yield inputs.frames(14_000, folder).rename(folder / "frames.ifc")
    yield inputs.rooms(2_000, folder).rename(folder / "rooms.ifc")
    yield inputs.stl(inputs.torus(1_000_000), folder).rename(folder / "torus.stl")


def race(path: Path, peers: list[str], binary: Path, runs: int, folder: Path) -> dict[str, tuple[float, float]]:
    """Prints the figures for a file, and returns each peer's time and memory over ours."""
    is_ifc = path.suffix.lower() == ".ifc"
    ours: Command = [binary, "convert", path, folder / "out.glb"] if is_ifc else [binary, "check", path]
    commands = {peer: command for peer in peers if (command := command_of(peer, path, is_ifc))}
    own, *theirs = medians([ours, *commands.values()], runs)
    print(f"{path.name}, {path.stat().st_size / 1e6:.1f} MB")
    # Exit code 1 means that the job was done, and the file has faults.
    if own.exit_code > 1:
        print(f"  brepsmith failed: {own.output.splitlines()[0]}")
        return {}
    print(f"  {'brepsmith':13}{own!s:20}{own.output.splitlines()[-1].rpartition(': ')[2]}")
    ratios = {}
    for peer, run in zip(commands, theirs, strict=True):
        if run.exit_code:
            print(f"  {peer:13}failed with exit code {run.exit_code}: {' '.join(map(str, commands[peer]))}")
            continue
        ratios[peer] = seconds, megabytes = run.seconds / own.seconds, run.megabytes / own.megabytes
        print(
            f"  {peer:13}{run!s:20}{run.output.splitlines()[-1]}; {seconds:.1f}x the time, {megabytes:.1f}x the memory"
        )
    return ratios


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="IFC and mesh files; with none, three are generated")
    parser.add_argument("--runs", type=int, default=5, help="how many runs to take the median of (default: 5)")
    parser.add_argument("--peer", action="append", choices=NAMES, help=f"may be repeated (default: {', '.join(USUAL)})")
    parser.add_argument("--bin", type=Path, default=BINARY, help="the brepsmith to time (default: the release build)")
    args = parser.parse_args()
    for path in args.bin, *args.files:
        if not path.is_file():
            parser.error(f"{path} is not a file" + ("; run `cargo build --release`" if path == BINARY else ""))
    if args.runs < 1:
        parser.error("--runs must be 1 or more")
    wanted = args.peer or USUAL
    peers = list(filter(is_installed, wanted))
    if missing := [peer for peer in wanted if peer not in peers]:
        print(f"Not installed, and left out: {', '.join(missing)}. See docs/performance.md.")

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        results = [race(path, peers, args.bin, args.runs, folder) for path in args.files or generated(folder)]
    for peer in peers:
        if len(ratios := [result[peer] for result in results if peer in result]) > 2:
            seconds, megabytes = map(statistics.median, zip(*ratios, strict=True))
            print(f"{peer}, median of {len(ratios)} files: {seconds:.1f}x the time, {megabytes:.1f}x the memory")


if __name__ == "__main__":
    main()
