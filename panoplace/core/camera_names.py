"""The names that cameras get when the user gave none: "Pano 01", "Pano 02" and so on."""

from __future__ import annotations

from collections.abc import Container

_PREFIX = "Pano "


def numbered_name(number: int, count: int = 0, taken: Container[str] = ()) -> str:
    """Padded so that `count` names sort in order, with ".1", ".2"... while the name is taken."""
    digits = max(2, len(str(count)))
    plain = name = f"{_PREFIX}{number:0{digits}}"
    copy = 0
    while name in taken:
        copy += 1
        name = f"{plain}.{copy}"
    return name


def is_numbered_name(name: str) -> bool:
    return name.startswith(_PREFIX) and name.removeprefix(_PREFIX).replace(".", "").isdigit()
