"""Numbers as spreadsheets write them."""

import re

_SPACES = str.maketrans(
    dict.fromkeys("\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}", " ")
    | dict.fromkeys("'\N{RIGHT SINGLE QUOTATION MARK}", " ")
    | {"\N{MINUS SIGN}": "-"}
)


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{separator} ]\d{{3}})+"
    return re.compile(
        rf"[+-]?(?:(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?", re.ASCII
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}

DECIMAL_MARKS = tuple(_PATTERNS)


def parse_number(text: str, mark: str) -> float | None:
    """The value of `text` if `mark` is the decimal mark, or None if it is then no number."""
    text = text.translate(_SPACES)
    if not _PATTERNS[mark].fullmatch(text):
        return None
    separator = "," if mark == "." else "."
    return float(text.replace(" ", "").replace(separator, "").replace(mark, "."))
