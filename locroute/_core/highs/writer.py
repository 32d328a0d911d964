"""Writes a model in the user's units and with its names, in one of the formats of HiGHS."""

import math
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from ..errors import InputError
from ..formulation import Formulation
from ..model import Rows

_SMALLEST_COEFFICIENT = 1e-12
"""HiGHS drops smaller ones."""
_SMALL_ROW = 1e-3
"""So a row whose coefficients are all below this is multiplied by a power of ten."""


def write_model(formulation: Formulation, maximises: bool, path: Path) -> None:
    """The ending of `path` chooses the format."""
    model, integer = formulation.builder.build(math.inf), formulation.builder.integer
    (matrix, lower, upper), sense = _without_small_rows(model.rows), highspy.ObjSense
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", _SMALLEST_COEFFICIENT)
    for option in ("large_matrix_value", "infinite_cost", "infinite_bound"):
        highs.setOptionValue(option, 1e300)
    lp: Any = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.sense_, lp.offset_ = sense.kMaximize if maximises else sense.kMinimize, formulation.offset
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = model.cost, model.lower, model.upper
    lp.row_lower_, lp.row_upper_ = lower, upper
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
    lp.a_matrix_.value_ = matrix.data
    kinds = [highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger]
    lp.integrality_ = [kinds[each] for each in integer.astype(np.intp).tolist()]
    lp.col_names_ = [formulation.column_names.get(at, f"x{at}") for at in range(lp.num_col_)]
    lp.row_names_ = [formulation.row_names.get(at, f"r{at}") for at in range(lp.num_row_)]
    if highspy.HighsStatus.kError in (highs.passModel(lp), highs.writeModel(str(path))):
        raise InputError("the model could not be written: is the folder for temporary files full?")


def _without_small_rows(rows: Rows) -> Rows:
    matrix, lower, upper = rows
    row, largest = np.repeat(np.arange(len(lower)), np.diff(matrix.indptr)), np.zeros(len(lower))
    np.maximum.at(largest, row, np.abs(matrix.data))
    is_small = (largest > 1e-290) & (largest < _SMALL_ROW)
    factor = 10 ** -np.floor(np.log10(np.where(is_small, largest, 1)))
    matrix.data = matrix.data * factor[row]
    return Rows(matrix, lower * factor, upper * factor)
