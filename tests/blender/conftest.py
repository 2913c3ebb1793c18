import bpy
import pytest

import panoplace


@pytest.fixture
def scene():
    """An empty scene with the add-on registered."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    panoplace.register()
    yield bpy.context.scene
    panoplace.unregister()
