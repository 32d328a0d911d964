"""`read`: recognises a file by its content, and hands it to its format's reader."""

from __future__ import annotations

import dataclasses
import functools
import inspect
import os
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .._core import validate
from .._core.errors import InputError
from .._core.problem_type import PROBLEM_TYPES, Problem, type_of
from .._core.result import Result
from .._disk.text import TextFile, read_bytes
from . import problems, scenario, stored
from .format import Format, Precedence

type ReadOption = str | float | bool | os.PathLike[str] | None
"""The value of one of the options of `read`."""

_STORED = Format("json", Precedence.OWN, r"\A\s*\{", stored.read)
_SCENARIO = Format(
    "scenario", Precedence.OWN, r"""^[ \t]*["']?problem["']?[ \t]*=""", scenario.read
)


def _all_formats() -> dict[str, dict[str | None, Format]]:
    """Return the formats by name, in the order in which their signatures are tried.

    Each is listed under every problem that it can give, or under None if the file says which.
    """
    listed: list[tuple[str | None, Format]] = [(None, _STORED), (None, _SCENARIO)]
    for kind in PROBLEM_TYPES.values():
        listed += [(kind.name, each) for each in kind.module_in(problems.__name__).FORMATS]
    formats: dict[str, dict[str | None, Format]] = {}
    for problem, format in sorted(listed, key=lambda entry: entry[1].precedence):
        formats.setdefault(format.name, {})[problem] = format
    return formats


_FORMATS = _all_formats()
FORMAT_NAMES = tuple(_FORMATS)


def read(path: str | os.PathLike[str], *, format: str | None = None, **options: ReadOption) -> Any:
    """Read a problem, a stored result or a road network from a file, which may be gzipped.

    Args:
        path: The file. The tables that a scenario names are looked for beside it.
        format: "scenario", "json", "table", "euclidean", "orlib", "holmberg" (Yang's files
            too), "klose", "avella", "pmedcap", "two-stage", "tntp", "prodhon", "akca",
            "schneider", "tsplib", "pmed" or "mclp". By default it is recognised from the file's
            content.
        **options: `encoding`, such as "cp1250", for text that is not UTF-8 or Windows-1252; and
            those of the format. `problem`, such as "p-center", says what to make of "tsplib"
            points or a "pmed" graph. `p` replaces the file's number of sites to open, and `radius`
            the radius of a covering model. For
            "table", `rows="clients"` or `rows="sites"` says what its rows are. For "orlib",
            `capacity` is that of every site. For "tntp", `nodes` is the file of coordinates,
            `geographic` says whether they are degrees, and `through_zones=True` lets routes pass
            zones that the file closes to through traffic. For "tsplib" and "scenario",
            `facilities` is how many to place. For "orlib", "holmberg" and "avella", `single_source`
            is the problem's argument. For "pmedcap", `instance` says which problem, from 1.

    Returns:
        A problem; or a `Result`, if the file is a stored result; or for "tntp" a
        `hazmat_routing.RoadNetwork`. Only the file says which, so it is annotated as `Any`.

    Raises:
        InputError: The file cannot be read, or is wrong. The message names the file and the line.

    Examples:
        >>> with open("small.txt", "w") as file:  # OR-Library: 2 sites, then 1 customer
        ...     print("2 1", "10 5", "10 7", "4 8 12", sep="\\n", file=file)
        >>> problem = locroute.read("small.txt")
        >>> problem.demand.tolist(), problem.unit_cost.tolist()
        ([4.0], [[2.0, 3.0]])
    """
    return _parse(TextFile.load(path, encoding=options.pop("encoding", None)), format, options)


def read_problem(
    file: TextFile,
    format: str | None,
    options: Mapping[str, object],
    changes: Mapping[str, object] | None = None,
) -> Problem[Any]:
    """Do what `read` does, but refuse a file that holds anything else than a problem.

    Only a scenario takes `changes` to its keys.
    """
    name = _format_of(file, format)
    # A network is refused unread, since its reader may ask for options that would not help.
    found = None if name == "tntp" else _parse(file, name, options, changes)
    if isinstance(found, Result):
        raise file.error("this is a stored result, not a problem")
    if not isinstance(found, Problem):
        raise file.error("this is a road network: see HazmatRouting.from_network")
    return found


def contents_of(path: Path, encoding: object = None) -> dict[Path, bytes]:
    """Return the bytes of the file and, if it is a scenario, of the tables that it names."""
    contents = {path: read_bytes(path)}
    file = TextFile.load(path, contents.__getitem__, encoding)
    if _SCENARIO.fits(file) and not _STORED.fits(file):
        contents |= {table: read_bytes(table) for table in scenario.tables_of(file)}
    return contents


def is_scenario(file: TextFile, format: str | None) -> bool:
    return _format_of(file, format) == _SCENARIO.name


def takes_option(file: TextFile, format: str | None, option: str) -> bool:
    """Return whether this is a benchmark file whose format has the option."""
    name = _format_of(file, format)
    readers = (each.reader for each in _FORMATS[name].values() if each is not _STORED)
    return any(option in list(inspect.signature(each).parameters)[1:] for each in readers)


def _parse(
    file: TextFile,
    format: str | None,
    options: Mapping[str, object],
    changes: Mapping[str, object] | None = None,
) -> Any:
    name = _format_of(file, format)
    given = {option: value for option, value in options.items() if value is not None}
    if (problem := given.pop("problem", None)) is not None:
        problem = validate.choice("problem", problem, tuple(PROBLEM_TYPES))
    reader = _reader(file, name, problem, given)
    if changes:
        reader = functools.partial(scenario.read_changed, changes)
    paths = [file.path]

    def fetch(path: Path) -> bytes:
        paths.append(path)
        return file.fetch(path)

    try:
        with np.errstate(over="ignore"):  # the problem's own check finds an infinity
            found = reader(dataclasses.replace(file, fetch=fetch), **given)
    except InputError as error:
        named = tuple(f"{path}{mark}" for path in paths for mark in ":,")
        if name == "tntp" or str(error).startswith(named):  # TNTP loads its nodes by itself
            raise
        raise type(error)(str(file.error(str(error)))) from None
    if problem is not None and None in _FORMATS[name]:
        stated = found.problem if isinstance(found, Result) else type_of(found).name
        if stated != problem:
            raise file.error(f"it states the problem {stated!r}, not {problem!r}")
    return found


def _reader(
    file: TextFile, name: str, problem: str | None, options: Collection[str]
) -> Callable[..., Any]:
    """Return the format's reader for `problem`, or else the first that takes these options."""
    formats, subject = _FORMATS[name], f"format {name!r}"
    if problem is not None and None not in formats:
        if problem not in formats:
            raise file.error(f"{subject} gives {' or '.join(map(str, formats))}, not {problem}")
        formats, subject = {problem: formats[problem]}, f"{subject}, as {problem},"
    known: dict[str, None] = {}
    for format in formats.values():
        own = list(inspect.signature(format.reader).parameters)[1:]
        if set(options) <= set(own):
            return format.reader
        known |= dict.fromkeys(own)
    for option in options:
        if option not in known:
            others = f", only {', '.join(known)}" if known else ""
            raise file.error(f"{subject} has no option {option!r}{others}")
    raise file.error(f"{subject} gives no problem that has the options {' and '.join(options)}")


def _format_of(file: TextFile, format: str | None) -> str:
    return _recognise(file) if format is None else validate.choice("format", format, FORMAT_NAMES)


def _recognise(file: TextFile) -> str:
    for name, formats in _FORMATS.items():
        format = next(iter(formats.values()))  # all of one name have the same signature
        if format.fits(file):
            return name if format.tell_apart is None else format.tell_apart(file)
    if not file.text.strip():
        raise file.error("the file is empty")
    raise file.error(
        f"not in a known format ({', '.join(FORMAT_NAMES)}); CSV tables are named in a scenario, "
        'a TOML file with a line such as problem = "facility-location"'
    )
