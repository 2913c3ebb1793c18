"""A finished interior in the scene: planned as it renders, with nothing selected."""

import bpy
import houses
import numpy as np
import pytest
from scene_kit import add, cameras, inventory, outline, refusal, select, session
from shapely import Point

import panoplace
from panoplace.blender.headless import apply_plan, scene_job
from panoplace.blender.overlay.layers import current_layers
from panoplace.blender.planning.snapshot import current_plan
from panoplace.blender.state.interior import kept_interior
from panoplace.formats.sources.import_options import ImportOptions


def build(meshes):
    objects = []
    for mesh in meshes:
        data = bpy.data.meshes.new(mesh.name)
        corners = mesh.triangles().reshape(-1, 3)
        data.from_pydata(corners.tolist(), [], np.arange(len(corners)).reshape(-1, 3).tolist())
        objects.append(add(mesh.name, data))
    select()
    return objects


def block(*bounds, name="Cube"):
    return build([houses.box(*bounds, name)])[0]


def level(**options):
    """The lowest level, as a script or the command line reads the scene."""
    return read(**options).levels[0]


def read(object_name=None, **options):
    return scene_job(object_name, {}, ImportOptions(**options))


def material(**inputs):
    made = bpy.data.materials.new("Material")
    made.use_nodes = True
    for name, value in inputs.items():
        made.node_tree.nodes["Principled BSDF"].inputs[name.replace("_", " ")].default_value = value
    return made


@pytest.fixture
def flat(scene):
    return build(houses.flat())


def test_what_renders_counts_and_the_scene_stays_as_it_was(scene, flat):
    flat[0].hide_set(True)
    flat[1].hide_viewport = True
    block(2.5, 2.6, 0, 5, 0, 2.7).hide_render = True
    block(3.5, 3.6, 0, 5, 0, 2.7).visible_camera = False
    pillar = block(1, 1.3, 1, 1.3, 0, 2.7)
    array = pillar.modifiers.new("Array", "ARRAY")
    array.relative_offset_displace, array.show_viewport = (0, 5, 0), False
    kit, wardrobe = bpy.data.collections.new("Kit"), block(0, 1.2, 0, 0.6, 0, 2.1)
    scene.collection.objects.unlink(wardrobe)
    kit.objects.link(wardrobe)
    for x in (0.5, 6):
        instancer = add("Wardrobe", location=(x, 4.4, 0))
        instancer.instance_type, instancer.instance_collection = "COLLECTION", kit
    before = inventory(), len(bpy.data.scenes), len(bpy.data.cameras), scene.render.engine

    found = level()
    assert found.footprint.area == pytest.approx(houses.FLAT - 2 * 0.3**2, abs=0.01)
    assert found.screens.area == pytest.approx(2 * 1.2 * 0.6, abs=0.06)
    assert (inventory(), len(bpy.data.scenes), len(bpy.data.cameras), scene.render.engine) == before


def test_a_transmissive_pane_is_glass_and_fog_is_nothing(flat):
    block(2, 2.01, 0, 4, 0, 2.7).data.materials.append(material(Transmission_Weight=1))
    block(6, 6.01, 0, 4, 0, 2.7).data.materials.append(material(Roughness=0.1))
    fog = material()
    tree = fog.node_tree
    tree.nodes.remove(tree.nodes["Principled BSDF"])
    scatter = tree.nodes.new("ShaderNodeVolumeScatter")
    tree.links.new(scatter.outputs[0], tree.nodes["Material Output"].inputs["Volume"])
    block(3, 4, 1, 4, 0, 2).data.materials.append(fog)
    found = level()
    assert found.glass.bounds == pytest.approx((2, 0, 2.01, 4), abs=0.005)
    assert found.obstacles.is_empty


@pytest.mark.parametrize("stray", ["edge", "empty mesh", "camera path", "rug", "floor"])
def test_a_stray_flat_thing_is_not_the_building(flat, stray):
    if stray == "edge":
        outline([(9, 0), (9, 5)], closed=False)
    elif stray == "empty mesh":
        add("Leftover", bpy.data.meshes.new("Leftover"))
    elif stray == "camera path":
        bpy.ops.curve.primitive_bezier_circle_add(radius=1.5, location=(2.5, 2.5, 1.6))
    select()
    if stray in ("rug", "floor"):
        select(*build([houses.plane(*((1, 3, 1, 4) if stray == "rug" else (0, 8, 0, 5)), 0.005)]))
    assert level().footprint.area == pytest.approx(houses.FLAT, abs=0.01)


def test_a_selected_loop_wins_and_a_plane_among_props_is_still_an_outline(scene):
    select(*build([houses.plane(0, 6, 0, 4, 0)]))
    plane = bpy.context.view_layer.objects.selected[0]
    build([houses.box(0, 1, 0, 0.6, 0, 2), houses.box(5, 6, 3.4, 4, 0, 2)])
    select(plane)
    assert bpy.ops.panoplace.plan_cameras() == {"FINISHED"}
    assert current_plan(bpy.context).levels[0].footprint.area == pytest.approx(24)
    scene.panoplace.outlines.clear()
    build(houses.flat())
    select(outline([(1, 1), (3, 1), (3, 4), (1, 4)]))
    assert level().footprint.area == pytest.approx(6)


def test_the_scale_is_applied_before_flatness_is_judged(scene):
    build(houses.moved(houses.flat(), scale=0.01))
    assert level(scale=100).footprint.area == pytest.approx(houses.FLAT, abs=0.01)
    with pytest.raises(panoplace.InputError, match="100 times too small"):
        level()
    assert "Unit Scale" in refusal(bpy.ops.panoplace.find_floor)


def test_named_furniture_is_no_wall_however_tall(flat):
    block(0, 2, 4.4, 5, 0, 2.7, name="Shelves")
    assert not level().footprint.contains(Point(1, 4.7))
    job = read(furniture="shel*")
    assert job.levels[0].screens.contains(Point(1, 4.7)) and len(job.furniture) == 12
    with pytest.raises(panoplace.InputError, match="no object or collection 'Sofa'"):
        read(furniture="Sofa")


def test_plan_cameras_needs_no_selection_and_the_plan_is_saved(scene, tmp_path):
    build([*houses.two_storeys(), houses.box(5.8, 8, 1.6, 3.4, 0, 0.55)])
    scene.panoplace.preset = "walkthrough"
    assert bpy.ops.panoplace.plan_cameras() == {"FINISHED"}
    assert {round(camera.location.z, 3) for camera in cameras()} == {1.5, 4.4}
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "house.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "house.blend"))
    plan = session().standing_plan
    assert plan.levels[0].obstacles.contains(Point(7, 2.5))
    assert len(plan.stairs) == 1 and session().link_groups() == 1


def test_the_floor_shows_before_planning_and_a_place_chooses_the_building(scene, flat):
    build(houses.moved(houses.flat(), 12, scale=0.9))
    block(1, 3, 1, 2, 0, 0.75)

    def floors():
        return sorted(round(p.bounds[0]) for p in kept_interior(scene).levels[0].footprint.geoms)

    bpy.ops.panoplace.find_floor()
    assert floors() == [0] and not cameras()
    assert {"walkable", "furniture"} <= {layer.name for layer in current_layers(bpy.context)}
    assert "Shift-click" in kept_interior(scene).remarks[0].text
    bpy.ops.panoplace.find_floor(choice="ADD", location=(14, 2, 2.6))
    assert floors() == [0, 12]
    bpy.ops.panoplace.find_floor(choice="SET", location=(14, 2, 0))
    assert floors() == [12]
    assert level().footprint.bounds[0] == pytest.approx(12)  # the command line keeps the choice


def test_a_plan_from_a_script_leaves_the_floor_and_builds_no_room(scene, flat):
    block(1, 3, 1, 2, 0, 0.75)
    apply_plan(panoplace.plan(None, preset="walkthrough"))
    assert session().standing_plan.levels[0].obstacles.contains(Point(2, 1.5))


@pytest.mark.parametrize("name", ["flat.fbx", "flat.usdc", "flat.glb"])
def test_blenders_importers_read_what_we_cannot_and_leave_the_scene_alone(flat, tmp_path, name):
    path = str(tmp_path / name)
    if name.endswith("glb"):
        bpy.ops.export_scene.gltf(filepath=path, export_draco_mesh_compression_enable=True)
    else:
        (bpy.ops.export_scene.fbx if name.endswith("fbx") else bpy.ops.wm.usd_export)(filepath=path)
    before = inventory()
    plan = panoplace.plan(path, preset="walkthrough")
    assert plan.levels[0].footprint.area == pytest.approx(houses.FLAT, abs=0.02)
    assert inventory() == before


def test_a_damaged_fbx_and_a_missing_blender_get_one_message(tmp_path, monkeypatch):
    (path := tmp_path / "flat.fbx").write_bytes(b"Kaydara FBX Binary  \0\x1a\0" + bytes(9))
    with pytest.raises(panoplace.InputError, match=r"could not import it.*flat\.fbx"):
        panoplace.plan(path)
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    with pytest.raises(panoplace.InputError, match=r'needs Blender.*pip install "\.\[blender\]"'):
        panoplace.plan(path)
