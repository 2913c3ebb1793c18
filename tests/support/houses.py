"""Small interiors built from boxes, with their floor areas known exactly.

The common flat is 8 by 5 m inside and 2.7 m high. A partition at x = 5 has a doorway at
y = 2 to 2.9.
"""

from dataclasses import replace

import numpy as np

from panoplace.core.walkable.meshes import Mesh

FLAT = 8 * 5 - 0.1 * 4.1
_QUADS = np.array(
    [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
)


def quads(name, points, faces):
    faces = np.array(faces)
    triangles = np.concatenate([faces[:, :3], faces[:, [0, 2, 3]]])
    return Mesh(name, np.array(points, dtype=float), triangles)


def box(x0, x1, y0, y1, z0, z1, name="Cube"):
    return quads(name, [(x, y, z) for x in (x0, x1) for y in (y0, y1) for z in (z0, z1)], _QUADS)


def plane(x0, x1, y0, y1, z):
    return quads("Plane", [(x0, y0, z), (x1, y0, z), (x1, y1, z), (x0, y1, z)], [(0, 1, 2, 3)])


def sheet(line, z0, z1):
    """A wall without thickness along a line."""
    n = len(line)
    points = [(*point, z) for z in (z0, z1) for point in line]
    return quads("Sheet", points, [(i, i + 1, i + 1 + n, i + n) for i in range(n - 1)])


def ring(radius, z0, z1, centre=(4, 2.5), sides=24):
    angles = np.linspace(0, 2 * np.pi, sides + 1)
    return sheet(centre + radius * np.stack([np.cos(angles), np.sin(angles)], axis=1), z0, z1)


def moved(meshes, x=0.0, y=0.0, z=0.0, degrees=0.0, scale=1.0):
    cos, sin = scale * np.cos(np.radians(degrees)), scale * np.sin(np.radians(degrees))
    matrix = np.array([[cos, -sin, 0, x], [sin, cos, 0, y], [0, 0, scale, z], [0, 0, 0, 1]])
    return [mesh.moved(matrix) for mesh in meshes]


def flipped(meshes):
    return [replace(mesh, faces=mesh.faces[:, ::-1]) for mesh in meshes]


def pane(*bounds):
    return replace(box(*bounds), glass=np.ones(12, dtype=bool))


def shell(z0=0.0, z1=2.7, skip=""):
    sides = {
        "S": (-0.2, 8.2, -0.2, 0),
        "N": (-0.2, 8.2, 5, 5.2),
        "W": (-0.2, 0, 0, 5),
        "E": (8, 8.2, 0, 5),
    }
    return [box(*bounds, z0, z1) for side, bounds in sides.items() if side not in skip]


def south_wall(x0, x1, sill=0.0, head=2.1):
    """With one opening."""
    pieces = [(-0.2, x0, 0, 2.7), (x1, 8.2, 0, 2.7), (x0, x1, 0, sill), (x0, x1, head, 2.7)]
    return [box(a, b, -0.2, 0, low, high) for a, b, low, high in pieces if high > low]


def partition(z=0.0, top=2.7, head=2.1):
    pieces = [(0, 2, 0), (2.9, 5, 0), (2, 2.9, head)]
    return [box(5, 5.1, y0, y1, z + low, z + top) for y0, y1, low in pieces if low < top]


def slab(top):
    return [box(-0.2, 8.2, -0.2, 5.2, top - 0.2, top)]


def flat(skip=""):
    return shell(skip=skip) + partition() + slab(0) + slab(2.9)


def leaf(degrees=0.0, name="Cube"):
    return moved([box(0, 0.04, 0, 0.9, 0, 2.1, name)], 5.03, 2, degrees=degrees)


def steps(x, y0, y1, rise, count, base=0.0, thickness=None):
    """Rising towards +x. With a thickness they are open treads."""
    tops = base + rise * np.arange(1, count + 1) / count
    return [
        box(x + 0.26 * i, x + 0.26 * (i + 1), y0, y1, top - thickness if thickness else base, top)
        for i, top in enumerate(tops)
    ]


def roof(z, rise):
    ridge = z + rise
    points = [(x, y, h) for y, h in ((-0.2, z), (2.5, ridge), (5.2, z)) for x in (-0.5, 8.5)]
    gables = [[(x, -0.2, z), (x, 5.2, z), (x, 2.5, ridge)] for x in (0, 8)]
    return [quads("Roof", points, [(0, 1, 3, 2), (2, 3, 5, 4)]), Mesh.of("Gable", np.array(gables))]


def two_storeys(stairs=None):
    floor = [box(0, 8, 1, 5, 2.7, 2.9), box(4.5, 8, 0, 1, 2.7, 2.9)]
    walls = shell(0, 5.6) + partition() + partition(2.9)
    return (
        walls
        + slab(0)
        + slab(5.8)
        + floor
        + (steps(0.6, 0, 1, 2.9, 15) if stairs is None else stairs)
    )


def foliage(x, y, z0, z1, radius=0.4, leaves=3000, seed=0):
    random = np.random.default_rng(seed)
    centres = random.uniform(
        (x - radius, y - radius, z0), (x + radius, y + radius, z1), (leaves, 3)
    )
    return Mesh.of("Plant", centres[:, None] + random.normal(0, 0.03, (leaves, 3, 3)))
