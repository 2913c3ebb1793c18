"""Rewriting an SVG tree into the plain subset that svgelements reads as a browser would.

Afterwards styles are attributes, every viewport is a group with a transform and a clip, and
whatever is drawn only by reference lies in one <defs> at the start.
"""

from __future__ import annotations

import re
from itertools import count
from typing import Any
from xml.etree.ElementTree import Element, SubElement

import cssselect2
import svgelements as se
import tinycss2

ORIGIN = "viewport:root"  # the id of an empty group that has only the root's transform
_BY_REFERENCE = ("symbol", "clipPath")
_NEVER_DRAWN = ("style", "marker", "mask", "pattern", "metadata", "foreignObject", "flowRoot")
_VIEWPORT = ("x", "y", "width", "height", "viewBox", "preserveAspectRatio")
_PROPERTIES = re.compile(r"display|visibility|opacity|color|overflow|(fill|stroke|clip|vector).*")


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def link_of(element: Element) -> str:
    """The id that a <use> refers to."""
    return next((value[1:] for key, value in element.items() if key.endswith("href")), "")


def make_plain(root: Element) -> None:
    _apply_styles(root)
    stock = Element("defs")
    for parent in list(root.iter()):
        children = [child for child in parent if tag_of(child) not in _NEVER_DRAWN]
        if tag_of(parent) == "switch":
            children = [c for c in children if not c.get("requiredExtensions")][:1]
        stock.extend(child for child in children if tag_of(child) in _BY_REFERENCE)
        parent[:] = [child for child in children if tag_of(child) not in _BY_REFERENCE]
    SubElement(stock, "g", id=ORIGIN)
    root.insert(0, stock)
    _open_viewports(root, stock)
    for element in root.iter():
        if element is not root and tag_of(element) in (*_BY_REFERENCE, "svg", "a", "switch"):
            element.tag = "g"
            for key in _VIEWPORT:
                element.attrib.pop(key, None)


def _apply_styles(root: Element) -> None:
    """The CSS cascade: attributes, then rules by specificity, own style, and !important last."""
    sheets = [element.text or "" for element in root.iter() if tag_of(element) == "style"]
    matcher = cssselect2.Matcher()
    for rule in tinycss2.parse_stylesheet("\n".join(sheets)):
        if rule.type == "qualified-rule":
            try:
                selectors = cssselect2.compile_selector_list(rule.prelude)
            except cssselect2.SelectorError:
                continue  # a browser drops such a rule too
            for selector in selectors:
                matcher.add_selector(selector, _declarations(rule.content))
    matched: dict[Element, list[Any]] = {}
    if sheets:
        for node in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree():
            rules = [rule for _, _, pseudo, rule in matcher.match(node) if pseudo is None]
            matched[node.etree_element] = [item for rule in rules for item in rule]
    parsed: dict[str, list[Any]] = {}
    for element in root.iter():
        style = element.attrib.pop("style", "")
        if style not in parsed:
            parsed[style] = _declarations(style)
        declarations = [*matched.get(element, ()), *parsed[style]]
        for _, name, value in sorted(declarations, key=lambda item: item[0]):
            element.set(name, value)
        for name in [name for name, value in element.items() if value == "inherit"]:
            del element.attrib[name]


def _declarations(css: Any) -> list[tuple[bool, str, str]]:
    """Whether it is !important, the name and the value of each property that matters here."""
    return [
        (item.important, item.lower_name, tinycss2.serialize(item.value).strip())
        for item in tinycss2.parse_declaration_list(css)
        if item.type == "declaration"
        and (_PROPERTIES.fullmatch(item.lower_name) or item.lower_name == "transform")
    ]


def _open_viewports(root: Element, stock: Element) -> None:
    """Put the content of each inner <svg>, and each used <symbol>, into a fitted group."""
    box = se.Viewbox(root.get("viewBox"))
    page = [box.width or _length(root.get("width"), 1000), box.height or 0]
    page[1] = page[1] or _length(root.get("height"), 1000)
    ids = (f"viewport:{number}" for number in count())
    symbols = {item.get("id"): item for item in stock if tag_of(item) == "symbol"}
    for element in list(root.iter()):
        if tag_of(element) == "svg" and element is not root:
            outer, inner = _viewport(element.attrib, page, stock, next(ids))
            inner.extend(list(element))
            element[:] = [outer]
        elif tag_of(element) == "use" and (symbol := symbols.get(link_of(element))) is not None:
            size = {key: value for key, value in element.items() if key in ("width", "height")}
            if "viewBox" in symbol.attrib:
                outer, inner = _viewport(symbol.attrib | size, page, stock, next(ids))
                SubElement(inner, "use", href=f"#{link_of(element)}")
                outer.set("id", name := next(ids))
                stock.append(outer)
                element.set("href", f"#{name}")


def _viewport(
    given: dict[str, str], page: list[float], stock: Element, clip_id: str
) -> tuple[Element, Element]:
    """A group that clips to the viewport, and the group in it that has the viewBox's units."""
    x, y = (_length(given.get(key, "0"), whole) for key, whole in zip("xy", page, strict=True))
    width, height = _length(given.get("width"), page[0]), _length(given.get("height"), page[1])
    outer, box = Element("g"), se.Viewbox(given.get("viewBox"))
    if given.get("overflow") not in ("visible", "auto"):
        frame = {"x": x, "y": y, "width": width, "height": height}
        clip = SubElement(stock, "g", id=clip_id)
        SubElement(clip, "rect", {key: str(value) for key, value in frame.items()})
        outer.set("clip-path", f"url(#{clip_id})")
    transform = f"translate({x}, {y})"
    if box.width and box.height:
        transform = se.Viewbox.viewbox_transform(
            *(x, y, width, height, box.x, box.y, box.width, box.height),
            given.get("preserveAspectRatio"),
        )
    return outer, SubElement(outer, "g", transform=transform)


def _length(text: str | None, whole: float) -> float:
    """In user units; `whole` is 100%, which is also the default."""
    text = "100%" if text in (None, "auto") else text
    return float(se.Length(text).value(ppi=96, relative_length=whole, font_size=16))
