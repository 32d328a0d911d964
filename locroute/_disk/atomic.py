"""Writes files whole or not at all."""

import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from .._core.errors import InputError


def require_writable(path: Path) -> None:
    """Raise now what `write_files` would raise later."""
    with write_errors(path):
        if path.is_dir():
            raise InputError(f"{path}: cannot write it: it is a folder")
        if path.is_file():
            path.open("ab").close()  # a file that is read-only, or open in Excel, is left alone
        if not _is_stream(path):
            draft = _draft_of(path)
            draft.touch(exist_ok=False)
            draft.unlink()


def write_files(contents: Mapping[Path, bytes]) -> None:
    """No old file is replaced until all the new ones are complete."""
    drafts: dict[Path, Path] = {}
    try:
        for path, data in contents.items():
            require_writable(path)
            with write_errors(path):
                if _is_stream(path):
                    path.write_bytes(data)
                    continue
                drafts[path] = _draft_of(path)
                drafts[path].write_bytes(data)
                if path.exists():
                    shutil.copymode(path, drafts[path])
        for path, draft in drafts.items():
            with write_errors(path):
                draft.replace(path.resolve())
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


@contextmanager
def write_errors(path: Path) -> Iterator[None]:
    """Turn the system's errors in writing this file into an `InputError` that names it."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror}") from None


def _is_stream(path: Path) -> bool:
    """A pipe or a device must be written to, never replaced."""
    return path.exists() and not path.is_file()


def _draft_of(path: Path) -> Path:
    return path.resolve().with_name(f".{uuid.uuid4().hex}.part")
