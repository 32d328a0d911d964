"""A scenario: a TOML file that states a problem, and names its tables."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._core.problem_type import Problem
from .._disk.text import TextFile
from .._tables.build import build
from .._tables.scenario import Scenario, beside, split_options

_NOT_TABLES = ("problem", "decimal", "crs", "encoding", "forced_open", "forced_closed")


def read(
    file: TextFile,
    *,
    p: int | None = None,
    facilities: int | None = None,
    radius: float | None = None,
) -> Problem[Any]:
    return read_changed({}, file, p=p, facilities=facilities, radius=radius)


def read_changed(changes: Mapping[str, object], file: TextFile, **options: object) -> Problem[Any]:
    """Read it with other values for some keys. One such as "sites.capacity" is a table's option."""
    given = _settings(file) | {key: value for key, value in options.items() if value is not None}
    for key, value in changes.items():
        role, _, option = key.partition(".")
        if option and role in given:
            table, others = split_options(given[role])
            given[role] = others | {"table": table, option: value}
        else:
            given[key] = value
    if file.encoding is not None:
        given["encoding"] = file.encoding
    if "problem" not in given:
        raise file.error("the key 'problem' is missing")
    return build(given.pop("problem"), Scenario(given, file.path, file.fetch))


def tables_of(file: TextFile) -> list[Path]:
    """Return the paths of the tables that a scenario names."""
    given = (value for key, value in _settings(file).items() if not key.endswith(_NOT_TABLES))
    tables = (split_options(value)[0] for value in given)
    paths = (beside(file.path, table) for table in tables if isinstance(table, str))
    return list(dict.fromkeys(paths))


def _settings(file: TextFile) -> dict[str, Any]:
    # The TOML parser's time grows with the square of the parts in a dotted key.
    if found := re.search(r"^(?:[^.\n]*+\.){1000}", file.text, re.MULTILINE):
        raise file.error("the line is too long: break it", at=found.start())
    try:
        return tomllib.loads(file.text)
    except (ValueError, RecursionError) as error:
        raise file.error(str(error)) from None
