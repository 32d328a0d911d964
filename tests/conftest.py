import gc
import importlib.util
import shlex
import sys
from pathlib import Path

import pytest

from kernels.kernel_build import record

ROOT = Path(__file__).resolve().parents[1]


def _installed_kernels():
    """The folder that `locroute_kernels` would be imported from, found without importing it."""
    spec = importlib.util.find_spec(record.PACKAGE)
    if spec is None or spec.origin is None:
        raise pytest.UsageError(f"The kernels are not installed. Run:\n\n{_install_command()}")
    return Path(spec.origin).resolve().parent


def _install_command(kind=None, is_editable=False):
    requested = record.requested_kind()
    kind = requested.name if requested else kind
    variable = [f"LOCROUTE_BUILD={kind}"] if kind not in (None, "release") else []
    editable = ["-e"] if is_editable else []
    return shlex.join([*variable, sys.executable, "-m", "pip", "install", *editable, str(ROOT)])


def pytest_configure():
    """Stop before any test runs on kernels that were built from other sources than this tree's."""
    package = _installed_kernels()
    if reason := record.why_stale(package, ROOT / "kernels"):
        is_editable = any(package.rglob("*.pyx"))
        command = _install_command(record.built_kind(package), is_editable)
        raise pytest.UsageError(f"The build in {package} is stale: {reason}. Run:\n\n{command}")


def pytest_report_header():
    package = _installed_kernels()
    return f"kernels: {record.built_kind(package)} build in {package}"


@pytest.fixture(autouse=True, scope="module")
def _short_collections():
    """A full collection of all that pytest holds would outlast the leeway of a short time limit."""
    gc.freeze()


@pytest.fixture
def no_local_search(monkeypatch):
    """The local search finds every small optimum first, which would hide a wrong bound."""
    # Imported here, because stale kernels may fail to import before they have been reported.
    from locroute._searches.siting import local_search

    monkeypatch.setattr(local_search.LocalSearch, "work", 2**62)
