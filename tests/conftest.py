from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import concestor as cc

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """Real files that are not part of the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the sample data in ../shared/data is absent")
    return folder


@pytest.fixture
def threads():
    """Sets the thread count for one test."""
    before = cc.get_num_threads()
    yield cc.set_num_threads
    cc.set_num_threads(before)
