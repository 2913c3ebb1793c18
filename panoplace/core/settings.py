"""Each setting, declared once for the panel, the flags and the plan file."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

from .errors import InputError

Kind = Literal["length", "angle", "number", "integer", "switch", "choice"]

STAND_OFF = 0.8  # metres from walls at which no viewpoint feels cramped

_ROOM_RULES: dict[str, Any] = {
    "stand_off": STAND_OFF,
    "visit_rooms": True,
    "room_reach": 3.0,
    "one_doorway": True,
    "through_doors": True,
    "min_spacing": 1.2,
    "skip_trim": True,
    "room_names": True,
}
_NO_ROOM_RULES = {name: False if value is True else None for name, value in _ROOM_RULES.items()}
_TOUR = {"max_range": 5.04, "max_angle": None, "clearance": 0.3, "linked": True}
_SURVEY = {"clearance": 0.61, "linked": False, **_NO_ROOM_RULES}

# A scene stores a preset by its place in this list, so new ones go last.
PRESETS: dict[str, dict[str, Any]] = {
    "tour": {**_TOUR, **_NO_ROOM_RULES},
    "documentation": {"max_range": 5.04, "max_angle": 45.0, **_SURVEY},
    "unconstrained": {"max_range": None, "max_angle": None, **_SURVEY},
    "walkthrough": {**_TOUR, **_ROOM_RULES},
}

# The 15° below is an allowance for a tripod, not a maker's figure.
CAMERAS: dict[str, dict[str, Any]] = {
    "custom": {},
    "theta-z1": {"image_width": 6720, "blind_above": 0.0, "blind_below": 15.0},
    "theta-x": {"image_width": 11008, "blind_above": 0.0, "blind_below": 15.0},
    "insta360-x3": {"image_width": 11968, "blind_above": 0.0, "blind_below": 15.0},
    "insta360-x5": {"image_width": 11904, "blind_above": 0.0, "blind_below": 15.0},
}


@dataclass(frozen=True)
class Spec:
    """How a setting is shown and checked. Lengths are metres and angles degrees."""

    label: str
    kind: Kind
    help: str
    low: float = 0.0
    high: float = math.inf
    # Not None where the setting can be off (None): the value offered on turning it on.
    offer: float | None = None
    choices: tuple[tuple[str, str], ...] = ()  # (value, label)


def _setting(default: Any, label: str, kind: Kind, text: str, *limits: float, **more: Any) -> Any:
    low, high = limits or (0.0, math.inf)
    return field(default=default, metadata={"spec": Spec(label, kind, text, low, high, **more)})


@dataclass(frozen=True)
class Settings:
    """The values in force. Build one with `make_settings`, which checks and derives them."""

    preset: str = _setting(
        "tour",
        "Preset",
        "choice",
        "Starting values for range, angle, clearance, links and rooms",
        choices=tuple((name, name.title()) for name in PRESETS),
    )
    max_range: float | None = _setting(
        5.04,
        "Maximum Range",
        "length",
        "Farthest distance at which a wall counts as seen",
        0.01,
        10_000,
        offer=5.04,
    )
    max_angle: float | None = _setting(
        None,
        "Maximum Angle",
        "angle",
        "Most slanted view that counts, from the wall's normal",
        1,
        90,
        offer=45.0,
    )
    min_range: float = _setting(
        0.0,
        "Minimum Range",
        "length",
        "Nearest distance at which a wall counts as seen; the field of view may raise it",
        0,
        10_000,
    )
    clearance: float = _setting(
        0.3,
        "Clearance",
        "length",
        "Room for the tripod: least distance from camera to wall",
        0,
        100,
    )
    camera_height: float = _setting(
        1.5, "Camera Height", "length", "Height of the lens above the floor", 0.01, 100
    )
    wall_height: float = _setting(
        2.7, "Wall Height", "length", "Height from floor to ceiling", 0.1, 200
    )
    camera: str = _setting(
        "custom",
        "Camera",
        "choice",
        "Camera model: sets image width and blind angles",
        choices=tuple((name, name.replace("-", " ").title()) for name in CAMERAS),
    )
    image_width: int = _setting(
        6720, "Image Width", "integer", "Width of the panorama in pixels", 16, 200_000
    )
    sharpness: float | None = _setting(
        None,
        "Sharpness",
        "number",
        "Wanted pixels a metre on a facing wall; sets the range",
        1,
        100_000,
        offer=200.0,
    )
    fov: float = _setting(
        180.0, "Vertical FOV", "angle", "Vertical field of view, centred on the horizon", 10, 180
    )
    blind_above: float = _setting(
        0.0, "Blind Above", "angle", "Angle from straight up that the picture misses", 0, 85
    )
    blind_below: float = _setting(
        0.0, "Blind Below", "angle", "Angle from straight down that the picture misses", 0, 85
    )
    target: str = _setting(
        "walls",
        "Target",
        "choice",
        "What the cameras must see",
        choices=(("walls", "Walls"), ("walls+floor", "Walls and Floor")),
    )
    linked: bool = _setting(
        True, "Linked", "switch", "Join the cameras of each floor part by clear sight lines"
    )
    max_link: float | None = _setting(
        6.0,
        "Longest Link",
        "length",
        "Longest sight line between neighbouring cameras",
        0.5,
        10_000,
        offer=6.0,
    )
    budget: int | None = _setting(
        None,
        "Budget",
        "integer",
        "See the most wall with at most this many cameras",
        1,
        100_000,
        offer=10,
    )
    coverage: float | None = _setting(
        None,
        "Coverage",
        "number",
        "Percent of the reachable wall to see with the fewest cameras",
        0.1,
        100,
        offer=98.0,
    )
    min_detail: float = _setting(
        0.0,
        "Ignore Details Under",
        "length",
        "Ignore walls shorter than this between two corners, such as door jambs",
        0,
        100,
    )
    only_required: bool = _setting(
        False, "Only Required Walls", "switch", "Ignore every wall not marked as required"
    )
    furniture_step: float = _setting(
        0.1,
        "Furniture Sampling",
        "length",
        "Distance between the wall points tested in 3D behind low furniture",
        0.02,
        2,
    )
    min_patch: float = _setting(
        0.05,
        "Least Patch",
        "number",
        "Square metres of wall behind furniture that a further camera must bring into view",
        0,
        1000,
    )
    height_leeway: float = _setting(
        0.0,
        "Height Leeway",
        "length",
        "Cameras may stand this much higher or lower to see past furniture",
        0,
        10,
    )
    method: str = _setting(
        "exact",
        "Method",
        "choice",
        "Exact covers every stretch of wall; sampled covers wall samples from a plain grid",
        choices=(("exact", "Exact"), ("sampled", "Sampled")),
    )
    spacing: float | None = _setting(
        None,
        "Grid Spacing",
        "length",
        "Distance between candidate positions; when off, it follows the size of the floor",
        0.001,
        100,
        offer=0.2,
    )
    wall_step: float = _setting(
        0.23,
        "Wall Step",
        "length",
        "Distance between wall samples of the sampled method",
        0.005,
        100,
    )
    time_limit: float = _setting(
        30.0,
        "Time Limit",
        "number",
        "Seconds after which the best plan so far is kept",
        0.1,
        86_400,
    )
    stand_off: float | None = _setting(
        None,
        "Stand-Off",
        "length",
        "Use good spots only: this far from walls and tall furniture, less in tight places",
        0.01,
        10,
        offer=STAND_OFF,
    )
    visit_rooms: bool = _setting(
        False, "Visit Every Room", "switch", "Stand a camera in each room that is worth a visit"
    )
    room_reach: float | None = _setting(
        None,
        "Open Floor Reach",
        "length",
        "Floor farther than this from every wall gets a camera within this distance",
        1,
        1000,
        offer=3.0,
    )
    one_doorway: bool = _setting(
        False, "One Doorway a Link", "switch", "Let no link skip a room that is worth a visit"
    )
    through_doors: bool = _setting(
        False, "Link Through Shut Doors", "switch", "Let links pass doors that block sight"
    )
    min_spacing: float | None = _setting(
        None,
        "Camera Spacing",
        "length",
        "Least distance between two cameras in one room, unless a link needs them nearer",
        0.01,
        100,
        offer=1.2,
    )
    skip_trim: bool = _setting(
        False,
        "No Cameras for Trim",
        "switch",
        "Report unseen door frames, cupboards and wall behind low furniture, but add no camera",
    )
    room_names: bool = _setting(
        False, "Name After Rooms", "switch", "Name each camera after the room that it stands in"
    )

    def fov_distance(self) -> float:
        """How far a wall must be for both its top and its foot to be in the picture."""
        headroom = self.wall_height - self.camera_height
        return max(self._cone(headroom, self.blind_above), self.blind_radius())

    def blind_radius(self) -> float:
        """Radius of the floor under the camera that the picture misses."""
        return self._cone(self.camera_height, self.blind_below)

    def _cone(self, height: float, blind: float) -> float:
        return height * math.tan(math.radians(max(blind, 90 - self.fov / 2)))


SPECS: dict[str, Spec] = {item.name: item.metadata["spec"] for item in fields(Settings)}


def make_settings(**explicit: Any) -> Settings:
    """Settings from the preset and camera model, overridden by the explicit values."""
    explicit = {name: _checked(name, value) for name, value in explicit.items()}
    preset = PRESETS[explicit.get("preset", Settings.preset)]
    settings = Settings(**{**preset, **CAMERAS[explicit.get("camera", "custom")], **explicit})
    if settings.sharpness is not None:
        reach = settings.image_width / (2 * math.pi * settings.sharpness)
        settings = replace(settings, max_range=min(reach, explicit.get("max_range") or reach))
    settings = replace(settings, min_range=max(settings.min_range, settings.fov_distance()))
    _check_together(settings)
    return settings


def _checked(name: str, value: Any) -> Any:
    if name not in SPECS:
        raise InputError(f"There is no setting named {name!r}. Use one of: {', '.join(SPECS)}.")
    spec = SPECS[name]
    if value is None and spec.offer is not None:
        return None
    if spec.kind == "choice":
        names = [choice for choice, _ in spec.choices]
        if value not in names:
            raise InputError(f"{spec.label} is {value!r}. Use one of: {', '.join(names)}.")
        return value
    if spec.kind == "switch":
        if value not in (True, False):
            raise InputError(f"{spec.label} is {value!r}. Use true or false.")
        return bool(value)
    whole = spec.kind == "integer"
    try:
        number = math.nan if isinstance(value, (bool, str)) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not spec.low <= number <= spec.high or (whole and not number.is_integer()):
        unit = {"length": " m", "angle": "°"}.get(spec.kind, "")
        raise InputError(
            f"{spec.label} is {value!r}. Use a {'whole ' * whole}number from "
            f"{spec.low:g} to {spec.high:g}{unit}."
        )
    return int(number) if whole else number


def _check_together(settings: Settings) -> None:
    if settings.camera_height >= settings.wall_height:
        raise InputError(
            f"The camera height ({settings.camera_height:g} m) is not below the ceiling "
            f"({settings.wall_height:g} m). Lower the camera or raise the wall height."
        )
    if settings.max_range is not None and settings.min_range >= settings.max_range:
        by_fov = settings.min_range == settings.fov_distance()
        remedy = "widen the field of view, which demands it" if by_fov else "lower the minimum"
        raise InputError(
            f"The minimum range ({settings.min_range:.2f} m) is not below the maximum range "
            f"({settings.max_range:.2f} m). Raise the maximum or {remedy}."
        )
    if settings.budget is not None and settings.coverage is not None:
        raise InputError("A budget and a coverage target are both set. Keep one of them.")
    partial = settings.budget is not None or settings.coverage is not None
    if partial and settings.method == "sampled":
        raise InputError("A budget or coverage target needs exact coverage. Use the exact method.")
    if partial and settings.target == "walls+floor":
        raise InputError(
            "A budget or coverage target counts wall only. Turn it off or set the target to walls."
        )
