from dataclasses import replace

import bpy
import pytest
from scene_kit import box, cameras, ops, refusal, room, select, session

from panoplace import api
from panoplace.blender.overlay.figures import verdict
from panoplace.blender.planning.child import Child
from panoplace.blender.planning.proof import deliver_proof, read_proof_request
from panoplace.core.errors import InputError

pytestmark = pytest.mark.usefixtures("scene")


def plan_a_hall(scene):
    scene.panoplace.linked = False
    room(box(0, 0, 14, 3))
    ops.plan_cameras()


def plan_with_one_too_many(scene):
    """A plan that a search might have ended on: three cameras where two would do."""
    plan_a_hall(scene)
    places = [(2.0, 1.5), (7.0, 1.5), (12.0, 1.5)]
    poor = api.check(session().standing_plan.levels, places, linked=False)
    api.apply_plan(replace(poor, checked=False))
    assert len(session().standing_plan.cameras) == 3


def test_prove_keeps_the_cameras_and_their_names(scene):
    plan_a_hall(scene)
    before = cameras()
    before[0].name = "Door"
    assert ops.prove() == {"FINISHED"}
    assert verdict(session()) == "2 cameras, proven fewest anywhere on the floor"
    assert cameras() == before and before[0].name == "Door"


def test_a_smaller_plan_replaces_the_cameras(scene):
    plan_with_one_too_many(scene)
    ops.prove()
    assert verdict(session()) == "2 cameras, proven fewest anywhere on the floor"
    assert len(cameras()) == 2


@pytest.mark.parametrize("is_poor", [False, True])
def test_a_camera_moved_during_the_proof_stays_where_it_was_put(scene, is_poor):
    (plan_with_one_too_many if is_poor else plan_a_hall)(scene)
    asked, before = read_proof_request(bpy.context, session().standing_plan), cameras()
    child = Child(asked.call())
    before[0].location.x = 1.0
    bpy.context.view_layer.update()
    proved = child.wait()
    child.close()
    if is_poor:
        with pytest.raises(InputError, match="left alone"):
            deliver_proof(bpy.context, asked, proved)
    else:
        deliver_proof(bpy.context, asked, proved)
    assert cameras() == before and before[0].location.x == 1.0
    assert "proven" not in verdict(session())


def test_only_a_whole_plan_as_it_was_made_can_be_proved(scene):
    assert not ops.prove.poll()
    plan_a_hall(scene)
    select(cameras()[0])
    ops.lock_cameras()
    assert "locked or unlocked" in refusal(ops.prove)
    ops.plan_cameras(budget=1)
    assert not ops.prove.poll()
