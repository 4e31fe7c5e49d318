"""The plain values that shells and solids take and give."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brepsmith._arrays import numbers
from brepsmith._bodies import Bodies
from brepsmith._native import (
    Edge,
    Face,
    HalfEdge,
    Loop,
    Plane,
    Profile,
    Resolution,
    Shell,
    Vertex,
    combine_regions,
    offset_regions,
)
from brepsmith._record import PICKLE_VERSION, Record, nothing, require_readable
from brepsmith._reports import Size

Floats = NDArray[np.float64]


@final
class TriangleMesh(tuple[Floats, NDArray[np.int64]]):
    """The pair `vertices, triangles`, which also remembers where each triangle came from."""

    _sources: NDArray[np.uint64]

    def __new__(cls, *, points: Floats, triangles: NDArray[np.int64], sources: NDArray[np.uint64]) -> "TriangleMesh":
        mesh = super().__new__(cls, (points, triangles))
        mesh._sources = sources
        return mesh

    @property
    def points(self) -> Floats:
        """The (n, 3) array of vertices that triangles index."""
        return self[0]

    @property
    def triangles(self) -> NDArray[np.int64]:
        """The (m, 3) array of corners, counter-clockwise seen from the front."""
        return self[1]

    @property
    def sources(self) -> NDArray[np.uint64]:
        """The source of each triangle's face."""
        return self._sources

    def __repr__(self) -> str:
        return f"<TriangleMesh points={len(self.points)} triangles={len(self.triangles)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return TriangleMesh._restore, (PICKLE_VERSION, (self.points, self.triangles, self.sources))

    @classmethod
    def _restore(cls, version: int, state: tuple[Any, ...]) -> "TriangleMesh":
        require_readable(version)
        return cls(points=state[0], triangles=state[1], sources=state[2])


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Polygon(Record):
    """A face on its way into or out of a shell.

    Attributes:
        outline: An (n, 3) array of corners, counter-clockwise seen from the front. The first is not repeated.
        holes: The corners of each hole, clockwise.
        source: The id that the face keeps through every edit. With None it is the polygon's index in the input.
    """

    outline: Floats
    holes: list[Floats]
    source: int | None

    def __init__(self, outline: ArrayLike, *, holes: Iterable[ArrayLike] = (), source: int | None = None) -> None:
        vars(self).update(
            outline=numbers(outline, "outline", (None, 3)),
            holes=[numbers(hole, f"holes[{index}]", (None, 3)) for index, hole in enumerate(holes)],
            source=source,
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class Topology(Record):
    """The counts that describe a shell.

    Attributes:
        loops: Loops, outer and inner.
        components: Groups of faces that are connected through edges.
        boundary_edges: Edges that are used once.
        non_manifold_edges: Edges that are used more than twice.
        misoriented_edges: Edges that are used twice in the same direction.
        non_manifold_vertices: Vertices where several fans of faces meet.
        boundary_loops: Cycles of boundary edges; None unless the shell is manifold with no misoriented edge.
        genus: Handles; None where `boundary_loops` is, or if no genus fits.
        euler_characteristic: V − E + 2F − L, which is V − E + F less the inner loops.
    """

    faces: int
    loops: int
    edges: int
    vertices: int
    components: int
    boundary_edges: int
    non_manifold_edges: int
    misoriented_edges: int
    non_manifold_vertices: int
    boundary_loops: int | None
    genus: int | None
    euler_characteristic: int


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class BoundaryLoop(Record):
    """The rim of a hole: boundary edges in a row that visits no vertex twice.

    Attributes:
        half_edges: The one half-edge of each of its edges, in order.
        vertices: Its vertices in order. `shell.add_face(rim.vertices[::-1])` closes a cycle.
        points: Their positions, as an (n, 3) array.
        is_cycle: Whether it ends where it starts, which it does unless it meets a non-manifold edge.
        length: The summed length of its edges.
    """

    half_edges: list[HalfEdge]
    vertices: list[Vertex]
    points: Floats
    is_cycle: bool
    length: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Finding(Record):
    """One fault of a shell or solid. Its pickle holds the shell that its elements belong to.

    Attributes:
        rule: The one of `RULES` that is broken.
        severity: That rule's severity.
        message: What is wrong, as a plain sentence.
        at: A point at the fault.
        elements: What is at fault, ready to pass to the shell's edits.
        size: How large it is.
        changes_shape: Whether it changes how the shape looks or what it measures.
    """

    rule: str
    severity: Literal["warning", "error"]
    message: str
    at: tuple[float, float, float]
    elements: list[Shell | Face | Loop | Edge | Vertex]
    size: Size | None = field(default_factory=nothing)
    changes_shape: bool = False

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Repaired(Record):
    """What `Shell.repair` made of a shell.

    Attributes:
        solids: The closed bodies, with their cavities as voids.
        rest: What is not a solid: sheets, and what could not be mended.
        actions: How much each of `ALL_REPAIR_STEPS` changed, for those that changed something.
        remaining: What is still wrong. These findings have no elements; check a solid or shell to get them.
        moved: The furthest that surface which was kept now lies from where it was.
        area_added: The area of the surface that is new.
        area_removed: The area of the surface that is gone.
        reached_limit: Whether the shell was left as it was for having more than `max_crossings`.
    """

    solids: Bodies
    rest: list[Shell]
    actions: dict[str, int]
    remaining: list[Finding]
    moved: float = 0.0
    area_added: float = 0.0
    area_removed: float = 0.0
    reached_limit: bool = False


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class MassProperties(Record):
    """How a solid of density 1 is spread. Multiply inertia and moments by your density.

    Attributes:
        centroid: The centre of mass.
        inertia: The (3, 3) tensor about the centroid, along the coordinate axes.
        principal_moments: The three moments, least first.
        principal_axes: The unit axis of each moment, as the rows of a right-handed (3, 3) array.
    """

    centroid: Floats
    inertia: Floats
    principal_moments: Floats
    principal_axes: Floats


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Section(Record):
    """What a plane has in common with a shape, in the plane's own coordinates.

    Its offsets and booleans take all its regions as one shape, and keep its open paths as they are. An operand is a
    profile or many, which count as one shape too; or a section, which is projected onto its plane.

    Attributes:
        plane: The plane, whose `point_at` takes the contours back into space.
        regions: The areas of material, each with its holes.
        open_paths: The lines that do not close, where the shape is not watertight, as (n, 2) arrays.
    """

    plane: Plane
    regions: list[Profile]
    open_paths: list[Floats]

    @property
    def area(self) -> float:
        """The summed area of its regions."""
        return sum((region.area for region in self.regions), 0.0)

    def offset(self, distance: float, *, mitred: bool = False, resolution: Resolution | None = None) -> "Section":
        """It grown by a distance, or shrunk if that is negative; see `Profile.offset`."""
        return replace(self, regions=offset_regions(self.regions, distance, mitred, resolution))

    def union(self, others: "Section | Profile | Iterable[Profile]") -> "Section":
        """What is in it or in `others`."""
        return self._combined("union", others)

    def difference(self, others: "Section | Profile | Iterable[Profile]") -> "Section":
        """What is left when `others` are cut away."""
        return self._combined("difference", others)

    def intersection(self, others: "Section | Profile | Iterable[Profile]") -> "Section":
        """What is both in it and in some of `others`."""
        return self._combined("intersection", others)

    def _combined(self, operation: str, others: "Section | Profile | Iterable[Profile]") -> "Section":
        plane, tools = (others.plane, others.regions) if isinstance(others, Section) else (self.plane, others)
        return replace(self, regions=combine_regions(operation, self.plane, self.regions, plane, tools))


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Hit(Record):
    """A point that a query found on a surface.

    Attributes:
        point: Where it is.
        distance: How far it is from the query's point.
        face: The face that it is on.
        normal: The unit normal there, or zero on a face with no area.
    """

    point: Floats
    distance: float
    face: Face
    normal: Floats


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Hits(Record):
    """What many queries found, with a row for each.

    Attributes:
        points: Where each is, as an (n, 3) array; NaN for a miss.
        distances: How far each is from its query's point; infinite for a miss.
        normals: The unit normal at each; NaN for a miss.
        sources: The source of the face that each is on; 0 for a miss.
    """

    points: Floats
    distances: Floats
    normals: Floats
    sources: NDArray[np.uint64]
