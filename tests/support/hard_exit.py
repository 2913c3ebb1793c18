"""A pytest plugin that ends the process with pytest's own status.

The bpy wheel may hang or crash while Python shuts down, and solver threads may still be running.
"""

import atexit
import os
import sys

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main():
    status = yield
    # Registered last, so it runs before Blender's own clean-up.
    atexit.register(_leave, int(status))
    return status


def _leave(status):
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)
