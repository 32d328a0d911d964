"""The options that tests and benchmarks share: where the public instances are."""

import pytest

from bench.data import add_options, chosen_folder, reason_to_skip

_DATA = pytest.StashKey()


def pytest_addoption(parser):
    add_options(parser.addoption)


def pytest_configure(config):
    try:
        config.stash[_DATA] = chosen_folder(config.option.data, config.option.shared)
    except NotADirectoryError as error:
        raise pytest.UsageError(str(error)) from None


@pytest.fixture
def data(request):
    """The folder of public instances. A test skips without the subfolders in its `data` mark."""
    folder = request.config.stash[_DATA]
    names = [name for mark in request.node.iter_markers("data") for name in mark.args]
    for needed in [folder, *(folder / name for name in names)]:
        if not needed.is_dir():
            pytest.skip(reason_to_skip(needed))
    return folder
