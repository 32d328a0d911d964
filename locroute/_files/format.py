"""What `read` needs to know about a file format."""

import enum
import re
from collections.abc import Callable
from typing import NamedTuple

from .._disk.text import TextFile

SIZE = r"\d++[ \t]*+"
"""For signatures: a whole number in a header, and the blanks after it."""


class Precedence(enum.IntEnum):
    """When a format's signature is tried. A file may fit several, and the first counts."""

    SPECIAL_JSON = enum.auto()
    """JSON that is known by its keys."""
    OWN = enum.auto()
    """Any other JSON, and scenarios, whose lines may look like the keywords of other formats."""
    SPECIAL_KEYWORDS = enum.auto()
    """Formats that borrow the keywords of another, and are known by a value."""
    KEYWORDS = enum.auto()
    NUMBERS = enum.auto()
    """Formats that are known only by how many numbers stand on their first lines."""


class Format(NamedTuple):
    name: str
    """The value of `read`'s argument `format`. Several problems may have a format of one name."""
    precedence: Precedence
    signature: str
    """A regular expression that is found near the start of such a file."""
    reader: Callable[..., object]
    """Takes the file, and the format's options as keywords."""
    tell_apart: Callable[[TextFile], str] | None = None
    """For formats that share one signature: returns the name of the one that a file is in."""

    def fits(self, file: TextFile) -> bool:
        head = file.text[: 1 << 16]
        return bool(re.search(self.signature, head, re.MULTILINE | re.IGNORECASE))
