"""Numbers and labelled rows, as a terminal or a notebook shows them."""

import html
from collections.abc import Iterable, Mapping, Sequence

_LABEL_WIDTH = 11


def readable(value: float, digits: int = 4) -> str:
    """Round to so many digits, but never to tens or more: 6,361,114 and 84.25."""
    if 10 ** (digits - 1) <= abs(value) < 1e15:
        return f"{value:,.0f}"
    return f"{value:z,.{digits}g}"


def aligned(rows: Iterable[Sequence[str]], alignments: str) -> str:
    """Set cells in columns. `alignments` has "<" or ">" for each. Empty columns take no room."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            f"{cell:{side}{width}}"
            for cell, side, width in zip(row, alignments, widths, strict=True)
            if width
        ).rstrip()
        for row in rows
    )


def rows_as_text(rows: Mapping[str, str]) -> str:
    """Put each text beside its label. A text may have several lines."""
    indent = "\n" + " " * _LABEL_WIDTH
    return "\n".join(
        f"{label:<{_LABEL_WIDTH - 1}} " + text.replace("\n", indent) for label, text in rows.items()
    )


def rows_as_html(rows: Mapping[str, str]) -> str:
    """The two classes keep a notebook from taking a name between dollar signs for a formula."""
    cell = 'style="text-align: left; vertical-align: top"'
    body = "".join(
        f"<tr><th {cell}>{html.escape(label)}</th>"
        f'<td {cell}><pre style="margin: 0; background: none">{html.escape(text)}</pre></td></tr>'
        for label, text in rows.items()
    )
    return f'<table class="tex2jax_ignore mathjax_ignore">{body}</table>'
