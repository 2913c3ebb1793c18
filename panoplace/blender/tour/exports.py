"""The tour's operators that ask for a file or a folder."""

import math
from pathlib import Path

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, StringProperty
from bpy.types import Event

from ...formats.sheet.papers import PAPERS
from ..aliases import Context
from ..state.units import display_units
from .base import CameraOperator, plan_of
from .settings import RELATIVE, folder_of, quality_of, resolved, title_of


class _Export:
    """A save dialog. Subclasses give the `ending` of the suggested name and `write`."""

    ending: str
    filepath: StringProperty(name="File", subtype="FILE_PATH", options=RELATIVE)
    check_existing: BoolProperty(default=True, options={"HIDDEN"})

    def write(self, context: Context, path: Path) -> str | None:
        """Write the file, and say anything more that the user needs."""
        raise NotImplementedError

    def invoke(self, context: Context, event: Event) -> set[str]:
        if not self.filepath:
            blend = Path(bpy.data.filepath or "untitled")
            self.filepath = str(blend.with_name(blend.stem + self.ending))
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def check(self, context: Context) -> bool:
        """Complete the name in the dialog, so that its warning of an overwrite is true."""
        before = self.filepath
        if before and not before.endswith(("/", "\\")):
            self.filepath = bpy.path.ensure_ext(before, Path(self.ending).suffix)
        return self.filepath != before

    def draw(self, context: Context) -> None:
        """The dialog has no options."""

    def run(self, context: Context) -> str:
        self.check(context)
        path = resolved(self.filepath, "file")
        return f"Wrote {path}{self.write(context, path) or ''}"


class PANOPLACE_OT_export_sheet(_Export, CameraOperator):
    """Save a printable plan with numbered positions, the route and tape measurements"""

    bl_idname = "panoplace.export_sheet"
    bl_label = "Save Field Sheet"
    ending = "-sheet.svg"
    filter_glob: StringProperty(default="*.svg", options={"HIDDEN"})
    paper: EnumProperty(
        name="Paper",
        description="What the sheet will be printed on",
        items=[(name.upper(), name.capitalize(), text) for name, text in PAPERS.items()],
    )

    def draw(self, context: Context) -> None:
        if self.layout:
            self.layout.prop(self, "paper", expand=True)

    def write(self, context: Context, path: Path) -> None:
        from ...formats.sheet.page import write_sheet

        paper = next(name for name in PAPERS if name.upper() == self.paper)
        write_sheet(
            plan_of(context),
            path,
            title_of(context.scene),
            paper,
            display_units(context.scene).system,
        )


class PANOPLACE_OT_export_positions(_Export, CameraOperator):
    """Save the camera positions as a table for spreadsheets"""

    bl_idname = "panoplace.export_positions"
    bl_label = "Save Positions"
    ending = "-positions.csv"
    filter_glob: StringProperty(default="*.csv", options={"HIDDEN"})

    def write(self, context: Context, path: Path) -> None:
        from ...formats.cameras.positions import write_positions

        write_positions(plan_of(context), path)


class PANOPLACE_OT_export_farm(_Export, CameraOperator):
    """Save a copy of the scene with one animation frame for each camera, for a render farm"""

    bl_idname = "panoplace.export_farm"
    bl_label = "Save for Render Farm"
    ending = "-farm.blend"
    filter_glob: StringProperty(default="*.blend", options={"HIDDEN"})

    def write(self, context: Context, path: Path) -> str:
        from .panorama import write_farm_file

        frames = write_farm_file(context, plan_of(context), path, quality_of(context.scene))
        return f". Render its animation, then build the tour from {frames.name}"


class PANOPLACE_OT_tour_from_images(CameraOperator):
    """Build the web tour from a folder of photographs or farm frames, matched by their names"""

    bl_idname = "panoplace.tour_from_images"
    bl_label = "Build Tour from Images"

    directory: StringProperty(name="Folder", subtype="DIR_PATH", options=RELATIVE)
    filter_image: BoolProperty(default=True, options={"HIDDEN"})
    filter_folder: BoolProperty(default=True, options={"HIDDEN"})
    in_order: BoolProperty(
        name="Match in Order",
        description="Take the pictures in the order of their names, not by the number in each",
    )
    heading: FloatProperty(
        name="Heading",
        description="Where the camera's front pointed, clockwise from the top of the plan",
        subtype="ANGLE",
    )
    use_compass: BoolProperty(
        name="Use Compass", description="Take each heading from the picture's own metadata"
    )
    north: FloatProperty(
        name="North",
        description="With the compass: where north lies, clockwise from the top of the plan",
        subtype="ANGLE",
    )
    keep_gps: BoolProperty(
        name="Keep GPS", description="Publish where each picture was taken, which tells the address"
    )

    def invoke(self, context: Context, event: Event) -> set[str]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def run(self, context: Context) -> str | None:
        from ...formats.photographs.tour import Matching, tour_from_images

        scene, source = context.scene, resolved(self.directory, "folder of pictures")
        heading, north = (round(math.degrees(angle), 2) for angle in (self.heading, self.north))
        matching = Matching(
            self.in_order, heading, north if self.use_compass else None, self.keep_gps
        )
        plan = plan_of(context)
        built = tour_from_images(
            plan, source, folder_of(scene), title_of(scene), matching, display_units(scene).system
        )
        self.report({"INFO"}, "\n".join([*built.pairs, *built.notes]))
        if built.warnings:
            # The status bar shows only the last report.
            self.report({"WARNING"}, " ".join([*built.warnings, f"Wrote {built.page}."]))
            return None
        return f"Wrote {built.page}. The Info editor lists which picture went to which stop."
