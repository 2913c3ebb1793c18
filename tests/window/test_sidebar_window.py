"""The three steps on a screen 900 pixels high, worked by mouse."""

from tools.blender_window import blender_window


def test_the_steps_stay_put_through_an_error_the_sample_and_a_plan(tmp_path):
    with blender_window(tmp_path, 800, 900) as window:
        window.run("from panoplace.blender.state.activity import ACTIVITY")
        window.show_sidebar()
        last_button = window.button("open_tour")

        window.press("plan_cameras")  # on the default cube
        window.until("ACTIVITY.refusal is not None")
        window.send("key", "Escape")  # Blender's own report of it
        assert window.button("open_tour") == last_button

        window.press("add_sample")
        window.until("bpy.context.scene.name == 'PanoPlace Sample' and not ACTIVITY.refusal")
        window.press("plan_cameras")
        window.until("bool(bpy.context.scene.panoplace.cameras)")
        window.settle()
        assert window.button("open_tour") == last_button
        assert window.run("ACTIVITY.sessions['PanoPlace Sample'].standing_plan.optimal")

        window.send("key", "ctrl+z")
        window.send("key", "ctrl+z")
        assert window.run("[scene.name for scene in bpy.data.scenes]") == ["Scene"]
        assert window.run("sorted(bpy.data.objects.keys())") == ["Camera", "Cube", "Light"]
        assert "Traceback" not in window.log()
