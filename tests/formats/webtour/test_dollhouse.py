"""Depth panoramas and the dollhouse that is made from them."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely
from PIL import Image
from shapely import MultiLineString, MultiPolygon, box
from tour_plans import compass_picture, plan_of, two_storeys

from panoplace.core.model import Platform, Stair
from panoplace.formats.webtour import depth
from panoplace.formats.webtour.folder import write_tour
from panoplace.formats.webtour.packing import pack, unpack
from panoplace.formats.webtour.pictures import Picture
from panoplace.formats.webtour.sphere import directions, sample
from panoplace.formats.webtour.stops import tour_stops

ROOM = box(0, 0, 6, 4)
CHEST = np.array([(3, 1.5, 0), (4, 2.5, 0.8)])


def first_level(plan, folder, pictures):
    """The tour's data; and the dollhouse's shell, texels, solid triangles and texture."""
    page = write_tour(plan, folder, pictures, "T").read_text()
    data = json.loads(re.search('application/json">(.*?)</script>', page)[1])
    model, texture = (folder.joinpath(*file) for file in data["levels"][0]["model"])
    corners, texels, points, _, triangles = unpack(model.read_bytes())
    shell, solid = corners.reshape(-1, 3, 3) / 1000, points[triangles] / 1000
    return data, shell, texels / 8, solid, np.asarray(Image.open(texture)).astype(int)


def room_with_a_chest(folder, name, eye, ceiling):
    """As if rendered: a red chest in a grey room."""
    rays = directions(512)
    to_room = ((np.where(rays > 0, (6, 4, ceiling), 0) - eye) / rays).min(axis=2)
    slabs = (CHEST[:, None, None] - eye) / rays
    enter, leave = slabs.min(axis=0).max(axis=2), slabs.max(axis=0).min(axis=2)
    hit = (enter > 0) & (enter < leave)
    path = folder / "panoramas" / f"{name}.png"
    path.parent.mkdir(exist_ok=True)
    Image.fromarray(np.where(hit[..., None], (255, 0, 0), 128).astype(np.uint8)).save(path)
    path.with_suffix(".bin").write_bytes(depth.encode(np.where(hit, enter, to_room)))
    return Picture(path, depth=path.with_suffix(".bin"))


def test_tables_come_back_whole_or_not_at_all():
    tables = [np.array([[3, -4_000_000], [0, 7]]), np.zeros((0, 3)), np.array([[1.6]])]
    data = pack(tables)
    assert [table.tolist() for table in unpack(data)] == [[[3, -4_000_000], [0, 7]], [], [[2]]]
    for end in range(len(data)):
        with pytest.raises(ValueError, match="not a whole file"):
            unpack(data[:end])


def test_extruded_depth_ends_on_the_first_wall_floor_or_ceiling():
    floor = box(0, 0, 9, 7) - box(4, 2, 5, 3) - shapely.Point(7, 6).buffer(0.5)
    (level,) = plan_of([floor], [(2, 1, 0)]).levels
    found = depth.decode(depth.encode(depth.extruded_depth(level, (2, 1, 1.5), 0, 2.7)))
    points = ((2, 1, 1.5) + directions(depth.WIDTH) * found[..., None])[::9, ::7].reshape(-1, 3)
    to_wall = shapely.distance(shapely.points(points[:, :2]), floor.boundary)
    assert np.minimum.reduce([to_wall, abs(points[:, 2]), abs(points[:, 2] - 2.7)]).max() < 0.005
    sights = shapely.linestrings([[(2, 1), point] for point in points[:, :2]])
    assert shapely.covers(floor.buffer(0.005), sights).all()


@pytest.mark.parametrize("ceiling", [2.2, 2.7])
def test_furniture_stands_in_the_dollhouse_and_stains_no_floor(tmp_path, ceiling):
    plan = plan_of([ROOM], [(1, 1, 0), (5.5, 3.5, 0)])
    pictures = {
        number: room_with_a_chest(tmp_path, number, camera.position, ceiling)
        for number, camera in enumerate(plan.cameras, 1)
    }
    _, shell, _, solid, texture = first_level(plan, tmp_path, pictures)
    assert shell[..., 2].max() == pytest.approx(ceiling, abs=0.01)
    above_slab = solid[solid[..., 2].max(axis=1) > 0].reshape(-1, 3)
    assert above_slab.min(axis=0) == pytest.approx(CHEST[0], abs=0.08)
    assert above_slab.max(axis=0) == pytest.approx(CHEST[1], abs=0.03)
    # Only a rim at its foot is red. The floor that it hides is several times as large.
    assert (texture[..., 0] - texture[..., 1] > 40).mean() < 0.005


def test_a_sloping_ceiling_does_not_roof_the_dollhouse(tmp_path):
    plan = plan_of([ROOM], [(1, 1, 0)])
    picture = room_with_a_chest(tmp_path, 1, (1, 1, 1.5), 2.7)
    towards = directions(512) @ (0.2, 0, 1)  # the plane 0.2 x + z = 2.9
    distances = depth.decode(picture.depth.read_bytes())
    distances = np.where(towards > 0, np.minimum(distances, 1.2 / abs(towards)), distances)
    picture.depth.write_bytes(depth.encode(distances))
    assert first_level(plan, tmp_path, {1: picture})[3][..., 2].max() < 0.85


def test_far_from_the_origin_with_glass_and_a_platform(tmp_path):
    x, y = 500_000, 5_000_000
    plan = plan_of([box(x, y, x + 6, y + 4)], [(x + 1, y + 2, 0)])
    level = replace(
        plan.levels[0],
        glass=MultiLineString([[(x, y), (x + 6, y)]]),
        platforms=(Platform(MultiPolygon([box(x + 4, y, x + 6, y + 4)]), 0.3),),
    )
    picture = Picture(compass_picture(tmp_path / "imported" / "a.png"))
    data, shell, texels, _, texture = first_level(
        replace(plan, levels=(level,)), tmp_path, {1: picture}
    )
    assert data["stops"][0]["position"] == [1, 2, 1.5]
    normals = np.cross(shell[:, 1] - shell[:, 0], shell[:, 2] - shell[:, 0]) / 2
    floors = normals[:, 2] > 0
    assert np.bincount(shell[floors, 0, 2] > 0, normals[floors, 2]) == pytest.approx([16, 8])
    # Walls face into the room, and none stands where the glass is.
    assert normals[~floors].sum(axis=0) == pytest.approx((0, -6 * 2.7, 0), abs=0.1)
    columns, rows = texels.reshape(-1, 3, 2).mean(axis=1).astype(int).T
    seen = sample(np.asarray(Image.open(picture.path)), shell.mean(axis=1) - (1, 2, 1.5))
    assert np.median(abs(texture[rows, columns] - seen).max(axis=1)) < 10


def test_a_camera_off_the_floor_still_gets_a_tour(tmp_path):
    picture = Picture(compass_picture(tmp_path / "imported" / "a.png"))
    data, shell, *_ = first_level(plan_of([ROOM], [(90, 90, 0)]), tmp_path, {1: picture})
    assert (len(data["stops"]), shell[..., 0].max()) == (1, 6)


def test_a_plan_without_headings_opens_on_the_depth_of_its_room():
    plan = plan_of([box(0, 0, 9, 2)], [(1, 1, 0), (8, 1, 0)])
    assert [stop.opening for stop in tour_stops(plan, {1, 2})] == pytest.approx([90, 270], abs=10)


def test_a_turning_stair_is_entered_by_its_first_flight():
    stair = Stair(0, (6, 6), 1, (3, 6), ((6, 7.5, 1), (3, 7.5, 2)), cameras=(2, 3))
    stops = tour_stops(two_storeys(stairs=(stair,)), {3, 4})
    assert [[way.bearing for way in stop.links] for stop in stops] == [[0], [0]]
