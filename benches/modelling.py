"""Times modelling beside manifold3d, MeshLab and Embree, in one process: modelling.py [WORD]...

Only the jobs with one of the words in their names are run. Needs the brepsmith package, built for release.
"""

import statistics
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pymeshlab
from manifold3d import Manifold, Mesh64
from trimesh import Trimesh
from trimesh.ray.ray_pyembree import RayMeshIntersector

from brepsmith import Plane, Profile, Resolution, Solid

SIDES = 32
ROUND = Resolution(chord=1e3, angle=2 * np.pi / SIDES)


class Job(NamedTuple):
    name: str
    peer: str
    ours: Callable[[], object]
    theirs: Callable[[], object]


def manifold(solid: Solid) -> Any:
    points, triangles = solid.triangulate()
    return Manifold(Mesh64(points, triangles.astype(np.uint64)))


def evaluated(method: Callable[..., Any], *arguments: object) -> object:
    """manifold3d computes nothing until it is asked for a result."""
    return method(*arguments).num_tri()


def hulls() -> Iterator[Job]:
    cloud = np.random.default_rng(0).normal(size=(1_000_000, 3))
    skin = cloud[:100_000] / np.linalg.norm(cloud[:100_000], axis=1, keepdims=True)
    for name, points in [("2,000 points", cloud[:2000]), ("a million points", cloud), ("100,000 on a sphere", skin)]:
        theirs = partial(evaluated, Manifold.hull_points, points)
        yield Job(f"hull of {name}", "manifold3d", partial(Solid.hull, points), theirs)


def offsets() -> Iterator[Job]:
    cube, angles = Solid.cuboid([0, 0, 0], [1, 1, 1]), np.linspace(0, 2 * np.pi, 14, endpoint=False)
    star = Profile(np.c_[np.cos(angles), np.sin(angles)] * (0.85 + 0.35 * np.sin(5.3 * angles))[:, None])
    solids = {
        "cube": cube,
        "star prism": Solid.extrude(star.with_hole(Profile.rectangle(0.3, 0.2)), [0, 0, 0.6]),
        "drilled cube": (cube - Solid.cylinder(0.2, 3, resolution=ROUND).translated([0.5, 0.5, -1]))[0],
        "torus": Solid.torus(1, 0.3, resolution=Resolution(chord=1e3, angle=np.pi / 8)),
    }
    ball = Manifold.sphere(0.05, SIDES)
    for name, solid in solids.items():
        body = manifold(solid)
        for way, distance, method in [("out", 0.05, body.minkowski_sum), ("in", -0.05, body.minkowski_difference)]:
            ours = partial(solid.offset, distance, resolution=ROUND)
            yield Job(f"offset of a {name}, {way}ward", "manifold3d", ours, partial(evaluated, method, ball))


def decimated(mesh: Any, triangles: int) -> None:
    meshes = pymeshlab.MeshSet()
    meshes.add_mesh(mesh)
    meshes.meshing_decimation_quadric_edge_collapse(targetfacenum=triangles, preservetopology=True, preservenormal=True)


def simplifications() -> Iterator[Job]:
    """MeshLab is given the count that we reach, since it takes no distance."""
    solids = {
        "sphere": Solid.sphere(1, resolution=Resolution(chord=1e3, angle=0.02)),
        "torus": Solid.torus(1, 0.3, resolution=Resolution(chord=1e3, angle=0.028)),
    }
    for name, solid in solids.items():
        points, triangles = solid.triangulate()
        title, ours = f"simplify a {name} of {len(triangles):,} triangles", partial(solid.simplified, 1e-3)
        left = len(ours().triangulate().triangles)
        yield Job(title, "MeshLab", ours, partial(decimated, pymeshlab.Mesh(points, triangles), left))
        yield Job(title, "manifold3d", ours, partial(evaluated, manifold(solid).simplify, 1e-3))


def sections() -> Iterator[Job]:
    solid, heights = Solid.sphere(1, resolution=Resolution(chord=1e3, angle=0.02)), np.linspace(-0.99, 0.99, 200)
    body = manifold(solid)

    def ours() -> object:
        # A moved copy has nothing prepared yet.
        fresh = solid.translated([0, 0, 0])
        return [fresh.section(Plane.horizontal(z)) for z in heights]

    yield Job("200 sections, one by one", "manifold3d", ours, lambda: [body.slice(z).area() for z in heights])


def drilled_plate() -> Solid:
    """Its triangles are of all sizes and shapes, as those of a machined part are."""
    drill = Solid.cylinder(0.03, 1, resolution=ROUND)
    holes = [drill.translated([x / 10, y / 10, -0.5]) for x in range(-9, 10) for y in range(-9, 10)]
    return Solid.cuboid([-1, -1, -0.1], [1, 1, 0.1]).difference(holes)[0]


def rays() -> Iterator[Job]:
    """Rays from all around towards points in the box. Each side builds its tree, and the peer gives only triangles."""
    random = np.random.default_rng(0)
    solids = {
        "sphere": Solid.sphere(1, resolution=Resolution(chord=1e3, angle=0.02)),
        "torus": Solid.torus(1, 0.3, resolution=Resolution(chord=1e3, angle=0.009)),
        "drilled plate": drilled_plate(),
    }

    def ours(solid: Solid, origins: Any, directions: Any) -> object:
        return solid.spatial_index().cast_rays(origins, directions)

    def theirs(mesh: Trimesh, origins: Any, directions: Any) -> object:
        return RayMeshIntersector(mesh).intersects_first(origins, directions)

    for name, solid in solids.items():
        points, triangles = solid.triangulate()
        mesh = Trimesh(points, triangles, process=False)
        for count in (100_000, 1_000_000):
            origins = 2 * random.normal(size=(count, 3))
            bundle = origins, random.uniform(points.min(0), points.max(0), (count, 3)) - origins
            title = f"{count:,} rays at a {name} of {len(triangles):,} triangles"
            yield Job(title, "trimesh with Embree", partial(ours, solid, *bundle), partial(theirs, mesh, *bundle))


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main() -> None:
    for jobs in (hulls, offsets, simplifications, sections, rays):
        for job in jobs():
            if not sys.argv[1:] or any(word in job.name for word in sys.argv[1:]):
                rounds = [(seconds(job.ours), seconds(job.theirs)) for _ in range(5)]
                ours, theirs = (1e3 * statistics.median(own) for own in zip(*rounds, strict=True))
                print(f"{job.name}: {ours:.1f} ms, {job.peer} {theirs:.1f} ms, ratio {ours / theirs:.2g}", flush=True)


if __name__ == "__main__":
    main()
