import pytest

from tools import build_viewer


def pytest_sessionstart(session):
    """An editable install keeps the bundle that it was made with, which may be out of date."""
    build_viewer.bundle()


@pytest.fixture(scope="module")
def driver():
    pytest.importorskip("selenium")
    from tools import tour_browser

    if not tour_browser.is_installed():
        pytest.skip("needs chromium and chromedriver")
    with tour_browser.chromium() as driver:
        yield driver


@pytest.fixture
def visitor(driver):
    """In a small window, with moves that take no time. The console must stay clean."""
    from tools.tour_browser import Visitor

    visitor = Visitor(driver, 760, 520)
    visitor.reduce_motion()
    visitor.errors()
    yield visitor
    errors = visitor.errors()
    visitor.close()
    assert errors == []
