"""`export`: a solution as CSV tables, a workbook, a web page or GeoJSON."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from .._core.errors import InputError, require_extra
from .._core.problem_type import Problem
from .._core.result import Result, Solution
from .._disk.atomic import write_files
from .._disk.text import as_path
from .geojson import as_geojson
from .overview import overview_of
from .tables import as_csv, table_of
from .views import layer_names, layers_of, require_coordinates

SUFFIXES = (".csv", ".xlsx", ".html", ".geojson")


def export[SolutionT: Solution](
    problem: Problem[SolutionT], result: Result[SolutionT] | SolutionT, path: str | os.PathLike[str]
) -> list[Path]:
    """Write a solution for people or for a GIS, under the names of the problem's places.

    Old files are replaced only once all the new ones are complete.

    Args:
        problem: The problem that was solved.
        result: A result that has a solution, or a feasible solution itself.
        path: Its ending chooses the format. `plan.csv` holds the sites, and the other tables go
            beside it, as `plan-customers.csv` and so on. `plan.xlsx` has the summary and those
            tables as its sheets. `plan.html` is one page with the summary, a map and the tables,
            and needs the extra `html`. `plan.geojson` holds all points and lines, in WGS 84
            whenever the places have latitudes and longitudes, or a known `crs`.

    Returns:
        The files that were written, with `path` first.

    Raises:
        InputError: The result does not solve the problem, the ending is another, GeoJSON lacks
            coordinates, or a file cannot be written.
        ModuleNotFoundError: A page is asked for, and Bokeh is not installed.

    Examples:
        >>> problem = locroute.facility_location.generate(customers=5, sites=3)
        >>> paths = locroute.export(problem, locroute.solve(problem), "plan.csv")
        >>> [path.name for path in paths]
        ['plan.csv', 'plan-customers.csv', 'plan-flows.csv']
    """
    paths = paths_of(problem, as_path(path))
    write_files(dict(zip(paths, _contents(problem, result, paths[0]), strict=True)))
    return paths


def paths_of(problem: object, path: Path) -> list[Path]:
    """Return the files that `export` would write, or raise the error that it would."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: the name must end in one of {', '.join(SUFFIXES)}")
    if suffix == ".geojson":
        require_coordinates(problem, "GeoJSON")
    if suffix == ".html":
        require_extra("bokeh", "html", "a web page")
    others = layer_names(problem)[1:] if suffix == ".csv" else ()
    return [path, *(path.with_stem(f"{path.stem}-{name.replace('_', '-')}") for name in others)]


def _contents(problem: Problem[Any], result: object, path: Path) -> list[bytes]:
    layers, suffix = layers_of(problem, result), path.suffix.lower()
    if suffix == ".geojson":
        return [as_geojson(layers)]
    if suffix == ".html":
        from .page.document import as_page

        return [as_page(problem, result, layers, path.stem)]
    tables = {name: table_of(layer) for name, layer in layers.items()}
    if suffix == ".xlsx":
        from .workbook import as_workbook

        return [as_workbook(tables, overview_of(problem, result))]
    return list(map(as_csv, tables.values()))
