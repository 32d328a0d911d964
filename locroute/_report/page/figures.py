"""The page's map and history, as Bokeh figures."""

import math
from typing import Any

import numpy as np
from bokeh.models import (
    BasicTickFormatter,
    ColumnDataSource,
    HoverTool,
    NumeralTickFormatter,
    Range1d,
    WheelZoomTool,
    WMTSTileSource,
)
from bokeh.models.annotations.legends import Legend, LegendItem
from bokeh.models.renderers.glyph_renderer import GlyphRenderer
from bokeh.plotting import figure

from locroute_kernels.arrays import Floats

from ..._core.display import readable
from ..._core.places import printable
from ..._core.result import Result
from ..history import history_of
from ..marks import BLUE, RED, Dots, Marks, Strokes
from ..tables import plain

type Renderer = GlyphRenderer[Any]

TILE_SERVER = "https://tile.openstreetmap.org"
_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'
_MERCATOR_RADIUS, _MOST_LATITUDE = 6_378_137.0, 89.0
_PIXELS_A_POINT = 4 / 3
_MOST_HOVERED_LINES = 5000
"""Finding the line under the pointer takes a look at each, so with more only places respond."""
_MOST_TOOLTIPS, _MOST_CHARACTERS = 2, 120


def map_figure(marks: Marks) -> figure:
    """Places on the earth are in Web Mercator, over a base map that is hidden and so not loaded."""
    on_earth = marks.chart.in_degrees
    plot = _figure(620, match_aspect=True)
    plot.axis.visible = not on_earth
    plot.grid.visible = False
    if on_earth:
        tiles = WMTSTileSource(
            url=TILE_SERVER + "/{Z}/{X}/{Y}.png", attribution=_CREDIT, max_zoom=19
        )
        plot.add_tile(tiles, name="base map", visible=False, alpha=0.6)
    drawn = {}
    for mark in sorted(marks.all, key=lambda mark: mark.level if isinstance(mark, Dots) else 0):
        if isinstance(mark, Dots):
            drawn[id(mark)] = _dots(plot, mark, on_earth)
        else:
            drawn[id(mark)] = _strokes(plot, mark, on_earth)
    if named := marks.labels():
        x, y = _projected(np.array([spot for spot, _ in named]), on_earth)
        names = ColumnDataSource({"x": x, "y": y, "text": [printable(name) for _, name in named]})
        style: dict[str, Any] = {
            "text_font_size": "12px",
            "text_baseline": "middle",
            "x_offset": 10,
        }
        style |= {"background_fill_color": "white", "background_fill_alpha": 0.7}
        plot.text(source=names, **style)
    _add_legend(plot, [(mark.label, drawn[id(mark)]) for mark in marks.all])
    return plot


def history_figure(result: Result[Any]) -> figure:
    history = history_of(result)
    plot = _figure(300, x_axis_label="seconds", x_range=(0, 1.02 * result.seconds or 1))
    plot.xaxis.formatter = BasicTickFormatter(use_scientific=False)
    if history.limits:
        plot.y_range = Range1d(start=history.limits[0], end=history.limits[1])
    if 1000 <= abs(result.objective) < 1e15:
        plot.yaxis.formatter = NumeralTickFormatter(format="0,0.[00]")
    items = []
    for label, values, colour in [
        ("objective", history.objective, RED),
        ("bound", history.bound, BLUE),
    ]:
        seconds, shown = [f"{time:.3f}" for time in history.time], [readable(v, 6) for v in values]
        source = ColumnDataSource({"x": history.time, "y": values, "at": seconds, "value": shown})
        items.append((label, plot.step(source=source, mode="after", color=colour, line_width=2)))
        points = plot.scatter(source=source, color=colour, size=5)
        _add_hover(plot, points, [(label, "@value"), ("seconds", "@at")])
    _add_legend(plot, items)
    return plot


def _figure(height: int, **settings: Any) -> figure:
    wheel = WheelZoomTool(zoom_on_axis=False)
    tools: list[Any] = ["pan", wheel, "zoom_in", "zoom_out", "reset", "save"]
    plot = figure(height=height, sizing_mode="stretch_width", tools=tools, **settings)
    plot.toolbar.logo = None
    plot.toolbar.active_scroll = wheel if settings.get("match_aspect") else None
    return plot


def _projected(points: Floats, on_earth: bool) -> tuple[Floats, Floats]:
    if not on_earth:
        return points[:, 0], points[:, 1]
    lon, lat = (
        np.radians(points[:, 0]),
        np.radians(points[:, 1].clip(-_MOST_LATITUDE, _MOST_LATITUDE)),
    )
    return _MERCATOR_RADIUS * lon, _MERCATOR_RADIUS * np.arcsinh(np.tan(lat))


def _dots(plot: figure, dots: Dots, on_earth: bool) -> Renderer:
    x, y = _projected(dots.points, on_earth)
    size = np.broadcast_to(_PIXELS_A_POINT * np.sqrt(dots.area), len(x)).astype(np.float32)
    style: dict[str, Any] = {"marker": dots.shape, "fill_color": dots.colour, "line_color": "white"}
    if dots.shape == "dot":
        style |= {"marker": "circle", "fill_alpha": 0.55, "line_color": None}
    elif dots.shape == "ring":
        style = {"marker": "circle", "fill_color": None, "line_color": dots.colour, "line_width": 2}
    elif dots.shape in ("x", "cross"):
        style |= {"line_color": dots.colour, "line_width": 0.7, "line_alpha": 0.7}
    source = ColumnDataSource({"x": x, "y": y, "size": size})
    renderer = plot.scatter("x", "y", size="size", source=source, name=dots.label, **style)
    _describe(plot, renderer, source, dots)
    return renderer


def _strokes(plot: figure, strokes: Strokes, on_earth: bool) -> Renderer:
    count = len(strokes.paths)
    data: dict[str, Any] = {"width": np.full(count, _PIXELS_A_POINT * strokes.width, np.float32)}
    style: dict[str, Any] = {"line_width": "width", "line_color": strokes.colour}
    style |= {"line_alpha": strokes.opacity, "name": strokes.label}
    if isinstance(strokes.colour, list):
        data["colour"], style["line_color"] = strokes.colour, "colour"
    renderer: Renderer
    if all(len(path) == 2 for path in strokes.paths):  # far less to store and to draw
        (x0, y0), (x1, y1) = (_projected(end, on_earth) for end in np.stack(strokes.paths, axis=1))
        source = ColumnDataSource(data | {"x0": x0, "y0": y0, "x1": x1, "y1": y1})
        renderer = plot.segment("x0", "y0", "x1", "y1", source=source, **style)
    else:
        xs, ys = zip(*(_projected(path, on_earth) for path in strokes.paths), strict=True)
        data |= {"xs": [x.tolist() for x in xs], "ys": [y.tolist() for y in ys]}
        renderer = plot.multi_line("xs", "ys", source=(source := ColumnDataSource(data)), **style)
    if count <= _MOST_HOVERED_LINES:
        _describe(plot, renderer, source, strokes)
    return renderer


def _describe(
    plot: figure, renderer: Renderer, source: ColumnDataSource, mark: Dots | Strokes
) -> None:
    """Show each mark's row of its table under the pointer. Bokeh inserts the values as text."""
    tooltips = []
    for number, (header, column) in enumerate(mark.layer.columns.items()):
        values = plain(column)
        source.data[f"column{number}"] = [_shown(values[row]) for row in mark.rows.tolist()]
        tooltips.append((header.replace("_", " "), f"@column{number}"))
    _add_hover(plot, renderer, tooltips, "above" if isinstance(mark, Strokes) else "horizontal")


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return "∞" if value == math.inf else readable(value)
    text = "" if value is None else str(value)
    return text if len(text) <= _MOST_CHARACTERS else text[: _MOST_CHARACTERS - 1] + "…"


def _add_hover(
    plot: figure, renderer: Renderer, tooltips: list[tuple[str, str]], side: Any = "horizontal"
) -> None:
    settings: dict[str, Any] = {
        "limit": _MOST_TOOLTIPS,
        "attachment": side,
        "line_policy": "interp",
    }
    plot.add_tools(HoverTool(renderers=[renderer], tooltips=tooltips, visible=False, **settings))


def _add_legend(plot: figure, items: list[tuple[str, Renderer]]) -> None:
    legend = Legend(ncols=4, click_policy="hide", border_line_color=None, spacing=8)
    legend.items = [LegendItem(label=label, renderers=[renderer]) for label, renderer in items]
    plot.add_layout(legend, "below")
