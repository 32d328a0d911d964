"""What a sweep returns."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Self

from .._core.errors import InputError, require_extra
from .._disk.atomic import write_files
from .._disk.text import as_path
from .._report.tables import Table, as_csv
from . import tables
from .sweep_run import SweepRun

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """What `sweep` returns. Printing it gives a row for each value, and the sites' counts.

    Examples:
        >>> problem = locroute.PMedian(distance=[[0, 4, 9], [4, 0, 5], [9, 5, 0]], p=1)
        >>> locroute.sweep(problem, "p", [1, 3]).times_chosen
        {'sites': {'1': 2, '0': 1, '2': 1}}
    """

    key: str
    """What was varied."""
    runs: tuple[SweepRun, ...]
    """One for each value, in their order."""
    times_chosen: Mapping[str, Mapping[str, int]]
    """In how many plans each candidate is open, the most often first. The outer key is the kind, as
    in `SiteLoad`, and the inner one the name. Facilities that may stand anywhere have none."""

    @classmethod
    def _of(
        cls, key: str, runs: tuple[SweepRun, ...], candidates: Mapping[str, Iterable[str]]
    ) -> Self:
        counts = {kind: Counter(dict.fromkeys(names, 0)) for kind, names in candidates.items()}
        for run in runs:
            for kind, count in counts.items():
                count.update(set(run._open_sites.get(kind, ())))
        ordered = {kind: dict(count.most_common()) for kind, count in counts.items()}
        return cls(key=key, runs=runs, times_chosen=ordered)

    def __str__(self) -> str:
        return tables.as_text(self.key, self.runs, self.times_chosen)

    def _repr_html_(self) -> str:
        return tables.as_html(self.key, self.runs, self.times_chosen)

    def _tables(self) -> dict[str, Table]:
        found = {"sweep": tables.of_runs(self.key, self.runs)}
        if self.times_chosen:
            found["sites"] = tables.of_sites(self.key, self.runs, self.times_chosen)
        return found

    def to_frames(self) -> dict[str, pandas.DataFrame]:
        """Return the tables that `export` writes, as pandas frames. It needs the extra `frames`.

        Returns:
            Under "sweep" a row for each value, and under "sites" one for each candidate site.

        Raises:
            ModuleNotFoundError: pandas is not installed.

        Examples:
            >>> problem = locroute.PMedian(distance=[[0, 4], [4, 0]], p=1)
            >>> locroute.sweep(problem, "p", [1, 2]).to_frames()["sweep"]["objective"].tolist()
            [4.0, 0.0]
        """
        require_extra("pandas", "frames", "a data frame")
        import pandas

        return {name: pandas.DataFrame(table) for name, table in self._tables().items()}

    def export(self, path: str | os.PathLike[str]) -> list[Path]:
        """Write a table with a row for each value, and one with a row for each candidate site.

        Args:
            path: `sweep.csv` holds the first, and `sweep-sites.csv` goes beside it. `sweep.xlsx`
                holds both.

        Returns:
            The files that were written, with `path` first.

        Raises:
            InputError: The ending is another, or a file cannot be written.

        Examples:
            >>> problem = locroute.PMedian(distance=[[0, 4], [4, 0]], p=1)
            >>> [path.name for path in locroute.sweep(problem, "p", [1, 2]).export("sweep.csv")]
            ['sweep.csv', 'sweep-sites.csv']
        """
        paths = paths_of(as_path(path))
        if paths[0].suffix.lower() == ".csv":
            contents = list(map(as_csv, self._tables().values()))
        else:
            from .._report.workbook import as_workbook

            contents = [as_workbook(self._tables())]
        write_files(dict(zip(paths, contents, strict=False)))
        return paths[: len(contents)]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the objective and its bound against the values. It needs the extra `plot`.

        Args:
            ax: The matplotlib axes to draw on. By default those of a new figure.

        Returns:
            The axes.

        Raises:
            ModuleNotFoundError: Matplotlib is not installed.

        Examples:
            >>> problem = locroute.PMedian(distance=[[0, 4], [4, 0]], p=1)
            >>> locroute.sweep(problem, "p", [1, 2]).plot().get_xlabel()
            'p'
        """
        require_extra("matplotlib", "plot", "a picture")
        from .plot import draw

        return draw(self.key, self.runs, ax)


def paths_of(path: Path) -> list[Path]:
    """Return the files that `Sweep.export` may write, or raise the error that it would."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{path}: the name of a sweep's table must end in .csv or .xlsx")
    return [path, path.with_stem(f"{path.stem}-sites")][: 1 + (path.suffix.lower() == ".csv")]
