from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of outside test data, which is not part of the repository."""
    if not SHARED.is_dir():
        pytest.skip("../shared is absent, so tests against outside data do not run")
    return SHARED
