"""Opening an SVG file within the limits."""

from __future__ import annotations

import io
import re
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.parsers.expat import errors

import svgelements

from ....core.errors import InputError
from ...files import check_readable, read_text
from .svg_plain import link_of, make_plain, tag_of

MAX_BYTES = 30_000_000
MAX_ELEMENTS = 200_000  # with every <use> expanded
MAX_NESTING = 100
_UNFINISHED = {
    errors.codes[errors.XML_ERROR_NO_ELEMENTS],
    errors.codes[errors.XML_ERROR_UNCLOSED_TOKEN],
    errors.codes[errors.XML_ERROR_UNCLOSED_CDATA_SECTION],
}


def open_svg(path: Path) -> tuple[ElementTree.Element, Any, Any]:
    """The root as written, the styled drawing in pixels, and the matrix back to viewBox units."""
    root = _root(path)
    by_id = {element.get("id"): element for element in root.iter()}
    if _expanded_count(root, by_id, {}, 0) > MAX_ELEMENTS:
        raise InputError(
            f"It has over {MAX_ELEMENTS:,} elements with its clones expanded, which is the limit. "
            "Export only the floor plan."
        )
    try:
        make_plain(root)
        svg = svgelements.SVG.parse(io.BytesIO(ElementTree.tostring(root)), reify=False)
        to_units = ~svgelements.Matrix(svg.viewbox_transform if svg.viewbox else "")
    except MemoryError:
        raise
    except Exception as error:  # svgelements reports damage through many built-in error types
        raise InputError(f"It is a damaged SVG file ({error!r:.120}). Export it again.") from None
    return root, svg, to_units


def _root(path: Path) -> ElementTree.Element:
    head = check_readable(path, MAX_BYTES).read_bytes()[:200]
    declared = re.search(rb"""encoding=["']((?:iso|windows|cp|shift|gb|euc)[\w-]*)""", head, re.I)
    try:
        text = read_text(path, MAX_BYTES, declared[1].decode() if declared else None).lstrip()
    except LookupError:
        raise InputError("It declares an unknown encoding. Save it as UTF-8.") from None
    wrong_format = InputError("It is not an SVG drawing. Check its extension, or export it as SVG.")
    if not text.startswith("<"):
        raise wrong_format
    if re.search(r"""<!ENTITY\s+\S+\s+("[^"]*&[^#]|'[^']*&[^#])""", text):
        raise InputError("It defines XML entities within entities. Save it as plain SVG.")
    try:
        root = ElementTree.fromstring(re.sub(r"\A<\?xml[^>]*>", "", text))
    except ElementTree.ParseError as error:
        fault = "is cut short" if error.code in _UNFINISHED else "is not well-formed XML"
        raise InputError(f"It {fault} ({error}). Export it again.") from None
    if tag_of(root) != "svg":
        raise wrong_format
    return root


def _expanded_count(element: Any, by_id: dict[Any, Any], known: dict[Any, int], depth: int) -> int:
    if depth > MAX_NESTING:
        raise InputError(
            f"Its groups and clones nest over {MAX_NESTING} deep, or a clone contains itself. "
            "Ungroup them and export again."
        )
    if element not in known:
        children = list(element)
        if tag_of(element) == "use" and link_of(element) in by_id:
            children.append(by_id[link_of(element)])
        known[element] = 1 + sum(_expanded_count(c, by_id, known, depth + 1) for c in children)
    return known[element]
