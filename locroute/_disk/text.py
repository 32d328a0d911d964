"""A user's file as text, whatever its compression, encoding and line ends."""

import codecs
import gzip
import os
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from .._core.errors import InputError

MOST_BYTES = 1 << 30

Fetch = Callable[[Path], bytes]
"""Gives a file's content: from the disk, or from what a batch has sent to its worker."""

ZIP_SIGNATURE = b"PK\x03\x04"

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


@dataclass(frozen=True)
class TextFile:
    path: Path
    text: str
    """Its lines end in a line feed alone."""
    fetch: Fetch
    """Gets the other files that this one names, such as a scenario's tables."""

    @classmethod
    def load(cls, path: object, fetch: Fetch | None = None) -> Self:
        checked, fetch = as_path(path), fetch or read_bytes
        return cls.of(checked, fetch(checked), fetch)

    @classmethod
    def of(cls, path: Path, data: bytes, fetch: Fetch) -> Self:
        return cls(path, _decode(path, data).replace("\r\n", "\n").replace("\r", "\n"), fetch)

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
            data = bytearray()
            while len(data) <= MOST_BYTES and (chunk := stream.read(1 << 20)):
                data += chunk
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{path}: the gzip data is damaged or cut short ({error})") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read it: {getattr(error, 'strerror', error)}") from None
    if len(data) > MOST_BYTES:
        raise InputError(f"{path}: holds over {MOST_BYTES:,} bytes, the limit for a text file")
    return bytes(data)


def _decode(path: Path, data: bytes) -> str:
    if data.startswith(ZIP_SIGNATURE):
        raise InputError(f"{path}: is a workbook or an archive; a workbook is named in a scenario")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old .xls or a protected workbook; save it as .xlsx or CSV")
    encodings = [encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)][:1]
    if not encodings and 0 in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and _is_mostly_utf8(data):
                line = data.count(b"\n", 0, error.start) + 1
                raise InputError(f"{path}, line {line}: a stray byte in UTF-8 text") from None
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff")
    raise InputError(f"{path}: is not text in UTF-8, UTF-16 or Windows-1252")


def _is_mostly_utf8(data: bytes) -> bool:
    """Reading such a file as Windows-1252 would garble every accent in it."""
    text = data.decode("utf-8", "replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return 2 * text.count("\N{REPLACEMENT CHARACTER}") <= beyond_ascii
