"""Puts the page together. Everything that it needs is inside it."""

import math
from importlib import resources
from typing import Any

import jinja2
from bokeh.embed import json_item
from bokeh.resources import Resources

from ..._core.display import readable
from ..._core.errors import InputError
from ..._core.problem_type import Problem
from ..._core.result import Result
from ..layers import Layer
from ..marks import Marks
from ..overview import Share, overview_of
from ..tables import Table, table_of
from ..views import require_coordinates
from .figures import TILE_SERVER, history_figure, map_figure

_MOST_OVERVIEW_ROWS = 30


def as_page(problem: Problem[Any], result: object, layers: dict[str, Layer], title: str) -> bytes:
    figures, marks, why_no_map = {}, None, ""
    try:
        require_coordinates(problem, "a map")
        marks = Marks(layers, keeps_plane=False)
        figures["map"] = json_item(map_figure(marks))
    except InputError as error:
        why_no_map = str(error)
    if isinstance(result, Result):
        figures["history"] = json_item(history_figure(result))
    # Both kinds of escaping are Jinja's: `autoescape` for text, and `tojson` for the data.
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.policies["json.dumps_kwargs"] = {"allow_nan": False, "separators": (",", ":")}
    environment.filters["shown"] = _shown
    environment.tests["share"] = lambda value: isinstance(value, Share)
    page = environment.from_string(_asset("page.html")).render(
        title=title,
        blocks=overview_of(problem, result),
        most_rows=_MOST_OVERVIEW_ROWS,
        figures=figures,
        why_no_map=why_no_map,
        tile_server=TILE_SERVER if marks and marks.chart.in_degrees else "",
        tables={name: _for_script(table_of(layer)) for name, layer in layers.items()},
        library=Resources("inline", components=["bokeh"], log_level="warn").js_raw,
        style=_asset("page.css"),
        script=_asset("page.js"),
    )
    return page.encode("utf-8", "replace")


def _asset(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text("utf-8")


def _shown(value: object, digits: int = 4) -> str:
    if value == math.inf:
        return "∞"
    if isinstance(value, Share):
        return f"{value:.4%}" if 0 < value < 0.001 else f"{value:.1%}"
    if isinstance(value, float):
        return readable(value, digits)
    return "" if value is None else str(value)


def _for_script(table: Table) -> list[dict[str, object]]:
    """Return a list of columns. JSON has no infinity, so in a column of amounts it is a text."""
    return [
        {
            "header": header,
            "amounts": any(isinstance(value, float) for value in column),
            "values": ["Infinity" if value == math.inf else value for value in column],
        }
        for header, column in table.items()
    ]
