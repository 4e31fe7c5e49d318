"""Several solids as one shape."""

from collections.abc import Iterable
from typing import final

from numpy.typing import ArrayLike

from brepsmith._native import Plane, Solid, combine_bodies


@final
class Bodies(list[Solid]):
    """A list of solids that also serves as one shape, so that the result of one operation goes into the next.

    An operand is a solid or many, which count as one shape too. `|`, `-` and `&` are `union`, `difference` and
    `intersection`; `+` still joins lists.
    """

    @property
    def volume(self) -> float:
        """The volume of all its bodies."""
        return sum((body.volume for body in self), 0.0)

    def union(self, others: Solid | Iterable[Solid]) -> "Bodies":
        """The bodies of what is in it or in `others`; see `Solid.union`."""
        return combine_bodies("union", self, others)

    def difference(self, others: Solid | Iterable[Solid]) -> "Bodies":
        """The bodies that are left when `others` are cut away."""
        return combine_bodies("difference", self, others)

    def intersection(self, others: Solid | Iterable[Solid]) -> "Bodies":
        """The bodies of what is both in it and in some of `others`."""
        return combine_bodies("intersection", self, others)

    def transformed(self, matrix: ArrayLike) -> "Bodies":
        """Copies moved by a (4, 4) matrix."""
        return Bodies(body.transformed(matrix) for body in self)

    def translated(self, offset: ArrayLike) -> "Bodies":
        """Copies moved by an (x, y, z) offset."""
        return Bodies(body.translated(offset) for body in self)

    def rotated(self, axis: ArrayLike, angle: float) -> "Bodies":
        """Copies turned by `angle` radians about an axis through the origin."""
        return Bodies(body.rotated(axis, angle) for body in self)

    def scaled(self, factors: ArrayLike) -> "Bodies":
        """Copies stretched from the origin by one factor, or by one for each axis."""
        return Bodies(body.scaled(factors) for body in self)

    def mirrored(self, plane: Plane) -> "Bodies":
        """Copies reflected in a plane."""
        return Bodies(body.mirrored(plane) for body in self)

    def __or__(self, others: Solid | Iterable[Solid]) -> "Bodies":
        return self.union(others) if isinstance(others, Solid | Iterable) else NotImplemented

    def __sub__(self, others: Solid | Iterable[Solid]) -> "Bodies":
        return self.difference(others) if isinstance(others, Solid | Iterable) else NotImplemented

    def __and__(self, others: Solid | Iterable[Solid]) -> "Bodies":
        return self.intersection(others) if isinstance(others, Solid | Iterable) else NotImplemented
