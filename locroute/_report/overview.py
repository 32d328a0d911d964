"""A result and its summary as a few small tables, with which a workbook and a page begin."""

from typing import Any, NamedTuple

from .._core.problem_type import Problem, type_of
from .._core.result import Result
from .._core.summary import SiteLoad
from .._solve import check, summarise


class Share(float):
    """A number that is shown in percent."""


class Block(NamedTuple):
    title: str
    header: tuple[str, ...]
    """It is empty where each row begins with its own label."""
    rows: list[tuple[object, ...]]


def overview_of(problem: Problem[Any], result: Any) -> list[Block]:
    summary = summarise(problem, result)
    blocks = [Block("Result", (), [*_outcome(problem, result), *summary.remarks.items()])]
    if len(summary.parts) > 1:
        total = sum(summary.parts.values()) or 1
        parts = [(name, cost, Share(cost / total)) for name, cost in summary.parts.items()]
        blocks.append(Block("Cost", ("part", "cost", "share"), [*parts]))
    header = "of", "measure", "mean", "least", "at", "greatest", "at"
    blocks.append(Block("Distances", header, [*summary.distances]))
    blocks.append(Block("Rules and limits that bind", (), [(line,) for line in summary.binding]))
    blocks += [_loads(kind, sites) for kind, sites in summary._sites_by_kind().items()]
    return [block for block in blocks if block.rows]


def _outcome(problem: Problem[Any], result: Any) -> list[tuple[object, ...]]:
    rows: list[tuple[object, ...]] = [("problem", type_of(problem).name)]
    if not isinstance(result, Result):
        return [*rows, ("objective", check(problem, result).objective)]
    return [
        *rows,
        ("status", f"{result.status} ({result.message})"),
        ("objective", result.objective),
        ("bound", result.bound),
        ("gap", Share(result.gap)),
        ("seconds", result.seconds),
        ("method", result.method),
    ]


def _loads(kind: str, sites: list[SiteLoad]) -> Block:
    """Columns that no site has are left out."""
    has_limits = any(site.utilisation is not None for site in sites)
    columns = 4 if has_limits else 1 if sites[0].load is None else 2
    rows = [
        (site.name, site.load, site.capacity, site.utilisation and Share(site.utilisation))[
            :columns
        ]
        for site in sites
    ]
    title = "Facilities" if kind == "facilities" else f"Open {kind.replace('_', ' ')}"
    return Block(title, ("name", "load", "capacity", "used")[:columns], [*rows])
