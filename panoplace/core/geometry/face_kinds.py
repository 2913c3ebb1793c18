"""What each face of a built room is. These numbers are saved in users' files."""

from enum import IntEnum

MARKS = {"required": 1, "ignored": 2, "glass": 3}  # by the name of the Level's field


class Part(IntEnum):
    """Also the material slot in a new room. A face that the user adds is a wall."""

    WALL = 0
    FLOOR = 1
    OUTSIDE = 2
    TOP = 3
