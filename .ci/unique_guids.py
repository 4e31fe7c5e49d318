"""Copies a folder of IFC files, with a new GlobalId for each entity that repeats one: unique_guids.py FROM TO."""

import re
import sys
from pathlib import Path

GLOBAL_ID = re.compile(rb"(#(\d+)\s*=\s*IFC\w+\s*\(\s*')([0-3][\w$]{21})'")


def with_unique_guids(text: bytes) -> bytes:
    seen: set[bytes] = set()

    def renamed(match: re.Match[bytes]) -> bytes:
        head, number, guid = match.groups()
        new = number.rjust(22, b"0") if guid in seen else guid
        seen.add(guid)
        return head + new + b"'"

    return GLOBAL_ID.sub(renamed, text)


if __name__ == "__main__":
    source, target = map(Path, sys.argv[1:])
    target.mkdir(exist_ok=True)
    for path in source.iterdir():
        (target / path.name).write_bytes(with_unique_guids(path.read_bytes()))
