import bpy
import pytest

import panoplace


@pytest.fixture
def scene():
    """An empty scene with the add-on registered, under the preset of the fewest cameras."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    panoplace.register()
    bpy.context.scene.panoplace.preset = "tour"
    yield bpy.context.scene
    panoplace.unregister()
