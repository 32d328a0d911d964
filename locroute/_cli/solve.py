"""`locroute solve`."""

import functools
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import click

from .._core.errors import InputError
from .._core.problem_type import Problem
from .._core.result import Result
from .._disk.atomic import require_writable
from .._files import stored
from .._files.read import read
from .._report import export, plot, views
from .._solve import solve
from .._tables import usage
from . import options
from .options import PATH


class _Output(NamedTuple):
    paths: list[Path]
    write: Callable[[Result[Any]], object]
    needs_solution: bool


@click.command("solve")
@click.argument("file", type=PATH)
@click.option(
    "--method",
    default="auto",
    help=f"auto (default), heuristic, mip, or a paper's. {options.SETTINGS_HELP}",
)
@click.option("--seed", default=0, show_default=True, help="Of the random choices.")
@click.option("--start", type=PATH, help="A stored result to begin with.")
@click.option(
    "--output",
    type=PATH,
    multiple=True,
    help="A .json, .csv, .xlsx, .html or .geojson; repeatable.",
)
@click.option("--plot", "map", type=PATH, help="Draw a map here: .png, .svg, .pdf or .jpg.")
@click.option("--plot-history", "history", type=PATH, help="Draw objective and bound over time.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
@options.limits
@options.reading
def solve_file(
    file: Path,
    start: Path | None,
    output: tuple[Path, ...],
    map: Path | None,
    history: Path | None,
    as_json: bool,
    read_options: dict[str, Any],
    **settings: Any,
) -> int:
    """Solve the problem in FILE: a scenario, a benchmark file or a stored problem."""
    with usage.recording() as columns:
        problem, inputs = options.load(file, read_options)
    outputs = [_output(problem, path) for path in output] + _pictures(problem, map, history)
    paths = [path for each in outputs for path in each.paths]
    options.require_distinct(inputs, paths)
    for path in paths:
        require_writable(path)
    earlier = None if start is None else read(start)
    if start is not None and not isinstance(earlier, Result):
        raise InputError(f"{start}: this is not a stored result")
    try:
        result, code = solve(problem, start=earlier, progress=sys.stderr.isatty(), **settings), 0
    except KeyboardInterrupt as interrupt:
        if not hasattr(interrupt, "result"):
            raise
        result, code = interrupt.result, options.INTERRUPTED
    try:
        for line in columns:
            options.say(line)
        click.echo(stored.to_json(result) if as_json else str(result))
    finally:  # a closed pipe must not cost the user the files
        for each in sorted(outputs, key=lambda each: each.needs_solution):
            if result.solution is None and each.needs_solution:
                options.say(f"{each.paths[0]} is not written: no solution")
            else:
                each.write(result)
    return code


def _output(problem: Problem[Any], path: Path) -> _Output:
    if path.suffix.lower() in export.SUFFIXES:
        write = functools.partial(export.export, problem, path=path)
        return _Output(export.paths_of(problem, path), write, True)
    if path.suffix.lower() in (".xls", ".tsv", ".shp", ".gpkg", ".png", ".svg", ".pdf"):
        raise InputError(
            f"{path}: --output writes .json, .json.gz, .csv, .xlsx, .html and .geojson"
        )
    return _Output([path], lambda result: stored.write(result, path), False)


def _pictures(problem: Problem[Any], map: Path | None, history: Path | None) -> list[_Output]:
    def picture(path: Path, draw: Callable[..., object], size: tuple[float, float]) -> _Output:
        plot.require_picture(path)
        return _Output(
            [path],
            lambda result: plot.save(functools.partial(draw, result), size, path),
            path is map,
        )

    pictures = []
    if map is not None:
        pictures.append(picture(map, functools.partial(plot.plot, problem), plot.MAP_SIZE))
        views.require_coordinates(problem, "a map")
    if history is not None:
        pictures.append(picture(history, plot.plot_history, plot.HISTORY_SIZE))
    return pictures
