"""Proving the scene's plan: what the child process is asked, and where its answer goes."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ...core.errors import InputError
from ...core.model import Plan
from ..aliases import Context, Scene
from ..scene.cameras import read_cameras
from ..scene.scene_job import fingerprint, make_job, read_premises
from ..scene.subjects import planned_objects
from ..state.record import read_record, read_walk, write_record, write_walk
from .child import Call
from .run import Request, deliver, in_scene


@dataclass(frozen=True)
class ProofRequest:
    request: Request
    plan: Plan

    def call(self) -> Call:
        job = replace(self.request.job, furniture=None)  # the plan's levels have its outlines
        return Call("core.planning.proving", "prove_aloud", (job, self.plan))


def read_proof_request(context: Context, plan: Plan) -> ProofRequest:
    """The proof is of the rooms that were planned, whatever is selected."""
    scene, depsgraph = context.scene, context.evaluated_depsgraph_get()
    if not _has_same_locks(scene, plan):
        raise InputError("Cameras were locked or unlocked since this plan. Plan again, then prove.")
    objects = planned_objects(scene)
    premises = read_premises(scene, depsgraph, objects)
    request = Request(
        scene=scene.session_uid,
        view_layer=context.view_layer.name,
        objects=tuple(obj.session_uid for obj in objects),
        judged=(),
        fingerprint=fingerprint(scene, depsgraph, premises),
        job=make_job(scene, depsgraph, premises),
        cameras=None,
        changes={},
    )
    return ProofRequest(request, plan)


def deliver_proof(context: Context, asked: ProofRequest, proved: Plan) -> None:
    """Keep the bound with the plan. Cameras are replaced only by fewer, and only if untouched."""
    with in_scene(context, asked.request.scene, asked.request.view_layer):
        _keep(context, asked, proved)


def _keep(context: Context, asked: ProofRequest, proved: Plan) -> None:
    scene, record = context.scene, read_record(context.scene)
    if record is None or record.plan.cameras != asked.plan.cameras:
        raise InputError("The plan was replaced or cleared during the proof. Prove it again.")
    if len(proved.cameras) == len(asked.plan.cameras):
        walk = read_walk(scene)  # the user may have renumbered the cameras
        write_record(scene, proved, record.fingerprint)
        write_walk(scene, walk)
    elif record.has_cameras(read_cameras(scene, proved.levels)) and _has_same_locks(scene, proved):
        deliver(context, asked.request, proved)
    else:
        raise InputError(
            f"The proof found a plan of {len(proved.cameras)}, but you changed cameras meanwhile, "
            "so they were left alone. Plan and prove again to get it."
        )


def _has_same_locks(scene: Scene, plan: Plan) -> bool:
    now = {camera.position for camera in read_cameras(scene, plan.levels) if camera.locked}
    return now == {camera.position for camera in plan.cameras if camera.locked}
