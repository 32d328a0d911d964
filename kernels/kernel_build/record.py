"""The record of what the kernels were built from, by which the tests notice a stale build."""

import hashlib
import json
import sysconfig
from collections.abc import Iterable
from pathlib import Path

from .settings import requested_kind

PACKAGE = "locroute_kernels"

# The record lies beside the compiled modules. Like them, it is named after the Python version.
RECORD_NAME = f"built.{sysconfig.get_config_var('SOABI')}.json"

_COMPILED_FROM = ("*.pyx", "*.pxd", "*.pxi", "*.h")


def digests(folder: Path, files: Iterable[Path]) -> dict[str, str]:
    """The SHA-256 digest of each file's contents, by its path from `folder`."""
    return {
        file.relative_to(folder).as_posix(): hashlib.sha256(file.read_bytes()).hexdigest()
        for file in sorted(files)
    }


def source_digests(kernels: Path) -> dict[str, str]:
    """The digests of all that is compiled in the folder `kernels`, and of the build's settings."""
    sources = [file for pattern in _COMPILED_FROM for file in (kernels / PACKAGE).rglob(pattern)]
    return digests(kernels, [*sources, kernels / "kernel_build" / "settings.py"])


def write_record(package: Path, kind: str, sources: dict[str, str]) -> None:
    (package / RECORD_NAME).write_text(json.dumps({"kind": kind, "sources": sources}, indent=1))


def built_kind(package: Path) -> str | None:
    """The kind of build in the folder `package`, or None if it holds no finished build."""
    record = package / RECORD_NAME
    return json.loads(record.read_text())["kind"] if record.exists() else None


def why_stale(package: Path, kernels: Path) -> str | None:
    """Why the installed `package` is not a build of the folder `kernels`, or None if it is."""
    kind, requested = built_kind(package), requested_kind()
    if kind is None:
        return "it holds no record of a finished build"
    if requested and requested.name != kind:
        return f"it is a {kind} build, and the environment asks for a {requested.name} build"

    # Python files are not compiled, so the installed ones are compared as they are now.
    installed = json.loads((package / RECORD_NAME).read_text())["sources"]
    installed |= digests(package.parent, package.rglob("*.py"))
    current = source_digests(kernels) | digests(kernels, (kernels / PACKAGE).rglob("*.py"))
    changed = sorted({name for name, _ in installed.items() ^ current.items()})
    if not changed:
        return None
    more = f" and {len(changed) - 5} more" if len(changed) > 5 else ""
    return f"these files were changed, added or removed since: {', '.join(changed[:5])}{more}"
