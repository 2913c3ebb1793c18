"""The viewport's draw handlers. They load the heavy modules only for a scene that uses them."""

from __future__ import annotations

from typing import Any

import bpy

from ..aliases import Context
from ..state.activity import ACTIVITY, trouble_spot
from ..state.properties import in_use

_handles: list[Any] = []


def _overlays_on(context: Context) -> bool:
    if context.scene.panoplace_sources.is_shown():
        return False
    return context.space_data.overlay.show_overlays and context.scene.panoplace.show_overlay


def _draw_in_space() -> None:
    context: Context = bpy.context
    if _overlays_on(context) and in_use(context.scene):
        from . import canvas, chart, layers

        found = layers.current_layers(context, patient=True)
        canvas.draw_layers(found, context.scene.panoplace.show_in_front, chart.ui_scale(context))


def _draw_on_screen() -> None:
    context: Context = bpy.context
    if not _overlays_on(context) or not (in_use(context.scene) or ACTIVITY.refusal):
        return
    from ..planning.session import current_session
    from . import chart, hud, layers, rooms

    state, region, scale = context.scene.panoplace, context.region, chart.ui_scale(context)
    session = current_session(context, patient=True)
    view = layers.current_view(context, session)
    camera = context.region_data.perspective_matrix, (region.width, region.height)
    left, right = chart.free_span(context.area, region)
    if session.stage is not None:
        if view.rooms:
            rooms.draw_room_names(session, view, *camera, scale)
        hud.draw_markers(session, view, *camera, scale)
    has_cards = chart.has_cards(context) and bool(view.levels or view.cameras)
    if has_cards and state.show_legend:
        hud.draw_legend(session, view, (left, chart.free_bottom(context.area, region)), scale)
    shows_curve = has_cards and (state.show_curve or ACTIVITY.picking)
    if shows_curve and (curve := chart.lay_out(session, right, scale)):
        hud.draw_chart(curve, ACTIVITY.picking or len(session.cameras), scale)
    if spot := trouble_spot(ACTIVITY.refusal or session.problem):
        hud.draw_trouble_spot(view.frame.to_scene(spot), *camera, scale)


def _draw_gesture() -> None:
    context: Context = bpy.context
    if ACTIVITY.gesture is not None:
        from ..state.frame import scene_frame
        from .chart import ui_scale
        from .gesture_preview import draw_gesture

        camera = (
            context.region_data.perspective_matrix,
            (context.region.width, context.region.height),
        )
        draw_gesture(ACTIVITY.gesture, scene_frame(context.scene), *camera, ui_scale(context))


def register() -> None:
    space: Any = bpy.types.SpaceView3D
    if not bpy.app.background:
        _handles.append(space.draw_handler_add(_draw_in_space, (), "WINDOW", "POST_VIEW"))
        _handles.append(space.draw_handler_add(_draw_on_screen, (), "WINDOW", "POST_PIXEL"))
        _handles.append(space.draw_handler_add(_draw_gesture, (), "WINDOW", "POST_PIXEL"))


def unregister() -> None:
    while _handles:
        bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")
