"""A drawing that needs every kind of correction, in centimetres.

Two rooms of 20 and 12 m² have no door between them, and a second view lies to their right.
"""

import ezdxf
import shapely
from shapely import box

LEFT, RIGHT = box(0, 0, 500, 400), box(520, 0, 820, 400)


def write_sheet(path):
    document = ezdxf.new(units=ezdxf.units.CM)
    space = document.modelspace()
    plan = box(-30, -30, 850, 430) - LEFT - RIGHT
    other_view = box(1100, -30, 1560, 330) - box(1130, 0, 1530, 300)
    for ring in shapely.get_rings([plan, other_view]):
        space.add_lwpolyline(shapely.get_coordinates(ring).tolist(), dxfattribs={"layer": "Walls"})
    screen = [(0, 300), (200, 300), (200, 310), (0, 310)]
    space.add_lwpolyline(screen, close=True, dxfattribs={"layer": "Furniture"})
    document.saveas(path)
    return str(path)
