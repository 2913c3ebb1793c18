import math
from dataclasses import replace
from pathlib import Path

import bpy
import numpy as np
import pytest
import shapely
from floors import job_of, networks, spots

from panoplace import api
from panoplace.blender import headless
from panoplace.blender.planning.rays import bvh_caster
from panoplace.core.errors import InputError
from panoplace.core.model import Camera
from panoplace.core.planning.check import check
from panoplace.core.planning.planner import plan
from panoplace.core.visibility import furniture

ROOM = shapely.box(0, 0, 6, 4)
CAMERA = Camera("A", 0, (3, 1, 1.5))


def box(x0, y0, x1, y1, top, bottom=0.0):
    corners = np.array([(x, y, z) for x in (x0, x1) for y in (y0, y1) for z in (bottom, top)])
    quads = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    return corners[[triangle for a, b, c, d in quads for triangle in ((a, b, c), (a, c, d))]]


def furnished_job(*pieces, floor=ROOM, **settings):
    return replace(job_of(floor, clearance=0.3, **settings), furniture=np.concatenate(pieces))


def test_a_wardrobe_hides_exactly_its_shadow():
    judged = check(furnished_job(box(2.5, 2, 3.5, 2.6, 2.1)), [CAMERA], bvh_caster)
    # A metre wide and a metre away, it shades three metres of the wall three metres away.
    (gap,) = [s for s in judged.stretches if s.state != "seen"]
    assert sorted([gap.start, gap.end]) == pytest.approx(np.array([(1.5, 4), (4.5, 4)]), abs=1e-3)
    assert judged.sampled_3d.hidden == 0


@pytest.mark.parametrize("back", [3.95, 4.0, 4.05])
def test_wall_behind_a_wardrobe_is_unreachable(back):
    result = plan(furnished_job(box(2, 3.4, 4, back, 2.1)), ray_caster=bvh_caster)
    assert len(result.cameras) == 2
    assert result.coverage.unreachable == pytest.approx(2, abs=0.003)
    assert {s.reason for s in result.stretches if s.state == "unreachable"} == {"furniture"}


def test_a_sofa_hides_only_the_foot_of_the_wall():
    judged = check(furnished_job(box(2, 3.2, 4, 4, 0.8)), [CAMERA], bvh_caster)
    assert judged.coverage.seen == pytest.approx(20)
    patches = judged.sampled_3d.patches
    assert {p.start[1] for p in patches} == {4} and max(p.top for p in patches) == pytest.approx(
        0.8
    )
    # Its back, and two wedges beside it that are 0.36 m wide and 0.8 to 0.55 m high.
    assert judged.sampled_3d.hidden == pytest.approx(1.6 + 2 * 0.364 * 0.673, abs=0.1)
    areas = [math.dist(p.start, p.end) * (p.top - p.bottom) for p in patches]
    assert sum(areas) == pytest.approx(judged.sampled_3d.hidden)


@pytest.mark.parametrize(
    ("blind", "lens", "lost"), [("below", 2.5, (0, 1)), ("above", 0.2, (1.7, 2.7))]
)
def test_a_raised_or_lowered_lens_loses_wall_to_its_blind_cone(blind, lens, lost):
    """1.5 m from the wall, a cone of 45° meets it 1.5 m below or above the lens."""
    job = furnished_job(box(0.1, 3.8, 0.2, 3.9, 0.02), **{f"blind_{blind}": 45})
    patches = check(job, [Camera("A", 0, (3, 1.5, lens))], bvh_caster).sampled_3d.patches
    nearest = [
        (p.bottom, p.top) for p in patches if p.start[1] == 0 and p.start[0] < 3.01 < p.end[0]
    ]
    assert nearest == [pytest.approx(lost)]


@pytest.mark.parametrize("linked", [False, True])
def test_cameras_are_added_to_see_behind_a_counter(linked):
    job = furnished_job(box(0.8, 2.8, 5.2, 3.2, 1.1), linked=linked)
    result = plan(job, ray_caster=bvh_caster)
    assert result.sampled_3d.cameras_added == len(result.cameras) - 1 >= 1
    assert result.sampled_3d.hidden < 0.1 and not result.optimal
    again = check(job, result.cameras, bvh_caster).sampled_3d
    assert again.hidden == pytest.approx(result.sampled_3d.hidden)
    assert not linked or networks(result) == 1


def test_a_lower_camera_sees_under_a_shelf():
    shelf = box(0, 3, 6, 4, 0.9, 0.85)
    fixed = plan(furnished_job(shelf), ray_caster=bvh_caster)
    free = plan(furnished_job(shelf, height_leeway=0.8), ray_caster=bvh_caster)
    assert {c.position[2] for c in fixed.cameras} == {1.5}
    assert min(c.position[2] for c in free.cameras) == pytest.approx(0.7)
    assert free.sampled_3d.hidden < fixed.sampled_3d.hidden - 0.5


def test_no_camera_or_link_is_on_a_table_but_rugs_and_lamps_are_no_bar():
    table, top = box(2, 1.2, 4, 2.8, 0.75, 0.72), shapely.box(2, 1.2, 4, 2.8)
    result = plan(furnished_job(table, max_range=2.8, linked=True))
    assert shapely.distance(top, shapely.points(spots(result))).min() > 0.3 - 1e-5
    lines = shapely.linestrings(spots(result)[list(map(list, result.links))])
    assert networks(result) == 1 and not shapely.intersects(top, lines).any()
    result = plan(furnished_job(box(1, 1, 5, 3, 0.02), box(2.5, 1.5, 3.5, 2.5, 2.7, 2.2)))
    assert result.levels[0].obstacles.is_empty


def test_pixels_hold_all_of_a_finely_divided_piece(monkeypatch):
    monkeypatch.setattr(furniture, "_EXACT", 1)
    turn = np.array([[0.8, 0.6, 0], [-0.6, 0.8, 0], [0, 0, 1]])
    piece = box(-1, -0.4, 1, 0.4, 0.7) @ turn + (3, 2, 0)
    outline = shapely.multipoints(piece.reshape(-1, 3)[:, :2]).convex_hull
    found = furniture.furnished(furnished_job(piece)).levels[0].obstacles
    assert found.buffer(0.012).covers(outline) and outline.buffer(0.07).covers(found)


def test_a_curtain_blocks_sight_and_a_ring_of_screens_keeps_its_yard():
    sides = box(1.5, 0.8, 4.5, 3.2, 2)[:8]
    screens = furniture.furnished(furnished_job(sides)).levels[0].screens
    assert screens.intersects(shapely.Point(1.5, 2)) and screens.area < 0.1
    screens = furniture.furnished(furnished_job(box(1.5, 0.8, 4.5, 3.2, 2))).levels[0].screens
    assert screens.area == pytest.approx(7.2)


def test_furniture_that_is_not_numbers_is_refused():
    with pytest.raises(InputError, match="not numbers"):
        plan(furnished_job(box(0, 0, 1, 1, math.nan)))


def test_other_rays_confirm_the_wall_reported_as_seen_in_the_furnished_sample():
    """Random wall points, cast through Blender's scene and not through the planner's tree."""
    headless.open_blend(Path(__file__).parents[3] / "sample_scenes" / "house.blend")
    result, rng = api.plan(None, time_limit=10), np.random.default_rng(0)
    scene = bpy.context.scene
    for obj in set(scene.objects) - set(scene.panoplace.furniture.all_objects):
        if obj.get("panoplace_role") != "room":  # painted-on doors and windows count as wall
            bpy.data.objects.remove(obj)
    depsgraph = bpy.context.evaluated_depsgraph_get()
    seen = [s for s in result.stretches if s.state == "seen"]
    lengths = np.array([math.dist(s.start, s.end) for s in seen])
    verdicts = []
    for stretch in (seen[i] for i in rng.choice(len(seen), 3000, p=lengths / lengths.sum())):
        start, end = np.array(stretch.start), np.array(stretch.end)
        foot = start + rng.random() * (end - start)
        z = result.levels[stretch.level].elevation + rng.random() * result.settings.wall_height
        if not any(
            p.bottom <= z <= p.top
            and math.dist(p.start, foot) + math.dist(foot, p.end) < math.dist(p.start, p.end) + 1e-7
            for p in result.sampled_3d.patches
        ):
            eyes = [c.position for c in result.cameras if math.dist(c.position[:2], foot) <= 5.04]
            verdicts.append(any(is_clear(scene, depsgraph, eye, (*foot, z)) for eye in eyes))
    print(f"confirmed {np.mean(verdicts):.2%} of {len(verdicts)}")
    assert len(verdicts) > 2500 and np.mean(verdicts) >= 0.99


def is_clear(scene, depsgraph, eye, point):
    ray = np.subtract(point, eye)
    length = np.linalg.norm(ray)
    return not scene.ray_cast(depsgraph, eye, ray / length, distance=length - 0.01)[0]
