"""One run of a batch, with all that a worker on another machine needs for it."""

import contextlib
import dataclasses
import functools
import hashlib
import json
import os
import threading
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._core.errors import InputError
from .._core.problem_type import Method, Problem
from .._core.threads import wait_for_overruns
from .._core.warn import divert_warnings
from .._disk.text import TextFile, as_path
from .._files import stored
from .._files.read import contents_of, read_problem
from .._solve import solve
from .outcome import ERROR, Outcome

_Instance = Problem[Any] | dict[Path, bytes] | InputError
"""A problem; or a file and then its tables; or why they cannot be read."""

_INTERPRETER = uuid.uuid4()
_RECORDING = threading.Lock()
"""Python has one set of warning filters for all threads."""


def _this_process() -> tuple[uuid.UUID, int]:
    return _INTERPRETER, os.getpid()


@dataclass(frozen=True)
class Job:
    index: int
    file: str
    instance: _Instance
    digest: str
    method: str | Method
    seed: int
    settings: Mapping[str, Any]
    """Further arguments of `solve`."""
    options: Mapping[str, Any]
    """Arguments of `read`."""
    wants_result: bool
    home: tuple[uuid.UUID, int] = dataclasses.field(default_factory=_this_process)
    """The process of the batch itself."""

    @functools.cached_property
    def key(self) -> str:
        """A hash that differs between runs whose files or settings differ."""
        file = os.path.normpath(self.file)
        method = self.method if isinstance(self.method, str) else self.method._key
        parts = [file, self.digest, method, self.seed, self.settings, self.options]
        return _hash([json.dumps(parts, sort_keys=True, default=repr).encode()])

    def outcome(self, **fields: Any) -> Outcome:
        method = self.method if isinstance(self.method, str) else repr(self.method)
        fields = {"options": dict(self.options)} | fields
        return Outcome(index=self.index, file=self.file, method=method, seed=self.seed, **fields)

    def failure(self, error: BaseException | str) -> Outcome:
        is_plain = isinstance(error, str | InputError)
        message = str(error) if is_plain else f"{type(error).__name__}: {error}"
        return self.outcome(status=ERROR, message=message)


def jobs_of(
    instances: Iterable[object],
    methods: Sequence[str | Method],
    seeds: Sequence[int],
    settings: Mapping[str, Any],
    options: Mapping[str, Any],
    *,
    keyed: bool,
    wants_result: bool,
) -> Iterator[Job]:
    """An instance is loaded when its first job is asked for, and hashed only if `keyed`."""
    runs = [(method, seed) for method in methods for seed in seeds]
    for position, given in enumerate(instances):
        is_path = isinstance(given, str | os.PathLike)
        file = os.fspath(given) if is_path else f"problem {position}"  # type: ignore[call-overload]
        instance = _load(given, options.get("encoding"))
        digest = _digest(instance) if keyed else ""
        for offset, (method, seed) in enumerate(runs):
            index = position * len(runs) + offset
            yield Job(index, file, instance, digest, method, seed, settings, options, wants_result)


def perform(job: Job) -> Outcome:
    """Read and solve the job's instance. This is what a worker runs."""
    doubts: list[str] = []
    try:
        with contextlib.nullcontext() if job.home == _this_process() else _recording(doubts):
            problem = _problem_of(job)
        result = solve(problem, method=job.method, seed=job.seed, **job.settings)
    except Exception as error:
        return dataclasses.replace(job.failure(error), _warnings=tuple(doubts))
    finally:
        wait_for_overruns()  # the next run must have the core to itself
    figures = ("problem", "status", "message", "objective", "bound", "seconds")
    own = {field.name for field in dataclasses.fields(problem)} & {"p", "radius"}
    return job.outcome(
        **{name: getattr(result, name) for name in figures},
        options={name: getattr(problem, name) for name in sorted(own)} | dict(job.options),
        result=result if job.wants_result else None,
        _warnings=tuple(doubts),
    )


@contextlib.contextmanager
def _recording(doubts: list[str]) -> Iterator[None]:
    """Keep each `InputWarning`, since no one may be watching a worker's own stderr."""
    with _RECORDING, divert_warnings(doubts.append):
        yield


def _load(given: object, encoding: object) -> _Instance:
    if isinstance(given, Problem):
        return given
    try:
        return contents_of(as_path(given), encoding)
    except InputError as error:
        return error


def _problem_of(job: Job) -> Problem[Any]:
    if isinstance(job.instance, InputError):
        raise job.instance
    if isinstance(job.instance, Problem):
        return job.instance
    options = dict(job.options)
    path, encoding = next(iter(job.instance)), options.pop("encoding", None)
    file = TextFile.load(path, job.instance.__getitem__, encoding)
    return read_problem(file, options.pop("format", None), options)


def _digest(instance: _Instance) -> str:
    if isinstance(instance, Problem):
        return _hash([stored.to_json(instance).encode()])
    return _hash(instance.values() if isinstance(instance, dict) else [])


def _hash(parts: Iterable[bytes]) -> str:
    digests = b"".join(hashlib.sha256(part).digest() for part in parts)
    return hashlib.sha256(digests).hexdigest()[:32]
