"""The names that cameras get when the user gave none ("Pano 01"), and their markers' labels."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Container, Sequence

_PREFIX = "Pano "
# "Bedroom 2a.001" is the words "Bedroom ", the number "2a", and Blender's copy number "001".
_PARTS = re.compile(r"(.*?)(\d+[a-z]{0,2})?(?:\.(\d+))?", re.DOTALL)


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


def marker_labels(names: Sequence[str]) -> list[str]:
    """Each name cut short: "Pano 03" is "3", "Kitchen 2" is "K2" and "Living Room" is "LR".

    A label depends on the names alone, so no deletion or change of route sets the two at odds.
    """
    parts = [match.groups("") for match in map(_PARTS.fullmatch, names) if match]
    initials = _initials({words.strip() for words, _, _ in parts})
    stems = [initials[words.strip()] + _unpadded(number) for words, number, _ in parts]
    count = Counter(stems)
    return [
        f"{stem}.{_unpadded(copy)}" if copy and count[stem] > 1 else stem
        for stem, (_, _, copy) in zip(stems, parts, strict=True)
    ]


def _initials(phrases: set[str]) -> dict[str, str]:
    """Of the last two words; but "Ba" and "Be" where there is a bathroom and a bedroom."""
    # What stands before a number is a storey's name, as in "Level 2 Kitchen".
    words = {p: re.findall(r"[^\W\d_]+", re.split(r"\d\s", p)[-1])[-2:] for p in phrases}
    words[_PREFIX.strip()] = []
    short = {phrase: "".join(word[0].upper() for word in own) for phrase, own in words.items()}
    sharing = defaultdict(set)
    for phrase, own in words.items():
        sharing[short[phrase]].add(tuple(own))
    return {
        phrase: own[0][:2].title()
        if len(own) == 1 and len(sharing[short[phrase]]) > 1
        else short[phrase]
        for phrase, own in words.items()
    }


def _unpadded(number: str) -> str:
    return re.sub(r"^0+(?=\d)", "", number)
