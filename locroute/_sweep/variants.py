"""Makes the problem for each value of a sweep."""

import dataclasses
import functools
import numbers
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._core.errors import InputError, UnknownKeyError
from .._core.problem_type import Problem
from .._disk.text import TextFile, as_path, read_bytes
from .._files.read import is_scenario, read_problem, takes_option
from .._tables.rules import LIMIT_KEYS, limit_rule
from .._tables.scenario import require_known

type Variant = Callable[[Any], Problem[Any]]
"""Raises `UnknownKeyError` if the key is wrong, and another `InputError` if the value is."""

_COSTS_OF_PAIRS = ("unit_cost", "product_cost", "waste_cost", "arc_cost", "distance")
_FIXED_COSTS = ("fixed_cost", "depot_fixed_cost", "cost")


def variants_of(source: object, key: str, read_options: Mapping[str, Any]) -> Variant:
    if not (isinstance(source, Problem) or callable(source)):
        return _OfFile(source, key, read_options)
    if read_options:
        raise InputError("read_options are only for a file")
    return functools.partial(_changed, source, key) if isinstance(source, Problem) else source


class _OfFile:
    """A key is first taken for a scenario's or a reader's, and then for the problem's own."""

    def __init__(self, path: object, key: str, read_options: Mapping[str, Any]) -> None:
        self._key, self._options = key, dict(read_options)
        self._format = self._options.pop("format", None)
        # Every value sees the same tables, even if someone edits them meanwhile.
        fetch = functools.cache(read_bytes)
        self._file = TextFile.load(as_path(path), fetch, self._options.pop("encoding", None))

    def __call__(self, value: object) -> Problem[Any]:
        file, format, options, change = self._file, self._format, self._options, {self._key: value}
        if is_scenario(file, format):
            try:
                return read_problem(file, format, options, changes=change)
            except UnknownKeyError:
                if self._key not in _keys_of(self._as_it_stands):
                    raise
        elif takes_option(file, format, self._key):
            return read_problem(file, format, options | change)
        return _changed(self._as_it_stands, self._key, value)

    @functools.cached_property
    def _as_it_stands(self) -> Problem[Any]:
        return read_problem(self._file, self._format, self._options)


def _keys_of(problem: Problem[Any]) -> list[str]:
    arguments = list(problem._arguments())
    prefixes = [name.removesuffix("rules") for name in arguments if name.endswith("_rules")]
    rules = [prefix.replace("site_", "") + key for prefix in prefixes for key in LIMIT_KEYS]
    return list(dict.fromkeys(arguments + rules))


def _changed(problem: Problem[Any], key: str, value: object) -> Problem[Any]:
    require_known([key], _keys_of(problem), "")
    arguments = problem._arguments()
    if key not in arguments:
        key, value = _with_rule(arguments, key, value)
    elif isinstance(value, numbers.Real) and getattr(arguments[key], "dtype", None) == np.float64:
        value = np.full(arguments[key].shape, value)  # one number for all
    changes: dict[str, Any] = {key: value}
    changed = dataclasses.replace(problem, **changes)
    return changed if key in _COSTS_OF_PAIRS else changed._priced_by(*problem._tariffs)


def _with_rule(arguments: Mapping[str, Any], key: str, value: object) -> tuple[str, object]:
    """Return the argument of rules, in which the rule of this scenario key has the new value."""
    own = next(each for each in LIMIT_KEYS if key == each or key.endswith(f"_{each}"))
    prefix = key.removesuffix(own)
    cost = next((arguments[prefix + it] for it in _FIXED_COSTS if prefix + it in arguments), None)
    if own == "budget" and cost is None:
        raise InputError("budget needs fixed costs, and this problem has none")
    name = f"{prefix or 'site_'}rules"
    others = [rule for rule in arguments[name] if not (rule.name or "").startswith(f"{key} = ")]
    return name, [*others, limit_rule(prefix, own, value, cost)]
