"""The output of a batch: a JSON line for each run, from which a later batch goes on."""

import dataclasses
import json
import math
import re
from pathlib import Path
from typing import Any

from .._core.errors import InputError
from .._disk.atomic import require_writable, write_errors
from .._files import stored
from .._files.read import read
from .job import Job
from .outcome import ERROR, Outcome

FORMAT_VERSION = 1

_START = b'{"file": '
_FIGURES = ("objective", "bound", "seconds")
_TEXTS = ("problem", "status", "message")
_NOT_RECORDED = ("index", "skipped", "result", "_warnings")


class Journal:
    """The output file. For the runs that are done, it keeps only where their lines begin.

    Args:
        path: The file, which may hold the lines of earlier batches.
        solutions: A folder for each run's whole result.
    """

    def __init__(self, path: Path, solutions: Path | None) -> None:
        self._path, self._solutions = path, solutions
        self._done: dict[str, int] = {}
        require_writable(path)
        if solutions is not None:
            with write_errors(solutions):
                solutions.mkdir(parents=True, exist_ok=True)
            require_writable(solutions / "result.json")
        if path.is_file():
            with write_errors(path):
                self._recover()

    def recall(self, job: Job) -> Outcome | None:
        """Return the outcome of the same run, if it is done."""
        if job.key not in self._done:
            return None
        with self._path.open("rb") as file:
            file.seek(self._done[job.key])
            line = json.loads(file.readline())
        result = None
        if self._solutions is not None:
            if not self._solution_path(job).is_file():
                return None
            result = read(self._solution_path(job))
        return job.outcome(
            **{name: float(line[name]) for name in _FIGURES},
            **{name: line[name] for name in (*_TEXTS, "options")},
            skipped=True,
            result=result,
        )

    def record(self, job: Job, outcome: Outcome) -> None:
        fields = (field.name for field in dataclasses.fields(outcome))
        line = {name: getattr(outcome, name) for name in fields}
        line = {name: line[name] for name in line if name not in _NOT_RECORDED}
        line |= {"gap": outcome.gap, "settings": dict(job.settings), "key": job.key}
        if self._solutions is not None and outcome.result is not None:
            stored.write(outcome.result, self._solution_path(job))
            line["result_file"] = str(self._solution_path(job))
        line = {name: None if _is_nan(value) else value for name, value in line.items()}
        text = json.dumps(stored.plain(line | {"format_version": FORMAT_VERSION}), default=str)
        with write_errors(self._path), self._path.open("ab") as file:
            file.write(text.encode() + b"\n")

    def _solution_path(self, job: Job) -> Path:
        assert self._solutions is not None
        name = re.sub(r"[^\w-]+", "-", Path(job.file).stem)[:60]
        return self._solutions / f"{name}-{job.key[:16]}.json.gz"

    def _recover(self) -> None:
        """Note the finished runs, and cut off a last line that a kill has torn."""
        with self._path.open("r+b") as file:
            offset = 0
            for number, line in enumerate(file, 1):
                record = _parsed(line)
                if record is not None:
                    self._note(record, offset, number)
                    if not line.endswith(b"\n"):
                        file.write(b"\n")
                elif not _is_torn(line) and (line.strip() and (line.endswith(b"\n") or not offset)):
                    raise InputError(
                        f"{self._path}, line {number}: this is not the output of a batch, and is "
                        "left as it is; choose another name"
                    )
                elif not line.endswith(b"\n"):
                    file.truncate(offset)
                offset += len(line)

    def _note(self, record: dict[str, Any], offset: int, number: int) -> None:
        if record.get("format_version") != FORMAT_VERSION:
            raise InputError(
                f"{self._path}, line {number}: format version {record.get('format_version')!r} is "
                f"not known to this release, which reads version {FORMAT_VERSION}"
            )
        has_figures = all(isinstance(record.get(name), float | int | str) for name in _FIGURES)
        if record["status"] != ERROR and has_figures and {*_TEXTS, "options"} <= record.keys():
            self._done[str(record["key"])] = offset


def _parsed(line: bytes) -> dict[str, Any] | None:
    try:
        record = json.loads(line)
    except ValueError, RecursionError:
        return None
    return record if isinstance(record, dict) and {"key", "status"} <= record.keys() else None


def _is_torn(line: bytes) -> bool:
    """Return whether it starts as our lines do. After a power cut it may be all zeros."""
    return _START.startswith(line.strip(b"\0\r\n")[: len(_START)])


def _is_nan(value: object) -> bool:
    return isinstance(value, float) and math.isnan(value)
