"""One flat, known exactly, and the ways in which people draw and model it."""

import ezdxf
import numpy as np
import shapely
from shapely import affinity, box

from panoplace.core.geometry import linework as lw
from panoplace.core.units import METRES
from panoplace.formats.sources.import_options import ImportOptions
from panoplace.formats.sources.reading import read_source

ROOMS = [box(0, 0, 6, 8), box(6.12, 0, 10, 3.5), box(6.12, 3.62, 10, 8)]
DOORWAYS = [box(6, 1, 6.12, 1.9), box(6, 5, 6.12, 5.9)]
WINDOWS = [box(1, -0.3, 3, 0), box(7, -0.3, 8.5, 0), box(10, 5, 10.3, 6.2), box(2, 8, 4.4, 8.3)]
ENTRANCE = box(-0.3, 3, 0, 4)
PILLAR = box(2.5, 4, 2.9, 4.4)
FLOOR = shapely.union_all(ROOMS + DOORWAYS) - PILLAR
UNBROKEN = box(-0.3, -0.3, 10.3, 8.3) - FLOOR
WALLS = UNBROKEN - shapely.union_all([*WINDOWS, ENTRANCE])
OPENINGS = shapely.union_all([*DOORWAYS, *WINDOWS, ENTRANCE])
INSUNITS = {"in": 1, "mm": 4, "cm": 5, "m": 6}


def paths_of(shape):
    lines = shape.boundary if shape.area else shape
    return [shapely.get_coordinates(line) for line in lw.simple_parts(lines)]


def without_jambs():
    """Double lines that simply stop at each opening."""
    jambs = WALLS.boundary.intersection(OPENINGS)
    return list(lw.segments_of(WALLS.boundary - jambs))


def swing(hinge, start, radius=0.9):
    """A leaf at the angle `start`, and its quarter circle."""
    angles = np.radians(np.linspace(start, start + 90, 9))
    arc = np.add(hinge, radius * np.stack([np.cos(angles), np.sin(angles)], axis=1))
    return [np.array([hinge, arc[0]]), arc]


SWINGS = swing((6.12, 1), 0) + swing((6.12, 5), 0) + swing((0, 3), 0, 1.0)


def turned(thing, angle, offset=0.0):
    if isinstance(thing, list):
        return [paths_of(turned(shapely.LineString(path), angle, offset))[0] for path in thing]
    return affinity.translate(affinity.rotate(thing, angle, origin=(0, 0)), offset, offset)


def dxf_document(layers, unit="m", version="R2010"):
    document = ezdxf.new(version, units=INSUNITS[unit])
    for name, paths in layers.items():
        for path in paths:
            points = (np.asarray(path) / METRES[unit]).tolist()
            document.modelspace().add_polyline2d(points, dxfattribs={"layer": name})
    return document


def read_dxf(folder, document, **options):
    document = dxf_document(document) if isinstance(document, dict) else document
    document.saveas(folder / "plan.dxf")
    return read_source(folder / "plan.dxf", ImportOptions(**options))


def svg_paths(paths, factor=1.0):
    """Path data with y down."""
    return " ".join(
        "M " + " L ".join(f"{x * factor:.6f},{-y * factor:.6f}" for x, y in path) for path in paths
    )


def prism(shape, bottom, top):
    """The triangles of a closed solid."""
    edges = lw.segments_of(shape)
    quads = np.dstack(
        [edges[:, [0, 1, 1, 0]], np.tile([bottom, bottom, top, top], (len(edges), 1))]
    )
    flat = shapely.get_coordinates(shapely.constrained_delaunay_triangles(shape))
    flat = flat.reshape(-1, 4, 2)[:, :3]
    lids = [np.dstack([flat, np.full((len(flat), 3), z)]) for z in (bottom, top)]
    return np.concatenate([quads[:, :3], quads[:, [0, 2, 3]], *lids])


def interior(z=0.0):
    """Named parts of one storey: walls with sills and lintels, a slab and a ceiling."""
    slab = box(-0.3, -0.3, 10.3, 8.3)
    sills = prism(shapely.union_all(WINDOWS), z, z + 0.9)
    lintels = prism(OPENINGS, z + 2.1, z + 2.7)
    return [
        ("Walls", np.concatenate([prism(WALLS, z, z + 2.7), sills, lintels])),
        ("Slab", prism(slab, z - 0.2, z)),
        ("Ceiling", prism(slab, z + 2.7, z + 2.72)),
    ]


def obj_text(parts, y_up=True, factor=1.0):
    lines = []
    for name, triangles in parts:
        lines.append(f"o {name}")
        for triangle in triangles * factor:
            corners = [(x, z, -y) if y_up else (x, y, z) for x, y, z in triangle]
            lines += [f"v {x:.6f} {y:.6f} {z:.6f}" for x, y, z in corners] + ["f -3 -2 -1"]
    return "\n".join(lines) + "\n"


def assert_floor(imported, expected=FLOOR, within=0.003, level=0):
    found = imported.levels[level].footprint
    assert shapely.hausdorff_distance(found.boundary, expected.boundary, densify=0.1) < within, (
        found ^ expected
    )
    assert abs(found.area - expected.area) < within * expected.length
