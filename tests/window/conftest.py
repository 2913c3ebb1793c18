from pathlib import Path

import pytest

from tools.blender_window import missing_tools


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Every test in this folder needs a real Blender and a virtual screen."""
    missing = missing_tools()
    for item in items:
        if item.path.is_relative_to(Path(__file__).parent):
            item.add_marker(pytest.mark.executable)
            item.add_marker(pytest.mark.skipif(bool(missing), reason=f"needs {missing}"))
