"""The overlay's colours, in sRGB. Those that share a legend differ in lightness as well as hue."""

from __future__ import annotations

from ..scene.materials import Colour


def _rgb(code: str) -> Colour:
    red, green, blue = (value / 255 for value in bytes.fromhex(code))
    return red, green, blue, 1.0


def faded(colour: Colour, alpha: float) -> Colour:
    return (*colour[:3], alpha)


STATES = {
    "seen": _rgb("2fd0b5"),
    "missed": _rgb("ff4d1f"),
    "unreachable": _rgb("7a4de8"),
    "ignored": _rgb("7d8288"),
    "glass": _rgb("cdeeff"),
}
CAMERAS = tuple(
    map(_rgb, ("56b4e9", "f0e442", "1fb383", "e89ac7", "2f7fe0", "f2b233", "b4e88b", "9ff0ee"))
)
# Upper limits as shares of the wanted sharpness, with colours from dark to light.
SHARPNESS = (
    (0.5, _rgb("23408e")),
    (1.0, _rgb("2a86a8")),
    (1.5, _rgb("2fb98a")),
    (2.5, _rgb("9bdb4d")),
    (float("inf"), _rgb("fdf06a")),
)
REQUIRED = _rgb("ffd92e")
SELECTED = _rgb("ffb43c")
HIDDEN = _rgb("ff8fc0")
KEEP_OUT = _rgb("d9344f")
WALKABLE, FURNITURE = _rgb("2fd0b5"), _rgb("e8913a")
STAND_IN = _rgb("58b0ff")
LINK = _rgb("ffffff")
ROUTE = _rgb("ffd92e")
MISPLACED = STATES["missed"]
CRAMPED = _rgb("ffa41b")
DOORWAY = _rgb("8fd3ff")
STAIR = _rgb("8fd3ff")
MARKER = _rgb("ffffff")
INK = _rgb("14171c")
TEXT = _rgb("f2f2f2")
DIM_TEXT = _rgb("aab0b8")
WARNING = _rgb("ffc95e")
CARD = faded(INK, 0.85)
