"""Time and memory for ifcXML of 15 and of 150 MB, in each dialect. Needs `cargo build --release` and GNU time."""

import random
import tempfile
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path

from inputs import rounded, star
from timing import BINARY, Command, medians

RUNS = 3
MEGABYTES = (15, 150)
Point = tuple[float, float, float]
Prism = tuple[list[Point], list[list[int]]]


def prisms() -> Iterator[Prism]:
    """The corners and the faces of mouldings, no two alike."""
    sizes = random.Random(1)
    for i in count():
        scale = sizes.uniform(1, 2) / 2000
        ring = rounded([(a * scale, b * scale) for a, b in star(24, 30)], 3.0 * (i % 100), 3.0 * (i // 100))
        n = len(ring)
        sides = [[k, (k + 1) % n, n + (k + 1) % n, n + k] for k in range(n)]
        yield [(x, y, z) for z in (0.0, 0.25) for x, y in ring], [[*range(n)][::-1], [*range(n, 2 * n)], *sides]


def words(values: Iterator[object] | Point) -> str:
    return " ".join(map(str, values))


def flat(number: int, prism: Prism) -> str:
    """As IFC2X3 has it: each entity by itself, with an id, and an element for each value."""
    ids, lines = count(1000 * number), []

    def add(entity: str, **attributes: str) -> str:
        own, content = next(ids), "".join(f"<{name}>{value}</{name}>" for name, value in attributes.items())
        lines.append(f'<{entity} id="i{own}">{content}</{entity}>\n')
        return f'<{entity} xsi:nil="true" ref="i{own}"/>'

    def point(at: Point) -> str:
        values = (f'<IfcLengthMeasure pos="{axis}">{value}</IfcLengthMeasure>' for axis, value in enumerate(at))
        return add("IfcCartesianPoint", Coordinates="".join(values))

    points = [point(at) for at in prism[0]]
    loops = [add("IfcPolyLoop", Polygon="".join(points[k] for k in face)) for face in prism[1]]
    faces = [add("IfcFace", Bounds=add("IfcFaceOuterBound", Bound=loop, Orientation="true")) for loop in loops]
    brep = add("IfcFacetedBrep", Outer=add("IfcClosedShell", CfsFaces="".join(faces)))
    body = add("IfcShapeRepresentation", RepresentationIdentifier="Body", Items=brep)
    add("IfcMember", GlobalId=f"{number:022}", Representation=add("IfcProductDefinitionShape", Representations=body))
    return "".join(lines)


def member(number: int, item: str) -> str:
    return (
        f'<IfcMember GlobalId="{number:022}"><Representation xsi:type="IfcProductDefinitionShape"><Representations>\n'
        f'<IfcShapeRepresentation RepresentationIdentifier="Body"><Items>{item}</Items></IfcShapeRepresentation>\n'
        "</Representations></Representation></IfcMember>\n"
    )


def nested(number: int, prism: Prism) -> str:
    """As IFC4 has it: each entity in the first that uses it, with its values in its tag."""
    unwritten = dict(enumerate(prism[0]))

    def point(k: int) -> str:
        if at := unwritten.pop(k, None):
            return f'<IfcCartesianPoint id="p{number}-{k}" Coordinates="{words(at)}"/>\n'
        return f'<IfcCartesianPoint xsi:nil="true" href="p{number}-{k}"/>\n'

    faces = "".join(
        '<IfcFace><Bounds><IfcFaceOuterBound Orientation="true"><Bound xsi:type="IfcPolyLoop"><Polygon>\n'
        f"{''.join(map(point, face))}</Polygon></Bound></IfcFaceOuterBound></Bounds></IfcFace>\n"
        for face in prism[1]
    )
    return member(number, f"<IfcFacetedBrep><Outer><CfsFaces>{faces}</CfsFaces></Outer></IfcFacetedBrep>")


def indexed(number: int, prism: Prism) -> str:
    """IFC4 at its densest, with the most shapes for its size."""
    faces = (f'<IfcIndexedPolygonalFace CoordIndex="{words(k + 1 for k in face)}"/>\n' for face in prism[1])
    points = f'<Coordinates CoordList="{words(map(words, prism[0]))}"/>\n'
    item = f'<IfcPolygonalFaceSet Closed="true">{points}<Faces>{"".join(faces)}</Faces></IfcPolygonalFaceSet>'
    return member(number, item)


def write(path: Path, product: Callable[[int, Prism], str], megabytes: int) -> None:
    xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    opening, closing = (
        (f'<iso_10303_28 {xsi}><uos configuration="i-ifc2x3">', "</uos></iso_10303_28>")
        if product is flat
        else (f'<ifcXML {xsi} configuration="IFC4">', "</ifcXML>")
    )
    unit = "<IfcSIUnit><UnitType>lengthunit</UnitType><Name>metre</Name></IfcSIUnit>"
    units = f"<UnitsInContext><IfcUnitAssignment><Units>{unit}</Units></IfcUnitAssignment></UnitsInContext>"
    with path.open("w") as file:
        size = file.write(f"{opening}\n<IfcProject><GlobalId>{0:022}</GlobalId>{units}</IfcProject>\n")
        for number, prism in enumerate(prisms(), 1):
            size += file.write(product(number, prism))
            if size >= megabytes * 10**6:
                break
        file.write(closing)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        model = folder / "model.ifcxml"
        jobs: dict[str, Command] = {
            # It has no door, so nothing is meshed.
            "read": [BINARY, "measure", model, "--type", "IfcDoor"],
            "convert to GLB": [BINARY, "convert", model, folder / "out.glb"],
            "check": [BINARY, "check", model],
            "repair to IFC": [BINARY, "repair", model, folder / "out.ifc"],
            "check that IFC": [BINARY, "check", folder / "out.ifc"],
        }
        for product in (flat, nested, indexed):
            for megabytes in MEGABYTES:
                write(model, product, megabytes)
                for job, run in zip(jobs, medians(list(jobs.values()), RUNS), strict=True):
                    if run.exit_code:
                        raise SystemExit(run.output)
                    print(f"{product.__name__}, {megabytes} MB, {job}: {run}; {run.processor_seconds:.2f} s of CPU")


if __name__ == "__main__":
    main()
