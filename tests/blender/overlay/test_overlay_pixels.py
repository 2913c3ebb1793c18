import bpy
import gpu
import numpy as np
import pytest
from mathutils import Matrix
from scene_kit import box, ops, room, select, session

from panoplace.blender.overlay import canvas, hud, palette
from panoplace.blender.overlay.layers import current_layers, current_view

SIZE = 440
# From straight above: x from -1 to 21 m and y from -8 to 14 m, at 20 pixels a metre.
FROM_ABOVE = Matrix.Diagonal((1 / 11, 1 / 11, -0.01, 1)) @ Matrix.Translation((-10, -3, 0))
IN_PIXELS = Matrix.Translation((-1, -1, 0)) @ Matrix.Diagonal((2 / SIZE, 2 / SIZE, 1, 1))


@pytest.fixture
def picture(scene):
    """Draws the overlay off screen and gives a function from metres to the colour there."""
    if hasattr(gpu, "init"):
        gpu.init()
    else:  # a render is the only other way to a GPU context
        bpy.ops.object.camera_add()
        scene.camera, scene.render.engine = bpy.context.object, "BLENDER_WORKBENCH"
        scene.render.resolution_x = scene.render.resolution_y = 8
        bpy.ops.render.render()

    def draw():
        screen = gpu.types.GPUOffScreen(SIZE, SIZE)
        with screen.bind(), gpu.matrix.push_pop(), gpu.matrix.push_pop_projection():
            buffer = gpu.state.active_framebuffer_get()
            buffer.clear(color=(0, 0, 0, 1))
            gpu.matrix.load_identity()
            gpu.matrix.load_projection_matrix(FROM_ABOVE)
            canvas.draw_layers(current_layers(bpy.context), in_front=True)
            gpu.matrix.load_projection_matrix(IN_PIXELS)
            view = current_view(bpy.context, session())
            hud.draw_markers(session(), view, FROM_ABOVE, (SIZE, SIZE), 1)
            hud.draw_legend(session(), view, (0, 0), 1)
            pixels = np.array(buffer.read_color(0, 0, SIZE, SIZE, 4, 0, "FLOAT").to_list())
        screen.free()
        return pixels

    return draw


def at(pixels, x, y):
    return pytest.approx(tuple(pixels[round((y + 8) * 20), round((x + 1) * 20), :3]), abs=0.06)


def test_walls_fan_marker_and_legend_reach_the_pixels(scene, picture):
    seen, missed = palette.STATES["seen"][:3], palette.STATES["missed"][:3]
    room(box(0, 0, 20, 6))
    scene.cursor.location = (10, 3, 0)
    ops.add_camera()
    camera = bpy.context.view_layer.objects.active
    pixels = picture()
    assert at(pixels, 10, 4.5) == tuple(0.3 * value for value in palette.SELECTED[:3])
    select()
    pixels = picture()
    assert (at(pixels, 10, 6), at(pixels, 2, 6), at(pixels, 20, 3)) == (seen, missed, missed)
    assert (at(pixels, 10, 4.5), at(pixels, 10.35, 3)) == ((0, 0, 0), palette.MARKER[:3])
    legend = pixels[:110, :200, :3]
    for colour in (seen, missed):
        assert (np.abs(legend - colour).max(axis=2) < 0.03).sum() >= 100
    camera.location = (2, 5.9, 1.5)
    pixels = picture()
    assert (at(pixels, 10, 6), at(pixels, 4, 6)) == (missed, seen)
    assert at(pixels, 2.35, 5.7) == palette.MISPLACED[:3]
