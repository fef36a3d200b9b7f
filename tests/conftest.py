import gc
import os
from pathlib import Path

# Tests run side by side, where the threads of a linear algebra library only fight each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_collection_finish():
    # A garbage collection that scans every imported module holds up all threads for long enough that
    # an emulated amplifier counts as silent.
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session")
def real_data():
    """The folder of real recordings. They are not part of the repository."""
    folder = os.environ.get("MULOOP_TEST_DATA")
    if folder and Path(folder).is_dir():
        return Path(folder).resolve()
    reason = "MULOOP_TEST_DATA does not name the folder of real recordings"
    return pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Every test has a data folder of its own."""
    monkeypatch.setenv("MULOOP_HOME", str(tmp_path / "home"))
    # No web address, so that a test which has not started a mirror fetches nothing.
    monkeypatch.setenv("MULOOP_PHYSIONET_URL", "none")
    return tmp_path / "home"


@pytest.fixture
def lab(home):
    from muloop.lab.lab import Lab

    with Lab() as opened:
        yield opened


@pytest.fixture
def server(lab):
    from tests.serving import server_thread

    with server_thread(lab) as client:
        yield client
