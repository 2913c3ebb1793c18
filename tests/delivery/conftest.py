from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[2] / "panoplace"


@pytest.fixture
def package_files():
    """Every file of the package, by its path inside it."""
    files = (path.relative_to(PACKAGE) for path in PACKAGE.rglob("*") if path.is_file())
    return {
        path.as_posix()
        for path in files
        if not any(part == "__pycache__" or part.startswith(".") for part in path.parts)
    }
