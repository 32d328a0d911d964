"""A batch in the terminal: its progress bar and its closing table."""

import contextlib
import math
from collections import Counter, defaultdict
from collections.abc import Generator, Sequence

from rich import box, progress
from rich.console import Console
from rich.table import Table

from .._core.places import printable
from .known import BestKnownValues
from .outcome import ERROR, Outcome

_MOST_LISTED = 100
_STATUSES = ("optimal", "feasible", "infeasible", "unknown", ERROR)


def with_bar(outcomes: Generator[Outcome], total: int | None) -> Generator[Outcome]:
    """Each failure is also printed above the bar."""
    console = _plain_console(stderr=True)
    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    bar = progress.Progress(*columns, console=console, redirect_stdout=False, refresh_per_second=4)
    with bar, contextlib.closing(outcomes):
        task = bar.add_task("", total=total)
        for outcome in outcomes:
            bar.advance(task)
            if outcome.status == ERROR:
                named = outcome.message.startswith(outcome.file)
                message = outcome.message if named else f"{outcome.file}: {outcome.message}"
                console.print(printable(message), soft_wrap=True)
            yield outcome


def _plain_console(*, stderr: bool = False) -> Console:
    """Users' names are neither markup nor emoji, and a log's lines are not cut short."""
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not (stderr or console.is_terminal):
        console.width = 1000
    return console


class Totals:
    """Totals for each method, and each run while there are few."""

    def __init__(self, known: BestKnownValues | None) -> None:
        self._known, self._listed = known, list[tuple[int, list[str]]]()
        self._totals = defaultdict[str, Counter[str]](Counter)
        self._sums = defaultdict[tuple[str, str], float](float)
        self.runs = self.skipped = self.failed = 0

    def add(self, outcome: Outcome) -> None:
        self.runs += 1
        self.skipped += outcome.skipped
        self.failed += outcome.status == ERROR
        gap_to_known = self._known.gap(outcome) if self._known else None
        self._totals[outcome.method][outcome.status] += 1
        for name, value in {
            "seconds": outcome.seconds,
            "gap": outcome.gap,
            "known": gap_to_known,
        }.items():
            if value is not None and math.isfinite(value):
                self._totals[outcome.method][name] += 1
                self._sums[outcome.method, name] += value
        if self.runs <= _MOST_LISTED:
            row = [printable(outcome.file), outcome.method, str(outcome.seed), outcome.status]
            row += [_shown(outcome.objective, ".10g"), _shown(outcome.bound, ".10g")]
            self._listed.append(
                (outcome.index, row + _figures(outcome.seconds, outcome.gap, gap_to_known))
            )

    def show(self) -> None:
        figures = ["seconds", "gap", "gap to known"][: 3 if self._known else 2]
        console = _plain_console()
        if 0 < self.runs <= _MOST_LISTED:
            headers = ["file", "method", "seed", "status", "objective", "bound", *figures]
            console.print(_table(headers, [row for _, row in sorted(self._listed)]))
        statuses = [name for name in _STATUSES if any(t[name] for t in self._totals.values())]
        rows = [
            [method, *(str(totals[status]) for status in statuses), *self._means(method)]
            for method, totals in self._totals.items()
        ]
        if rows:
            console.print(
                _table(["method", *statuses, *(f"mean {name}" for name in figures)], rows)
            )
        runs = "1 run" if self.runs == 1 else f"{self.runs} runs"
        console.print(f"{runs}: {self.skipped} done before, {self.failed} failed")

    def _means(self, method: str) -> list[str]:
        counts = {name: self._totals[method][name] for name in ("seconds", "gap", "known")}
        return _figures(
            *(self._sums[method, name] / n if n else None for name, n in counts.items())
        )


def _figures(seconds: float | None, gap: float | None, gap_to_known: float | None) -> list[str]:
    return [_shown(seconds, ".3f"), _shown(gap, ".3%"), _shown(gap_to_known, "z.3%")]


def _shown(value: float | None, format: str) -> str:
    return "" if value is None or not math.isfinite(value) else f"{value:{format}}"


def _table(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for header in headers:
        is_text = header in ("file", "method", "status")
        table.add_column(header, justify="left" if is_text else "right", overflow="fold")
    for row in rows:
        table.add_row(*row[: len(headers)])
    return table
