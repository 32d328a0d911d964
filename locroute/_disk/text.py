"""A user's file as text, whatever its compression, encoding and line ends."""

import gzip
import io
import os
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from .._core.errors import InputError
from .encoding import checked_encoding, to_utf8

MOST_BYTES = 1 << 30

type Fetch = Callable[[Path], bytes]
"""Gives a file's content: from the disk, or from what a batch has sent to its worker."""

ZIP_SIGNATURE = b"PK\x03\x04"


@dataclass(frozen=True)
class TextFile:
    path: Path
    text: str
    """Its lines end in a line feed alone."""
    fetch: Fetch
    """Gets the other files that this one names, such as a scenario's tables."""
    encoding: str | None = None
    """The encoding that the user has stated, which holds for those files too."""

    @classmethod
    def load(cls, path: object, fetch: Fetch | None = None, encoding: object = None) -> Self:
        checked, fetch = as_path(path), fetch or read_bytes
        data, stated = fetch(checked), checked_encoding("encoding", encoding)
        return cls(checked, utf8_lines(checked, data, stated, may_cut=True).decode(), fetch, stated)

    def error(self, message: str, *, at: int | None = None) -> InputError:
        """Make an error that names this file and, given an offset in the text, the line."""
        line = "" if at is None else f", line {self.text.count(chr(10), 0, at) + 1}"
        return InputError(f"{self.path}{line}: {message}")


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a string or a path, got {type(path).__name__}")
    return Path(path)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            is_gzip = file.peek(2)[:2] == b"\x1f\x8b"
            stream = gzip.GzipFile(fileobj=file) if is_gzip else file
            data = io.BytesIO()  # which hands its bytes over without a copy
            while data.tell() <= MOST_BYTES and (chunk := stream.read(1 << 20)):
                data.write(chunk)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{path}: the gzip data is damaged or cut short ({error})") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read it: {getattr(error, 'strerror', error)}") from None
    if data.tell() > MOST_BYTES:
        raise InputError(f"{path}: holds over {MOST_BYTES:,} bytes, the limit for a text file")
    return data.getvalue()


def utf8_lines(
    path: Path,
    data: bytes,
    encoding: str | None,
    example: str | None = None,
    *,
    may_cut: bool = False,
) -> bytes:
    """Return the text in UTF-8, with lines that end in a line feed alone. See `to_utf8`."""
    if data.startswith(ZIP_SIGNATURE):
        raise InputError(f"{path}: is a workbook or an archive; a workbook is named in a scenario")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old .xls or a protected workbook; save it as .xlsx or CSV")
    data = to_utf8(path, data, encoding, example, may_cut)
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data
