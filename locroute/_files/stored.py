"""Our own format for problems and results: standard JSON with a format version."""

from __future__ import annotations

import dataclasses
import gzip
import json
import math
import os
from typing import Any

import numpy as np

from .._core.errors import InputError
from .._core.places import Places
from .._core.problem_type import PROBLEM_TYPES, Problem, ProblemType, type_of
from .._core.record import Record, is_sparse
from .._core.result import Progress, Result, Solution, Status
from .._core.site_rule import SiteRule
from .._core.summary import DistanceRange, SiteLoad, Summary
from .._disk.atomic import write_files
from .._disk.text import TextFile, as_path
from .._searches.classic.problem import ClassicProblem

FORMAT_VERSION = 2
"""Version 2 adds optional arguments, sparse costs and the classic models. All else is version 1."""

_SPARSE_PARTS = ("data", "indices", "indptr", "shape")
"""The attributes that make up a matrix in compressed sparse rows."""


def write[SolutionT: Solution](
    problem_or_result: Problem[SolutionT] | Result[SolutionT], path: str | os.PathLike[str]
) -> None:
    """Store a problem or a result as standard JSON, from which `read` gives back an equal object.

    Args:
        problem_or_result: What to store.
        path: The file, which is gzipped if its name ends in ".gz". An existing file is replaced
            only once the new one is complete.

    Raises:
        InputError: The file cannot be written, or the first argument is of another class.

    Examples:
        >>> problem = locroute.facility_location.generate(customers=5, sites=3)
        >>> locroute.write(problem, "problem.json.gz")
        >>> locroute.read("problem.json.gz") == problem
        True
    """
    target = as_path(path)
    data = (to_json(problem_or_result) + "\n").encode()
    write_files({target: gzip.compress(data, 6, mtime=0) if target.suffix == ".gz" else data})


def to_json(item: Problem[Any] | Result[Any]) -> str:
    if isinstance(item, Result):
        fields = {field.name: getattr(item, field.name) for field in dataclasses.fields(item)}
        body = {"kind": "result", **fields, "stats": dict(item.stats), "gap": item.gap}
        if (summary := body.pop("summary")) is not None:
            body["summary"] = _summary_fields(summary)
    else:
        body = {"kind": "problem", "problem": type_of(item).name, "arguments": item}
    record = item.solution if isinstance(item, Result) else item
    kind = PROBLEM_TYPES[item.problem] if isinstance(item, Result) else type_of(item)
    is_classic = issubclass(kind.problem, ClassicProblem)
    is_newer = is_classic or (record is not None and record._is_newer())
    document = {"format": "locroute", "format_version": FORMAT_VERSION if is_newer else 1, **body}
    return json.dumps(plain(document), allow_nan=False)


def read(
    file: TextFile, *, p: int | None = None, radius: float | None = None
) -> Problem[Any] | Result[Any]:
    overrides = {key: value for key, value in [("p", p), ("radius", radius)] if value is not None}
    try:
        document = json.loads(file.text)
        if not isinstance(document, dict) or document.get("format") != "locroute":
            raise InputError('this JSON was not stored by locroute: it lacks "format": "locroute"')
        if document["format_version"] not in range(1, FORMAT_VERSION + 1):
            raise InputError(
                f"format version {document['format_version']!r} is not known to this release, "
                f"which reads up to version {FORMAT_VERSION}: upgrade locroute"
            )
        if document["problem"] not in PROBLEM_TYPES:
            raise InputError(f"the problem {document['problem']!r} is not known to this release")
        kind = PROBLEM_TYPES[document["problem"]]
        if document["kind"] == "problem":
            return kind.problem(**_arguments(document["arguments"] | overrides))
        for option in overrides:
            raise InputError(f"this is a stored result, which has no option {option!r}")
        return _result(kind, document)
    except json.JSONDecodeError as error:
        raise file.error(f"the JSON is damaged: {error.msg}", at=error.pos) from None
    except KeyError as error:
        raise file.error(f"the key {error} is missing") from None
    except (TypeError, ValueError, AttributeError, OverflowError, RecursionError) as error:
        raise file.error(str(error)) from None


def plain(value: object) -> object:
    """Return `value` in JSON's types. JSON has no infinity, so that becomes "inf" or "-inf"."""
    if isinstance(value, Record):
        unused = set(filter(value._is_default, value._newer_arguments))
        return plain({name: it for name, it in value._arguments().items() if name not in unused})
    if is_sparse(value):
        return plain({"sparse": {part: getattr(value, part) for part in _SPARSE_PARTS}})
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        return value.tolist() if np.isfinite(value).all() else plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return str(value) if isinstance(value, float) and math.isinf(value) else value


def _numbers(value: object) -> object:
    """Undo `plain` for a number, or for lists of them."""
    if isinstance(value, list):
        return [item if type(item) is float else _numbers(item) for item in value]
    return float(value) if value in ("inf", "-inf") and isinstance(value, str) else value


def _arguments(stored: dict[str, Any]) -> dict[str, Any]:
    return {
        name: [_rule(**rule) for rule in value] if name.endswith("_rules") else _argument(value)
        for name, value in stored.items()
    }


def _rule(sites: Any, name: Any, **numbers: Any) -> SiteRule:
    """A site or a rule may be called "inf", so only the rule's numbers are converted."""
    return SiteRule(sites, name=name, **_arguments(numbers))


def _argument(value: Any) -> object:
    if not isinstance(value, dict):
        return _numbers(value)
    if "sparse" not in value:
        return Places(**value)
    from scipy import sparse

    data, indices, indptr, shape = (value["sparse"][part] for part in _SPARSE_PARTS)
    matrix = sparse.csr_array((np.array(data, float), indices, indptr), tuple(shape))
    matrix.check_format()
    return matrix


def _result(kind: ProblemType, document: dict[str, Any]) -> Result[Any]:
    solution = document["solution"]
    return Result(
        problem=kind.name,
        method=str(document["method"]),
        status=Status(document["status"]),
        objective=float(document["objective"]),
        bound=float(document["bound"]),
        solution=None if solution is None else kind.solution(**_arguments(solution)),
        seconds=float(document["seconds"]),
        message=str(document["message"]),
        history=tuple(Progress(*map(float, entry)) for entry in document["history"]),
        stats=dict(document["stats"]),
        summary=_summary(**document["summary"]) if "summary" in document else None,
    )


def _summary_fields(summary: Summary) -> dict[str, object]:
    return vars(summary) | {
        "sites": [site._asdict() for site in summary.sites],
        "distances": [each._asdict() for each in summary.distances],
    }


def _summary(parts: Any, sites: Any, distances: Any, binding: Any, remarks: Any) -> Summary:
    return Summary(
        parts={name: float(value) for name, value in parts.items()},
        sites=tuple(SiteLoad(**_typed(site, "load", "capacity")) for site in sites),
        distances=tuple(
            DistanceRange(**_typed(each, "mean", "least", "greatest")) for each in distances
        ),
        binding=tuple(map(str, binding)),
        remarks={label: str(text) for label, text in remarks.items()},
    )


def _typed(fields: dict[str, Any], *numbers: str) -> dict[str, Any]:
    """Convert the `numbers`, of which only a load may be null. The other fields are text."""
    return {
        name: None
        if (name, value) == ("load", None)
        else (float if name in numbers else str)(value)
        for name, value in fields.items()
    }
