"""What the tour registers: its operators and its settings."""

from .contact_sheet import PANOPLACE_OT_contact_sheet
from .exports import (
    PANOPLACE_OT_export_farm,
    PANOPLACE_OT_export_positions,
    PANOPLACE_OT_export_sheet,
    PANOPLACE_OT_tour_from_images,
)
from .look_through import PANOPLACE_OT_keep_view, PANOPLACE_OT_look_through
from .render import PANOPLACE_OT_open_tour, PANOPLACE_OT_render_tour
from .render_cameras import PANOPLACE_OT_add_render_cameras
from .settings import register, unregister

__all__ = ["CLASSES", "register", "unregister"]

CLASSES = (
    PANOPLACE_OT_export_sheet,
    PANOPLACE_OT_export_positions,
    PANOPLACE_OT_look_through,
    PANOPLACE_OT_keep_view,
    PANOPLACE_OT_contact_sheet,
    PANOPLACE_OT_render_tour,
    PANOPLACE_OT_open_tour,
    PANOPLACE_OT_export_farm,
    PANOPLACE_OT_tour_from_images,
    PANOPLACE_OT_add_render_cameras,
)
