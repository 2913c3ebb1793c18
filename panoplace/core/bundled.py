"""The extension's own wheel of PuLP, as `bundled.pulp`.

A module with a `__path__` is a package, and Python imports from a wheel as from a folder. PuLP's
modules import each other relatively, so they stay inside this package's name space.
"""

from pathlib import Path

WHEELS = Path(__file__).parents[1] / "wheels"  # only an installed extension has them

__path__ = [str(wheel) for wheel in WHEELS.glob("pulp-*.whl")]
