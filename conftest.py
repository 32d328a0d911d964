"""The option that tests and benchmarks share: where the public benchmark files are."""

from pathlib import Path

import pytest


def pytest_addoption(parser):
    default = Path(__file__).resolve().parents[1] / "shared"
    parser.addoption("--shared", type=Path, default=default, help="the folder that holds data/")


@pytest.fixture(scope="session")
def data(request):
    folder = request.config.getoption("--shared") / "data"
    if not folder.is_dir():
        pytest.skip(f"the public benchmark files are not in {folder}: give --shared")
    return folder
