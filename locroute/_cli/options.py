"""What several commands share."""

import functools
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from .._core.errors import InputError
from .._core.places import printable
from .._core.problem_type import PROBLEM_TYPES, Problem
from .._disk.text import TextFile, read_bytes
from .._files.read import FORMAT_NAMES, read_problem

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130

PATH = click.Path(path_type=Path, readable=False)

SETTINGS_HELP = "Settings follow the name, as in bundle:variant=bb2,exact=true."

_Command = Callable[..., int]

_LIMITS = [
    click.option(
        "--time-limit", type=float, metavar="SECONDS", help="60 by default; inf for none."
    ),
    click.option("--iteration-limit", type=int, help="Nodes, or a heuristic's moves."),
    click.option("--gap", default=1e-4, show_default=True, help="The relative gap to prove."),
    click.option("--threads", default=1, show_default=True, help="How many a run may use."),
]
_READING: dict[str, dict[str, Any]] = {
    "format": {"type": click.Choice(FORMAT_NAMES), "help": "Recognised if not given."},
    "problem": {
        "type": click.Choice(list(PROBLEM_TYPES)),
        "help": "What to make of TSPLIB points or an OR-Library graph.",
    },
    "p": {"type": int, "help": "How many sites to open, in place of the file's number."},
    "radius": {"type": float, "help": "Within which a site covers a client."},
    "rows": {"type": click.Choice(["sites", "clients"]), "help": "What a table's rows are."},
    "capacity": {"type": float, "help": "Of every site in an OR-Library file."},
    "instance": {"type": int, "help": "Which problem of a file that holds several, from 1."},
    "single_source": {"type": bool, "help": "For a benchmark file: one site for each customer?"},
    "facilities": {"type": int, "help": "How many facilities to place in the plane."},
    "encoding": {"help": "Of text that is not UTF-8, such as cp1250 or gbk."},
}


def limits(command: _Command) -> _Command:
    for option in reversed(_LIMITS):
        command = option(command)
    return command


def reading(command: _Command) -> _Command:
    """Add the options of `read`, which the command gets together as `read_options`."""

    @functools.wraps(command)
    def gathered(**arguments: Any) -> int:
        options = {name: arguments.pop(name) for name in _READING}
        return command(read_options=options, **arguments)

    decorated: _Command = gathered
    for name, settings in reversed(_READING.items()):
        decorated = click.option(f"--{name.replace('_', '-')}", **settings)(decorated)
    return decorated


def load(file: Path, read_options: dict[str, Any]) -> tuple[Problem[Any], list[Path]]:
    """Return the problem, and the files that it was read from."""
    files, options = list[Path](), dict(read_options)

    def fetch(path: Path) -> bytes:
        files.append(path)
        return read_bytes(path)

    text = TextFile.load(file, fetch, options.pop("encoding"))
    return read_problem(text, options.pop("format"), options), files


def say(message: str) -> None:
    """Print one line on stderr, which leaves stdout to the result."""
    click.echo(f"locroute: {printable(message)}", err=True)


def require_distinct(inputs: Iterable[Path], outputs: Iterable[Path]) -> None:
    taken = {path.resolve() for path in inputs}
    for path in outputs:
        if path.resolve() in taken:
            raise InputError(f"{path}: named twice, so one file would replace the other")
        taken.add(path.resolve())
