"""Times whole processes. Peak memory comes from GNU time."""

import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

BINARY = Path(__file__).parent.parent / "target" / "release" / "brepsmith"
Command = Sequence[str | Path]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    exit_code: int
    output: str
    # On all cores together. It depends less on what else the machine does.
    processor_seconds: float

    def __str__(self) -> str:
        return f"{self.seconds:.3f} s, {self.megabytes:.0f} MB"


def run(command: Command) -> Run:
    start = time.perf_counter()
    try:
        done = subprocess.run(["time", "-f", "%U %S %M", *command], capture_output=True, text=True, errors="replace")
    except FileNotFoundError:
        sys.exit("GNU time is needed, to measure memory. In Debian it is the package `time`.")
    seconds = time.perf_counter() - start
    user, system, kilobytes = map(float, done.stderr.split()[-3:])
    return Run(seconds, kilobytes / 1024, done.returncode, done.stdout.strip() or done.stderr, user + system)


def medians(commands: Sequence[Command], runs: int) -> list[Run]:
    """The median times and memory of each command. They take turns, so that a slow moment falls on all alike."""
    rounds = [[run(command) for command in commands] for _ in range(runs)]
    return [
        own[-1]._replace(
            seconds=statistics.median(each.seconds for each in own),
            megabytes=statistics.median(each.megabytes for each in own),
            processor_seconds=statistics.median(each.processor_seconds for each in own),
        )
        for own in zip(*rounds, strict=True)
    ]
