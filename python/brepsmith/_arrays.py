"""Checks array arguments, and brings them to the one dtype and layout that the compiled part reads."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from brepsmith._errors import UsageError


def numbers(value: object, name: str, shape: Sequence[int | None]) -> NDArray[np.float64]:
    """`value` as finite floats of a shape, in which None stands for any length."""
    array = _numeric(value, name)
    if array.shape == (0,) and shape[0] is None:
        array = array.reshape([size or 0 for size in shape])
    if array.ndim != len(shape) or any(size not in (None, got) for size, got in zip(shape, array.shape, strict=True)):
        wanted = str(tuple(shape)).replace("None", "n")
        raise UsageError(f"{name} must have the shape {wanted}, not {array.shape}")
    # A copy, because a view of a buffer can be contiguous and yet not aligned.
    floats = np.array(array, dtype=np.float64, order="C")
    finite = np.isfinite(floats)
    if not finite.all():
        index = np.argwhere(~finite)[0].tolist()
        raise UsageError(f"{name}{index} is {floats[tuple(index)]}, but must be finite")
    return floats


def rays(origins: object, directions: object) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Two (n, 3) arrays. One row serves for all."""
    starts, ways = _rows(origins, "origins"), _rows(directions, "directions")
    if 1 not in (len(starts), len(ways)) and len(starts) != len(ways):
        raise UsageError(f"there are {len(starts)} origins, but {len(ways)} directions")
    x, y, z = (ways != 0).T
    if not (has_length := x | y | z).all():
        raise UsageError(f"directions[{has_length.argmin()}] must have a length")
    starts, ways = np.broadcast_arrays(starts, ways)
    return np.ascontiguousarray(starts), np.ascontiguousarray(ways)


def _rows(value: object, name: str) -> NDArray[np.float64]:
    array = _numeric(value, name)
    return numbers(array[np.newaxis] if array.shape == (3,) else array, name, (None, 3))


def faces(value: Any, vertices: int) -> tuple[NDArray[np.uintp], NDArray[np.uintp]]:
    """The corners of all faces in a row, and how many each face has."""
    corners, sizes = _flattened(value)
    for is_wrong, why in [
        (corners != np.floor(corners) if corners.dtype.kind == "f" else np.False_, "which is not a whole number"),
        (corners < 0, "but indices cannot be negative"),
        (corners >= np.int64(vertices), f"but there are {vertices} vertices"),
    ]:
        if is_wrong.any():
            corner = is_wrong.argmax()
            face = np.searchsorted(np.cumsum(sizes), corner, side="right")
            raise UsageError(f"face {face} uses vertex {corners[corner]}, {why}")
    return corners.astype(np.uintp), sizes.astype(np.uintp)


def _flattened(faces: Any) -> tuple[NDArray[Any], NDArray[np.intp]]:
    if hasattr(faces, "__array__") and (array := np.asarray(faces)).dtype != object:
        if array.ndim != 2 and array.shape != (0,):
            raise UsageError(f"faces must have the shape (m, 3) or (m, k), not {array.shape}")
        return _numeric(faces, "faces").reshape(-1), np.full(len(array), array.shape[-1])
    try:
        rows = [list(row) for row in (array if hasattr(faces, "__array__") else faces)]
    except TypeError:
        raise UsageError("faces must be an (m, 3) or (m, k) array, or a list of indices for each face") from None
    corners = _numeric([index for row in rows for index in row], "faces")
    if corners.ndim != 1:
        raise UsageError("each of faces must be a flat list of indices")
    return corners, np.array([len(row) for row in rows], dtype=np.intp)


def _numeric(value: object, name: str) -> NDArray[Any]:
    if isinstance(value, np.ma.MaskedArray) and np.ma.getmaskarray(value).any():
        raise UsageError(f"{name} has masked values")
    if isinstance(value, Iterable) and not hasattr(value, "__len__"):
        value = list(value)
    try:
        array = np.asarray(value)
        if array.dtype == object and array.ndim > 0:
            array = np.array(array.tolist(), dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise UsageError(f"{name} must hold only numbers, in rows of equal length") from None
    if array.dtype.kind not in "iuf":
        found = type(value).__name__ if array.dtype == object else array.dtype
        raise UsageError(f"{name} must hold real numbers, not {found}")
    return array
