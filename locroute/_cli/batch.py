"""`locroute batch`."""

import contextlib
import re
from pathlib import Path
from typing import Any

import click

from .._core.errors import InputError
from .._core.method_text import MethodText, split_methods
from . import options
from .cluster import client_of
from .options import PATH

_MOST_SEEDS = 1_000_000


@click.command()
@click.argument("files", nargs=-1, required=True)
@click.option("--output", type=PATH, required=True, help="Gets a JSON line for each run.")
@click.option(
    "--method",
    multiple=True,
    help=f"auto by default. Repeat it, or use commas. {options.SETTINGS_HELP}",
)
@click.option("--seed", multiple=True, help="0 by default. Repeat it, or write 0,1,5 or 0-9.")
@click.option("--workers", type=int, help="Local processes; by default as many as cores.")
@click.option("--scheduler", metavar="ADDRESS", help="Of a Dask cluster to run on.")
@click.option("--known", type=PATH, help="A table of file and value, for the gaps.")
@click.option("--solutions", type=PATH, help="A folder for each run's whole result.")
@options.limits
@options.reading
def batch(
    files: tuple[str, ...],
    method: tuple[str, ...],
    seed: tuple[str, ...],
    scheduler: str | None,
    known: Path | None,
    **settings: Any,
) -> int:
    """Solve each of FILES by each method with each seed. Runs that are done are skipped."""
    # Imported here, so that the other commands start sooner.
    from .._batch.display import Totals
    from .._batch.known import BestKnownValues
    from .._batch.many import solve_each

    options.require_distinct(map(Path, files), [settings["output"]])
    totals, code = Totals(None if known is None else BestKnownValues(known)), 0
    with client_of(scheduler, settings["workers"]) as client:
        outcomes = solve_each(
            list(dict.fromkeys(files)),
            method=_methods(method) or "auto",
            seed=dict.fromkeys(each for text in _entries(seed) for each in _seeds(text)) or 0,
            executor=client,
            keep_results=False,
            progress=True,
            **settings,
        )
        try:
            with contextlib.closing(outcomes):
                for outcome in outcomes:
                    totals.add(outcome)
        except KeyboardInterrupt:
            code = options.INTERRUPTED
    totals.show()
    return code or (options.FAILED if totals.failed else 0)


def _methods(given: tuple[str, ...]) -> list[str]:
    methods = (MethodText.parsed(each) for text in given for each in split_methods(text))
    return list(dict.fromkeys(map(str, methods)))


def _entries(given: tuple[str, ...]) -> list[str]:
    return list(dict.fromkeys(entry.strip() for text in given for entry in text.split(",")))


def _seeds(text: str) -> range:
    match = re.fullmatch(r"([0-9]{1,18})(?:-([0-9]{1,18}))?", text)
    seeds = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
    if not 0 < len(seeds) <= _MOST_SEEDS:
        raise InputError(f"--seed must be a whole number, or a range such as 0-9, got {text!r}")
    return seeds
