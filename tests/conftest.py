import os
import signal
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder of public instances, which the project does not redistribute."""
    folder = os.environ.get("ARITHPROP_DATA")
    if not folder:
        pytest.skip("ARITHPROP_DATA does not name a folder of public instances")
    return Path(folder)


@pytest.fixture(scope="session")
def instances():
    return Path(__file__).parent.parent / "instances"


def pytest_configure():
    # A shell's background job starts with Ctrl-C ignored, and the tests that send one would then never end.
    signal.signal(signal.SIGINT, signal.default_int_handler)
