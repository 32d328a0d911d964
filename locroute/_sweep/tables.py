"""A sweep as tables, and as text."""

import html
import math
from collections.abc import Iterator, Mapping, Sequence

from .._core.display import aligned, readable
from .._core.places import printable
from .._report.tables import Table
from .sweep_run import SweepRun

type Counts = Mapping[str, Mapping[str, int]]

_MOST_LISTED, _MOST_COLUMNS = 30, 100
"""The sites that a printed sweep lists, and the values that get a column in the table of sites."""


def of_runs(key: str, runs: Sequence[SweepRun]) -> Table:
    """What a run lacks is None. `change` is that of the objective since the last solution."""
    rows = [
        {key: run._cell, "status": str(run.status)} | _figures(run, change) | _plan(run)
        for run, change in zip(runs, _changes(runs), strict=True)
    ]
    headers = dict.fromkeys(header for row in rows for header in row)
    table = {header: [row.get(header) for row in rows] for header in headers}
    return table | {"message": [run.message for run in runs]}


def of_sites(key: str, runs: Sequence[SweepRun], times_chosen: Counts) -> Table:
    sites = [(kind, name) for kind, counts in times_chosen.items() for name in counts]
    solved = [run for run in runs if not math.isnan(run.objective)]
    table: Table = {"kind": [kind for kind, _ in sites]} if len(times_chosen) > 1 else {}
    table["name"] = [name for _, name in sites]
    table["times_chosen"] = [times_chosen[kind][name] for kind, name in sites]
    table["share"] = [times_chosen[kind][name] / len(solved) for kind, name in sites]
    for run in solved if len(solved) <= _MOST_COLUMNS else ():
        chosen = {(kind, name) for kind, names in run._open_sites.items() for name in names}
        table[f"{key} = {run._cell}"] = [site in chosen for site in sites]
    return table


def _changes(runs: Sequence[SweepRun]) -> Iterator[float]:
    last = math.nan
    for run in runs:
        yield run.objective - last
        last = last if math.isnan(run.objective) else run.objective


def _figures(run: SweepRun, change: float) -> dict[str, object]:
    gap, seconds = (run.result.gap, run.result.seconds) if run.result else (math.nan, math.nan)
    figures = {"objective": run.objective, "bound": run.bound, "gap": gap, "change": change}
    figures["seconds"] = seconds
    return {name: value if math.isfinite(value) else None for name, value in figures.items()}


def _plan(run: SweepRun) -> dict[str, object]:
    if run.result is None or (summary := run.result.summary) is None:
        return {}
    row: dict[str, object] = {}
    if len(summary.parts) > 1:
        row |= {f"{part.replace(' ', '_')}_cost": cost for part, cost in summary.parts.items()}
    for at, trips in enumerate(summary.distances):
        name = trips.measure.replace(" ", "_") + (f"_of_{trips.of}" if at else "")
        row |= {f"{it}_{name}": getattr(trips, it) for it in ("mean", "least", "greatest")}
    for kind, names in run._open_sites.items():
        row |= {f"number_of_{kind}": len(names), f"open_{kind}": "; ".join(names)}
    return row


def as_text(key: str, runs: Sequence[SweepRun], times_chosen: Counts) -> str:
    rows = [(key, "status", "objective", "bound", "gap", "change", "open")]
    notes = []
    for run, change in zip(runs, _changes(runs), strict=True):
        value = readable(run.value, 6) if isinstance(run.value, float) else str(run._cell)
        rows.append((printable(value), str(run.status), *_rounded(run, change)))
        if math.isnan(run.objective):
            notes.append(printable(f"{key} = {value}: {run.message}"))
    solved = sum(not math.isnan(run.objective) for run in runs)
    counts = [_counts_text(kind, each, solved) for kind, each in times_chosen.items()]
    return "\n\n".join(filter(None, [aligned(rows, "><>>>>>"), "\n".join(notes), *counts]))


def as_html(key: str, runs: Sequence[SweepRun], times_chosen: Counts) -> str:
    text = html.escape(as_text(key, runs, times_chosen))
    return f'<pre class="tex2jax_ignore mathjax_ignore">{text}</pre>'


def _rounded(run: SweepRun, change: float) -> tuple[str, str, str, str, str]:
    if run.result is None or math.isnan(run.objective):
        return "", "" if math.isnan(run.bound) else readable(run.bound, 6), "", "", ""
    return (
        readable(run.objective, 6),
        readable(run.result.bound, 6),
        f"{run.result.gap:.2%}",
        "" if math.isnan(change) else "+" * (change > 0) + readable(change),
        " + ".join(str(len(names)) for names in run._open_sites.values()) or "0",
    )


def _counts_text(kind: str, counts: Mapping[str, int], solved: int) -> str:
    chosen = [(printable(name), str(count)) for name, count in counts.items() if count]
    lines = [
        aligned([(kind.replace("_", " "), f"open in {solved} plans"), *chosen[:_MOST_LISTED]], "<>")
    ]
    if len(chosen) > _MOST_LISTED:
        lines.append(f"and {len(chosen) - _MOST_LISTED:,} more")
    if never := len(counts) - len(chosen):
        lines.append(f"{never:,} never")
    return "\n".join(lines)
