"""What the kernels' property tests share."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from tests.marks import slow


def for_all(*strategies):
    """Hypothesis's `given`, with a fixed seed, on 20 examples and in a slow run on 200."""

    def decorate(check):
        @pytest.mark.parametrize("examples", [20, slow(200)])
        def test(examples):
            seeded = settings(derandomize=True, deadline=None, max_examples=examples, database=None)
            seeded(given(*strategies)(check))()

        return test

    return decorate


def integers(shape, least, most):
    return arrays(float, shape, elements=st.integers(least, most), fill=st.nothing())


def real(shape, least, most):
    """Multiples of 2^-20: fractional, and still added exactly by the brute force."""
    return integers(shape, least * 2**20, most * 2**20).map(lambda array: array / 2**20)


def numbers(shape, least, most):
    return integers(shape, least, most) | real(shape, least, most)
