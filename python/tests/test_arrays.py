"""Arrays come in any dtype and layout, and wrong ones get an error that says where."""

import numpy as np
import pytest
from shapes import CORNERS, QUADS, TRIANGLES, cube

from brepsmith import Polygon, Shell, UsageError

LAYOUTS = {
    "lists": lambda array: array.tolist(),
    "tuples": lambda array: tuple(map(tuple, array.tolist())),
    "rows": list,
    "iterator": iter,
    "fortran": np.asfortranarray,
    "strided": lambda array: np.repeat(array, 2, axis=1)[:, ::2],
    "backwards": lambda array: array[::-1].copy()[::-1],
    "unaligned": lambda array: np.frombuffer(b"x" + array.tobytes(), array.dtype, offset=1).reshape(array.shape),
    "masked": np.ma.masked_array,
    **{dtype: lambda array, dtype=dtype: array.astype(dtype) for dtype in "i1 u1 i4 u8 >i4 f2 f4 f8 >f8 g O".split()},
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_any_dtype_and_layout_gives_the_same_shell(layout):
    vertices, triangles = Shell.from_arrays(layout(CORNERS), layout(TRIANGLES)).triangulate()
    assert np.array_equal(vertices, CORNERS) and np.array_equal(triangles, TRIANGLES)


def test_small_indices_serve_for_many_vertices():
    assert Shell.from_arrays(np.vstack([CORNERS] * 100), QUADS.astype("i1")).signed_volume == pytest.approx(1)


def test_faces_may_differ_in_length():
    shell = Shell.from_arrays(CORNERS, [*QUADS[:5], *TRIANGLES[10:]])
    assert [len(face.vertices) for face in shell.faces] == [4] * 5 + [3] * 2
    assert shell.is_watertight


def test_an_empty_shell_gives_empty_arrays():
    for shell in [Shell(), Shell.from_arrays([], []), Shell.from_arrays(CORNERS, np.empty((0, 3)))]:
        assert [array.shape for array in shell.triangulate()] == [(0, 3), (0, 3)]
        assert shell.bounds is None


def test_a_mesh_is_a_pair_with_sources_and_shares_no_memory():
    shell = cube()
    mesh = shell.triangulate()
    assert [array.dtype for array in (*mesh, mesh.sources)] == [np.float64, np.int64, np.uint64]
    assert mesh.sources.tolist() == np.repeat(range(6), 2).tolist()
    mesh.points[:] = 7
    assert np.array_equal([vertex.point for vertex in shell.vertices], CORNERS)


@pytest.mark.parametrize(
    ("vertices", "faces", "message"),
    [
        (CORNERS[:, :2], QUADS, r"vertices must have the shape \(n, 3\), not \(8, 2\)"),
        (CORNERS.ravel(), QUADS, r"not \(24,\)"),
        ([[0, 0, 0], [1, 1]], QUADS, "rows of equal length"),
        ([[0, 0, 0], [1, 1, np.nan]], [], r"vertices\[1, 2\] is nan"),
        ([[-np.inf, 0, 0]], [], r"vertices\[0, 0\] is -inf"),
        (CORNERS * 1e31, QUADS, "beyond 1e30"),
        (CORNERS.astype(complex), QUADS, "real numbers, not complex"),
        (CORNERS.astype(str), QUADS, "real numbers"),
        (np.ma.masked_equal(CORNERS, 1), QUADS, "masked"),
        (None, QUADS, "not NoneType"),
        (CORNERS, QUADS.ravel(), r"faces must have the shape .*\(24,\)"),
        (CORNERS, [0, 1, 2], "a list of indices for each face"),
        (CORNERS, [[[0, 1], [2, 3]]], "flat list"),
        (CORNERS, QUADS > 1, "not bool"),
        (CORNERS, [[0, 1, 2], [0, -1, 2]], "face 1 uses vertex -1, but indices cannot be negative"),
        (CORNERS, [[0, 1, 2, 3], [8, 1, 2]], "face 1 uses vertex 8, but there are 8 vertices"),
        (CORNERS, [[0, 1, 2**32]], "uses vertex 4294967296"),
        (CORNERS, [[0, 1, 2**70]], "there are 8 vertices"),
        (CORNERS, [[0, 1, 2.5]], "2.5, which is not a whole number"),
        (CORNERS, [[0, 1, np.nan]], "nan, which is not a whole number"),
        (CORNERS, [[0, 1, 2], []], "face 1 has a loop with no corner"),
    ],
)
def test_wrong_arrays_are_refused_with_the_place(vertices, faces, message):
    with pytest.raises(UsageError, match=message):
        Shell.from_arrays(vertices, faces)


def test_polygons_keep_their_holes_and_sources():
    square = np.array([[0, 0, 0], [3, 0, 0], [3, 3, 0], [0, 3, 0]])
    shell = Shell.from_polygons([Polygon(square, holes=[square[::-1] / 3 + [1, 1, 0]], source=41), square + 5])
    assert [(face.source, face.area) for face in shell.faces] == [(41, 8), (1, 9)]
    assert Shell.from_polygons(shell.to_polygons()).topology == shell.topology
    with pytest.raises(UsageError, match=r"polygons\[1\] must have the shape"):
        Shell.from_polygons([square, square[:, :2]])


def test_a_matrix_moves_by_its_last_column():
    shell, matrix = cube(), np.diag([-2.0, 1, 1, 1])
    matrix[:3, 3] = [5, 6, 7]
    shell.transform(matrix)
    assert shell.bounds.tolist() == [[3, 6, 7], [5, 7, 8]] and shell.signed_volume == pytest.approx(2)
    for wrong, message in [(matrix.T, "last row"), (np.eye(3), "shape"), (np.diag([1, 1, 0, 1]), "flattens")]:
        with pytest.raises(UsageError, match=message):
            shell.transform(wrong)
