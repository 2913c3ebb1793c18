"""What a click in the import lists does. Like setting_values, this must not import bpy."""

from collections.abc import Callable
from typing import Any


def showing_item(name: str) -> Callable[[Any, Any], None]:
    def show(state: Any, context: Any) -> None:
        from ..scene.viewport import show_place

        items, index = getattr(state, name), getattr(state, f"active_{name}")
        if 0 <= index < len(items) and items[index].place:
            show_place(context, [float(word) for word in items[index].place.split()], 8.0)

    return show
