"""Small models with known faults."""

from report_page import ROOT

BROKEN = (ROOT / "samples/broken.ifc").read_text()
HOUSE = (ROOT / "samples/house.ifc").read_text()

CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
BOTTOM, TOP = [0, 3, 2, 1], [4, 5, 6, 7]
SIDES = [[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]


def obj(name, points, faces):
    """One OBJ object. Its indices are relative, so that objects can be joined."""
    lines = [f"o {name}", *(f"v {x} {y} {z}" for x, y, z in points)]
    lines += ["f " + " ".join(str(corner - len(points)) for corner in face) for face in faces]
    return "\n".join(lines) + "\n"


def open_box(name="box", offset=0):
    return obj(name, [(x + offset, y + offset, z) for x, y, z in CORNERS], [BOTTOM, *SIDES])


def chipped_cube(size, chip):
    """A cube whose corner 6 is cut off and left open."""
    points = [tuple(size * value for value in corner) for corner in CORNERS]
    points += [(size - chip, size, size), (size, size - chip, size), (size, size, size - chip)]
    return obj("cube", points, [BOTTOM, SIDES[0], SIDES[3], [4, 5, 9, 8, 7], [1, 2, 10, 9, 5], [2, 3, 7, 8, 10]])


def open_box_in_a_cube():
    outer = [tuple(3 * value - 1 for value in corner) for corner in CORNERS]
    around = [[corner + 8 for corner in face] for face in [BOTTOM, TOP, *SIDES]]
    return obj("nested", CORNERS + outer, [BOTTOM, *SIDES, *around])


def cubes_that_share_a_corner():
    faces = [BOTTOM, TOP, *SIDES]
    second = [[corner + 8 if corner else 6 for corner in face] for face in faces]
    return obj("pair", CORNERS + [(x + 1, y + 1, z + 1) for x, y, z in CORNERS], faces + second)


def with_records(ifc, records):
    head, end, tail = ifc.rpartition("ENDSEC;")
    return head + records + "\n" + end + tail
