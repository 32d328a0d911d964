"""The option --vary: a key and its values as text, such as "p=3..10" or "radius=5,10..50:10"."""

import math
import re
from decimal import Decimal

from .._core.errors import InputError

MOST_VALUES = 10_000

_NUMBER = r"[-+]?(?:\d{1,30}(?:\.\d{1,30})?|\.\d{1,30})(?:[eE][-+]?\d{1,2})?"
_RANGE = re.compile(rf"({_NUMBER})\s*\.\.\s*({_NUMBER})(?:\s*:\s*({_NUMBER}))?", re.ASCII)
_WORDS = {"true": True, "false": False, "inf": math.inf}
_EXAMPLES = "as in p=3..10, radius=10..50:5 or budget=1e6,2e6"


def parsed(text: str) -> tuple[str, list[object]]:
    key, _, listed = map(str.strip, text.partition("="))
    entries = [entry.strip() for entry in listed.split(",")]
    if not key or not all(entries):
        raise InputError(f"--vary must give a key and its values, {_EXAMPLES}, got {text!r}")
    if re.search(r"\d,0\d\d(?![\d.])", listed):
        raise InputError(f"--vary takes a comma for the start of a new value, got {text!r}")
    return key, [value for entry in entries for value in _values(entry)]


def _values(entry: str) -> list[object]:
    if found := _RANGE.fullmatch(entry):
        return _range(entry, *(None if part is None else Decimal(part) for part in found.groups()))
    if re.fullmatch(_NUMBER, entry, re.ASCII):
        return [_number(Decimal(entry))]
    if re.match(rf"{_NUMBER}\s*(\.\.|-\d+$|:)", entry):
        raise InputError(f"--vary must give a range {_EXAMPLES}, got {entry!r}")
    return [_WORDS.get(entry.lower(), entry)]


def _range(entry: str, *parts: Decimal | None) -> list[object]:
    """Decimal arithmetic keeps 0.1..0.3:0.1 from ending in 0.30000000000000004."""
    first, last, step = parts
    assert first is not None
    assert last is not None
    if step is None and any(end != end.to_integral_value() for end in (first, last)):
        raise InputError(f"--vary needs a step for {entry!r}, as in 0.1..0.5:0.1")
    if step == 0:
        raise InputError(f"--vary needs a step that is not 0, got {entry!r}")
    step = (step or Decimal(1)).copy_sign(last - first)
    if (count := int((last - first) / step) + 1) > MOST_VALUES:
        raise InputError(
            f"--vary gives over {MOST_VALUES:,} values in {entry!r}: add a longer step"
        )
    return [_number(first + at * step) for at in range(count)]


def _number(value: Decimal) -> float:
    return int(value) if value == value.to_integral_value() and abs(value) < 2**53 else float(value)
