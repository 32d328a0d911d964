"""TSPLIB's files of coordinates, of which several problems are made."""

import re
from collections.abc import Callable, Collection

from locroute_kernels.arrays import Floats

from .._disk.text import TextFile
from .format import Format, Precedence
from .tokens import Tokens


def tsplib_format(reader: Callable[..., object]) -> Format:
    signature = r"^[ \t]*(NODE_COORD_SECTION|EDGE_WEIGHT_TYPE)\b"
    return Format("tsplib", Precedence.KEYWORDS, signature, reader)


def read_points(file: TextFile, kinds: Collection[str]) -> tuple[Floats, str]:
    """Return shape (points, 2), and the EDGE_WEIGHT_TYPE, which must be one of `kinds`."""
    kind = tokens_after(file, "EDGE_WEIGHT_TYPE").word("EDGE_WEIGHT_TYPE").upper()
    if kind not in kinds:
        raise file.error(f"EDGE_WEIGHT_TYPE must be one of {', '.join(kinds)}, got {kind[:30]!r}")
    count = tokens_after(file, "DIMENSION").count("DIMENSION")
    tokens = tokens_after(file, "NODE_COORD_SECTION")
    points = tokens.numbers("the coordinates", count, 3, signed=True)[:, 1:]
    read_end(tokens)
    return points, kind


def tokens_after(file: TextFile, key: str) -> Tokens:
    if found := re.search(rf"^[ \t]*{key}\b[ \t]*:?", file.text, re.MULTILINE | re.IGNORECASE):
        return Tokens(file, found.end())
    raise file.error(f"{key} is missing")


def read_end(tokens: Tokens) -> None:
    if tokens.left:
        tokens.expect("EOF")
    tokens.end()
