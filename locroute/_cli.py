"""The command line."""

import io
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from ._core.errors import InputError
from ._core.result import Result
from ._files import stored
from ._files.atomic import require_writable
from ._files.read import FORMAT_NAMES, read
from ._plot import require_plottable, save_plot
from ._solve import solve
from .hazmat_routing import RoadNetwork

_BAD_INPUT = 2
_INTERRUPTED = 130
_PATH = click.Path(path_type=Path, readable=False)


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="locroute")
def _commands() -> None:
    """Decide where facilities go, with a proof."""


@_commands.command("solve")
@click.argument("file", type=_PATH)
@click.option(
    "--method", default="auto", help="auto (default), heuristic, mip, or a paper's method."
)
@click.option("--time-limit", type=float, metavar="SECONDS", help="60 by default; inf for none.")
@click.option("--iteration-limit", type=int, help="Nodes, or a heuristic's moves.")
@click.option("--gap", default=1e-4, show_default=True, help="The relative gap to prove.")
@click.option("--seed", default=0, show_default=True, help="Of the random choices.")
@click.option("--threads", default=1, show_default=True, help="How many the method may use.")
@click.option("--format", type=click.Choice(FORMAT_NAMES), help="Recognised if not given.")
@click.option("--p", type=int, help="How many sites to open, in place of the file's number.")
@click.option("--rows", type=click.Choice(["sites", "clients"]), help="What a table's rows are.")
@click.option("--capacity", type=float, help="Of every site in an OR-Library file.")
@click.option("--facilities", type=int, help="How many to place among a TSPLIB file's points.")
@click.option("--output", type=_PATH, help="Store the result here, as JSON.")
@click.option("--plot", type=_PATH, help="Draw a map here: .png, .svg, .pdf or .jpg.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
def _solve_file(
    file: Path,
    format: str | None,
    p: int | None,
    rows: str | None,
    capacity: float | None,
    facilities: int | None,
    output: Path | None,
    plot: Path | None,
    as_json: bool,
    **settings: Any,
) -> int:
    """Solve the problem in FILE: a scenario, a benchmark file or a stored problem."""
    problem = read(file, format=format, p=p, rows=rows, capacity=capacity, facilities=facilities)
    if isinstance(problem, Result):
        raise InputError(f"{file}: this is a stored result, not a problem")
    if isinstance(problem, RoadNetwork):
        raise InputError(f"{file}: this is a road network: see HazmatRouting.from_network")
    _require_distinct([file, output, plot])
    if output is not None:
        require_writable(output)
    if plot is not None:
        require_plottable(problem, plot)
    try:
        result, code = solve(problem, progress=sys.stderr.isatty(), **settings), 0
    except KeyboardInterrupt as interrupt:
        if not hasattr(interrupt, "result"):
            raise
        result, code = interrupt.result, _INTERRUPTED
    try:
        click.echo(stored.to_json(result) if as_json else str(result))
    finally:  # a closed pipe must not cost the user the files
        if output is not None:
            stored.write(result, output)
        if plot is not None and result.solution is not None:
            save_plot(problem, result, plot)
    return code


def _require_distinct(paths: list[Path | None]) -> None:
    given = [path for path in paths if path is not None]
    for index, path in enumerate(given):
        if any(path.resolve() == other.resolve() for other in given[:index]):
            raise InputError(f"{path}: named twice, so one file would replace the other")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # names that the terminal cannot encode
    try:
        return int(_commands.main(arguments, "locroute", standalone_mode=False))
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return _BAD_INPUT
    except click.Abort:
        return _INTERRUPTED
    except click.ClickException as error:
        message = error.format_message()
    except (InputError, ModuleNotFoundError) as error:
        message = str(error)
    click.echo(f"locroute: error: {' '.join(message.splitlines())}", err=True)
    return _BAD_INPUT
