"""The one error that users are meant to read."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy; `place` is where, in metres."""

    def __init__(self, message: str, place: tuple[float, float] | None = None) -> None:
        super().__init__(message)
        self.place = place


@contextmanager
def within_memory() -> Iterator[None]:
    """Turn running out of memory into a refusal. Also a decorator."""
    try:
        yield
    except Exception as error:
        # GEOS and HiGHS pass on C++'s own word for it.
        if not isinstance(error, MemoryError) and "bad_alloc" not in str(error):
            raise
        raise InputError(
            "There is not enough memory for this input. Close other programs, or use a part of "
            "it: one storey, fewer layers, or simpler furniture."
        ) from None


class NeedsBlenderError(InputError):
    """A model that only Blender's importers can read."""


def at(place: tuple[float, float]) -> str:
    """A place as messages spell it."""
    return f"({place[0]:.2f}, {place[1]:.2f})"
