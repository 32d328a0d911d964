"""A scenario: a TOML file that states a problem, and names its tables."""

import re
import tomllib
from pathlib import Path
from typing import Any

from .._core.family import Problem
from .._tables.keys import Keys, beside, split_options
from .._tables.problems import build
from .source import Source

_NOT_TABLES = ("problem", "decimal", "crs", "forced_open", "forced_closed")


def read(source: Source, *, p: int | None = None, facilities: int | None = None) -> Problem[Any]:
    given = _settings(source)
    given |= {
        key: value for key, value in [("p", p), ("facilities", facilities)] if value is not None
    }
    if "problem" not in given:
        raise source.error("the key 'problem' is missing")
    return build(given.pop("problem"), Keys(given, source.path, source.fetch))


def tables_of(source: Source) -> list[Path]:
    """The files that it names."""
    given = (value for key, value in _settings(source).items() if not key.endswith(_NOT_TABLES))
    tables = (split_options(value)[0] for value in given)
    paths = (beside(source.path, table) for table in tables if isinstance(table, str))
    return list(dict.fromkeys(paths))


def _settings(source: Source) -> dict[str, Any]:
    # The TOML parser's time grows with the square of the parts in a dotted key.
    if found := re.search(r"^(?:[^.\n]*+\.){1000}", source.text, re.MULTILINE):
        raise source.error("the line is too long: break it", at=found.start())
    try:
        return tomllib.loads(source.text)
    except (ValueError, RecursionError) as error:
        raise source.error(str(error)) from None
