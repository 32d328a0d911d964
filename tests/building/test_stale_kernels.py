"""pytest refuses to run on kernels that were built from other sources than the tree's."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from kernels.kernel_build import record

ROOT = Path(__file__).parents[2]


@pytest.fixture
def clone(tmp_path):
    """A small tree with our conftest.py, and an up-to-date plain install of it in site/."""
    kernels, package = tmp_path / "kernels", tmp_path / "kernels" / record.PACKAGE
    shutil.copytree(ROOT / "kernels/kernel_build", kernels / "kernel_build")
    package.mkdir()
    for name in ("__init__.py", "sweep.py", "loop.pyx", "loop.pxd", "core.pxi", "loop.pyi"):
        (package / name).write_text("# as built\n")
    (tmp_path / "tests").mkdir()
    shutil.copy(ROOT / "tests/conftest.py", tmp_path / "tests")
    (tmp_path / "tests/test_import.py").write_text("def test_import(): import locroute_kernels")

    installed = tmp_path / "site" / record.PACKAGE
    shutil.copytree(package, installed, ignore=shutil.ignore_patterns("*.pyx", "*.pxi"))
    record.write_record(installed, "release", record.source_digests(kernels))
    return tmp_path


@pytest.fixture(autouse=True)
def _no_kind_requested(monkeypatch):
    monkeypatch.delenv("LOCROUTE_BUILD", raising=False)
    monkeypatch.delenv("LOCROUTE_BOUNDS_CHECK", raising=False)


def why_stale(clone):
    return record.why_stale(clone / "site" / record.PACKAGE, clone / "kernels")


def run_pytest(clone, site="site"):
    env = os.environ | {"PYTHONPATH": str(clone / site), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    env.pop("PYTEST_ADDOPTS", None)
    command = [sys.executable, "-m", "pytest", "tests"]
    return subprocess.run(command, cwd=clone, env=env, capture_output=True, text=True)


def test_pytest_runs_until_a_kernel_is_edited_and_then_gives_the_command(clone):
    assert "1 passed" in run_pytest(clone).stdout
    (clone / "kernels/locroute_kernels/loop.pyx").write_text("# edited\n")
    run = run_pytest(clone)
    assert run.returncode == pytest.ExitCode.USAGE_ERROR
    assert "passed" not in run.stdout
    assert "locroute_kernels/loop.pyx" in run.stderr
    assert f"\n{sys.executable} -m pip install {clone}\n" in run.stderr


def test_the_command_keeps_an_install_editable_and_of_its_kind(clone):
    record.write_record(clone / "kernels" / record.PACKAGE, "debug", {})
    command = f"LOCROUTE_BUILD=debug {sys.executable} -m pip install -e {clone}"
    assert command in run_pytest(clone, site="kernels").stderr


@pytest.mark.parametrize("name", ["loop.pyx", "loop.pxd", "core.pxi", "sweep.py"])
def test_an_edited_or_removed_source_is_named(clone, name):
    source = clone / "kernels" / record.PACKAGE / name
    source.write_text("# edited\n")
    assert name in why_stale(clone)
    source.unlink()
    assert name in why_stale(clone)


@pytest.mark.parametrize(
    "name", ["locroute_kernels/new.pyx", "locroute_kernels/new.py", "kernel_build/settings.py"]
)
def test_a_new_source_or_setting_is_named(clone, name):
    (clone / "kernels" / name).write_text("# new\n")
    assert name in why_stale(clone)


def test_dates_and_type_stubs_do_not_matter(clone):
    os.utime(clone / "kernels/locroute_kernels/loop.pyx", (0, 0))
    (clone / "kernels/locroute_kernels/loop.pyi").write_text("# edited\n")
    assert why_stale(clone) is None


def test_a_build_without_a_record_is_stale(clone):
    (clone / "site" / record.PACKAGE / record.RECORD_NAME).unlink()
    assert "no record" in why_stale(clone)


def test_a_release_build_does_not_pass_for_a_checked_one(clone, monkeypatch):
    monkeypatch.setenv("LOCROUTE_BOUNDS_CHECK", "1")
    assert "asks for a checked build" in why_stale(clone)


@pytest.mark.parametrize("kind", ["fast", "release"])
def test_an_unknown_or_contradictory_kind_is_refused(clone, monkeypatch, kind):
    monkeypatch.setenv("LOCROUTE_BOUNDS_CHECK", "1")
    monkeypatch.setenv("LOCROUTE_BUILD", kind)
    with pytest.raises(ValueError, match="LOCROUTE_BUILD"):
        why_stale(clone)
