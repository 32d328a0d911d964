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


OTHER_MARK = {".": ",", ",": "."}
"""By each decimal mark, the one that may then separate thousands."""

DECIMAL_MARKS = tuple(OTHER_MARK)


def number_pattern(mark: str) -> str:
    """Return a regular expression for a number, which Python and Polars read alike."""
    grouped = f"[1-9][0-9]{{0,2}}(?:[{OTHER_MARK[mark]} ][0-9]{{3}})+"
    return f"[+-]?(?:(?:{grouped}|[0-9]+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?"


_PATTERNS = {mark: re.compile(number_pattern(mark)) for mark in DECIMAL_MARKS}


def parse_number(text: str, mark: str) -> float:
    """Return the value of `text` if `mark` is the decimal mark, or NaN if it is then no number."""
    if text.isascii() and text.replace(mark, "", 1).isdigit():
        return float(text.replace(mark, "."))
    if text.lower() in _INFINITE:
        return math.inf
    digits = text.translate(_SPACES).removesuffix("%").strip()
    if not _PATTERNS[mark].fullmatch(digits):
        return math.nan
    value = float(digits.replace(" ", "").replace(OTHER_MARK[mark], "").replace(mark, "."))
    return value / 100 if text.endswith("%") else value
