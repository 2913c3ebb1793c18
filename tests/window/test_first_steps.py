"""A new user's first minutes with the installed zip: from Add Plane to a rendered tour."""

from PIL import Image, ImageStat

from tools.blender_window import blender_window
from tools.real_blender import installed_blender


def test_from_add_plane_to_a_plan_and_a_rendered_tour(tmp_path):
    scene, tour = tmp_path / "room.blend", tmp_path / "Zoë's tour"
    with blender_window(tmp_path / "window") as window:
        assert window.run("panoplace.__name__") == "bl_ext.user_default.panoplace"
        window.send("key", "Delete")  # the default cube
        for keys in (("key", "shift+a"), ("type", "plane"), ("key", "Return")):
            window.send(*keys)
        assert window.run("bpy.context.object.name") == "Plane"
        window.send("key", "s", "3", "Return")
        window.show_sidebar()
        assert window.run("list(bpy.ops.panoplace.build_room('INVOKE_DEFAULT', True))") == [
            "FINISHED"
        ]
        window.run("bpy.ops.panoplace.plan_cameras('INVOKE_DEFAULT', True)")
        window.until("bool(bpy.context.scene.panoplace.record.plan)")
        window.settle()
        seen = window.run("panoplace.check(None).coverage.seen")
        assert round(seen, 2) == 24
        window.run(f"bpy.ops.wm.save_as_mainfile(filepath={str(scene)!r})")
        has_denoiser = window.run("import _cycles; _cycles.with_openimagedenoise")
        assert "Traceback" not in window.log()

    blender = installed_blender(tmp_path / "headless")
    done = blender.run(
        "-b", scene, "-c", "panoplace", "tour", "-o", tour, "--width", "64", "--samples", "2"
    )
    assert done.returncode == 0, done.stderr
    assert "1 rendered" in done.stdout
    assert ("not denoised" in done.stdout) == (not has_denoiser)
    assert (tour / "index.html").exists()
    (path,) = (tour / "panoramas").iterdir()
    with Image.open(path) as picture:
        assert picture.size == (64, 32)
        floor = picture.convert("L").crop((0, 26, 64, 32))
    assert ImageStat.Stat(floor).mean[0] > 40
