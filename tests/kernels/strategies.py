"""What the kernels' property tests share."""

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

seeded = settings(derandomize=True, deadline=None, max_examples=200, database=None)


def integers(shape, least, most):
    return arrays(float, shape, elements=st.integers(least, most), fill=st.nothing())


def real(shape, least, most):
    """Multiples of 2^-20: fractional, and still added exactly by the brute force."""
    return integers(shape, least * 2**20, most * 2**20).map(lambda array: array / 2**20)


def numbers(shape, least, most):
    return integers(shape, least, most) | real(shape, least, most)
