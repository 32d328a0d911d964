"""`write_mip`: a problem's formulation as a file that any MIP solver reads."""

from __future__ import annotations

import gzip
import importlib
import os
import tempfile
from pathlib import Path

from .._core.errors import InputError
from .._core.highs.writer import write_model
from .._core.problem_type import Problem, type_of
from .._core.result import Solution
from .._disk.atomic import require_writable, write_errors, write_files
from .._disk.text import as_path


def write_mip[SolutionT: Solution](
    problem: Problem[SolutionT], path: str | os.PathLike[str]
) -> None:
    """Write the problem as a MIP, to add rows of your own to it or to give it to another solver.

    The model holds the site rules and the forced sites, and its optimum is the problem's. Variables
    are named after the places, as in `open(Lyon)` and `flow(Paris,Lyon)`. The manual's page on
    rules lists them.

    Args:
        problem: Any of the package's problems but `LocationAllocation`, which is not linear.
        path: The file, whose name ends in ".mps" or ".lp", and to be gzipped then in ".gz". An
            existing file is replaced only once the new one is complete.

    Raises:
        InputError: The problem has no MIP or too large a one, the name ends otherwise, or the file
            cannot be written.

    Examples:
        >>> problem = locroute.FacilityLocation(
        ...     demand=[4, 6],
        ...     capacity=[8, 9],
        ...     fixed_cost=[10, 30],
        ...     unit_cost=[[1, 5], [2, 3]],
        ...     sites=locroute.Places(names=["Aue", "Bonn"]),
        ... )
        >>> locroute.write_mip(problem, "plan.lp")
        >>> with open("plan.lp") as file:
        ...     "+30 open(Bonn)" in file.read()
        True
    """
    kind, target = type_of(problem), as_path(path)
    name = target.name.lower()
    suffix = Path(name.removesuffix(".gz")).suffix
    if suffix not in (".mps", ".lp"):
        raise InputError(f"{target}: write_mip writes .mps and .lp files")
    require_writable(target)
    module = importlib.import_module(f"locroute.{kind.module_name}._formulation")
    formulation = module.formulation(problem)
    with write_errors(target), tempfile.TemporaryDirectory() as folder:
        write_model(formulation, kind.maximises, draft := Path(folder, f"model{suffix}"))
        data = draft.read_bytes()
    write_files({target: gzip.compress(data, 6, mtime=0) if name.endswith(".gz") else data})
