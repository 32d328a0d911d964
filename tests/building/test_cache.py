"""The build compiles what has changed and nothing else, on a project of three tiny kernels."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

SOURCES = {
    "__init__.py": "",
    "base.pxd": "cdef inline int base(): return 1\n",
    "body.pxi": "from .base cimport base\ndef answer(): return base()\n",
    "first.pyx": 'include "body.pxi"\n',
    "second.pyx": "def item(const unsigned char[::1] x, int i): return x[i]\n",
    "third.pyx": "",
}


@pytest.fixture
def project(tmp_path, monkeypatch):
    for name in ("LOCROUTE_BUILD", "LOCROUTE_BOUNDS_CHECK", "PYTHONPATH"):
        monkeypatch.delenv(name, raising=False)
    shutil.copy(ROOT / "setup.py", tmp_path)
    shutil.copytree(ROOT / "kernels/kernel_build", tmp_path / "kernels/kernel_build")
    (tmp_path / "pyproject.toml").write_text('[project]\nname = "tiny"\nversion = "1"\n')
    (tmp_path / "locroute").mkdir()
    (tmp_path / "kernels/locroute_kernels").mkdir()
    for name, text in SOURCES.items():
        (tmp_path / "kernels/locroute_kernels" / name).write_text(text)
    return tmp_path


def python(folder, program):
    command = [sys.executable, "-c", program]
    return subprocess.check_output(command, cwd=folder, text=True, stderr=subprocess.STDOUT)


def build(project, hook="build_wheel"):
    """Build as pip does, unpack the wheel into site/, and count the modules that were compiled."""
    for folder in ("dist", "site"):
        shutil.rmtree(project / folder, ignore_errors=True)
    log = python(project, f"from setuptools import build_meta; build_meta.{hook}('dist')")
    with zipfile.ZipFile(next(project.glob("dist/*.whl"))) as wheel:
        wheel.extractall(project / "site")
    return int(re.search(r"compiling (\d+) of", log)[1])


def modules(folder):
    return {file.name.split(".")[0] for file in folder.rglob("*.so")}


@pytest.mark.slow
def test_only_changed_modules_are_compiled_and_removed_ones_do_not_linger(project):
    package, site = project / "kernels/locroute_kernels", project / "site"
    assert build(project, "build_editable") == 4
    for source in package.iterdir():
        os.utime(source)
    assert build(project) == 0
    assert modules(site) == modules(package) == {"_cython", "first", "second", "third"}

    (package / "base.pxd").write_text(SOURCES["base.pxd"].replace("1", "2"))
    os.utime(package / "base.pxd", (0, 0))
    (package / "third.pyx").unlink()
    assert build(project) == 1
    assert python(site, "from locroute_kernels.first import answer; print(answer())") == "2\n"
    assert build(project, "build_editable") == 0
    assert modules(package) == {"_cython", "first", "second"}
    build(project)
    assert modules(site) == {"_cython", "first", "second"}


@pytest.mark.slow
def test_kinds_of_build_do_not_mix(project, monkeypatch):
    # The index is outside the view but inside the memory behind it, so the read itself is safe.
    program = "from locroute_kernels.second import item; print(item(memoryview(b'ab')[:1], 1))"
    assert build(project, "build_editable") == 4

    monkeypatch.setenv("LOCROUTE_BOUNDS_CHECK", "1")
    assert build(project, "build_editable") == 4
    with pytest.raises(subprocess.CalledProcessError) as failure:
        python(project / "kernels", program)
    assert "IndexError" in failure.value.output

    monkeypatch.delenv("LOCROUTE_BOUNDS_CHECK")
    assert build(project, "build_editable") == 0
    assert python(project / "kernels", program) == f"{ord('b')}\n"
