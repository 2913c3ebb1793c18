"""GEOS crashes when two threads ask one prepared geometry."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import shapely
from floors import job_of, level_of, suite

from panoplace.core.visibility.links import LinkRegion
from panoplace.core.visibility.site import Site


@pytest.fixture
def site():
    job = job_of(level_of(suite(2), keep_out=shapely.MultiPolygon([shapely.box(0, 0, 1, 1)])))
    return Site(job.levels, job.settings)


def prepared_in(owner):
    values = [getattr(owner, name) for name in dir(owner) if not name.startswith("__")]
    return [v for v in values if isinstance(v, shapely.Geometry) and shapely.is_prepared(v)]


@pytest.mark.parametrize("owner_of", [lambda site: site, LinkRegion])
def test_no_two_threads_share_a_prepared_geometry(site, owner_of):
    owner = owner_of(site)
    mine = prepared_in(owner)
    with ThreadPoolExecutor(1) as pool:
        theirs = pool.submit(prepared_in, owner).result()
    assert mine and mine == theirs
    assert not set(map(id, mine)) & set(map(id, theirs))
    assert list(map(id, mine)) == list(map(id, prepared_in(owner)))
