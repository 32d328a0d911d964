"""The rows that have coordinates, in a table in which only some places need them."""

import copy
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats

from .._core.warn import warn_of_input
from .amounts import try_columns
from .columns import LAT, LON, Column, X, Y
from .table import Table


def located_rows(
    table: Table, axes: Sequence[Column], coordinates: list[Floats]
) -> tuple[Table, list[Floats]]:
    """Return the table and its columns of `coordinates`, without the rows in which those are NaN.

    With no `axes`, it leaves out the rows that have no geometry.
    """
    grid = table.grid
    if axes:
        is_given = ~np.isnan(coordinates)
        positions = [at for axis in axes for at in table.matches(axis)[:1]]
    elif grid.geometry is not None:
        shapes = grid.geometry.iloc[grid.numbers]
        is_given = np.array([_has_x_and_y(shape) for shape in shapes]).T
        positions = [table.header.index(str(shapes.name).strip())]
    else:
        is_given, positions = np.zeros((2, len(table)), bool), []
    rows = is_given[0] & is_given[1]
    if (is_half := is_given.any(axis=0) & ~rows).any():
        row = int(is_half.argmax())
        raise table.error(
            row,
            positions[-1 if is_given[0, row] else 0],
            "one coordinate is missing: give both to pin this facility, or neither to have it "
            "placed",
        )
    for one, other in [(LAT, LON), (X, Y)]:
        unused = try_columns(table, one, other)
        if unused is not None and (is_lost := ~np.isnan(unused[0] + unused[1]) & ~rows).any():
            warn_of_input(
                f"{table.where(int(is_lost.argmax()))}: its {one.key} and {other.key} are passed "
                "over and do not pin it, since the table has other coordinates too; give all in "
                "one kind, and remove the other"
            )
    part = copy.copy(table)
    part.grid = grid._replace(
        columns=[column.take(rows) for column in grid.columns], numbers=grid.numbers[rows]
    )
    return part, [column[rows] for column in coordinates]


def _has_x_and_y(shape: Any) -> tuple[bool, bool]:
    """A point that was made of empty cells holds NaN."""
    if shape is None or shape.is_empty:
        return False, False
    if shape.geom_type != "Point":
        return True, True
    return not math.isnan(shape.x), not math.isnan(shape.y)
