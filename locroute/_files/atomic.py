"""Writes a file whole or not at all."""

import shutil
import uuid
from pathlib import Path

from .._core.errors import InputError


def require_writable(path: Path) -> None:
    """Raise now what `write_bytes` would raise later."""
    if path.is_dir():
        raise InputError(f"{path}: cannot write it: it is a folder")
    if not _is_stream(path):
        draft = _draft_of(path)
        try:
            draft.touch(exist_ok=False)
        except OSError as error:
            raise _refusal(path, error) from None
        draft.unlink()


def write_bytes(path: Path, data: bytes) -> None:
    require_writable(path)
    draft = _draft_of(path)
    try:
        if _is_stream(path):
            path.write_bytes(data)
            return
        try:
            draft.write_bytes(data)
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(path.resolve())
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _refusal(path, error) from None


def _is_stream(path: Path) -> bool:
    """A pipe or a device must be written to, never replaced."""
    return path.exists() and not path.is_file()


def _draft_of(path: Path) -> Path:
    return path.resolve().with_name(f".{uuid.uuid4().hex}.part")


def _refusal(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot write it: {error.strerror}")
