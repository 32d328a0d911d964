"""Splits a test into a part that plain `pytest` runs, and a rest that is marked as slow."""

import pytest


def slow(*values, **options):
    """One set of a test's parameters, marked as slow."""
    return pytest.param(*values, marks=pytest.mark.slow, **options)


def slow_except(values, *quick):
    """The values of one parameter, all but those in `quick` marked as slow."""
    assert all(value in values for value in quick)
    return [value if value in quick else slow(value) for value in values]


def with_seeds(quick, total):
    """Gives a test the argument `seeds`: range(quick), and in a slow run range(quick, total)."""
    ranges = [pytest.param(range(quick), id="first"), slow(range(quick, total), id="rest")]
    return pytest.mark.parametrize("seeds", ranges)
