"""`locroute sweep`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .._core.errors import InputError
from .._disk.atomic import require_writable
from .._files.read import contents_of
from .._report import plot
from .._tables import usage
from . import options
from .cluster import client_of
from .options import PATH

if TYPE_CHECKING:
    from .._sweep.sweep_run import SweepRun


@click.command("sweep")
@click.argument("file", type=PATH)
@click.option(
    "--vary",
    required=True,
    multiple=True,
    metavar="KEY=VALUES",
    help="Such as p=3..10, radius=10..50:5 or budget=1e6,2e6.",
)
@click.option("--output", type=PATH, multiple=True, help="A .csv or .xlsx, with a row a value.")
@click.option("--plot", "picture", type=PATH, help="Draw the trade-off: .png, .svg, .pdf or .jpg.")
@click.option("--method", default="auto", help=f"As for solve. {options.SETTINGS_HELP}")
@click.option("--seed", default=0, show_default=True, help="Of the random choices.")
@click.option("--workers", type=int, help="Local processes; by default only this one.")
@click.option("--scheduler", metavar="ADDRESS", help="Of a Dask cluster to run on.")
@options.limits
@options.reading
def sweep_file(
    file: Path,
    vary: tuple[str, ...],
    output: tuple[Path, ...],
    picture: Path | None,
    scheduler: str | None,
    **settings: Any,
) -> int:
    """Solve the problem in FILE for each value of a scenario's key or a problem's argument."""
    # Imported here, so that the other commands start sooner.
    from .._batch.outcome import ERROR
    from .._sweep import result, run, values

    if len(vary) > 1:
        raise InputError("a sweep varies one key, so give --vary once")
    key, listed = values.parsed(vary[0])
    paths = [path for each in output for path in result.paths_of(each)]
    if picture is not None:
        plot.require_picture(picture)
        paths.append(picture)
    tables = [file.parent / value for value in listed if isinstance(value, str)]
    inputs = contents_of(file, settings["read_options"]["encoding"])
    options.require_distinct([*inputs, *tables], paths)
    for path in paths:
        require_writable(path)

    def report(ended: SweepRun) -> None:
        if sys.stderr.isatty():
            options.say(f"{key} = {ended.value}: {ended.status}")

    with client_of(scheduler, settings["workers"]) as client, usage.recording() as columns:
        try:
            found = run.sweep(file, key, listed, executor=client, progress=report, **settings)
            code = options.FAILED if any(each.status == ERROR for each in found.runs) else 0
        except KeyboardInterrupt as interrupt:
            if not getattr(interrupt, "result", None) or not interrupt.result.runs:  # type: ignore[attr-defined]
                raise
            found, code = interrupt.result, options.INTERRUPTED  # type: ignore[attr-defined]
    try:
        for line in dict.fromkeys(columns):
            options.say(line)
        click.echo(str(found))
    finally:  # a closed pipe must not cost the user the files
        for path in output:
            found.export(path)
        if picture is not None:
            plot.save(found.plot, plot.HISTORY_SIZE, picture)
    return code
