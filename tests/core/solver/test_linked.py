import numpy as np
import pytest
import shapely
from floors import blocks, comb, job_of, networks, spots, star, suite

from panoplace.core.geometry.graph import ShrinkingGraph, components_of
from panoplace.core.model import Camera
from panoplace.core.planning.planner import plan
from panoplace.core.visibility.links import tidy_links


def assert_one_clear_network(result, margin=0.098):
    floor = result.levels[0].footprint
    lines = shapely.linestrings(spots(result)[list(map(list, result.links))].reshape(-1, 2, 2))
    assert shapely.covers(floor, lines).all()
    assert (shapely.distance(floor.boundary, lines) > margin).all()
    assert (shapely.length(lines) <= result.settings.max_link + 1e-3).all()
    assert networks(result) == 1 and not result.remarks


@pytest.mark.parametrize("seed", range(4))
def test_a_tour_is_one_network_that_sees_everything(seed):
    rng = np.random.default_rng(seed)
    floor = blocks(rng, 4, 2.0) if seed % 2 else star(rng, radius=6, pillars=0)
    result = plan(
        job_of(
            floor.buffer(-0.01, join_style="mitre").buffer(0.01, join_style="mitre"),
            preset="tour",
            spacing=0.4,
        )
    )
    assert result.coverage.missed == 0 and result.optimal
    assert_one_clear_network(result)


def test_a_corridor_takes_the_cameras_that_its_links_demand():
    corridor = shapely.box(0, 0, 20, 1)
    result = plan(job_of(corridor, preset="tour", max_link=3))
    # The end cameras may be 5 m from the ends, which leaves 10 m to bridge in steps of 3.
    assert (len(result.cameras), result.optimal) == (5, True)
    assert_one_clear_network(result)
    assert [camera.name for camera in result.cameras] == [f"Pano 0{i}" for i in range(1, 6)]
    assert abs(np.sign(np.diff(spots(result)[:, 0])).sum()) == 4


def test_locked_cameras_are_linked_in():
    locked = [Camera("Far", 0, (0.4, 7.5, 1.5))]
    result = plan(job_of(comb(2), locked, preset="tour", max_range=None))
    assert len(result.cameras) == 4
    assert_one_clear_network(result)


def test_a_linked_budget_stays_linked():
    result = plan(job_of(suite(4), preset="tour", budget=3, spacing=0.4))
    assert len(result.cameras) == 3
    assert_one_clear_network(result)


def test_a_slit_that_no_link_passes_is_named():
    result = plan(job_of(suite(2, door=0.15), preset="tour", spacing=0.4))
    assert networks(result) == 2 and result.coverage.missed == 0
    (remark,) = result.remarks
    assert "No link joins" in remark.text and remark.place in map(tuple, spots(result))


@pytest.mark.parametrize("seed", range(10))
def test_groups_and_bridges_match_matrix_powers(seed):
    clear = np.triu(np.random.default_rng(seed).random((14, 14)) < 0.15, 1)
    clear |= clear.T

    def joined(links):
        return np.linalg.matrix_power(links | np.eye(14, dtype=bool), 14)

    assert components_of(clear).tolist() == joined(clear).argmax(axis=1).tolist()
    for node in range(14):
        others, beside = np.arange(14) != node, np.flatnonzero(clear[node])
        without = joined(clear & others & others[:, None])
        assert ShrinkingGraph(clear).is_cut_vertex(node) == (
            not without[np.ix_(beside, beside)].all()
        )


@pytest.mark.parametrize("seed", range(5))
def test_a_link_goes_only_where_a_third_camera_is_on_the_way(seed, monkeypatch):
    monkeypatch.setattr("panoplace.core.visibility.links._MOST_PAIRS", 400)
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 9, (30, 2))[rng.integers(0, 30, 40)]  # some coincide
    clear = np.triu(rng.random((40, 40)) < 0.2 * (seed + 1), 1)
    clear |= clear.T
    length = np.where(clear, np.hypot(*(points[:, None] - points).T), np.inf)
    places, has_few = points @ [1, 1j], clear.sum(axis=1) <= 16

    def stays(i, j):
        wide = np.abs(np.angle((places[i] - places) * np.conj(places[j] - places), deg=True)) > 135
        on_the_way = wide & (np.maximum(length[i], length[j]) < 0.9 * length[i, j])
        return not on_the_way.any() or (length[i, j] <= 4.5 and has_few[i] and has_few[j])

    expected = [(i, j) for i, j in np.argwhere(np.triu(clear)).tolist() if stays(i, j)]
    assert tidy_links(points, clear) == expected
