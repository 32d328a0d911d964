"""Layers as plain tables, and a table as CSV."""

import csv
import io
from collections.abc import Sequence

import numpy as np

from .layers import Layer, Points

type Table = dict[str, list[object]]
"""Columns by their headers, in Python's own types."""


def table_of(layer: Layer) -> Table:
    """Return a layer's columns, and then its coordinates as they were given."""
    columns = dict(layer.columns)
    if isinstance(layer, Points) and layer.places is not None:
        axes = {axis: getattr(layer.places, axis) for axis in ("lat", "lon", "x", "y")}
        columns |= {axis: values for axis, values in axes.items() if values is not None}
    return {header: plain(column) for header, column in columns.items()}


def plain(column: Sequence[object] | np.ndarray) -> list[object]:
    values = column.tolist() if isinstance(column, np.ndarray) else column
    return [value.item() if isinstance(value, np.generic) else value for value in values]


def as_csv(table: Table) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(table)
    writer.writerows(zip(*(map(_cell, column) for column in table.values()), strict=True))
    # By the byte-order mark Excel knows that it is UTF-8.
    return text.getvalue().encode("utf-8-sig", "replace")


def looks_like_a_formula(text: str) -> bool:
    """Return whether a spreadsheet would run it."""
    return text.lstrip().startswith(("=", "+", "-", "@"))


def _cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if looks_like_a_formula(value) else value
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.15g}" if isinstance(value, float) else value
