"""`read`: recognises a file by its content, and hands it to its format's reader."""

import dataclasses
import inspect
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._core import validate
from .._core.errors import InputError
from .._core.family import Problem
from .._core.result import Result
from . import obnoxious_text, routing_text, scenario, siting_text, stored, tntp, tsplib
from .source import Source, read_bytes


class _Format(NamedTuple):
    signature: str
    """A pattern that is found near the start of such a file."""
    reader: Callable[..., object]
    """Takes the source, and the format's options as keywords."""


_SIZE = r"\d++[ \t]*+"

_FORMATS = {
    "schneider": _Format(
        r'\A\s*\{\s*"(customers|depots|name|type|vehicle_\w+)"', routing_text.read_schneider
    ),
    "json": _Format(r"\A\s*\{", stored.read),
    "scenario": _Format(r"""^[ \t]*["']?problem["']?[ \t]*=""", scenario.read),
    "euclidean": _Format(r"^[ \t]*type[ \t]*=[ \t]*euclidean\b", obnoxious_text.read_euclidean),
    "table": _Format(r"^[ \t]*(type[ \t]*=[ \t]*table\b|table[ \t]*=)", obnoxious_text.read_table),
    "tntp": _Format(r"^[ \t]*<NUMBER OF NODES>", tntp.read),
    "tsplib": _Format(r"^[ \t]*(NODE_COORD_SECTION|EDGE_WEIGHT_TYPE)\b", tsplib.read),
    "klose": _Format(r"^[ \t]*\[(CFLP-PROBLEMFILE|DEPOTS)\]", siting_text.read_klose),
    "prodhon": _Format(rf"\A\s*+{_SIZE}\n\s*+{_SIZE}\n", routing_text.read_prodhon),
    "two-stage": _Format(rf"\A\s*+{_SIZE}{_SIZE}{_SIZE}\n", siting_text.read_two_stage),
    # These two have the same sizes and as many numbers. Only OR-Library's go on in pairs.
    "orlib": _Format(
        rf"\A\s*+{_SIZE}{_SIZE}\n\s*+\S++[ \t]++\S++[ \t]*+\n", siting_text.read_orlib
    ),
    "avella": _Format(rf"\A\s*+{_SIZE}{_SIZE}\n", siting_text.read_avella),
}

FORMAT_NAMES = tuple(_FORMATS)


def read(path: str | os.PathLike[str], *, format: str | None = None, **options: object) -> Any:
    """Read a problem, a stored result or a road network from a file that may be gzipped.

    Args:
        format: "scenario", "json", "table", "euclidean", "orlib", "klose", "avella",
            "two-stage", "tntp", "prodhon", "schneider" or "tsplib". Recognised if not given.
        **options: `p` replaces the file's number of sites to open. For a table,
            `rows="clients"` or `rows="sites"` says what its rows are. For OR-Library,
            `capacity` is that of every site. For TNTP, `nodes` is the file of coordinates,
            `geographic=True` reads them as degrees, and `through_zones=True` lets routes
            pass zones that the file closes to through traffic. For TSPLIB and scenarios,
            `facilities` is how many to place.

    Raises:
        InputError: The file cannot be read, or is wrong. The message names the place.
    """
    return interpret(Source.load(path), format, options)


def read_problem(source: Source, format: str | None, options: Mapping[str, object]) -> Problem[Any]:
    found = interpret(source, format, options)
    if isinstance(found, Result):
        raise source.error("this is a stored result, not a problem")
    if not isinstance(found, Problem):
        raise source.error("this is a road network: see HazmatRouting.from_network")
    return found


def contents_of(path: Path) -> dict[Path, bytes]:
    """The file, and the tables that it names if it is a scenario."""
    contents = {path: read_bytes(path)}
    source = Source.of(path, contents[path], read_bytes)
    if _fits("scenario", source) and not _fits("json", source):
        contents |= {table: read_bytes(table) for table in scenario.tables_of(source)}
    return contents


def interpret(source: Source, format: str | None, options: Mapping[str, object]) -> Any:
    name = _recognise(source) if format is None else validate.choice("format", format, FORMAT_NAMES)
    reader = _FORMATS[name].reader
    given = {option: value for option, value in options.items() if value is not None}
    known = list(inspect.signature(reader).parameters)[1:]
    for option in given:
        if option not in known:
            others = f", only {', '.join(known)}" if known else ""
            raise source.error(f"format {name!r} has no option {option!r}{others}")
    files = [source.path]

    def fetch(path: Path) -> bytes:
        files.append(path)
        return source.fetch(path)

    try:
        with np.errstate(over="ignore"):  # the problem's own check finds an infinity
            return reader(dataclasses.replace(source, fetch=fetch), **given)
    except InputError as error:
        named = tuple(f"{file}{mark}" for file in files for mark in ":,")
        if name == "tntp" or str(error).startswith(named):  # TNTP loads its nodes by itself
            raise
        raise source.error(str(error)) from None


def _fits(format: str, source: Source) -> bool:
    head = source.text[: 1 << 16]
    return bool(re.search(_FORMATS[format].signature, head, re.MULTILINE | re.IGNORECASE))


def _recognise(source: Source) -> str:
    for name in _FORMATS:
        if _fits(name, source):
            return name
    if not source.text.strip():
        raise source.error("the file is empty")
    raise source.error(
        f"not in a known format ({', '.join(FORMAT_NAMES)}); CSV tables are named in a scenario, "
        'a TOML file with a line such as problem = "facility-location"'
    )
