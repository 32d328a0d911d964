"""Which columns a scenario's tables gave, and which were passed over, for the command line."""

import contextlib
from collections.abc import Iterator, Sequence
from contextvars import ContextVar

from .grid import header_key
from .table import Table

_MOST_LISTED = 8
_lines: ContextVar[list[str] | None] = ContextVar("lines", default=None)


@contextlib.contextmanager
def recording() -> Iterator[list[str]]:
    """Give a list, which gets a line or two for each scenario that is read meanwhile."""
    lines: list[str] = []
    token = _lines.set(lines)
    try:
        yield lines
    finally:
        _lines.reset(token)


def record(tables: Sequence[Table]) -> None:
    if (lines := _lines.get()) is None:
        return
    for title, describe in [("columns used", _used), ("passed over", _passed_over)]:
        parts = [
            f"{table.role}: {', '.join(each)}" for table in tables if (each := describe(table))
        ]
        if parts:
            lines.append(f"{title}: {'; '.join(parts)}")


def _used(table: Table) -> list[str]:
    return table.remarks + [
        key if header_key(table.header[at]) == header_key(key) else f"{table.title(at)} as {key}"
        for at, key in sorted(table.used.items())
        if key
    ]


def _passed_over(table: Table) -> list[str]:
    headers = [*(table.header[at] for at in table.unused()), *table.ignored, *table.beside]
    listed = [repr(header[:40]) for header in headers[:_MOST_LISTED]]
    more = len(headers) - len(listed)
    return [*listed, f"and {more:,} more"] if more else listed
