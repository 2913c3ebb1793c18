"""Opening a DXF file, sound or not, within the limits."""

from __future__ import annotations

import gc
import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import ezdxf
from ezdxf import recover

from ....core.errors import InputError
from ...files import check_readable, read_text

MAX_BYTES = 100_000_000
MAX_ENTITIES = 300_000  # with blocks expanded
MAX_NESTING = 32
_RECORD = re.compile(rb"\n *0\r?\n[A-Z]")
_BINARY = b"AutoCAD Binary DXF"


def open_model(path: Path) -> tuple[Any, list[Any]]:
    """The document and the entities of its model space."""
    data = check_readable(path, MAX_BYTES).read_bytes()
    if not data.startswith(_BINARY):
        data = _text_bytes(path, data)
    logger = logging.getLogger("ezdxf")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        document = ezdxf.readfile(path) if data.startswith(_BINARY) else _parsed(data)
        entities = _model_entities(document)
    except MemoryError:
        raise
    except Exception as error:  # ezdxf reports damage through many built-in error types
        raise InputError(
            f"It is a damaged DXF file ({str(error).strip()[:120] or type(error).__name__}). "
            "Export it again."
        ) from None
    finally:
        logger.disabled = was_disabled
    if _expanded_count(entities, {}, ()) > MAX_ENTITIES:
        raise _too_many()
    return document, entities


def _text_bytes(path: Path, data: bytes) -> bytes:
    if re.match(rb"AC10\d\d", data):
        raise InputError("It is a DWG file, not DXF. Export it as DXF.")
    if b"\0" in data[:200] or data.startswith(b"\xef\xbb\xbf") or b"\n" not in data:
        # Escapes read the same in every version and code page.
        text = read_text(path, MAX_BYTES, legacy="cp1252")
        data = re.sub(r"[^\0-\x7f]", lambda match: f"\\U+{ord(match[0]):04X}", text).encode()
    data = re.sub(rb"\A\s*\n", b"", data).rstrip(b"\x1a\0 \t\r\n") + b"\n"
    if b" \n" in data or b" \r" in data or b"\t" in data:
        data = b"\n".join(line.rstrip() for line in data.split(b"\n"))
    if not re.match(rb"\s*(999|0)\s*\n", data):
        raise InputError("It is not a DXF drawing. Check its extension, or export it as DXF.")
    if not re.search(rb"\n\s*(EOF|ENDSEC)\s*\n", data[-200:]):
        raise InputError("It is cut short: the end-of-file mark is missing. Export it again.")
    if next(islice(_RECORD.finditer(data), MAX_ENTITIES, None), None):
        raise _too_many()
    return data


def _parsed(data: bytes) -> Any:
    # The repairing reader detects the code page; its audit would delete what it cannot place.
    with _no_garbage_collection():
        tool = recover.Recover.run(io.BytesIO(data), errors="replace")
        document = ezdxf.document.Drawing()
        document._load_section_dict(tool.section_dict)
    has_unit = any(tag.value == "$INSUNITS" for part in tool.section_dict["HEADER"] for tag in part)
    if not has_unit:
        document.header["$INSUNITS"] = 0
    return document


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Parsing makes millions of objects and no garbage, so the collector would only cost time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _model_entities(document: Any) -> list[Any]:
    # By block, as some programs write no layout for the model space.
    return list(document.blocks.get("*Model_Space") or ())


def _expanded_count(entities: Any, known: dict[str, tuple[int, int]], path: tuple[str, ...]) -> int:
    count = 0
    for entity in entities:
        count += 1
        if entity.dxftype() != "INSERT" or (block := entity.block()) is None:
            continue
        if block.name in path or len(path) >= MAX_NESTING:
            fault = "contains itself" if block.name in path else f"lies over {MAX_NESTING} deep"
            raise InputError(f"The block {block.name!r} {fault}. Explode it and export again.")
        if known.get(block.name, (0, -1))[1] < len(path):
            known[block.name] = _expanded_count(block, known, (*path, block.name)), len(path)
        count += known[block.name][0] * max(entity.mcount, 1)
    return count


def _too_many() -> InputError:
    return InputError(
        f"It has over {MAX_ENTITIES:,} entities with its blocks expanded, which is the limit. "
        "Export only the floor plan."
    )
