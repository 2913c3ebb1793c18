"""What is going on in this Blender and is never saved: the running child, the last refusal."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, Protocol

import bpy

from ...core.errors import InputError
from .gesture import Gesture

if TYPE_CHECKING:
    from ...core.model import Progress

Step = Literal["room", "cameras", "tour"]  # of the sidebar


class Run(Protocol):
    """A planner at work, as the sidebar sees it."""

    checking: bool
    stopping: bool
    progress: Progress

    @property
    def elapsed(self) -> float: ...
    def stop(self) -> None: ...
    def close(self) -> None: ...


class Listener(Protocol):
    """A scene's session, as the handlers see it."""

    @property
    def stage(self) -> object: ...
    def touch(self) -> None: ...
    def doubt(self) -> None: ...
    def note_object(self, name: str) -> None: ...


class ShapeError(InputError):
    """A fault in an object, with the height at which the viewport should point it out."""

    def __init__(self, message: str, place: tuple[float, float] | None, elevation: float) -> None:
        super().__init__(message, place)
        self.elevation = elevation if math.isfinite(elevation) else 0.0


def trouble_spot(error: InputError | None) -> tuple[float, float, float] | None:
    if error is None or error.place is None:
        return None
    return (*error.place, error.elevation if isinstance(error, ShapeError) else 0.0)


@dataclass
class Cause:
    """What a refusal rests on; see `planning.refusals`."""

    step: Step
    circumstances: list[Any]
    outlines: list[int]  # by `session_uid`, if the fault lies in them


@dataclass(frozen=True)
class Work:
    """What a step's progress bar shows."""

    step: Step
    text: str
    share: float


@dataclass
class Activity:
    child: Run | None = None
    work: Work | None = None
    refusal: InputError | None = None
    cause: Cause | None = None
    edits: int = 0  # counts the times that an object has moved or changed shape
    picking: int | None = None  # the point of the curve under the mouse, by camera count
    gesture: Gesture | None = None  # of the mouse tool that is on
    sessions: dict[str, Listener] = field(default_factory=dict)  # by scene name

    def end_child(self) -> None:
        if self.child is not None:
            self.child.close()
            self.child = self.work = None

    def reset(self) -> None:
        self.end_child()
        self.work = self.refusal = self.cause = self.picking = self.gesture = None
        self.sessions.clear()


ACTIVITY = Activity()


def viewports() -> list[Any]:
    screens = getattr(bpy.data, "screens", ())  # hidden while add-ons register
    return [area for screen in screens for area in screen.areas if area.type == "VIEW_3D"]


def redraw(only: str | None = None) -> None:
    """Ask every viewport to draw again, or only its regions of one type."""
    for area in viewports():
        for region in area.regions:
            if only in (None, region.type):
                region.tag_redraw()
