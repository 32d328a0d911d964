"""What a user allows a run: time, iterations, threads, and the gap that counts as a proof."""

import math
from dataclasses import dataclass
from typing import Self

from . import validate
from .errors import InputError

DEFAULT_SECONDS = 59.5
"""The time limit if none is given. It leaves time to wind down within the promised minute."""

LEAST_GAP = 1e-9
"""Floating-point sums cannot prove less, so a smaller `gap` means this."""

UNLIMITED = 2**62

_MOST_PAIRS = 400_000_000
"""The most pairs of places in a matrix that a file may ask for. Their distances take 3.2 GB."""


@dataclass(frozen=True)
class Limits:
    """The arguments of `solve` that limit a run, checked and with their defaults filled in."""

    seconds: float
    iterations: int
    gap: float
    seed: int
    threads: int
    until_stalled: bool
    """True if the user set no finite limit, in which case a heuristic stops once it stalls."""

    @classmethod
    def checked(
        cls, time_limit: object, iteration_limit: object, gap: object, seed: object, threads: object
    ) -> Self:
        iterations = UNLIMITED
        if iteration_limit is not None:
            iterations = min(validate.whole("iteration_limit", iteration_limit, 0), UNLIMITED)
        if time_limit is not None:
            seconds = validate.number("time_limit", time_limit, infinite=True)
        else:
            seconds = DEFAULT_SECONDS if iteration_limit is None else math.inf
        return cls(
            seconds=seconds,
            iterations=iterations,
            gap=max(validate.number("gap", gap), LEAST_GAP),
            seed=validate.whole("seed", seed, 0),
            threads=validate.whole("threads", threads, 1, 1024),
            until_stalled=iteration_limit is None and (time_limit is None or seconds == math.inf),
        )

    @property
    def grace_seconds(self) -> float:
        """By how many seconds the call may pass its limit."""
        return min(max(0.1 * self.seconds, 0.2), 0.5 if self.until_stalled else 2.0)

    def seed_of(self, worker: int) -> int:
        """Return a 64-bit seed that no other worker of this run, or of a near seed, has."""
        return (self.seed * 0x2545F4914F6CDD1D + worker * 0xD1342543DE82EF95) % 2**64


def require_pairs(rows: int, columns: int) -> None:
    """Refuse a matrix that would take all memory, as a short file of coordinates can ask for."""
    if rows * columns > _MOST_PAIRS:
        raise InputError(
            f"{rows:,} by {columns:,} places make {rows * columns:,} pairs, and the limit is "
            f"{_MOST_PAIRS:,}: merge near places, or split the region"
        )


def require_size(method: str, size: int, most: int, unit: str) -> None:
    """Refuse a model so large that it would run out of memory before it ran out of time."""
    if size > most:
        raise InputError(
            f'method "{method}" would need {size:,} {unit}, and its limit is {most:,}: '
            'use method "auto"'
        )
