"""The one error that users are meant to read."""


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy; `place` is where, in metres."""

    def __init__(self, message: str, place: tuple[float, float] | None = None) -> None:
        super().__init__(message)
        self.place = place


def at(place: tuple[float, float]) -> str:
    """A place as messages spell it."""
    return f"({place[0]:.2f}, {place[1]:.2f})"
