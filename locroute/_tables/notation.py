"""Numbers as spreadsheets write them."""

import math
import re

_SPACES = str.maketrans(
    dict.fromkeys("\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}", " ")
    | dict.fromkeys("'\N{RIGHT SINGLE QUOTATION MARK}", " ")
    | {"\N{MINUS SIGN}": "-"}
    | dict.fromkeys("€$£¥", "")
)

_INFINITE = ("inf", "+inf", "infinity", "infinite", "unlimited", "∞")


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{separator} ]\d{{3}})+"
    return re.compile(
        rf"[+-]?(?:(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?", re.ASCII
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}

DECIMAL_MARKS = tuple(_PATTERNS)


def parse_number(text: str, mark: str) -> float:
    """Return the value of `text` if `mark` is the decimal mark, or NaN if it is then no number."""
    if text.isascii() and text.replace(mark, "", 1).isdigit():
        return float(text.replace(mark, "."))
    if text.lower() in _INFINITE:
        return math.inf
    digits = text.translate(_SPACES).removesuffix("%").strip()
    if not _PATTERNS[mark].fullmatch(digits):
        return math.nan
    separator = "," if mark == "." else "."
    value = float(digits.replace(" ", "").replace(separator, "").replace(mark, "."))
    return value / 100 if text.endswith("%") else value
